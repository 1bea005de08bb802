#include "common.glsl"
#include "atmosphere.glsl"
uniform sampler2D u_slopes;
uniform sampler2D u_lace;
uniform vec3 u_sun;
uniform float u_steepest;
uniform float u_crest;
uniform vec2 u_foam;  // the crowding at which foam starts, and how fast it then thickens
varying vec4 v_position;
varying vec4 v_fine;
varying vec2 v_blend;
varying vec2 v_water;
varying vec4 v_haze;

// How much unresolved slope, the water itself and haze each lift a grazing angle.
const float HIDING = 3.2, LEAST_HIDING = 0.004, HAZE_HIDING = 0.16;
const float LOWEST_MIRRORED = 0.015;
const vec3 DEEP = vec3(0.001, 0.021, 0.040), THROUGH_CREST = vec3(0.003, 0.062, 0.054), STORM_TINT = vec3(2.2, 0.8, 0.72);
const float LEAST_REFLECTED = 0.008, REFLECTION_GAIN = 1.3, MOST_REFLECTED = 0.9;
const float FAIR_GLITTER = 0.034, STORM_GLITTER = 0.012, SUN_VARIANCE = 0.0003;
const vec3 FOAM = vec3(0.50, 0.55, 0.58);
const float LACE_SCALE = 0.45, LACE_WOBBLE = 0.06, LACE_FADING = 0.015, PATCHES = 2.0, VEINS = 3.4;

vec2 surface_slope() {
    vec2 bytes = mix(texture2D(u_slopes, v_fine.xy).xy, texture2D(u_slopes, v_fine.zw).xy, v_blend.x);
    return (255.0 * bytes - 128.0) * (u_steepest / 127.0);
}

// At a grazing angle, the unresolved facets that face the eye hide those that face away.
float visible_facing(float facing, float variance) {
    return 0.5 * (facing + sqrt(facing * facing + HIDING * variance + LEAST_HIDING + HAZE_HIDING * v_haze.a));
}

// Sunlight that enters the back of a crest leaves green through its face.
vec3 light_from_below(float away_from_sun) {
    float raised = clamp(0.42 + 0.5 * v_position.z / u_crest, 0.0, 1.1);
    float backlit = clamp(0.45 + 2.4 * away_from_sun, 0.0, 1.3);
    return (DEEP + THROUGH_CREST * raised * raised * backlit) * mix(vec3(1.0), STORM_TINT, u_gloom);
}

// The pattern belongs to the water, and fades to its mean where it would be finer than a pixel.
float foam_cover(vec2 slope) {
    vec2 pattern = texture2D(u_lace, LACE_SCALE * v_water + LACE_WOBBLE * slope).xy - 0.5;
    float sharp = 1.0 / (1.0 + LACE_FADING * v_position.y * v_position.y);
    float amount = max(u_foam.y * (v_position.w - u_foam.x), 0.0);
    float lace = PATCHES * pattern.x + VEINS * sharp * pattern.y;
    float foam = smoothstep(0.15, 1.9, amount + min(amount, 0.6) * lace);
    return foam * sqrt(foam);
}

void main() {
    vec2 slope = surface_slope();
    float variance = v_blend.y;
    float away_from_sun = dot(slope, u_sun.xy);
    vec3 to_eye = normalize(vec3(0.0, 0.0, 1.0) - v_position.xyz);
    vec3 normal = normalize(vec3(-slope, 1.0));
    float facing = visible_facing(dot(normal, to_eye), variance);
    vec3 mirrored = 2.0 * facing * normal - to_eye;
    mirrored = normalize(vec3(mirrored.xy, max(mirrored.z, LOWEST_MIRRORED)));

    float reflected = min(LEAST_REFLECTED + REFLECTION_GAIN * fresnel(facing), MOST_REFLECTED);
    vec3 light = mix(light_from_below(away_from_sun), clear_sky(mirrored, u_sun), reflected);
    float glitter_variance = SUN_VARIANCE + 0.02 * variance + 9.0 * variance * variance;
    light += SUNLIGHT * mix(FAIR_GLITTER, STORM_GLITTER, u_gloom) * glitter(to_eye, u_sun, slope, glitter_variance);
    light = mix(light, FOAM * (1.0 - 1.2 * away_from_sun), foam_cover(slope));
    gl_FragColor = vec4(tone_map(mix(light, v_haze.rgb, v_haze.a)), 1.0);
}
