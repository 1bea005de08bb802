"""Fitting a sea to a program that knows only the harmonics of one duration, each once."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wavefield.base.checks import Floats
from wavefield.formats.exports.exported import UNCHANGED
from wavefield.seas.definition import DesignCrest
from wavefield.seas.sea import Sea
from wavefield.theory.twins import group_twins

MAX_HARMONICS = 2**21
# How far from a whole harmonic SeaState lets a frequency lie.
_TOLERANCE = 1e-3


def merge_components(sea: Sea) -> Sea:
    """The same sea by rising frequency, with no idle components and none alike in frequency and heading."""
    waves, which = group_twins(sea.omega, sea.heading)
    phasor = sea.amplitude * np.exp(1j * np.radians(sea.phase))
    total = np.bincount(which, phasor.real) + 1j * np.bincount(which, phasor.imag)
    kept = np.flatnonzero(total) if total.any() else [0]
    total, waves = total[kept], waves[kept]
    omega, heading = sea.omega[waves], sea.heading[waves] % 360
    return replace(sea, amplitude=np.abs(total), omega=omega, heading=heading, phase=np.angle(total, deg=True))


def repeat_period(omega: Floats) -> float | None:
    """The time, in s, after which waves of these frequencies all repeat, if they do."""
    distinct = np.unique(omega)
    gap = np.diff(distinct, prepend=0).min()
    for parts in range(1, 101):  # the narrowest gap is a whole number of steps
        highest = round(distinct[-1] / gap * parts)
        if highest > MAX_HARMONICS:
            break
        period = float(f"{2 * math.pi * highest / distinct[-1]:.9g}")
        if _repeats(distinct, period):
            return period
    return None


def _repeats(omega: Floats, period: float) -> bool:
    harmonic = omega * period / (2 * math.pi)
    return bool(np.abs(harmonic - np.maximum(np.round(harmonic), 1)).max() < _TOLERANCE)


def on_harmonics(sea: Sea, duration: float) -> Sea:
    """The sea with each component on its own multiple of 2π/duration, moved as little as the order allows.

    The frequencies must rise. Phases at the origin at time 0 are kept, and wave numbers follow.
    """
    from scipy.optimize import isotonic_regression  # slow to import

    step, rank = 2 * math.pi / duration, np.arange(len(sea))
    usable = _usable_harmonics(2 * math.ceil(sea.omega[-1] / step) + 4 * len(sea), duration)
    wanted = np.interp(sea.omega / step, usable, np.arange(len(usable)))
    # Places are distinct and in order exactly when place − order never falls. Strong components move least.
    slack = isotonic_regression(wanted - rank, weights=_shares(sea) + 1e-12).x
    return replace(sea, omega=step * usable[np.maximum(np.floor(slack + 0.5).astype(int), 0) + rank])


def frequency_shifts(sea: Sea, moved: Sea) -> tuple[float, float]:
    """The energy-weighted root mean square and the largest of the relative changes in frequency."""
    relative = np.abs(moved.omega / sea.omega - 1)
    return math.sqrt(_shares(sea) @ relative**2), float(relative.max())


def describe_shift(sea: Sea, moved: Sea, crest: DesignCrest | None) -> str:
    typical, largest = frequency_shifts(sea, moved)
    if largest < 1e-8:
        return UNCHANGED
    # A small error in phase is the same relative error in elevation.
    drift = math.sqrt(_shares(sea) @ (moved.omega - sea.omega) ** 2)
    kept = "The elevation at the origin is the same at time 0, and"
    if crest is not None:
        kept = f"So is the design crest at {crest.time:g} s. From then, the elevation there"
    return (
        f"Frequencies moved by {100 * typical:.2g} % (rms; {100 * largest:.2g} % at most) to multiples of "
        f"2π/WaveTMax. Heights and headings are kept. {kept} differs "
        f"by a tenth of its standard deviation after about {float(f'{0.1 / max(drift, 1e-15):.2g}'):g} s."
    )


def _shares(sea: Sea) -> Floats:
    variance = sea.amplitude**2
    return variance / variance.sum() if variance.any() else np.full(len(sea), 1 / len(sea))


def _usable_harmonics(highest: int, duration: float) -> NDArray[np.int_]:
    """The harmonics that SeaState accepts. It tests them in single precision, where some beyond the 8,192nd fail."""
    harmonic, step = np.arange(1, highest + 1), 2 * math.pi / duration
    ratio = (step * harmonic).astype(np.float32) / np.float32(step)
    return harmonic[np.abs(ratio - harmonic) <= _TOLERANCE]
