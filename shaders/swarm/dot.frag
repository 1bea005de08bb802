varying vec3 v_light;
varying vec3 v_dot;

void main() {
    float cover = clamp(v_dot.z + 0.5 - distance(gl_FragCoord.xy, v_dot.xy), 0.0, 1.0);
    gl_FragColor = vec4(cover * v_light, 1.0);
}
