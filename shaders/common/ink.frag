// A sketch on a page that is not dark. Inks keep their colours over the water, and turn dark where they leave it.
#include "sketch.glsl"
uniform sampler2D u_scene;
uniform vec2 u_viewport;
uniform float u_darkest;  // the least brightness of an ink on the page

const float COLOURED = 0.43, VIVID = 1.4;  // the brightness and the saturation of a coloured ink on the page

vec3 on_the_page(vec3 ink) {
    float brightness = dot(ink, vec3(0.3, 0.59, 0.11));
    float chroma = max(ink.r, max(ink.g, ink.b)) - min(ink.r, min(ink.g, ink.b));
    float grey = mix(u_darkest, 1.0, pow(clamp(1.07 * (1.0 - brightness), 0.0, 1.0), 1.0 + u_darkest));
    float turned = mix(grey, max(COLOURED, u_darkest), smoothstep(0.15, 0.33, chroma));
    return turned + VIVID * smoothstep(0.1, 0.5, brightness) * (ink - brightness);
}

void main() {
    float water = smoothstep(0.2, 0.8, texture2D(u_scene, gl_FragCoord.xy / u_viewport).a);
    gl_FragColor = vec4(mix(clamp(on_the_page(v_colour.rgb), 0.0, 1.0), v_colour.rgb, max(water, v_stroke.y)), opacity());
}
