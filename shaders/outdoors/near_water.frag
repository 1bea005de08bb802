// Water near the eye, which also has the finest ripples and the veins in its foam.
#include "ocean.glsl"
uniform sampler2D u_catspaws;
#ifdef TWO_TILES
uniform sampler2D u_more_catspaws;
#endif
uniform vec3 u_tile, u_more_tile;  // one over the side in m, and the weights of the ripples and of the veins
uniform vec2 u_right;  // the drawing's x axis, along and across the wind
uniform vec2 u_near;   // how far behind the eye distances are counted from, and one over that at which it ends

// The pixels, in tiles, at which the ripples and the veins have half faded.
const vec2 FADING_PIXEL = vec2(0.015, 0.06);
const float STEEPEST_CATSPAW = 0.36, BENDING = 0.16;

// Slopes along and across the wind, and then foam. Longer waves bend the tile, which hides that it repeats.
vec4 read_tile(sampler2D tile, vec3 scales, vec2 bend, float pixel) {
    vec4 fine = texture2D(tile, v_water.xy * scales.x + bend);
    vec2 sharp = scales.yz * inversesqrt(1.0 + pixel * scales.x * scales.x * (1.0 / (FADING_PIXEL * FADING_PIXEL)));
    return sharp.xxyy * vec4(signed_bytes(fine.rg), fine.ba - 0.5);
}

void main() {
    float pixel = squared_pixel();
    vec3 broad = broad_lace(pixel);
    vec2 slope = surface_slope();
    mat2 to_wind = mat2(u_right.x, u_right.y, -u_right.y, u_right.x);
    vec2 bend = BENDING * (to_wind * slope);
    vec4 fine = read_tile(u_catspaws, u_tile, bend, pixel);
#ifdef TWO_TILES
    fine += read_tile(u_more_catspaws, u_more_tile, bend, pixel);
#endif
    fine *= clamp(2.0 - 2.3 * (v_position.y + u_near.x) * u_near.y, 0.0, 1.0);
    slope += STEEPEST_CATSPAW * (1.0 + 1.5 * broad.r) * (fine.xy * to_wind);  // the wind ruffles some patches more
    gl_FragColor = lit_water(slope, foam_cover(broad, fine.zw));
}
