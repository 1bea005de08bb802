"""What the keys and the mouse do in a live view."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wavefield.errors import InputError
from wavefield.formats.scene import write_scene
from wavefield.graphics.drawing.camera import direction
from wavefield.graphics.drawing.picture import Picture, Size
from wavefield.graphics.film.video import write_png
from wavefield.graphics.live.dials import step_dial, toggle_order
from wavefield.graphics.live.overlay import PictureWithPanel, overlay
from wavefield.graphics.live.panel import Panel, Pixel
from wavefield.graphics.live.state import Live
from wavefield.options.view import OWN_TO_A_VIEW, USED_BY, VIEWS
from wavefield.seas.sea import summary_of

if TYPE_CHECKING:
    from wavefield.graphics.drawing.painter import Painter

_LEFT, _RIGHT = 1, 2  # buttons
_BUTTONS = {" ": "pause", "0": "restart", "-": "slower", "+": "faster", "=": "faster", "m": "fold", "b": "order"}
_BUTTONS |= {"?": "help", "F1": "help", "f": "fullscreen", "F11": "fullscreen"}
_BUTTONS |= {",": "back", ".": "forward", "r": "reset", "c": "screenshot", "w": "save", "n": "keyframe"}
_SWITCHES = {"p": "pressure", "o": "orbits", "v": "arrows", "k": "drift", "l": "labels"}
_DIALS = {"h": "height", "t": "period", "a": "heading", "s": "spread", "d": "depth", "u": "current"}
_PROBE_STEPS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, 1), "Down": (0, -1)}
_REPEATING = {*_PROBE_STEPS, *_DIALS, *map(str.upper, _DIALS), ",", "."}
# Degrees of azimuth and elevation for a drag of one picture height. A view that fills the picture keeps pace with
# the pointer.
_TURNING = {"ocean": (40, -40), "underwater": (85, 85)}
_ORBITING = (-200, 120)


class Controls:
    """Turns keys and the mouse into changes of a live view. A mistake shows as a notice.

    Pixels are counted from the window's top left.
    """

    def __init__(self, live: Live, *, panel: bool = False) -> None:
        self.live, self._helping, self._screenshot_wanted = live, False, False
        # What the panel's buttons do. A window that can fill the screen adds "fullscreen".
        self.buttons: dict[str, Callable[[], None]] = {
            "pause": lambda: live.clock.set(paused=not live.clock.paused),
            "restart": live.restart,
            "slower": partial(self._change_speed, 0.5),
            "faster": partial(self._change_speed, 2),
            "order": lambda: live.alter(*toggle_order(live.source)),
            "fold": lambda: self.panel.fold(),
            "help": lambda: setattr(self, "_helping", not self._helping),
            "back": partial(self._step, -1),
            "forward": partial(self._step, 1),
            "reset": lambda: live.replan(**OWN_TO_A_VIEW),
            "screenshot": lambda: setattr(self, "_screenshot_wanted", True),
            "save": self._save_scene,
            "keyframe": live.add_keyframe,
        }
        self.panel = Panel(live, self.buttons, folded=not panel)
        self._pointer: Pixel = (-1, -1)
        self._dragging = 0  # the button that went down over the view
        self._keys: dict[str, Callable[[], None]] = {
            **{key: partial(self._push, name) for key, name in _BUTTONS.items()},
            **{str(number): partial(live.switch_view, view) for number, view in enumerate(VIEWS, 1)},
            **{key: partial(self._toggle, name) for key, name in _SWITCHES.items()},
            **{key: partial(self._turn, name, -1) for key, name in _DIALS.items()},
            **{key.upper(): partial(self._turn, name, 1) for key, name in _DIALS.items()},
            **{key: partial(self._nudge_probe, step) for key, step in _PROBE_STEPS.items()},
        }

    def press(self, key: str, *, repeated: bool = False) -> bool:
        """Act on a key, and return whether it has a meaning. `key` is the letter typed, or a name such as "Left"."""
        with self._show_errors_as_notices():
            if self.panel.is_typing:
                self.panel.type(key)
            elif key == "Escape" and self._helping:
                self._helping = False
            elif not (action := self._keys.get(key) or self._keys.get(key.lower())):
                return False
            elif key in _REPEATING or not repeated:
                action()
        return True

    def button_down(self, pixel: Pixel, button: int) -> None:
        """Act on a press of a mouse button: 1 is the left, 2 the right and 3 the middle."""
        self._pointer, self._dragging = pixel, 0 if self.panel.covers(pixel) else button
        if button == _LEFT:
            with self._show_errors_as_notices():
                self.panel.press(pixel)
        elif self._dragging == _RIGHT:
            self.point(pixel)

    def move(self, pixel: Pixel, *, shift: bool = False) -> None:
        before, self._pointer = self._pointer, pixel
        if self._dragging == _RIGHT:
            self.point(pixel)
        elif self._dragging:
            self.drag(pixel[0] - before[0], pixel[1] - before[1], pan=shift or self._dragging != _LEFT)
        else:
            self.panel.move(pixel)

    def button_up(self) -> None:
        self._dragging = 0
        with self._show_errors_as_notices():
            self.panel.release()

    def drag(self, across: float, down: float, *, pan: bool) -> None:
        now, height = self.live.present(), self.live.size[1]
        if now.eye and now.look and pan:  # the water follows the pointer, more or less
            (x, y, z), (heading, *_) = now.eye, now.look
            step = direction(heading, 0) * down + direction(heading + 90, 0) * across
            self.live.change(eye=np.add((x, y, z), 4 * abs(z) / height * step))
        elif now.look and not pan:
            (heading, pitch, roll), turn = now.look, (now.fov or _TURNING[now.view][0]) / height
            self.live.change(look=(heading + turn * across, np.clip(pitch + turn * down, -90, 90), roll))
        elif pan or now.azimuth is None or now.elevation is None or now.view not in USED_BY["azimuth"]:
            self.live.change(pan=(now.pan[0] + across / height, now.pan[1] - down / height))
        else:
            turn, tilt = _TURNING.get(now.view, _ORBITING)
            elevation = np.clip(now.elevation + tilt * down / height, 1, 89)
            self.live.change(azimuth=now.azimuth + turn * across / height, elevation=elevation)

    def scroll(self, clicks: float) -> None:
        if not self.panel.covers(self._pointer):
            self.live.change(zoom=np.clip(self.live.present().zoom * 1.12 ** np.clip(clicks, -20, 20), 0.1, 20))

    def point(self, pixel: Pixel) -> None:
        if place := self.live.view.point_at(self.live.present(), self.live.size, pixel):
            self.live.change(probe=place)

    def next_picture(self, size: Size, painter: "Painter") -> Picture:
        """The next picture, with the panel, the help and any notice. A screenshot has none of them."""
        self.panel.size = size
        picture = self.live.next_picture(self.panel.view_size)
        with self._show_errors_as_notices():
            if not self.live.busy:
                self.panel.follow_slider()
            if self._screenshot_wanted:
                self._screenshot_wanted = False
                self._save_file(".png", lambda path: write_png(path, painter.pixels(picture, 2), picture.background))
        panelled = picture.size != size
        sketches = [*picture.sketches, overlay(self.live, self.panel.hint, helping=self._helping, panelled=panelled)]
        # Nothing lies behind a window, so only its screenshots are transparent.
        shown = replace(picture, background="light") if picture.background == "transparent" else picture
        if panelled:
            return PictureWithPanel(size, [], self.panel.sketch(), view=replace(shown, sketches=sketches))
        return replace(shown, sketches=sketches + self.panel.sketch())

    @contextmanager
    def _show_errors_as_notices(self) -> Iterator[None]:
        try:
            yield
        except (InputError, OSError) as error:
            self.live.notify(getattr(error, "strerror", None) or str(error))

    def _push(self, button: str) -> None:
        if button not in self.buttons:
            raise InputError("only a window can fill the screen")
        self.buttons[button]()

    def _step(self, direction: int) -> None:
        clock = self.live.clock
        clock.set(paused=True, reading=clock.now() + direction * summary_of(self.live.sea).tp / 32)

    def _change_speed(self, factor: float) -> None:
        clock = self.live.clock
        clock.set(paused=clock.paused, speed=float(np.clip(clock.speed * factor, 1 / 64, 64)))

    def _toggle(self, name: str) -> None:
        now = self.live.present()
        if name == "pressure" and now.view in USED_BY["colour"]:
            self.live.change(colour="speed" if now.colour == "pressure" else "pressure")
        elif now.view in USED_BY.get(name, VIEWS):
            self.live.notify(f"{name} {'on' if self.live.toggle(name) else 'off'}")
        else:
            raise InputError(f"{name} does not apply to the {now.view} view")

    def _turn(self, dial: str, direction: int) -> None:
        self.live.alter(*step_dial(self.live.source, dial, direction))

    def _nudge_probe(self, step: tuple[int, int]) -> None:
        now = self.live.present()
        if now.view in USED_BY["probe"] and now.probe and now.span:
            self.live.change(probe=np.add(now.probe, np.multiply(step, now.span / 40)))

    def _save_scene(self) -> None:
        live = self.live
        if live.busy:
            raise InputError("a change is still on its way; save again in a moment")
        source, view = live.source, live.gather_scene()
        self._save_file(
            ".toml", lambda path: write_scene(path, source.sea, view, title=source.name, recipe=source.recipe)
        )

    def _save_file(self, suffix: str, write: Callable[[Path], None]) -> None:
        names = (Path(f"wavefield-{number}{suffix}") for number in itertools.count(1))
        path = next(name for name in names if not name.exists())
        write(path)
        self.live.notify(f"saved {path}")
