uniform sampler2D u_scene;
varying vec2 v_place;

void main() {
    gl_FragColor = vec4(texture2D(u_scene, v_place).rgb, 1.0);
}
