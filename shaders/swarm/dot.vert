#include "swarm.glsl"
#include "lattice.glsl"
attribute vec4 a_rest;  // and the dot's weight
attribute vec2 a_drift;
varying vec3 v_light;
varying vec3 v_dot;     // its pixel and radius

const float FAINTEST = 0.03, LEAST_RADIUS = 0.7, LARGEST = 0.009;  // the last is in picture heights
const float TOP_DIMMING = 1.5;

void main() {
    vec3 rest = vec3(drifted(a_rest.xy, a_drift), a_rest.z);
    vec4 moved = lattice_at(rest, u_slab);
    gl_Position = u_camera * vec4(rest + moved.xyz, 1.0);

    vec2 water = water_before(rest);
    float seen = exp(-min(water.x, TOP_DIMMING * water.y) / u_style.z) * shown_near_ends(rest.xy, a_drift);
    float nearness = length(u_eye) / max(gl_Position.w, 1e-3);
    float wanted = 0.5 * u_style.x * sqrt(a_rest.w) * nearness * u_viewport.y;
    // A dot too small or too large to draw keeps its light, spread over the size that it gets.
    float radius = clamp(wanted, LEAST_RADIUS, max(LARGEST * u_viewport.y, LEAST_RADIUS));
    float spread = min(wanted / radius, radius / wanted);
    float light = u_style.y * sqrt(a_rest.w) * seen * spread * spread;

    v_light = min(light, 1.0) * colour_of(moved.w);
    v_dot = vec3(pixel_of(gl_Position), radius);
    gl_PointSize = 2.0 * radius + 1.0;
    if (light < FAINTEST) gl_Position = vec4(0.0, 0.0, 2.0, 1.0);
}
