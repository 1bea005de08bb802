"""Whitecaps and wind streaks. Foam lies where the surface's particles crowd, and there is more in a larger sea."""

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.picture import SCREEN, Layer, PaintedTexture
from wavefield.graphics.views.scales import Scales
from wavefield.theory.crowding import crowding_gain
from wavefield.theory.modes import Modes

LACE = PaintedTexture(Layer(("screen.vert", "lace.frag"), {"a_corner": SCREEN}, depth_test=False), (512, 512))

# Foam starts at this many standard deviations of crowding, for these significant heights in m.
_HEIGHTS, _DEVIATIONS = (0.5, 1.5, 4.0, 12.0), (3.2, 1.9, 0.95, 0.45)
_LAG = 0.35  # radians behind the crest


def foam_gain(modes: Modes, scales: Scales) -> Floats:
    """The gain of the crowding that leaves foam just behind each crest, in its own standard deviations."""
    return crowding_gain(modes, scales.wavelength) * np.exp(-1j * _LAG)


def foam_threshold(scales: Scales) -> float:
    """The crowding at which foam starts. A regular wave or a focused group has no wind, so it seldom breaks."""
    return float(np.interp(0 if scales.regular or scales.focus else scales.height, _HEIGHTS, _DEVIATIONS))
