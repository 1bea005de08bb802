// Paints the whole sky once: azimuth across, and the square root of height up.
#include "common.glsl"
#include "noise.glsl"
#include "atmosphere.glsl"
uniform vec3 u_sun;
varying vec2 v_place;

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

void main() {
    float azimuth = 6.2831853 * (v_place.x - 0.5);
    float height = 0.7 * v_place.y * v_place.y;
    vec3 direction = vec3(sqrt(1.0 - height * height) * vec2(cos(azimuth), sin(azimuth)), height);
    vec3 clear = clear_sky(direction, u_sun);
    float to_sun = 1.0 - dot(direction, u_sun);

    vec2 overhead = 1.25 * direction.xy / (height + 0.12) + vec2(21.0, 33.0);
    float sharpness = 4.2 + 30.0 * height;
    float thickness = billows(overhead, sharpness);
    float lit = clamp(0.55 + 6.0 * (thickness - billows(overhead - 0.16 * direction.xy + 0.05 * u_sun.xy, sharpness)), 0.0, 1.0);
    float cover = smoothstep(0.52, 0.66, thickness + 0.25 * u_gloom) * smoothstep(0.004, 0.06, height) * smoothstep(0.0, 0.012, to_sun + 0.003 * u_gloom);
    vec3 cloud = mix(vec3(0.13, 0.175, 0.24), vec3(0.72, 0.60, 0.50), lit * (1.0 - 0.7 * smoothstep(0.62, 0.85, thickness)));
    cloud *= mix(vec3(1.0), vec3(0.17, 0.215, 0.29), u_gloom);
    cloud += SUNLIGHT * 0.02 / (0.02 + to_sun) * (0.3 + lit) * (1.0 - 0.72 * u_gloom);
    cloud = mix(clear, cloud, smoothstep(-0.02, 0.11, height));

    vec3 light = mix(clear, cloud, 0.92 * cover);
    light += SUNLIGHT * (1.0 - 0.8 * u_gloom) * (14.0 * exp(-to_sun * 16000.0) + 0.0005 / (0.0003 + to_sun));
    gl_FragColor = vec4(tone_map(light) + (grain(gl_FragCoord.xy) - 0.5) / 255.0, 1.0);
}
