uniform float u_turn;      // of the camera, in turns
attribute vec4 a_corner;  // on the screen, then in the painted sky
varying vec2 v_sky;

void main() {
    v_sky = a_corner.zw + vec2(u_turn, 0.0);
    gl_Position = vec4(a_corner.xy, 0.99999, 1.0);
}
