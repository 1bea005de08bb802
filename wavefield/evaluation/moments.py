"""Mixing the record of a sea that changes from a few records of steady seas.

A share s of the way from one of its records to the next, a mode's strength is √(E₀(1 − s) + E₁s). That is not smooth
near a calm, so a polynomial in s will not do. But the table of strengths, by s and by the ratio of E₀ to E₁, has a low
rank. A few of its moments and a few of its ratios give all the rest:

    strength(ratio, s) = strength(ratio, moments) · strength(ratios, moments)⁻¹ · strength(ratios, s)

At second order the table holds the products of two strengths as well.
"""

import math
from collections.abc import Iterable
from functools import cache
from typing import Annotated, NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.phases import Blend
from wavefield.kernels.numerics import cast_arrays
from wavefield.theory.change import History

_ALLOWED = {"float32": 3e-5, "float64": 1e-10}  # the most by which any strength may be missed
_ALLOWED_IN_ALL = 2e-5  # or else the error's standard deviation, over the field's, at the worst moment
_COARSE, _FINE = 2, 6  # how many moments and ratios are tried in an e-fold, under the second rule and the first
_BLUR = 2.0  # in ratios that are tried; a mode between two of them must be served as well as they are
_LAUNCH = 2000  # what one more span costs, in times

Shares = Annotated[Floats, "2 times"]  # 1 − s and s, each with its own digits
Energies = Annotated[Floats, "factors ratios 2"]  # E₀ and E₁; at second order there are two strengths to multiply


class Moments(NamedTuple):
    shares: Shares
    energies: Energies
    # The inverse of the strengths of those ratios at those moments. Only float32's few can be inverted safely.
    inverse: Annotated[np.ndarray, "moments ratios"] | None = None

    @classmethod
    def choose(cls, history: History, time: Floats, gains: Iterable[np.ndarray], dtype: str, paired: bool) -> "Moments":
        """Choose for these evenly spaced times. The nearer one comes to a record, the more moments it takes.

        A linear sea in float32 takes fewer, by the `gains` of the modes at each ratio.
        """
        step = (time[-1] - time[0]) / max(len(time) - 1, 1) or 1.0
        nearest = np.clip(np.round((history.time - time[0]) / step)[:, None] + [-1, 0, 1], 0, len(time) - 1)
        records, *ends = history.locate(time[nearest.astype(int).ravel()])
        least = math.floor(math.log(max(np.min(ends, where=np.greater(ends, 0), initial=0.1), _ALLOWED[dtype] ** 2)))
        if paired or dtype == "float64":
            return _choose_for_any_sea(least, _ALLOWED[dtype], paired)
        ratios = _list_ratios(_ALLOWED[dtype], _COARSE)
        variance = _bin_variance(history.energy[records.min() : records.max() + 2], gains, ratios)
        chosen = _eliminate(ratios[None], _crowd_at_ends(least, _COARSE), _ALLOWED_IN_ALL, variance)
        return chosen._replace(inverse=np.linalg.inv(_tabulate(chosen.energies, chosen.shares)))

    def blend(self, history: History, time: Annotated[Floats, "spans times"], dtype: str) -> Blend:
        """Each span's times lie between the same two records."""
        records = history.locate(time[:, 0] / 2 + time[:, -1] / 2)[0]
        shares = np.empty((len(time), 2, time.shape[1]), np.float64 if self.inverse is None else dtype)
        for each, record, times in zip(shares, records.tolist(), time, strict=True):
            each[0], each[1] = history.weigh_ends(record, times)
        strengths = self.shares.T @ history.energy[records[:, None] + [0, 1]]
        np.sqrt(strengths, out=strengths)
        if self.inverse is not None:  # which is far quicker, as there are fewer modes than times
            return cast_arrays(Blend(self.inverse.T @ strengths, shares, self.energies[0]), dtype)
        # Pairs multiply the strengths, which must therefore be those of real moments.
        table = _tabulate(self.energies, self.shares)
        weights = np.array([np.linalg.solve(table, _tabulate(self.energies, each)) for each in shares])
        return cast_arrays(Blend(strengths, weights), dtype)


