"""The cutaway view: a slab of sea seen from above one corner."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.evaluation.evaluator import evaluator
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.colours import MOTE, PROBE, SHADOW, WATERLINE, as_texture
from wavefield.graphics.drawing.picture import Picture, Size
from wavefield.graphics.drawing.sketch import Sketch, fade
from wavefield.graphics.views import legends
from wavefield.graphics.views.bound import BoundGrid, first_order
from wavefield.graphics.views.currents import CurrentArrows
from wavefield.graphics.views.framing import Framing, Scales, centre_sea, column_spacing
from wavefield.graphics.views.legends import Page
from wavefield.graphics.views.pile import Lighting, Pile
from wavefield.graphics.views.slab.body import Body, body_layer
from wavefield.graphics.views.slab.particles import Particles
from wavefield.graphics.views.slab.pressure_panel import PANEL_WIDTH, PressurePanel
from wavefield.graphics.views.slab.stage import Stage
from wavefield.graphics.views.slab.top import Top
from wavefield.graphics.views.slab.walls import Wall, Walls
from wavefield.graphics.views.swarm import seeding
from wavefield.graphics.views.swarm.lattice import Lattice, Slab
from wavefield.graphics.views.swarm.layers import Dots, Instant, Look
from wavefield.options.view import ViewSettings
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.bound_squares import BoundSquares

_WIDTH = 0.6  # of the slab, for a length of 1
_WALLS = Wall.around(_WIDTH)
_AZIMUTH, _ELEVATION, _DISTANCE = -63.0, 22.0, 3.6
# Particles that show through the top, down to a drawn depth.
_MOTES, _MOTE_DEPTH, _MOTE_LATTICE = 1000, 0.06, (4, 24, 40)
_MOTE_LOOK = Look(as_texture(np.array([MOTE])), 0, 1, size=2.6 / 720, brightness=0.9, clarity=0.1)
_WIDEST_PILE, _TOWER, _RIPPLES_BY_A_PILE = 0.2, 0.55, 0.45  # as drawn; in its radii; and so that its rings show
_ELEVATION_OVER_A_PILE = 31.0
_PILE_LIGHT = (-52.0, 32.0)  # degrees round from the camera, and up
_KEYLIGHT, _SKYLIGHT = np.array([0.56, 0.52, 0.45]), np.array([0.09, 0.12, 0.18])


class Cutaway:
    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._heading, self._title = summary_of(sea).heading, title
        self._scales = scales = Scales.measure(sea, settings)
        self._framing = framing = Framing.choose(scales, settings)
        self._centre = np.array(settings.centre or (0.0, 0.0))
        if scales.radiating and not (settings.centre or settings.pile or settings.body):
            self._centre = np.array([0, _WIDTH / 2 * framing.span])  # so that the near wall cuts through a splash
            sea = centre_sea(sea, self._centre)
        self._body = Body(sea, scales, framing, *settings.body) if settings.body else None
        self._pile = _make_pile(sea, scales, framing, settings, loop)
        self._rings = bool(self._pile) or scales.radiating
        bound, sea = BoundSquares.from_modes(modes_of(sea)), first_order(sea)
        self._walls = Walls(sea, scales, framing, _WALLS, round(256 * detail))
        spacing = column_spacing(sea, scales, framing.span, (1, _WIDTH), 12)
        self._particles = Particles(sea, scales, framing, _WALLS, spacing)
        self._panel = PressurePanel(sea, scales, self._particles.levels, self._walls.limit)
        self._current = CurrentArrows(sea, 0.85 * framing.floor, framing.per_depth)
        elevation = _ELEVATION_OVER_A_PILE if self._pile else _ELEVATION
        self._stage = Stage(framing, _WIDTH, self._walls.bottom, _AZIMUTH, elevation, _DISTANCE)
        self._plan_surface(sea, bound, detail, loop)
        self._plan_motes(sea)
        self._compile_kernels(settings.time)

    def _plan_surface(self, sea: Sea, bound: BoundSquares | None, detail: float, loop: float | None) -> None:
        scales, framing = self._scales, self._framing
        self._x, self._y = x, y = _WALLS[0].stations(round(128 * detail)), _WALLS[2].stations(round(64 * detail))
        self._eta = evaluator(sea, x=x * framing.span, y=y * framing.span)
        self._bound = bound and BoundGrid(bound, x * framing.span, y * framing.span)
        self._top = Top(sea, scales, framing, x, y, detail, loop, _RIPPLES_BY_A_PILE if self._pile else 1)
        self._pile_cells = self._pile.cells_of(x * framing.span, y * framing.span) if self._pile else np.empty(0)

    def _plan_motes(self, sea: Sea) -> None:
        deepest = -min(_MOTE_DEPTH, sea.depth * self._framing.per_depth)
        slab = Slab(0.94, _WIDTH - 0.06, 0.3 * deepest, deepest, *self._framing.per_metre)
        self._lattice = Lattice(sea, slab, _MOTE_LATTICE)
        self._motes = Dots(self._lattice, seeding.scatter_evenly(slab, _MOTES), seeding.weights(_MOTES))

    def _compile_kernels(self, time: float) -> None:
        """Run the kernels side by side once, so that the first frame comes sooner."""
        with ThreadPoolExecutor(3) as pool:
            particles = partial(self._particles.motion, drift=False, probe=(0, 0), eye=direction(_AZIMUTH, 0))
            steps: list[Callable[[float], object]] = [self._top.slopes, particles, self._eta, self._lattice.at]
            for started in [pool.submit(step, time) for step in steps]:
                started.result()

    def complete_settings(self, settings: ViewSettings) -> ViewSettings:
        span = self._framing.span
        usual = self._centre + np.array([0.3 * span if settings.body or self._scales.radiating else 0.0, -span])
        reach = np.array([0.5, _WIDTH / 2]) * span
        probe = np.clip(settings.probe or usual, self._centre - reach, self._centre + reach)
        return replace(
            self._framing.apply_to(settings),
            azimuth=_AZIMUTH if settings.azimuth is None else settings.azimuth,
            elevation=settings.elevation or self._stage.elevation,
            probe=tuple(probe),
            arrows=bool(settings.arrows),
        )

    def camera(self, settings: ViewSettings, size: Size) -> Camera:
        return self._stage.camera(
            self.complete_settings(settings), size, _panel_width(Page.lay_out(size, settings), settings)
        )

    def point_at(self, settings: ViewSettings, size: Size, pixel: tuple[float, float]) -> tuple[float, float] | None:
        camera = self.camera(settings, size)
        ray = camera.ray(pixel)
        x, y = self._centre + (camera.eye - ray * camera.eye[2] / ray[2])[:2] * self._framing.span
        return (x, y) if ray[2] * camera.eye[2] < 0 else None

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        settings, page, framing = self.complete_settings(settings), Page.lay_out(size, settings), self._framing
        assert settings.probe is not None
        time, camera = settings.time, self.camera(settings, size)
        probe = np.subtract(settings.probe, self._centre)
        eta = np.asarray(self._eta(time)["eta"]) * framing.per_motion
        more = None
        if self._bound:
            bound = self._bound(time) * framing.per_motion
            eta, more = eta + bound, self._top.bound_slopes(bound)
        pile = self._pile and self._pile.frame(time, np.zeros(3), 1 / framing.span)
        if pile:
            eta = eta + pile.heights(self._pile_cells)
        surfaces = [eta[0], eta[-1], eta[:, 0], eta[:, -1]]
        motion = self._particles.motion(time, settings.drift, (probe[0], probe[1]), camera.eye)
        layers = [self._top.layer(time, eta[..., None] * [0, 0, 1], camera, glassy=False, more=more)]
        if pile:
            key = direction((settings.azimuth or 0) + _PILE_LIGHT[0], _PILE_LIGHT[1])
            layers = [pile.column(camera, Lighting(key, _KEYLIGHT, _SKYLIGHT)), pile.around(layers[0], lifted=True)]
        if settings.orbits and not self._rings:  # motes would hide them
            instant = Instant(time, None, time if settings.drift else None, self._lattice.at(time), camera)
            layers.append(self._motes.layer(instant, _MOTE_LOOK))
        pixel = 1 / float(np.hypot(*np.diff(camera.pixels([[0, 0, 0], [0, 0, -1]]), axis=0)[0]))
        layers += self._walls.layers(time, surfaces, camera, pixel, settings.pressure)
        hull = self._body.hull(time) if self._body else None
        if hull is not None:
            layers.append(body_layer(hull, _WIDTH / 2 + 0.002, camera, depth_test=True))

        sketch = Sketch(page.unit if page.labelled else min(page.unit, size[1] / 500))
        self._draw_edges(sketch, camera, surfaces, hull)
        arrows = bool(settings.arrows)
        self._particles.draw(
            sketch, motion, surfaces, camera, orbits=settings.orbits, arrows=arrows, in_air=0, hull=hull
        )
        if not page.labelled:
            legends.write_caption(sketch, page, "", framing.brief * (settings.labels is not False))
            return Picture(size, layers, [sketch])
        self._stage.draw_ruler(sketch, camera)
        self._stage.draw_current(sketch, camera, self._current, surfaces)
        if _panel_width(page, settings):
            self._draw_probe(sketch, camera, eta, probe / framing.span)
        return Picture(size, layers, [sketch, self._legends(page, settings, motion.pressure)])

    def _draw_edges(self, sketch: Sketch, camera: Camera, surfaces: list[Floats], hull: Floats | None) -> None:
        for wall, surface in zip(_WALLS, surfaces, strict=True):
            if wall.faces(camera.eye):
                along = wall.stations(len(surface))
                clear = 1.0 if hull is None or wall.axis else np.where(np.abs(along) > hull[0], 1, 0.25)
                sketch.lines(camera.pixels(wall.points(along, surface)), WATERLINE, 1.5, 0.9 * clear)
                ends = wall.points(
                    along[[0, -1], None], np.array([[surface[end], self._walls.bottom] for end in (0, -1)])
                )
                sketch.lines(camera.pixels(ends), WATERLINE, 1.2, np.array([0.4, 0.04]))

    def _draw_probe(self, sketch: Sketch, camera: Camera, eta: Floats, place: Floats) -> None:
        surface = eta[np.abs(self._y - place[1]).argmin(), np.abs(self._x - place[0]).argmin()]
        heights = surface + 0.04, surface, self._particles.levels[-1] * self._framing.per_depth
        head, waterline, foot = camera.pixels([(*place, height) for height in heights])
        if any(wall.faces(camera.eye) and abs(place[1 - wall.axis] - wall.offset) < 1e-6 for wall in _WALLS):
            sketch.lines([waterline, foot], fade(PROBE, 0.75), 1.3)
        sketch.lines([head, waterline], fade(SHADOW, 0.45), 3.6)
        sketch.lines([head, waterline], PROBE, 1.8)
        sketch.dots(head, fade(SHADOW, 0.6), 6.2)
        sketch.dots(head, PROBE, 4.8)

    def _legends(self, page: Page, settings: ViewSettings, pressure: Floats) -> Sketch:
        assert settings.probe is not None
        sketch = self._stage.legends(page, settings, self._scales, self._heading, _panel_width(page, settings))
        legends.write_header(sketch, page, self._scales, self._title, settings.time)
        if _panel_width(page, settings):
            self._panel.draw(sketch, page, pressure, settings.probe)
        elif settings.pressure:
            legends.draw_corner_bar(sketch, page, legends.Bar.for_pressure(self._walls.limit))
        return sketch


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
