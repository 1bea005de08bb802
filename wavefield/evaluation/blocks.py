"""Blocks: modes as the sums take them.

The modes that the physics lists are one block, and that is all of a linear sea. At second order the square of their
pairs follows, in as many blocks as the memory budget needs. Those take their phases from the listed modes.
"""

import math
import os
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Annotated, Any, NamedTuple, TypeVar

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.evaluation.request import Request
from wavefield.evaluation.terms import PAIRED_VELOCITY, Bernoulli, SteadyPressure, field_of, has_bound_part, term_names
from wavefield.kernels.direct import Weights
from wavefield.kernels.numerics import (
    Array,
    as_pytree,
    cast_arrays,
    fold_in_batches,
    memory_of,
    precision,
    tuned_platform,
)
from wavefield.kernels.pairs import Pairs
from wavefield.kernels.phase import Rate, split_rate, step_for
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import PAIRS_IN_CACHE, Parents
from wavefield.theory.shoaling import Shoaling, shoaling_of

Total = TypeVar("Total")

THREADS = min(4, os.cpu_count() or 1)
_BYTES_TO_MAKE = 400  # for each pair, in float64 on the host
_KEPT_SHARE, _STREAMED_SHARE = 0.3, 0.06  # of the budget: for all blocks that are kept, and those in use that are not
_ROWS_ROUNDED_TO = 4  # so that a block's rows divide into batches


class Block(NamedTuple):
    """The arrays are (modes,) for listed modes, and (rows, columns) for pairs."""

    pairs: Pairs | None  # None for the listed modes
    k: Any  # None for pairs that are to be made within the kernel, a few rows at a time
    weights: Any


class Waves(NamedTuple):
    """The listed modes, with all else that a sum at any points needs of a sea."""

    rates: tuple[Rate, ...]  # one for each coordinate
    listed: Block
    depth: Any  # None in deep water
    parents: Parents | None  # None for a linear sea
    shoaling: Shoaling | None = None  # over a sloping bed, whose last rate is for the distance beyond its last knot


def listed_gains(modes: Modes, terms: tuple[str, ...], is_paired: Array) -> dict[str, Annotated[np.ndarray, "modes"]]:
    return {term: field_of(term).gain(modes) * (is_paired if term in PAIRED_VELOCITY else 1) for term in terms}


def make_pair_block(parents: Parents, rows: Any, terms: tuple[str, ...]) -> Block:
    """Make some rows of the square, on the host or within a kernel."""
    bound = parents.bound_modes(rows)
    gains = {term: field_of(term).gain(bound) for term in terms if has_bound_part(term)}
    return Block(Pairs(rows, np.arange(len(parents.sigma), dtype=np.int32)), bound.k, Weights.from_gains(gains))


def tabulate_pairs(parents: Parents, rows: np.ndarray, request: Request) -> Block:
    """Make a block in float64 on the host, a few rows at a time, and round it to the request's precision."""
    at_once = min(PAIRS_IN_CACHE, request.memory / 16 / _BYTES_TO_MAKE) / len(parents.sigma)
    pieces = [
        cast_arrays(make_pair_block(parents, rows[some], request.sums), request.dtype)
        for some in even_slices(len(rows), at_once)
    ]
    k, weights = jax.tree.map(lambda *parts: np.concatenate(parts), *((piece.k, piece.weights) for piece in pieces))
    return Block(Pairs(rows, np.arange(len(parents.sigma))), k, weights)


def divide_rows(count: int, blocks: int) -> Annotated[np.ndarray, "blocks rows"]:
    """Share the rows of the square among about this many blocks. Rows beyond its end fill out the last."""
    each = _ROWS_ROUNDED_TO * math.ceil(count / blocks / _ROWS_ROUNDED_TO)
    return np.arange(each * math.ceil(count / each), dtype=np.int32).reshape(-1, each)


def fold_rows(step: Callable[[Total, Block], Total], total: Total, block: Block, most_pairs: float) -> Total:
    """Within a kernel, fold `step` over a block of pairs, in whole rows that hold about `most_pairs` at most."""
    assert block.pairs is not None
    rows, columns = block.pairs
    batch = max(
        size for size in range(1, max(1, min(len(rows), int(most_pairs / len(columns)))) + 1) if not len(rows) % size
    )

    def add_rows(total: Total, some: tuple[Array, Any, Any]) -> Total:
        return step(total, Block(Pairs(some[0], columns), *some[1:]))

    return fold_in_batches(add_rows, total, (rows, block.k, block.weights), batch)


def with_paired_first(modes: Modes, request: Request) -> tuple[Modes, Annotated[np.ndarray, "modes"]]:
    """Return the modes as blocks take them, and where each stood before. Pairs that add nothing are dropped."""
    if modes.paired is None or not any(map(has_bound_part, request.sums)):
        return modes if modes.paired is None else replace(modes, paired=None), np.arange(len(modes))
    indices = np.append(modes.paired, np.delete(np.arange(len(modes)), modes.paired))
    return replace(modes.select(indices), paired=np.arange(len(modes.paired))), indices


