// A sandy bed with caustics on it, and the open water above its horizon.
#include "veil.glsl"
uniform sampler2D u_caustics;
uniform sampler2D u_lace;
uniform float u_brightest;
uniform float u_grit;  // how many times finer the sand is drawn, so that it keeps its size under a deep eye
varying vec3 v_ray;

const vec3 SAND = vec3(0.42, 0.50, 0.45);
const float SAND_TILE = 1.1, SKYLIGHT = 0.22, SUNLIGHT = 0.36, FARTHEST = 40.0;

void main() {
    vec3 ray = normalize(v_ray);
    float distance = min((u_bed + u_eye.z) / max(-ray.z, 1e-4), FARTHEST);
    vec3 place = u_eye + distance * ray;
    vec2 entry = entry_of(vec3(place.xy, 0.0));
    float focused = mix(1.0, u_brightest * texture2D(u_caustics, entry).r, smoothstep(0.0, 1.0, inside(entry, 0.22)) / sqrt(u_grit));
    vec2 tile = (u_ground.xy + u_ground.z * place.xy) * u_grit / SAND_TILE;
    vec3 pattern = texture2D(u_lace, tile).rgb - 0.5;
#ifdef CLOSE_UP
    pattern.r += 2.0 * close_up(distance * u_grit) * (texture2D(u_lace, FINER * tile).r - 0.5);
#endif
    float ridges = 1.0 + (0.7 * pattern.b + 0.2 * pattern.r) / (1.0 + 0.1 * u_grit * u_grit * distance * distance);
    vec3 falling = (SKYLIGHT * u_daylight + SUNLIGHT * u_sunlight * focused * sqrt(focused)) * exp(-0.3 * FADING * u_bed);
    gl_FragColor = through_water(SAND * ridges * falling, exp(-FADING * distance) / (1.0 + 0.04 * distance * distance));
}
