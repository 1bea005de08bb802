// The light from the open sea. A software renderer would divide by a uniform at every pixel, so it is given inverses.
#include "common.glsl"
#include "atmosphere.glsl"
#ifdef PILE
#include "pile_light.glsl"
#endif
uniform sampler2D u_slopes;
uniform sampler2D u_lace;
uniform float u_steepest;
uniform float u_per_crest;
uniform vec2 u_sunward;  // level, and of unit length
uniform vec3 u_ride;
uniform vec2 u_foam;  // the crowding at which whitecaps start, and how strong wind streaks are
uniform vec4 u_buoy;  // the middle of its waterline, and the drawn length of a metre
uniform float u_per_metre;
varying vec4 v_position;
varying vec4 v_fine;
varying vec4 v_water;
varying vec4 v_haze;

// How much unresolved slope, the water itself and haze each lift a grazing angle.
const float HIDING = 2.4, LEAST_HIDING = 0.003, HAZE_HIDING = 0.10;
const float LOWEST_MIRRORED = 0.015;
const float REFLECTION_GAIN = 1.2, MOST_REFLECTED = 0.85;
const vec3 SHEEN = vec3(0.05, 0.085, 0.1);
const float GLITTER = 0.03, SUN_VARIANCE = 0.0003;
// In m: the tile of the broad foam pattern, and the pixel at which it has half faded to its mean.
const float BROAD_TILE = 61.0, BROAD_PIXEL = 2.0;
const vec3 BUOY_MIRRORED = vec3(0.62, 0.40, 0.03);
const float BUOY_BLUR = 0.07;  // radians by which ripples finer than a pixel scatter its image
const float PILE_MIRRORED = 0.55, RING_LIGHT = 0.16;

vec2 surface_slope() {
    vec2 bytes = mix(texture2D(u_slopes, v_fine.xy).xy, texture2D(u_slopes, v_fine.zw).xy, v_water.z);
    return signed_bytes(bytes) * u_steepest;
}

// The square of a pixel's length on the water, in m.
float squared_pixel() {
    vec2 span = fwidth(v_water.xy);
    return dot(span, span);
}

// At a grazing angle, the unresolved facets that face the eye hide those that face away.
float visible_facing(float facing, float variance) {
    return 0.5 * (facing + sqrt(facing * facing + HIDING * variance + LEAST_HIDING + HAZE_HIDING * v_haze.a));
}

// Sunlight that enters the back of a crest leaves green through its face.
vec3 light_from_below(float away_from_sun) {
    float raised = clamp(0.38 + 0.4 * (v_position.z + u_ride.z) * u_per_crest + 0.1 * v_position.w, 0.0, 1.1);
    float backlit = clamp(0.45 + 2.0 * away_from_sun, 0.0, 1.3);
    return u_deep_water + u_thin_water * raised * raised * backlit;
}

// From above, water mirrors so little that its waves would be lost. A camera opens up to it, and then shows the facets
// that lean towards the bright side of the sky.
vec3 sheen_from_above(vec2 slope, float steepness) {
    float lean = clamp(0.42 - 2.3 * dot(slope, u_sunward), 0.0, 1.5);
    return smoothstep(0.25, 0.85, steepness) * (0.5 * u_deep_water + lean * lean * (SHEEN * u_horizon + u_deep_water));
}

// The patterns belong to the water, at their true size, and fade to their mean where they are finer than a pixel.
vec3 broad_lace(float pixel) {
    return (texture2D(u_lace, v_water.xy / BROAD_TILE).rgb - 0.5) / (1.0 + pixel / (BROAD_PIXEL * BROAD_PIXEL));
}

float foam_cover(vec3 broad, vec2 fine) {
    float whitecap = 0.75 * (v_position.w - u_foam.x) + 1.3 * broad.r;
    float streak = u_foam.y * (0.66 + 1.7 * broad.b + 0.12 * v_position.w) - 0.5;
    float amount = max(max(whitecap, streak), 0.0);
    float foam = smoothstep(0.1, 1.35, amount + min(4.0 * amount, 1.0) * (2.2 * fine.g + 0.5 * fine.r + 0.7 * broad.g));
    return foam * (0.45 + 0.55 * foam);
}

// How fully the mirrored ray meets the buoy, taken as a cone. Its image spreads and fades with the distance from it.
float meets_buoy(vec3 mirrored) {
    vec3 to_buoy = (u_buoy.xyz - v_position.xyz) * u_per_metre;  // in its own metres
    vec3 level = mirrored * inversesqrt(dot(mirrored.xy, mirrored.xy) + 1e-4);
    float reach = dot(to_buoy.xy, level.xy), beside = to_buoy.x * level.y - to_buoy.y * level.x;
    float up = max(reach - 0.5, 0.0) * level.z - to_buoy.z, blur = 0.12 + BUOY_BLUR * abs(reach);
    float radius = clamp(0.75 - 0.35 * up, 0.2, 0.62);
    float inside = clamp(1.0 - beside * beside / ((radius + blur) * (radius + blur)), 0.0, 1.0);
    float along = clamp(min((3.2 - up) / (4.0 * blur), reach + 0.5), 0.0, 1.0);
    return inside * inside * along * radius / (radius + 0.7 * blur) * sign(u_buoy.w);
}

vec4 lit_water(vec2 slope, float foam) {
    float variance = v_water.w;
#ifdef PILE
    vec4 scattered = scattered_at(v_position.xy);
    slope += scattered.xy;
    float lace = abs(fract(7.0 * (slope.x + slope.y)) - 0.5);
    foam = max(foam, 0.8 * smoothstep(0.1, 1.0, scattered.z * (1.25 - 1.9 * lace)));
    float sunlit = 1.0 - meets_pile(v_position.xyz, u_sun, 0.1);
#else
    float sunlit = 1.0;
#endif
    float away_from_sun = dot(slope, u_sun.xy);
    vec3 to_eye = normalize(vec3(0.0, 0.0, 1.0) - v_position.xyz);
    vec3 normal = normalize(vec3(-slope, 1.0));
    float facing = visible_facing(dot(normal, to_eye), variance);
    vec3 mirrored = 2.0 * facing * normal - to_eye;
    mirrored = normalize(vec3(mirrored.xy, max(mirrored.z, LOWEST_MIRRORED)));

    vec3 above = mix(clear_sky(mirrored), BUOY_MIRRORED * u_daylight, meets_buoy(mirrored));
    vec3 below = light_from_below(away_from_sun) + sheen_from_above(slope, to_eye.z);
#ifdef PILE
    above = mix(above, PILE_MIRRORED * PILE_PAINT * u_daylight, meets_pile(v_position.xyz, mirrored, 0.1));
    below *= 1.0 - 0.5 * (1.0 - sunlit) * (1.0 - u_cloudiness);
#endif
    vec3 light = mix(below, above, min(REFLECTION_GAIN * fresnel(facing), MOST_REFLECTED));
    float glitter_variance = SUN_VARIANCE + 0.02 * variance + 9.0 * variance * variance;
    light += GLITTER * sunlit * (1.0 - u_cloudiness) * u_sunlight * glitter(to_eye, u_sun, slope, glitter_variance);
#ifdef PILE
    light = light * (1.0 - 0.55 * scattered.w) + RING_LIGHT * u_horizon * min(scattered.w, 0.0) * scattered.w;
#endif
    light = mix(light, u_daylight * (1.0 - 0.9 * away_from_sun), foam);
    return vec4(tone_map(mix(light, v_haze.rgb, v_haze.a)), 1.0);
}
