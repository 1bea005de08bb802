// The weather, in linear light. sky.py has the values.
uniform vec3 u_sun;
uniform vec3 u_zenith;
uniform vec3 u_horizon;
uniform vec3 u_sunlight;
uniform vec3 u_daylight;
uniform vec3 u_cloud_shade;
uniform vec3 u_cloud_light;
uniform vec3 u_deep_water;
uniform vec3 u_thin_water;
uniform float u_cloudiness;

// The sky in one direction, without its clouds or the sun's disc.
vec3 clear_sky(vec3 direction) {
    float low = 1.0 / (1.0 + 9.0 * max(direction.z, 0.0));
    float aureole = 0.022 / (1.022 - dot(direction, u_sun));
    return mix(u_zenith, u_horizon, low) + u_sunlight * aureole * (0.08 + 1.3 * low);
}
