"""The side panel: dynamic pressure against depth at the probe, inside its envelope."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.colours import ICE, INK, MUTED, PROBE, SAND
from wavefield.graphics.drawing.sketch import Sketch, fade
from wavefield.graphics.views import legends
from wavefield.graphics.views.framing import tick_step
from wavefield.graphics.views.legends import MARGIN, Page
from wavefield.graphics.views.scales import Scales
from wavefield.seas.derive import highest_sea
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.fields import FIELDS
from wavefield.theory.profiles import profile
from wavefield.theory.shoaling import flat_modes_at
from wavefield.theory.streamlines import tabulate_pressure

PANEL_WIDTH = 300


class PressurePanel:
    def __init__(self, sea: Sea, scales: Scales, levels: Floats, x: float, limit: float) -> None:
        """`x` is the probe's, which matters only over a sloping bed."""
        modes = modes_of(highest_sea(sea))
        if scales.shore:
            modes, wavelength = flat_modes_at(modes, x), math.tau / float(scales.shore.wavenumber(np.array(x)))
            scales = replace(scales, depth=modes.depth, wavelength=wavelength)
        sizes = profile("cosh", modes.k, levels[:, None], modes.finite_depth) * FIELDS["dynamic_pressure"].gain(modes)
        # Waves of one frequency, or in focus, add up whole. A random sea has no bound, so it gets ±2σ.
        bounded = scales.regular or scales.focus is not None
        self._envelope = sizes.sum(axis=1) if bounded else np.sqrt(2) * np.linalg.norm(sizes, axis=1)
        self._name = "envelope" if bounded else "±2σ at most" if scales.trend else "±2σ"
        if scales.radiating:  # rings come nowhere near the bound that their source reaches
            self._envelope, self._name = 0 * levels, ""
        self._lowest = -self._envelope
        if sea.is_steep:
            table = tabulate_pressure(modes, levels, following=False)
            self._lowest, self._envelope = table.min(axis=1), table.max(axis=1)
        self._levels, self._scales, self._limit = levels, scales, limit
        self._widest = max(
            1.1 * limit if bounded else 1.3 * limit,
            self._envelope[0],
            sea.density * sea.gravity * scales.freak * (not bounded),
        )

    def draw(self, sketch: Sketch, page: Page, probe: tuple[float, float]) -> Callable[[Floats], Sketch]:
        """Draw all but the pressure itself, and return what sketches that."""
        unit, deepest = page.unit, -self._levels[-1]
        left, right = page.width - (PANEL_WIDTH - 52) * unit, page.width - MARGIN * unit
        tall = min(page.height - 236 * unit, 420 * unit)
        top = (page.height - tall) / 2 - 10 * unit
        middle, per_pascal = (left + right) / 2, (right - left) / 2 / self._widest

        axis = np.stack([np.full(len(self._levels), middle), top - self._levels / deepest * tall], axis=1)

        def curve(pascals: Floats) -> Floats:
            points = axis.copy()
            points[:, 0] = np.minimum(np.maximum(middle + pascals * per_pascal, left - 10 * unit), right + 20 * unit)
            return points

        x = left - 40 * unit
        sketch.text("Pressure with depth", x, top - 54 * unit, INK, 15, bold=True)
        y = top - 30 * unit
        sketch.lines([(x, y), (x + 16 * unit, y)], PROBE, 2.4)
        place = "at ({}, {}) m".format(*(legends.coordinate(at, self._scales.wavelength) for at in probe))
        x += 22 * unit + sketch.text(place, x + 22 * unit, y, MUTED, 12) + 16 * unit
        if self._name:
            sketch.box(x, y - 5 * unit, x + 16 * unit, y + 5 * unit, fade(ICE, 0.25))
            sketch.text(self._name, x + 22 * unit, y, MUTED, 12)

        ticks = np.arange(0, deepest * 1.001, tick_step(deepest, tall / (48 * unit)))
        heights = np.round(top + ticks / deepest * tall) + 0.5
        sketch.lines([[(left, y), (right, y)] for y in heights], fade(MUTED, 0.16))
        sketch.lines([(round(middle) + 0.5, top), (round(middle) + 0.5, top + tall)], fade(MUTED, 0.4))
        for tick, y in zip(ticks, heights, strict=True):
            sketch.text(legends.number(-tick) if tick else "0 m", left - 8 * unit, y, MUTED, 12, align=1)

        sides = curve(self._lowest), curve(self._envelope)
        sketch.band(*sides, fade(ICE, 0.11))
        sketch.lines(sides, fade(ICE, 0.5), 1.1)
        half = self._scales.wavelength / 2
        note = f"λ/2 = {legends.length(half)}"
        bed_shows = self._scales.depth <= deepest * 1.001
        if half <= deepest:
            y = round(top + half / deepest * tall) + 0.5
            sketch.dashes((left, y), (right, y), fade(INK, 0.7))
            sketch.text(note, right, y - 11 * unit, INK, 12, align=1)
        elif not bed_shows:
            sketch.text(f"{note} lies deeper", right, top + tall + 12 * unit, MUTED, 12, align=1)
        if bed_shows:
            sketch.box(left, top + tall, right, top + tall + 20 * unit, fade(SAND, 0.3))
            sketch.lines([(left, top + tall), (right, top + tall)], SAND, 1.5)
            above = f" ({note} lies below)" if half > deepest else ""
            sketch.text(f"bed{above}", middle, top + tall + 11 * unit, INK, 12, align=0.5)

        # The colour bar is this plot's horizontal axis too.
        reach = self._limit * per_pascal
        bar = legends.Bar.for_pressure(self._limit)
        legends.draw_colour_bar(sketch, middle - reach, middle + reach, top + tall + 34 * unit, bar, titled=False)
        return lambda pressure: _sketch_profile(unit, axis, curve(pressure))


def _sketch_profile(unit: float, axis: Floats, curve: Floats) -> Sketch:
    sketch = Sketch(unit)
    sketch.band(axis, curve, fade(PROBE, 0.16))
    sketch.lines(curve, PROBE, 2.4)
    sketch.dots(curve[0], PROBE, 4)
    return sketch
