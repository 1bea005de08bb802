varying vec3 v_light;
varying vec3 v_dot;

void main() {
    float cover = clamp(v_dot.z + 0.5 - distance(gl_FragCoord.xy, v_dot.xy), 0.0, 1.0);
    gl_FragColor = cover * vec4(v_light, max(v_light.r, max(v_light.g, v_light.b)));
}
