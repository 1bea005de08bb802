"""Fields at many scattered points, at a cost of points + modes: a plane is gridded, and splines read it.

Under the surface, each of a few planes is weighted by a function of the point's depth.
"""

import math
from functools import partial
from operator import itemgetter
from typing import Annotated, Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.blocks import Blocks
from wavefield.evaluation.costs import UNIT_COSTS, plane_costs, table_cost
from wavefield.evaluation.levels import LevelPlanner, Span
from wavefield.evaluation.patches import Patches
from wavefield.evaluation.phases import Frames, comes_into_phase, split_places
from wavefield.evaluation.planes import Stack, sum_stack
from wavefield.evaluation.terms import Sums, complete_sums, field_of, follows_surface
from wavefield.kernels import splines
from wavefield.kernels.axis import Axis
from wavefield.kernels.gridding import Gridding
from wavefield.kernels.numerics import Array, as_pytree, scan_items
from wavefield.kernels.phase import Coordinate, Rate, turns_table
from wavefield.theory.chebyshev import chebyshev_sum
from wavefield.theory.profiles import wheeler_level

_SPLINE_ORDERS = {"float32": (4, 6, 8), "float64": (8, 12)}
# What the splines may add along each axis, over the field's standard deviation, even with every wave in phase.
_ALLOWED = {"float32": 3e-5, "float64": 2e-10}
_FLOATS_A_CELL, _MOST_CELLS = 40, {"cpu": 2000**2, "gpu": 6000**2}
# The host's rough nanoseconds, as in costs.py: for sorting a point, and for planning.
_SORT_COST, _FIXED_COST = 40, 1e7
_PLANES_A_FIELD = 12
_POINTS_A_COMPILE = 3e5  # a wider spline takes longer to compile, which is charged as so many points more


class _Run(NamedTuple):
    """Points in one patch."""

    corner: tuple[Coordinate, ...]
    first: Annotated[Array, "points"]  # the flat index of the first cell that each reads
    fractions: tuple[Array, Array]
    z: Annotated[Array, "points"] | None


class _Layer(NamedTuple):
    """One plane of a term. It has no weight of its own where all the points lie in it."""

    stack: Stack
    series: Annotated[Array, "coefficients"] | None = None
    rise: Array | None = None


# On a CPU these are separate kernels, looped over from Python: within a larger one, XLA stops fusing a spline's reads
# into one loop and takes ten times as long. It also lets every field and any number of planes share them.
@jax.jit
def _move_origin(frame: Frames, corner: tuple[Coordinate, ...], rates: tuple[Rate, ...]) -> Frames:
    return frame._replace(turns=frame.turns + turns_table(corner, rates))


@partial(jax.jit, static_argnums=3)
def _read_plane(plane: jax.Array, first: Array, fractions: tuple[Array, Array], spline_order: int) -> jax.Array:
    return splines.interpolate(plane, first, *fractions, spline_order)


@jax.jit
def _place_points(span: Span, z: Array, eta: jax.Array | None, depth: Array | None) -> jax.Array:
    return span.place(jnp.minimum(z, 0) if eta is None else wheeler_level(z, eta, depth))


@jax.jit
def _add_layer(total: Array, values: Array, series: Array, rise: Array | None, place: Array, z: Array) -> Array:
    weight = chebyshev_sum(list(series), place) + (0 if rise is None else rise * jnp.maximum(z, 0))
    return total + values * weight


@jax.jit
def _unsort(runs: list[jax.Array] | jax.Array, slots: Array) -> Annotated[jax.Array, "1 points"]:
    return jnp.asarray(runs).ravel().at[slots].get(mode="promise_in_bounds")[None]


