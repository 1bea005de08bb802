"""Even axes, for formats that know only a start, a step and a count, and whether a sea repeats along one."""

import math

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError

_UNEVEN = 1e-6  # of a step
# A mismatch below this share of the elevation's standard deviation is no seam.
SEAMLESS = 0.01
_ROUND = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)


def even_step(name: str, values: Floats) -> float:
    """The size of the step between two or more values, which rise or fall evenly."""
    step = (values[-1] - values[0]) / (len(values) - 1)
    if not step or np.abs(np.diff(values) / step - 1).max() > _UNEVEN:
        raise InputError(f"--{name} must be evenly spaced for this format; give a range, as start:stop:step")
    return float(f"{abs(step):.12g}")


def round_below(value: float) -> float:
    """The greatest round number that is not above a positive `value`."""
    decade = math.floor(math.log10(value))
    candidates = (float(f"{digits}e{power}") for power in (decade - 1, decade, decade + 1) for digits in _ROUND)
    return max(number for number in candidates if number <= value)


def relative_size(amplitude: Floats, gain: Floats) -> float:
    """The standard deviation of waves that are each scaled by `gain`, over that of the waves themselves."""
    return float(np.linalg.norm(amplitude * gain) / (np.linalg.norm(amplitude) or 1))


def mismatch(amplitude: Floats, rate: Floats, span: float) -> float:
    """How much the surface differs `span` further on, in standard deviations. `rate` is in radians a unit of span."""
    return relative_size(amplitude, 2 * np.sin(rate * span / 2))
