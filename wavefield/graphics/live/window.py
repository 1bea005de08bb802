"""A live view in a vispy canvas, and what is special to one in a Qt program."""

import math
import time
from typing import TYPE_CHECKING

from wavefield.errors import InputError
from wavefield.graphics.drawing.context import DRAWING, open_canvas
from wavefield.graphics.drawing.picture import Size
from wavefield.graphics.live.controls import Controls
from wavefield.graphics.live.pacing import USUAL_REFRESH_RATE
from wavefield.graphics.live.panel import Pixel

if TYPE_CHECKING:
    from vispy.app import Canvas
    from vispy.util.event import Event

_QT_BACKENDS = ("pyside6", "pyqt6", "pyside2", "pyqt5")
_WAKING = ("key_press", "mouse_press", "mouse_move", "mouse_release", "mouse_wheel", "resize")
# Frames are asked for a little faster than the screen shows them, so that it is the screen that sets the pace.
_HASTE = 1.25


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
    """A live view in a canvas. `native` is the toolkit's own widget, to put in a layout."""

    def __init__(self, canvas: "Canvas", controls: Controls) -> None:
        from vispy import app

        from wavefield.graphics.live.screen import ScreenPainter

        self._canvas, self._controls = canvas, controls
        self._painter = ScreenPainter(canvas)
        self._closed = self._quitting = False
        self._failure: BaseException | None = None
        self._awake_until = time.perf_counter() + 1
        self._screen_checked_at = -math.inf
        self._has_drawn = False
        self.native = canvas.native
        for name in ("draw", "mouse_press", "mouse_move", "mouse_release", "mouse_wheel", "close"):
            getattr(canvas.events, name).connect(getattr(self, f"_on_{name}"))
        for name in _WAKING:
            getattr(canvas.events, name).connect(self._wake)
        # vispy holds handlers weakly, so the widget keeps this object alive.
        canvas.wavefield_window = self
        self._timer = app.Timer(1 / (_HASTE * USUAL_REFRESH_RATE), self._tick, start=True, app=canvas.app)

    def run(self) -> None:
        """Draw until the window is closed."""
        try:
            while not (self._closed or self._quitting) and self._failure is None:
                self._has_drawn = False
                self._canvas.app.process_events()
                if not self._has_drawn:
                    time.sleep(0.001)
        finally:
            self.close()
        if self._failure is not None:
            raise self._failure

    def close(self) -> None:
        if not self._closed:
            with DRAWING:
                self._canvas.close()

    def _wake(self, event: "Event | None" = None) -> None:
        self._awake_until = time.perf_counter() + 0.3
        self._canvas.update()

    def _read_refresh_rate(self) -> float:
        """That of the screen that shows the window, in Hz."""
        raise NotImplementedError

    def _follow_screen(self) -> None:
        governor, rate = self._controls.live.governor, max(self._read_refresh_rate(), USUAL_REFRESH_RATE)
        if rate != governor.refresh_rate:
            governor.refresh_rate, self._timer.interval = rate, 1 / (_HASTE * rate)
            governor.restart()

    def _tick(self, event: "Event") -> None:
        live = self._controls.live
        if (now := time.perf_counter()) > self._screen_checked_at + 1:  # the window may have moved to another
            self._screen_checked_at = now
            self._follow_screen()
        if live.busy or live.notice:
            self._wake()
        elif not live.clock.paused or time.perf_counter() < self._awake_until:
            self._canvas.update()

    def _pixel(self, event: "Event") -> Pixel:
        x, y = event.pos * self._canvas.pixel_scale
        return float(x), float(y)

    def _is_shift_held(self, event: "Event") -> bool:
        return "Shift" in event.modifiers

    def _fail(self, error: BaseException) -> None:
        self._failure = error
        self._timer.stop()

    def _on_draw(self, event: "Event") -> None:
        width, height = map(round, self._canvas.physical_size)
        if min(width, height) < 16 or self._closed:  # minimised
            return
        try:
            with DRAWING:
                self._canvas.set_current()
                picture = self._controls.next_picture((width, height), self._painter)
                self._painter.draw(picture, self._controls.live.supersampling)
            self._has_drawn = True
        except BaseException as error:  # vispy would log it and carry on, a frame at a time
            self._fail(error)

    def _on_mouse_press(self, event: "Event") -> None:
        self._controls.button_down(self._pixel(event), event.button)
        event.handled = True

    def _on_mouse_move(self, event: "Event") -> None:
        # vispy drops moves within 10 ms of this one, which is all the rest of those that queued up during a frame.
        self._canvas._backend._last_time = 0
        self._controls.move(self._pixel(event), shift=self._is_shift_held(event))

    def _on_mouse_release(self, event: "Event") -> None:
        self._controls.button_up()

    def _on_mouse_wheel(self, event: "Event") -> None:
        self._controls.scroll(event.delta[1])

    def _on_close(self, event: "Event") -> None:
        self._closed = True
        self._timer.stop()
        self._controls.live.close()


class QtWindow(Window):
    def __init__(self, canvas: "Canvas", controls: Controls) -> None:
        super().__init__(canvas, controls)
        controls.buttons["fullscreen"] = self._toggle_full_screen
        canvas.events.key_press.connect(self._on_key_press)
        canvas.events.mouse_double_click.connect(self._on_mouse_press)  # it comes in place of the second press

    def _toggle_full_screen(self) -> None:
        top = self.native.window()
        (top.showNormal if top.isFullScreen() else top.showFullScreen)()

    def _read_refresh_rate(self) -> float:
        return self.native.screen().refreshRate()

    def _fail(self, error: BaseException) -> None:
        super()._fail(error)
        raise error  # the program's own loop is running, and never asks for it

    def _on_key_press(self, event: "Event") -> None:
        key = event.text if event.text and event.text.isprintable() else getattr(event.key, "name", "")
        # A key that is used stays here: Enter in a field must not also close the dialog around it.
        event.handled = self._controls.press(key, repeated=event.native.isAutoRepeat())
