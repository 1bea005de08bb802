// The top of a slab over a sloping bed: sand seen through the shallows, surf, swash and the dry beach.
// The texture of slopes also holds the foam, and how far the swash has risen. Depths here are in wave heights.
#include "studio.glsl"
uniform sampler2D u_lace;
uniform vec4 u_shallows;  // one over the waves' height as a drawn depth; the swash's reach; a byte's slope; 1 with surf
varying vec2 v_ground;    // the bed's height and slope

const vec3 DRY_SAND = vec3(0.78, 0.52, 0.26), WET_SAND = vec3(0.27, 0.165, 0.08), SUNK_SAND = vec3(0.50, 0.50, 0.36);
const vec3 TROUGH = vec3(0.0, 0.018, 0.075), CREST = vec3(0.0, 0.09, 0.19), THIN_CREST = vec3(0.0, 0.63, 0.51);
const vec3 ABSORBED = vec3(2.6, 0.62, 0.47), AERATED = vec3(0.03, 0.16, 0.15);
const vec4 SOFT_BOX = vec4(0.02, 0.12, 0.19, 9.0);
const vec3 FOAM = vec3(2.0, 2.0, 1.9), FOAM_SHADE = vec3(0.30, 0.50, 0.62), GLINT = vec3(0.35, 0.55, 0.6);
#ifdef OPEN_WATER
const bool HAS_SURF = false;  // a software renderer runs every branch, so those that cannot be taken are compiled out
#else
const bool HAS_SURF = true;
#endif
const float LACE_TILES = 3.2;
const float SHORE = 0.47;  // the depth at which the beach's colours end

vec3 fourth_power(vec3 value) {
    value *= value;
    return value * value;
}

void main() {
    vec4 texel = texture2D(u_slopes, v_texel);
    float depth = max(v_position.z - v_ground.x, 0.0) * u_shallows.x;
    vec2 slope = signed_bytes(texel.xy) * u_shallows.z * min(0.25 + 3.0 * depth, 1.0);
    vec2 swayed = v_position.xy + vec2(0.004, 0.005) * slope * min(9.0 * depth, 1.0);
    vec3 lace = texture2D(u_lace, LACE_TILES * swayed.yx).rgb - 0.5;

    vec3 sand = SUNK_SAND * (1.0 + 1.1 * lace.g + 0.45 * lace.b);
    float wet = 1.0, amount = texel.b;
    if (HAS_SURF && depth < SHORE) {
        // The swash is a film that runs up the sand, and leaves it dark.
        float ragged = v_ground.x * u_shallows.x / u_shallows.y - u_shallows.w * (0.12 * lace.r + 0.1 * lace.b);
        float inside = texel.a - ragged;
        wet = clamp(max(40.0 * inside, 60.0 * depth), 0.0, 1.0);
        float damp = 1.0 - smoothstep(0.55, 1.15, ragged + 0.8 - 0.8 * u_shallows.w + 0.25 * lace.b);
        vec3 beach = mix(DRY_SAND, WET_SAND, damp) * (1.0 + 0.16 * lace.r + 0.3 * lace.b - 0.5 * v_ground.y);
        sand = mix(beach, sand, 0.85 * depth / SHORE + 0.15 * wet);
        float edge = wet * max(0.85 - 4.0 * inside, 0.13) * max(1.0 - 12.0 * depth, 0.0) * min(9.0 * texel.a, 1.0);
        amount = max(amount, edge);
    }

    vec3 light = sand;
    vec3 clear = fourth_power(fourth_power(max(1.0 - ABSORBED / 16.0 * depth, 0.0)));  // nearly an exponential
    if (wet > 0.0) {
        vec3 normal = normalize(vec3(-slope, 1.0));
        vec3 to_eye = normalize(u_eye - v_position);
        float raised = smoothstep(-1.0, 1.3, v_position.z / u_crest);
        float peaked = raised * raised;
        vec3 body = mix(TROUGH, CREST, peaked) + THIN_CREST * ((clear.g + 0.04) * peaked * peaked);
        vec3 mirrored = mirrored_light(slope, to_eye, abs(dot(normal, to_eye)), normal.z, SOFT_BOX, GLINT);
        float lit = clamp(0.62 + 0.6 * raised + 0.3 * slope.x - 0.1 * slope.y, 0.3, 1.4);
        light = sand * clear * mix(1.0, lit, min(depth, 1.0)) + body * (lit * (1.0 - clear.b)) + 0.8 * wet * mirrored;
    }

    float foam = 0.0;
    if (HAS_SURF && amount > 0.0) {
        foam = smoothstep(0.25, 0.9, amount + min(5.0 * amount, 1.0) * (1.6 * lace.g + 0.45 * lace.r + 0.12));
        float bright = clamp(0.22 + 0.55 * amount + lace.r + 0.8 * lace.g, 0.0, 1.0);
        light = mix(light + texel.b * AERATED, mix(FOAM_SHADE, FOAM, bright * bright), foam * (0.4 + 0.6 * foam));
    }
    gl_FragColor = vec4(tone_map(light), 1.0);
#ifdef GLASS
    gl_FragColor *= max(mix(0.55, 1.0, clear.b), foam);
#endif
}
