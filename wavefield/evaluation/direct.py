"""Fields at any points, by the direct sum over every block."""

from functools import partial, reduce
from typing import Annotated, Any, NamedTuple

import jax
import jax.numpy as jnp

from wavefield.base.checks import Floats
from wavefield.evaluation.blocks import Block, Blocks, Waves, fold_rows, make_pair_block
from wavefield.evaluation.phases import Frames, split_places
from wavefield.evaluation.request import Request
from wavefield.evaluation.terms import Sums, complete_sums, extrapolates, field_of, follows_surface, has_bound_part
from wavefield.kernels.direct import Decays, Weights, instant_sums, points_in_a_table, series_sums
from wavefield.kernels.numerics import Array, as_pytree, in_batches
from wavefield.kernels.phase import Coordinate, split_coordinate, step_for, turns_table
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import Profile, continued_profile, wheeler_level
from wavefield.theory.shoaling import Stations, locate, shoal, shoaling_of

_Motion = tuple[Any, tuple[Coordinate, ...] | None]  # η over the points, and their drift

_MOST_PAIRS_A_TABLE = 2**17


class Points(NamedTuple):
    coordinates: tuple[Coordinate, ...]  # those that turn the phase
    z: Annotated[Array, "points"]
    stations: Stations | None = None  # along a sloping bed


def place_points(blocks: Blocks, x: Floats, y: Floats, z: Floats, origin: float = 0.0) -> Points:
    """Put points on the device. `origin` is where along a bed their x counts from."""
    dtype, stations = blocks.request.dtype, None
    coordinates = split_places(blocks.modes, x, y, dtype)
    if tables := shoaling_of(blocks.modes):
        stations, beyond = locate(tables.knots.x, origin + x)
        coordinates += (split_coordinate(beyond, step_for(tables.rate_beyond), dtype),)
    return blocks.upload(Points(coordinates, blocks.level_of(z), stations))


@partial(jax.jit, static_argnames=("request", "terms", "platform"))
def sum_block(
    block: Block,
    waves: Waves,
    points: Points,
    frames: Frames,
    eta: Annotated[jax.Array, "frames points"] | None,
    request: Request,
    terms: tuple[str, ...],
    platform: str,
) -> dict[str, Annotated[jax.Array, "frames points"]]:
    """Return one block's part of each of these terms that it has a part in."""
    # Whatever varies with both the frame and the point keeps time from separating into one product.
    motion, frames = (eta, frames.drift if request.is_adrift(terms[0]) else None), frames._replace(drift=None)
    is_listed, is_series = block.pairs is None, len(frames.turns) > 1 and not jax.tree.leaves(motion)
    terms = terms if is_listed else tuple(filter(has_bound_part, terms))
    # On a CPU, one row of pairs at a time is several times quicker than a table of many.
    spare = 1 if is_listed or platform == "cpu" else points_in_a_table(request.memory, len(points.z) or 1, platform)
    width = max(frames.turns.shape[1] * (1 if waves.shoaling is None else 4), min(spare, _MOST_PAIRS_A_TABLE))

    def sum_at_points(frames: Frames, batch: tuple[Points, _Motion]) -> Sums:
        (coordinates, z, stations), (eta, drift) = batch
        turns = turns_table(coordinates, waves.rates)
        local = None if waves.shoaling is None or stations is None else shoal(waves.shoaling, stations).modes
        if local is not None:
            turns = turns + local.phase
        if drift is not None:
            turns = turns + turns_table(drift, waves.rates[:2])
        turns, factors = (turns, frames.amplitudes()) if is_series else (turns + frames.turns, frames.strength)

        def sum_table(turns: jax.Array, factors: Array | None, k: Array, weights: Weights) -> Sums:
            if local is None:
                decays = _decays(request, terms, is_listed, k[None], waves.depth, z, eta)
            else:
                weights, decays = _over_bed(request, terms, local, z, eta)
            if factors is not None and is_series:
                return series_sums(turns, jnp.asarray(factors), weights, decays)
            scaled = weights if factors is None else jax.tree.map(lambda weight: weight * factors[0], weights)
            return instant_sums(turns, scaled, decays)

        @jax.checkpoint  # which keeps a gradient's memory to one table
        def add_rows(totals: Sums, rows: Block) -> Sums:
            assert rows.pairs is not None and waves.parents is not None
            _, k, weights = make_pair_block(waves.parents, rows.pairs.rows, terms) if rows.k is None else rows
            table = rows.pairs.combine(turns).reshape(len(z), k.size)
            of_pairs = None if factors is None else rows.pairs.multiply(factors).reshape(-1, k.size)
            return jax.tree.map(jnp.add, totals, sum_table(table, of_pairs, *jax.tree.map(jnp.ravel, (k, weights))))

        if is_listed:
            return sum_table(turns, factors, block.k, block.weights)
        nothing = jnp.zeros((len(z), len(frames.turns)) if is_series else len(z), z.dtype)
        return fold_rows(add_rows, dict.fromkeys(terms, nothing), block, 1 if platform == "cpu" else width)

    def sum_frames(frames: Frames, motion: _Motion) -> Sums:
        return in_batches(
            partial(sum_at_points, frames), (points, motion), points_in_a_table(request.memory, width, platform)
        )

    if is_series:
        return {term: values.T for term, values in sum_frames(frames, motion).items()}
    if len(frames.turns) == 1:
        return jax.tree.map(lambda sums: sums[None], sum_frames(frames, jax.tree.map(lambda rows: rows[0], motion)))
    return jax.lax.map(lambda now: sum_frames(*now), (jax.tree.map(lambda rows: rows[:, None], frames), motion))


