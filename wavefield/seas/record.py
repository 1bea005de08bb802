"""A measured elevation record as Fourier components."""

import numpy as np
from numpy.typing import ArrayLike

from wavefield import checks
from wavefield.checks import Floats
from wavefield.errors import InputError


def record_components(time: ArrayLike, eta: ArrayLike, cutoff: float | None) -> tuple[Floats, Floats, Floats]:
    """Amplitude (m), ω (rad/s) and phase (degrees) of the waves that pass through every sample."""
    times, levels = checks.series("time", time), checks.series("eta", eta)
    if times.shape != levels.shape:
        raise InputError(f"time has {times.size} values and eta has {levels.size}; they must match")
    if times.size < 4:
        raise InputError(f"a record needs at least 4 samples; got {times.size}")
    count = len(times)
    step = (times[-1] - times[0]) / (count - 1)
    steps = np.diff(times)
    if step <= 0 or np.abs(steps - step).max() > 0.01 * step:
        row = int(np.argmax(np.abs(steps - np.median(steps)))) + 2
        raise InputError(f"time must rise in even steps, but does not at row {row}")
    phasor = np.fft.rfft(levels)[1:] * (2 / count)
    if count % 2 == 0:
        phasor[-1] /= 2  # the Nyquist term has no mirror image
    frequency = np.fft.rfftfreq(count, step)[1:]
    if cutoff is not None:
        kept = frequency <= checks.number("cutoff", cutoff, least=frequency[0])
        phasor, frequency = phasor[kept], frequency[kept]
    phase = np.degrees(np.angle(phasor)) - 360 * (frequency * times[0] % 1)
    return np.abs(phasor), 2 * np.pi * frequency, phase % 360
