"""SeaState's grid in time and space: the steps that it takes, and what they cost."""

import itertools
import math

import numpy as np

from wavefield.base.checks import Floats
from wavefield.seas.sea import Sea, summary_of

_BYTES_A_NODE_AND_STEP = 84
_SAMPLE_NODES = 3610  # in OpenFAST's sample input: NX, NY and NZ of 10
_SINGLE_ROUNDING = 4e-7  # of SeaState's count of steps
_BETWEEN_NODES = 0.02  # the error in η to allow there (rms), as a share of its standard deviation


def fine_step(sea: Sea) -> float:
    """A round step. SeaState interpolates in time, so it takes many steps to a typical wave."""
    longest = min(summary_of(sea).tm02 / 24, 2 * math.pi / sea.omega[-1] / 4)
    decade = math.floor(math.log10(longest))
    return max(step for digits in (0.5, 1, 2, 2.5, 5) if (step := float(f"{digits}e{decade}")) <= longest)


def longest_step(sea: Sea) -> float:
    """Half the shortest period."""
    return math.pi / float(sea.omega[-1])


def fft_count(least: float) -> int:
    """The first count that has no prime factor above 23."""
    primes = 2 * 3 * 5 * 7 * 11 * 13 * 17 * 19 * 23
    counts = itertools.count(max(math.ceil(least - 1e-6), 1))
    return next(count for count in counts if pow(primes, count.bit_length(), count) == 0)


def halving_step(sea: Sea, duration: float, step: float) -> tuple[float, int]:
    """A WaveDT of about `step` for WaveMod 7, and the number of steps that SeaState then takes: two to each.

    SeaState rounds WaveTMax/WaveDT up in single precision, so an exact divisor often gains a step. One a little
    longer does not. It drops the waves above π/WaveDT before it halves, so a step that would lose any is shortened.
    """
    longest = longest_step(sea)
    count = fft_count(max(duration / step, duration / longest + 1))
    exact = duration / count
    for digits in range(3, 12):
        unit = 10.0 ** (math.floor(math.log10(exact)) + 1 - digits)
        typed = float(f"{math.ceil(exact * (1 + _SINGLE_ROUNDING) / unit) * unit:.{digits}g}")
        if fft_count(duration / typed * (1 - _SINGLE_ROUNDING)) == count and typed < longest:
            break
    return typed, 2 * count


def grid_notes(sea: Sea, steps: int, shorter: str) -> tuple[str, ...]:
    """The memory that SeaState will need, with `shorter` as the way to fewer steps, and how close its nodes must be."""
    a_node = _BYTES_A_NODE_AND_STEP * steps
    return (
        f"SeaState keeps all {steps:,} steps in memory: about {_size_text(a_node)} a node, or "
        f"{_size_text(a_node * _SAMPLE_NODES)} for the {_SAMPLE_NODES:,} nodes of OpenFAST's sample grid. To lower "
        f"that, give a smaller NX, NY or NZ, a longer --time-step, or {shorter}.",
        f"It interpolates between nodes. For η there to be within {100 * _BETWEEN_NODES:g} % (rms), keep "
        f"X_HalfWidth/(NX − 1) and Y_HalfWidth/(NY − 1) under {_two_figures(_widest_spacing(sea))} m.",
        "Gravity goes in OpenFAST's main input file, or the driver's.",
    )


def midway_gain(angle: Floats) -> Floats:
    """What SeaState's Catmull-Rom cubic keeps of a wave, halfway between nodes that are `angle` apart in its phase."""
    return (9 * np.cos(angle / 2) - np.cos(3 * angle / 2)) / 8


def _widest_spacing(sea: Sea) -> float:
    """The widest spacing of nodes, in m, at which SeaState's cubics keep enough of the waves midway between them."""
    variance = sea.amplitude**2 if sea.amplitude.any() else np.ones(len(sea))
    spacing = math.tau / float(np.average(sea.wavenumber, weights=variance))
    while True:
        kept = midway_gain(np.minimum(sea.wavenumber * spacing, math.pi))
        if np.average((1 - kept) ** 2, weights=variance) <= _BETWEEN_NODES**2:
            return spacing
        spacing *= 0.95


def _size_text(nbytes: float) -> str:
    unit, name = next((pair for pair in ((1e9, "GB"), (1e6, "MB")) if nbytes >= pair[0]), (1e3, "kB"))
    return f"{_two_figures(nbytes / unit)} {name}"


def _two_figures(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"
