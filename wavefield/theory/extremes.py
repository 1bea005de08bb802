"""Distributions of wave height, and the extremes that follow from them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.errors import InputError

_SHAPES = (0.1, 100.0)


@dataclass(frozen=True, kw_only=True)
class Weibull:
    """P(H > x) = exp(−((x − location) / scale)^shape), with heights in m. Methods take numbers or arrays."""

    shape: float
    scale: float
    location: float = 0.0

    def __post_init__(self) -> None:
        self.__dict__.update(
            shape=checks.number("shape", self.shape, least=_SHAPES[0], most=_SHAPES[1]),
            scale=checks.number("scale", self.scale, above=0),
            location=checks.number("location", self.location),
        )

    @classmethod
    def fit(cls, heights: ArrayLike) -> "Weibull":
        """The distribution with the mean, variance and skewness of `heights` (m).

        Moments give the high tail more weight than likelihood does, and have a solution for shapes under 1.
        """
        from scipy.optimize import brentq  # slow to import

        sample = checks.series("heights", heights, least=0, most=1e6)
        if (different := len(np.unique(sample))) < 3:
            raise InputError(f"three parameters need at least 3 different heights, and better 100; got {different}")
        mean, deviation = float(sample.mean()), float(sample.std())
        skewness = float(np.mean(((sample - mean) / deviation) ** 3))
        if skewness <= (least := _moments(_SHAPES[1])[2]):
            raise InputError(
                f"these heights have skewness {skewness:.3g}, and a Weibull fit needs more than {least:.3g}; "
                "look for gaps filled with zeros"
            )
        shape = brentq(lambda trial: _moments(trial)[2] - skewness, *_SHAPES)
        unit_mean, unit_deviation, _ = _moments(shape)
        scale = deviation / unit_deviation
        return cls(shape=shape, scale=scale, location=mean - scale * unit_mean)

    def exceedance(self, height: ArrayLike) -> Any:
        """The chance that one wave is higher than `height`."""
        excess = np.maximum(checks.numbers("height", height) - self.location, 0)
        with np.errstate(over="ignore"):
            return np.exp(-((excess / self.scale) ** self.shape))

    def return_value(self, count: ArrayLike) -> Any:
        """location + scale (ln N)^(1/shape): the height exceeded once in `count` waves, or sea states, on average.

        For large N this is also the likeliest largest of them.
        """
        return self._height(np.log(checks.numbers("count", count, least=1)))

    def largest(self, count: ArrayLike, *, risk: float) -> Any:
        """The height that the largest of `count` independent waves exceeds with the chance `risk`.

        Successive sea states are not independent, so for them this errs high.
        """
        if (chance := checks.number("risk", risk, above=0)) >= 1:
            raise InputError(f"risk must be below 1; got {chance:g}. For one chance in a hundred, give 0.01")
        return self._height(-np.log(-np.expm1(math.log1p(-chance) / checks.numbers("count", count, least=1))))

    def _height(self, rarity: Any) -> Any:
        """The height that one wave exceeds with the chance exp(−rarity)."""
        return self.location + self.scale * rarity ** (1 / self.shape)


def rayleigh(*, hs: float) -> Weibull:
    """P(H > x) = exp(−2x²/Hs²): the heights of the waves in one sea state, of significant height `hs` (m).

    This holds for a narrow band of frequencies. In a broad sea, the heights are a few percent lower.
    """
    return Weibull(shape=2, scale=checks.number("hs", hs, above=0) / math.sqrt(2))


def _moments(shape: float) -> tuple[float, float, float]:
    """Mean, standard deviation and skewness for scale 1 and location 0."""
    first, second, third = (math.gamma(1 + order / shape) for order in (1, 2, 3))
    deviation = math.sqrt(second - first**2)
    return first, deviation, (third - 3 * first * second + 2 * first**3) / deviation**3
