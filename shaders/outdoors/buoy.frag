#include "common.glsl"
#include "atmosphere.glsl"
varying vec3 v_normal;
varying vec3 v_paint;

void main() {
    vec3 normal = normalize(v_normal);
    float sunlit = max(dot(normal, u_sun) + 0.25, 0.0);
    float skylit = 0.5 + 0.3 * normal.z + 0.25 * normal.x * u_sun.x - 0.15 * normal.y;
    vec3 sheen = 0.5 * fresnel(abs(normal.y)) * u_horizon;
    gl_FragColor = vec4(tone_map(v_paint * (0.7 * skylit * u_daylight + 0.6 * sunlit * u_sunlight) + sheen), 1.0);
}
