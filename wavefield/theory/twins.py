"""Components that are alike in frequency and heading, but for rounding, are twins.

Twins are one wave: their amplitudes add, and not their energies. That decides Hs, the Stokes drift and the pairs.
"""

from typing import Annotated, Any

import numpy as np

from wavefield.base.checks import Floats

Indices = Annotated[np.ndarray, "whole numbers"]

_ALIKE_IN_OMEGA, _ALIKE_IN_HEADING = 1e-12, 1e-9  # as a share of ω, and in degrees


def group_twins(omega: Floats, heading: Floats) -> tuple[Indices, Indices]:
    """Return the first component of each wave, and the wave that each component belongs to.

    The waves are in order of frequency and then of heading, which is in degrees.
    """
    rising = np.argsort(omega, kind="stable")
    is_new = np.diff(omega[rising], prepend=-np.inf) > _ALIKE_IN_OMEGA * np.abs(omega[rising])
    if not is_new.all():
        angle = (heading + _ALIKE_IN_HEADING) % 360  # so that a hair under 360° lies beside 0°
        rising = rising[np.lexsort((angle[rising], np.cumsum(is_new)))]
        is_new[1:] |= np.diff(angle[rising]) > _ALIKE_IN_HEADING
    which = np.empty_like(rising)
    which[rising] = np.cumsum(is_new) - 1
    return np.minimum.reduceat(rising, np.flatnonzero(is_new)), which


def merged_energy(waves: Annotated[Any, "... components"], owner: Any) -> Annotated[Any, "... components"]:
    """Add each complex amplitude into the place of its `owner`, and return each a². Arrays may be NumPy's or JAX's."""
    if isinstance(waves, np.ndarray):
        merged = np.zeros_like(waves)
        np.add.at(merged.T, owner, waves.T)
    else:
        merged = (0 * waves).at[..., owner].add(waves)
    return merged.real**2 + merged.imag**2
