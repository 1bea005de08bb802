#define PILE
#include "pile.glsl"
uniform sampler2D u_risen;  // the height of the scattered waves
#include "ocean.vert"
