"""An elevation record for a program that takes it as one period, and what that does to the sea."""

import math
from dataclasses import replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.exports.exported import UNCHANGED
from wavefield.seas.modes import pair_cutoff_of
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.pairs import MOST_PAIRED

_EXACT = 1e-6  # of Hs


def elevation_record(sea: Sea, step: float, count: int, x: float = 0.0, power: int = 0) -> Floats:
    """The linear η at `count` even times, `x` m down the waves, with each wave weighted by this `power` of ω.

    Splitting time as coarse + fine makes it a matrix product.
    """
    width = math.isqrt(count) + 1
    fine = step * np.arange(width)
    phasor = _phasors(sea, x, power)
    eta = np.zeros((width, width))
    for part in np.array_split(np.arange(len(sea)), 1 + len(sea) * width // 2**20):
        coarse = np.exp(1j * np.outer(width * fine, sea.omega[part])) * phasor[part]
        eta += (coarse @ np.exp(1j * np.outer(sea.omega[part], fine))).real
    return eta.ravel()[:count]


def as_periodic(sea: Sea, eta: Floats, duration: float) -> Sea:
    """The sea that SeaState makes of a record: its Fourier series, less the mean and the Nyquist term."""
    phasor = np.fft.rfft(eta)[1:-1] * 2 / len(eta)
    omega = 2 * math.pi / duration * np.arange(1, len(phasor) + 1, dtype=np.float64)
    if sea.order == 2:
        highest = min(pair_cutoff_of(sea), 1.001 * sea.omega[-1])
        if np.sum(omega <= highest) > MOST_PAIRED:
            raise InputError(
                f"at second order, a record of {duration:g} s has over {MOST_PAIRED:,} frequencies to pair; give a "
                f"duration under {math.floor(math.tau * MOST_PAIRED / highest):,} s, or export the sea as .Comp"
            )
        sea = replace(sea, pair_cutoff=highest / math.tau)
    return replace(sea, amplitude=np.abs(phasor), omega=omega, heading=sea.heading[0], phase=np.angle(phasor, deg=True))


def describe_wrap(sea: Sea, held: Sea, duration: float, count: int) -> str:
    """How far the periodic sea is from the true one a typical wavelength from the origin."""
    x = 2 * math.pi / float(np.interp(2 * math.pi / summary_of(sea).tm01, sea.omega, sea.wavenumber))
    error = _periodic_record(held, count, x) - elevation_record(sea, duration / count, count, x)
    if np.abs(error).max() <= _EXACT * sea.hs:
        return UNCHANGED
    middle = error[count // 10 : count - count // 10]
    return (
        f"The elevation at the origin is the sea's own. SeaState takes the record to repeat, so {x:.3g} m down the "
        f"waves its elevation is off by up to {np.abs(error).max():.2g} m near the ends of the record, and by up to "
        f"{np.abs(middle).max():.2g} m in the middle four fifths."
    )


def describe_ends(sea: Sea, held: Sea, duration: float, count: int) -> tuple[str, ...]:
    """How false the flow is at the origin, where the record's two ends do not meet."""
    true = elevation_record(sea, duration / count, count, power=2)
    error = float(np.abs(_periodic_record(held, count, power=2) - true).max())
    if error <= 1e-3 * true.std():
        return ()
    return (
        f"At the origin only the elevation is exact. Near the record's ends, ∂²η/∂t² there is off by up to {error:.2g} "
        f"m/s², against a standard deviation of {true.std():.2g}; leave the ends out, or give --repeat-period.",
    )


def _periodic_record(held: Sea, count: int, x: float = 0.0, power: int = 0) -> Floats:
    """As `elevation_record`, for the lowest harmonics of a record: a current may have blocked the others."""
    return np.fft.irfft(np.pad(_phasors(held, x, power), (1, 0)), count) * count / 2


def _phasors(sea: Sea, x: float, power: int) -> np.ndarray:
    return sea.amplitude * sea.omega**power * np.exp(1j * (np.radians(sea.phase) - sea.wavenumber * x))
