"""Sums over a plane of points: each term is summed at a few heights, which are mixed into its levels."""

import math
from functools import partial, reduce
from typing import Annotated, Any, NamedTuple, cast

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.blocks import Block, Blocks, fold_rows
from wavefield.evaluation.levels import LevelPlanner, Levels
from wavefield.evaluation.phases import Frames
from wavefield.evaluation.terms import Sums, complete_sums, extrapolates, field_of, follows_surface, has_bound_part
from wavefield.kernels.gridding import Gridding
from wavefield.kernels.methods import PlaneSum, map_planes
from wavefield.kernels.numerics import Array, as_pytree, contract
from wavefield.kernels.phase import Coordinate, Rate, phasor, turns_table
from wavefield.theory.chebyshev import chebyshev_sum
from wavefield.theory.profiles import Profile, continued_profile, wheeler_level

Shape = tuple[int, ...]
Shapes = tuple[tuple[str, Shape], ...] | None  # by the name of a sum
Volume = Annotated[jax.Array, "frames levels rows columns"]

# In jax 0.10 on a CPU, an FFT that follows parallel work runs on one thread, and the FFTs matter more.
_IN_LINE = {
    "xla_disable_hlo_passes": "cpu-parallel-task-assigner",
    "xla_cpu_enable_concurrency_optimized_scheduler": False,
}
_GRIDDING_OPTIONS = _IN_LINE if jax.__version_info__ < (0, 11) else None


class Stack(NamedTuple):
    """The planes of one term."""

    heights: Annotated[Array, "planes"]
    gains: Annotated[Array, "planes modes"]  # of the listed modes; those of pairs are made as they are summed
    unit: Array  # what the pairs' real weights are multiplied by: 1 for a cosine, and −i for a sine

    @classmethod
    def at(cls, blocks: Blocks, term: str, heights: Annotated[Floats, "planes"]) -> "Stack":
        modes, extrapolate = blocks.modes, extrapolates(blocks.request, term)
        decay = continued_profile(field_of(term).profile, modes.k, heights[:, None], modes.finite_depth, extrapolate)
        unit = np.asarray(-1j if np.iscomplexobj(blocks.gains[term]) else 1, complex)
        return cls(heights, (blocks.gains[term][None] * decay).astype(complex), unit)


def sum_stack(blocks: Blocks, plan: PlaneSum, term: str, stack: Stack, frames: Frames, shape: Shape | None) -> Volume:
    """Sum one term's planes over every block. A sea with pairs takes one frame at a time."""

    def sum_pairs(frames: Frames, block: Block) -> jax.Array:
        assert blocks.parents is not None
        block = block._replace(weights=(block.weights.of_cosine | block.weights.of_sine)[term])
        kernel = _sum_pairs_in_line if in_line else _sum_pairs
        return kernel(plan, block, stack, blocks.parents.depth, frames, field_of(term).profile)

    in_line = blocks.platform == "cpu"
    gains, drift, frames = stack.gains, frames.drift, frames._replace(drift=None)
    if blocks.request.is_adrift(term):
        gains = _move_planes(gains, drift, blocks.waves.rates)
    totals = []
    if has_bound_part(term) and blocks.parents is not None:
        moments = [frames] if frames.blend is None else frames.split_blend()
        of_moments = zip(*(blocks.sum_over_pairs(partial(sum_pairs, moment)) for moment in moments), strict=True)
        totals = [lane[0] if frames.blend is None else jnp.concatenate(lane, axis=-1) for lane in of_moments]
    kernel = _sum_listed_in_line if in_line and isinstance(plan, Gridding) else _sum_listed
    return kernel(plan, gains, frames, totals, shape)


@jax.jit
def _move_planes(
    gains: Annotated[Array, "planes modes"], drift: tuple[Coordinate, ...], rates: tuple[Rate, ...]
) -> Annotated[jax.Array, "frames planes modes"]:
    return phasor(jax.vmap(turns_table, (0, None))(drift, rates)) * gains[None]


@partial(jax.jit, static_argnums=5)
def _sum_pairs(
    plan: PlaneSum, block: Block, stack: Stack, depth: Array | None, frames: Frames, kind: Profile | None
) -> jax.Array:
    """Return a block's totals, one for each height."""
    (amplitudes,), heights = frames.amplitudes(plan.centring), jnp.asarray(stack.heights)

    def total_at(height: jax.Array) -> jax.Array:
        def add_rows(total: jax.Array, rows: Block) -> jax.Array:
            assert rows.pairs is not None
            sizes = rows.weights * continued_profile(kind, rows.k, height, depth)
            return plan.add(total, sizes * (stack.unit * rows.pairs.multiply(amplitudes)), rows.pairs)

        return fold_rows(add_rows, plan.empty(), block, plan.waves_at_once / min(plan.planes_at_once, len(heights)))

    return map_planes(plan, total_at, heights)


