#include "water.glsl"
uniform mat4 u_camera;
uniform vec2 u_catspaw;
attribute vec2 a_share;
attribute float a_height;
varying vec3 v_position;
varying vec4 v_share;  // of the patch, and of the catspaws' tile
varying vec3 v_passed;

void main() {
    v_position = vec3(u_patch.xy + u_patch.z * a_share, a_height);
    v_share = vec4(a_share, (u_ground.xy + u_ground.z * v_position.xy) / u_catspaw.x);
    v_passed = (1.0 - smoothstep(0.3, 0.53, distance(a_share, vec2(0.5)))) * inside(a_share, 0.03) * exp(-FADING * distance(v_position, u_eye));
    gl_Position = u_camera * vec4(v_position, 1.0);
}
