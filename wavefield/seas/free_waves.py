"""The free waves behind a measured record.

A gauge records the bound waves too, so second order would count them twice. A record's frequencies are harmonics of
its length, and so are their sums and differences. At each harmonic we therefore solve

    free + bound(free) = measured
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import bound_rows
from wavefield.theory.profiles import continued_profile

_EXACT_WITHIN = 1e-9  # of the record's rms amplitude
_MOST_STEPS, _STEPS_REMEMBERED = 200, 50


class Gauge(NamedTuple):
    """What measured a record, at x = y = 0."""

    z: float | None = None  # of a pressure sensor, in m; None for a gauge of the surface
    several: bool = False  # whether it was a row of gauges along x instead
    last_x: float = 0.0  # of the gauge that stands furthest along x, in m

    @property
    def field(self) -> str:
        return "eta" if self.z is None else "dynamic_pressure"


def find_free_waves(measured: Modes, gauge: Gauge) -> tuple[Floats, Floats]:
    """Return amplitudes (m) and phases (degrees) that give the record back once their bound waves are added.

    `measured` has the record's harmonics in a row, taken as linear waves, and its first few are those that pair.
    """
    if gauge.several:
        raise InputError(
            "waves separated from several gauges already hold their bound waves, so second order would count those "
            "twice. Keep this sea at first order; one gauge's record can go to second order"
        )
    unit, count = measured.with_unit_height(), 0 if measured.paired is None else len(measured.paired)
    target = measured.elevation * np.exp(1j * math.tau * measured.phase)
    lowest = round(measured.omega[0] * (len(measured) - 1) / np.ptp(measured.omega)) if len(measured) > 1 else 1
    square, response = _pair_readings(unit, gauge), _read(unit, gauge.field, gauge)

    def bound(free: np.ndarray) -> np.ndarray:
        harmonics = np.zeros(2 * (lowest + len(free)), complex)
        for i in range(count):
            harmonics[2 * (lowest + i) :][: count - i] += free[i] * square[i, i:] * free[i:count]
            harmonics[i:0:-1] += free[i] * square[i, :i] * free[:i].conj()
        return harmonics[lowest:][: len(free)] / response

    # Anderson's mixing of the last few steps also converges in shallow water, where plain iteration does not.
    free, tried, misses = target, list[Floats](), list[Floats]()
    for _ in range(_MOST_STEPS):
        miss = target - free - bound(free)
        if (error := np.linalg.norm(miss)) <= _EXACT_WITHIN * np.linalg.norm(target):
            return np.abs(free), np.angle(free, deg=True) % 360
        if error > 100 * np.linalg.norm(target):
            break
        tried = [*tried[-_STEPS_REMEMBERED:], (free + miss).view(float)]
        misses = [*misses[-_STEPS_REMEMBERED:], miss.view(float)]
        weights = np.linalg.lstsq(np.diff(misses, axis=0).T, misses[-1], rcond=None)[0]
        free = (tried[-1] - weights @ np.diff(tried, axis=0)).view(complex)
    raise InputError(
        "this record already holds its bound waves, and they are too large for second order to tell them from the "
        "free ones. Keep it at first order, which passes through every sample; or narrow its band with a cutoff, or "
        "lower the cutoff of pairs"
    )


def _pair_readings(unit: Modes, gauge: Gauge) -> Annotated[Floats, "paired paired"]:
    """What the gauge reads of each pair of unit waves, with sums and differences laid out as in `pairs.py`."""
    if unit.paired is None:
        return np.empty((0, 0))
    square = np.vstack([_read(rows, gauge.field, gauge) for rows in bound_rows(unit)])
    if gauge.z is not None:  # Bernoulli's −½ρ|∇φ₁|²
        u, v, w = (_read(unit, name, gauge)[unit.paired] for name in "uvw")
        for i, row in enumerate(square):
            vertical = np.where(unit.paired >= i, -1, 1) * w.imag[i] * w.imag
            row -= unit.density / np.where(unit.paired == i, 4, 2) * (u[i] * u + v[i] * v + vertical)
    return square


def _read(modes: Modes, name: str, gauge: Gauge) -> np.ndarray:
    """Each mode's amplitude of a field at the gauge."""
    field = FIELDS[name]
    return field.gain(modes) * continued_profile(field.profile, modes.k, np.asarray(gauge.z or 0.0), modes.finite_depth)
