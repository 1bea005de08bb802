"""Surf and swash, which illustrate where the waves break. They change no height, particle or sampled value.

Foam lies where the breaking factor falls, on those waves that would have been higher than 0.78 h. It is thickest on
the face of a crest, and thins behind it.
"""

import math
from typing import NamedTuple

import numpy as np

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.graphics.views.shore import Shore
from wavefield.kernels.numerics import Array
from wavefield.theory.limits import BREAKER_INDEX

_FULL_LOSS = 0.1  # the share of their height that waves lose in one wavelength, where the surf is whole
_GROWING, _LINGERING = 0.5, 0.45  # the wavelengths over which foam grows as breaking starts, and dies once it stops
_FACE, _TRAIL = 0.2, 0.3  # in periods: how far foam reaches ahead of a crest, and how soon it thins behind
_SWASH_FROM = 0.1  # the depth of the waves that the swash follows, over the greatest height


class Surf(NamedTuple):
    """Rows of values at evenly spaced x. It is a pytree, and its methods serve NumPy and JAX alike."""

    per_height: Array
    per_step: Array  # columns in a radian of the typical wave
    excess: Array  # the height that it would have unbroken, over 0.78 h
    strength: Array  # from 0 where nothing breaks, to 1
    last: Array  # 1 at the column that the swash follows, and 0 at the others
    lag: Array  # the turns from there to the shoreline
    highest: Array  # the greatest height, in m

    @classmethod
    def find(cls, shore: Shore, x: Floats) -> "Surf":
        course, k, step = shore.follow(x), shore.wavenumber_along_x(x), x[1] - x[0]
        wet, turns = course.height > 0, k * step / math.tau
        loss = -np.gradient(np.log(np.maximum(course.breaking, 1e-9))) / np.minimum(turns, 0.1)
        strength = np.clip(loss / _FULL_LOSS, 0, 1) * wet
        for index, kept in enumerate(np.exp(-turns[1:] / _LINGERING) * wet[1:], 1):
            before = strength[index - 1]
            strength[index] = min(max(strength[index], before * kept), before + turns[index] / _GROWING)
        excess = course.height / np.maximum(BREAKER_INDEX * course.depth * course.breaking, 1e-300)
        last = int(np.flatnonzero(wet & (course.depth > _SWASH_FROM * course.height.max())).max(initial=0))
        lag = np.sum(np.minimum(turns, 0.25)[last:] * wet[last:])
        follows = (np.arange(len(x)) == last) * strength * (not wet[-1])
        per_height = wet / np.where(wet, course.height, 1)
        values = per_height, 1 / (k * step), np.clip(excess * wet, 0, 9), strength, follows, lag, course.height.max()
        return cls(*(np.atleast_2d(np.float32(each)) for each in values))

    def whiten(self, eta: Array) -> tuple[Array, Array]:
        """From η (rows, columns): the foam, which is 1 on a breaking crest; and the swash (rows, 1), up to 1."""
        xp, wave = namespace_of(eta), eta * self.per_height
        quarter_on = xp.gradient(wave, axis=-1) * self.per_step
        size, age = 2 * xp.sqrt(wave**2 + quarter_on**2), xp.arctan2(quarter_on, wave) / math.tau
        since = (age + _FACE) % 1
        along = xp.minimum(since / (0.45 * _FACE), xp.exp((_FACE - since) / _TRAIL))
        breaks = xp.clip(2.2 * size * self.excess - 1.45, 0, 1)
        residue = 0.16 * xp.clip(self.excess - 0.8, 0, 1) * xp.minimum(3 * size, 1)
        # Where breaking has only just begun, there is foam on the very crest and none behind it.
        along = xp.minimum(along, 1) * (2 - self.strength) - (1 - self.strength)
        foam = xp.maximum(breaks * along * xp.minimum(3 * self.strength, 1), residue * self.strength**2)
        size, age = ((each * self.last).sum(axis=-1, keepdims=True) for each in (size, age / (self.last + 1e-9)))
        risen = ((age - self.lag + _FACE) % 1) ** 0.7
        return foam, xp.minimum(size, 1.2) / 1.2 * 4 * risen * (1 - risen)
