// The top of the cutaway: deep water, green where light comes through a crest, with whitecaps in a gale.
#include "studio.glsl"
#ifdef PILE
#include "pile_light.glsl"
#endif

const vec3 TROUGH = vec3(0.0, 0.016, 0.055), CREST = vec3(0.0, 0.085, 0.12), STORM_WATER = vec3(0.004, -0.004, -0.03);
// Wide and blue: a tight, pale one breaks up on a random sea into blotches, like those on wet rock.
const vec4 SOFT_BOX = vec4(0.004, 0.075, 0.15, 4.5);
const vec3 FOAM = vec3(0.62, 0.70, 0.74), GLINT = vec3(0.2, 0.36, 0.42);
const vec3 RING = vec3(0.03, 0.11, 0.15);
const float PILE_MIRRORED = 0.6;
const float LACE = 9.0;  // veins of foam follow the contours of slope, this many to a unit

void main() {
    vec2 slope = texture2D(u_slopes, v_texel).xy;
#ifdef PILE
    vec4 scattered = scattered_at(v_position.xy);
    slope += scattered.xy;
#endif
    vec3 normal = normalize(vec3(-slope, 1.0));
    vec3 to_eye = normalize(u_eye - v_position);
    float facing = dot(normal, to_eye);
    float height = v_position.z / u_crest;

    float raised = smoothstep(-1.0, 1.3, height);
    vec3 water = mix(TROUGH, CREST, raised * raised) + u_storm * STORM_WATER;
    vec3 light = water + 0.8 * mirrored_light(slope, to_eye, facing, normal.z, SOFT_BOX, GLINT);
    float lace = abs(fract(LACE * (slope.x + slope.y)) - 0.5);
    float foam = u_storm * smoothstep(0.45, 1.25, height + 1.2 * length(slope) - 1.3 * lace);
#ifdef PILE
    float ring = scattered.w;
    light = light * (1.0 + 0.55 * ring) + RING * max(ring, 0.0) * ring;
    // The lamp is behind the pile, so its shadow lies under its reflection.
    light *= 1.0 - 0.8 * meets_pile(v_position, u_sun, 0.12);
    light += PILE_MIRRORED * PILE_PAINT * min(fresnel(facing), 0.14) * meets_pile(v_position, reflect(-to_eye, normal), 0.15);
    foam = max(foam, smoothstep(0.1, 0.95, scattered.z * (1.25 - 1.7 * lace)));
#endif
    gl_FragColor = vec4(tone_map(mix(light, FOAM, foam * foam)), 1.0);
}
