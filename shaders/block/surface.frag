// The top of the cutaway: deep water, green where light comes through a crest, with whitecaps in a gale.
#include "studio.glsl"

const vec3 TROUGH = vec3(0.0, 0.022, 0.07), CREST = vec3(0.0, 0.12, 0.15), STORM_WATER = vec3(0.004, -0.004, -0.03);
const vec3 FOAM = vec3(0.62, 0.70, 0.74);
const float LACE = 9.0;  // veins of foam follow the contours of slope, this many to a unit

void main() {
    vec2 slope = texture2D(u_slopes, v_texel).xy;
    vec3 normal = normalize(vec3(-slope, 1.0));
    vec3 to_eye = normalize(u_eye - v_position);
    float facing = dot(normal, to_eye);
    float height = v_position.z / u_crest;

    float raised = smoothstep(-1.0, 1.3, height);
    vec3 water = mix(TROUGH, CREST, raised * raised) + u_storm * STORM_WATER;
    vec3 light = water + 0.8 * mirrored_light(slope, to_eye, facing, normal.z);
    float lace = abs(fract(LACE * (slope.x + slope.y)) - 0.5);
    float foam = u_storm * smoothstep(0.45, 1.25, height + 1.2 * length(slope) - 1.3 * lace);
    gl_FragColor = vec4(tone_map(mix(light, FOAM, foam * foam)), 1.0);
}
