// The dark water that is seen through the top of the cloud.
uniform vec4 u_dark;

void main() {
    gl_FragColor = u_dark;
}
