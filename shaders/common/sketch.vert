uniform vec2 u_viewport;
attribute vec4 a_place;   // pixel x and y, from the top left; then an offset in pixels, or a place in the lettering
attribute vec4 a_colour;
attribute vec2 a_stroke;  // the radius of a line or a dot, in pixels, or −1 for lettering; then 1 for a paint
varying vec2 v_offset;
varying vec4 v_colour;
varying vec2 v_stroke;

void main() {
    v_offset = a_place.zw;
    v_colour = a_colour;
    v_stroke = a_stroke;
    gl_Position = vec4((2.0 * a_place.xy / u_viewport - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