@as_pytree("waves", "parents", "bernoulli", "_kept", static=("request", "platform", "lanes", "_count", "_fitting"))
class Blocks:
    """A sea's blocks for one request on one device. Those that do not fit the budget are made again at each use."""

    def __init__(self, modes: Modes, request: Request, device: jax.Device) -> None:
        request = request.fit_to_device(memory_of(device))
        self.modes, self.request, self.device = with_paired_first(modes.measure_from_top(), request)[0], request, device
        self._top, is_steep = modes.top, modes.steep is not None
        self.platform, paired = tuned_platform(device), 0 if self.modes.paired is None else len(self.modes.paired)
        self.terms = term_names(request, nonlinear=paired > 0 or is_steep)
        self.gains = listed_gains(self.modes, self.terms, (np.arange(len(modes)) < paired) | is_steep)
        # On a CPU, XLA scatters on one thread, so each core takes its own share of the pairs.
        self.lanes = int(np.clip(paired**2 / PAIRS_IN_CACHE, 1, THREADS if self.platform == "cpu" else 1))
        self._rows, self._fitting, self._kept = np.empty((0, 0), np.int32), 0, dict[int, Block]()
        if paired:
            row_bytes = paired * (1 + len(request.sums)) * np.dtype(request.dtype).itemsize
            share = paired * row_bytes / request.memory
            in_one = share <= (_STREAMED_SHARE if self.platform == "cpu" else 0.9 * _KEPT_SHARE)
            blocks = self.lanes * (1 if in_one else math.ceil(share / _STREAMED_SHARE))
            self._rows = divide_rows(paired, blocks)
            self._fitting = int(_KEPT_SHARE * request.memory / (row_bytes * self._rows.shape[1]))
        self._count = len(self._rows)

    @property
    def launches_whole_frames(self) -> bool:
        """On a GPU a frame is one kernel, if every block is kept. A CPU is quicker with several, side by side."""
        return self.platform == "gpu" and self._count <= self._fitting

    def launch(self, sum_frame: Callable[..., Total], *plans: Any, **static: Hashable) -> Total:
        """Call a function that sums a frame, as one kernel where that suits."""
        if not self.launches_whole_frames:
            return sum_frame(*plans, **static)
        list(self.pair_blocks())  # a kernel cannot make them
        return _launch(sum_frame, plans, tuple(static.items()))

    @cached_property
    def parents(self) -> Parents | None:
        """On the device; or None for a linear sea."""
        return None if self.modes.paired is None else self.upload(self._parents_on_host)

    @cached_property
    def bernoulli(self) -> Bernoulli:
        return self.parents or self.upload(SteadyPressure.from_modes(self.modes))

    def level_of(self, z: Floats) -> Floats:
        """z as the blocks count it, from the top of the flow. Rounding may have put it just under the bed."""
        return np.maximum(z - self._top if self._top else z, -self.modes.depth)

    @cached_property
    def waves(self) -> Waves:
        modes, dtype, tables = self.modes, self.request.dtype, shoaling_of(self.modes)
        along = (modes.per_x, modes.per_y, *([tables.rate_beyond] if tables else []))
        rates = tuple(split_rate(rate, step_for(rate), dtype) for rate in along)
        listed = Block(None, modes.k, Weights.from_gains(self.gains))
        waves = Waves(rates, listed, modes.finite_depth, None, tables and tables.for_precision(dtype))
        return self.upload(waves)._replace(parents=self.parents)

    def limit_queue(self, results: Total) -> Total:
        """On a CPU, wait, or queued work would fill the memory. A GPU's one stream reuses memory as it is queued."""
        return jax.block_until_ready(results) if self.platform == "cpu" else results

    def upload(self, arrays: Total) -> Total:
        return jax.device_put(cast_arrays(arrays, self.request.dtype), self.device)

    def upload_items(self, items: list[Any]) -> Any:
        """Upload like pytrees for `scan_items`: stacked, if the loop over them is to be within a kernel."""
        return self.upload(jax.tree.map(lambda *each: np.stack(each), *items) if self.launches_whole_frames else items)

    def pair_blocks(self, lane: int = 0, lanes: int = 1) -> Iterator[Block]:
        for index in range(lane, self._count, lanes):
            if (block := self._kept.get(index)) is None:
                block = self.upload(tabulate_pairs(self._parents_on_host, self._rows[index], self.request))
                if index < self._fitting:
                    self._kept[index] = block
            yield block

    def sum_over_pairs(self, sum_block: Callable[[Block], Total]) -> list[Total]:
        """Apply a kernel to every block of pairs, and return a few totals that add up to the whole."""
        lanes = min(self.lanes, self._count)
        # Waiting keeps a thread to its own work, and a queue of blocks from filling the memory.
        wait = jax.block_until_ready if lanes > 1 or self._count > self._fitting else lambda total: total

        def sum_lane(lane: int) -> Total:
            parts = (wait(sum_block(block)) for block in self.pair_blocks(lane, lanes))
            total = next(parts)
            for part in parts:
                total = jax.tree.map(jnp.add, total, part)
            return total

        return self.side_by_side(sum_lane, range(lanes))

    def side_by_side(self, work: Callable[[Any], Total], items: Any) -> list[Total]:
        """Do each item's work on a thread of its own. The work must not call this again for several items."""

        def work_in_thread(item: Any) -> Total:
            with precision(self.request.dtype):  # the setting belongs to a thread
                return work(item)

        others = [_threads().submit(work_in_thread, item) for item in items[1:]]
        return [*map(work, items[:1]), *(other.result() for other in others)]

    @cached_property
    def _parents_on_host(self) -> Parents:
        return Parents.from_modes(self.modes.select(self.modes.paired))


@partial(jax.jit, static_argnums=(0, 2))
def _launch(sum_frame: Callable[..., Any], plans: tuple[Any, ...], static: tuple[tuple[str, Hashable], ...]) -> Any:
    return sum_frame(*plans, **dict(static))


@cache
def _threads() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(THREADS, "wavefield-sum")
