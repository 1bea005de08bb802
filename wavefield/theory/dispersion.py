"""The dispersion relation ω² = g k tanh kh."""

import numpy as np
from numpy.typing import ArrayLike

from wavefield.checks import Floats

GRAVITY = 9.80665
DENSITY = 1025.0
# Far beyond any water wave, and close enough that no field leaves float32's range.
OMEGA_RANGE = (1e-9, 1e4)
PERIOD_RANGE = (1e-3, 1e9)

# Beyond this kh, tanh kh is 1 in float64.
_DEEP = 20.0


def solve_wavenumber(omega: ArrayLike, depth: float | Floats, gravity: float) -> Floats:
    """k in rad/m for ω in rad/s, to machine precision."""
    deep = np.asarray(omega, dtype=np.float64) ** 2 / gravity
    if np.ndim(depth) == 0 and np.isinf(depth):
        return deep
    target = np.minimum(deep * depth, _DEEP)
    kh = target / np.sqrt(np.tanh(target))  # within 5 %, so five Newton steps converge everywhere
    for _ in range(5):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - target) / (tanh + kh * (1 - tanh * tanh))
    return np.where(target < _DEEP, kh / depth, deep)


def angular_frequency(wavenumber: ArrayLike, depth: float, gravity: float) -> Floats:
    k = np.asarray(wavenumber, dtype=np.float64)
    return np.sqrt(gravity * k * np.tanh(k * depth))


def group_ratio(kh: ArrayLike) -> Floats:
    """c_g / c = (1 + 2kh / sinh 2kh) / 2."""
    twice = 2 * np.minimum(kh, 2 * _DEEP)
    return 0.5 * (1 + twice / np.sinh(twice))
