// Lengths are in eye heights, from the water under the eye, with x to the right of the camera and y ahead of it.
#include "atmosphere.glsl"
uniform mat4 u_camera;
uniform sampler2D u_motion;  // the surface particles' displacement, and how much they crowd
uniform vec3 u_gain;
uniform vec3 u_ride;         // the displacement under the eye
uniform vec4 u_frame;        // the camera's place and its unit to the right, in m along and across the wind
uniform float u_haze;        // the distance at which haze is half as thick as it gets
attribute vec4 a_place;      // x, y, the share of the farther grid, and the slope variance left unresolved
attribute vec4 a_coarse;     // in the nearer and the farther grid of u_motion
attribute vec4 a_fine;       // the same in the slope texture
attribute vec2 a_border;     // −1 or 1 on the mesh's rim, which is kept off the screen
varying vec4 v_position;     // and crowding
varying vec4 v_fine;
varying vec4 v_water;        // the rest position in m along and across the wind; then as a_place.zw
varying vec4 v_haze;

const float THICKEST_HAZE = 0.9;

void main() {
    vec4 motion = mix(texture2D(u_motion, a_coarse.xy), texture2D(u_motion, a_coarse.zw), a_place.z);
    v_position = vec4(vec3(a_place.xy, 0.0) + u_gain * motion.xyz - u_ride, motion.w);
#ifdef PILE
    v_position.z += texture2D(u_risen, ring_texel(v_position.xy)).r;
#endif
    v_water = vec4(u_frame.xy + mat2(u_frame.z, u_frame.w, -u_frame.w, u_frame.z) * a_place.xy, a_place.zw);
    v_fine = a_fine;
    float distance = length(a_place.xy);
    v_haze = vec4(clear_sky(vec3(a_place.xy / distance, 0.0)), THICKEST_HAZE * distance / (distance + u_haze));

    gl_Position = u_camera * vec4(v_position.xyz, 1.0);
    vec2 outward = max(gl_Position.xy * a_border, gl_Position.ww) * a_border;
    gl_Position.xy = mix(gl_Position.xy, outward, abs(a_border));
}
