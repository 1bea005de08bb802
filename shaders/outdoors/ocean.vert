// Lengths are in camera heights, with x to the right of the camera and y ahead of it.
#include "atmosphere.glsl"
uniform mat4 u_camera;
uniform vec3 u_sun;
uniform sampler2D u_motion;  // the surface particles' displacement, and how much they crowd
uniform vec3 u_gain;
uniform vec4 u_frame;        // the camera's place in the sea, and its right-hand direction there
attribute vec4 a_place;      // x, y, the share of the farther grid, and the slope variance left unresolved
attribute vec4 a_coarse;     // in the nearer and the farther grid of u_motion
attribute vec4 a_fine;       // the same in the slope texture
attribute vec2 a_border;     // −1 or 1 on the mesh's rim, which is kept off the screen
varying vec4 v_position;     // and crowding
varying vec4 v_fine;
varying vec2 v_blend;
varying vec2 v_water;        // the rest position, in the sea's own frame
varying vec4 v_haze;

const float THICKEST_HAZE = 0.93, HAZE_DISTANCE = 260.0;

void main() {
    vec4 motion = mix(texture2D(u_motion, a_coarse.xy), texture2D(u_motion, a_coarse.zw), a_place.z);
    v_position = vec4(vec3(a_place.xy, 0.0) + u_gain * motion.xyz, motion.w);
    v_water = u_frame.xy + mat2(u_frame.z, u_frame.w, -u_frame.w, u_frame.z) * a_place.xy;
    v_fine = a_fine;
    v_blend = a_place.zw;
    float distance = length(a_place.xy);
    vec3 horizon = clear_sky(vec3(a_place.xy / distance, 0.0), u_sun);
    v_haze = vec4(horizon, THICKEST_HAZE * distance / (distance + HAZE_DISTANCE));

    gl_Position = u_camera * vec4(v_position.xyz, 1.0);
    vec2 outward = max(gl_Position.xy * a_border, gl_Position.ww) * a_border;
    gl_Position.xy = mix(gl_Position.xy, outward, abs(a_border));
}
