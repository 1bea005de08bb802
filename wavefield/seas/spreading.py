"""How energy is spread over heading at each frequency. Headings are in degrees, frequencies in Hz."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from wavefield.base import checks
from wavefield.base.checks import Floats

# cos-2s with s = 0 is uniform, and its circular spread is √2 radians.
WIDEST_SPREAD = math.degrees(math.sqrt(2))


class Spreading(Protocol):
    def quantile(self, frequency: Floats, share: Floats) -> Floats:
        """The heading below which `share` of the energy at each frequency lies."""

    def resultant(self, frequency: Floats) -> NDArray[np.complex128]:
        """The mean of exp(i·heading) at each frequency."""

    def density(self, frequency: Floats, heading: Floats) -> Floats:
        """The share of energy a degree; the arguments have one shape."""


def check_spread(spread: ArrayLike) -> Floats:
    return np.minimum(checks.numbers("spread", spread, least=0, most=math.ceil(WIDEST_SPREAD)), WIDEST_SPREAD)


def _cos2s_exponent(spread: ArrayLike) -> Floats:
    """s, from spread² = 2 / (s + 1)."""
    return np.maximum(2 / np.radians(np.maximum(spread, 1e-3)) ** 2 - 1, 0)


def cos2s_quantile(spread: ArrayLike, share: Floats) -> Floats:
    """The offset from the mean heading: sin²(offset / 2) follows a beta distribution."""
    side = 2 * share - 1
    half_sine = np.sqrt(special.betaincinv(0.5, _cos2s_exponent(spread) + 0.5, np.abs(side)))
    return np.where(np.greater(spread, 0), np.degrees(2 * np.arcsin(half_sine)) * np.sign(side), 0.0)


@dataclass(frozen=True)
class Cos2s:
    """D ∝ cos^2s((β − β₀)/2), with the mean heading and the spread as functions of frequency."""

    heading: Callable[[Floats], Floats | float]
    spread: Callable[[Floats], Floats | float]

    def quantile(self, frequency: Floats, share: Floats) -> Floats:
        return self.heading(frequency) + cos2s_quantile(self.spread(frequency), share)

    def resultant(self, frequency: Floats) -> NDArray[np.complex128]:
        length = 1 - np.radians(self.spread(frequency)) ** 2 / 2
        return length * np.exp(1j * np.radians(self.heading(frequency))) * np.ones_like(frequency)

    def density(self, frequency: Floats, heading: Floats) -> Floats:
        s = _cos2s_exponent(self.spread(frequency))
        cosine = np.abs(np.cos(np.radians(heading - self.heading(frequency)) / 2))
        return cosine ** (2 * s) * math.pi / (360 * special.beta(0.5, s + 0.5))


def constant(value: float, frequency: Floats) -> float:
    return value


def mitsuyasu_spread(at_peak: float, peak: float, frequency: Floats) -> Floats:
    """Narrowest at the peak: s goes as (f/fp)⁵ below it and (f/fp)^−2.5 above."""
    ratio = frequency / peak
    s = _cos2s_exponent(np.asarray(at_peak)) * np.maximum(ratio, 1e-3) ** np.where(ratio < 1, 5, -2.5)
    return np.degrees(np.sqrt(2 / (s + 1))) * (at_peak > 0)


def band_index(edges: Floats, value: Floats) -> NDArray[np.intp]:
    """The band that each value falls in; values outside take the nearest band."""
    return np.clip(np.searchsorted(edges, value, side="right") - 1, 0, len(edges) - 2)


def value_in_band(edges: Floats, values: Floats, frequency: Floats) -> Floats:
    return values[band_index(edges, frequency)]


@dataclass(frozen=True)
class MeasuredSpreading:
    """A table of shares, (frequency band, sector), each row summing to 1. The sectors cover one turn."""

    edges: Floats
    sectors: Floats
    shares: Floats

    def quantile(self, frequency: Floats, share: Floats) -> Floats:
        heading = np.empty_like(frequency)
        bands = band_index(self.edges, frequency)
        for band in np.unique(bands):
            cumulative = np.concatenate([[0], np.cumsum(self.shares[band])])
            heading[bands == band] = np.interp(share[bands == band], cumulative, self.sectors)
        return heading

    def resultant(self, frequency: Floats) -> NDArray[np.complex128]:
        middles = np.radians(self.sectors[1:] + self.sectors[:-1]) / 2
        return (self.shares @ np.exp(1j * middles))[band_index(self.edges, frequency)]

    def density(self, frequency: Floats, heading: Floats) -> Floats:
        sector = band_index(self.sectors, (heading - self.sectors[0]) % 360 + self.sectors[0])
        return self.shares[band_index(self.edges, frequency), sector] / np.diff(self.sectors)[sector]


@dataclass(frozen=True)
class ShiftedSpreading:
    """A spreading with its frequencies multiplied by `rate` and its headings turned by `turn` degrees."""

    original: Spreading
    rate: float
    turn: float

    def quantile(self, frequency: Floats, share: Floats) -> Floats:
        return self.original.quantile(frequency / self.rate, share) + self.turn

    def resultant(self, frequency: Floats) -> NDArray[np.complex128]:
        return self.original.resultant(frequency / self.rate) * np.exp(1j * np.radians(self.turn))

    def density(self, frequency: Floats, heading: Floats) -> Floats:
        return self.original.density(frequency / self.rate, heading - self.turn)
