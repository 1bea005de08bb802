uniform float u_gloom;  // 0 in fair weather, 1 in a storm
const vec3 SUNLIGHT = vec3(1.0, 0.70, 0.38);

// The clear sky in one direction, in linear light, without the sun's disc.
vec3 clear_sky(vec3 direction, vec3 sun) {
    float low = 1.0 / (1.0 + 11.0 * max(direction.z, 0.0));
    float aureole = 0.016 / (1.016 - dot(direction, sun));
    vec3 zenith = mix(vec3(-0.01, 0.075, 0.25), vec3(0.045, 0.08, 0.115), u_gloom);
    vec3 horizon = mix(vec3(0.30, 0.39, 0.47), vec3(0.17, 0.235, 0.30), u_gloom);
    return mix(zenith, horizon, low) + SUNLIGHT * aureole * (0.10 + (1.25 - 0.5 * u_gloom) * low);
}
