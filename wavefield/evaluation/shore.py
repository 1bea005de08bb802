"""Sums over a plane of points above a sloping bed. Each term has its own table along x, which holds its gains.

With few levels, each has a table that holds its profile too. Otherwise the profile is taken out of the sum: at any x
and z it is a smooth function of frequency, so the modes are shared among a few frequencies, each of those is summed
as a plane, and the planes are added up with their own profiles.
"""

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import Annotated, Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.evaluation.blocks import Blocks, Waves
from wavefield.evaluation.costs import has_table_for_each_level
from wavefield.evaluation.direct import Points, place_points
from wavefield.evaluation.levels import LevelPlanner, Span
from wavefield.evaluation.phases import Frames
from wavefield.evaluation.planes import Shape, Shapes, Stack, Volume, sum_stack
from wavefield.evaluation.record import Chunk, Record
from wavefield.evaluation.terms import Sums, complete_sums, extrapolates, field_of, follows_surface
from wavefield.kernels.direct import points_in_a_table
from wavefield.kernels.numerics import Array, as_pytree, contract, in_batches
from wavefield.kernels.phase import phasor, turns_table
from wavefield.kernels.separable import Separable, Table
from wavefield.kernels.tabled import TabledGridding
from wavefield.theory.bed import wet_part_of
from wavefield.theory.chebyshev import chebyshev_series, chebyshev_terms
from wavefield.theory.dispersion import shoal_wavenumber
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import Profile, continued_profile, profile, wheeler_level
from wavefield.theory.shoaling import flat_modes_at, shoal

TabledSum = Separable | TabledGridding

_ALLOWED = {"float32": 5e-5, "float64": 1e-10}  # a bound on the error in a profile, which is about a sixth of this


class _Columns(NamedTuple):
    """What the profiles of the chosen frequencies need."""

    k: Annotated[Array, "frequencies 1 1 1 columns"]
    depth: Annotated[Array, "1 1 1 columns"]
    z: Annotated[Array, "1 levels 1 columns"]  # no lower than the bed


# How planes become levels: they are levels already, or are mixed by fixed profiles, or by those at Wheeler's level.
_Mixing = Annotated[Array, "frequencies levels columns"] | _Columns | None


@as_pytree("_blocks", "arrays")
class ShorePlanes:
    """A request's terms at the levels `z` and the columns `x`, for the rows of a plan. Phases count from `x[0]`."""

    def __init__(self, blocks: Blocks, plan: TabledSum, x: Floats, z: Floats) -> None:
        self._blocks, request, modes = blocks, blocks.request, blocks.modes
        at_once = points_in_a_table(request.memory, 4 * len(modes), blocks.platform)
        points = place_points(blocks, x - x[0], 0 * x, 0 * x, x[0])
        share_out = cache(partial(_plan_frequencies, blocks, x, z))  # only for terms that need it

        def plan_term(term: str) -> tuple[list[TabledSum], Stack, _Mixing]:
            kind, extrapolate = field_of(term).profile, extrapolates(request, term)
            shares = np.ones((1, len(modes)))
            mixing: _Mixing = None
            if kind is not None and not has_table_for_each_level(request, len(z)):
                shares, columns = share_out()
                mixing = columns
                if not follows_surface(request, term):
                    mixing = continued_profile(kind, columns.k, columns.z, columns.depth, extrapolate)[:, 0, :, 0]
                kind = None
            tabulate = partial(_tabulate, blocks.waves, points, term, kind, extrapolate, at_once)
            plans = [plan.with_columns(tabulate(blocks.upload(level))) for level in (z if kind else z[:1])]
            return plans, *blocks.upload((Stack(np.zeros(1), shares, np.ones(())), mixing))

        self.arrays = {term: plan_term(term) for term in blocks.terms}

    def sums(self, frames: Frames, shapes: Shapes = None) -> Sums:
        """Return each sum as a `Volume`, or else with its shape in `shapes`."""
        return self._blocks.launch(ShorePlanes._sum_terms, self, frames, shapes=shapes)

    def _sum_terms(self, frames: Frames, shapes: Shapes) -> Sums:
        blocks, request = self._blocks, self._blocks.request

        def sum_term(term: str, eta: jax.Array | None) -> Volume:
            (plans, stack, mixing), shape = self.arrays[term], dict(shapes)[term] if shapes else None
            if mixing is None and len(plans) == 1:
                return sum_stack(blocks, plans[0], term, stack, frames, shape)
            planes = [sum_stack(blocks, plan, term, stack, frames, None) for plan in plans]
            return _mix_frequencies(planes, mixing, eta, field_of(term).profile, shape)

        return complete_sums(request, lambda terms, eta: {term: sum_term(term, eta) for term in terms}, None, frames)


