#define PILE
#include "pile.glsl"
#include "near_water.frag"
