#include "sketch.glsl"
uniform vec4 u_page;

void main() {
    gl_FragColor = vec4(u_page.rgb, opacity());
}
