// Paints the whole sky once: azimuth across, and the square root of elevation up.
#include "common.glsl"
#include "noise.glsl"
#include "atmosphere.glsl"
varying vec2 v_place;

const float CLOUD_SCALE = 1.25, EARTH_CURVE = 0.12, CLOUD_OPACITY = 0.92, STORM_CLOUD = 0.42;
const vec2 CLOUD_ORIGIN = vec2(21.0, 33.0);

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

// Clouds thin out at the horizon, and in fair weather they part around the sun.
float cloud_cover(float thickness, float height, float to_sun) {
    float cover = smoothstep(0.52, 0.66, thickness + STORM_CLOUD * u_cloudiness);
    return CLOUD_OPACITY * cover * smoothstep(0.004, 0.06, height) * smoothstep(0.0, 0.012, to_sun + u_cloudiness);
}

vec3 cloud_light(float thickness, float lit, float to_sun) {
    float core = smoothstep(0.62 - 0.3 * u_cloudiness, 0.85 - 0.2 * u_cloudiness, thickness);
    vec3 body = mix(u_cloud_shade, u_cloud_light, mix(lit, 0.6 + 0.4 * lit, u_cloudiness) * (1.0 - 0.75 * core));
    float lining = 0.02 / (0.02 + to_sun) * (0.3 + lit);
    return body + u_sunlight * lining;
}

vec3 sun_light(float to_sun) {
    float disc = 14.0 * exp(-to_sun * 16000.0);
    float halo = 0.0005 / (0.0003 + to_sun);
    return u_sunlight * (1.0 - u_cloudiness) * (disc + halo);
}

void main() {
    float azimuth = 6.2831853 * (v_place.x - 0.5);
    float height = sin(1.5707963 * v_place.y * v_place.y);
    vec3 direction = vec3(sqrt(1.0 - height * height) * vec2(cos(azimuth), sin(azimuth)), height);
    vec3 clear = clear_sky(direction);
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
