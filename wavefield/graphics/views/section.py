"""The section view: a vertical slice with axes in metres."""

import math
from dataclasses import replace

import numpy as np

from wavefield.checks import Floats
from wavefield.evaluation.evaluator import evaluator
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import BACKDROP, INK, MUTED, SHADOW, WATERLINE
from wavefield.graphics.drawing.picture import Picture, Size
from wavefield.graphics.drawing.sketch import Point, Sketch, faded
from wavefield.graphics.views import legends
from wavefield.graphics.views.block.body import Body, body_layer
from wavefield.graphics.views.block.particles import Particles
from wavefield.graphics.views.block.walls import Wall, Walls
from wavefield.graphics.views.framing import Framing, Scales, tick_step
from wavefield.graphics.views.legends import MARGIN, Page
from wavefield.seas.sea import Sea, summary_of
from wavefield.view_settings import ViewSettings


class Section:
    """The x–z plane at y = 0; or the y–z plane, for a sea that runs so nearly along y that x shows nothing."""

    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._title = title
        self._scales = scales = Scales.of(sea)
        self._framing = framing = Framing.of(scales, settings)
        along_y = abs(math.cos(math.radians(summary_of(sea).heading))) < 0.4 and not settings.body
        self._wall = wall = Wall(int(along_y), 0.0, 1.0)
        self._along = wall.stations(round(320 * detail))
        line = self._along * framing.span
        self._eta = evaluator(sea, x=0.0, y=line) if along_y else evaluator(sea, x=line)
        self._walls = Walls(sea, scales, framing, [wall], len(line))
        self._particles = Particles(sea, scales, framing, [wall], spacing=1 / 15)
        self._body = Body(sea, scales, framing, *settings.body) if settings.body else None
        self._top = max(0.05, 1.5 * scales.crest * framing.per_motion) * (1.7 if settings.body else 1)

    def resolved(self, settings: ViewSettings) -> ViewSettings:
        return replace(self._framing.applied(settings), arrows=settings.arrows is not False)

    def _window(self, page: Page) -> tuple[Floats, Floats]:
        """The top left and bottom right of the plot, in pixels."""
        size = np.array([page.width, page.height])
        margins = np.array([[76, 104], [64, 84]]) * page.unit * page.labelled
        height = self._top - self._walls.bottom
        extent = np.array([1, height]) * min((size - margins.sum(axis=0)) / [1, height])
        low = np.round((margins[0] + size - margins[1] - extent) / 2)
        return low, low + extent

    def camera(self, settings: ViewSettings, size: Size) -> Camera:
        low, high = self._window(Page.of(size, settings))
        scale = (high - low)[0]
        origin = low + scale * np.array([0.5, self._top]) + np.multiply(settings.pan, [size[1], -size[1]])
        return Camera.flat(np.eye(2)[self._wall.axis], scale * settings.zoom, origin, size)

    def point_at(self, settings: ViewSettings, size: Size, pixel: tuple[float, float]) -> tuple[float, float] | None:
        return None

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        settings, page, time = self.resolved(settings), Page.of(size, settings), settings.time
        camera = self.camera(settings, size)
        eta = np.asarray(self._eta(time)["eta"]) * self._framing.per_motion
        origin, corner = camera.pixels(self._wall.points(np.array([0, 1]), np.zeros(2)))
        scale = corner[0] - origin[0]
        layers = self._walls.layers(time, [eta], camera, 1 / scale, settings.pressure)
        hull = self._body.hull(time) if self._body else None
        if hull is not None:
            layers.append(body_layer(hull, 0, camera, depth_test=False))

        sketch = Sketch(page.unit if page.labelled else min(page.unit, size[1] / 500))
        sketch.dashes(origin - [scale / 2, 0], origin + np.array([scale / 2, 0]), faded(INK, 0.3))
        clear = 1.0 if hull is None else np.where(np.abs(self._along) > hull[0], 1, 0.25)
        sketch.lines(camera.pixels(self._wall.points(self._along, eta)), WATERLINE, 2.2, clear)
        motion, arrows = self._particles.motion(time, settings.drift, (0, 0), camera.eye), bool(settings.arrows)
        self._particles.draw(
            sketch, motion, [eta], camera, orbits=settings.orbits, arrows=arrows, in_air=0.35, hull=hull
        )
        if not page.labelled:
            legends.write_caption(sketch, page, "", self._framing.brief * (settings.labels is not False))
            return Picture(size, layers, [sketch])
        return Picture(size, layers, [sketch, self._legends(page, settings, origin, scale)])

    def _legends(self, page: Page, settings: ViewSettings, origin: Floats, scale: float) -> Sketch:
        sketch, unit, framing = Sketch(page.unit), page.unit, self._framing
        (left, top), (right, bottom) = self._window(page)
        if settings.zoom > 1 or any(settings.pan) or framing.span < 0.7 * self._scales.wavelength:
            # The water or its orbits may now run past the axes.
            across, down = (0, page.width), (0, page.height)
            for (x0, x1), (y0, y1) in (
                (across, (0, top)),
                (across, (bottom, down[1])),
                ((0, left), (top, bottom)),
                ((right, across[1]), (top, bottom)),
            ):
                sketch.box(x0, y0, x1, y1, BACKDROP)
        legends.write_header(sketch, page, self._scales, self._title, settings.time)
        legends.write_caption(sketch, page, framing.caption, framing.brief)
        if settings.pressure:
            legends.draw_corner_bar(sketch, page, legends.Bar.of_pressure(self._walls.limit))

        corner = np.array([left - 5.5 * unit, np.round(bottom + 5 * unit) + 0.5])
        strokes: list[list[Point]] = [[(corner[0], top), corner], [corner, (right, corner[1])]]
        for value, x in _ticks(left, right, origin[0], scale / framing.span, 90 * unit):
            strokes.append([(x, corner[1]), (x, corner[1] + 5 * unit)])
            sketch.text(legends.number(value, 5), x, corner[1] + 17 * unit, MUTED, 12, align=0.5)
        apart = np.clip(-self._walls.bottom * scale / 5, 15 * unit, 44 * unit)
        for value, y in _ticks(top, bottom, origin[1], scale * framing.per_depth, apart):
            # Waves drawn to another scale than depth get an axis of their own, on the right.
            if value >= 0 or math.isclose(framing.per_depth, framing.per_motion):
                strokes.append([(corner[0], y), (corner[0] - 5 * unit, y)])
                sketch.text(legends.number(-value, 5), corner[0] - 9 * unit, y, MUTED, 12, align=1)
        if not math.isclose(framing.per_depth, framing.per_motion):
            per_metre = scale * framing.per_motion
            step = 1.0001 * per_metre * tick_step(14 * unit / per_metre, 1)  # so that there is a tick beside 0
            x, reach = right + 5.5 * unit, max(step, 1.25 * self._scales.crest * per_metre)
            low, high = np.clip([origin[1] - reach, origin[1] + reach], top - 8 * unit, bottom)
            strokes.append([(x, low), (x, high)])
            for value, y in _ticks(low, high, origin[1], per_metre, 14 * unit):
                strokes.append([(x, y), (x + 5 * unit, y)])
                sketch.text(legends.number(-value, 5), x + 9 * unit, y, MUTED, 12)
            sketch.text("η (m)", x + 4 * unit, low - 17 * unit, INK, 13)
        sketch.lines(strokes, faded(MUTED, 0.8))
        sketch.text(f"{'xy'[self._wall.axis]} (m)", (left + right) / 2, corner[1] + 38 * unit, INK, 13, align=0.5)
        sketch.text("z (m)", corner[0] - 4 * unit, top - 18 * unit, INK, 13, align=1)

        half = self._scales.wavelength / 2
        y = round(origin[1] + half * framing.per_depth * scale) + 0.5
        if (
            half < self._scales.depth
            and half * framing.per_depth < framing.drawn_depth
            and top + 20 * unit < y < bottom
        ):
            sketch.dashes((left, y), (right, y), faded(INK, 0.3))
            note = f"λ/2 = {legends.length(half)}"
            width = sketch.text(note, right - 6 * unit, y + 12 * unit, MUTED, 12, align=1)
            sketch.box(right - width - 12 * unit, y + 2 * unit, right, y + 22 * unit, faded(SHADOW, 0.85))
        if settings.arrows and page.width >= 700 * unit:
            self._draw_arrow_key(sketch, page, scale)
        return sketch

    def _draw_arrow_key(self, sketch: Sketch, page: Page, scale: float) -> None:
        per_speed = self._particles.per_speed * scale
        speed = tick_step(60 * page.unit / per_speed, 2.5)
        x, y = MARGIN * page.unit, page.height - 20 * page.unit
        sketch.arrows((x, y), (x + speed * per_speed, y), INK, 1.4)
        sketch.text(f"{legends.number(speed)} m/s", x + speed * per_speed + 8 * page.unit, y, MUTED, 12)


def _ticks(first: float, last: float, origin: float, per_metre: float, apart: float) -> list[tuple[float, float]]:
    """Round values in metres, each with its pixel, at least `apart` pixels from the next."""
    if last - first < apart:
        return []
    step = tick_step((last - first) / per_metre, (last - first) / apart)
    low, high = ((pixel - origin) / per_metre / step for pixel in (first - 0.5, last + 0.5))
    values = step * np.arange(math.ceil(low), math.floor(high) + 1)
    return [(value, math.floor(origin + value * per_metre) + 0.5) for value in values]
