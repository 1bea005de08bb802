// Paints the finest ripples' slopes and the finest foam into one tile, so that the water reads them together.
uniform sampler2D u_slopes;
uniform sampler2D u_lace;
varying vec2 v_place;

void main() {
    gl_FragColor = vec4(texture2D(u_slopes, v_place).rg, texture2D(u_lace, v_place).rg);
}
