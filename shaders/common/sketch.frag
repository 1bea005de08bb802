#include "sketch.glsl"

void main() {
    gl_FragColor = vec4(v_colour.rgb, opacity());
}
