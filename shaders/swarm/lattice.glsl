// The lattice's levels lie one above another in the texture, spaced by the square root of depth.
uniform sampler2D u_lattice;  // displacement, and the value to colour by
uniform vec3 u_cells;         // columns, rows and levels

vec4 lattice_at(vec3 rest, vec4 box) {
    vec3 share = vec3(rest.xy / box.xy + 0.5, sqrt(clamp((box.z - rest.z) / (box.z - box.w), 0.0, 1.0)));
    vec3 cell = share * (u_cells - 1.0);
    float level = min(floor(cell.z), u_cells.z - 2.0);
    vec2 texels = vec2(u_cells.x, u_cells.y * u_cells.z);
    vec2 upper = cell.xy + 0.5 + vec2(0.0, level * u_cells.y);
    vec2 lower = upper + vec2(0.0, u_cells.y);
    return mix(texture2D(u_lattice, upper / texels), texture2D(u_lattice, lower / texels), cell.z - level);
}
