#include "swarm.glsl"
uniform sampler2D u_past;  // a row for each step, in a ring, and a last one for now
uniform vec4 u_steps;      // their number, the newest one's row and its age in steps, and a step's drifting time
attribute vec4 a_rest;     // and the particle's column in u_past
attribute vec2 a_drift;
attribute vec2 a_back;     // 0 for now, 1 for the newest step, and so on; then 1 if it has only the even rows
varying vec3 v_light;
varying vec4 v_line;       // the pixel on its middle, times w; w; and its half-width

const float FAINTEST = 0.06;

void main() {
    float count = u_steps.x;
    float back = a_back.x - a_back.y * (1.0 - mod(u_steps.y, 2.0));
    float row = a_back.x < 0.5 ? count : floor(mod(u_steps.y - back + 1.5, count));
    float age = a_back.x < 0.5 ? 0.0 : back - 1.0 + u_steps.z;
    vec4 moved = texture2D(u_past, vec2(a_rest.w, (row + 0.5) / (count + 1.0)));
    vec3 head = vec3(drifted(a_rest.xy, a_drift), a_rest.z);
    vec3 rest = head - vec3(age * u_steps.w * a_drift, 0.0);
    gl_Position = u_camera * vec4(rest + moved.xyz, 1.0);

    // Seen through the top, trails would be a thicket, so only the way by the sides counts.
    float seen = exp(-water_before(head).x / u_style.z);
    float fresh = max(1.0 - age / (count - 2.0), 0.0);
    float shown = shown_near_ends(head.xy, a_drift) * shown_near_ends(rest.xy, a_drift);
    float half_width = 0.5 * u_style.x * u_viewport.y;
    v_light = min(u_style.y * seen * fresh * shown, 1.0) * min(2.0 * half_width, 1.0) * colour_of(moved.w);
    v_line = vec4(pixel_of(gl_Position) * gl_Position.w, gl_Position.w, max(half_width, 0.5));
    if (seen < FAINTEST) gl_Position = vec4(0.0, 0.0, 2.0, 1.0);
}
