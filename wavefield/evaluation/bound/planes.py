"""One plane of a second-order field, summed over the blocks."""

from functools import partial, reduce

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.evaluation.bound.blocks import Block, Blocks
from wavefield.evaluation.bound.terms import field_of, has_bound_part, rule_above
from wavefield.evaluation.levels import Levels
from wavefield.evaluation.planes import GRIDDING_OPTIONS, THREADS, threads
from wavefield.kernels.numerics import Array, precision, tuned_platform
from wavefield.kernels.pairs import PairPlan, Pairs
from wavefield.theory.profiles import Profile, continued_profile


@partial(jax.jit, static_argnames=("kind", "rule"))
def _sizes(weight: Array, k: Array, height: Array, depth: Array | None, kind: Profile, rule: str) -> jax.Array:
    return weight * continued_profile(kind, k, height, depth, rule, jnp)


@partial(jax.jit, keep_unused=True)  # or the result would not follow the plan to its device
def _empty(plan: PairPlan) -> jax.Array:
    return plan.empty()


@partial(jax.jit, donate_argnames="total", compiler_options=GRIDDING_OPTIONS)
def _with_block(plan: PairPlan, total: jax.Array, pairs: Pairs, turns: Array, lag: Array, sizes: Array) -> jax.Array:
    return plan.added(total, pairs, turns.ravel(), lag, jnp.asarray(sizes))


@partial(jax.jit, compiler_options=GRIDDING_OPTIONS)
def _whole_plane(plan: PairPlan, totals: list[jax.Array]) -> jax.Array:
    return plan.plane(reduce(jnp.add, totals))[None, None]


@partial(jax.jit, static_argnames="shape")
def expanded(
    planes: list[jax.Array], steps: tuple[Levels, ...], eta: jax.Array | None, shape: tuple[int, ...] | None
) -> jax.Array:
    """The planes as a field: (1, levels, rows, columns), or else `shape`."""
    field = jnp.concatenate(planes, axis=1)
    for step in steps:
        field = step.expand(field, eta)
    return field if shape is None else field.reshape(shape)


class Planes:
    def __init__(self, blocks: Blocks, depth: Array | None) -> None:
        self._blocks, self._depth = blocks, depth
        dtype = blocks.request.dtype
        self._no_lag, self._quarter_turn = jax.device_put(
            (np.zeros((), dtype), np.full((), 0.25, dtype)), blocks.device
        )
        # On a CPU, XLA scatters on one thread, so each core takes its own share of the blocks.
        self._lanes = min(THREADS, blocks.count) if tuned_platform(blocks.device) == "cpu" else 1

    def plane(self, plan: PairPlan, turns: Array, name: str, height: Array) -> jax.Array:
        """One sum at one height, for the free waves' phases: (1, 1, rows, columns)."""
        blocks, lanes = self._blocks, self._lanes if has_bound_part(name) else 1

        def added(total: jax.Array, block: Block, bound: bool) -> jax.Array:
            is_sine = name in block.weights.of_sine
            sizes = (block.weights.of_sine if is_sine else block.weights.of_cosine)[name]
            if kind := field_of(name).profile:
                sizes = _sizes(sizes, block.k, height, self._depth, kind, rule_above(blocks.request, name, bound))
            return _with_block(plan, total, block.pairs, turns, self._quarter_turn if is_sine else self._no_lag, sizes)

        def lane(first: int) -> jax.Array:
            with precision(blocks.request.dtype):  # the setting belongs to a thread
                total = _empty(plan)
                for block in blocks.bound(first, lanes) if has_bound_part(name) else ():
                    # Waiting here keeps a queue of blocks from filling the memory.
                    total = added(total if blocks.all_kept else total.block_until_ready(), block, True)
                # The free waves come last: small terms that are added to large ones lose their digits.
                total = added(total, blocks.free, False) if first == lanes - 1 else total
                return total.block_until_ready() if lanes > 1 else total

        others = [threads().submit(lane, first) for first in range(1, lanes)]
        return _whole_plane(plan, [lane(0), *(other.result() for other in others)])