class ShoreRecord(NamedTuple):
    """As `Record`. At any one x the sea is that over a flat bed, so each place has a plan of its own."""

    planner: LevelPlanner
    time: Floats
    levels: int

    def chunks(self, x: Floats, y: Floats, z: Floats) -> Iterator[Chunk]:
        blocks = self.planner.blocks
        for place in even_slices(len(x), 1):
            local = Blocks(flat_modes_at(blocks.modes, x[place.start]), blocks.request, blocks.device)
            record = Record(LevelPlanner(local), self.time, self.levels)
            for span, levels, _, sums in record.chunks(x[place], y[place], z):
                yield span, levels, place, sums


def _plan_frequencies(blocks: Blocks, x: Floats, z: Floats) -> tuple[Annotated[Floats, "frequencies modes"], _Columns]:
    modes, request = blocks.modes, blocks.request
    assert modes.bed is not None
    depth = np.maximum(modes.bed.depth_at(x), wet_part_of(modes.bed).film)[None, None, None]
    deep, shares = _share_frequencies(modes, max(_ALLOWED[request.dtype], request.profile_error))
    k = shoal_wavenumber(deep.reshape(-1, 1, 1, 1, 1), depth)
    return shares, _Columns(k, depth, np.maximum(z.reshape(1, -1, 1, 1), -depth))


def _share_frequencies(modes: Modes, allowed: float) -> tuple[Floats, Annotated[Floats, "frequencies modes"]]:
    """Choose a few values of ω²/g, and the share of each mode that goes to each: its weight in an interpolation.

    In the variable log(1 + hω²/g), every profile is analytic within about 0.8 of the real axis, which sets the count.
    """
    deep = modes.omega**2 / modes.gravity
    start, end = np.log1p(modes.depth * np.array([deep.min(), deep.max()]))
    span = Span(modes.depth, start, max(end - start, 1e-9))
    count = 2 * math.ceil(-math.log(allowed) / math.asinh(1.6 / span.length) / 2)
    if len(distinct := np.unique(deep)) <= count:
        return distinct, np.equal.outer(distinct, deep).astype(float)
    return -span.nodes(count), chebyshev_series(np.eye(count)).T @ chebyshev_terms(span.place(-deep), count)


@partial(jax.jit, static_argnums=(2, 3, 4, 5))
def _tabulate(
    waves: Waves, points: Points, term: str, kind: Profile | None, extrapolate: bool, at_once: int, z: Array
) -> Table:
    """Each mode's complex value at each point, with the profile of this kind, if any."""

    def tabulate_some(some: Points) -> Table:
        assert waves.shoaling is not None and some.stations is not None
        local = shoal(waves.shoaling, some.stations).modes
        decay = continued_profile(kind, local.k, jnp.maximum(z, -local.depth), local.depth, extrapolate)
        values = field_of(term).gain(local) * decay * phasor(turns_table(some.coordinates, waves.rates) + local.phase)
        return jnp.stack([values.real, values.imag], axis=1)

    return in_batches(tabulate_some, points, at_once)


@partial(jax.jit, static_argnums=(3, 4))
def _mix_frequencies(
    planes: list[Volume], mixing: _Mixing, eta: Volume | None, kind: Profile, shape: Shape | None
) -> Volume:
    field: Any = jnp.concatenate(planes, axis=1)
    if isinstance(mixing, _Columns):
        level = wheeler_level(mixing.z, eta, mixing.depth)
        field = sum(profile(kind, k, level, mixing.depth) * field[:, index, None] for index, k in enumerate(mixing.k))
    elif mixing is not None:
        field = contract("mzx,fmyx->fzyx", mixing, field)
    return field if shape is None else field.reshape(shape)
