"""The finest ripples, on a small tile that repeats. They keep the water near the eye sharp."""

import math
from dataclasses import replace

import numpy as np

from wavefield.graphics.drawing.picture import SCREEN, Layer, PaintedTexture, Texture
from wavefield.graphics.views.framing import Scales
from wavefield.graphics.views.outdoors.foam import LACE
from wavefield.graphics.views.ripples import follow_wind, still_water_ripples
from wavefield.graphics.views.textures import GridStack, Layout
from wavefield.seas.sea import Sea
from wavefield.theory.fields import FIELDS

_POINTS, _WAVES = 256, 900
_FEWEST, _MOST = 9, 64  # wavelengths along the tile
_SPREAD = 55.0  # degrees about the wind
_RMS_SLOPE = 0.27  # of the bytes' whole range


class Catspaws:
    """A tile of ripples' slopes along and across the wind, which blows along the tile's x."""

    def __init__(self, sea: Sea, scales: Scales, side: float, loop: float | None) -> None:
        random = np.random.default_rng(0)
        count = _FEWEST * (_MOST / _FEWEST) ** random.random(_WAVES)
        # Whole numbers of wavelengths each way make the tile's edges meet.
        k = math.tau / side * np.round(count * np.exp(1j * np.radians(random.normal(0, _SPREAD, _WAVES))))
        slope, phase = _RMS_SLOPE * math.sqrt(2 / _WAVES), 360 * random.random(_WAVES)
        modes = replace(still_water_ripples(sea, np.abs(k), slope, np.zeros(_WAVES), phase, loop), kx=k.real, ky=k.imag)
        modes = follow_wind(modes, scales)
        gains = np.array([FIELDS[name].gain(modes) for name in ("slope_x", "slope_y")])
        stack = GridStack(modes, gains, (_POINTS, _POINTS), as_bytes=True)
        steps = np.full((1, 2), side / _POINTS)
        self.launch, self.side = stack.place(Layout(0 * steps, steps, steps), np.zeros(2)), side


def paint_catspaws(launched: np.ndarray) -> PaintedTexture:
    """A texture with the slopes in red and green, and foam's patches and veins in blue and alpha."""
    textures: dict[str, Texture] = {"u_slopes": launched[0].view(np.uint8), "u_lace": LACE}
    layer = Layer(("screen.vert", "catspaws.frag"), {"a_corner": SCREEN}, {}, textures, depth_test=False)
    return PaintedTexture(layer, (_POINTS, _POINTS))
