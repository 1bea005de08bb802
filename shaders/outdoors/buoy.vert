uniform mat4 u_camera;
uniform vec4 u_buoy;  // the middle of its waterline, and the drawn length of a metre
uniform mat3 u_lean;
attribute vec3 a_position;
attribute vec3 a_normal;
attribute vec3 a_paint;
varying vec3 v_normal;
varying vec3 v_paint;

void main() {
    v_normal = u_lean * a_normal;
    v_paint = a_paint;
    gl_Position = u_camera * vec4(u_buoy.xyz + u_buoy.w * (u_lean * a_position), 1.0);
}
