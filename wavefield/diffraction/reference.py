"""The oracle for a cylinder: the textbook series in NumPy float64, a component at a time, sharing no code with it.

Arrays are plain, with time first.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import h2vp, hankel2, jvp

from wavefield.base.checks import Floats
from wavefield.seas.sea import Sea


def _at_axis(sea: Sea, centre: tuple[float, float], time: ArrayLike) -> np.ndarray:
    """Each component's complex elevation there with no cylinder: (times, components)."""
    heading = np.radians(sea.heading)
    along = centre[0] * np.cos(heading) + centre[1] * np.sin(heading)
    theta = sea.omega * np.reshape(time, (-1, 1)) - sea.wavenumber * along + np.radians(sea.phase)
    return sea.amplitude * np.exp(1j * theta)


def _orders(kr: float) -> np.ndarray:
    return np.arange(math.ceil(kr + 6 * kr ** (1 / 3) + 8))[:, None]


def eta(sea: Sea, radius: float, centre: tuple[float, float], x: Floats, y: Floats, time: ArrayLike) -> Floats:
    """(times, y, x), with NaN inside the cylinder."""
    east, north = np.meshgrid(x - centre[0], y - centre[1])
    wet = np.hypot(east, north) >= radius * (1 - 1e-12)
    r, angle = np.hypot(east, north)[wet], np.arctan2(north, east)[wet]
    ratios = []
    for k, heading in zip(sea.wavenumber, np.radians(sea.heading), strict=True):
        m, alpha = _orders(k * radius), angle - heading
        outgoing = jvp(m, k * radius) / h2vp(m, k * radius) * hankel2(m, k * r)
        scattered = np.sum(np.where(m, 2, 1) * (-1j) ** m * outgoing * np.cos(m * alpha), axis=0)
        ratios.append(np.exp(-1j * k * r * np.cos(alpha)) - scattered)
    surface = np.full((np.size(time), *wet.shape), np.nan)
    surface[:, wet] = (_at_axis(sea, centre, time) @ np.array(ratios)).real
    return surface


def _on_wall(kr: float, alpha: Floats) -> np.ndarray:
    """The whole elevation over that at the axis. The Wronskian of J and H joins the incident and scattered parts."""
    m = _orders(kr)
    return np.sum(np.where(m, 2, 1) * (-1j) ** (m + 1) * 2 / (np.pi * kr * h2vp(m, kr)) * np.cos(m * alpha), axis=0)


def runup(sea: Sea, radius: float, centre: tuple[float, float], angle: ArrayLike, time: ArrayLike) -> Floats:
    """(times, angles), for angles in degrees from +x."""
    waves = zip(sea.wavenumber, sea.heading, strict=True)
    ratios = [_on_wall(k * radius, np.radians(np.ravel(angle) - heading)) for k, heading in waves]
    return (_at_axis(sea, centre, time) @ np.array(ratios)).real


def force(sea: Sea, radius: float, centre: tuple[float, float], time: ArrayLike) -> dict[str, Floats]:
    """The pressure, integrated over the wall. Moments are about the bed, or about still water if there is none."""
    k, h = sea.wavenumber, sea.depth
    pushes = []
    for kr, heading in zip(k * radius, np.radians(sea.heading), strict=True):
        angle = np.linspace(0, 2 * np.pi, 2 * len(_orders(kr)), endpoint=False)
        inward = -np.stack([np.cos(angle), np.sin(angle)])
        pushes.append(2 * np.pi * radius * np.mean(inward * _on_wall(kr, angle - heading), axis=1))
    waves = sea.density * sea.gravity * _at_axis(sea, centre, time)
    # The integrals of cosh k(z+h)/cosh kh, and of that times the height over the pivot.
    area = np.tanh(k * h) / k
    lever = -1 / k**2 if math.isinf(h) else h * area - np.expm1(-k * h) ** 2 / (1 + np.exp(-2 * k * h)) / k**2
    forces, tilts = (waves * area @ np.array(pushes)).real.T, (waves * lever @ np.array(pushes)).real.T
    return {"force_x": forces[0], "force_y": forces[1], "moment_x": -tilts[1], "moment_y": tilts[0]}
