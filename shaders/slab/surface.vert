uniform mat4 u_camera;
attribute vec4 a_place;  // x and y, then the same in the slope texture
attribute vec3 a_shift;
varying vec3 v_position;
varying vec2 v_texel;
#ifdef BEACH
attribute vec2 a_ground;
varying vec2 v_ground;
#endif

void main() {
    v_position = vec3(a_place.xy, 0.0) + a_shift;
    v_texel = a_place.zw;
#ifdef BEACH
    v_ground = a_ground;
    v_position.z = max(v_position.z, a_ground.x);
#endif
    gl_Position = u_camera * vec4(v_position, 1.0);
}
