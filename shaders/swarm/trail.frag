varying vec3 v_light;
varying vec4 v_line;

void main() {
    float cover = clamp(v_line.w + 0.5 - distance(gl_FragCoord.xy, v_line.xy / v_line.z), 0.0, 1.0);
    gl_FragColor = cover * vec4(v_light, max(v_light.r, max(v_light.g, v_light.b)));
}
