"""The axes around a section, in metres."""

import math

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.colours import INK, MUTED, SHADOW
from wavefield.graphics.drawing.sketch import Paint, Point, Sketch, fade
from wavefield.graphics.views import legends
from wavefield.graphics.views.framing import Framing, tick_step
from wavefield.graphics.views.scales import Scales


def draw_axes(
    sketch: Sketch,
    window: tuple[Floats, Floats],
    origin: Floats,
    scale: float,
    framing: Framing,
    scales: Scales,
    along: tuple[str, float],
    note_from: float,
) -> None:
    """Draw the axes. `origin` is the pixel of still water at the middle, and the section is `scale` pixels long.

    `along` is the name of the horizontal axis, and its value at the middle. The name keeps left of `note_from`.
    """
    ((left, top), (right, bottom)), unit, (name, middle) = window, sketch.unit, along
    corner = np.array([left - 5.5 * unit, np.round(bottom + 5 * unit) + 0.5])
    strokes: list[list[Point]] = [[(corner[0], top), corner], [corner, (right, corner[1])]]
    per_length = scale / framing.span
    for value, x in _ticks(left, right, origin[0] - middle * per_length, per_length, 90 * unit):
        strokes.append([(x, corner[1]), (x, corner[1] + 5 * unit)])
        sketch.text(legends.number(value, 12), x, corner[1] + 17 * unit, MUTED, 12, align=0.5)
    alike = math.isclose(framing.per_depth, framing.per_motion)
    apart = np.clip(-framing.bottom(scales.greatest_depth(framing.span)) * scale / 5, 15 * unit, 44 * unit)
    highest = max(top, origin[1] - max(1.5 * scales.crest, scales.freak) * framing.per_motion * scale)
    for value, y in _ticks(highest, bottom, origin[1], scale * framing.per_depth, apart):
        # Waves drawn to another scale than depth get an axis of their own, on the right.
        if value >= 0 or alike:
            strokes.append([(corner[0], y), (corner[0] - 5 * unit, y)])
            sketch.text(legends.number(-value, 5), corner[0] - 9 * unit, y, MUTED, 12, align=1)
    if not alike:
        per_metre = scale * framing.per_motion
        step = 1.0001 * per_metre * tick_step(14 * unit / per_metre, 1)  # so that there is a tick beside 0
        x, reach = right + 5.5 * unit, max(step, 1.25 * scales.crest * per_metre)
        low, high = np.clip(
            [origin[1] - max(reach, scales.freak * per_metre), origin[1] + reach], top - 8 * unit, bottom
        )
        strokes.append([(x, low), (x, high)])
        for value, y in _ticks(low, high, origin[1], per_metre, 14 * unit):
            strokes.append([(x, y), (x + 5 * unit, y)])
            sketch.text(legends.number(-value, 5), x + 9 * unit, y, MUTED, 12)
        sketch.text("η (m)", x + 4 * unit, low - 17 * unit, INK, 13)
    sketch.lines(strokes, fade(MUTED, 0.8))
    sketch.text(
        f"{name} (m)", min((left + right) / 2, note_from - 36 * unit), corner[1] + 38 * unit, INK, 13, align=0.5
    )
    sketch.text("z (m)", corner[0] - 4 * unit, top - 14 * unit, INK, 13, align=1)

    half = scales.wavelength / 2
    y = round(origin[1] + half * framing.per_depth * scale) + 0.5
    if not scales.shore and half < min(scales.depth, framing.floor) and top + 20 * unit < y < bottom:
        sketch.dashes((left, y), (right, y), fade(INK, 0.3))
        # Paints, since the water may fade into the page half way down the words.
        words = f"λ/2 = {legends.length(half)}"
        width = sketch.text(words, right - 6 * unit, y + 12 * unit, Paint(MUTED), 12, align=1)
        sketch.box(right - width - 12 * unit, y + 2 * unit, right, y + 22 * unit, fade(Paint(SHADOW), 0.85))


def _ticks(first: float, last: float, origin: float, per_metre: float, apart: float) -> list[tuple[float, float]]:
    """Round values in metres, each with its pixel, at least `apart` pixels from the next."""
    if last - first < apart:
        return []
    step = tick_step((last - first) / per_metre, (last - first) / apart)
    low, high = ((pixel - origin) / per_metre / step for pixel in (first - 0.5, last + 0.5))
    values = step * np.arange(math.ceil(low), math.floor(high) + 1)
    return [(value, math.floor(origin + value * per_metre) + 0.5) for value in values]
