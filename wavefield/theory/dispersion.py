"""The dispersion relation ω² = g k tanh kh."""

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats

GRAVITY = 9.80665
DENSITY = 1025.0
# Far beyond any water wave, and close enough that no field leaves float32's range.
OMEGA_RANGE = (1e-9, 1e4)
PERIOD_RANGE = (1e-3, 1e9)

# Beyond this kh, tanh kh is 1 in float64.
DEEP_KH = 20.0


def solve_wavenumber(omega: ArrayLike, depth: float | Floats, gravity: float) -> Floats:
    """k in rad/m for ω in rad/s, to machine precision."""
    deep = np.asarray(omega, dtype=np.float64) ** 2 / gravity
    if np.ndim(depth) == 0 and np.isinf(depth):
        return deep
    return shoal_wavenumber(deep, depth)


def shoal_wavenumber(deep: Floats, depth: float | Floats) -> Floats:
    """The root of k tanh kh = `deep`, which is ω²/g."""
    xp = namespace_of(deep, depth)
    target = xp.minimum(deep * depth, DEEP_KH)
    kh = target / xp.sqrt(xp.tanh(target))  # within 5 %, so five Newton steps converge everywhere
    for _ in range(5):
        tanh = xp.tanh(kh)
        kh = kh - (kh * tanh - target) / (tanh + kh * (1 - tanh * tanh))
    return xp.where(target < DEEP_KH, kh / depth, deep)


def shoaling_slopes(k: Floats, deep: Floats, depth: float | Floats) -> tuple[Floats, Floats]:
    """∂k/∂deep and ∂k/∂h at that root, from differentiating the relation itself. `depth` is finite."""
    xp, kh = namespace_of(k), k * depth
    bed = -4 * kh * xp.exp(-2 * kh) / xp.expm1(-4 * kh)  # 2kh / sinh 2kh, in a form that cannot overflow
    return k / deep / (1 + bed), -k / depth * bed / (1 + bed)


def angular_frequency(wavenumber: ArrayLike, depth: float, gravity: float) -> Floats:
    k = np.asarray(wavenumber, dtype=np.float64)
    return np.sqrt(gravity * k * np.tanh(k * depth))


def group_ratio(kh: ArrayLike) -> Floats:
    """c_g / c = (1 + 2kh / sinh 2kh) / 2."""
    xp = namespace_of(kh)
    twice = 2 * xp.minimum(kh, DEEP_KH)
    return 0.5 * (1 + twice / xp.sinh(twice))
