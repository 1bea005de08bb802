// A cut through the water, unlit, so that its colours can be read against the colour bar.
#include "noise.glsl"
uniform sampler2D u_pressure;
uniform sampler2D u_colours;
uniform float u_inverse_depth;  // 0 in deep water
uniform float u_reach;          // the depth of the pressure texture's last row
uniform float u_rows;           // the share of the texture's height that one wall's rows span
uniform float u_gain;           // pressure to the colour map's half-width
uniform float u_pixel;
uniform vec2 u_fade;            // heights at which the wall is gone, and whole
varying vec4 v_wall;
varying float v_height;

void main() {
    // Wheeler's map from the moving water column to the still one. Rows are spaced by its square root.
    float below = (v_wall.x - v_height) / (1.0 + v_wall.x * u_inverse_depth);
    float row = v_wall.z + u_rows * sqrt(clamp(below / u_reach, 0.0, 1.0));
    float pressure = texture2D(u_pressure, vec2(v_wall.y, row)).r;
    vec3 colour = texture2D(u_colours, vec2(0.5 + u_gain * pressure, 0.5)).rgb;

    float buried = -v_height - 1.0 / max(u_inverse_depth, 1e-6);
    if (buried > -u_pixel) {
        float strata = value_noise(vec2(v_wall.w * 14.0, buried * 260.0));
        float grit = hash(floor(vec2(v_wall.w, buried) * 900.0));
        vec3 sand = mix(vec3(0.20, 0.17, 0.14), vec3(0.62, 0.53, 0.39), exp(-buried * 38.0));
        sand *= 0.88 + 0.14 * strata + 0.09 * grit;
        colour = mix(colour, sand, clamp(0.5 + buried / u_pixel, 0.0, 1.0));
    }
    gl_FragColor = vec4(colour, smoothstep(u_fade.x, u_fade.y, v_height));
}
