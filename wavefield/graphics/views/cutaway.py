"""The cutaway view: a block of sea seen from above one corner."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from wavefield.checks import Floats
from wavefield.evaluation.evaluator import evaluator
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.colours import BACKDROP, INK, MUTED, PROBE, SHADOW, WATERLINE
from wavefield.graphics.drawing.picture import Layer, Picture, Size, grid_triangles, texel_centres
from wavefield.graphics.drawing.sketch import Sketch, faded
from wavefield.graphics.views import legends
from wavefield.graphics.views.body import Body, body_layer
from wavefield.graphics.views.framing import Framing, Scales, tick_step
from wavefield.graphics.views.legends import MARGIN, Page
from wavefield.graphics.views.panel import PANEL_WIDTH, Panel
from wavefield.graphics.views.particles import Particles
from wavefield.graphics.views.ripples import with_ripples
from wavefield.graphics.views.walls import Wall, Walls
from wavefield.seas.sea import Sea, summary_of
from wavefield.view_settings import ViewSettings

_WIDTH = 0.6  # of the block, for a length of 1
_WALLS = [Wall(0, -_WIDTH / 2, 1), Wall(0, _WIDTH / 2, 1), Wall(1, -0.5, _WIDTH), Wall(1, 0.5, _WIDTH)]
_AZIMUTH, _ELEVATION, _DISTANCE = -63.0, 22.0, 3.6


class Cutaway:
    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._sea, self._title = sea, title
        self._scales = scales = Scales.of(sea)
        self._framing = framing = Framing.of(scales, settings)
        self._walls = Walls(sea, scales, framing, _WALLS, round(256 * detail))
        self._particles = Particles(sea, scales, framing, _WALLS, spacing=1 / 12)
        self._panel = Panel(sea, scales, self._particles.levels, self._walls.limit)
        self._body = Body(sea, scales, framing, *settings.body) if settings.body else None

        x, y = _WALLS[0].stations(round(128 * detail)), _WALLS[2].stations(round(64 * detail))
        self._x, self._y = x, y
        self._eta = evaluator(sea, x=x * framing.span, y=y * framing.span)
        columns, rows = round(456 * detail), round(272 * detail)
        shading = self._shading_sea(4 * framing.span / columns, loop)
        fine = {"x": _WALLS[0].stations(columns) * framing.span, "y": _WALLS[2].stations(rows) * framing.span}
        self._slopes = evaluator(shading, x=fine["x"], y=fine["y"], fields=["slope_x", "slope_y"])
        east, north = np.meshgrid(x, y)
        texels = texel_centres(columns, east + 0.5), texel_centres(rows, north / _WIDTH + 0.5)
        self._mesh = np.stack([east, north, *texels], axis=-1).reshape(-1, 4)
        self._triangles = grid_triangles(len(y), len(x))
        with ThreadPoolExecutor(3) as pool:  # the kernels compile side by side, for an earlier first frame
            particles = partial(self._particles.motion, drift=False, probe=(0, 0), eye=direction(_AZIMUTH, 0))
            for started in [pool.submit(step, settings.time) for step in (self._slopes, particles, self._eta)]:
                started.result()

    def _shading_sea(self, shortest: float, loop: float | None) -> Sea:
        """The waves that the slope texture resolves. Long ones are exaggerated as the mesh is; short ones are not."""
        sea, scales = self._sea, self._scales
        wavelength = math.tau / sea.wavenumber
        gain = 1 + (self._framing.exaggeration - 1) * np.clip(3 * wavelength / scales.wavelength, 0, 1) ** 0.7
        resolved = replace(sea, amplitude=sea.amplitude * gain * np.clip(3 * wavelength / shortest - 2, 0, 1))
        return with_ripples(resolved, scales, shortest=shortest, count=600, loop=loop, strength=1.0)

    def resolved(self, settings: ViewSettings) -> ViewSettings:
        span = self._framing.span
        x, y = settings.probe or (0.3 * span if settings.body else 0.0, -span)
        return replace(
            self._framing.applied(settings),
            azimuth=_AZIMUTH if settings.azimuth is None else settings.azimuth,
            elevation=settings.elevation or _ELEVATION,
            probe=(np.clip(x, -span / 2, span / 2), np.clip(y, -span * _WIDTH / 2, span * _WIDTH / 2)),
            arrows=bool(settings.arrows),
        )

    def camera(self, settings: ViewSettings, size: Size) -> Camera:
        """Fits the block at the usual azimuth, so that it keeps its size as the camera goes round."""
        settings, page = self.resolved(settings), Page.of(size, settings)
        assert settings.azimuth is not None and settings.elevation is not None
        margins = np.array([[24, 84], [PANEL_WIDTH * _has_panel(page, settings) + 16, 62]]) * page.unit
        low, high = (margins[0], size - margins[1]) if page.labelled else np.outer([0.03, 0.97], size)
        heights = self._walls.bottom, 0.035
        middle = np.array([0, 0, np.mean(heights)])

        def looking_from(azimuth: float, elevation: float, focal: float, centre: Floats) -> Camera:
            away = direction(azimuth, elevation)
            return Camera.perspective(middle + _DISTANCE * away, -away, focal, centre, size, 2, 6)

        corners = [(x, y, z) for x in (-0.5, 0.5) for y in (-_WIDTH / 2, _WIDTH / 2) for z in heights]
        outline = looking_from(_AZIMUTH, max(_ELEVATION, settings.elevation), 1, np.zeros(2)).pixels(corners)
        # From higher up the block grows taller as it turns, by as much as its diagonal.
        turning = [1, 1 + 0.24 * np.clip((settings.elevation - _ELEVATION) / 40, 0, 1)]
        focal = float(np.min((high - low) / (np.ptp(outline, axis=0) * turning))) * settings.zoom
        centre = (low + high - focal * (outline.min(axis=0) + outline.max(axis=0))) / 2
        return looking_from(
            settings.azimuth, settings.elevation, focal, centre + np.multiply(settings.pan, [size[1], -size[1]])
        )

    def point_at(self, settings: ViewSettings, size: Size, pixel: tuple[float, float]) -> tuple[float, float] | None:
        camera = self.camera(settings, size)
        ray = camera.ray(pixel)
        x, y, _ = (camera.eye - ray * camera.eye[2] / ray[2]) * self._framing.span
        return (x, y) if ray[2] * camera.eye[2] < 0 else None

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        settings, page, framing = self.resolved(settings), Page.of(size, settings), self._framing
        assert settings.probe is not None and settings.azimuth is not None
        time, camera = settings.time, self.camera(settings, size)
        slopes = self._slopes(time)
        eta = np.asarray(self._eta(time)["eta"]) * framing.per_motion
        surfaces = [eta[0], eta[-1], eta[:, 0], eta[:, -1]]
        motion = self._particles.motion(time, settings.drift, settings.probe, camera.eye)
        top = Layer(
            ("surface.vert", "surface.frag"),
            {"a_place": self._mesh, "a_height": eta.ravel()},
            {
                "u_camera": camera.matrix,
                "u_eye": camera.eye,
                "u_sun": direction(settings.azimuth + 188, 34),  # a studio lamp, which follows the camera
                "u_crest": self._scales.crest * framing.per_motion,
            },
            {"u_slopes": np.stack([slopes["slope_x"], slopes["slope_y"]], axis=-1)},
            self._triangles,
        )
        pixel = 1 / float(np.hypot(*np.diff(camera.pixels([[0, 0, 0], [0, 0, -1]]), axis=0)[0]))
        layers = [top, *self._walls.layers(time, surfaces, camera, pixel, settings.pressure)]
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
        self._draw_scale(sketch, camera)
        if _has_panel(page, settings):
            self._draw_probe(sketch, camera, eta, np.divide(settings.probe, framing.span))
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

    def _draw_scale(self, sketch: Sketch, camera: Camera) -> None:
        """A ruler under the wall that faces the camera most squarely."""
        wall = max(_WALLS, key=lambda wall: wall.squareness(camera.eye))
        metres = tick_step(self._framing.span, 6)
        start, end = camera.pixels(wall.points(np.array([-0.5, 0.5]) * metres / self._framing.span, self._walls.bottom))
        across = (end - start)[::-1] * [-1, 1] / np.hypot(*(end - start))
        down = sketch.unit * across * np.sign(across[1])
        ends = [[point + 9 * down, point + 19 * down] for point in (start, end)]
        sketch.lines([[start + 14 * down, end + 14 * down], *ends], MUTED, 1.2)
        x, y = (start + end) / 2 + (30 + 16 * abs(across[0])) * down
        sketch.text(legends.length(metres), x, y, INK, 13, align=0.5)

    def _draw_probe(self, sketch: Sketch, camera: Camera, eta: Floats, place: Floats) -> None:
        surface = eta[np.abs(self._y - place[1]).argmin(), np.abs(self._x - place[0]).argmin()]
        heights = surface + 0.04, surface, self._particles.levels[-1] * self._framing.per_depth
        head, waterline, foot = camera.pixels([(*place, height) for height in heights])
        if any(wall.faces(camera.eye) and abs(place[1 - wall.axis] - wall.offset) < 1e-6 for wall in _WALLS):
            sketch.lines([waterline, foot], faded(PROBE, 0.75), 1.3)
        sketch.lines([head, waterline], faded(SHADOW, 0.45), 3.6)
        sketch.lines([head, waterline], PROBE, 1.8)
        sketch.dots(head, faded(SHADOW, 0.6), 6.2)
        sketch.dots(head, PROBE, 4.8)

    def _legends(self, page: Page, settings: ViewSettings, pressure: Floats) -> Sketch:
        assert settings.azimuth is not None and settings.probe is not None
        sketch, unit = Sketch(page.unit), page.unit
        if settings.zoom > 1.05 or any(settings.pan):
            # The block may now lie under the writing.
            width, height, dark = page.width, page.height, faded(BACKDROP, 0.9)
            sketch.shade([(0, 0), (width, 0)], (0, 130 * unit), dark)
            sketch.shade([(0, height), (width, height)], (0, -110 * unit), dark)
            if _has_panel(page, settings):
                sketch.shade([(width, 0), (width, height)], (-1.4 * PANEL_WIDTH * unit, 0), dark)
        legends.write_header(sketch, page, self._scales, self._title, settings.time)
        if _has_panel(page, settings):
            self._panel.draw(sketch, page, pressure, settings.probe)
        elif settings.pressure:
            legends.draw_corner_bar(sketch, page, self._walls.limit)
        legends.write_caption(sketch, page, self._framing.caption, self._framing.brief)
        sine, cosine = np.sin(np.radians(settings.azimuth)), np.cos(np.radians(settings.azimuth))
        east, north = 30 * unit * np.array([[-sine, 0.55 * cosine], [cosine, 0.55 * sine]])
        centre = np.array([(MARGIN + 34) * unit, page.height - 46 * unit])
        legends.draw_compass(sketch, centre, east, north, summary_of(self._sea).heading)
        return sketch


def _has_panel(page: Page, settings: ViewSettings) -> bool:
    return (
        page.labelled
        and settings.pressure
        and page.width >= max(860 * page.unit, page.height)
        and page.height >= 440 * page.unit
    )
