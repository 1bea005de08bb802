// Paints, coarsely, the root of the water's own colour; and in alpha, the focused sunlight that each ray passes through.
#include "water.glsl"
uniform sampler2D u_beams;  // half the brightness under each part of the patch
varying vec3 v_ray;

const int STEPS = 20;
const float NEAREST = 0.4, FARTHEST = 1.9, DIMMEST_BEAM = 0.55, GAIN = 5.4;

void main() {
    vec3 ray = normalize(v_ray);
    float to_end = ray.z > 0.0 ? max(-u_eye.z, 0.0) / ray.z : (u_bed + u_eye.z) / max(-ray.z, 1e-4);
    float stride = max(min(to_end, FARTHEST) - NEAREST, 0.0) / float(STEPS);
    float distance = NEAREST + 0.5 * stride;
    float total = 0.0;
    for (int taken = 0; taken < STEPS; taken++) {
        vec3 place = u_eye + distance * ray;
        vec2 entry = entry_of(place);
        float beam = max(texture2D(u_beams, entry).r - DIMMEST_BEAM, 0.0) * inside(entry, 0.08);
        total += beam / (1.0 + 1.5 * place.z * place.z + 0.4 * distance * distance);
        distance += stride;
    }
    float sunward = 0.5 + 0.5 * dot(ray, u_sunbeam);
    float shafts = GAIN * stride * total * (0.1 + 1.3 * sunward * sunward * sunward);
    gl_FragColor = vec4(sqrt(water_colour(ray)), shafts);
}
