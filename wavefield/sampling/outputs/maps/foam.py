"""Foam: made where the surface's particles crowd, left behind on them, and worn into lace as it fades.

A pixel of a displacement map is one particle, so foam that stays on its pixel rides the waves.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import fft

from wavefield.checks import Floats
from wavefield.sampling.outputs.maps.layout import Layout, peak_wavelength
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.modes import Modes

# Waves break at this many standard deviations of crowding, for these significant heights in m.
_HEIGHTS, _ONSETS = (0.5, 1.5, 4.0, 12.0), (3.4, 2.4, 1.85, 1.45)
_FULL = 0.8  # deviations beyond the onset at which a breaker is all white
_LEAST_CROWDING = 0.1  # so that a smooth swell has none, however high
_SHORTEST_BREAKER = 1 / 14  # in peak wavelengths; ripples crowd too, but are not seen to break
_LIFE, _LONGEST_STEP = 0.7, 1 / 60  # in peak periods: how long foam lasts, and how often breakers are looked for
_MOST_STEPS = 256  # through the life of the first frame's foam
_PATCH, _HOLE = 1 / 25, 1 / 70  # sizes in the lace, in peak wavelengths
_LACE_SEED = 0


def crowding_modes(sea: Sea, free: Modes) -> Modes:
    """Modes whose elevation is the crowding of the surface's particles, in its own standard deviations."""
    breaker = free.k * _SHORTEST_BREAKER * peak_wavelength(sea) / math.tau
    crowding = free.elevation * free.k * np.exp(-(breaker**2))
    deviation = float(np.linalg.norm(crowding)) / math.sqrt(2)
    return replace(free, elevation=crowding / max(deviation, _LEAST_CROWDING))


class Foam:
    """The share of each pixel that is white. A frame depends on one lifetime of breakers, so a loop's foam loops."""

    def __init__(self, sea: Sea, layout: Layout, crowding: Callable[[float], np.ndarray]) -> None:
        summary = summary_of(sea)
        self._crowding, self._life = crowding, _LIFE * summary.tp
        # No wind blows over a regular wave, so it breaks as seldom as a small sea.
        self._onset = float(np.interp(0 if summary.regular else summary.height, _HEIGHTS, _ONSETS))
        # Steps fall on the frames, so the first frame's past is the same as any other's.
        between = layout.time.step or self._life
        self._step = max(between / math.ceil(between / (_LONGEST_STEP * summary.tp)), self._life / _MOST_STEPS)
        self._lace = _lace(layout, peak_wavelength(sea))
        self._time, self._amount = -math.inf, np.zeros_like(self._lace)

    def cover(self, time: float) -> np.ndarray:
        """From 0 to 1, as (y, x). It is quickest for times that rise, since each goes on from the last."""
        if not 0 < time - self._time < self._life:
            self._time, self._amount = time - self._life, np.zeros_like(self._lace)
        ages = self._step * np.arange(max(1, math.ceil((time - self._time) / self._step - 1e-6)))
        self._amount = np.maximum(self._amount - np.float32((time - self._time) / self._life), 0)
        for age in ages.tolist():
            fresh = np.clip((self._crowding(time - age) - self._onset) / _FULL, 0, 1)
            self._amount = np.maximum(self._amount, fresh - age / self._life)
        self._time = time
        # Thick foam covers all the lace; thin foam is left only on its veins, and is faint.
        shown = np.clip((1.25 * self._amount - self._lace) / 0.45 + 0.35, 0, 1)
        return shown * np.sqrt(np.minimum(self._amount / 0.7, 1))


def _lace(layout: Layout, wavelength: float) -> np.ndarray:
    """How much foam each pixel needs to turn white, from 0 on a vein to 1 in a hole. It repeats over the map."""
    random = np.random.default_rng(_LACE_SEED)
    shape = len(layout.y.values), len(layout.x.values)
    cycles = np.hypot(fft.fftfreq(shape[0], layout.y.step)[:, None], fft.rfftfreq(shape[1], layout.x.step))

    def noise(size: float) -> Floats:
        """Of unit variance, with features of about `size` m and a ragged tail of smaller ones."""
        scaled = cycles * size
        values = fft.irfft2(
            fft.rfft2(random.standard_normal(shape, np.float32)) * scaled / (1 + scaled**2) ** 1.75, shape
        )
        return values / (values.std() or 1)

    # A noise's zero contours are closed, winding lines, as the walls between burst bubbles are.
    veins = np.minimum(np.abs(noise(2 * _HOLE * wavelength)), 0.2 + np.abs(noise(_HOLE * wavelength)))
    return np.clip(0.15 + 0.6 * veins + 0.15 * noise(2 * _PATCH * wavelength), 0, 1).astype(np.float32)
