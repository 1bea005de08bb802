// Paints the whole sky once: azimuth across, and the square root of height up.
#include "common.glsl"
#include "noise.glsl"
#include "atmosphere.glsl"
uniform vec3 u_sun;
varying vec2 v_place;

const float TOP = 0.7;  // the sine of the highest elevation
const float CLOUD_SCALE = 1.25, EARTH_CURVE = 0.12, CLOUD_OPACITY = 0.92, STORM_CLOUD = 0.25;
const vec2 CLOUD_ORIGIN = vec2(21.0, 33.0);
const vec3 SHADED = vec3(0.13, 0.175, 0.24), SUNLIT = vec3(0.72, 0.60, 0.50), STORM_TINT = vec3(0.17, 0.215, 0.29);

float billows(vec2 place, float sharpness) {
    float total = 0.0;
    float weight = 0.5;
    for (int octave = 0; octave < 6; octave++) {
        total += weight * mix(0.5, value_noise(place), clamp(sharpness - float(octave), 0.0, 1.0));
        place = mat2(1.62, 1.22, -1.22, 1.62) * place + 7.3;
        weight *= 0.52;
    }
    return total;
}

// Clouds thin out at the horizon, and part around the sun.
float cloud_cover(float thickness, float height, float to_sun) {
    float cover = smoothstep(0.52, 0.66, thickness + STORM_CLOUD * u_gloom);
    return CLOUD_OPACITY * cover * smoothstep(0.004, 0.06, height) * smoothstep(0.0, 0.012, to_sun + 0.003 * u_gloom);
}

vec3 cloud_light(float thickness, float lit, float to_sun) {
    float core = smoothstep(0.62, 0.85, thickness);
    vec3 body = mix(SHADED, SUNLIT, lit * (1.0 - 0.7 * core)) * mix(vec3(1.0), STORM_TINT, u_gloom);
    float lining = 0.02 / (0.02 + to_sun) * (0.3 + lit);
    return body + SUNLIGHT * lining * (1.0 - 0.72 * u_gloom);
}

vec3 sun_light(float to_sun) {
    float disc = 14.0 * exp(-to_sun * 16000.0);
    float halo = 0.0005 / (0.0003 + to_sun);
    return SUNLIGHT * (1.0 - 0.8 * u_gloom) * (disc + halo);
}

void main() {
    float azimuth = 6.2831853 * (v_place.x - 0.5);
    float height = TOP * v_place.y * v_place.y;
    vec3 direction = vec3(sqrt(1.0 - height * height) * vec2(cos(azimuth), sin(azimuth)), height);
    vec3 clear = clear_sky(direction, u_sun);
    float to_sun = 1.0 - dot(direction, u_sun);

    vec2 overhead = CLOUD_SCALE * direction.xy / (height + EARTH_CURVE) + CLOUD_ORIGIN;
    float sharpness = 4.2 + 30.0 * height;
    float thickness = billows(overhead, sharpness);
    float thickness_sunward = billows(overhead - 0.16 * direction.xy + 0.05 * u_sun.xy, sharpness);
    float lit = clamp(0.55 + 6.0 * (thickness - thickness_sunward), 0.0, 1.0);
    vec3 cloud = mix(clear, cloud_light(thickness, lit, to_sun), smoothstep(-0.02, 0.11, height));

    vec3 light = mix(clear, cloud, cloud_cover(thickness, height, to_sun)) + sun_light(to_sun);
    gl_FragColor = vec4(tone_map(light) + (grain(gl_FragCoord.xy) - 0.5) / 255.0, 1.0);
}
