"""A live view in a window of its own. It listens to glfw itself where vispy's backend falls short."""

import ctypes
import warnings
from typing import TYPE_CHECKING

import glfw

from wavefield.errors import InputError
from wavefield.graphics.live.controls import Controls
from wavefield.graphics.live.panel import Pixel
from wavefield.graphics.live.window import Window

if TYPE_CHECKING:
    from vispy.app import Canvas
    from vispy.util.event import Event

_NAMED = ("Left", "Right", "Up", "Down", "Escape", "Enter", "Tab", "Backspace", "Delete", "F1", "F11")
_KEYS = {getattr(glfw, f"KEY_{name.upper()}"): name for name in _NAMED} | {glfw.KEY_KP_ENTER: "Enter"}


class OwnWindow(Window):
    def __init__(self, canvas: "Canvas", controls: Controls, *, fullscreen: bool) -> None:
        super().__init__(canvas, controls)
        self._handle = canvas.native._id
        self._repeated = False
        self._moved_to: Pixel | None = None
        self._windowed: tuple[int, int, int, int] | None = None  # the place and size to come back to
        controls.buttons["fullscreen"] = self._toggle_full_screen
        # vispy loses the keypad and held keys, and destroys the window inside its callback, which glfw forbids.
        glfw.set_key_callback(self._handle, self._on_key)
        glfw.set_char_callback(self._handle, lambda handle, letter: self._press(chr(letter)))
        glfw.set_window_close_callback(self._handle, lambda handle: setattr(self, "_quitting", True))
        # A lecturer works on one screen while the other shows the sea.
        glfw.set_window_attrib(self._handle, glfw.AUTO_ICONIFY, False)
        canvas.show()
        if fullscreen:
            self._toggle_full_screen()

    def _toggle_full_screen(self) -> None:
        if self._windowed:
            place, self._windowed = self._windowed, None
            glfw.set_window_monitor(self._handle, None, *place, glfw.DONT_CARE)  # type: ignore[arg-type]
            return
        x, y, width, height = self._find_place()
        monitor = _monitor_at(x + width // 2, y + height // 2)
        mode = glfw.get_video_mode(monitor)
        self._windowed = x, y, width, height
        glfw.set_window_monitor(self._handle, monitor, 0, 0, *mode.size, mode.refresh_rate)

    def _find_place(self) -> tuple[int, int, int, int]:
        with warnings.catch_warnings(action="ignore", category=glfw.GLFWError):  # Wayland tells no window its place
            return *glfw.get_window_pos(self._handle), *glfw.get_window_size(self._handle)

    def _read_refresh_rate(self) -> float:
        if not glfw.get_monitors():
            return 0
        x, y, width, height = self._find_place()
        return glfw.get_video_mode(_monitor_at(x + width // 2, y + height // 2)).refresh_rate

    def _on_key(self, handle: object, key: int, scancode: int, action: int, modifiers: int) -> None:
        self._repeated = action == glfw.REPEAT  # also of the letter that follows
        if key in _KEYS and action != glfw.RELEASE:
            self._press(_KEYS[key])

    def _press(self, key: str) -> None:
        self._wake()
        if self._controls.press(key, repeated=self._repeated) or self._repeated:
            return
        if key == "Escape" and self._windowed:
            self._toggle_full_screen()
        elif key in ("q", "Q", "Escape"):
            self._quitting = True

    def _is_shift_held(self, event: "Event") -> bool:
        return any(glfw.get_key(self._handle, key) for key in (glfw.KEY_LEFT_SHIFT, glfw.KEY_RIGHT_SHIFT))

    def _on_mouse_move(self, event: "Event") -> None:
        self._moved_to = self._pixel(event)
        super()._on_mouse_move(event)

    def _on_mouse_press(self, event: "Event") -> None:
        # glfw dates a press by where the pointer has got to since, so the last move is the truer place.
        self._controls.button_down(self._moved_to or self._pixel(event), event.button)


def _monitor_at(x: int, y: int) -> "ctypes._Pointer[glfw._GLFWmonitor]":
    """The monitor that shows this point of the desktop, or else the main one."""
    if not (monitors := glfw.get_monitors()):
        raise InputError("there is no monitor to fill")
    for monitor in monitors:
        (left, top), (width, height) = glfw.get_monitor_pos(monitor), glfw.get_video_mode(monitor).size
        if left <= x < left + width and top <= y < top + height:
            return monitor
    return monitors[0]
