// A painted steel pile, dark and glossy where the water has been.
#include "common.glsl"
#include "noise.glsl"
uniform vec3 u_eye;      // from the foot
uniform vec3 u_key;      // the direction of the main light
uniform vec3 u_keylight;
uniform vec3 u_skylight;
uniform vec2 u_sizes;    // the radius, and the height of the deck
varying vec3 v_position;
varying vec3 v_normal;
varying vec4 v_paint;
varying vec2 v_wetted;

const vec3 WET = vec3(0.3, 0.31, 0.6), WEED = vec3(0.035, 0.04, 0.015), SPRAY = vec3(0.8, 0.88, 0.9);
const float POSTS = 28.0, RAILS_A_RADIUS = 7.0, SEAMS_A_RADIUS = 1.3;

void main() {
    float turn = atan(v_position.y, v_position.x) / 6.2831853 + 0.5;
    float height = v_position.z / u_sizes.x, over_deck = height - u_sizes.y / u_sizes.x;
    if (v_paint.a > 0.5 && fract(POSTS * turn) > 0.13 && fract(RAILS_A_RADIUS * over_deck) < 0.76) discard;

    float runs = tiled_noise(vec2(90.0 * turn, 1.2 * height), vec2(90.0, 1024.0));
    vec2 under = v_wetted / u_sizes.x - height;
    float wet = smoothstep(-0.015, 0.015, under.y + 0.07 * (runs - 0.5));
    float spray = smoothstep(-0.13, 0.0, under.x - 0.12 * runs + 0.03);
    float seam = smoothstep(0.475, 0.5, abs(fract(SEAMS_A_RADIUS * height) - 0.5));
    vec3 paint = v_paint.rgb * (0.95 + 0.08 * runs - 0.22 * seam) * mix(vec3(1.0), WET, wet);
    paint = mix(paint, WEED, 0.85 * smoothstep(0.0, -0.5, height + 0.25 * runs - 0.1));
    paint = mix(paint, SPRAY, 0.55 * spray);

    vec3 normal = normalize(v_normal), to_eye = normalize(u_eye - v_position);
    float open = over_deck > -0.13 ? 1.0 : 1.0 - 0.75 * exp(3.0 * (over_deck + 0.13));  // the deck shades the shaft
    float lit = dot(normal, u_key);
    vec3 light = paint * open * (u_skylight * (0.62 + 0.3 * normal.z + 0.28 * lit) + u_keylight * max(0.7 * lit + 0.35, 0.0));
    float gleam = pow(max(dot(normal.xy, normalize(to_eye.xy + u_key.xy)), 0.0), 30.0 + 170.0 * wet);
    light += open * ((0.08 + 0.35 * wet) * gleam * u_keylight + 0.4 * fresnel(abs(dot(normal, to_eye))) * u_skylight);
    gl_FragColor = vec4(tone_map(light), 1.0);
}
