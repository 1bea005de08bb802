uniform sampler2D u_sky;
varying vec2 v_sky;

void main() {
    gl_FragColor = vec4(texture2D(u_sky, vec2(v_sky.x, sqrt(max(v_sky.y, 0.0)))).rgb, 1.0);
}
