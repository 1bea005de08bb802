"""A second-order sea at scattered points, by the direct sum over its pairs."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp

from wavefield.base.checks import Floats
from wavefield.evaluation.bound.blocks import Block, Blocks
from wavefield.evaluation.bound.terms import Sums, field_of, follows_surface, has_bound_part, rule_above, whole_sums
from wavefield.evaluation.points import Components, Points, split_points
from wavefield.evaluation.request import Request
from wavefield.kernels.direct import Envelopes, Weights, block_points, instant_sums
from wavefield.kernels.numerics import Array, in_batches, tuned_platform
from wavefield.kernels.phase import Rate, turns_table
from wavefield.theory.profiles import Profile, continued_profile, wheeler_level


class Terms(NamedTuple):
    """What is asked of a block. It is hashable, so jit can take it as static."""

    request: Request
    names: tuple[str, ...]
    bound: bool = False
    # On a CPU, a row of pairs at a time is several times quicker than one table of them all.
    by_rows: bool = False

    @classmethod
    def of_bound(cls, request: Request, names: tuple[str, ...], platform: str) -> "Terms":
        return cls(request, tuple(filter(has_bound_part, names)), True, platform == "cpu")


def block_sums(
    terms: Terms, block: Block, waves: Components, phase: Array, points: Points, eta: jax.Array | None
) -> Sums:
    """A block's part of each sum, for one set of the free waves' phases: each (points,)."""
    (coordinates, z), pairs = points, block.pairs

    def turns(side: Array) -> jax.Array:
        pick = partial(jnp.take, indices=side, mode="fill", fill_value=0)
        rates = tuple(Rate(*map(pick, rate)) for rate in waves.rates)
        return turns_table(coordinates, rates) + pick(phase)[None]

    def some_rows(rows: tuple[Array, jax.Array, Array, Weights]) -> Sums:
        left, left_turns, k, weights = rows
        table = pairs._replace(left=left).joined(left_turns.T, right_turns).reshape(len(z), len(k))
        return instant_sums(table, weights, _profiles(terms, k, waves.depth, z, eta))

    whole, right_turns = (pairs.left, turns(pairs.left).T, block.k, block.weights), turns(pairs.right)
    if not terms.by_rows:
        return some_rows(whole)
    count = len(pairs.left)
    each = jax.tree.map(lambda values: values.reshape(count, len(values) // count, *values.shape[1:]), whole)
    return {name: values.sum(axis=0) for name, values in jax.lax.map(some_rows, each).items()}


def _profiles(terms: Terms, k: Array, depth: Array | None, z: jax.Array, eta: jax.Array | None) -> Envelopes:
    groups: dict[tuple[Profile | None, bool, str], list[str]] = {}
    for name in terms.names:
        rule = rule_above(terms.request, name, terms.bound)
        groups.setdefault((field_of(name).profile, follows_surface(terms.request, name), rule), []).append(name)
    tables = {}
    for (kind, follows, rule), names in groups.items():
        level = wheeler_level(z, eta, depth, jnp) if follows else z
        tables[tuple(names)] = continued_profile(kind, k[None], level[:, None], depth, rule, jnp) if kind else 1
    return tables


@partial(jax.jit, static_argnames=("terms", "batch"))
def _block_series(
    totals: Sums,
    block: Block,
    waves: Components,
    points: Points,
    phases: Array,
    eta: jax.Array | None,
    terms: Terms,
    batch: int,
) -> Sums:
    """`totals` with a block's part added, for phases (times, waves): each (times, points)."""

    def instant(now: tuple[jax.Array, jax.Array | None]) -> Sums:
        phase, surface = now
        return in_batches(lambda some: block_sums(terms, block, waves, phase, *some), (points, surface), batch)

    return totals | {name: totals.get(name, 0) + part for name, part in jax.lax.map(instant, (phases, eta)).items()}


class BoundDirect:
    """A set of points, kept on a device. It answers as `Direct` does."""

    method = "direct"

    def __init__(self, blocks: Blocks, waves: Components, x: Floats, y: Floats, z: Floats) -> None:
        self._blocks, self._waves = blocks, waves
        self.arrays = jax.device_put(split_points(blocks.modes, x, y, z, blocks.request.dtype), blocks.device)

    def sums(self, phases: Array) -> Sums:
        blocks, request, platform = self._blocks, self._blocks.request, tuned_platform(self._blocks.device)

        def summed(names: tuple[str, ...], eta: jax.Array | None) -> Sums:
            def added(totals: Sums, block: Block, terms: Terms) -> Sums:
                batch = block_points(request.memory / 2, len(block.pairs.right if terms.by_rows else block.k), platform)
                return _block_series(totals, block, self._waves, self.arrays, phases, eta, terms, batch)

            totals, terms = added({}, blocks.free, Terms(request, names)), Terms.of_bound(request, names, platform)
            for block in blocks.bound() if terms.names else ():
                # Waiting here keeps a queue of blocks from filling the memory.
                totals = added(totals if blocks.all_kept else jax.block_until_ready(totals), block, terms)
            return totals

        return whole_sums(request, summed, *blocks.pressure_terms)
