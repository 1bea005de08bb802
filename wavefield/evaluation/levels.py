"""Mixing many depth levels from a few planes.

Depth profiles are smooth, so the profiles at a few well-chosen heights combine into those at all the others. A term
is therefore summed only at those heights. Where the level varies, from point to point or under Wheeler's rule, each
plane's weight is a Chebyshev series in the level.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import jax
import numpy as np
from numpy.polynomial.chebyshev import chebpts1

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.evaluation.blocks import Blocks
from wavefield.evaluation.terms import extrapolates, field_of
from wavefield.theory.chebyshev import chebyshev_series
from wavefield.theory.profiles import continued_profile, wheeler_level

# What mixing may lose, over the field's standard deviation, even with every wave in phase.
_ALLOWED = {"float32": 4e-5, "float64": 1e-10}
_FEWEST_TO_MIX = 4
_BINS_AN_OCTAVE, _LOWEST_OCTAVE, _OCTAVES = 4, -70, 110  # of k in rad/m
# A profile is so smooth across a bin that what holds at these places in it holds throughout, to float64's accuracy.
_WITHIN_A_BIN = (chebpts1(10) + 1) / 2


class Span(NamedTuple):
    """A range of levels. Its variable, log(1 − scale·z), spends detail near the surface, where short waves live."""

    scale: Any  # 1/m
    start: Any  # the variable at the top of the range
    length: Any

    def place(self, level: Any) -> Any:
        """Where a level lies in the range, from −1 at its top to 1 at its foot."""
        xp = namespace_of(level, self.scale)
        return xp.clip((xp.log1p(-self.scale * level) - self.start) * (2 / self.length) - 1, -1, 1)

    def nodes(self, count: int) -> Annotated[Floats, "count"]:
        """The levels at which a Chebyshev series over the range is fitted."""
        return -np.expm1(self.start + self.length * (1 - chebpts1(count)) / 2) / self.scale


class Levels(NamedTuple):
    """The heights at which a term is summed, and how those planes are mixed."""

    heights: Annotated[Any, "planes"]
    # None where each plane is a level. With a span, the rows are the coefficients of each plane's series.
    mix: Annotated[Any, "levels planes"] = None
    span: Span | None = None
    rise: Annotated[Any, "planes"] = None  # with a span, what each weight gains for a metre above still water


class LevelPlanner:
    """Chooses the levels of a sea's terms. Bound waves are too many to judge one by one, so they are pooled by k."""

    def __init__(self, blocks: Blocks) -> None:
        self.blocks, self._depth = blocks, blocks.modes.finite_depth
        self._allowed = _ALLOWED[blocks.request.dtype]

    def plan_fixed(self, term: str, z: Annotated[Floats, "levels"]) -> Levels:
        """Plan for these very levels."""
        if field_of(term).profile is None:
            return Levels(np.zeros(1))
        if len(z) < _FEWEST_TO_MIX:
            return Levels(z)
        shares, profiles = self.shares(term), self.profiles(term, z)
        # Levels that are all deep keep their accuracy relative to the strongest of them.
        strongest = float(np.linalg.norm(profiles * shares, axis=1).max() / (np.linalg.norm(shares) or 1))
        chosen, mix = _choose_rows(profiles, shares, self._allowed * min(strongest, 1))
        return Levels(z[chosen], mix) if len(chosen) <= 0.8 * len(z) else Levels(z)

    def plan_between(self, terms: Sequence[str], top: float, foot: float, *, even: bool = True) -> Levels:
        """Plan for any level in a range, for terms that share a profile. `top` may be above still water."""
        shares, scale = np.max([self.shares(term) for term in terms], axis=0), float(self.wavenumbers.max()) / 2
        start, end = np.log1p(-scale * np.minimum([top, foot], 0))
        span = Span(scale, start, max(end - start, 1e-6 * min(1.0, scale * (self._depth or math.inf))))
        for count in (8, 16, 32, 64, 128, 256):
            z = np.append(span.nodes(count), [0, top] if top > 0 else [])
            profiles = self.profiles(terms[0], z)
            tails = np.cumsum((np.abs(chebyshev_series(profiles[:count])) @ shares)[::-1])
            if (needed := int(np.count_nonzero(tails > self._allowed / 2))) <= count - 2:
                break
        length = 4 * math.ceil(max(needed, 1) / 4)  # few lengths to compile
        truncated = min(tails[max(count - length - 1, 0)], self._allowed / 2)
        chosen, mix = _choose_rows(profiles, shares, self._allowed - truncated, even)
        series = chebyshev_series(mix[:count])[:length]
        return Levels(z[chosen], series, span, (mix[-1] - mix[-2]) / top if top > 0 else None)

    def wheeler_range(self, z: Floats, eta: np.ndarray | None = None) -> tuple[float, float]:
        """The highest and the lowest level that Wheeler's rule gives these z, under this `eta` or else under any."""
        trough, crest = (z.max(), self._pool[1]["eta"].sum()) if eta is None else (eta.min(), eta.max())
        top, foot = wheeler_level(np.array([z.max(), z.min()]), np.array([trough, crest], float), self._depth)
        return float(top), float(foot)

    @property
    def wavenumbers(self) -> Annotated[Floats, "pooled"]:
        """Those of the listed modes, and then a few hundred that stand for the bound waves."""
        return self._pool[0]

    def shares(self, term: str) -> Annotated[Floats, "pooled"]:
        """Σ|gain| at each of those wave numbers, over the term's standard deviation at still-water level."""
        _, sizes, deviations = self._pool
        return sizes[term] / (deviations[term] or 1)

    def profiles(self, term: str, z: Annotated[Floats, "levels"]) -> Annotated[Floats, "levels pooled"]:
        kind, k, listed = field_of(term).profile, self.wavenumbers, len(self.blocks.modes)
        extrapolate = extrapolates(self.blocks.request, term) and np.arange(len(k)) < listed
        return np.broadcast_to(continued_profile(kind, k, z[:, None], self._depth, extrapolate), (len(z), len(k)))

    @cached_property
    def _pool(self) -> tuple[Floats, dict[str, Floats], dict[str, float]]:
        """The wave numbers, each term's Σ|gain| at them, and its standard deviation."""
        blocks, bins = self.blocks, _BINS_AN_OCTAVE * _OCTAVES
        squares = {term: float(np.sum(np.abs(gain) ** 2)) for term, gain in blocks.gains.items()}
        binned = {term: np.zeros(bins) for term in blocks.terms}
        for _, k, weights in map(jax.device_get, blocks.pair_blocks()):
            place = np.clip((np.log2(k.ravel()) - _LOWEST_OCTAVE) * _BINS_AN_OCTAVE, 0, bins - 1).astype(np.intp)
            for term, weight in (weights.of_cosine | weights.of_sine).items():
                size = np.abs(weight.ravel(), dtype=np.float64)
                binned[term] += np.bincount(place, size, bins)
                squares[term] += float(np.sum(size * size))
        occupied, nodes = np.flatnonzero(sum(binned.values())), len(_WITHIN_A_BIN)
        k = 2 ** (np.add.outer(occupied, _WITHIN_A_BIN).ravel() / _BINS_AN_OCTAVE + _LOWEST_OCTAVE)
        sizes = {
            term: np.append(np.abs(gain), np.repeat(binned[term][occupied] / nodes, nodes))
            for term, gain in blocks.gains.items()
        }
        return np.append(blocks.modes.k, k), sizes, {term: math.sqrt(total / 2) for term, total in squares.items()}


def _choose_rows(
    profiles: Annotated[Floats, "levels modes"], shares: Annotated[Floats, "modes"], allowed: float, even: bool = True
) -> tuple[list[int], Annotated[Floats, "levels chosen"]]:
    """Choose rows, the worst served first, until they combine into every other row; and return how they do.

    An `even` number of them lets similar seas share a compiled kernel.
    """
    weight = np.sqrt(shares)
    left, chosen, parts = profiles * weight, list[int](), list[Floats]()
    while len(chosen) < len(left):
        errors = np.abs(left) @ weight
        # Only rounding is left below the second bound, and a row chosen for that would amplify it.
        if errors.max() <= (1e-4 * allowed if even and len(chosen) % 2 else allowed):
            break
        chosen.append(worst := int(np.argmax(errors)))
        row = left[worst] / np.abs(left[worst]).max()
        parts.append(left @ row / (left[worst] @ row))
        left -= np.outer(parts[-1], left[worst])
        left[worst] = 0
    if not chosen:
        return [0], np.zeros((len(left), 1))
    mix = np.array(parts).T
    return chosen, np.linalg.solve(mix[chosen].T, mix.T).T.astype(float)
