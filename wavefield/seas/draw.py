"""Turning a spectrum into components.

A seed must give the same sea in every release, so nothing here may change a result; a test pins it.

1. The frequency axis is cut into bins that hold equal parts of ∫√S df. That is finer at the peaks than even
   bins are, and keeps far more of the short waves than equal-energy bins do.
2. Each bin gives one component with the bin's energy, at a random frequency inside it.
3. A golden-ratio sequence picks each component's wave system and its quantile of the spreading, so that any
   run of neighbouring frequencies covers the directions evenly.
4. Each system's components are scaled and turned, by a hair, to its exact variance, mean heading and spread.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.seas.spreading import band_index
from wavefield.seas.system import WaveSystem

# No component is turned further than this, in radians, to mend the spread.
_FURTHEST_TURN = 0.5


class DrawnComponents(NamedTuple):
    frequency: Floats
    variance: Floats
    heading: Floats
    phase: Floats
    exponential: Floats  # unit-mean factors on the variance, which make the amplitudes Rayleigh


def golden_sequence(count: int, start: float = 0.5) -> Floats:
    return (start + np.arange(count) * (math.sqrt(5) - 1) / 2) % 1


def _uniform_numbers(seed: int, shape: tuple[int, int]) -> Floats:
    """Numbers in (0, 1) from PCG64's raw bits: NumPy keeps those stable, but not its distributions."""
    bits = np.random.PCG64(seed).random_raw(shape) >> np.uint64(12)
    return (bits + 0.5) * 2.0**-52


def draw_components(
    weighted: Sequence[tuple[float, WaveSystem]], count: int, seed: int, repeat_period: float | None
) -> DrawnComponents:
    systems = [system for share, system in weighted if share > 0]
    shares = np.array([share for share, _ in weighted if share > 0])
    edges = np.unique(np.concatenate([system.edges[system.edges <= system.highest] for system in systems]))
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    densities = shares[:, None] * [s.unit_density(middles) * (middles < s.highest) for s in systems]
    density = densities.sum(axis=0)
    energy, measure = (np.concatenate([[0], np.cumsum(d * widths)]) for d in (density, np.sqrt(density)))

    random = _uniform_numbers(seed, (count + 1, 3))
    start, (jitter, phase, chance) = random[0, 0], random[1:].T
    cuts = np.interp(np.linspace(0, measure[-1], count + 1), measure, edges)
    if repeat_period is not None:
        harmonics = _harmonic_cuts(cuts, repeat_period, peak=middles[np.argmax(density)])
        cuts = (harmonics - 0.5) / repeat_period
    below = np.interp(cuts, edges, energy)
    bin_energy = np.diff(below)
    # Staying off the bin's ends keeps neighbours from beating for hours.
    inner = np.interp(below[:-1] + (0.1 + 0.8 * jitter[: len(bin_energy)]) * bin_energy, energy, edges)
    frequency = inner
    if repeat_period is not None:
        frequency = np.clip(np.round(inner * repeat_period), harmonics[:-1], harmonics[1:] - 1) / repeat_period
    kept = np.flatnonzero(bin_energy > 0)
    frequency, inner, bin_energy = frequency[kept], inner[kept], bin_energy[kept]

    mixture = np.cumsum(densities[:, band_index(edges, inner)], axis=0)
    pick = golden_sequence(len(kept), start) * mixture[-1]
    owner = np.minimum((pick >= mixture).sum(axis=0), len(systems) - 1)
    heading, variance = np.zeros(len(kept)), np.zeros(len(kept))
    for index, system in enumerate(systems):
        mine = owner == index
        if mine.any():
            floor = mixture[index - 1, mine] if index else 0.0
            quantile = (pick[mine] - floor) / np.maximum(mixture[index, mine] - floor, 1e-300)
            variance[mine] = shares[index] * bin_energy[mine] / bin_energy[mine].sum()
            heading[mine] = _aim_headings(
                system.spreading.quantile(inner[mine], quantile), variance[mine], system.resultant
            )
    variance *= sum(system.variance for system in systems) / variance.sum()
    return DrawnComponents(frequency, variance, heading, 360 * phase[kept], -np.log(chance[kept]))


def _harmonic_cuts(cuts: Floats, period: float, peak: float) -> Floats:
    """The first harmonic of 1/period in each bin, and one past the last; no bin is left without one."""
    if period * peak < 1:
        raise InputError(
            f"repeat_period {period:g} s is shorter than the peak period, {1 / peak:.3g} s; "
            "ten peak periods or more keep the spectrum's shape"
        )
    indices = np.arange(len(cuts))
    first = np.maximum(np.round(cuts * period), 1)
    end = np.floor(cuts[-1] * period + 0.5) + 1
    first = np.maximum.accumulate(first - indices) + indices
    return np.append(first[:-1][first[:-1] < end], end)


def _aim_headings(heading: Floats, variance: Floats, resultant: complex) -> Floats:
    """The headings after the least turning that gives them this energy-weighted mean of exp(i·heading).

    Turning them all alike would do for one narrow peak, but would swing opposed peaks far off their courses.
    """
    share, angle = variance / variance.sum(), np.radians(heading)
    drawn = share @ np.exp(1j * angle)
    if abs(resultant - drawn) < 1e-12:
        return heading  # a long-crested heading stays as typed
    turn = np.zeros_like(angle)
    for _ in range(30):  # Newton's method, with the step of least energy-weighted size
        unit = np.exp(1j * (angle + turn))
        miss = resultant - share @ unit
        if abs(miss) < 1e-12:
            return heading + np.degrees(turn)
        tangent = np.array([-unit.imag, unit.real])
        turn += np.linalg.lstsq(tangent * share @ tangent.T, [miss.real, miss.imag], rcond=1e-12)[0] @ tangent
        if np.abs(turn).max() > _FURTHEST_TURN:
            break
    # Too few components, or all on one line, cannot take the spread; the mean heading they can.
    aimless = min(abs(resultant), abs(drawn)) < 1e-9
    return heading if aimless else heading + math.degrees(np.angle(resultant / drawn))
