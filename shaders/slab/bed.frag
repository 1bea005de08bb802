// The sand under a cut.
#include "noise.glsl"
uniform float u_pixel;
uniform vec2 u_fade;  // heights at which the wall is gone, and whole
varying vec4 v_wall;
varying float v_height;

void main() {
    float buried = v_wall.x - u_pixel - v_height;
    float strata = value_noise(vec2(v_wall.w * 14.0, buried * 260.0));
    float grit = hash(floor(vec2(v_wall.w, buried) * 900.0));
    vec3 sand = mix(vec3(0.20, 0.17, 0.14), vec3(0.62, 0.53, 0.39), exp(-buried * 38.0));
    float opacity = clamp(0.5 + buried / u_pixel, 0.0, 1.0) * smoothstep(u_fade.x, u_fade.y, v_height);
    gl_FragColor = vec4(sand * (0.88 + 0.14 * strata + 0.09 * grit), opacity);
}
