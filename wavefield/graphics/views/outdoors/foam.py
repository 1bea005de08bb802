"""Whitecaps and wind streaks. Foam lies where the surface's particles crowd, and there is more in a larger sea."""

import math

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.picture import SCREEN, Layer, PaintedTexture
from wavefield.graphics.views.framing import Scales
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

LACE = PaintedTexture(Layer(("screen.vert", "lace.frag"), {"a_corner": SCREEN}, depth_test=False), (512, 512))

# Foam starts at this many standard deviations of crowding, for these significant heights in m.
_HEIGHTS, _DEVIATIONS = (0.5, 1.5, 4.0, 12.0), (3.2, 1.9, 0.95, 0.45)
_LEAST_CROWDING = 0.1  # so that a smooth swell has none, however high
_SHORTEST_BREAKER = 1 / 30  # in peak wavelengths; ripples crowd too, but are not seen to break
_LAG = 0.35  # radians behind the crest


def foam_gain(modes: Modes, scales: Scales) -> Floats:
    """The gain of crowding, in its own standard deviations."""
    east, north = (FIELDS[f"displacement_{axis}"].gain(modes) for axis in "xy")
    # To first order, the Jacobian of the displacement falls by this much.
    crowding = 1j * (modes.kx * east + modes.ky * north) * np.tanh(modes.k * modes.depth)
    crowding *= np.exp(-((modes.k * _SHORTEST_BREAKER * scales.wavelength / math.tau) ** 2))
    return crowding * np.exp(-1j * _LAG) / max(float(np.linalg.norm(crowding)) / math.sqrt(2), _LEAST_CROWDING)


def foam_threshold(scales: Scales) -> float:
    """No wind blows over a regular wave or a focused group, so they break as seldom as a small sea."""
    return float(np.interp(0 if scales.regular or scales.focus else scales.height, _HEIGHTS, _DEVIATIONS))
