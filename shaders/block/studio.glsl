// The light on top of a block: a sky that is bright low down, a soft box behind, and a lamp in it.
#include "common.glsl"
uniform sampler2D u_slopes;
uniform vec3 u_eye;
uniform vec3 u_sun;
uniform float u_crest;
uniform float u_storm;  // 0 in fair weather, 1 in a storm
varying vec3 v_position;
varying vec2 v_texel;

const vec3 ZENITH = vec3(0.02, 0.16, 0.50), HORIZON = vec3(0.22, 0.62, 1.15), STORM_SKY = vec3(1.05, 0.72, 0.60);
const vec3 SHEEN = vec3(0.05, 0.12, 0.16), GLINT = vec3(1.5, 1.45, 1.25);
const vec2 TIGHTNESS = vec2(22.0, 900.0);  // of the sheen and the glint

// The light that the surface mirrors towards the eye.
vec3 mirrored_light(vec2 slope, vec3 to_eye, float facing, float normal_z) {
    float low = 1.0 - clamp(2.0 * facing * normal_z - to_eye.z, 0.0, 1.0);
    vec3 sky = mix(ZENITH, HORIZON, smoothstep(0.35, 0.95, low)) * mix(vec3(1.0), STORM_SKY, u_storm);
    vec3 halfway = to_eye + u_sun;
    vec2 miss = halfway.xy / halfway.z + slope;
    vec2 lobes = max(1.0 - dot(miss, miss) * TIGHTNESS, 0.0);
    lobes *= lobes;
    return min(fresnel(facing), 0.55) * sky + SHEEN * lobes.x + (1.0 - 0.8 * u_storm) * GLINT * lobes.y * lobes.y;
}
