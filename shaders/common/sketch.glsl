uniform sampler2D u_lettering;
varying vec2 v_offset;
varying vec4 v_colour;
varying vec2 v_stroke;

float opacity() {
    float letter = texture2D(u_lettering, v_offset).r;
    float shape = clamp(v_stroke.x + 0.5 - length(v_offset), 0.0, 1.0);
    return v_colour.a * (v_stroke.x < 0.0 ? letter : shape);
}
