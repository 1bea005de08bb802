#include "common.glsl"
varying vec2 v_place;

void main() {
    vec2 offset = (v_place - vec2(0.42, 0.62)) * vec2(1.25, 1.15);
    float glow = 1.0 / (1.0 + 3.2 * dot(offset, offset));
    vec3 colour = mix(vec3(0.012, 0.022, 0.042), vec3(0.085, 0.118, 0.165), glow);
    gl_FragColor = vec4(colour + (grain(gl_FragCoord.xy) - 0.5) / 255.0, 1.0);
}
