float hash(vec2 cell) {
    vec2 mixed = 50.0 * fract(cell * 0.3183099 + vec2(0.71, 0.113));
    return fract(mixed.x * mixed.y * (mixed.x + mixed.y));
}

// Smooth value noise in [0, 1].
float value_noise(vec2 place) {
    vec2 cell = floor(place);
    vec2 t = place - cell;
    t = t * t * (3.0 - 2.0 * t);
    float lower = mix(hash(cell), hash(cell + vec2(1.0, 0.0)), t.x);
    float upper = mix(hash(cell + vec2(0.0, 1.0)), hash(cell + vec2(1.0, 1.0)), t.x);
    return mix(lower, upper, t.y);
}
