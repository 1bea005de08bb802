// Paints foam's pattern once: broad patches in red, and veins and bubbles in green.
#include "noise.glsl"
varying vec2 v_place;

// Four shifted copies are blended, so that the edges meet.
float seamless(float cells) {
    vec2 place = cells * v_place + 200.0;
    vec2 t = smoothstep(0.9, 1.0, v_place);
    float lower = mix(value_noise(place), value_noise(place - vec2(cells, 0.0)), t.x);
    return mix(lower, mix(value_noise(place - vec2(0.0, cells)), value_noise(place - cells), t.x), t.y);
}

void main() {
    float veins = 0.55 - 2.6 * abs(seamless(42.0) - 0.5);
    gl_FragColor = vec4(0.5 + 0.65 * (seamless(9.0) - 0.5), 0.5 + 0.3 * (veins + 1.1 * (seamless(170.0) - 0.5)), 0.0, 1.0);
}
