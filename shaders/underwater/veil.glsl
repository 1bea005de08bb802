#include "water.glsl"
uniform vec2 u_viewport;
uniform sampler2D u_shafts;

// An eye that is put near the surface or the bed also sees their patterns this many times finer, with this weight.
const float FINER = 5.0;

float close_up(float distance) {
    return 0.8 * (1.0 - smoothstep(0.1, 0.65, distance * u_ground.z));
}

// What the eye sees of a light at this pixel, of which the water lets the share `passed` through.
vec4 through_water(vec3 light, vec3 passed) {
    vec4 veil = texture2D(u_shafts, clamp(gl_FragCoord.xy / u_viewport, 0.005, 0.995));
    vec3 seen = mix(veil.rgb * veil.rgb, light, passed) + SHAFT * u_sunlight * veil.a;
    return vec4(tone_map(seen) + (grain(gl_FragCoord.xy) - 0.5) / 255.0, 1.0);
}
