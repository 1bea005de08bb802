"""An elevation record for a program that takes it as one period, and what that does to the sea."""

import math
from dataclasses import replace

import numpy as np

from wavefield.checks import Floats
from wavefield.formats.exports.exported import UNCHANGED
from wavefield.seas.sea import Sea, summary_of


def elevation_record(sea: Sea, step: float, count: int, x: float = 0.0) -> Floats:
    """η at `count` even times, `x` m down the waves. Splitting time as coarse + fine makes it a matrix product."""
    width = math.isqrt(count) + 1
    fine = step * np.arange(width)
    phasor = sea.amplitude * np.exp(1j * (np.radians(sea.phase) - sea.wavenumber * x))
    eta = np.zeros((width, width))
    for part in np.array_split(np.arange(len(sea)), 1 + len(sea) * width // 2**20):
        coarse = np.exp(1j * np.outer(width * fine, sea.omega[part])) * phasor[part]
        eta += (coarse @ np.exp(1j * np.outer(sea.omega[part], fine))).real
    return eta.ravel()[:count]


def as_periodic(sea: Sea, eta: Floats, duration: float) -> Sea:
    """The sea that SeaState makes of a record: its Fourier series, less the mean and the Nyquist term."""
    phasor = np.fft.rfft(eta)[1:-1] * 2 / len(eta)
    omega = 2 * math.pi / duration * np.arange(1, len(phasor) + 1, dtype=np.float64)
    return replace(sea, amplitude=np.abs(phasor), omega=omega, heading=sea.heading[0], phase=np.angle(phasor, deg=True))


def described_wrap(sea: Sea, held: Sea, duration: float, count: int) -> str:
    """How far the periodic sea is from the true one a typical wavelength from the origin."""
    x = 2 * math.pi / float(np.interp(2 * math.pi / summary_of(sea).tm01, sea.omega, sea.wavenumber))
    phasor = held.amplitude * np.exp(1j * (np.radians(held.phase) - held.wavenumber * x))
    error = np.fft.irfft(np.pad(phasor, 1)) * count / 2 - elevation_record(sea, duration / count, count, x)
    if np.abs(error).max() <= 1e-6 * sea.hs:
        return UNCHANGED
    middle = error[count // 10 : count - count // 10]
    return (
        f"The elevation at the origin is the sea's own. SeaState takes the record to repeat, so {x:.3g} m down the "
        f"waves its elevation is off by up to {np.abs(error).max():.2g} m near the ends of the record, and by up to "
        f"{np.abs(middle).max():.2g} m in the middle four fifths."
    )
