// A dome at infinity, along the sea's own axes.
uniform mat4 u_camera;
uniform float u_turn;   // of the drawing, in radians
attribute vec2 a_place; // the azimuth and the elevation, in radians
varying vec2 v_sky;

void main() {
    v_sky = a_place / vec2(6.2831853, 1.5707963) + vec2(0.5, 0.0);
    float azimuth = a_place.x - u_turn;
    gl_Position = u_camera * vec4(cos(a_place.y) * vec2(cos(azimuth), sin(azimuth)), sin(a_place.y), 0.0);
    gl_Position.z = 0.9999995 * gl_Position.w;
}
