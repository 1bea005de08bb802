// Lengths are in eye heights, from the water under the eye, with x to the right of the camera and y ahead of it.
#include "atmosphere.glsl"
#ifdef PILE
#include "pile.glsl"
uniform sampler2D u_risen;  // the height of the scattered waves
#endif
const int GRIDS = 11;
uniform mat4 u_camera;
uniform vec4 u_fan[GRIDS + 1];  // each ring's y and half-width, how rows crowd to it, and the slope variance left out
uniform vec4 u_grids[GRIDS];    // each grid's corner and extent
uniform vec4 u_shapes;          // the columns and rows of a grid in u_motion, and then of one in the slope texture
uniform vec4 u_levelling;       // a matrix from the screen to the level rectangle around it
uniform sampler2D u_motion;     // the surface particles' displacement, and how much they crowd
uniform vec3 u_gain;
uniform vec3 u_ride;            // the displacement under the eye
uniform vec3 u_frame;           // the fan's place, along and across the wind, and its unit, all in m
uniform vec2 u_right;
uniform float u_haze;           // the distance at which haze is half as thick as it gets
attribute vec4 a_place;         // −1 to 1 across, the share of the way to the next ring, the ring, and 1 on the near rim
varying vec4 v_position;        // and crowding
varying vec4 v_fine;            // in the nearer and the farther grid of the slope texture
varying vec4 v_water;           // the rest position in m along and across the wind, a_place.y, and the variance
varying vec4 v_haze;

const float THICKEST_HAZE = 0.9;
// Foam's pattern wanders by so many m, which hides from a high eye that it repeats. Each wave number fits a whole lap.
const float MEANDER = 11.0;
const vec4 MEANDERS = vec4(23.0, 14.0, 9.0, 11.0) * 6.2831853 / 6100.0;

// The grids are stacked one above another in their textures.
vec4 texels(vec4 shares, vec2 grids, vec2 shape) {
    vec4 within = (0.5 + shares * (shape.xyxy - 1.0)) / shape.xyxy;
    return vec4(within.xz, (grids + within.yw) / float(GRIDS)).xzyw;
}

// The rim of the mesh is kept off the screen, so that no wave can open a gap beside it.
vec4 keep_rim_outside(vec4 clip) {
    vec2 border = vec2(sign(a_place.x) * step(1.0, abs(a_place.x)), -a_place.w);
    vec4 m = u_levelling;
    vec2 level = vec2(dot(m.xy, clip.xy), dot(m.zw, clip.xy));
    vec2 push = border * max(1.001 * clip.w - level * border, 0.0);
    return clip + vec4(vec2(m.w * push.x - m.y * push.y, m.x * push.y - m.z * push.x) / (m.x * m.w - m.y * m.z), 0.0, 0.0);
}

void main() {
    vec2 grids = vec2(a_place.z, min(a_place.z + 1.0, float(GRIDS - 1)));
    vec4 inner = u_fan[int(a_place.z)], outer = u_fan[int(a_place.z) + 1];
    vec4 nearer = u_grids[int(grids.x)], farther = u_grids[int(grids.y)];
    float onward = a_place.y / (a_place.y + (1.0 - a_place.y) * inner.z);
    vec2 place = ((1.0 - onward) * inner.yx + onward * outer.yx) * vec2(a_place.x, 1.0);
    vec4 shares = clamp(vec4((place - nearer.xy) / nearer.zw, (place - farther.xy) / farther.zw), 0.0, 1.0);

    vec4 coarse = texels(shares, grids, u_shapes.xy);
    vec4 motion = mix(texture2D(u_motion, coarse.xy), texture2D(u_motion, coarse.zw), a_place.y);
    v_position = vec4(vec3(place, 0.0) + u_gain * motion.xyz - u_ride, motion.w);
#ifdef PILE
    v_position.z += texture2D(u_risen, ring_texel(v_position.xy)).r;
#endif
    vec2 at_rest = u_frame.xy + u_frame.z * (mat2(u_right.x, u_right.y, -u_right.y, u_right.x) * place);
    v_water = vec4(at_rest + MEANDER * (sin(MEANDERS.xy * at_rest.yx) + sin(MEANDERS.zw * (at_rest.x + at_rest.y))), a_place.y, mix(inner.w, outer.w, a_place.y));
    v_fine = texels(shares, grids, u_shapes.zw);
    float distance = length(place) + 1e-6;
    v_haze = vec4(clear_sky(vec3(place / distance, 0.0)), THICKEST_HAZE * distance / (distance + u_haze));
    gl_Position = keep_rim_outside(u_camera * vec4(v_position.xyz, 1.0));
}
