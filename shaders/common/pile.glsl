// What a pile does to the water around it. Lengths are as drawn.
uniform vec4 u_pile;         // its axis's x and y, its radius, and the height of its top
uniform vec4 u_rings;        // the texture's first column and row, its width for a turn, and its height for a length
uniform vec2 u_bearing;      // of the drawing's x axis in the sea, as a cosine and a sine
uniform float u_ring_gain;   // one over a typical slope of the scattered waves
uniform sampler2D u_scattered;  // by angle and distance: the scattered waves' slopes, the wash, and their height

const vec3 PILE_PAINT = vec3(0.95, 0.52, 0.012);

vec4 scattered_at(vec2 place) {
    mat2 to_sea = mat2(u_bearing.x, u_bearing.y, -u_bearing.y, u_bearing.x);
    vec2 offset = to_sea * (place - u_pile.xy);
    vec2 polar = vec2(atan(-offset.y, -offset.x) / 6.2831853 + 0.5, length(offset) - u_pile.z);
    vec4 waves = texture2D(u_scattered, u_rings.xy + u_rings.zw * polar);
    return vec4(waves.xy * to_sea, waves.zw);
}

// Light for the faces of scattered waves that look away from the pile, and shade for the others: it picks out the rings.
float ring_light(vec2 place, vec2 slope) {
    float steepness = -u_ring_gain * dot(slope, normalize(place - u_pile.xy));
    return steepness * inversesqrt(1.0 + steepness * steepness);
}

// How fully a ray from the water meets the pile; `softness` is the width of its edge, in radii.
float meets_pile(vec3 from, vec3 ray, float softness) {
    vec2 offset = (from.xy - u_pile.xy) / u_pile.z;
    float per_level = inversesqrt(dot(ray.xy, ray.xy) + 1e-9);
    float ahead = -dot(offset, ray.xy) * per_level;
    float aside = abs(offset.x * ray.y - offset.y * ray.x) * per_level;
    float to_wall = ahead - sqrt(max(1.0 - aside * aside, 0.0));
    float under_top = (u_pile.w - from.z) / u_pile.z - to_wall * ray.z * per_level;
    return step(0.0, ahead) * smoothstep(-softness, softness, min(1.0 - aside, under_top));
}
