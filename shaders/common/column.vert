uniform mat4 u_camera;
uniform vec3 u_foot;        // the pile's axis, at still-water level
attribute vec3 a_position;
attribute vec3 a_normal;
attribute vec4 a_paint;     // and 1 for a railing
attribute vec2 a_wetted;    // the heights of the water here, and of what it has lately reached
varying vec3 v_position;
varying vec3 v_normal;
varying vec4 v_paint;
varying vec2 v_wetted;

void main() {
    v_position = a_position;
    v_normal = a_normal;
    v_paint = a_paint;
    v_wetted = a_wetted;
    gl_Position = u_camera * vec4(u_foot + a_position, 1.0);
}
