"""The band of a record that is waves, between the tide below it and the noise above."""

import math

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.cutoff import Band, spell_cutoff

_FEWEST_SAMPLES = 32  # to judge a record by
_LONGEST_WAVE = 600.0  # s
# Motion is slow if it has under two cycles in the record, or is this many times longer than the waves.
_SLOWNESS = 25
_SLOW_SHARE = 0.002  # of the variance: enough for a tide to pass for the spectrum's peak
_NOISE_ABOVE = 4  # times the waves' frequency
_NOISE_RISE = 4  # times the least density of acceleration
_NOISE_SHARE = 1 / 3  # of the variance of acceleration
_BANDS_AN_OCTAVE = 3


def remove_slow_motion(levels: Floats, step: float, low: float) -> Floats:
    """Remove the motion below `low` Hz. Cosines need not join a record's ends, so a trend leaves no saw-tooth."""
    from scipy import fft  # slow to import

    indices = np.arange(len(levels))
    cosines = fft.dct(levels - np.polyval(np.polyfit(indices, levels, 1), indices))
    return fft.idct(np.where(indices / (2 * len(levels) * step) < low, 0, cosines))


def find_tide_and_noise(levels: Floats, step: float, band: Band, *, noise: bool) -> tuple[str, ...]:
    """A warning of a tide or of noise, at whichever end of the band is open, with the cutoff that removes it."""
    from scipy import fft

    if len(levels) < _FEWEST_SAMPLES or not np.ptp(levels):
        return ()
    duration = len(levels) * step
    frequency = np.arange(1, len(levels)) / (2 * duration)
    variance = fft.dct(levels, norm="ortho")[1:] ** 2 / len(levels)
    slowest = max(2 / duration, 1 / _LONGEST_WAVE, band.low)
    rising = np.cumsum(variance * (frequency >= slowest))
    waves = float(frequency[np.searchsorted(rising, rising[-1] / 2)])  # their median frequency

    faults, remedy = [], band
    low = _round_frequency(max(2 / duration, waves / _SLOWNESS))
    slow, between = variance[frequency < low].sum(), variance[(frequency >= low) & (frequency < 3 * low)].sum()
    # Long waves spread evenly over the low frequencies; a tide stands alone at the lowest.
    if not band.low and waves > 3 * low and slow > max(_SLOW_SHARE * variance.sum(), 3 * between):
        drift = np.ptp(levels - remove_slow_motion(levels, step, low))
        faults.append(f"a trend or tide of {drift:.2g} m, which is taken for a wave and gives false currents")
        remedy = remedy._replace(low=low)
    if noise and band.high == math.inf and (found := _find_noise(levels, step, waves)):
        high, factor = found
        faults.append(f"what looks like noise above {high:g} Hz, which multiplies its acceleration by {factor:.3g}")
        remedy = remedy._replace(high=high)
    if not faults:
        return ()
    return (f"the record has {', and '.join(faults)}; remove that with {spell_cutoff(remedy)}",)


def _find_noise(levels: Floats, step: float, waves: float) -> tuple[float, float] | None:
    """Where noise takes over, in Hz, and what it multiplies the surface's acceleration by.

    The spectrum of acceleration is level or falls along the tail of real waves. In noise it rises.
    """
    frequency = np.fft.rfftfreq(len(levels), step)
    tapered = (levels - levels.mean()) * np.hanning(len(levels))  # a step between the ends would look like noise
    motion = np.abs(np.fft.rfft(tapered) * frequency**2) ** 2
    tail = frequency >= _NOISE_ABOVE * waves
    if not tail.any():
        return None
    octaves = np.log2(frequency[tail] / frequency[tail][0])
    _, bands, sizes = np.unique(np.floor(_BANDS_AN_OCTAVE * octaves), return_inverse=True, return_counts=True)
    totals = np.bincount(bands, motion[tail])
    heavy_above = totals.sum() - np.cumsum(totals) > _NOISE_SHARE * motion.sum()
    if not heavy_above.any():
        return None
    density = (totals / sizes)[heavy_above]
    high = _round_frequency(frequency[tail][bands == np.argmin(density)].mean())
    above, below = motion[frequency > high], motion[frequency <= high]
    if above.sum() < _NOISE_RISE * density.min() * len(above) or not above.any():
        return None
    return high, math.sqrt(motion.sum() / below.sum())


def _round_frequency(frequency: float) -> float:
    return float(f"{frequency:.2g}")
