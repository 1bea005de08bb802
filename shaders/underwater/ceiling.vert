uniform mat4 u_camera;
uniform vec3 u_far;  // the far grid's corner and side
attribute vec2 a_share;
attribute float a_height;
varying vec3 v_position;
varying vec2 v_share;

void main() {
    v_share = a_share;
    v_position = vec3(u_far.xy + u_far.z * a_share, max(a_height, -0.9));
    gl_Position = u_camera * vec4(v_position, 1.0);
}
