#include "water.glsl"
uniform mat4 u_camera;
attribute vec2 a_share;
attribute float a_height;
varying vec3 v_position;
varying vec2 v_share;
varying vec3 v_passed;

void main() {
    v_share = a_share;
    v_position = vec3(u_patch.xy + u_patch.z * a_share, a_height);
    v_passed = (1.0 - smoothstep(0.3, 0.53, distance(a_share, vec2(0.5)))) * inside(a_share, 0.03) * exp(-FADING * distance(v_position, u_eye));
    gl_Position = u_camera * vec4(v_position, 1.0);
}
