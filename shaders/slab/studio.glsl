// The light on top of a slab: a dark sky with a bright horizon, and a lamp in a soft box.
#include "common.glsl"
uniform sampler2D u_slopes;
uniform vec3 u_eye;
uniform vec3 u_sun;
uniform float u_crest;
uniform float u_storm;  // 0 in fair weather, 1 in a storm
varying vec3 v_position;
varying vec2 v_texel;

const vec3 ZENITH = vec3(0.0, 0.05, 0.20), HORIZON = vec3(0.22, 0.62, 1.05), STORM_SKY = vec3(1.3, 0.8, 0.62);
const float GLINT_TIGHTNESS = 1100.0;
const float MOST_REFLECTED = 0.5;

// The light that the surface mirrors towards the eye. `soft_box` is its colour, and then its tightness.
vec3 mirrored_light(vec2 slope, vec3 to_eye, float facing, float normal_z, vec4 soft_box, vec3 glint) {
    float low = 1.0 - smoothstep(0.0, 0.5, 2.0 * facing * normal_z - to_eye.z);
    vec3 sky = mix(ZENITH, HORIZON, low * low) * mix(vec3(1.0), STORM_SKY, u_storm);
    vec3 halfway = to_eye + u_sun;
    vec2 miss = halfway.xy / halfway.z + slope;
    vec2 lobes = max(1.0 - dot(miss, miss) * vec2(soft_box.a, GLINT_TIGHTNESS), 0.0);
    lobes *= lobes;
    vec3 lamp = soft_box.rgb * lobes.x * lobes.x + glint * lobes.y * lobes.y;
    return min(fresnel(facing), MOST_REFLECTED) * sky + (1.0 - 0.6 * u_storm) * lamp;
}
