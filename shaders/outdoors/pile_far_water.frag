#include "pile_light.glsl"
#include "far_water.frag"
