"""The ocean view: open water to the horizon."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wavefield.checks import Floats
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.colours import INK, SHADOW
from wavefield.graphics.drawing.picture import SCREEN, Layer, Painted, Picture, Size
from wavefield.graphics.drawing.sketch import Sketch, faded
from wavefield.graphics.views import legends
from wavefield.graphics.views.framing import Scales
from wavefield.graphics.views.legends import MARGIN, Page
from wavefield.graphics.views.outdoors.fan import FOCAL, Fan
from wavefield.graphics.views.outdoors.nested import Texture
from wavefield.graphics.views.outdoors.sky import SUN, painted_sky, sky_mesh
from wavefield.graphics.views.ripples import slope_variance, with_ripples
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.fields import FIELDS
from wavefield.view_settings import STEEPEST_OVER_OCEAN, ViewSettings

_AZIMUTH, _PITCH = -35.0, 7.5
# The camera's usual height in crests, and its least in crests and in wavelengths.
_OVER_REGULAR, _OVER_RANDOM, _LOWEST, _OVER_LONG_WAVES = 3.8, 2.5, 1.8, 0.05
# In camera heights: the span, how far the camera stands behind the point that it circles, and a pan of one picture.
_SPAN, _BEHIND, _PAN_REACH = 25.0, 4.5, 4.0
# The weather turns between these significant heights (m), in steps that spare repainting the sky at every change.
_FAIR_HS, _STORM_HS, _GLOOM_STEPS = 4.0, 12.0, 4
_RIPPLES, _RIPPLES_A_HEIGHT, _RIPPLE_STRENGTH, _STORM_RIPPLES = 1200, 90, 1.3, 0.4
# The mesh would fold if it followed particles that sway further than this, in crests and in wavelengths.
_SWAY_IN_CRESTS, _SWAY_IN_WAVELENGTHS = 1.3, 0.05
# Foam starts where crowding is rare, and sooner in a gale; gentle seas and smooth swells have none.
_LEAST_CROWDING, _FOAM_THRESHOLD, _FOAM_DEVIATIONS, _STORM_FOAM, _FOAM_GROWTH = 0.08, 0.19, 1.6, 0.8, 0.8
_FOAM_LAG = 0.35  # radians behind the crest
_STEEPEST_SLOPE = 0.6
_CAPILLARY_VARIANCE = 0.0012  # of slope, in ripples finer than any that are summed
_LACE = Painted(Layer(("screen.vert", "lace.frag"), {"a_corner": SCREEN}, depth_test=False), (512, 512))


class _Plan(NamedTuple):
    """What stays the same until the camera turns."""

    motion: Texture
    slopes: Texture
    attributes: dict[str, np.ndarray]
    triangles: np.ndarray
    sky: np.ndarray


class Ocean:
    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._title, self._detail = title, detail
        self._scales = scales = Scales.of(sea)
        self._exaggeration = settings.exaggeration or 1.0
        self._crest = scales.crest * self._exaggeration
        in_crests = _OVER_REGULAR if scales.regular else _OVER_RANDOM
        self._span = settings.span or _SPAN * max(in_crests * self._crest, _OVER_LONG_WAVES * scales.wavelength)
        self._usual_height = max(self._span / _SPAN, _LOWEST * self._crest)
        self._drawn = replace(sea, amplitude=sea.amplitude * self._exaggeration)
        storminess = float(np.interp(sea.hs, [_FAIR_HS, _STORM_HS], [0, 1]))
        self._gloom = 0.0 if scales.regular else round(_GLOOM_STEPS * storminess) / _GLOOM_STEPS
        self._rippled = with_ripples(
            self._drawn,
            scales,
            shortest=self._usual_height / _RIPPLES_A_HEIGHT,
            count=_RIPPLES,
            loop=loop,
            strength=_RIPPLE_STRENGTH + _STORM_RIPPLES * self._gloom,
        )
        widest_sway = min(_SWAY_IN_CRESTS * self._crest, _SWAY_IN_WAVELENGTHS * scales.wavelength)
        self._sway = min(1.0, widest_sway / (scales.sway * self._exaggeration))
        self._crowding = max(scales.slope * self._exaggeration, _LEAST_CROWDING)
        self._foam_from = max(_FOAM_THRESHOLD, _FOAM_DEVIATIONS * self._crowding) * (1 - _STORM_FOAM * self._gloom)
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
        # Panning carries the point that the camera circles over the water, as seen from the usual side.
        circled = -_PAN_REACH * self._usual_height * _rotated(np.array(settings.pan), _AZIMUTH - settings.azimuth)
        eye = circled - [0, _BEHIND * height]
        started = [texture(eye[0], eye[1], settings.time) for texture in (plan.motion, plan.slopes)]
        motion, slopes = (np.asarray(grids).reshape(-1, *grids.shape[2:]) for grids in started)
        place_in_sea, right_in_sea = _rotated(eye, turn) / height, _rotated(np.array([1.0, 0.0]), turn)
        uniforms = {
            "u_camera": _camera(settings.elevation, size).matrix,
            "u_sun": direction(SUN[0] - turn, SUN[1]),
            "u_gain": np.array([self._sway, self._sway, 1]) / height,
            "u_frame": np.append(place_in_sea, right_in_sea),
            "u_steepest": _STEEPEST_SLOPE,
            "u_gloom": self._gloom,
            "u_foam": np.array([self._foam_from, _FOAM_GROWTH / self._crowding]),
            "u_crest": self._crest / height,
        }
        textures: dict[str, np.ndarray | Painted] = {
            "u_motion": motion,
            "u_slopes": slopes.view(np.uint8),
            "u_lace": _LACE,
        }
        water = Layer(("ocean.vert", "ocean.frag"), plan.attributes, uniforms, textures, plan.triangles)
        painted = painted_sky(4096 if self._detail < 1.3 else 8192, self._gloom)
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
        camera = _camera(pitch, size)
        fan = Fan.under(camera, pitch, height, self._detail)
        drawn_sea, rippled_sea = (replace(sea, heading=sea.heading - turn) for sea in (self._drawn, self._rippled))
        drawn, rippled = modes_of(drawn_sea), modes_of(rippled_sea)
        unresolved = (1 - fan.slopes.weights(rippled) ** 2) @ slope_variance(rippled_sea) + _CAPILLARY_VARIANCE
        east, north, up = (FIELDS[f"displacement_{axis}"].gain(drawn) for axis in "xyz")
        # To first order, the Jacobian of the displacement falls by this much.
        crowding = 1j * (drawn.kx * east + drawn.ky * north) * self._sway
        foam = crowding * np.exp(-1j * _FOAM_LAG)
        slopes = np.array([FIELDS[name].gain(rippled) for name in ("slope_x", "slope_y")])
        return _Plan(
            fan.motion.planned(drawn, np.array([east, north, up, foam])),
            fan.slopes.planned(rippled, slopes / _STEEPEST_SLOPE, as_bytes=True),
            *fan.mesh(unresolved),
            sky_mesh(camera, turn),
        )


def _camera(pitch: float, size: Size) -> Camera:
    centre = np.divide(size, 2)
    return Camera.perspective(np.array([0, 0, 1.0]), direction(90, -pitch), FOCAL * size[1], centre, size, 0.1, 1e9)


def _rotated(vector: Floats, degrees: float) -> Floats:
    turned = complex(*vector) * np.exp(1j * math.radians(degrees))
    return np.array([turned.real, turned.imag])
