"""The section view: a vertical slice with axes in metres.

It is the x–z plane through the centre, or the y–z plane when the waves run within 24° of the y axis. Zooming enlarges
the plot until it fills the page, and only then crops the bed.

`parts` draws up to four components above their sum, or else four bands of like energy, and any bound waves apart. The
markers move at the energy-weighted mean of ω/k and at the slope of ω against k, which are exactly c and c_g for two
waves. They are drawn only if 95 % of the energy travels one way.

At second order, and for a steep wave, the linear surface is dashed. A steep wave's orbits are its particles' true paths
less their drift. Only its heights are exaggerated, so that particles stay on the sharp crest, and `envelope`, `parts`
and `markers` do nothing for it.

Over a sloping bed the section always runs along x, a curve above it gives H or Hs along the way, and there are no
markers.
"""

import math
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import BACKDROP, BOUND, ENVELOPE, INK, MUTED, PARTS, PROBE, SHADOW, WATERLINE
from wavefield.graphics.drawing.picture import Picture, Size, View
from wavefield.graphics.drawing.sketch import Paint, Sketch, fade
from wavefield.graphics.views import legends
from wavefield.graphics.views.bound import BoundGrid, draw_linear_surface, first_order
from wavefield.graphics.views.currents import CurrentArrows
from wavefield.graphics.views.framing import Framing, column_spacing, shows_groups, tick_step
from wavefield.graphics.views.legends import MARGIN, Page, Writing
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.shore import plan_grid
from wavefield.graphics.views.slab.approach import CURVE_HEIGHT, Approach
from wavefield.graphics.views.slab.axes import draw_axes
from wavefield.graphics.views.slab.barrier import Barrier
from wavefield.graphics.views.slab.body import Body, body_layer
from wavefield.graphics.views.slab.groups import Envelope, parts_of
from wavefield.graphics.views.slab.particles import Particles
from wavefield.graphics.views.slab.walls import Wall, Walls
from wavefield.options.view import ViewSettings
from wavefield.seas.adjust import turn_sea
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.bound_squares import BoundSquares

_PARTS_HEIGHT = 0.15  # as drawn
_MARKER_FADING = 0.012  # the drawn length over which a marker fades, at each end of the section
_MARKER_COLOURS = {"c": PROBE, "c_g": ENVELOPE}


class _Scene(NamedTuple):
    """What stays the same as time goes on."""

    settings: ViewSettings
    page: Page
    camera: Camera
    still_water: Sketch
    barrier: list[Sketch]
    writing: Writing


