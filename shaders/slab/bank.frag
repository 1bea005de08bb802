// The sand under a sloping bed. There is a lot of it, so it is darker than a flat bed's, and cheaper to draw.
#include "common.glsl"
uniform float u_pixel;
uniform vec2 u_fade;  // heights at which the wall is gone, and whole
varying vec4 v_wall;
varying float v_height;

const vec3 TOP = vec3(0.74, 0.62, 0.44), MIDDLE = vec3(0.40, 0.31, 0.23), FOOT = vec3(0.13, 0.115, 0.115);

// A smooth wave between −1 and 1, with a period of 1.
vec4 wave(vec4 turns) {
    vec4 saw = abs(2.0 * fract(turns) - 1.0);
    return saw * saw * (6.0 - 4.0 * saw) - 1.0;
}

void main() {
    float buried = v_wall.x - u_pixel - v_height;
    float wandering = dot(wave(v_wall.w * vec4(1.7, 3.1, 6.7, 13.9)), vec4(0.03, 0.02, 0.008, 0.003));
    float layer = buried * (1.0 + wandering) + 0.02 * wandering;
    float strata = dot(wave(layer * vec4(37.0, 61.0, 139.0, 227.0) + v_wall.w * vec4(0.4, -0.7, 1.3, -2.1)), vec4(0.025));
    vec3 sand = mix(mix(FOOT, MIDDLE, 1.0 / (1.0 + 260.0 * buried * buried)), TOP, 1.0 / (1.0 + 14000.0 * buried * buried));
    float opacity = clamp(0.5 + buried / u_pixel, 0.0, 1.0) * smoothstep(u_fade.x, u_fade.y, v_height);
    gl_FragColor = vec4(sand * (0.97 + strata + 0.06 * grain(gl_FragCoord.xy)), opacity);
}
