"""Foam: made where the surface's particles crowd, left behind on them, and worn into lace as it fades.

A pixel of a displacement map is one particle, so foam that stays on its pixel rides the waves.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import fft

from wavefield.base.checks import Floats
from wavefield.sampling.outputs.maps.layout import MapLayout, peak_wavelength
from wavefield.seas.sea import Sea, summary_of

# Waves break at this many standard deviations of crowding, for these significant heights in m.
_HEIGHTS, _ONSETS = (0.5, 1.5, 4.0, 12.0), (3.3, 1.9, 1.3, 0.9)
_FULL = 1.6  # deviations beyond the onset at which a breaker is all white
_LIFE, _LONGEST_STEP = 1.0, 1 / 60  # in peak periods: how long foam lasts, and how often breakers are looked for
_MOST_STEPS = 1024  # through the life of the first frame's foam
_PATCH, _HOLE = 1 / 12, 1 / 35  # sizes in the lace, in peak wavelengths
_STREAKING = 2  # how much longer they are along the waves' heading
_VEINS, _SOFTNESS = 0.55, 0.45  # the thickness of old foam, and the thickness over which it turns opaque
_LACE_SEED = 0


class Foam:
    """The share of each pixel that is white. A frame depends on one lifetime of breakers, so a loop's foam loops."""

    def __init__(self, sea: Sea, layout: MapLayout, crowding: Callable[[float], np.ndarray]) -> None:
        summary = summary_of(sea)
        self._crowding, self._life = crowding, _LIFE * summary.tp
        # No wind blows over a regular wave, so it breaks as seldom as a small sea.
        self._onset = float(np.interp(0 if summary.regular else summary.height, _HEIGHTS, _ONSETS))
        # Steps fall on the frames, so the first frame's past is the same as any other's.
        between = layout.time.step or self._life
        self._step = max(between / math.ceil(between / (_LONGEST_STEP * summary.tp)), self._life / _MOST_STEPS)
        self._lace = _lace(layout, peak_wavelength(sea), summary.heading)
        self._time, self._amount = -math.inf, np.zeros_like(self._lace)

    def cover(self, time: float) -> np.ndarray:
        """The foam's cover from 0 to 1, as (y, x).

        It is quickest for times that rise, since each goes on from the last.
        """
        if not 0 < time - self._time < self._life:
            self._time, self._amount = time - self._life, np.zeros_like(self._lace)
        ages = self._step * np.arange(max(1, math.ceil((time - self._time) / self._step - 1e-6)))
        self._amount = np.maximum(self._amount - np.float32((time - self._time) / self._life), 0)
        for age in ages.tolist():
            fresh = np.clip((self._crowding(time - age) - self._onset) / _FULL, 0, 1)
            self._amount = np.maximum(self._amount, fresh - age / self._life)
        self._time = time
        # Fresh foam covers the lace. It soon thins to the veins, which fade slowly.
        thickness = _VEINS * np.cbrt(self._amount) + self._amount**6
        return np.clip((thickness - self._lace) / _SOFTNESS, 0, 1) * (0.3 + 0.7 * self._amount)


def _lace(layout: MapLayout, wavelength: float, heading: float) -> np.ndarray:
    """How thick foam must be to show on each pixel, from 0 on a vein to 1 in a hole. It repeats over the map."""
    random = np.random.default_rng(_LACE_SEED)
    shape = len(layout.y.values), len(layout.x.values)
    cycles = fft.rfftfreq(shape[1], layout.x.step) + 1j * fft.fftfreq(shape[0], layout.y.step)[:, None]
    turned = cycles * np.exp(-1j * math.radians(heading))
    streaked = np.hypot(_STREAKING * turned.real, turned.imag)

    def noise(size: float) -> Floats:
        """Noise of unit variance, with features about `size` peak wavelengths wide."""
        scaled = streaked * size * wavelength
        white = fft.rfft2(random.standard_normal(shape, np.float32))
        values = fft.irfft2(white * scaled / (1 + scaled**2) ** 2.5, shape)
        return values / (values.std() or 1)

    # A noise's zero contours are closed, winding lines, as the walls between burst bubbles are.
    veins = np.minimum(np.abs(noise(_HOLE)), 0.3 + np.abs(noise(_HOLE / 2)))
    return np.clip(0.1 + 0.6 * veins + 0.14 * noise(_PATCH), 0, 1).astype(np.float32)