class Section(View):
    """The x–z plane through the centre; or the y–z plane, if the sea runs so nearly along y that x shows nothing."""

    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._title = title
        self._scales = scales = Scales.measure(sea, settings)
        self._framing = framing = Framing.choose(scales, settings)
        must_follow_x = settings.body or sea._wall or scales.shore
        along_y = abs(math.cos(math.radians(summary_of(sea).heading))) < 0.4 and not must_follow_x
        self._centre = settings.centre or (0.0, 0.0)
        self._barrier = Barrier.find(sea, scales, framing, framing.bottom(sea.depth))
        self._wall = wall = Wall(int(along_y), 0.0, 1.0)
        self._along = wall.stations(round(320 * detail))
        line = self._along * framing.span
        self._body = Body(sea, scales, framing, *settings.body) if settings.body else None
        along_x = turn_sea(sea, -90 * along_y)  # so that the line runs along x
        bound, along_x, sea = BoundSquares.from_modes(modes_of(along_x)), first_order(along_x), first_order(sea)
        self._eta = plan_grid(along_x, x=line)
        self._linear = plan_grid(replace(along_x, is_steep=False), x=line) if sea.is_steep else None
        self._bound = bound and BoundGrid(bound, line, np.zeros(1), framing.per_motion)
        self._envelope = cache(partial(Envelope, along_x, line, loop))
        parts = parts_of(along_x) if settings.parts and not sea.is_steep else []
        # The parts of a sea that breaks are summed unbroken, and take the factor of the whole.
        self._parts = [(part.label, plan_grid(replace(part.sea, breaking=False), x=line)) for part in parts]
        self._per_part = framing.per_motion * (scales.shore.follow(line).breaking if scales.shore and parts else 1)
        self._approach = scales.shore and Approach(scales.shore, scales, framing, self._along)
        self._walls = Walls(sea, scales, framing, [wall], len(line))
        spacing = column_spacing(along_x, scales, framing.span, (1, 0), 15)
        self._particles = Particles(sea, scales, framing, [wall], spacing, self._barrier)
        self._current = CurrentArrows(sea, 0.95 * framing.floor, framing.per_depth)
        highest = max(1.5 * scales.crest, 1.05 * scales.freak)
        self._crests = max(0.05, highest * framing.per_motion) * (1.7 if settings.body else 1)
        self._bed = self._walls.ground.height(self._along)
        self._crests = max(self._crests, float(self._bed.max()))
        self._top = self._crests + CURVE_HEIGHT * bool(scales.shore) + _PARTS_HEIGHT * bool(self._parts)

    def complete_settings(self, settings: ViewSettings) -> ViewSettings:
        if self._linear:  # a steep wave is no sum of parts, and has no groups
            settings = replace(settings, envelope=False, parts=False, markers=False)
        arrows = not shows_groups(self._scales, settings) if settings.arrows is None else settings.arrows
        envelope, parts = bool(settings.envelope), bool(settings.parts)
        markers = envelope and bool(self._envelope().markers) if settings.markers is None else settings.markers
        return replace(self._framing.apply_to(settings), arrows=arrows, envelope=envelope, parts=parts, markers=markers)

    def _window(self, page: Page, zoom: float) -> tuple[Floats, Floats]:
        """The top left and bottom right of the plot, in pixels. It grows with the zoom while the page has room."""
        size = np.array([page.width, page.height])
        margins = np.array([[68, 136], [56, 84]]) * page.unit * page.labelled
        room, shape = size - margins.sum(axis=0), np.array([1, self._top - self._walls.bottom])
        extent = np.minimum(shape * min(room / shape) * max(zoom, 1), room)
        low = np.round((margins[0] + size - margins[1] - extent) / 2)
        return low, low + extent

    def camera(self, settings: ViewSettings, size: Size) -> Camera:
        page, zoom = Page.lay_out(size, settings), settings.zoom
        (low, high), (scale, height) = self._window(page, zoom), np.ptp(self._window(page, 1), axis=0)
        width, grown = high - low
        # The crests stay in the plot as it zooms, for as long as the still water level does.
        air = min(self._top * scale * max(zoom, 1), max(self._top * scale * grown / height, grown / 2))
        origin = low + np.array([width / 2, air]) + np.multiply(settings.pan, [size[1], -size[1]])
        return Camera.flat(np.eye(2)[self._wall.axis], scale * zoom, origin, size)

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        time, scene, per_motion = settings.time, self._set_scene(settings.at(0), size), self._framing.per_motion
        settings, page, camera = scene.settings, scene.page, scene.camera
        eta, linear, bound, pressures, particles, heave, envelope, parts = jax.device_get(
            (
                self._eta(time)["eta"],
                self._linear and self._linear(time)["eta"],
                self._bound and self._bound.launch(time),
                self._walls.launch(time),
                self._particles.launch(time, settings.drift, None, camera.eye),
                self._body and self._body.launch(time),
                self._envelope().launch(time) if settings.envelope or settings.markers else None,
                [surface(time)["eta"] for _, surface in self._parts],
            )
        )
        eta, linear = eta * per_motion, None if linear is None else linear * per_motion
        if bound is not None:
            linear, bound, eta = eta, bound[0], eta + bound[0]
        eta = np.maximum(eta, self._bed) if self._approach else eta
        layers = self._walls.layers(pressures, [eta], camera, settings.pressure)
        hull = self._body.hull(heave) if self._body else None
        if hull is not None:
            layers.append(body_layer(hull, 0, camera, depth_test=False))

        sketch = Sketch(page.drawing_unit)
        clear = 1.0 if hull is None else np.where(np.abs(self._along) > hull[0], 1, 0.25)
        if self._approach:
            clear = np.clip((eta - self._bed) / 0.002, 0, 1)
            self._approach.draw_surf(sketch, camera, eta * (eta > self._bed), self._bed)
        if linear is not None:
            draw_linear_surface(sketch, camera.pixels(self._wall.points(self._along, linear)))
        sketch.lines(camera.pixels(self._wall.points(self._along, eta)), WATERLINE, 2.2, clear)
        motion, arrows = self._particles.motion(time, settings.drift, particles), bool(settings.arrows)
        self._particles.draw(
            sketch, motion, [eta], camera, orbits=settings.orbits, arrows=arrows, in_air=0.35, hull=hull
        )
        if envelope:
            self._draw_envelope(sketch, scene, time, eta, np.hypot(*envelope) * per_motion)
        self._draw_parts(sketch, camera, parts, bound, page.labelled)
        if page.labelled and self._current.fastest:
            staff = self._current.upstream(self._wall.axis)
            place = self._wall.points(np.array(staff), 0.0)[:2]
            self._current.draw(sketch, camera, place, float(np.interp(staff, self._along, eta)))
        return Picture(
            size, layers, [scene.still_water, sketch, *scene.barrier, *scene.writing.at(time)], settings.background
        )

    @keep_last
    def _set_scene(self, settings: ViewSettings, size: Size) -> _Scene:
        settings, page = self.complete_settings(settings), Page.lay_out(size, settings)
        camera, still_water = self.camera(settings, size), Sketch(page.drawing_unit)
        origin, corner = camera.pixels(self._wall.points(np.array([0, 1]), np.zeros(2)))
        scale = corner[0] - origin[0]
        still_water.dashes(origin - [scale / 2, 0], origin + np.array([scale / 2, 0]), fade(INK, 0.3))
        if self._approach:
            self._approach.draw_heights(still_water, camera, self._crests, page.labelled)
        barrier = [self._barrier.sketch(page.drawing_unit, camera)] if self._barrier else []
        if page.labelled:
            writing = self._legends(page, settings, origin, scale)
        else:
            writing = legends.write_briefly(page, settings, self._framing.brief)
        return _Scene(settings, page, camera, still_water, barrier, writing)

    def _draw_envelope(self, sketch: Sketch, scene: _Scene, time: float, eta: Floats, size: Floats) -> None:
        envelope, span, unit = self._envelope(), self._framing.span, sketch.unit
        settings, camera, labelled = scene.settings, scene.camera, scene.page.labelled
        if settings.envelope:
            outline = camera.pixels(self._wall.points(self._along, np.array([size, -size])))
            sketch.lines(outline, ENVELOPE, 1.6, 0.85 * (self._bed < 0) if self._approach else 0.85)
        radius, labelled = (3.5, False) if envelope.has_crowded_markers else (6, labelled)
        for name, marker in envelope.markers.items() if settings.markers else ():
            # The crest's marker rides the surface, with its name below; the group's rides the envelope, its name above.
            curve, colour = eta if name == "c" else size, _MARKER_COLOURS[name]
            for along in marker.places(time, span) / span:
                x, y = camera.pixels(self._wall.points(along, np.interp(along, self._along, curve)))
                shown = min(1, (0.5 - abs(along)) / _MARKER_FADING)
                sketch.dots((x, y), fade(Paint(SHADOW), 0.7), radius + 2, shown)
                sketch.dots((x, y), Paint(colour), radius, shown)
                if labelled and name == "c":  # on a dark disc, since the water under a crest is bright
                    sketch.dots((x, y + 22 * unit), fade(Paint(SHADOW), 0.9), 11.5, shown)
                    sketch.text(name, x, y + 20 * unit, fade(Paint(colour), shown), 18, align=0.5, bold=True)
                elif labelled:
                    legends.write_symbol(sketch, name, x - 6 * unit, y - 22 * unit, fade(colour, shown), 18)

    def _draw_parts(
        self, sketch: Sketch, camera: Camera, parts: list[Floats], bound: Floats | None, labelled: bool
    ) -> None:
        rows = [
            (label, eta * self._per_part, colour)
            for (label, _), eta, colour in zip(self._parts, parts, PARTS, strict=False)
        ]
        if rows and bound is not None:
            rows.append(("bound waves", bound, BOUND))
        for index, (label, eta, colour) in enumerate(rows):
            level = self._top - (index + 0.5) * _PARTS_HEIGHT / len(rows)
            left, right = camera.pixels(self._wall.points(self._along[[0, -1]], level))
            sketch.lines([left, right], fade(MUTED, 0.25))
            sketch.lines(camera.pixels(self._wall.points(self._along, level + eta)), colour, 1.8)
            if labelled:
                x, y = left[0] + 6 * sketch.unit, left[1]
                width = sketch.text(label, x, y, colour, 13, bold=True)
                sketch.box(
                    left[0],
                    y - 10 * sketch.unit,
                    x + width + 6 * sketch.unit,
                    y + 10 * sketch.unit,
                    fade(BACKDROP, 0.85),
                )

    def _legends(self, page: Page, settings: ViewSettings, origin: Floats, scale: float) -> Writing:
        sketch, margins, framing = Sketch(page.unit), Sketch(page.unit, erases=True), self._framing
        (left, top), (right, bottom) = window = self._window(page, settings.zoom)
        if settings.zoom > 1 or any(settings.pan) or framing.span < 0.7 * self._scales.wavelength:
            # The water or its orbits may now run past the axes.
            across, down = (0, page.width), (0, page.height)
            for (x0, x1), (y0, y1) in (
                (across, (0, top)),
                (across, (bottom, down[1])),
                ((0, left), (top, bottom)),
                ((right, across[1]), (top, bottom)),
            ):
                margins.box(x0, y0, x1, y1, BACKDROP)
        readout = legends.write_header(sketch, page, self._scales, self._title)
        note = "The dashed surface and the flow are first order" * (self._scales.order > 1)
        note = note or legends.omission_note(self._scales, settings)
        if settings.markers and not self._envelope().markers:
            cause = "change speed" if self._approach else "do not travel one way"
            note = f"No markers: the waves {cause} along the section" + f". {note}" * bool(note)
        note_from = legends.write_caption(sketch, page, framing.caption, note)
        if settings.pressure:
            legends.draw_corner_bar(sketch, page, legends.Bar.for_pressure(self._walls.limit))

        along = "xy"[self._wall.axis], self._centre[self._wall.axis]
        draw_axes(sketch, window, origin, scale, framing, self._scales, along, note_from)
        if arrow_key := bool(settings.arrows) and page.width >= 700 * page.unit:
            self._draw_arrow_key(sketch, page, scale)
        if settings.markers and self._envelope().has_crowded_markers:
            _draw_marker_key(sketch, page, MARGIN + 140 * arrow_key)
        return Writing((margins, sketch), readout)

    def _draw_arrow_key(self, sketch: Sketch, page: Page, scale: float) -> None:
        per_speed = self._particles.per_speed * scale
        speed = tick_step(60 * page.unit / per_speed, 2.5)
        x, y = MARGIN * page.unit, page.height - 20 * page.unit
        sketch.arrows((x, y), (x + speed * per_speed, y), INK, 1.4)
        sketch.text(f"{legends.number(speed)} m/s", x + speed * per_speed + 8 * page.unit, y, MUTED, 12)


def _draw_marker_key(sketch: Sketch, page: Page, left: float) -> None:
    for index, (name, colour) in enumerate(_MARKER_COLOURS.items()):
        x, y = (left + 4 + 44 * index) * page.unit, page.height - 20 * page.unit
        sketch.dots((x, y), colour, 3.5)
        legends.write_symbol(sketch, name, x + 9 * page.unit, y - page.unit, colour, 16)
