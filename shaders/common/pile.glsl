// What a pile does to the water around it. Lengths are as drawn.
uniform vec4 u_pile;     // its axis's x and y, its radius, and the height of its top
uniform vec4 u_rings;    // the textures' first column and row, their width for a turn, and their height for a length
uniform vec2 u_bearing;  // of the drawing's x axis in the sea, as a cosine and a sine

const vec3 PILE_PAINT = vec3(0.95, 0.52, 0.012);

mat2 to_sea() {
    return mat2(u_bearing.x, u_bearing.y, -u_bearing.y, u_bearing.x);
}

// In the textures of the scattered waves, which run by angle and by distance from the wall.
vec2 ring_texel(vec2 place) {
    vec2 offset = to_sea() * (place - u_pile.xy);
    return u_rings.xy + u_rings.zw * vec2(atan(-offset.y, -offset.x) / 6.2831853 + 0.5, length(offset) - u_pile.z);
}
