#include "water.glsl"
uniform vec2 u_viewport;
uniform sampler2D u_shafts;

// What the eye sees of a light at this pixel, of which the water lets the share `passed` through.
vec4 through_water(vec3 light, vec3 passed) {
    vec4 veil = texture2D(u_shafts, clamp(gl_FragCoord.xy / u_viewport, 0.005, 0.995));
    vec3 seen = mix(veil.rgb * veil.rgb, light, passed) + SHAFT * u_sunlight * veil.a;
    return vec4(tone_map(seen) + (grain(gl_FragCoord.xy) - 0.5) / 255.0, 1.0);
}
