"""What a live view adds to its picture: a notice, the help, and the panel beside it."""

import math
from dataclasses import dataclass
from functools import lru_cache

from wavefield.graphics.drawing import colours
from wavefield.graphics.drawing.picture import Picture, Size
from wavefield.graphics.drawing.sketch import Paint, Sketch, fade
from wavefield.graphics.live.state import Live
from wavefield.graphics.live.widgets import ACCENT
from wavefield.graphics.views import legends
from wavefield.options.view import VIEWS, ViewSettings

# What is written here has a plate of its own, so it looks the same on every background.
_INK, _MUTED, _KEY, _PLATE = map(Paint, (colours.INK, colours.MUTED, colours.PROBE, colours.SHADOW))
_PATIENCE = 0.15  # s; a change that comes sooner needs no sign
HELP = (
    ("drag", "orbit"),
    ("shift + drag", "pan"),
    ("wheel", "zoom"),
    ("right click, arrows", "move the probe"),
    (f"1 to {len(VIEWS)}", "choose the view"),
    ("space", "pause"),
    (",  .", "step back, forward"),
    ("-  +", "slower, faster"),
    ("r", "reset the camera and scales"),
    ("0", "restart"),
    ("? or F1", "help"),
    ("q or Esc", "quit"),
    ("h  H", "height down, up"),
    ("t  T", "period shorter, longer"),
    ("a  A", "heading right, left"),
    ("s  S", "spread narrower, wider"),
    ("d  D", "depth shallower, deeper"),
    ("u  U", "current against, with the waves"),
    ("b", "second order"),
    ("p  o  v  k", "pressure, orbits, arrows, drift"),
    ("l", "labels"),
    ("m  f", "lecture panel, full screen"),
    ("n", "add the camera as a keyframe"),
    ("c  w", "save a screenshot, the scene"),
)


@dataclass(frozen=True, kw_only=True)
class PictureWithPanel(Picture):
    """A picture of the whole window, whose left part is `view`."""

    view: Picture


def overlay(live: Live, button_hint: str, *, helping: bool, panelled: bool) -> Sketch:
    """What is written over the view. With the panel open that is only notices, since it shows the pace and the help."""
    clock = live.clock
    pace = "paused" if clock.paused else "" if clock.speed == 1 else f"speed ×{clock.speed:.3g}"
    hint = "? for help" * (live.settings.labels is not False)
    waiting = "preparing the view…" * ((waited := live.seconds_waiting) > _PATIENCE)
    status = live.notice or waiting or (button_hint if panelled else pace or hint)
    return _sketch_overlay(live.size, status, status == hint, waited * bool(waiting), helping)


@lru_cache(4)
def _sketch_overlay(size: Size, status: str, is_muted: bool, waited: float, helping: bool) -> Sketch:
    page = legends.Page.lay_out(size, ViewSettings())
    sketch, unit = Sketch(page.unit), page.unit
    if waited:  # a bar that goes to and fro along the top
        left = 0.4 * page.width * (1 - math.cos(2 * waited))
        sketch.box(0, 0, page.width, 3 * unit, fade(ACCENT, 0.25))
        sketch.box(left, 0, left + 0.2 * page.width, 3 * unit, ACCENT)
    if status:
        colour = _MUTED if is_muted else _KEY
        half = sketch.text(status, page.width / 2, 14 * unit, colour, 13, align=0.5, room=0.94 * page.width) / 2
        reach = half + 10 * unit
        sketch.box(page.width / 2 - reach, 3 * unit, page.width / 2 + reach, 26 * unit, fade(_PLATE, 0.7))
    if helping:
        _draw_help(sketch, size)
    return sketch


def _draw_help(sketch: Sketch, size: Size) -> None:
    rows = len(HELP) // 2
    scale = min(1, size[0] / (820 * sketch.unit), size[1] / (400 * sketch.unit))
    unit = scale * sketch.unit
    left, top = size[0] / 2 - 400 * unit, size[1] / 2 - (14 * rows + 22) * unit
    sketch.box(left, top, size[0] - left, size[1] - top, fade(_PLATE, 0.93))
    for index, (keys, meaning) in enumerate(HELP):
        x, y = left + (170 + 365 * (index // rows)) * unit, top + (36 + 28 * (index % rows)) * unit
        sketch.text(keys, x, y, _KEY, 14 * scale, align=1, bold=True)
        sketch.text(meaning, x + 16 * unit, y, _INK, 14 * scale)
