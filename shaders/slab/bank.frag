// The sand under a sloping bed. There is a lot of it, so it is darker than a flat bed's, and cheaper to draw.
uniform sampler2D u_lace;
uniform float u_pixel;
uniform vec2 u_fade;  // heights at which the wall is gone, and whole
varying vec4 v_wall;
varying float v_height;

const vec3 TOP = vec3(0.80, 0.68, 0.48), MIDDLE = vec3(0.45, 0.35, 0.25), FOOT = vec3(0.15, 0.13, 0.125);

void main() {
    float buried = v_wall.x - u_pixel - v_height;
    vec3 lace = texture2D(u_lace, vec2(2.6 * v_wall.w, 4.0 * buried)).rgb - 0.5;
    float layer = buried * (1.0 + 0.55 * lace.b);
    vec3 sand = mix(mix(FOOT, MIDDLE, 1.0 / (1.0 + 220.0 * layer * layer)), TOP, 1.0 / (1.0 + 11000.0 * layer * layer));
    float opacity = clamp(0.5 + buried / u_pixel, 0.0, 1.0) * smoothstep(u_fade.x, u_fade.y, v_height);
    gl_FragColor = vec4(sand * (1.0 + dot(lace, vec3(0.12, 0.1, 0.05))), opacity);
}
