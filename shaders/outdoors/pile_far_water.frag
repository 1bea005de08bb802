#define PILE
#include "pile.glsl"
#include "far_water.frag"
