// The lit top of the cutaway block.
#include "common.glsl"
uniform sampler2D u_slopes;
uniform vec3 u_eye;
uniform vec3 u_sun;
uniform float u_crest;
varying vec3 v_position;
varying vec2 v_texel;

void main() {
    vec2 slope = texture2D(u_slopes, v_texel).xy;
    vec3 normal = normalize(vec3(-slope, 1.0));
    vec3 to_eye = normalize(u_eye - v_position);
    float facing = dot(normal, to_eye);
    vec3 mirrored = 2.0 * facing * normal - to_eye;

    float low = 1.0 - clamp(mirrored.z, 0.0, 1.0);
    float sunward = max(dot(mirrored, u_sun), 0.0);
    sunward *= sunward;
    sunward *= sunward;
    vec3 sky = mix(vec3(0.03, 0.26, 0.75), vec3(0.30, 0.68, 1.05), low * low) + vec3(0.35, 0.42, 0.35) * sunward * sunward;

    float raised = smoothstep(-1.1, 1.3, v_position.z / u_crest);
    vec3 water = mix(vec3(0.0, 0.026, 0.075), vec3(0.0, 0.135, 0.17), raised * raised);
    water *= 0.55 + 0.75 * clamp(facing, 0.0, 1.0);

    vec3 light = mix(water, sky, 0.62 * fresnel(facing));
    // A broad sheen and a sharp glint, about the slope that mirrors the lamp.
    vec3 halfway = to_eye + u_sun;
    vec2 miss = halfway.xy / halfway.z + slope;
    vec2 lobes = max(1.0 - dot(miss, miss) * vec2(8.0, 330.0), 0.0);
    lobes *= lobes;
    light += vec3(0.025, 0.062, 0.09) * lobes.x + vec3(0.55, 0.68, 0.72) * lobes.y * lobes.y;
    gl_FragColor = vec4(tone_map(light), 1.0);
}
