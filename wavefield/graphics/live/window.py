"""A live view in a vispy canvas: a glfw window, or a widget in a Qt program."""

import time
from typing import TYPE_CHECKING

from wavefield.checks import Floats
from wavefield.errors import InputError
from wavefield.graphics.drawing.context import open_canvas
from wavefield.graphics.drawing.picture import Size
from wavefield.graphics.live.controls import Controls

if TYPE_CHECKING:
    from vispy.app import Canvas
    from vispy.util.event import Event

_QT_BACKENDS = ("pyside6", "pyqt6", "pyside2", "pyqt5")


def open_window(size: Size, title: str, parent: object) -> "Canvas":
    """A canvas that is not yet shown."""
    if parent is None:
        return open_canvas("glfw", "a window", size=size, title=title, vsync=True)
    packages = [kind.__module__.split(".")[0].lower() for kind in type(parent).__mro__]
    backend = next((name for name in packages if name in _QT_BACKENDS), None)
    if backend is None:
        raise InputError(f"parent must be a Qt widget; got {type(parent).__name__}")
    return open_canvas(backend, "a Qt widget", size=size, title=title, parent=parent)


class Window:
    """`native` is the toolkit's own widget, to put in a layout."""

    def __init__(self, canvas: "Canvas", controls: Controls, *, embedded: bool) -> None:
        from vispy import app

        from wavefield.graphics.drawing.painter import Painter

        self._canvas, self._controls, self._embedded = canvas, controls, embedded
        self._painter = Painter(canvas)
        self._closed = self._quitting = False
        self._failure: BaseException | None = None
        self._pointer: Floats | None = None
        self._dragging = 0  # the button held
        self._awake_until = time.monotonic() + 1
        self.native = canvas.native
        for name in ("draw", "key_press", "mouse_press", "mouse_move", "mouse_release", "mouse_wheel", "close"):
            getattr(canvas.events, name).connect(getattr(self, f"_on_{name}"))
        for name in ("key_press", "mouse_press", "mouse_move", "mouse_wheel", "resize"):
            getattr(canvas.events, name).connect(self._wake)
        # vispy holds handlers weakly, so the widget keeps this object alive.
        canvas.wavefield_window = self
        self._timer = app.Timer(1 / 60, self._tick, start=True, app=canvas.app)
        if not embedded:
            canvas.show()

    def run(self) -> None:
        """Draw until the window is closed."""
        try:
            while not (self._closed or self._quitting) and self._failure is None:
                self._canvas.app.process_events()
                time.sleep(0.001)
        finally:
            self.close()
        if self._failure is not None:
            raise self._failure

    def close(self) -> None:
        if not self._closed:
            self._canvas.close()

    def _wake(self, event: "Event") -> None:
        self._awake_until = time.monotonic() + 0.3

    def _tick(self, event: "Event") -> None:
        live = self._controls.live
        if live.busy or live.notice:
            self._wake(event)
        if not live.clock.paused or time.monotonic() < self._awake_until:
            self._canvas.update()

    def _on_draw(self, event: "Event") -> None:
        width, height = self._canvas.physical_size
        if min(width, height) < 16 or self._closed:  # minimised
            return
        try:
            picture = self._controls.next_picture((width, height), self._painter)
            self._painter.draw(picture, self._controls.live.supersampling)
        except BaseException as error:  # vispy would log it and carry on, a frame at a time
            self._failure = error
            self._timer.stop()
            if self._embedded:
                raise

    def _on_key_press(self, event: "Event") -> None:
        key = event.text if event.text and event.text.isprintable() else getattr(event.key, "name", "")
        if key == "Escape" and self._controls.showing_help:
            self._controls.showing_help = False
        elif key in ("q", "Q", "Escape") and not self._embedded:
            self._quitting = True  # glfw crashes if a window is destroyed inside its own callback
        else:
            self._controls.press(key)

    def _on_mouse_press(self, event: "Event") -> None:
        # glfw dates a press by where the pointer has got to since, so the last move is the truer start.
        self._dragging = event.button
        if self._pointer is None or self._embedded:
            self._pointer = event.pos * self._canvas.pixel_scale
        self._controls.move(self._pointer, self._pointer, self._dragging, shift=False)

    def _on_mouse_move(self, event: "Event") -> None:
        # vispy drops moves within 10 ms of this one, which is all the rest of those that queued up during a frame.
        self._canvas._backend._last_time = 0
        before, self._pointer = self._pointer, event.pos * self._canvas.pixel_scale
        if self._dragging and before is not None:
            self._controls.move(before, self._pointer, self._dragging, shift="Shift" in event.modifiers)

    def _on_mouse_release(self, event: "Event") -> None:
        self._on_mouse_move(event)
        self._dragging = 0

    def _on_mouse_wheel(self, event: "Event") -> None:
        self._controls.scroll(event.delta[1])

    def _on_close(self, event: "Event") -> None:
        self._closed = True
        self._timer.stop()
        self._controls.live.close()