@as_pytree("_blocks", "_plan", "_runs", "_slots", "_layers")
class Interpolation:
    """A set of points, kept on a device. It answers as `Direct` does."""

    method = "interpolation"

    def __init__(self, planner: LevelPlanner, patches: Patches, z: Annotated[Floats, "points"]) -> None:
        self._blocks = blocks = planner.blocks
        modes, request, points = blocks.modes, blocks.request, patches.sort_points()
        focused = comes_into_phase(modes, *points.corners[0] + patches.steps * [patches.columns / 2, patches.rows / 2])
        across, down = (
            Axis(step * np.arange(count), rates, focused, modes.greatest(rates))
            for step, count, rates in zip(
                patches.steps, (patches.columns, patches.rows), (modes.per_x, modes.per_y), strict=True
            )
        )
        self._plan = Gridding.plan(
            down, across, request.dtype, request.memory, blocks.device, spline_order=patches.spline_order
        )
        layers = {term: _plan_layers(planner, term, z) for term in blocks.terms}
        layered = any(span for span, _ in layers.values())
        runs = [
            _Run(
                split_places(modes, corner[:1], corner[1:], request.dtype),
                first,
                (x, y),
                z[members] if layered else None,
            )
            for corner, members, first, x, y in zip(*points[:3], *points.fractions, strict=True)
        ]
        self._runs, self._slots = blocks.upload_items(runs), blocks.upload(points.slots)
        self._layers = {
            term: (blocks.upload(span), blocks.upload_items(each) if span else blocks.upload(each[0]))
            for term, (span, each) in layers.items()
        }

    def sums(self, frames: Frames) -> dict[str, Annotated[jax.Array, "frames points"]]:
        if (count := len(frames.turns)) > 1:
            each = [self.sums(jax.tree.map(itemgetter(slice(i, i + 1)), frames)) for i in range(count)]
            return jax.tree.map(lambda *rows: jnp.concatenate(rows), *each)
        return self._blocks.launch(Interpolation._sum_runs, self, frames)

    def _sum_runs(self, frame: Frames) -> Sums:
        _, sums = scan_items(lambda _, run: (None, self._sum_run(run, frame)), None, self._runs)
        if isinstance(sums, list):
            sums = {name: [each[name] for each in sums] for name in sums[0]}
        return {name: _unsort(in_runs, self._slots) for name, in_runs in sums.items()}

    def _sum_run(self, run: _Run, frame: Frames) -> Sums:
        blocks = self._blocks
        frame = _move_origin(frame, run.corner, blocks.waves.rates)

        def read_layer(term: str, layer: _Layer) -> jax.Array:
            plane = blocks.limit_queue(sum_stack(blocks, self._plan, term, layer.stack, frame, None))
            return _read_plane(plane, run.first, run.fractions, self._plan.spline_order)

        def sum_term(term: str, eta: jax.Array | None) -> jax.Array:
            span, layers = self._layers[term]
            if span is None:
                return read_layer(term, layers)
            place = _place_points(span, run.z, eta, blocks.waves.depth)

            def add_layer(total: jax.Array, layer: _Layer) -> tuple[Any, None]:
                return _add_layer(total, read_layer(term, layer), layer.series, layer.rise, place, run.z), None

            return scan_items(add_layer, jnp.zeros_like(place), layers)[0]

        def add_up(terms: tuple[str, ...], eta: jax.Array | None) -> Sums:
            return {term: sum_term(term, eta if follows_surface(blocks.request, term) else None) for term in terms}

        return complete_sums(blocks.request, add_up, blocks.bernoulli, frame)


def _plan_layers(planner: LevelPlanner, term: str, z: Floats) -> tuple[Span | None, list[_Layer]]:
    blocks = planner.blocks
    if field_of(term).profile is None:
        return None, [_Layer(Stack.at(blocks, term, np.zeros(1)))]
    ends = np.array([z.max(), z.min()])
    if follows_surface(blocks.request, term):
        ends = np.array(planner.wheeler_range(ends))
    elif ends[0] == ends[1]:
        return None, [_Layer(Stack.at(blocks, term, ends[:1]))]
    heights, mix, span, rise = planner.plan_between([term], *ends, even=False)
    return span, [
        _Layer(Stack.at(blocks, term, heights[i, None]), mix[:, i], None if rise is None else rise[i])
        for i in range(len(heights))
    ]


