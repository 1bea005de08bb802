"""Where the lecture panel's parts lie. It takes the right of the window, and the view has the rest.

It needs a window of 600 × 408 pixels.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import get_args

from wavefield.graphics.drawing.picture import Size
from wavefield.graphics.live import widgets
from wavefield.graphics.live.dials import DIALS, dial_symbols, list_dials
from wavefield.graphics.live.state import Live
from wavefield.graphics.live.widgets import Box, Widget
from wavefield.graphics.views.framing import round_down
from wavefield.options.view import USED_BY, VIEWS, Colouring, SkyName
from wavefield.seas.sea import summary_of

SWITCHES = ("pressure", "orbits", "arrows", "drift", "dye", "envelope", "parts", "markers", "buoy", "pile", "labels")
CHOICES = {"sky": get_args(SkyName), "colour": get_args(Colouring)}
HINTS = {
    "reset": "reset the camera and scales (r)",
    "screenshot": "save a screenshot (c)",
    "save": "save the sea and camera as a scene (w)",
    "restart": "restart (0)",
    "back": "step back (,)",
    "forward": "step forward (.)",
}

# Lengths in the panel's own units, which scale with the window.
_WIDTH, _HEIGHT, _MARGIN, _GAP = 288, 680, 16, 4
_INNER = _WIDTH - 2 * _MARGIN
_NARROWEST_WINDOW = 1000
_ROW, _TILE, _DIAL, _BAR, _FIELD, _TRANSPORT = 23, 50, 42, 20, 84, 96
_ORDER = 100  # the width of the switch for second order
_SMALLEST_UNIT = 0.6  # in pixels; text is not legible below it
_PERIODS_ON_THE_BAR = 12


def unit_for(size: Size) -> float:
    return min(size[0] / _NARROWEST_WINDOW, size[1] / _HEIGHT)


def fits(size: Size) -> bool:
    return unit_for(size) >= _SMALLEST_UNIT


def beside_panel(size: Size) -> Size:
    """The part of a window that an open panel leaves to the view."""
    return (size[0] - round(_WIDTH * unit_for(size)), size[1]) if fits(size) else size


def time_range(live: Live) -> tuple[float, float]:
    """The stretch of time on the bar, which turns like a page when the clock reaches its end."""
    length = _measure_bar(summary_of(live.sea).tp)
    start = length * math.floor(round(live.clock.now() / length, 9))
    return start, start + length


@lru_cache(4)
def _measure_bar(period: float) -> float:
    return round_down(_PERIODS_ON_THE_BAR * period)


def shown_value(value: float) -> str:
    return "deep" if math.isinf(value) else f"{float(f'{value:.4g}') + 0.0:g}".replace("-", "−")


def handle(size: Size) -> Widget:
    """The handle that is left when the panel is folded."""
    unit = unit_for(size)
    box = Box(size[0] - round(18 * unit), round(size[1] / 2 - 24 * unit), size[0], round(size[1] / 2 + 24 * unit))
    return Widget(widgets.icon_button, box, "unfold", ("do", "fold"))


def lay_out_panel(live: Live, values: Mapping[str, float], size: Size, *, can_fill_screen: bool) -> list[Widget]:
    """The open panel, with the dials at `values`, less what `lay_out_clock` gives."""
    column = _Column(size)
    return [
        Widget(widgets.ground, Box(beside_panel(size)[0], 0, *size)),
        *_view_buttons(
            column, live, ["reset", "screenshot", "save", "help", *["fullscreen"] * can_fill_screen, "fold"]
        ),
        *_sea_buttons(column, live),
        *_dials(column, values, dial_symbols(live.source)),
        *_switches(column, live),
        *_transport(column, live),
    ]


class _Column:
    """Hands out boxes down the panel."""

    def __init__(self, size: Size) -> None:
        self._unit, self._left = unit_for(size), beside_panel(size)[0]
        self.y, self.bottom = 10.0, size[1] / self._unit

    def box(self, x: float, width: float, height: float, down: float = 0) -> Box:
        left, top = self._left + (_MARGIN + x) * self._unit, (self.y + down) * self._unit
        return Box(round(left), round(top), round(left + width * self._unit), round(top + height * self._unit))

    def heading(self, text: str, width: float = _INNER) -> Widget:
        box = self.box(0, width, _ROW)
        self.y += _ROW + _GAP
        return Widget(widgets.heading, box, text)

    def row(self, shares: Sequence[float], height: float = _ROW, start: float = 0) -> list[Box]:
        """Boxes side by side, as wide as their shares."""
        scale = (_INNER - start + _GAP) / sum(shares)
        lefts = [start + scale * sum(shares[:index]) for index in range(len(shares))]
        boxes = [self.box(left, scale * share - _GAP, height) for left, share in zip(lefts, shares, strict=True)]
        self.y += height + _GAP
        return boxes

    def grid(self, count: int, columns: int) -> list[Box]:
        return [box for _ in range(math.ceil(count / columns)) for box in self.row([1] * columns)][:count]


def _view_buttons(column: _Column, live: Live, tools: list[str]) -> Iterator[Widget]:
    start = _INNER - len(tools) * (_ROW + 2)
    for index, tool in enumerate(tools):
        yield Widget(widgets.bare_icon, column.box(start + 2 + index * (_ROW + 2), _ROW, _ROW), tool, ("do", tool))
    yield column.heading("view", start - _GAP)
    for view, box in zip(VIEWS, column.row([len(view) + 2.5 for view in VIEWS], _TILE), strict=True):
        yield Widget(widgets.tile, box, view, ("view", view), on=view == live.settings.view)
    column.y += _GAP


def _sea_buttons(column: _Column, live: Live) -> Iterator[Widget]:
    box = column.box(_INNER - _ORDER, _ORDER, _ROW)
    yield Widget(widgets.switch, box, "second order", ("do", "order"), on=live.sea.order > 1)
    yield column.heading("sea", _INNER - _ORDER - 3 * _GAP)
    # An opened sea must not add a row, for which there is no room; so the first row takes up the difference.
    first = live.seas[:-8]
    boxes = column.row([len(name) + 2.5 if first[4:] else 1 for name in first]) + column.grid(8, 4)
    for name, box in zip(live.seas, boxes, strict=True):
        yield Widget(widgets.button, box, name, ("sea", name), on=name == live.chosen)
    column.y += 2 * _GAP


def _dials(column: _Column, values: Mapping[str, float], signs: Mapping[str, str]) -> Iterator[Widget]:
    for name in list_dials(values):
        dial = DIALS[name]
        yield Widget(widgets.label, column.box(0, _INNER, _ROW - 2), name, on=name in values, note=signs.get(name, ""))
        bar = column.box(-8, _INNER + 16, _BAR, down=_ROW - 2)
        if (value := values.get(name)) is None:
            yield Widget(widgets.slider, bar)
        else:
            yield Widget(widgets.slider, bar, "", ("slide", name), filled=(dial.share(0), dial.share(value)))
            unit = "" if math.isinf(value) else next(iter(dial.units))
            box = column.box(_INNER - _FIELD, _FIELD, _ROW - 2)
            yield Widget(widgets.field, box, shown_value(value), ("type", name), note=unit)
        column.y += _DIAL


def _switches(column: _Column, live: Live) -> Iterator[Widget]:
    now = live.present()
    yield column.heading("show")
    switches = [name for name in SWITCHES if now.view in USED_BY.get(name, VIEWS)]
    for name, box in zip(switches, column.grid(len(switches), 3), strict=True):
        yield Widget(widgets.switch, box, name, ("switch", name), on=live.is_on(name, now))
    for name, words in CHOICES.items():
        if now.view in USED_BY[name]:
            yield Widget(widgets.label, column.box(0, _INNER, _ROW), name, on=True)
            for word, box in zip(words, column.row([1] * len(words), start=(_INNER + _GAP) / 4), strict=True):
                yield Widget(widgets.button, box, word, (name, word), on=word == getattr(now, name))


def _transport(column: _Column, live: Live) -> Iterator[Widget]:
    clock, (start, end) = live.clock, time_range(live)
    height = _ROW + 3
    column.y = column.bottom - _TRANSPORT
    left, speed = _INNER - _FIELD, f"×{clock.speed:g}" if clock.speed >= 1 else f"×1/{1 / clock.speed:g}"
    yield Widget(widgets.bare_icon, column.box(left, 22, _ROW), "slower", ("do", "slower"))
    yield Widget(widgets.figure, column.box(left + 22, _FIELD - 44, _ROW), speed, on=clock.speed != 1)
    yield Widget(widgets.bare_icon, column.box(_INNER - 22, 22, _ROW), "faster", ("do", "faster"))
    yield column.heading("time", left - _GAP)
    playing = "play" if clock.paused else "pause"
    for name, x in (("restart", 0), ("back", 42), ("forward", 128)):
        yield Widget(widgets.icon_button, column.box(x, 34, height), name, ("do", name))
    yield Widget(widgets.icon_button, column.box(80, 44, height), playing, ("do", "pause"), on=clock.paused)
    yield Widget(widgets.ends, column.box(0, _INNER, 12, height + 22), f"{start:g} s", note=f"{end:g} s")


def lay_out_clock(live: Live, size: Size) -> list[Widget]:
    """The parts of the open panel that move with time."""
    column, now, (start, end), height = _Column(size), live.clock.now(), time_range(live), _ROW + 3
    column.y = column.bottom - _TRANSPORT + _ROW + _GAP
    digits = 1 if end - start > 2 * _PERIODS_ON_THE_BAR else 2
    reading = f"{now:.{digits}f}".replace("-", "−")
    field = Widget(widgets.field, column.box(_INNER - _FIELD, _FIELD, height), reading, ("type", "time"), note="s")
    # Rounded to about a pixel, so that the bar is not drawn anew for every frame.
    share = round(min((now - start) / (end - start), 1) * 2 * _INNER) / (2 * _INNER)
    bar = column.box(-8, _INNER + 16, _BAR, height + 3)
    return [field, Widget(widgets.slider, bar, "", ("slide", "time"), filled=(0, share))]
