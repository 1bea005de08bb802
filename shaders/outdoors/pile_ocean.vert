#define PILE
#include "pile.glsl"
#include "ocean.vert"
