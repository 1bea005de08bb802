// Interleaved gradient noise in [0, 1): a fixed dither that keeps 8-bit gradients from banding.
float grain(vec2 pixel) {
    return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715))));
}

// Bytes from 1 to 255 as −1 to 1.
vec2 signed_bytes(vec2 texel) {
    return (255.0 * texel - 128.0) / 127.0;
}

// Linear light to display values: a filmic shoulder, then a gamma of 2.
vec3 tone_map(vec3 light) {
    return sqrt(clamp(light * (2.51 * light + 0.03) / (light * (2.43 * light + 0.59) + 0.14), 0.0, 1.0));
}

// Schlick's form, for water.
float fresnel(float cosine) {
    float away = 1.0 - clamp(cosine, 0.0, 1.0);
    float squared = away * away;
    return 0.02 + 0.98 * squared * squared * away;
}

// Sunlight reflected by facets whose slopes scatter about `slope` with the given variance.
float glitter(vec3 to_eye, vec3 to_sun, vec2 slope, float variance) {
    vec3 halfway = normalize(to_eye + to_sun);
    vec2 miss = halfway.xy / halfway.z + slope;
    return fresnel(dot(halfway, to_eye)) * exp(-dot(miss, miss) / variance) / variance;
}
