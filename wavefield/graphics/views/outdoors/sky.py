"""The weather, and the sky: painted once all round, and shown behind the water."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.picture import SCREEN, Layer, PaintedTexture, Texture, grid_triangles
from wavefield.options.view import SkyName

Light = tuple[float, float, float]  # linear

_AZIMUTHS, _ELEVATIONS = np.linspace(-180, 180, 97), np.array([-2, *range(0, 85, 6), 87, 89, 90])
_DOME = {"a_place": np.radians(np.stack(np.meshgrid(_AZIMUTHS, _ELEVATIONS), axis=-1)).reshape(-1, 2)}
_DOME_FACES = grid_triangles(len(_ELEVATIONS), len(_AZIMUTHS))


class Weather(NamedTuple):
    sun: tuple[float, float]  # its usual azimuth and elevation
    zenith: Light
    horizon: Light
    sunlight: Light
    daylight: Light  # on foam and on the buoy, from the whole sky
    cloud_shade: Light
    cloud_light: Light
    deep_water: Light
    thin_water: Light  # seen through a crest
    cloudiness: float  # 0 leaves a few clouds, and 1 hides the sun

    def uniforms(self, sun: Floats) -> dict[str, object]:
        """The uniforms that atmosphere.glsl declares."""
        return {f"u_{name}": value for name, value in self._asdict().items()} | {"u_sun": sun}


WEATHER: dict[SkyName, Weather] = {
    "noon": Weather(
        sun=(95.0, 48.0),
        zenith=(-0.01, 0.095, 0.40),
        horizon=(0.36, 0.53, 0.72),
        sunlight=(1.0, 0.95, 0.85),
        daylight=(0.72, 0.78, 0.84),
        cloud_shade=(0.30, 0.38, 0.52),
        cloud_light=(1.25, 1.22, 1.18),
        deep_water=(0.0, 0.024, 0.062),
        thin_water=(0.0, 0.085, 0.095),
        cloudiness=0.0,
    ),
    "sunset": Weather(
        sun=(130.0, 6.0),
        zenith=(-0.005, 0.06, 0.20),
        horizon=(0.36, 0.33, 0.37),
        sunlight=(1.0, 0.52, 0.17),
        daylight=(0.44, 0.42, 0.46),
        cloud_shade=(0.10, 0.11, 0.18),
        cloud_light=(0.72, 0.42, 0.29),
        deep_water=(0.001, 0.017, 0.034),
        thin_water=(0.004, 0.062, 0.052),
        cloudiness=0.08,
    ),
    "overcast": Weather(
        sun=(132.0, 13.0),
        zenith=(0.03, 0.06, 0.095),
        horizon=(0.27, 0.325, 0.37),
        sunlight=(0.17, 0.155, 0.12),
        daylight=(0.56, 0.63, 0.67),
        cloud_shade=(0.012, 0.024, 0.042),
        cloud_light=(0.15, 0.19, 0.24),
        deep_water=(0.001, 0.014, 0.025),
        thin_water=(0.006, 0.060, 0.052),
        cloudiness=1.0,
    ),
}


def mix_weather(first: Weather, second: Weather, share: float) -> Weather:
    return Weather(*(np.dot([1 - share, share], np.array(pair)) for pair in zip(first, second, strict=True)))


@lru_cache(8)
def painted_sky(width: int, sky: SkyName, sun: tuple[float, float]) -> PaintedTexture:
    uniforms = WEATHER[sky].uniforms(direction(*sun))
    layer = Layer(("screen.vert", "clouds.frag"), {"a_corner": SCREEN}, uniforms, depth_test=False)
    return PaintedTexture(layer, (width, width // 6))


def draw_sky(camera: Camera, turn: float, skies: Sequence[PaintedTexture], later: float) -> Layer:
    """The sky behind a drawing that is turned by `turn` degrees. Of two skies, the second has the share `later`."""
    uniforms = {"u_camera": camera.matrix, "u_turn": math.radians(turn % 360), "u_later": later}
    textures: dict[str, Texture] = dict(zip(("u_sky", "u_later_sky"), skies, strict=False))
    return Layer(
        ("sky.vert", "sky.frag"), _DOME, uniforms, textures, _DOME_FACES, defines=("TWO_SKIES",) * len(skies[1:])
    )
