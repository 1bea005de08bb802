uniform mat4 u_camera;
attribute vec3 a_position;
// The top's height here, then the pressure texture's column and first row; then one over the depth, or the sand's length.
attribute vec4 a_wall;
varying vec4 v_wall;
varying float v_height;

void main() {
    v_wall = a_wall;
    v_height = a_position.z;
    gl_Position = u_camera * vec4(a_position, 1.0);
}
