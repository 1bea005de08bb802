uniform sampler2D u_sky;
#ifdef TWO_SKIES
uniform sampler2D u_later_sky;  // the one that comes as the sea rises
uniform float u_later;
#endif
varying vec2 v_sky;

void main() {
    vec2 place = vec2(v_sky.x, sqrt(max(v_sky.y, 0.0)));
    vec3 colour = texture2D(u_sky, place).rgb;
#ifdef TWO_SKIES
    colour = mix(colour, texture2D(u_later_sky, place).rgb, u_later);
#endif
    gl_FragColor = vec4(colour, 1.0);
}
