"""The parts of the lecture panel, and how each looks. Each is drawn once and kept until it changes."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wavefield.graphics.drawing.colours import INK, MUTED
from wavefield.graphics.drawing.sketch import Colour, Sketch, fade
from wavefield.graphics.live.icons import draw_icon

GROUND: Colour = (0.071, 0.102, 0.153, 1.0)
ACCENT: Colour = (0.38, 0.80, 0.96, 1.0)
_RAISED: Colour = (0.114, 0.157, 0.224, 1.0)
_POINTED_AT: Colour = (0.165, 0.224, 0.310, 1.0)
_CHOSEN: Colour = (0.106, 0.263, 0.361, 1.0)
_GROOVE: Colour = (0.20, 0.26, 0.35, 1.0)
_SUNKEN: Colour = (0.039, 0.059, 0.094, 1.0)
_FAINT: Colour = (0.48, 0.55, 0.64, 1.0)
_WRONG: Colour = (1.0, 0.55, 0.42, 1.0)

_QUARTER = np.linspace(0, np.pi / 2, 6)

Command = tuple[str, str]  # a kind, and what it applies to, such as ("view", "ocean")


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom


class Widget(NamedTuple):
    look: Callable[[Sketch, "Widget"], None]
    box: Box  # in pixels
    text: str = ""
    command: Command | None = None  # None for what does not answer the pointer
    on: bool = False
    note: str = ""  # a symbol beside a name, or a unit beside a value
    filled: tuple[float, float] = (0.0, 0.0)  # the shares of a slider between which it is lit; the knob is at the last
    hot: bool = False  # under the pointer


@lru_cache(256)
def sketch_widget(widget: Widget, unit: float) -> Sketch:
    sketch = Sketch(unit)
    widget.look(sketch, widget)
    sketch.strips = [np.concatenate(sketch.strips)] if sketch.strips else []
    return sketch


def ground(sketch: Sketch, widget: Widget) -> None:
    """A plain sheet with a fine line along its left."""
    sketch.box(*widget.box, GROUND)
    sketch.box(*widget.box._replace(right=widget.box.left + 1), _POINTED_AT)


def heading(sketch: Sketch, widget: Widget) -> None:
    box, y = widget.box, round(widget.box.centre[1])
    width = sketch.text(widget.text.upper(), box.left, y, _FAINT, 10.5, bold=True)
    sketch.box(box.left + width + 8 * sketch.unit, y, box.right, y + 1, _RAISED)


def label(sketch: Sketch, widget: Widget) -> None:
    x, y = widget.box.left, widget.box.centre[1]
    width = sketch.text(widget.text, x, y, INK if widget.on else _FAINT, 13)
    if widget.note:
        sketch.text(widget.note, x + width + 6 * sketch.unit, y, MUTED, 12)


def figure(sketch: Sketch, widget: Widget) -> None:
    sketch.text(widget.text, *widget.box.centre, INK if widget.on else MUTED, 12, align=0.5)


def ends(sketch: Sketch, widget: Widget) -> None:
    """What the two ends of a bar stand for."""
    for text, x, align in ((widget.text, widget.box.left, 0), (widget.note, widget.box.right, 1)):
        sketch.text(text, x, widget.box.centre[1], _FAINT, 11, align=align)


def button(sketch: Sketch, widget: Widget) -> None:
    _draw_plate(sketch, widget)
    room = widget.box.right - widget.box.left - 4 * sketch.unit
    sketch.text(widget.text, *widget.box.centre, _ink(widget), 12, align=0.5, room=room)


def tile(sketch: Sketch, widget: Widget) -> None:
    """A button with an icon over its name."""
    _draw_plate(sketch, widget)
    x, y = widget.box.centre
    draw_icon(sketch, widget.text, (x, y - 8 * sketch.unit), ACCENT if widget.on else _ink(widget))
    sketch.text(widget.text, x, y + 15 * sketch.unit, _ink(widget), 10.5, align=0.5)


def icon_button(sketch: Sketch, widget: Widget) -> None:
    _draw_plate(sketch, widget)
    draw_icon(sketch, widget.text, widget.box.centre, INK)


def bare_icon(sketch: Sketch, widget: Widget) -> None:
    if widget.hot or widget.on:
        _draw_plate(sketch, widget)
    draw_icon(sketch, widget.text, widget.box.centre, _ink(widget))


def switch(sketch: Sketch, widget: Widget) -> None:
    unit, left, y = sketch.unit, widget.box.left, widget.box.centre[1]
    _draw_capsule(sketch, left + 6 * unit, left + 14 * unit, y, ACCENT if widget.on else _GROOVE, 6)
    sketch.dots((left + (14 if widget.on else 6) * unit, y), GROUND if widget.on else MUTED, 4)
    sketch.text(widget.text, left + 25 * unit, y, _ink(widget), 12)


def slider(sketch: Sketch, widget: Widget) -> None:
    (left, right), y = track(widget, sketch.unit), widget.box.centre[1]
    _draw_capsule(sketch, left, right, y, _GROOVE if widget.command else _RAISED, 2)
    if widget.command:
        start, knob = (left + share * (right - left) for share in widget.filled)
        _draw_capsule(sketch, start, knob, y, ACCENT, 2)
        sketch.dots((knob, y), fade(ACCENT, 0.25) if widget.hot else GROUND, 10 if widget.hot else 8)
        sketch.dots((knob, y), INK, 6)


def track(widget: Widget, unit: float) -> tuple[float, float]:
    """Where a slider's knob starts and ends. Its box reaches further, to be easy to catch."""
    return widget.box.left + 10 * unit, widget.box.right - 10 * unit


