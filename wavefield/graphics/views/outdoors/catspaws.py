"""The finest ripples, on a small tile that repeats. They keep the water near the eye sharp."""

import math
from dataclasses import replace

import numpy as np

from wavefield.graphics.drawing.picture import SCREEN, Layer, PaintedTexture, Texture
from wavefield.graphics.views.framing import Scales
from wavefield.graphics.views.outdoors.foam import LACE
from wavefield.graphics.views.ripples import windiness
from wavefield.graphics.views.textures import GridStack, Layout
from wavefield.seas.adjust import loop_sea
from wavefield.seas.definition import MAX_AMPLITUDE
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import WATER, Sea
from wavefield.theory.dispersion import OMEGA_RANGE, angular_frequency
from wavefield.theory.fields import FIELDS

_POINTS, _WAVES = 256, 900
_FEWEST, _MOST = 9, 64  # wavelengths along the tile
_SPREAD = 55.0  # degrees about the wind
_RMS_SLOPE = 0.27  # of the bytes' whole range


class Catspaws:
    """Slopes along and across the wind, which blows along the tile's x."""

    def __init__(self, sea: Sea, scales: Scales, side: float, loop: float | None) -> None:
        random = np.random.default_rng(0)
        count = _FEWEST * (_MOST / _FEWEST) ** random.random(_WAVES)
        # Whole numbers of wavelengths each way make the tile's edges meet.
        k = math.tau / side * np.round(count * np.exp(1j * np.radians(random.normal(0, _SPREAD, _WAVES))))
        waves = Sea(
            **{name: getattr(sea, name) for name in WATER},
            amplitude=np.minimum(_RMS_SLOPE * windiness(scales) * math.sqrt(2 / _WAVES) / np.abs(k), MAX_AMPLITUDE),
            omega=np.clip(angular_frequency(np.abs(k), sea.depth, sea.gravity), *OMEGA_RANGE),
            heading=np.zeros(_WAVES),
            phase=360 * random.random(_WAVES),
        )
        modes = replace(modes_of(loop_sea(waves, loop) if loop else waves), kx=k.real, ky=k.imag)
        gains = np.array([FIELDS[name].gain(modes) for name in ("slope_x", "slope_y")])
        self._stack = GridStack(modes, gains, (_POINTS, _POINTS), as_bytes=True)
        steps = np.full((1, 2), side / _POINTS)
        self._layout, self.side = Layout(0 * steps, steps, steps), side

    def texture(self, time: float) -> PaintedTexture:
        """Slopes in red and green; foam's patches and veins in blue and alpha."""
        slopes = np.asarray(self._stack(self._layout, np.zeros(2), 0.0, time))[0].view(np.uint8)
        textures: dict[str, Texture] = {"u_slopes": slopes, "u_lace": LACE}
        layer = Layer(("screen.vert", "catspaws.frag"), {"a_corner": SCREEN}, {}, textures, depth_test=False)
        return PaintedTexture(layer, (_POINTS, _POINTS))