def plan_interpolation(
    planner: LevelPlanner, x: Floats, y: Floats, z: Floats, times: int, uses: int = 1
) -> Interpolation | None:
    """Plan these points for so many calls, each of so many times, or return None where the direct sum is quicker."""
    z = planner.blocks.level_of(z) if any(field_of(term).profile for term in planner.blocks.terms) else z
    patches = cover_points(planner, x, y, z, times, uses)
    return None if patches is None else Interpolation(planner, patches, z)


def cover_points(planner: LevelPlanner, x: Floats, y: Floats, z: Floats, times: int, uses: int = 1) -> Patches | None:
    """Find the quickest patches to interpolate from, if any beat the direct sum or the request asks for them."""
    blocks = planner.blocks
    modes, request, forced = blocks.modes, blocks.request, blocks.request.method == "interpolation"
    to_beat = math.inf if forced else uses * _direct_cost(blocks, len(x), times) - _FIXED_COST
    if request.drifts or modes.bed:  # each level has its own phases, or each x its own waves
        return None
    if not forced and (request.method != "auto" or to_beat < _SORT_COST * len(x)):
        return None
    bounds = np.array([[x.min(), y.min()], [x.max(), y.max()]])
    extents = np.maximum(bounds[1] - bounds[0], 1e-3 / modes.k.max())
    submerged = [term for term in blocks.terms if field_of(term).profile]
    lowest, highest = (z.min(), z.max()) if submerged else (0.0, 0.0)
    level = np.array([0.0 if request.stretching == "wheeler" else max(highest, -modes.depth)])
    sizes = np.max([planner.shares(term) * planner.profiles(term, level)[0] for term in blocks.terms], axis=0)
    # A pooled bound wave may run along either axis.
    rates = [np.append(own, planner.wavenumbers[len(modes) :] / math.tau) for own in (modes.per_x, modes.per_y)]
    fitting = request.memory / 2 / (_FLOATS_A_CELL * np.dtype(request.dtype).itemsize)
    most_cells, layered = int(min(fitting, _MOST_CELLS[blocks.platform])), lowest < highest or request.follows_wheeler
    planes = times * sum(_PLANES_A_FIELD if layered and term in submerged else 1 for term in request.sums)

    def cost(patches: Patches, runs: int) -> float:
        plane = plane_costs(modes, patches.rows, patches.columns, blocks.platform)["gridding"]
        reads = UNIT_COSTS[blocks.platform].read * patches.spline_order**2
        sorting = _SORT_COST * len(x) * (1 if patches.across_bounds == 1 else 3)  # by patch as well as by cell
        return uses * planes * (runs * plane + reads * len(x)) + reads * _POINTS_A_COMPILE + sorting

    candidates = []
    for spline_order in _SPLINE_ORDERS[request.dtype]:
        steps = [
            splines.widest_step(along, sizes, extent, spline_order, _ALLOWED[request.dtype])
            for along, extent in zip(rates, extents, strict=True)
        ]
        candidates.append(Patches((x, y), bounds, np.array(steps), spline_order, most_cells, request.dtype))
    best = min(candidates, key=lambda patches: cost(patches, min(patches.across_bounds, len(x))))
    return best if cost(best, 1) < to_beat and cost(best, best.runs) < to_beat else None


def _direct_cost(blocks: Blocks, points: int, times: int) -> float:
    modes, request = blocks.modes, blocks.request
    tables = table_cost(request, blocks.platform)
    each_time = 2 * UNIT_COSTS[blocks.platform].product * len(request.sums) * (4 if request.follows_wheeler else 1)
    return points * modes.count * (tables + (times - 1) * (each_time if modes.paired is None else tables))