def field(sketch: Sketch, widget: Widget) -> None:
    _draw_rounded_box(sketch, widget.box, _SUNKEN, MUTED if widget.hot else _POINTED_AT)
    _write_value(sketch, widget, widget.note)


def open_field(sketch: Sketch, widget: Widget, edge: Colour = ACCENT) -> None:
    """A field that is being typed in. With `on` its text is selected, and the next key replaces it."""
    _draw_rounded_box(sketch, widget.box, _SUNKEN, edge)
    (left, right), y, reach = _write_value(sketch, widget, ""), widget.box.centre[1], 8 * sketch.unit
    if widget.on:
        sketch.box(left - 2, y - reach, right + 2, y + reach, fade(edge, 0.35))
    else:
        sketch.box(right + 1, y - reach, right + 1 + max(1, round(sketch.unit)), y + reach, ACCENT)


def wrong_field(sketch: Sketch, widget: Widget) -> None:
    open_field(sketch, widget, _WRONG)


def _write_value(sketch: Sketch, widget: Widget, units: str) -> tuple[float, float]:
    """Write a field's value against its right edge, and return where the value starts and ends."""
    right, y = widget.box.right - 8 * sketch.unit, widget.box.centre[1]
    if units:
        right -= sketch.text(units, right, y, MUTED, 12, align=1) + (1 if units == "°" else 4) * sketch.unit
    room = right - widget.box.left - 4 * sketch.unit
    return right - sketch.text(widget.text or " ", right, y, INK, 13, align=1, bold=True, room=room), right


def _ink(widget: Widget) -> Colour:
    return INK if widget.on or widget.hot else MUTED


def _draw_plate(sketch: Sketch, widget: Widget) -> None:
    fill = _CHOSEN if widget.on else _POINTED_AT if widget.hot else _RAISED
    _draw_rounded_box(sketch, widget.box, fill, ACCENT if widget.on else fill)


def _draw_rounded_box(sketch: Sketch, box: Box, fill: Colour, edge: Colour) -> None:
    """A box with round corners. Its outline, which is anti-aliased, hides the fill's hard edge."""
    radius, (left, top, right, bottom) = 5 * sketch.unit, np.add(box, (0.5, 0.5, -0.5, -0.5))
    across, down = radius * (1 - np.cos(_QUARTER)), radius * (1 - np.sin(_QUARTER))
    x, inset = np.concatenate([left + across, right - across[::-1]]), np.concatenate([down, down[::-1]])
    upper, lower = np.column_stack([x, top + inset]), np.column_stack([x, bottom - inset])
    sketch.band(upper, lower, fill)
    sketch.lines(np.concatenate([upper, lower[::-1], upper[:1]]), edge)


def _draw_capsule(sketch: Sketch, start: float, end: float, y: float, colour: Colour, radius: float) -> None:
    sketch.lines([(start, y), (end, y)], colour, 2 * radius)
    sketch.dots([(start, y), (end, y)], colour, radius)
