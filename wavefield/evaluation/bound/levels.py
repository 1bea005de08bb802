"""The few heights at which a second-order field is summed, and how those planes mix into every level.

A plane at a real height needs one depth profile for each pair, which is made on the device; singular vectors would
need a stored row of N² for each plane. The heights are chosen for the modes pooled by wave number.
"""

import math
from typing import NamedTuple

import jax
import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from wavefield.base.checks import Floats
from wavefield.evaluation.bound.blocks import Blocks
from wavefield.evaluation.bound.terms import field_of, follows_surface, rule_above, term_names
from wavefield.evaluation.levels import (
    DROPPED,
    FixedLevels,
    Levels,
    PointLevels,
    WheelerLevels,
    chebyshev_levels,
    chebyshev_series,
    chebyshev_terms,
    series_scales,
)
from wavefield.theory.profiles import continued_profile, wheeler_level

_BINS_AN_OCTAVE, _LOWEST_OCTAVE, _OCTAVES = 4, -70, 110  # of k in rad/m
# A profile is so smooth across a bin that what holds at these places in it holds throughout, to float64's accuracy.
_WITHIN_A_BIN = (chebpts1(10) + 1) / 2
_FEWEST_TO_MIX = 4
_NO_ROWS = np.empty(0)


class Pool(NamedTuple):
    """One sum's modes as a few hundred wave numbers, each with its share of Σ|gain|."""

    k: Floats
    sizes: Floats
    is_bound: np.ndarray
    deviation: float  # of the whole sum, at still-water level


