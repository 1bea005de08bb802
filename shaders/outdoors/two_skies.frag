// A sky that clouds over as the sea rises.
uniform sampler2D u_sky;
uniform sampler2D u_later_sky;
uniform float u_later;
varying vec2 v_sky;

void main() {
    vec2 place = vec2(v_sky.x, sqrt(max(v_sky.y, 0.0)));
    gl_FragColor = vec4(mix(texture2D(u_sky, place).rgb, texture2D(u_later_sky, place).rgb, u_later), 1.0);
}
