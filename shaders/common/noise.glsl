// A permutation of 0 to 1023. Every step is a whole number under 2^24, so no driver's rounding or reordering changes it.
float scrambled(float number) {
    float kept = number - 1024.0 * floor(number / 1024.0);
    float mixed = kept * (14.0 * kept + 357.0);
    return mixed - 1024.0 * floor(mixed / 1024.0);
}

// In [0, 1), for the nearest whole cell.
float hash(vec2 cell) {
    vec2 whole = floor(cell + 0.5);
    return scrambled(scrambled(scrambled(whole.x) + whole.y) + whole.x) / 1024.0;
}

// Smooth value noise in [0, 1], which repeats after `period` cells.
float tiled_noise(vec2 place, vec2 period) {
    vec2 cell = floor(place);
    vec2 t = place - cell;
    t = t * t * (3.0 - 2.0 * t);
    vec2 low = mod(cell + 0.5, period) - 0.5;
    vec2 high = mod(cell + 1.5, period) - 0.5;
    return mix(mix(hash(low), hash(vec2(high.x, low.y)), t.x), mix(hash(vec2(low.x, high.y)), hash(high), t.x), t.y);
}

float value_noise(vec2 place) {
    return tiled_noise(place, vec2(1024.0));
}
