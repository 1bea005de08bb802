"""The free and the bound waves as tables of weights, in blocks that fit the memory budget."""

from collections.abc import Iterator
from functools import cached_property
from types import ModuleType
from typing import Any, NamedTuple

import jax
import numpy as np

from wavefield.base.shares import even_share
from wavefield.evaluation.bound.terms import PAIRED_VELOCITY, field_of, has_bound_part, term_names
from wavefield.evaluation.request import Request
from wavefield.kernels.direct import Weights
from wavefield.kernels.numerics import Array, tuned_platform
from wavefield.kernels.pairs import Pairs
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import Parents, bound_modes, mean_pressure, twins_of

_MOST_A_BLOCK = {"cpu": 2**15, "gpu": 2**21}  # on a CPU, both making a block and summing it then stay in the cache
_BYTES_TO_MAKE = 400  # for each pair, in float64 on the host
_KEPT_SHARE = 0.3  # of the budget


class Block(NamedTuple):
    pairs: Pairs
    k: Array  # (pairs,), as each of the weights
    weights: Weights


def in_rows(indices: np.ndarray, most: float, none: int) -> np.ndarray:
    """The indices as (blocks, rows), the last block filled out with `none`."""
    rows = even_share(len(indices), most)
    return np.pad(indices, (0, -len(indices) % rows), constant_values=none).reshape(-1, rows).astype(np.int32)


def free_block(modes: Modes, is_paired: Any, request: Request, xp: ModuleType = np) -> Block:
    """All the free waves, each paired with none."""
    gains = {
        name: field_of(name).gain(modes) * (is_paired if name in PAIRED_VELOCITY else 1) for name in term_names(request)
    }
    pairs = Pairs(xp.arange(len(modes), dtype=np.int32), xp.full(1, len(modes), np.int32))
    return Block(pairs, modes.k.astype(request.dtype), Weights.of(gains, request.dtype))


def bound_block(
    modes: Modes, parents: Parents, pairs: Pairs, depth: Any, request: Request, xp: ModuleType = np
) -> Block:
    """`parents` are all of the modes, and `depth` is None in deep water."""
    left = parents.taken(xp.minimum(pairs.left, len(modes) - 1))
    left = left._replace(amplitude=left.amplitude * (pairs.left < len(modes)))
    bound = bound_modes(left, parents.taken(pairs.right), depth, modes.gravity, modes.density, xp)
    gains = {name: field_of(name).gain(bound).ravel() for name in request.sums if has_bound_part(name)}
    return Block(pairs, bound.k.ravel().astype(request.dtype), Weights.of(gains, request.dtype))


class Blocks:
    """A sea's blocks on one device. Those that fit a share of the budget are kept, and the rest made at each use."""

    def __init__(self, modes: Modes, request: Request, device: jax.Device) -> None:
        assert modes.paired is not None
        self.modes, self.request, self.device = modes, request, device
        self._parents = Parents.of(modes, twins_of(modes), modes.finite_depth)
        self._is_paired = np.isin(np.arange(len(modes)), modes.paired)
        self._right = modes.paired.astype(np.int32)
        most = min(_MOST_A_BLOCK[tuned_platform(device)], request.memory / 8 / _BYTES_TO_MAKE)
        self._lefts = in_rows(modes.paired, most / len(modes.paired), len(modes))
        each = self._lefts.shape[1] * len(modes.paired) * (1 + len(request.sums)) * np.dtype(request.dtype).itemsize
        self._fitting = int(_KEPT_SHARE * request.memory / each)
        self._kept: dict[int, Block] = {}
        self.count = len(self._lefts)

    @cached_property
    def free(self) -> Block:
        return jax.device_put(free_block(self.modes, self._is_paired, self.request), self.device)

    def bound(self, first: int = 0, step: int = 1) -> Iterator[Block]:
        """Every `step`-th block. Several threads may each take their own."""
        for index in range(first, self.count, step):
            if (block := self._kept.get(index)) is None:
                pairs = Pairs(self._lefts[index], self._right)
                made = bound_block(self.modes, self._parents, pairs, self.modes.finite_depth, self.request)
                block = jax.device_put(made, self.device)
                if index < self._fitting:
                    self._kept[index] = block
            yield block

    @property
    def all_kept(self) -> bool:
        return self.count <= self._fitting

    @cached_property
    def pressure_terms(self) -> tuple[jax.Array, jax.Array]:
        """The density, and the pressure's constant."""
        modes, merged = self.modes, np.zeros(len(self.modes), complex)
        np.add.at(merged, self._parents.twin, self._is_paired * modes.elevation * np.exp(2j * np.pi * modes.phase))
        terms = modes.density, mean_pressure(self._parents, np.abs(merged) ** 2, modes.density)
        return jax.device_put(tuple(np.asarray(term, self.request.dtype) for term in terms), self.device)