@partial(jax.jit, static_argnums=4)
def _sum_listed(plan: PlaneSum, gains: Array, frames: Frames, totals: list[jax.Array], shape: Shape | None) -> Volume:
    """Add the listed modes to the pairs' totals, and finish. They come last, or the small pairs would lose digits."""

    def make_plane(inputs: tuple[jax.Array, list[jax.Array], Any]) -> jax.Array:
        (coefficients, of_pairs, span), blend, gridding = inputs, frames.blend, cast(Gridding, plan)

        def finish(total: jax.Array) -> jax.Array:
            return plan.finish(total) if blend is None else blend.weigh(gridding.finish_lines(total), span)[None]

        if blend is None:
            listed = plan.add(plan.empty(), coefficients)
        else:
            listed = gridding.spread_lines(coefficients[None] * jnp.asarray(blend.strengths)[span])
        if frames.envelope is None:
            return finish(reduce(jnp.add, of_pairs, jax.lax.optimization_barrier(listed) if of_pairs else listed))
        bound = frames.envelope * finish(reduce(jnp.add, of_pairs)) if of_pairs else 0
        return (finish(listed) + bound) * frames.envelope

    coefficients = frames.amplitudes(plan.centring)[:, None] * gains.reshape(-1, *gains.shape[-2:])
    count = math.prod(coefficients.shape[:2])
    owners = frames.blend and np.arange(count, dtype=np.int32) // (count // len(frames.blend.strengths))
    planes = map_planes(plan, make_plane, (coefficients.reshape(-1, gains.shape[-1]), totals, owners))
    return planes.reshape((*coefficients.shape[:2], *planes.shape[1:]) if shape is None else shape)


_sum_pairs_in_line = jax.jit(_sum_pairs, static_argnums=5, compiler_options=_GRIDDING_OPTIONS)
_sum_listed_in_line = jax.jit(_sum_listed, static_argnums=4, compiler_options=_GRIDDING_OPTIONS)


@partial(jax.jit, static_argnums=5)
def _mix_planes(
    planes: Volume, levels: Levels, z: Array, depth: Array | None, eta: Volume | None, shape: Shape | None
) -> Volume:
    # One plain product a frame: a batched one would transpose its result.
    frames, mix = planes.reshape(*planes.shape[:2], -1), partial(contract, "zr,rp->zp", levels.mix)
    field = mix(frames[0]) if len(frames) == 1 else jax.lax.map(mix, frames)
    field = field.reshape(len(planes), -1, *planes.shape[2:])
    if levels.span is not None:
        place = levels.span.place(wheeler_level(z[None, :, None, None], eta, depth))
        field = chebyshev_sum(jnp.split(field, field.shape[1], axis=1), place)
    return field if shape is None else field.reshape(shape)


@as_pytree("_blocks", "arrays")
class Planes:
    """A request's terms at the levels `z`, for any plane.

    With `read_back`, Wheeler's planes wait for η on the host. A few planes about the levels that it gives then do.
    """

    def __init__(self, planner: LevelPlanner, z: Floats, *, read_back: bool = False) -> None:
        self._planner, self._blocks, blocks = planner, planner.blocks, planner.blocks
        self._z = blocks.level_of(z)
        planned = (term for term in blocks.terms if not (read_back and follows_surface(blocks.request, term)))
        self.arrays = {term: self._plan_term(term, None) for term in planned}

    def sums(self, plan: PlaneSum, frames: Frames, shapes: Shapes = None) -> Sums:
        """Return each sum as a `Volume`, or else with its shape in `shapes`."""
        if len(self.arrays) < len(self._blocks.terms):  # some wait for η on the host
            return self._sum_terms(plan, frames, shapes)
        return self._blocks.launch(Planes._sum_terms, self, plan, frames, shapes=shapes)

    def _sum_terms(self, plan: PlaneSum, frames: Frames, shapes: Shapes) -> Sums:
        blocks = self._blocks

        def sum_term(term: str, eta: jax.Array | None) -> Volume:
            stack, levels, z, depth = self.arrays.get(term) or self._plan_term(term, np.asarray(eta))
            shape = dict(shapes)[term] if shapes else None
            if levels is None:
                return sum_stack(blocks, plan, term, stack, frames, shape)
            planes = sum_stack(blocks, plan, term, stack, frames, None)
            return _mix_planes(planes, levels, z, depth, eta if levels.span else None, shape)

        def add_up(terms: tuple[str, ...], eta: jax.Array | None) -> Sums:
            sums: Sums = {}
            many = [term for term in terms if term in self.arrays and len(self.arrays[term][0].heights) > 1]
            if len(many) > 1 and blocks.lanes == 1 and blocks.platform == "cpu" and isinstance(plan, Gridding):
                # Gridding's short passes share cores badly; whole fields side by side are half again as fast.
                sums |= zip(
                    many, blocks.side_by_side(lambda t: sum_term(t, eta).block_until_ready(), many), strict=True
                )
            return sums | {term: sum_term(term, eta) for term in terms if term not in sums}

        return complete_sums(blocks.request, add_up, blocks.bernoulli, frames)

    def _plan_term(self, term: str, eta: np.ndarray | None) -> tuple[Stack, Levels | None, Array | None, Any]:
        """Return the term's planes, how to mix them if at all, and the z and depth that Wheeler's rule takes."""
        blocks, planner = self._planner.blocks, self._planner
        if follows_surface(blocks.request, term):
            levels = planner.plan_between([term], *planner.wheeler_range(self._z, eta))
        else:
            levels = Levels(self._z) if blocks.request.is_adrift(term) else planner.plan_fixed(term, self._z)
        stack, mixing = Stack.at(blocks, term, levels.heights), None if levels.mix is None else levels
        z, depth = (self._z, blocks.modes.finite_depth) if levels.span else (None, None)
        return blocks.upload((stack, mixing, z, depth))
