"""How near a set of components comes to the limits of its theory."""

import math
from dataclasses import replace

import numpy as np

from wavefield.theory.dispersion import solve_wavenumber
from wavefield.theory.limits import Limit, wave_limits
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import bound_rows


def first_order_limits(modes: Modes, height: float, mean_period: float) -> tuple[Limit, ...]:
    """Judge a wave of this height and period. The steepest component sets the steepness if it is nearer breaking."""
    energy, amplitude = modes.energy, np.sqrt(modes.energy)
    shift = energy @ (modes.intrinsic - modes.omega) / (energy.sum() or 1)  # a current shortens opposing waves
    k = float(solve_wavenumber(max(math.tau / mean_period + shift, modes.intrinsic.min()), modes.depth, modes.gravity))
    bulk, *others = wave_limits(height, math.tau / k, modes.depth)
    index = np.argmax(amplitude * modes.k / np.tanh(modes.k * modes.depth))
    single = wave_limits(2 * amplitude[index], math.tau / modes.k[index], modes.depth)[0]
    return (max(bulk, single, key=lambda limit: limit.value / limit.threshold), *others)


def bound_share(modes: Modes, hs: float) -> float:
    """The standard deviation of the bound waves' elevation, over the free waves'."""
    if modes.paired is None or not hs:
        return 0.0
    merged = replace(modes, elevation=np.sqrt(modes.energy))
    return math.sqrt(sum(np.sum(rows.elevation**2) for rows in bound_rows(merged)) / 2) / (hs / 4)
