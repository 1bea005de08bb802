"""How much the surface's particles crowd together, which is where pictures and maps put foam."""

import math

import numpy as np

from wavefield.base.checks import Floats
from wavefield.theory.modes import Modes

_LEAST_DEVIATION = 0.1  # so that a smooth swell has no foam, however high it is
_SHORTEST_BREAKER = 1 / 30  # in peak wavelengths; ripples crowd too, but are not seen to break


def crowding_gain(modes: Modes, peak_wavelength: float) -> Floats:
    """Each mode's part ka in the crowding, in standard deviations of the whole. It peaks at the mode's crests.

    For a sea that changes, the deviation is that of its highest record.
    """
    breaker = modes.k * _SHORTEST_BREAKER * peak_wavelength / math.tau
    crowding = modes.elevation * modes.k * np.exp(-(breaker**2))
    energy = modes.history.energy[modes.history.find_highest(modes.elevation)] if modes.history else 1
    return crowding / max(float(np.linalg.norm(crowding * np.sqrt(energy))) / math.sqrt(2), _LEAST_DEVIATION)
