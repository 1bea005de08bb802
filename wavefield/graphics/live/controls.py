"""What the keys and the mouse do in a live view, and the help that says so."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wavefield.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.scene import write_scene
from wavefield.graphics.drawing.colours import INK, MUTED, PROBE, SHADOW
from wavefield.graphics.drawing.picture import Picture, Size
from wavefield.graphics.drawing.sketch import Sketch, faded
from wavefield.graphics.film.video import write_png
from wavefield.graphics.live.state import Live
from wavefield.graphics.views import legends
from wavefield.graphics.views.framing import Scales
from wavefield.seas.adjust import adjusted
from wavefield.seas.sea import summary_of
from wavefield.view_settings import OWN_TO_A_VIEW, VIEWS, ViewSettings

if TYPE_CHECKING:
    from wavefield.graphics.drawing.painter import Painter

HELP = (
    ("drag", "orbit"),
    ("shift + drag", "pan"),
    ("wheel", "zoom"),
    ("right click, arrows", "move the probe"),
    ("  ".join(str(number + 1) for number in range(len(VIEWS))), ", ".join(VIEWS)),
    ("space", "pause"),
    (",  .", "step back, forward"),
    ("-  +", "slower, faster"),
    ("r", "reset the camera and scales"),
    ("? or F1", "help"),
    ("h  H", "height down, up"),
    ("t  T", "period shorter, longer"),
    ("a  A", "heading right, left"),
    ("s  S", "spread narrower, wider"),
    ("d  D", "depth shallower, deeper"),
    ("p  o  v  k", "pressure, orbits, arrows, drift"),
    ("l", "labels"),
    ("c", "save a screenshot"),
    ("w", "save the sea and camera"),
    ("q or Esc", "quit"),
)
_SWITCHES = {"p": "pressure", "o": "orbits", "v": "arrows", "k": "drift", "l": "labels"}
_CHANGES = {"h": "hs", "t": "tp", "a": "heading", "s": "spread", "d": "depth"}
_PROBE_STEPS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, 1), "Down": (0, -1)}


class Controls:
    """Pixels are the picture's own, from the top left."""

    def __init__(self, live: Live) -> None:
        self.live, self.showing_help, self._screenshot_wanted = live, False, False
        self._actions: dict[str, Callable[[], None]] = {
            " ": lambda: live.clock.set(paused=not live.clock.paused),
            ",": partial(self._step, -1),
            ".": partial(self._step, 1),
            "-": partial(self._change_speed, 0.5),
            "r": lambda: live.replan(None, **OWN_TO_A_VIEW),
            "c": lambda: setattr(self, "_screenshot_wanted", True),
            "w": self._save_scene,
            **dict.fromkeys("+=", partial(self._change_speed, 2)),
            **dict.fromkeys(("?", "F1"), lambda: setattr(self, "showing_help", not self.showing_help)),
            **{str(number): partial(self._switch_view, view) for number, view in enumerate(VIEWS, 1)},
            **{key: partial(self._toggle, name) for key, name in _SWITCHES.items()},
            **{key: partial(self._change_sea, name, -1) for key, name in _CHANGES.items()},
            **{key.upper(): partial(self._change_sea, name, 1) for key, name in _CHANGES.items()},
            **{key: partial(self._nudge_probe, step) for key, step in _PROBE_STEPS.items()},
        }

    def press(self, key: str) -> None:
        """`key` is the letter typed, or a name such as "Left". A mistake shows as a notice."""
        if action := self._actions.get(key) or self._actions.get(key.lower()):
            self._attempt(action)

    def move(self, before: Floats, now: Floats, button: int, *, shift: bool) -> None:
        """The pointer moved with a button held: 1 is the left, 2 the right and 3 the middle."""
        if button == 2:
            self.point((now[0], now[1]))
        else:
            self.drag(now[0] - before[0], now[1] - before[1], pan=shift or button != 1)

    def drag(self, across: float, down: float, *, pan: bool) -> None:
        now, height = self.live.present(), self.live.size[1]
        if pan or now.azimuth is None or now.elevation is None:
            self.live.change(pan=(now.pan[0] + across / height, now.pan[1] - down / height))
            return
        # The ocean fills the picture to the horizon, which should keep pace with the pointer.
        turn, tilt = (40, -40) if now.view == "ocean" else (-200, 120)
        elevation = np.clip(now.elevation + tilt * down / height, 1, 89)
        self.live.change(azimuth=now.azimuth + turn * across / height, elevation=elevation)

    def scroll(self, clicks: float) -> None:
        self.live.change(zoom=np.clip(self.live.present().zoom * 1.12 ** np.clip(clicks, -20, 20), 0.1, 20))

    def point(self, pixel: tuple[float, float]) -> None:
        if place := self.live.view.point_at(self.live.present(), self.live.size, pixel):
            self.live.change(probe=place)

    def next_picture(self, size: Size, painter: "Painter") -> Picture:
        """The next picture, with the help and any notice over it. A screenshot has neither."""
        picture = self.live.next_picture(size)
        if self._screenshot_wanted:
            self._screenshot_wanted = False
            self._attempt(lambda: self._saved(".png", lambda path: write_png(path, painter.pixels(picture, 2))))
        return replace(picture, sketches=[*picture.sketches, self._overlay(size)])

    def _attempt(self, action: Callable[[], None]) -> None:
        try:
            action()
        except (InputError, OSError) as error:
            self.live.notify(getattr(error, "strerror", None) or str(error))

    def _step(self, direction: int) -> None:
        self.live.clock.set(paused=True, step=direction * summary_of(self.live.sea).tp / 32)

    def _change_speed(self, factor: float) -> None:
        clock = self.live.clock
        clock.set(paused=clock.paused, speed=float(np.clip(clock.speed * factor, 1 / 64, 64)))

    def _switch_view(self, view: str) -> None:
        if view != self.live.settings.view:
            self.live.replan(None, view=view, **OWN_TO_A_VIEW)

    def _toggle(self, name: str) -> None:
        on = getattr(self.live.present(), name) is False
        self.live.change(**{name: on})
        self.live.notify(f"{name} {'on' if on else 'off'}")

    def _nudge_probe(self, step: tuple[int, int]) -> None:
        now = self.live.present()
        if now.view == "cutaway" and now.probe and now.span:
            self.live.change(probe=np.add(now.probe, np.multiply(step, now.span / 40)))

    def _change_sea(self, name: str, direction: int) -> None:
        sea = self.live.sea
        summary, scales = summary_of(sea), Scales.of(sea)
        if name == "spread" and len(sea) == 1:
            raise InputError("a single wave has no spread")
        # Past a wavelength the bed makes no difference, so one press leaps between there and deep water.
        depth = min(sea.depth, 0.7 * scales.wavelength) * 0.85 if direction < 0 else sea.depth / 0.85
        values = {
            "hs": summary.hs * 1.15**direction,
            "tp": summary.tp * 1.08**direction,
            "heading": summary.heading + 10 * direction,
            "spread": float(np.clip(summary.spread + 5 * direction, 0, 80)),
            "depth": math.inf if depth > scales.wavelength else depth,
        }
        changed = adjusted(sea, time=self.live.clock.now(), **{name: values[name]})
        before, after = (max(limit.value / limit.threshold for limit in s.limits[:2]) for s in (sea, changed))
        if after > max(1.0, before * 1.001):
            raise InputError("no further: these waves would have broken")
        self.live.replan(changed)
        exceeded = [str(limit) for limit in changed.limits if limit.exceeded]
        if exceeded or name in ("heading", "spread"):
            self.live.notify(exceeded[0] if exceeded else f"{name} {round(values[name]) % 360}°")

    def _save_scene(self) -> None:
        if self.live.busy:
            raise InputError("a change is still on its way; save again in a moment")
        self._saved(".toml", lambda path: write_scene(path, self.live.sea, self.live.present()))

    def _saved(self, suffix: str, write: Callable[[Path], None]) -> None:
        names = (Path(f"wavefield-{number}{suffix}") for number in itertools.count(1))
        path = next(name for name in names if not name.exists())
        write(path)
        self.live.notify(f"saved {path}")

    def _overlay(self, size: Size) -> Sketch:
        page, clock = legends.Page.of(size, ViewSettings()), self.live.clock
        sketch, unit = Sketch(page.unit), page.unit
        pace = "paused" if clock.paused else "" if clock.speed == 1 else f"speed ×{clock.speed:.3g}"
        hint = "? for help" * (self.live.settings.labels is not False)
        if status := self.live.notice or pace or hint:
            colour = MUTED if status == hint else PROBE
            half = sketch.text(status, page.width / 2, 14 * unit, colour, 13, align=0.5, room=0.94 * page.width) / 2
            reach = half + 10 * unit
            sketch.box(page.width / 2 - reach, 2 * unit, page.width / 2 + reach, 26 * unit, faded(SHADOW, 0.7))
        if self.showing_help:
            _draw_help(sketch, size)
        return sketch


def _draw_help(sketch: Sketch, size: Size) -> None:
    rows = len(HELP) // 2
    scale = min(1, size[0] / (820 * sketch.unit), size[1] / (360 * sketch.unit))
    unit = scale * sketch.unit
    left, top = size[0] / 2 - 400 * unit, size[1] / 2 - (14 * rows + 22) * unit
    sketch.box(left, top, size[0] - left, size[1] - top, faded(SHADOW, 0.93))
    for index, (keys, meaning) in enumerate(HELP):
        x, y = left + (170 + 365 * (index // rows)) * unit, top + (36 + 28 * (index % rows)) * unit
        sketch.text(keys, x, y, PROBE, 14 * scale, align=1, bold=True)
        sketch.text(meaning, x + 16 * unit, y, INK, 14 * scale)
