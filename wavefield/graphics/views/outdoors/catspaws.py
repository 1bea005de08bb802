"""The finest ripples, on a small tile that repeats. They keep the water near the eye sharp."""

import math
from dataclasses import replace
from functools import partial

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.picture import SCREEN, Layer, PaintedTexture, Texture
from wavefield.graphics.views.currents import retime_modes
from wavefield.graphics.views.outdoors.foam import LACE
from wavefield.graphics.views.ripples import follow_wind, still_water_ripples
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.textures import GridStack, Layout
from wavefield.seas.sea import Sea
from wavefield.theory.fields import FIELDS

_POINTS, _WAVES = 256, 900
_FEWEST, _MOST = 9, 64  # wavelengths along the tile
_SPREAD = 55.0  # degrees about the wind
_GROWTH, _LONGEST = 4.0, 0.5  # from one size of tile to the next; and its longest wave, in the sea's wavelengths
_PIXELS_ALONG = (720.0, 240.0)  # a tile longer than the first needs a finer one, and under the second a coarser one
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
        place, self.side = partial(stack.place, Layout(0 * steps, steps, steps), np.zeros(2)), side
        self._largest = max(0, math.floor(math.log(_LONGEST * scales.wavelength * _FEWEST / side, _GROWTH)))
        paces = (modes.omega / math.sqrt(_GROWTH) ** size for size in range(self._largest + 1))
        self._launchers = [place(clock=retime_modes(modes, omega, loop)) for omega in paces]

    def launch(self, time: float, size: int = 0) -> jax.Array:
        """The tile, with its ripples at the pace that suits one of the sizes that `choose_tiles` gives."""
        return self._launchers[size](time)

    def choose_tiles(self, pixels: Floats) -> tuple[tuple[int, int], list[tuple[float, float]]]:
        """Two sizes of tile that keep the water sharp, and then the side and the weight of each.

        `pixels` are the length of a pixel, in m, on the nearest water and on water up to twice as far away.
        A wind sea's short waves are alike at all scales, so the one tile serves, enlarged, from any height.
        """
        finer, coarser = (math.log(side / self.side, _GROWTH) for side in pixels * _PIXELS_ALONG)
        if (size := min(coarser, self._largest)) <= 0:
            return (0, 0), [(self.side, 1.0), (self.side / _GROWTH, min(max(-finer, 0.0), 1.0))]
        whole = math.ceil(size) - 1
        side, share = self.side * _GROWTH**whole, size - whole
        return (whole, whole + 1), [(side, math.sqrt(1 - share)), (_GROWTH * side, math.sqrt(share))]


def paint_catspaws(launched: np.ndarray) -> PaintedTexture:
    """A texture with the slopes in red and green, and foam's patches and veins in blue and alpha."""
    textures: dict[str, Texture] = {"u_slopes": launched[0].view(np.uint8), "u_lace": LACE}
    layer = Layer(("screen.vert", "catspaws.frag"), {"a_corner": SCREEN}, {}, textures, depth_test=False)
    return PaintedTexture(layer, (_POINTS, _POINTS))
