// Open water, with no bed in sight.
#include "veil.glsl"
varying vec3 v_ray;

void main() {
    gl_FragColor = through_water(vec3(0.0), vec3(0.0));
}
