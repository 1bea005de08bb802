"""The bulk parameters of a set of components."""

import math
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.theory.twins import group_twins

FEW_WAVES = 64  # among which the tallest stands out, even if they go every way alike


class Summary(NamedTuple):
    hs: float
    height: float  # crest to trough where there is one frequency, and otherwise Hs, if the waves can reach it
    regular: bool  # whether there is one frequency
    tp: float
    te: float
    tm01: float
    tm02: float
    heading: float
    spread: float


def mean_direction(resultant: complex) -> tuple[float, float]:
    """Mean heading and circular spread in degrees, from the energy-weighted mean of exp(i·heading)."""
    # Rounding keeps a heading a hair under 0 from reading as 360, and a long-crested spread at 0.
    heading = round(math.degrees(np.angle(resultant)), 10) % 360
    return heading, math.degrees(math.sqrt(2 * max(0.0, round(1 - abs(resultant), 13))))


def summarize(amplitude: Floats, omega: Floats, heading: Floats, phase: Floats) -> Summary:
    waves, which = group_twins(omega, heading)
    phasor = amplitude * np.exp(1j * np.radians(phase))
    merged = np.hypot(np.bincount(which, phasor.real), np.bincount(which, phasor.imag))
    frequency, towards = omega[waves] / (2 * math.pi), np.radians(heading[waves] % 360)
    variance = merged**2 / 2
    hs = 4 * math.sqrt(variance.sum())
    share = variance / variance.sum() if hs else np.full(len(waves), 1 / len(waves))
    regular = len(group_twins(frequency[share > 0], 0 * frequency[share > 0])[0]) == 1
    resultant = complex(share @ np.exp(1j * towards))
    if abs(resultant) < 1e-9:  # a standing wave has no mean heading, but it has an axis; rings have neither
        has_axis = len(waves) <= FEW_WAVES or abs(share @ np.exp(2j * towards)) > 1e-9
        resultant = 1e-14 * np.exp(1j * towards[np.argmax(share)] * has_axis)
    mean_heading, spread = mean_direction(resultant)
    tallest = 2 * float(merged.sum())
    return Summary(
        hs=hs,
        height=tallest if regular else min(hs, tallest),
        regular=regular,
        tp=1 / _peak_frequency(frequency, share),
        te=float(share @ (1 / frequency)),
        tm01=1 / float(share @ frequency),
        tm02=1 / math.sqrt(share @ frequency**2),
        heading=mean_heading,
        spread=spread,
    )


def _peak_frequency(frequency: Floats, share: Floats) -> float:
    """Where the energy is densest. Components are unevenly spaced, so the tallest need not be the peak."""
    trial = np.unique(frequency[np.searchsorted(np.cumsum(share), (np.arange(256) + 0.5) / 256)])
    if len(frequency) > 4096:  # pooling near neighbours bounds the work
        _, pool, sizes = np.unique(
            np.round(np.log(frequency / frequency[0]), 3), return_inverse=True, return_counts=True
        )
        frequency, share = np.bincount(pool, frequency) / sizes, np.bincount(pool, share).astype(float)
    width = 0.03
    density = [share @ np.exp(-0.5 * ((frequency / f - 1) / width) ** 2) / f for f in trial]
    return float(trial[np.argmax(density)])
