// The top of the cloud: its reflections, over the particles that show through.
#include "studio.glsl"

const vec3 TINT = vec3(0.0, 0.06, 0.115), GLINT = vec3(2.6, 2.4, 1.9);
const vec4 SOFT_BOX = vec4(0.10, 0.22, 0.30, 30.0);

void main() {
    vec2 slope = texture2D(u_slopes, v_texel).xy;
    vec3 normal = normalize(vec3(-slope, 1.0));
    vec3 to_eye = normalize(u_eye - v_position);
    float facing = abs(dot(normal, to_eye));
    vec3 light = mirrored_light(slope, to_eye, facing, normal.z, SOFT_BOX, GLINT);
    float raised = smoothstep(-1.0, 1.3, v_position.z / u_crest);
    gl_FragColor = vec4(TINT * (1.0 + raised) + light / (0.55 + light), 0.12 + 0.6 * fresnel(facing));
}
