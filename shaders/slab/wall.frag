// A cut through the water, unlit, so that its colours can be read against the colour bar.
uniform sampler2D u_pressure;
uniform sampler2D u_colours;
uniform float u_reach;          // the depth of the pressure texture's last row
uniform float u_rows;           // the share of the texture's height that one wall's rows span
uniform float u_gain;           // pressure to the colour map's half-width
uniform vec2 u_fade;            // heights at which the wall is gone, and whole
varying vec4 v_wall;
varying float v_height;

void main() {
    // Wheeler's map from the moving water column to the still one. Rows are spaced by its square root.
    float below = (v_wall.x - v_height) / max(1.0 + v_wall.x * v_wall.w, 0.01);
    float row = v_wall.z + u_rows * sqrt(clamp(below / u_reach, 0.0, 1.0));
    float pressure = texture2D(u_pressure, vec2(v_wall.y, row)).r;
    vec3 colour = texture2D(u_colours, vec2(0.5 + u_gain * pressure, 0.5)).rgb;
    gl_FragColor = vec4(colour, smoothstep(u_fade.x, u_fade.y, v_height));
}
