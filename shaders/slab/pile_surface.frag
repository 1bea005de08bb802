#include "pile_light.glsl"
#include "surface.frag"
