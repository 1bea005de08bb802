// Water near the eye, which also has the finest ripples and the veins in its foam.
#include "ocean.glsl"
uniform sampler2D u_catspaws;
uniform vec2 u_catspaw;  // the side of their tile in m, and their steepest slope
uniform vec4 u_frame;
uniform float u_near;    // the distance at which it ends

// The pixels, in tiles, at which the ripples and the veins have half faded.
const vec2 FADING_PIXEL = vec2(0.015, 0.06);

// The wind ruffles some patches more than others.
vec2 catspaw_slope(vec2 along_wind, float gust) {
    vec2 right = normalize(u_frame.zw);
    return u_catspaw.y * (1.0 + 1.5 * gust) * (along_wind * mat2(right.x, right.y, -right.y, right.x));
}

void main() {
    float pixel = squared_pixel();
    float near = clamp(2.0 - 2.3 * v_position.y / u_near, 0.0, 1.0);
    vec3 broad = broad_lace(pixel);
    vec4 fine = texture2D(u_catspaws, v_water.xy / u_catspaw.x);
    vec2 fading = FADING_PIXEL * u_catspaw.x;
    vec2 sharp = near * inversesqrt(1.0 + pixel / (fading * fading));
    vec2 slope = surface_slope() + sharp.x * catspaw_slope(signed_bytes(fine.rg), broad.r);
    gl_FragColor = lit_water(slope, foam_cover(broad, sharp.y * (fine.ba - 0.5)));
}
