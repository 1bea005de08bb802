uniform vec2 u_viewport;
attribute vec4 a_place;   // pixel x and y, from the top left; then an offset in pixels, or a place in the lettering
attribute vec4 a_colour;
attribute float a_radius; // of a stroke or a dot, in pixels; negative for lettering
varying vec2 v_offset;
varying vec4 v_colour;
varying float v_radius;

void main() {
    v_offset = a_place.zw;
    v_colour = a_colour;
    v_radius = a_radius;
    gl_Position = vec4((2.0 * a_place.xy / u_viewport - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
