// Water too far away for its finest detail to show.
#include "ocean.glsl"

void main() {
    gl_FragColor = lit_water(surface_slope(), foam_cover(broad_lace(squared_pixel()), vec2(0.0)));
}
