#include "pile_light.glsl"
#include "near_water.frag"
