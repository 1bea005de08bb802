"""Moving a sea's waves so that it tiles in space, and perhaps loops in time.

On a tile's lattice, dispersion sets each frequency, so free waves cannot loop as well. A sea that does both takes
harmonics for its frequencies and states its lattice. Each wave then has the shape and the flow of a free wave of its
length, and runs a little fast or slow.

Waves that meet on the lattice become one, and Hs is kept. The seams and the loop are exact to rounding. A long-crested
sea stays so only if it travels along x or y. If the periods move by over 10 % (rms), there is a warning.
"""

import math
from dataclasses import replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError, warn
from wavefield.seas.modes import intrinsic_of, modes_of
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.dispersion import angular_frequency, solve_wavenumber
from wavefield.theory.doppler import newton_step
from wavefield.theory.features import check_features
from wavefield.theory.lattice import nearest_on_lattice

_NOTICEABLE_SHIFT = 0.1  # of the periods (rms)
_ENOUGH_WAVELENGTHS, _ENOUGH_PERIODS = 4, 7  # in a tile and in a loop, to stay well under that
_MOST_TRIES = 100
_LENGTHENING = 0.95  # of the wave number, at each try


def tile_sea(sea: Sea, side: float, period: float | None = None) -> tuple[Sea, str]:
    """The sea that repeats every `side` m along x and y, and every `period` s; and how far its waves moved.

    Hs is kept, and so are the phases at the origin at time 0.
    """
    check_features(sea, "tile")
    omega, heading = _fit_free_waves(sea, side) if period is None else _fit_looping_waves(sea, side, period)
    moved = replace(sea, omega=omega, heading=heading, lattice=None if period is None else side)
    energy = modes_of(sea).energy
    share = energy if sea.hs else np.ones(len(sea))

    def rms(change: Floats) -> float:
        return math.sqrt(np.average(change**2, weights=share))

    repeats = f"tile every {side:g} m" + ("" if period is None else f" and loop every {period:g} s")
    if (shift := rms(sea.omega / omega - 1)) > _NOTICEABLE_SHIFT:
        warn(f"to {repeats}, its periods moved by {shift:.0%} (rms); {_suggest_larger_tile(sea, side, period)}")
    pooled = _merge_coincident_waves(moved, energy, sea.hs)
    note = (
        f"to {repeats}, wavelengths moved by {100 * rms(sea.wavenumber / moved.wavenumber - 1):.2g} %, periods by "
        f"{100 * shift:.2g} % and headings by {rms((heading - sea.heading + 180) % 360 - 180):.2g}° (rms)"
    )
    if len(pooled) < len(sea):
        note += f"; {len(sea):,} components became {len(pooled):,}, with the same Hs"
    if period is not None:
        note += f"; waves run {100 * rms(omega / intrinsic_of(moved) - 1):.2g} % (rms) off the speed of free ones"
    return pooled, note


def _fit_free_waves(sea: Sea, side: float) -> tuple[Floats, Floats]:
    """Return ω and headings on the lattice. A wave that the current would block on its nearest node is lengthened."""
    speed, towards = (sea.current.speed, sea.current.heading) if sea.current and sea.doppler else (0.0, 0.0)
    bed, wanted = sea.depth if sea.depth < math.inf else None, sea.wavenumber
    for _ in range(_MOST_TRIES):
        k, heading = nearest_on_lattice(wanted, sea.heading, side)
        along = speed * np.cos(np.radians(heading - towards))
        omega = angular_frequency(k, sea.depth, sea.gravity) + k * along
        _, travels = newton_step(k, omega, along, bed, sea.gravity)
        if travels.all():
            return omega, heading
        wanted = np.where(travels, wanted, _LENGTHENING * wanted)
    raise InputError(f"the current blocks even the longest waves that fit a tile of {side:g} m; give a larger tile")


def _fit_looping_waves(sea: Sea, side: float, period: float) -> tuple[Floats, Floats]:
    """Return harmonics of the loop, and headings along which a Sea's rounded wave vectors fall on the lattice."""
    k, heading = nearest_on_lattice(sea.wavenumber, sea.heading, side)
    step = math.tau / period
    omega = step * np.maximum(np.round(angular_frequency(k, sea.depth, sea.gravity) / step), 1)
    free = solve_wavenumber(omega, sea.depth, sea.gravity)
    for _ in range(_MOST_TRIES):  # each finds a nearer node, so two or three do
        before, (_, heading) = heading, nearest_on_lattice(free, heading, side)
        if np.array_equal(before, heading):
            break
    return omega, heading


def _merge_coincident_waves(sea: Sea, energy: Floats, hs: float) -> Sea:
    """Waves that have met become one, with the sum of their variances. As phasors they would add to some other."""
    _, first, which = np.unique(sea.omega + 1j * sea.heading, return_index=True, return_inverse=True)
    phasor = sea.amplitude * np.exp(1j * np.radians(sea.phase))
    phase = np.angle(np.bincount(which, phasor.real) + 1j * np.bincount(which, phasor.imag), deg=True) % 360
    variance = np.bincount(which, energy) / 2
    amplitude = hs / 4 * np.sqrt(2 * variance / (variance.sum() or 1))
    return replace(sea, amplitude=amplitude, omega=sea.omega[first], heading=sea.heading[first], phase=phase)


def _suggest_larger_tile(sea: Sea, side: float, period: float | None) -> str:
    peak = summary_of(sea).tp
    wavelength = math.tau / sea.wavenumber[np.argmin(np.abs(sea.omega - math.tau / peak))]
    tile = f"a tile of {max(side, _ENOUGH_WAVELENGTHS * wavelength):.3g} m or more"
    loop = "" if period is None else f" and a repeat period of {max(period, _ENOUGH_PERIODS * peak):.3g} s or more"
    return f"to keep the spectrum's shape, give {tile}{loop}"
