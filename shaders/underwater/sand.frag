// A sandy bed with caustics on it, and the open water above its horizon.
#include "veil.glsl"
uniform sampler2D u_caustics;
uniform sampler2D u_lace;
uniform float u_brightest;
varying vec3 v_ray;

const vec3 SAND = vec3(0.42, 0.50, 0.45);
const float SAND_TILE = 1.1, SKYLIGHT = 0.22, SUNLIGHT = 0.36, FARTHEST = 40.0;

void main() {
    vec3 ray = normalize(v_ray);
    float distance = min((u_bed - 1.0) / max(-ray.z, 1e-4), FARTHEST);
    vec3 place = EYE + distance * ray;
    vec2 entry = entry_of(vec3(place.xy, 0.0));
    float focused = mix(1.0, u_brightest * texture2D(u_caustics, entry).r, smoothstep(0.0, 1.0, inside(entry, 0.22)));
    vec3 pattern = texture2D(u_lace, place.xy / SAND_TILE).rgb - 0.5;
    float ridges = 1.0 + (0.7 * pattern.b + 0.2 * pattern.r) / (1.0 + 0.1 * distance * distance);
    vec3 falling = (SKYLIGHT * u_daylight + SUNLIGHT * u_sunlight * focused * sqrt(focused)) * exp(-0.3 * FADING * u_bed);
    gl_FragColor = through_water(SAND * ridges * falling, exp(-FADING * distance) / (1.0 + 0.04 * distance * distance));
}
