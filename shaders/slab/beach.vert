#define BEACH
#include "surface.vert"