def split_at_records(history: History, time: Floats, longest: int) -> list[slice]:
    """Cut evenly spaced times into spans that cross no record. All are summed at the length of the longest."""
    sign = 1 if time[-1] >= time[0] else -1
    cuts = np.unique([0, len(time), *np.searchsorted(time if sign > 0 else -time, sign * history.time[1:-1])])
    lengths = np.diff(cuts)
    tried = np.unique(np.minimum(lengths, longest))
    length = int(tried[np.argmin(np.ceil(lengths / tried[:, None]).sum(axis=1) * (tried + _LAUNCH))])
    pieces = zip(cuts[:-1].tolist(), cuts[1:].tolist(), strict=True)
    return [slice(first, min(first + length, end)) for begin, end in pieces for first in range(begin, end, length)]


def _tabulate(energies: Energies, shares: Shares) -> Annotated[Floats, "ratios times"]:
    return np.sqrt((energies @ shares).prod(axis=0))


def _crowd_at_ends(least: float, in_an_e_fold: int) -> Shares:
    """Rising shares from 0 to 1, with log(s / (1 − s)) evenly spaced out to ±`least`."""
    odds = np.exp(np.linspace(least, -least, 1 + 2 * math.ceil(-least * in_an_e_fold)))
    return np.column_stack([[1, 0], np.array([np.ones_like(odds), odds]) / (1 + odds), [0, 1]])


def _list_ratios(allowed: float, in_an_e_fold: int) -> Annotated[Floats, "ratios 2"]:
    """Pairs of energies of which the greater is 1."""
    ratios = _crowd_at_ends(2 * math.log(allowed), in_an_e_fold).T
    return ratios / ratios.max(axis=1, keepdims=True)


def _bin_variance(energy: Annotated[Floats, "records modes"], gains: Iterable[np.ndarray], ratios: Floats) -> Floats:
    """For each interval between records, the greatest share of any field's variance that stands at each ratio."""
    squares = [np.abs(gain) ** 2 for gain in gains]
    shares = np.max([square / (square.sum() or 1) for square in squares], axis=0)
    odds, (intervals, count) = np.diff(np.log(energy + 1e-300), axis=0), (len(energy) - 1, len(ratios))
    step = math.log(ratios[2, 1] / ratios[1, 1])
    bins = np.clip(odds / step + count / 2, 0, count - 1).astype(np.intp) + count * np.arange(intervals)[:, None]
    binned = np.bincount(bins.ravel(), (shares * np.maximum(energy[1:], energy[:-1])).ravel(), intervals * count)
    blur = np.exp(-np.abs(np.subtract.outer(np.arange(count), np.arange(count))) / _BLUR)
    return binned.reshape(intervals, count) @ (blur / blur.sum(axis=1, keepdims=True))


@cache
def _choose_for_any_sea(least: int, allowed: float, paired: bool) -> Moments:
    ratios = _list_ratios(allowed, _FINE)
    energies = ratios[None]
    if paired:
        others = [np.ones_like(ratios), ratios[::-1], *(np.roll(ratios, 3**n - 1, axis=0) for n in range(5))]
        energies = np.concatenate([np.stack([ratios, other]) for other in others], axis=1)
    return _eliminate(energies, _crowd_at_ends(least, _FINE), allowed)


def _eliminate(energies: Energies, shares: Shares, allowed: float, variance: Floats | None = None) -> Moments:
    """Take the ratio and the moment that are worst served, until all are well served: Gaussian elimination."""
    left, ratios, moments = _tabulate(energies, shares), list[int](), list[int]()
    weight = 1 if variance is None else variance.max(axis=0)[:, None]
    # Lines are transformed in twos, and few counts make few kernels.
    while (left**2 if variance is None else variance @ left**2).max() > allowed**2 * (1e-6 if len(moments) % 2 else 1):
        ratio, moment = divmod(int(np.argmax(left**2 * weight)), left.shape[1])
        left = left - np.outer(left[:, moment], left[ratio] / left[ratio, moment])
        ratios.append(ratio)
        moments.append(moment)
    return Moments(shares[:, moments or [0]], energies[:, ratios or [0]])  # a dead calm needs none
