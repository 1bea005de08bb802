#include "common.glsl"
varying vec4 v_colour;

void main() {
    gl_FragColor = vec4(v_colour.rgb + (grain(gl_FragCoord.xy) - 0.5) / 255.0, v_colour.a);
}
