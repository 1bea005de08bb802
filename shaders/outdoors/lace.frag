// Paints foam's pattern once: ragged patches in red, veins and bubbles in green, and wandering streaks in blue.
#include "noise.glsl"
varying vec2 v_place;

float noise(vec2 place, vec2 cells) {
    return tiled_noise(place * cells, cells) - 0.5;
}

float ragged(vec2 place, vec2 cells) {
    return noise(place, cells) + 0.6 * noise(place + 0.37, 2.0 * cells + 1.0) + 0.4 * noise(place + 0.61, 4.0 * cells + 3.0);
}

// The walls between round holes, as foam is left when its bubbles burst: 0 in a hole, and near 1 on a wall.
float net(vec2 place, float cells) {
    vec2 scaled = place * cells;
    float nearest = 2.0;
    for (int index = 0; index < 9; index++) {
        float row = floor((float(index) + 0.5) / 3.0);
        vec2 cell = floor(scaled) + vec2(float(index) - 3.0 * row, row) - 1.0;
        vec2 named = mod(cell + 0.5, cells) - 0.5;
        nearest = min(nearest, distance(scaled, cell + vec2(hash(named), hash(named + 301.0))));
    }
    return nearest;
}

void main() {
    vec2 bent = v_place + 0.03 * vec2(ragged(v_place, vec2(9.0)), ragged(v_place + 0.5, vec2(9.0)));
    float veins = 0.42 * net(bent, 11.0) + 0.42 * net(bent, 29.0) + 0.33 * net(bent, 83.0);
    float streaks = ragged(bent, vec2(4.0, 26.0)) + 0.5 * ragged(v_place, vec2(40.0, 50.0));
    gl_FragColor = vec4(0.5 + 0.55 * ragged(bent, vec2(22.0)), veins, 0.5 + 0.5 * streaks, 1.0);
}
