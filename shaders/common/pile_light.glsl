// The light on the water around a pile.
#include "pile.glsl"
uniform sampler2D u_scattered;  // the scattered waves' slopes, the wash at the wall, and the light that picks out rings
uniform float u_ring_slope;     // at the ends of its bytes

vec4 scattered_at(vec2 place) {
    vec4 bytes = (255.0 * texture2D(u_scattered, ring_texel(place)) - 128.0) / 127.0;
    return vec4(u_ring_slope * bytes.xy * to_sea(), bytes.zw);
}

// How fully a ray from the water meets the pile; `softness` is the width of its edge, in radii.
float meets_pile(vec3 from, vec3 ray, float softness) {
    vec2 offset = (from.xy - u_pile.xy) / u_pile.z;
    vec3 level = ray * inversesqrt(dot(ray.xy, ray.xy) + 1e-9);
    float ahead = -dot(offset, level.xy);
    float inside = 1.0 - abs(offset.x * level.y - offset.y * level.x);
    float under_top = (u_pile.w - from.z) / u_pile.z - (ahead - inside * (2.0 - inside)) * level.z;
    return step(0.0, ahead) * clamp(0.5 + 0.5 * min(inside, under_top) / softness, 0.0, 1.0);
}
