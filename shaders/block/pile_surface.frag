#define PILE
#include "pile.glsl"
#include "surface.frag"
