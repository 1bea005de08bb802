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

void main() {
    vec2 bytes = mix(texture2D(u_slopes, v_fine.xy).xy, texture2D(u_slopes, v_fine.zw).xy, v_blend.x);
    vec2 slope = (255.0 * bytes - 128.0) * (u_steepest / 127.0);
    float variance = v_blend.y;
    vec3 to_eye = normalize(vec3(0.0, 0.0, 1.0) - v_position.xyz);
    vec3 normal = normalize(vec3(-slope, 1.0));

    // At a grazing angle, the unresolved facets that face the eye hide those that face away.
    float facing = dot(normal, to_eye);
    facing = 0.5 * (facing + sqrt(facing * facing + 3.2 * variance + 0.004 + 0.16 * v_haze.a));
    vec3 mirrored = 2.0 * facing * normal - to_eye;
    mirrored = normalize(vec3(mirrored.xy, max(mirrored.z, 0.015)));

    // Sunlight that enters the back of a crest leaves green through its face.
    float raised = clamp(0.42 + 0.5 * v_position.z / u_crest, 0.0, 1.1);
    float backlit = clamp(0.45 + 2.4 * dot(slope, u_sun.xy), 0.0, 1.3);
    vec3 water = vec3(0.001, 0.021, 0.040) + vec3(0.003, 0.062, 0.054) * raised * raised * backlit;
    water *= mix(vec3(1.0), vec3(2.2, 0.8, 0.72), u_gloom);

    vec3 light = mix(water, clear_sky(mirrored, u_sun), min(0.008 + 1.3 * fresnel(facing), 0.9));
    light += SUNLIGHT * (0.034 - 0.022 * u_gloom) * glitter(to_eye, u_sun, slope, 0.0003 + 0.02 * variance + 9.0 * variance * variance);

    // The pattern belongs to the water, and fades to its mean where it would be finer than a pixel.
    vec2 pattern = texture2D(u_lace, 0.45 * v_water + 0.06 * slope).xy - 0.5;
    float sharp = 1.0 / (1.0 + 0.015 * v_position.y * v_position.y);
    float amount = max(u_foam.y * (v_position.w - u_foam.x), 0.0);
    float foam = smoothstep(0.15, 1.9, amount + min(amount, 0.6) * (2.0 * pattern.x + 3.4 * sharp * pattern.y));
    light = mix(light, vec3(0.50, 0.55, 0.58) * (1.0 - 1.2 * dot(slope, u_sun.xy)), foam * sqrt(foam));

    gl_FragColor = vec4(tone_map(mix(light, v_haze.rgb, v_haze.a)), 1.0);
}
