uniform sampler2D u_lettering;
varying vec2 v_offset;
varying vec4 v_colour;
varying float v_radius;

void main() {
    float letter = texture2D(u_lettering, v_offset).r;
    float shape = clamp(v_radius + 0.5 - length(v_offset), 0.0, 1.0);
    gl_FragColor = vec4(v_colour.rgb, v_colour.a * (v_radius < 0.0 ? letter : shape));
}
