// What dots and trails share: the box of water that they fill, their colours, and how the water dims them.
uniform mat4 u_camera;
uniform vec2 u_viewport;
uniform vec3 u_eye;
uniform vec4 u_slab;       // length, width, top and bottom
uniform vec2 u_range;     // the values at the ends of the colour map
uniform vec3 u_style;     // size, brightness and clarity
uniform vec2 u_drift;     // for how long it has acted, in s; and 1 if it acts
uniform sampler2D u_colours;

const float SOFT_END = 0.012;  // of the box's length

vec2 drifted(vec2 rest, vec2 drift) {
    return mod(rest + u_drift.x * drift + 0.5 * u_slab.xy, u_slab.xy) - 0.5 * u_slab.xy;
}

vec3 colour_of(float value) {
    return texture2D(u_colours, vec2((value - u_range.x) / (u_range.y - u_range.x), 0.5)).rgb;
}

// How much water lies between a place and the eye: by way of the box's sides, and by way of its top.
vec2 water_before(vec3 rest) {
    vec3 to_eye = u_eye - rest;
    vec2 to_sides = (0.5 * u_slab.xy - sign(to_eye.xy) * rest.xy) / max(abs(to_eye.xy), 1e-6);
    float to_top = (u_slab.z - rest.z) / max(to_eye.z, 1e-6);
    return length(to_eye) * min(vec2(min(to_sides.x, to_sides.y), to_top), 1.0);
}

// A drifting particle fades as it leaves one end of the box, and as it comes back at the other.
float shown_near_ends(vec2 rest, vec2 drift) {
    vec2 inside = 0.5 * u_slab.xy - abs(rest);
    vec2 soft = SOFT_END * u_slab.x * abs(drift) / (length(drift) + 1e-20) * u_drift.y;
    vec2 shown = clamp(inside / (soft + 1e-9), 0.0, 1.0);
    return shown.x * shown.y;
}

vec2 pixel_of(vec4 clip) {
    return (0.5 + 0.5 * clip.xy / clip.w) * u_viewport;
}
