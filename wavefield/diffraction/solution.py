"""MacCamy and Fuchs' solution, in float64, for one wave of unit elevation at the axis:

    scattered η = Σₘ cₘ Hₘ(kr) cos m(α − β)        cₘ = −εₘ (−i)ᵐ J′ₘ(kR) / H′ₘ(kR)

H is the Hankel function of the second kind, to go with exp(+iωt), and β is the wave's heading.

The series stops at m = kR + 4.5 (kR)^⅓ + 3, which leaves under 2e-5.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, require_sea
from wavefield.theory.features import check_features
from wavefield.theory.modes import Modes

Complexes = NDArray[np.complex128]

MOST_KR = 10_000  # the series takes about kR terms


def incident_modes(sea: Sea, x: float = 0.0, y: float = 0.0) -> Modes:
    """The sea's waves by rising wave number, with their phases at (x, y). Refuses a sea beyond the solution."""
    check_features(require_sea(sea), "Cylinder")
    modes = modes_of(sea)
    modes = replace(modes, phase=modes.turns(x, y, 0)[0] % 1, current=None)
    return modes.select(np.argsort(modes.k, kind="stable"))


def check_shortest(modes: Modes, radius: float) -> None:
    kr = modes.k[modes.elevation > 0].max(initial=0) * radius
    if kr > MOST_KR:
        raise InputError(
            f"this sea's shortest wave has kR = {kr:.3g} at this pile, and the series is summed only up to "
            f"{MOST_KR:,}; give the radius in metres, or cut off the short waves"
        )


def highest_order(kr: Floats | float) -> NDArray[np.int64]:
    """The last m that a wave needs. The terms beyond it add up to under 2e-5 of the wave."""
    spare = np.where(kr < 0.01, 2, 3)  # for so long a wave, rounding in the recurrence would swamp another term
    return np.floor(kr + 4.5 * np.cbrt(kr)).astype(np.int64) + spare


class Term(NamedTuple):
    """Term m of the series, for the wave numbers that need it. Tables are (radii, wave numbers)."""

    m: int
    needing: slice
    weight: Complexes  # cₘ
    hankel: Complexes  # Hₘ(kr)
    before: Complexes  # Hₘ₋₁(kr)


def terms(k: Floats, radius: float, radii: Floats) -> Iterator[Term]:
    """The series for rising `k`, by the recurrence Hₘ₊₁ = (2m/x) Hₘ − Hₘ₋₁, which is stable upwards."""
    highest = highest_order(k * radius)
    kr = np.append(radius, radii)[:, None] * k  # the wall is the first row
    before, hankel = 1j * special.y1(kr) - special.j1(kr), special.j0(kr) - 1j * special.y0(kr)
    inverse = 1 / kr
    for order in range(highest[-1] + 1):
        count = np.count_nonzero(highest >= order)
        before, hankel, inverse = before[:, -count:], hankel[:, -count:], inverse[:, -count:]
        slope = before[0] - order * inverse[0] * hankel[0]
        weight = -(2 if order else 1) * (-1j) ** (order % 4) * slope.real / slope
        yield Term(order, slice(len(k) - count, None), weight, hankel[1:], before[1:])
        before, hankel = hankel, 2 * order * inverse * hankel - before


def scattered_gains(modes: Modes, radius: float, radii: Floats, angles: Floats) -> Complexes:
    """Each mode's scattered elevation in m, as (places, modes). Angles are radians; one radius may serve them all."""
    cosine = np.cos(angles[:, None] - np.arctan2(modes.ky, modes.kx))
    gains = np.zeros(cosine.shape, complex)
    before, harmonic = cosine, np.ones_like(cosine)  # cos (m − 1)α and cos mα
    for term in terms(modes.k, radius, radii):
        before, harmonic, cosine = (table[:, -len(term.weight) :] for table in (before, harmonic, cosine))
        gains[:, term.needing] += term.weight * term.hankel * harmonic
        before, harmonic = harmonic, 2 * cosine * harmonic - before
    gains *= modes.elevation
    return gains


def force_gains(modes: Modes, radius: float) -> Complexes:
    """Each mode's force along its heading, in N: 4ρga tanh kh / (k² H′₁(kR))."""
    k, kr = modes.k, modes.k * radius
    slope = special.j0(kr) - special.j1(kr) / kr - 1j * (special.y0(kr) - special.y1(kr) / kr)
    weight = modes.density * modes.gravity * modes.elevation
    return (4 * weight * np.tanh(k * modes.depth) / (k**2 * slope)).astype(np.complex128)


def force_level(modes: Modes) -> Floats:
    """The z at which each mode's force acts, in m."""
    return -np.tanh(modes.k * modes.depth / 2) / modes.k
