"""The ocean view: open water to the horizon."""

import math
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from wavefield.checks import Floats
from wavefield.graphics import legends
from wavefield.graphics.camera import Camera, direction
from wavefield.graphics.colours import INK, SHADOW
from wavefield.graphics.framing import Scales
from wavefield.graphics.legends import MARGIN, Page
from wavefield.graphics.nested import NestedGrids
from wavefield.graphics.picture import SCREEN, Layer, Painted, Picture, Size, grid_triangles
from wavefield.graphics.ripples import slope_variance, with_ripples
from wavefield.graphics.sketch import Sketch, faded
from wavefield.kernels.factors import Factors
from wavefield.seas.sea import Sea
from wavefield.view_settings import STEEPEST_OVER_OCEAN, ViewSettings

_AZIMUTH, _PITCH = -35.0, 7.5
_SUN = (134.0, 8.0)  # azimuth and elevation
_FOCAL = 1.45  # in picture heights
_GRIDS, _FARTHEST, _HORIZON = 11, 400.0, 2e4  # distances are in camera heights
_SPAN = 25.0  # in camera heights
_LOWEST = 1.8  # in crests: the camera stays out of the water
_STEEPEST_SLOPE = 0.6
_SKY_TOP = 0.7  # the sine of the highest elevation in the painted sky
_LACE = Painted(Layer(("screen.vert", "lace.frag"), {"a_corner": SCREEN}, depth_test=False), (512, 512))


