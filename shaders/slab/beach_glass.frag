#define GLASS
#include "beach.frag"
