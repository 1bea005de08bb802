// The water around the eye. Lengths are in the eye's depth, or more near the surface, and run along the sea's own axes.
#include "common.glsl"
#include "atmosphere.glsl"
uniform vec3 u_eye;      // under the origin
uniform vec3 u_ground;   // the origin, and the unit of length, in the units that patterns are laid out in
uniform vec3 u_sunbeam;  // towards the sun, as the surface bends it
uniform vec3 u_patch;    // the corner and side of the surface that is summed
uniform float u_bed;     // its depth
uniform float u_murk;    // 0 just under the surface, 1 far down

const vec3 FADING = vec3(0.62, 0.30, 0.26);  // of each colour, in a unit of length
const vec3 ABYSS = vec3(0.0, 0.006, 0.028), SHALLOWS = vec3(0.002, 0.13, 0.22), DEEP_TINT = vec3(0.5, 0.4, 0.8);
const vec3 SHAFT = vec3(0.05, 0.20, 0.24);

vec3 daylight() {
    return 1.25 * u_daylight * mix(vec3(1.0), DEEP_TINT, u_murk);
}

// The light that a great length of water scatters towards the eye.
vec3 water_colour(vec3 ray) {
    float upward = clamp(0.48 + 0.62 * ray.z + 0.12 * dot(ray.xy, u_sunbeam.xy) + 0.3 / (u_bed * u_bed), 0.0, 1.2);
    return (ABYSS + SHALLOWS * upward * upward * upward) * daylight();
}

// 1 well inside the patch, and 0 at its edge.
float inside(vec2 share, float margin) {
    vec2 edge = min(share, 1.0 - share);
    return clamp(min(edge.x, edge.y) / margin, 0.0, 1.0);
}

// The share of the patch at which the sunbeam through a place came in.
vec2 entry_of(vec3 place) {
    return (place.xy - place.z / u_sunbeam.z * u_sunbeam.xy - u_patch.xy) / u_patch.z;
}