@cache
def _sky(width: int, gloom: float) -> Painted:
    uniforms = {"u_sun": direction(*_SUN), "u_gloom": gloom}
    layer = Layer(("screen.vert", "clouds.frag"), {"a_corner": SCREEN}, uniforms, depth_test=False)
    return Painted(layer, (width, width // 8))


class _Plan(NamedTuple):
    """What stays the same until the camera turns."""

    motion: Any
    slopes: Any
    attributes: dict[str, np.ndarray]
    triangles: np.ndarray
    sky: np.ndarray


class Ocean:
    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._title, self._detail = title, detail
        self._scales = scales = Scales.of(sea)
        self._exaggeration = settings.exaggeration or 1.0
        self._crest = scales.crest * self._exaggeration
        fitting = max((3.8 if scales.regular else 2.5) * self._crest, 0.05 * scales.wavelength)
        self._span = settings.span or _SPAN * fitting
        self._usual_height = max(self._span / _SPAN, _LOWEST * self._crest)
        self._drawn = replace(sea, amplitude=sea.amplitude * self._exaggeration)
        # Great seas come with wind and weather. The steps spare repainting the sky at every change.
        self._gloom = 0.0 if scales.regular else round(4 * float(np.clip((sea.hs - 4) / 8, 0, 1))) / 4
        self._rippled = with_ripples(
            self._drawn,
            scales,
            shortest=self._usual_height / 90,
            count=1200,
            loop=loop,
            strength=1.3 + 0.4 * self._gloom,
        )
        # In shallow water particles sway so far that the mesh would fold; it follows them only part of the way.
        sway = scales.sway * self._exaggeration
        self._sway = min(1.0, 1.3 * self._crest / sway, 0.05 * scales.wavelength / sway)
        # Foam starts where crowding is rare, and sooner in a gale; gentle seas and smooth swells have none.
        self._crowding = max(scales.slope * self._exaggeration, 0.08)
        self._foam_from = max(0.19, 1.6 * self._crowding) * (1 - 0.8 * self._gloom)
        self._plan = lru_cache(2)(self._planned)

    def resolved(self, settings: ViewSettings) -> ViewSettings:
        return replace(
            settings,
            span=self._span,
            azimuth=_AZIMUTH if settings.azimuth is None else settings.azimuth,
            elevation=min(settings.elevation or _PITCH, STEEPEST_OVER_OCEAN),
            zoom=min(settings.zoom, self._usual_height / (_LOWEST * self._crest)),
        )

    def point_at(self, settings: ViewSettings, size: Size, pixel: tuple[float, float]) -> tuple[float, float] | None:
        return None

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        settings = self.resolved(settings)
        assert settings.azimuth is not None and settings.elevation is not None
        height, turn = self._usual_height / settings.zoom, settings.azimuth + 90
        plan = self._plan(turn, settings.elevation, height, size)
        # The camera circles the origin. Panning carries that point over the water, as seen from the usual side.
        x, y = -4 * self._usual_height * _rotated(np.array(settings.pan), _AZIMUTH + 90 - turn) - [0, 4.5 * height]
        motion, slopes = plan.motion(x, y, settings.time), plan.slopes(x, y, settings.time)
        motion, slopes = (np.asarray(grids).reshape(-1, *grids.shape[2:]) for grids in (motion, slopes))
        sun = direction(_SUN[0] - turn, _SUN[1])
        uniforms = {
            "u_camera": _camera(settings.elevation, size).matrix,
            "u_sun": sun,
            "u_gain": np.array([self._sway, self._sway, 1]) / height,
            "u_frame": np.append(_rotated(np.array([x, y]), turn) / height, _rotated(np.eye(2)[0], turn)),
            "u_steepest": _STEEPEST_SLOPE,
            "u_gloom": self._gloom,
            "u_foam": np.array([self._foam_from, 0.8 / self._crowding]),
            "u_crest": self._crest / height,
        }
        water = Layer(
            ("ocean.vert", "ocean.frag"),
            plan.attributes,
            uniforms,
            {"u_motion": motion, "u_slopes": slopes.view(np.uint8), "u_lace": _LACE},
            plan.triangles,
        )
        painted = _sky(4096 if self._detail < 1.3 else 8192, self._gloom)
        sky = Layer(("sky.vert", "sky.frag"), {"a_corner": plan.sky}, {}, {"u_sky": painted})
        page = Page.of(size, settings)
        return Picture(size, [water, sky], [self._legends(page, settings.time)] if page.labelled else [])

    def _legends(self, page: Page, time: float) -> Sketch:
        sketch = Sketch(page.unit)
        sketch.shade([(0, page.height), (page.width, page.height)], (0, -140 * page.unit), faded(SHADOW, 0.4))
        y = page.height / page.unit - (60 if self._title else 30)
        legends.write_header(sketch, page, self._scales, self._title, time, y=y, muted=faded(INK, 0.75))
        if self._exaggeration != 1:
            note = f"Waves exaggerated ×{self._exaggeration:g}"
            sketch.text(note, page.width - MARGIN * page.unit, page.height - 12 * page.unit, INK, 12, align=1)
        return sketch

    def _planned(self, turn: float, pitch: float, height: float, size: Size) -> _Plan:
        camera, detail = _camera(pitch, size), self._detail
        corner = camera.ray([size[0], size[1]])
        lowest = -corner[1] / corner[2]  # where the bottom of the picture meets still water
        # Even steps in this power of distance give each grid a like share of what the eye can make out.
        distances = np.linspace((0.85 * lowest) ** -0.3, _FARTHEST**-0.3, _GRIDS - 1) ** (-1 / 0.3)
        distances = np.append(0.52 * lowest, distances)  # seen only when a crest passes under the camera
        down = math.radians(pitch)
        widths = 1.04 * size[0] / size[1] / (2 * _FOCAL) * (distances * math.cos(down) + 1.4 * math.sin(down)) + 0.22
        # A row of thin triangles costs a software renderer as much as eight rows of pixels.
        ring_rows = np.round(np.array([3, 9, 10, 11, 12, 13, 14, 16, 16, 8, 4]) * detail).astype(int)
        columns = round(112 * detail)
        pixel = distances**2 / (_FOCAL * 720 * detail * (1 + 0.05 * distances))  # ahead, on the face of a wave
        cell = np.diff(distances, append=2 * distances[-1]) / ring_rows
        shapes = [
            (8 * round(rows * detail / 8), 8 * round(across * detail / 8)) for rows, across in ((32, 136), (96, 720))
        ]
        coarse = NestedGrids(
            distances * height, widths * height, shapes[0], (0.6 * cell * height, 1.6 * widths / columns * height)
        )
        fine = NestedGrids(distances * height, widths * height, shapes[1], (pixel * height, 0 * pixel))

        sea, rippled = (Factors(replace(s, heading=s.heading - turn)) for s in (self._drawn, self._rippled))
        unresolved = (1 - fine.weights(rippled) ** 2) @ slope_variance(rippled.sea) + 0.0012
        attributes, triangles = _mesh(distances, widths, ring_rows, columns, unresolved, (coarse, fine), height)
        motion = [sea.gain(f"displacement_{axis}") for axis in "xyz"]
        # To first order, the Jacobian of the displacement falls by this much. Foam trails it a little.
        crowding = -1j * math.tau * (sea.per_x * motion[0] + sea.per_y * motion[1]) * self._sway * np.exp(-0.35j)
        slopes = np.array([rippled.gain("slope_x"), rippled.gain("slope_y")])
        return _Plan(
            coarse.planned(sea, np.array([*motion, crowding])),
            fine.planned(rippled, slopes / _STEEPEST_SLOPE, as_bytes=True),
            attributes,
            triangles,
            _sky_mesh(camera, turn),
        )


def _camera(pitch: float, size: Size) -> Camera:
    centre = np.divide(size, 2)
    return Camera.perspective(np.array([0, 0, 1.0]), direction(90, -pitch), _FOCAL * size[1], centre, size, 0.1, 1e9)


def _rotated(vector: Floats, degrees: float) -> Floats:
    turned_ = complex(*vector) * np.exp(1j * math.radians(degrees))
    return np.array([turned_.real, turned_.imag])


def _mesh(
    distances: Floats,
    widths: Floats,
    ring_rows: np.ndarray,
    columns: int,
    unresolved: Floats,
    grids: tuple[NestedGrids, NestedGrids],
    height: float,
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """A fan of rings, nearest first. Neighbours share their edge, so it is watertight."""
    ends = np.append(distances, _HORIZON)
    half_widths = np.append(widths, widths[-1] * _HORIZON / distances[-1])
    rings, triangles, count = [], [], 0
    for ring in range(len(distances)):
        farther = min(ring + 1, len(distances) - 1)
        rows = ring_rows[ring] + 1 if farther > ring else 5
        share, side = np.meshgrid(np.linspace(0, 1, rows), np.linspace(-1, 1, columns), indexing="ij")
        y = ends[ring] * (ends[ring + 1] / ends[ring]) ** share
        x = side * np.interp(y, ends, half_widths)
        variance = unresolved[ring] + share * (unresolved[farther] - unresolved[ring])
        texels = [nest.texels(grid, x * height, y * height) for nest in grids for grid in (ring, farther)]
        border = np.stack([np.trunc(side), -1.0 * ((share == 0) & (ring == 0))], axis=-1)
        rings.append(
            np.concatenate([np.stack([x, y, share, variance], axis=-1), *texels, border], axis=-1).reshape(-1, 14)
        )
        triangles.append(count + grid_triangles(rows, columns))
        count += share.size
    parts = np.split(np.concatenate(rings), [4, 8, 12], axis=1)
    return dict(zip(("a_place", "a_coarse", "a_fine", "a_border"), parts, strict=True)), np.concatenate(triangles)


def _sky_mesh(camera: Camera, turn: float) -> Floats:
    """Triangles over the screen down to just under the horizon, with each corner's place in the painted sky."""
    width, height = camera.size
    horizon = np.clip(camera.pixels([0, _HORIZON, 0])[1] + 0.02 * height, 0, height)
    pixels = np.stack(np.meshgrid(np.linspace(0, width, 33), np.linspace(0, horizon, 13)), axis=-1)
    x, y, z = np.moveaxis(camera.ray(pixels), -1, 0)
    around = (math.pi / 2 - np.arctan2(x, y)) / math.tau + turn / 360 % 1 + 0.5
    up = z / np.sqrt(x * x + y * y + z * z) / _SKY_TOP
    screen = (pixels / camera.size * 2 - 1) * [1, -1]
    return np.concatenate([screen, np.stack([around, up], axis=-1)], axis=-1).reshape(-1, 4)[grid_triangles(13, 33)]