def _decays(
    request: Request,
    terms: tuple[str, ...],
    is_listed: bool,
    k: Annotated[Array, "points waves"],
    depth: Array | None,
    z: Array,
    eta: Array | None,
) -> Decays:
    """Return the depth profiles, each with the terms that share it."""
    groups: dict[tuple[Profile | None, bool, bool], list[str]] = {}
    for term in terms:
        follows = eta is not None and follows_surface(request, term)
        rules = field_of(term).profile, follows, is_listed and extrapolates(request, term)
        groups.setdefault(rules, []).append(term)
    decays = {}
    for (kind, follows, extrapolate), names in groups.items():
        level = wheeler_level(z[:, None], eta[:, None], depth) if follows and eta is not None else z[:, None]
        decays[tuple(names)] = continued_profile(kind, k, level, depth, extrapolate)
    return decays


def _over_bed(
    request: Request, terms: tuple[str, ...], local: Modes, z: Array, eta: Array | None
) -> tuple[Weights, Decays]:
    """Over a sloping bed a term's weights vary from point to point, so they go into its profile."""
    depth: Any = local.depth
    profiles = _decays(request, terms, True, local.k, depth, jnp.where(z < -depth[:, 0], -depth[:, 0], z), eta)
    weights = Weights.from_gains({term: field_of(term).gain(local) for term in terms})
    tables = weights.of_cosine | weights.of_sine
    decays: dict[tuple[str, ...], Any] = {
        (term,): tables[term] * profile for names, profile in profiles.items() for term in names
    }
    return jax.tree.map(lambda table: jnp.ones_like(table[0]), weights), decays


def add_parts(sums: Sums, more: Sums) -> Sums:
    return sums | {term: sums[term] + part for term, part in more.items()}


@as_pytree("_blocks", "arrays")
class Direct:
    """A set of points, kept on a device."""

    method = "direct"

    def __init__(self, blocks: Blocks, x: Floats, y: Floats, z: Floats, origin: float = 0.0) -> None:
        self._blocks = blocks
        self.arrays = place_points(blocks, x, y, z, origin)

    def sums(self, frames: Frames) -> dict[str, Annotated[jax.Array, "frames points"]]:
        return self._blocks.launch(Direct._sum_terms, self, frames)

    def _sum_terms(self, frames: Frames) -> Sums:
        return complete_sums(self._blocks.request, partial(self.add_up, frames), self._blocks.bernoulli, frames)

    def add_up(self, frames: Frames, terms: tuple[str, ...], eta: jax.Array | None = None) -> Sums:
        """Sum these terms over every block. Without `eta`, none follows Wheeler's rule."""
        blocks = self._blocks

        def sum_one(block: Block) -> Sums:
            return sum_block(block, blocks.waves, self.arrays, frames, eta, blocks.request, terms, blocks.platform)

        listed = sum_one(blocks.waves.listed) if terms else {}
        return reduce(add_parts, blocks.sum_over_pairs(sum_one) if any(map(has_bound_part, terms)) else [], listed)
