// Water near the eye, which also has the finest ripples and the veins in its foam.
#include "ocean.glsl"
uniform sampler2D u_catspaws;
#ifdef TWO_TILES
uniform sampler2D u_more_catspaws;
#endif
uniform vec4 u_tiles;  // for each of those, its side in m and its weight
uniform vec4 u_frame;
uniform vec2 u_near;   // how far behind the eye distances are counted from, and the distance at which it ends

// The pixels, in tiles, at which the ripples and the veins have half faded.
const vec2 FADING_PIXEL = vec2(0.015, 0.06);
const float STEEPEST_CATSPAW = 0.36, BENDING = 0.16;
const float WIDEST_VEINS = 30.0;  // in m; foam has less pattern at the scale of larger tiles

// Slopes along and across the wind, and then foam. Longer waves bend the tile, which hides that it repeats.
vec4 read_tile(sampler2D tile, vec2 side_and_weight, vec2 bend, float pixel) {
    vec4 fine = texture2D(tile, v_water.xy / side_and_weight.x + bend);
    vec2 fading = FADING_PIXEL * side_and_weight.x;
    vec2 sharp = side_and_weight.y * inversesqrt(1.0 + pixel / (fading * fading));
    sharp.y *= inversesqrt(max(side_and_weight.x / WIDEST_VEINS, 1.0));
    return sharp.xxyy * vec4(signed_bytes(fine.rg), fine.ba - 0.5);
}

void main() {
    float pixel = squared_pixel();
    vec3 broad = broad_lace(pixel);
    vec2 slope = surface_slope(), right = normalize(u_frame.zw);
    mat2 to_wind = mat2(right.x, right.y, -right.y, right.x);
    vec2 bend = BENDING * (to_wind * slope);
    vec4 fine = read_tile(u_catspaws, u_tiles.xy, bend, pixel);
#ifdef TWO_TILES
    fine += read_tile(u_more_catspaws, u_tiles.zw, bend, pixel);
#endif
    fine *= clamp(2.0 - 2.3 * (v_position.y + u_near.x) / u_near.y, 0.0, 1.0);
    slope += STEEPEST_CATSPAW * (1.0 + 1.5 * broad.r) * (fine.xy * to_wind);  // the wind ruffles some patches more
    gl_FragColor = lit_water(slope, foam_cover(broad, fine.zw));
}
