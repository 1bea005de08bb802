// The surface from below: the whole sky inside Snell's window, and a mirror of the depths outside it.
#include "veil.glsl"
uniform sampler2D u_slopes;
uniform sampler2D u_catspaws;
uniform float u_steepest;
uniform vec2 u_catspaw;  // the side of their tile, and their steepest slope
varying vec3 v_position;
varying vec4 v_share;
varying vec3 v_passed;

const float INDEX = 1.333, SKY_GAIN = 1.7, SUN_GAIN = 0.012, SUN_WIDTH = 0.0008;
const float CRITICAL_COSINE = 0.661, LEAK_FROM = 0.1;
const vec3 LEAK = vec3(0.01, 0.33, 0.46);

void main() {
    vec2 slope = signed_bytes(texture2D(u_slopes, v_share.xy).xy) * u_steepest;
    float distance = length(v_position - u_eye);
    vec2 finest = signed_bytes(texture2D(u_catspaws, v_share.zw).xy);
#ifdef CLOSE_UP
    finest += close_up(distance) * signed_bytes(texture2D(u_catspaws, FINER * v_share.zw + 0.2 * slope).xy);
#endif
    vec3 normal = normalize(vec3(-slope - u_catspaw.y * finest / (1.0 + 0.15 * distance * distance), 1.0));
    vec3 ray = (v_position - u_eye) / distance;

    float facing = dot(ray, normal);
    float leaving_squared = 1.0 - INDEX * INDEX * (1.0 - facing * facing);  // negative beyond the critical angle
    float leaving = sqrt(max(leaving_squared, 0.0));
    vec3 refracted = INDEX * ray + (leaving - INDEX * facing) * normal;
    vec3 sun = u_sunlight * (1.0 - u_cloudiness) * SUN_GAIN / (SUN_WIDTH + max(1.0 - dot(refracted, u_sun), 0.0));
    vec3 sky = SKY_GAIN * clear_sky(refracted) + sun;
    // Facets near the critical angle pass a little light, by ripples finer than any that are summed.
    vec3 leaking = LEAK * daylight() * smoothstep(LEAK_FROM, CRITICAL_COSINE, facing) * facing * facing;
    vec3 mirrored = 1.4 * water_colour(ray - 2.0 * facing * normal) + leaking;
    float reflected = fresnel(0.8 * leaving * step(0.0, facing));
#ifdef SKYLESS
    gl_FragColor = through_water(mirrored, v_passed) * (1.0 - (1.0 - reflected) * sqrt(max(v_passed.b, 0.0)));
#else
    gl_FragColor = through_water(mix(sky, mirrored, reflected), v_passed);
#endif
}
