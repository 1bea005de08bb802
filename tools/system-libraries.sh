#!/bin/sh
# Installs the system libraries that drawing needs, if it may, and otherwise prints the command that would.
#   --tests  also a virtual screen, xdotool and what Qt loads
#   --venv   only Python's venv module, which Debian ships apart
[ "$(uname)" = Linux ] || exit 0 # macOS and Windows bring their own OpenGL
PATH=$PATH:/sbin:/usr/sbin
apt='' dnf='' pacman=''

want() { apt="$apt $1" dnf="$dnf $2" pacman="$pacman $3"; }
has_library() { ldconfig -p 2>/dev/null | grep -qF "$1"; }
library() { has_library "$1" || { shift && want "$@"; }; }
program() { command -v "$1" >/dev/null || { shift && want "$@"; }; }

if [ "${1:-}" = --venv ]; then
    want python3-venv python3-pip python-pip
else
    library libEGL.so.1 libegl1 libglvnd-egl libglvnd
    library libGL.so.1 libgl1 libglvnd-glx libglvnd
    library libfontconfig.so.1 libfontconfig1 fontconfig fontconfig
    if ! has_library libEGL_nvidia; then
        library libEGL_mesa.so.0 libegl-mesa0 mesa-libEGL mesa
        find /usr/lib /usr/lib64 -maxdepth 3 \( -name swrast_dri.so -o -name 'libgallium*' \) 2>/dev/null | grep -q . ||
            want libgl1-mesa-dri mesa-dri-drivers mesa
    fi
fi
if [ "${1:-}" = --tests ]; then
    program Xvfb xvfb xorg-x11-server-Xvfb xorg-server-xvfb
    program xdotool xdotool xdotool xdotool
    library libGLX_mesa.so.0 libglx-mesa0 mesa-libGL mesa
    library libgomp.so.1 libgomp1 libgomp gcc-libs
    library libglib-2.0.so.0 libglib2.0-0 glib2 glib2
    library libdbus-1.so.3 libdbus-1-3 dbus-libs dbus
    library libxkbcommon-x11.so.0 libxkbcommon-x11-0 libxkbcommon-x11 libxkbcommon-x11
    library libxcb-cursor.so.0 libxcb-cursor0 xcb-util-cursor xcb-util-cursor
    library libxcb-icccm.so.4 libxcb-icccm4 xcb-util-wm xcb-util-wm
    library libxcb-keysyms.so.1 libxcb-keysyms1 xcb-util-keysyms xcb-util-keysyms
    library libxcb-shape.so.0 libxcb-shape0 libxcb libxcb
fi
[ -n "$apt" ] || exit 0

if command -v apt-get >/dev/null; then
    install="apt-get update && DEBIAN_FRONTEND=noninteractive apt-get install -y$apt"
elif command -v dnf >/dev/null; then
    install="dnf install -y$dnf"
elif command -v pacman >/dev/null; then
    install="pacman -S --needed --noconfirm$pacman"
else
    echo "System packages may be missing. Their Debian names are:$apt" >&2
    exit 0
fi

if [ "$(id -u)" = 0 ]; then
    sh -c "$install" && exit 0
elif sudo -n true 2>/dev/null; then
    sudo sh -c "$install" && exit 0
fi
printf "System packages are missing. Install them with:\n\n    sudo sh -c '%s'\n\n" "$install" >&2
exit 1
