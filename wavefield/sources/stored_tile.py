"""Telling from a set of waves whether they repeat over a square tile."""

import math

import numpy as np

from wavefield.base.checks import Floats
from wavefield.theory.lattice import nearest_on_lattice

_FEWEST_STEPS = 6  # distinct parts of wave vectors; fewer may fit some lattice by chance
_FINEST_STEP = 1e-4  # of the greatest wave number
_ROUNDING = 1e-9


def find_tile_side(wavenumber: Floats, heading: Floats) -> float | None:
    """The side in m of the smallest tile, by Euclid's algorithm on the wave vectors' parts along x and y."""
    vectors, noise = wavenumber * np.exp(1j * np.radians(heading)), _ROUNDING * wavenumber.max()
    parts = np.sort(np.abs(np.r_[0, vectors.real, vectors.imag]))
    gaps = np.diff(parts)
    gaps = gaps[gaps > noise]
    if len(gaps) < _FEWEST_STEPS:
        return None
    step = gaps.min()
    while step > _FINEST_STEP * wavenumber.max():
        rests = np.abs(parts - step * np.round(parts / step))
        if rests.max() <= noise:
            return float(math.tau / step)
        step = rests[rests > noise].min()
    return None


def is_on_lattice(wavenumber: Floats, heading: Floats, side: float) -> bool:
    k, nearest = nearest_on_lattice(wavenumber, heading, side)
    miss = np.abs(k * np.exp(1j * np.radians(nearest - heading)) - wavenumber)
    return bool(miss.max() <= _ROUNDING * wavenumber.max())
