"""A directional distribution from a buoy's Fourier moments.

The plain Fourier series goes negative, and clipping it adds energy. Lygre and Krogstad's maximum-entropy estimate
is positive everywhere and has the measured moments.
"""

import numpy as np

from wavefield.base.checks import Floats
from wavefield.formats.spectra.archive import Complexes

SECTOR = 2.0
HEADINGS = np.arange(0, 360, SECTOR)

_SAMPLES_A_SECTOR = 9
# Rounded moments can lie on or beyond what any distribution has; these bounds bring them just inside.
_MOST_FIRST, _MOST_REFLECTION = 0.999, 0.9


def maximum_entropy(first: Complexes, second: Complexes) -> Floats:
    """Estimate shares by frequency and HEADINGS; each row sums to 1. Where `second` is NaN, `first` alone is used."""
    first = _clip_to_radius(first, _MOST_FIRST)
    reflection = _clip_to_radius(np.nan_to_num((second - first**2) / (1 - np.abs(first) ** 2)), _MOST_REFLECTION)
    offsets = SECTOR * ((np.arange(_SAMPLES_A_SECTOR) + 0.5) / _SAMPLES_A_SECTOR - 0.5)
    shares = np.zeros((len(first), len(HEADINGS)))
    for offset in offsets:
        turn = np.exp(-1j * np.radians(HEADINGS + offset))
        shares += np.abs(1 - np.outer(first - reflection * first.conj(), turn) - np.outer(reflection, turn**2)) ** -2.0
    return _restore_first_moment(shares / shares.sum(axis=1, keepdims=True), first)


def _clip_to_radius(values: Complexes, radius: float) -> Complexes:
    return values * radius / np.maximum(np.abs(values), radius)


def _restore_first_moment(shares: Floats, first: Complexes) -> Floats:
    """Sectors blur a sharp peak. Newton's method finds the factor exp(λ·direction) that restores the first moment."""
    unit = np.column_stack([np.cos(np.radians(HEADINGS)), np.sin(np.radians(HEADINGS))])
    target = np.column_stack([first.real, first.imag])
    for _ in range(40):
        mean = shares @ unit
        if np.abs(target - mean).max() < 1e-10:
            break
        covariance = np.einsum("fd,di,dj->fij", shares, unit, unit) - mean[:, :, None] * mean[:, None, :]
        step = np.linalg.solve(covariance + 1e-12 * np.eye(2), (target - mean)[..., None])[..., 0]
        step /= np.maximum(np.linalg.norm(step, axis=1, keepdims=True), 1)
        shares = shares * np.exp(step @ unit.T)
        shares /= shares.sum(axis=1, keepdims=True)
    return shares
