"""The cutaway view: a slab of sea seen from above one corner.

Its walls are unlit, so their colours can be read against the bar, and the pressure is Wheeler-stretched to meet the
surface. Particles on a wall show the part of their motion in its plane, with trails one period long. Arrows are cut
short at a twentieth of the span.

The panel plots pressure against still-water depth at the probe. Its envelope is the bound for a regular wave or a
focused group, and ±2 standard deviations for a random sea. A `body` is a `FloatingSection` with its default added mass
and damping, and it does not disturb the waves.

Over a sloping bed there is no probe or panel until a probe is placed, and none on dry land.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.colours import MOTE, PROBE, SHADOW, WATERLINE, as_texture
from wavefield.graphics.drawing.picture import Picture, Size, View
from wavefield.graphics.drawing.sketch import Paint, Sketch, fade
from wavefield.graphics.views import legends
from wavefield.graphics.views.bound import BoundGrid, draw_linear_surface, first_order
from wavefield.graphics.views.currents import CurrentArrows
from wavefield.graphics.views.framing import Framing, column_spacing
from wavefield.graphics.views.legends import Page, Writing
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.pile import Lighting, Pile
from wavefield.graphics.views.scales import Scales, centre_sea
from wavefield.graphics.views.shore import plan_grid
from wavefield.graphics.views.slab.barrier import THICKNESS, Barrier
from wavefield.graphics.views.slab.body import Body, body_layer
from wavefield.graphics.views.slab.particles import Particles
from wavefield.graphics.views.slab.pressure_panel import PANEL_WIDTH, PressurePanel
from wavefield.graphics.views.slab.stage import Stage
from wavefield.graphics.views.slab.top import Top
from wavefield.graphics.views.slab.walls import Wall, Walls, trace_sides
from wavefield.graphics.views.swarm import seeding
from wavefield.graphics.views.swarm.lattice import Lattice, Slab
from wavefield.graphics.views.swarm.layers import Dots, Instant, Style
from wavefield.options.view import ViewSettings
from wavefield.seas.derive import without_wall
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.bound_squares import BoundSquares

_WIDTH = 0.6  # of the slab, for a length of 1
_WALLS = Wall.around(_WIDTH)
_AZIMUTH, _ELEVATION, _DISTANCE = -63.0, 22.0, 3.6
# Particles that show through the top, down to a drawn depth.
_MOTES, _MOTE_DEPTH, _MOTE_LATTICE = 1000, 0.06, (4, 24, 40)
_MOTE_STYLE = Style(as_texture(np.array([MOTE])), 0, 1, size=2.6 / 720, brightness=0.9, clarity=0.1)
_WIDEST_PILE, _TOWER, _RIPPLES_BY_A_PILE = 0.2, 0.55, 0.45  # as drawn; in its radii; and so that its rings show
_RIPPLES = 0.6  # of their usual height, since the top is seen more steeply than the cloud's
_ELEVATION_OVER_A_PILE = 31.0
_AZIMUTH_ASHORE, _ELEVATION_ASHORE = -110.0, 25.0
_PILE_LIGHT = (-52.0, 32.0)  # degrees round from the camera, and up
_KEYLIGHT, _SKYLIGHT = np.array([0.56, 0.52, 0.45]), np.array([0.09, 0.12, 0.18])


class _Scene(NamedTuple):
    """What stays the same as time goes on."""

    settings: ViewSettings
    page: Page
    camera: Camera
    probe: tuple[float, float] | None  # from the centre, in m
    writing: Writing
    sketch_profile: Callable[[Floats], Sketch] | None  # if there is room for the pressure panel


class Cutaway(View):
    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._heading, self._title = summary_of(without_wall(sea)).heading, title
        self._scales = scales = Scales.measure(sea, settings)
        self._framing = framing = Framing.choose(scales, settings)
        self._centre = np.array(settings.centre or (0.0, 0.0))
        if scales.radiating and not (settings.centre or settings.pile or settings.body):
            self._centre = np.array([0, _WIDTH / 2 * framing.span])  # so that the near wall cuts through a splash
            sea = centre_sea(sea, self._centre)
        self._body = Body(sea, scales, framing, *settings.body) if settings.body else None
        self._pile = _make_pile(sea, scales, framing, settings, loop)
        self._barrier = barrier = Barrier.find(sea, scales, framing, framing.bottom(sea.depth))
        # Motes would hide rings and shallows, and follow linear orbits.
        self._has_motes = not (self._pile or scales.radiating or sea.is_steep or scales.shore)
        bound, sea = BoundSquares.from_modes(modes_of(sea)), first_order(sea)
        self._walls = Walls(sea, scales, framing, _WALLS, round(256 * detail))
        spacing = column_spacing(sea, scales, framing.span, (1, _WIDTH), 12)
        self._particles = Particles(sea, scales, framing, _WALLS, spacing, barrier)
        self._sea = sea
        self._current = CurrentArrows(sea, 0.85 * framing.floor, framing.per_depth)
        elevation = _ELEVATION_OVER_A_PILE if self._pile else _ELEVATION_ASHORE if scales.shore else _ELEVATION
        azimuth = barrier.look_towards(_AZIMUTH) if barrier else _AZIMUTH_ASHORE if scales.shore else _AZIMUTH
        self._stage = Stage(
            framing, _WIDTH, self._walls.bottom, azimuth, elevation, _DISTANCE, THICKNESS * bool(barrier)
        )
        self._plan_surface(sea, bound, detail, loop)
        if self._has_motes:
            self._plan_motes(sea)
        self._compile_kernels(settings.time)

    def _plan_surface(self, sea: Sea, bound: BoundSquares | None, detail: float, loop: float | None) -> None:
        scales, framing = self._scales, self._framing
        columns, rows = (round(count * detail) for count in ((184, 40) if scales.shore else (128, 64)))
        self._x, self._y = x, y = _WALLS[0].stations(columns), _WALLS[2].stations(rows)
        self._eta = plan_grid(sea, x=x * framing.span, y=y * framing.span)
        self._bed = self._walls.ground.height(x)
        linear = replace(sea, is_steep=False) if sea.is_steep else None
        self._linear = linear and plan_grid(linear, x=x * framing.span, y=y * framing.span)
        self._bound = bound and BoundGrid(bound, x * framing.span, y * framing.span, framing.per_motion)
        ripples = _RIPPLES_BY_A_PILE if self._pile else 1.0 if scales.shore else _RIPPLES
        self._top = Top(sea, scales, framing, x, y, detail, loop, ripples)
        self._pile_cells = self._pile.cells_of(x * framing.span, y * framing.span) if self._pile else None

    def _plan_motes(self, sea: Sea) -> None:
        deepest = -min(_MOTE_DEPTH, sea.depth * self._framing.per_depth)
        slab = Slab(0.94, _WIDTH - 0.06, 0.3 * deepest, deepest, *self._framing.per_metre)
        self._lattice = Lattice(sea, slab, _MOTE_LATTICE)
        self._motes = Dots(self._lattice, seeding.scatter_evenly(slab, _MOTES), seeding.weights(_MOTES))

    def _compile_kernels(self, time: float) -> None:
        """Run the kernels side by side once, so that the first frame comes sooner."""
        with ThreadPoolExecutor(3) as pool:
            particles = partial(self._particles.launch, drift=False, probe=None, eye=direction(_AZIMUTH, 0))
            steps: list[Callable[[float], object]] = [self._top.launch, particles, self._eta]
            steps += [self._lattice.launch] if self._has_motes else []
            for started in [pool.submit(step, time) for step in (self._walls.launch, *steps)]:
                started.result()

    def complete_settings(self, settings: ViewSettings) -> ViewSettings:
        span = self._framing.span
        usual = self._centre + np.array([0.3 * span if settings.body or self._scales.radiating else 0.0, -span])
        reach = np.array([0.5, _WIDTH / 2]) * span
        probe = np.clip(settings.probe or usual, self._centre - reach, self._centre + reach)
        return replace(
            self._framing.apply_to(settings),
            azimuth=self._stage.azimuth if settings.azimuth is None else settings.azimuth,
            elevation=settings.elevation or self._stage.elevation,
            probe=tuple(probe) if settings.probe or not self._scales.shore else None,
            arrows=bool(settings.arrows),
        )

    def camera(self, settings: ViewSettings, size: Size) -> Camera:
        return self._set_scene(settings.at(0), size).camera

    def point_at(self, settings: ViewSettings, size: Size, pixel: tuple[float, float]) -> tuple[float, float] | None:
        camera = self.camera(settings, size)
        ray = camera.ray(pixel)
        x, y = self._centre + (camera.eye - ray * camera.eye[2] / ray[2])[:2] * self._framing.span
        return (x, y) if ray[2] * camera.eye[2] < 0 else None

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        time, scene, framing = settings.time, self._set_scene(settings.at(0), size), self._framing
        settings, page, camera = scene.settings, scene.page, scene.camera
        bound = self._bound.launch(time) if self._bound else None
        eta, linear, bound, slopes, pressures, particles, lattice, scattered, heave = jax.device_get(
            (
                self._eta(time)["eta"],
                self._linear and self._linear(time)["eta"],
                bound,
                self._top.launch(time, bound),
                self._walls.launch(time),
                self._particles.launch(time, settings.drift, scene.probe, camera.eye),
                self._lattice.launch(time) if settings.orbits and self._has_motes else None,
                self._pile and self._pile.launch(time, 1 / framing.span, self._pile_cells),
                self._body and self._body.launch(time),
            )
        )
        eta = eta * framing.per_motion if bound is None else eta * framing.per_motion + bound
        if scattered:
            eta += scattered.on_mesh.reshape(eta.shape)
        eta = np.maximum(eta, self._bed) if self._scales.shore else eta
        surfaces, shift = trace_sides(eta), np.zeros((eta.size, 3), np.float32)
        shift[:, 2] = eta.ravel()
        layers = self._top.split(self._top.layer(slopes, shift, camera, glassy=False))
        if self._pile:
            pile = self._pile.frame(scattered, np.zeros(3), 1 / framing.span)
            key = direction((settings.azimuth or 0) + _PILE_LIGHT[0], _PILE_LIGHT[1])
            layers = [pile.column(camera, Lighting(key, _KEYLIGHT, _SKYLIGHT)), pile.around(layers[0])]
        if lattice is not None:
            instant = Instant(time, time if settings.drift else None, lattice, camera)
            layers.append(self._motes.layer(instant, _MOTE_STYLE))
        layers += self._walls.layers(pressures, surfaces, camera, settings.pressure)
        hull = self._body.hull(heave) if self._body else None
        if hull is not None:
            layers.append(body_layer(hull, _WIDTH / 2 + 0.002, camera, depth_test=True))
        if self._barrier:
            layers = self._barrier.stand_among(layers, camera, _WIDTH)

        sketch, motion = Sketch(page.drawing_unit), self._particles.motion(time, settings.drift, particles)
        if linear is not None:
            for wall, surface in zip(_WALLS, trace_sides(linear * framing.per_motion), strict=True):
                if wall.faces(camera.eye):
                    draw_linear_surface(sketch, camera.pixels(wall.points(wall.stations(len(surface)), surface)))
        self._draw_edges(sketch, camera, surfaces, hull)
        self._particles.draw(
            sketch, motion, surfaces, camera, orbits=settings.orbits, arrows=bool(settings.arrows), in_air=0, hull=hull
        )
        sketches = [sketch, *scene.writing.at(time)]
        if page.labelled:
            self._stage.draw_current(sketch, camera, self._current, surfaces)
        if scene.sketch_profile and scene.probe:
            self._draw_probe(sketch, camera, eta, *(at / framing.span for at in scene.probe))
            sketches.append(scene.sketch_profile(motion.pressure))
        return Picture(size, layers, sketches, settings.background)

    @keep_last
    def _set_scene(self, settings: ViewSettings, size: Size) -> _Scene:
        settings, page = self.complete_settings(settings), Page.lay_out(size, settings)
        x, y = np.subtract(settings.probe or self._centre, self._centre).tolist()
        probe = (x, y) if settings.probe and self._walls.ground.height(x / self._framing.span) < 0 else None
        beside, sketch_profile = _panel_width(page, settings) if probe else 0, None
        camera = self._stage.camera(settings, size, beside)
        if not page.labelled:
            return _Scene(
                settings, page, camera, probe, legends.write_briefly(page, settings, self._framing.brief), None
            )
        sketch = self._stage.legends(page, settings, self._scales, self._heading)
        readout = legends.write_header(sketch, page, self._scales, self._title)
        if beside and settings.probe:
            sketch_profile = self._make_panel(x * bool(self._scales.shore)).draw(sketch, page, settings.probe)
        elif settings.pressure:
            legends.draw_corner_bar(sketch, page, legends.Bar.for_pressure(self._walls.limit))
        writing = Writing((*self._stage.sketch_ruler_and_margins(page, settings, camera, beside), sketch), readout)
        return _Scene(settings, page, camera, probe, writing, sketch_profile)

    @keep_last
    def _make_panel(self, x: float) -> PressurePanel:
        return PressurePanel(self._sea, self._scales, self._particles.list_levels(x), x, self._walls.limit)

    def _draw_edges(self, sketch: Sketch, camera: Camera, surfaces: list[Floats], hull: Floats | None) -> None:
        corners = []
        for wall, surface in zip(_WALLS, surfaces, strict=True):
            if wall.faces(camera.eye) and not (self._barrier and self._barrier.covers(wall)):
                along = wall.stations(len(surface))
                clear = 1.0 if hull is None or wall.axis else np.where(np.abs(along) > hull[0], 1, 0.25)
                if self._scales.shore:
                    clear = np.clip((surface - wall.ground_under(self._walls.ground, len(along))) / 0.002, 0, 1)
                rim = wall.points(along, surface)
                sketch.lines(camera.pixels(rim), WATERLINE, 1.5, 0.9 * clear)
                corners += [[end, [*end[:2], self._walls.bottom]] for end in (rim[0].tolist(), rim[-1].tolist())]
        if corners and not self._scales.shore:
            sketch.lines(camera.pixels(corners), WATERLINE, 1.2, np.array([0.4, 0.04]))

    def _draw_probe(self, sketch: Sketch, camera: Camera, eta: Floats, x: float, y: float) -> None:
        surface = eta[np.abs(self._y - y).argmin(), np.abs(self._x - x).argmin()]
        deepest = self._particles.list_levels(x * self._framing.span)[-1]
        heights = surface + 0.04, surface, deepest * self._framing.per_depth
        staff = camera.pixels([(x, y, height) for height in heights])  # its head, waterline and foot
        if any(abs((y, x)[wall.axis] - wall.offset) < 1e-6 and wall.faces(camera.eye) for wall in _WALLS):
            sketch.lines(staff[1:], fade(PROBE, 0.75), 1.3)
        sketch.lines(staff[:2], fade(SHADOW, 0.45), 3.6)
        sketch.lines(staff[:2], PROBE, 1.8)
        sketch.dots(staff[0], fade(Paint(SHADOW), 0.6), 6.2)
        sketch.dots(staff[0], Paint(PROBE), 4.8)


def _make_pile(sea: Sea, scales: Scales, framing: Framing, settings: ViewSettings, loop: float | None) -> Pile | None:
    if settings.pile is None:
        return None
    if settings.body:
        raise InputError("the pile and the body would both stand at the centre; drop one of the two")
    if settings.pile > _WIDEST_PILE * framing.span:
        raise InputError(f"a pile of radius {settings.pile:g} m does not fit in a span of {framing.span:g} m; widen it")
    return Pile(sea, scales, settings.pile, framing.exaggeration, _TOWER, loop)


def _panel_width(page: Page, settings: ViewSettings) -> float:
    """The width of the pressure panel, in units; 0 where there is none."""
    roomy = page.width >= max(860 * page.unit, page.height) and page.height >= 440 * page.unit
    return PANEL_WIDTH * (page.labelled and settings.pressure and roomy)