def pools_of(blocks: Blocks) -> dict[str, Pool]:
    names, bins = term_names(blocks.request), _BINS_AN_OCTAVE * _OCTAVES
    sizes, variances = {name: np.zeros((2, bins)) for name in names}, dict.fromkeys(names, 0.0)
    for bound, some in enumerate(([blocks.free], blocks.bound())):
        for block in map(jax.device_get, some):
            place = np.clip((np.log2(block.k) - _LOWEST_OCTAVE) * _BINS_AN_OCTAVE, 0, bins - 1).astype(np.intp)
            for name, weight in (block.weights.of_cosine | block.weights.of_sine).items():
                size = np.abs(weight, dtype=np.float64)
                sizes[name][bound] += np.bincount(place, size, bins)
                variances[name] += float(np.sum(size * size)) / 2
    pools = {}
    for name, pooled in sizes.items():
        kind, place = np.nonzero(pooled if pooled.any() else np.eye(2, bins, bins // 2))  # a pool is never empty
        k = 2 ** (np.add.outer(place, _WITHIN_A_BIN).ravel() / _BINS_AN_OCTAVE + _LOWEST_OCTAVE)
        shares = np.repeat(pooled[kind, place] / len(_WITHIN_A_BIN), len(_WITHIN_A_BIN))
        pools[name] = Pool(k, shares, np.repeat(kind > 0, len(_WITHIN_A_BIN)), math.sqrt(variances[name]))
    return pools


class PlaneLevels(NamedTuple):
    heights: tuple[jax.Array, ...]
    steps: tuple[Levels, ...]  # which expand those planes in turn


class Heights:
    """Plans one sum's planes."""

    def __init__(self, blocks: Blocks, pools: dict[str, Pool], name: str) -> None:
        self._request, self._depth, self._device = blocks.request, blocks.modes.finite_depth, blocks.device
        self._pools, self._pool, self._name = pools, pools[name], name
        self._allowed = DROPPED[self._request.dtype] * self._pool.deviation

    def for_grid(self, z: Floats, eta: np.ndarray | None = None) -> PlaneLevels:
        """Given the very `eta` that Wheeler's rule will follow, a few planes about each level do."""
        dtype = self._request.dtype
        steps: tuple[Levels, ...]
        if follows_surface(self._request, self._name):
            top, deepest = self._range(z, eta)
            nodes, scale, span = self._nodes(top, deepest)
            heights, mix = self._skeleton(nodes, self._allowed / 4)
            scales = series_scales(self._depth, scale, span, dtype)
            wheeler = WheelerLevels(_NO_ROWS, z.astype(dtype), *scales, np.asarray(top, dtype))
            steps = FixedLevels(_NO_ROWS, chebyshev_series(mix).astype(dtype)), wheeler
        else:
            heights, mix = self._skeleton(z, self._allowed)
            steps = (FixedLevels(_NO_ROWS, mix.astype(dtype)),)
        return jax.device_put(PlaneLevels(tuple(heights.astype(dtype)), steps), self._device)

    def for_points(self, z: Floats) -> PointLevels:
        """Its rows are the heights."""
        dtype, highest = self._request.dtype, float(z.max())
        if field_of(self._name).profile is None or (
            z.min() == highest and not follows_surface(self._request, self._name)
        ):
            return PointLevels((np.asarray(highest, dtype),))
        nodes, scale, span = self._nodes(*self._range(z))
        heights, mix = self._skeleton(np.append(nodes, [0, max(highest, 0)]), self._allowed / 4)
        rising = (mix[-1] - mix[-2]) / (highest if highest > 0 else 1)
        mixes = np.vstack([chebyshev_series(mix[:-2]), rising]).T.astype(dtype)
        return PointLevels(tuple(heights.astype(dtype)), tuple(mixes), *series_scales(self._depth, scale, span, dtype))

    def decay(self, z: Floats) -> Floats:
        """The pooled modes' profiles: (levels, modes)."""
        kind, pool = field_of(self._name).profile, self._pool
        if kind is None:
            return np.ones((len(z), len(pool.k)))
        free, bound = (
            continued_profile(kind, pool.k, z[:, None], self._depth, rule_above(self._request, self._name, is_bound))
            for is_bound in (False, True)
        )
        return np.where(pool.is_bound, bound, free)

    def _range(self, z: Floats, eta: np.ndarray | None = None) -> tuple[float, float]:
        """The highest and the lowest still-water level that any z may stand for."""
        if not follows_surface(self._request, self._name):
            return 0.0, min(float(z.min()), 0)
        if eta is None:
            return 0.0, float(wheeler_level(z.min(), self._pools["eta"].sizes.sum(), self._depth))
        top, deepest = wheeler_level(np.array([z.max(), z.min()]), np.array([eta.min(), eta.max()], float), self._depth)
        return float(top), float(deepest)

    def _nodes(self, top: float, deepest: float) -> tuple[Floats, float, float]:
        """Chebyshev's levels between those two, with their variable's scale and span."""
        kind, pool = field_of(self._name).profile, self._pool
        assert kind is not None
        terms, scale, span = chebyshev_terms(kind, pool.k, self._depth, pool.sizes, deepest, self._allowed / 4, top)
        return top + chebyshev_levels(len(terms), scale, span), scale, span

    def _skeleton(self, z: Floats, allowed: float) -> tuple[Floats, Floats]:
        """Those of the levels whose profiles combine into all the others', and how: (levels, chosen)."""
        profiles = self.decay(z) * self._pool.sizes
        left, chosen = profiles.copy(), list[int]()
        while len(chosen) < len(z) and (errors := np.abs(left).sum(axis=1)).max() > allowed:
            chosen.append(worst := int(np.argmax(errors)))
            direction = left[worst] / np.linalg.norm(left[worst])
            left -= np.outer(left @ direction, direction)
            left[worst] = 0
        chosen = chosen or [int(np.argmax(z))]
        return z[chosen], np.asarray(np.linalg.lstsq(profiles[chosen].T, profiles.T, rcond=1e-15)[0].T, float)


def plain_levels(blocks: Blocks, name: str, z: Floats) -> PlaneLevels | None:
    """A plane for each level, where mixing has nothing to save. This needs no pools."""
    levels = z if field_of(name).profile else z[:1]
    if len(levels) >= _FEWEST_TO_MIX or follows_surface(blocks.request, name):
        return None
    return jax.device_put(PlaneLevels(tuple(levels.astype(blocks.request.dtype)), ()), blocks.device)
