"""Waves on a current: ω = σ + kV and σ² = gk tanh kh, where V is the surface current along the wave.

σ + kV is concave in k, so Newton's method rises steadily from below to the smallest root. Where it passes the top
instead, there is no root: the wave is blocked. Arrays may be NumPy's or JAX's, and `depth` is None in deep water.
"""

from typing import Any

import numpy as np

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.theory.dispersion import group_ratio, solve_wavenumber

NEWTON_STEPS = 40  # a wave at the very point of blocking gains only one bit a step


def intrinsic_frequency(k: Any, depth: Any, gravity: Any) -> Any:
    """σ, in rad/s."""
    xp = namespace_of(k)
    return xp.sqrt(gravity * k * (1 if depth is None else xp.tanh(k * depth)))


def first_guess(omega: Any, along: Any, depth: Any, gravity: Any) -> Any:
    """The greater of the roots in deep and in shallow water, neither of which is above the true one."""
    xp = namespace_of(omega, along)
    deep = 4 * omega**2 / (xp.sqrt(gravity) + xp.sqrt(xp.maximum(gravity + 4 * along * omega, 0))) ** 2
    if depth is None:
        return deep
    speed = xp.sqrt(gravity * depth) + along
    return xp.maximum(deep, omega / xp.where(speed > 0, speed, xp.inf))


def newton_step(k: Any, omega: Any, along: Any, depth: Any, gravity: Any) -> tuple[Any, Any]:
    """A better k, and whether energy at this k still travels forward. Where it does not, k stays."""
    xp, sigma = namespace_of(k), intrinsic_frequency(k, depth, gravity)
    bed = 0 if depth is None else -4 * k * depth * xp.exp(-2 * k * depth) / xp.expm1(-4 * k * depth)  # 2kh / sinh 2kh
    energy_speed = sigma / k * (1 + bed) / 2 + along
    travels = energy_speed > 1e-6 * sigma / k
    return k + xp.where(travels, omega - sigma - k * along, 0) / xp.where(travels, energy_speed, 1), travels


def doppler_wavenumber(omega: Floats, along: Floats, depth: float | None, gravity: float) -> tuple[Floats, np.ndarray]:
    """k in rad/m, and which waves travel. For the others, k is some positive number."""
    k = first_guess(omega, along, depth, gravity)
    for _ in range(NEWTON_STEPS):
        before, (k, travels) = k, newton_step(k, omega, along, depth, gravity)
        if np.all(np.abs(k - before) <= 1e-13 * k):
            break
    return k, travels


def wavenumber_on_current(omega: Floats, depth: float, gravity: float, along: float) -> tuple[Floats, np.ndarray]:
    """k on a current `along` the waves, and which can travel. The others keep still water's k. `depth` may be inf."""
    still = solve_wavenumber(omega, depth, gravity)
    if not along:
        return still, np.ones(omega.shape, bool)
    k, travels = doppler_wavenumber(omega, np.full(omega.shape, along), depth if depth < np.inf else None, gravity)
    return np.where(travels, k, still), travels


def doppler_frequency(intrinsic: Floats, kx: Floats, ky: Floats, flow: Floats) -> Floats:
    """ω = σ + K·U at a fixed point, for waves of known length on a `flow` (u, v). It is negative if they go back."""
    return intrinsic + flow[0] * kx + flow[1] * ky


def ground_group_speed(k: float, omega: float, intrinsic: float, depth: float) -> float:
    """dω/dk = c_g + V: how fast a wave's energy travels over the ground, in m/s. Here deep water's `depth` is inf."""
    return (intrinsic * float(group_ratio(k * depth)) + omega - intrinsic) / k
