"""The bound waves of a traced sea. Their tables are for unit heights, and made on the device if the waves vary."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.bound.blocks import Block, bound_block, free_block, in_rows
from wavefield.evaluation.bound.direct import Terms, block_sums
from wavefield.evaluation.bound.terms import PAIRED_VELOCITY, Sums, whole_sums
from wavefield.evaluation.points import Components, Points
from wavefield.evaluation.request import Request
from wavefield.evaluation.tracing.varied import Varied
from wavefield.kernels.direct import Weights
from wavefield.kernels.numerics import Array
from wavefield.kernels.pairs import Pairs
from wavefield.kernels.phase import cos_turns, sin_turns
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import Parents, mean_pressure, twins_of, usual_cutoff

PAIRS_A_BLOCK = 2**13


class Pairing(NamedTuple):
    """For waves of unit height."""

    parents: Parents
    lefts: Array  # (blocks, rows)
    right: Array  # the waves that may pair
    cutoff: Array | None  # rad/s, by which to choose among those; None for the usual rule
    shares: Array  # of Hs², in m², that each wave has before its height is changed
    gravity: Array
    density: Array
    free: Block | None  # None where the waves vary
    bound: Block | None  # all the blocks, stacked

    @classmethod
    def of(cls, unit: Modes, cutoff: float | None, shares: Floats, request: Request, varies: bool) -> "Pairing":
        """`unit.paired` are the waves that may pair."""
        assert unit.paired is not None
        parents, right = Parents.of(unit, twins_of(unit), unit.finite_depth), unit.paired.astype(np.int32)
        lefts = in_rows(right, PAIRS_A_BLOCK / len(right), len(unit))
        free = bound = None
        if not varies:
            blocks = [bound_block(unit, parents, Pairs(left, right), unit.finite_depth, request) for left in lefts]
            free, bound = free_block(unit, 1, request), jax.tree.map(lambda *parts: np.stack(parts), *blocks)
        sent = Parents(*(column.astype(request.dtype if column.dtype.kind == "f" else np.int32) for column in parents))
        numbers = jax.tree.map(
            lambda part: np.asarray(part, request.dtype), (cutoff, shares, unit.gravity, unit.density)
        )
        return cls._make((sent, lefts, right, *numbers, free, bound))


class SecondOrder(NamedTuple):
    """A sea as it stands within a trace."""

    pairing: Pairing
    waves: Components
    varied: Modes | None  # of unit height
    amplitude: Array
    paired_amplitude: jax.Array  # 0 for a wave that does not pair
    phase: Array

    @classmethod
    def of(cls, pairing: Pairing, unit: Varied, height: Array, amplitude: Array, phase: Array) -> "SecondOrder":
        cutoff = pairing.cutoff
        if cutoff is None:
            cutoff = usual_cutoff(jnp.sqrt(jnp.sum(pairing.shares * height**2)), pairing.gravity, jnp)
        sigma = pairing.parents.sigma if unit.modes is None else unit.modes.intrinsic
        may_pair = jnp.zeros(len(sigma), bool).at[pairing.right].set(True)
        paired = may_pair & (sigma <= cutoff)
        return cls(pairing, unit.waves, unit.modes, amplitude, jnp.where(paired, amplitude, 0), phase)

    def sums(self, request: Request, points: Points, platform: str) -> Sums:
        """Each sum at one block of points."""
        pairing, waves, parents, free = self.pairing, self.waves, self.pairing.parents, self.pairing.free
        if self.varied is not None:
            parents, free = (
                Parents.of(self.varied, parents.twin, waves.depth, jnp),
                free_block(self.varied, 1, request, jnp),
            )
        assert free is not None
        sizes = dict.fromkeys(PAIRED_VELOCITY, self.paired_amplitude)
        scaled = ({n: unit * sizes.get(n, self.amplitude) for n, unit in each.items()} for each in free.weights)
        free = free._replace(weights=Weights(*scaled))

        def block_of(left: jax.Array, block: Block | None) -> Block:
            if block is None:
                assert self.varied is not None
                block = bound_block(self.varied, parents, Pairs(left, pairing.right), waves.depth, request, jnp)
            size = jnp.outer(*block.pairs.members(self.paired_amplitude)).ravel()
            return block._replace(weights=jax.tree.map(lambda unit: unit * size, block.weights))

        def summed(names: tuple[str, ...], eta: jax.Array | None) -> Sums:
            terms = Terms.of_bound(request, names, platform)

            @jax.checkpoint  # which keeps a gradient's memory to one block
            def add(totals: Sums, rows: tuple[jax.Array, Block | None]) -> tuple[Sums, None]:
                parts = block_sums(terms, block_of(*rows), waves, self.phase, points, eta)
                return totals | {name: totals[name] + part for name, part in parts.items()}, None

            totals = block_sums(Terms(request, names), free, waves, self.phase, points, eta)
            return jax.lax.scan(add, totals, (pairing.lefts, pairing.bound))[0]

        merged = (
            jax.ops.segment_sum(self.paired_amplitude * wave(jnp.asarray(self.phase)), parents.twin, len(parents.twin))
            for wave in (cos_turns, sin_turns)
        )
        mean = mean_pressure(parents, sum(part**2 for part in merged), pairing.density)
        return whole_sums(request, summed, pairing.density, mean)
