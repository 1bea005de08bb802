// The top of the cutaway: deep water, green where light comes through a crest, with whitecaps in a gale.
#include "studio.glsl"

const vec3 TROUGH = vec3(0.0, 0.016, 0.052), CREST = vec3(0.0, 0.105, 0.125), STORM_WATER = vec3(0.006, 0.0, -0.022);
const vec3 FOAM = vec3(0.62, 0.70, 0.74);

void main() {
    vec2 slope = texture2D(u_slopes, v_texel).xy;
    vec3 normal = normalize(vec3(-slope, 1.0));
    vec3 to_eye = normalize(u_eye - v_position);
    float facing = dot(normal, to_eye);
    float height = v_position.z / u_crest;

    float raised = smoothstep(-1.0, 1.3, height);
    vec3 water = mix(TROUGH, CREST, raised * raised) + u_storm * STORM_WATER;
    vec3 light = water * (0.6 + 0.8 * clamp(facing, 0.0, 1.0)) + 0.8 * mirrored_light(slope, to_eye, facing, normal.z);
    float breaking = 0.55 * height + 2.2 * length(slope) + 0.5 * u_storm;
    float foam = u_storm * smoothstep(1.35, 1.75, breaking) * smoothstep(0.2, 0.7, height);
    gl_FragColor = vec4(tone_map(mix(light, FOAM, foam * foam)), 1.0);
}
