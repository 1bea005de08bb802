"""Fields at many scattered points, at a cost of points + components: a plane is gridded, and splines read it.

Under the surface, each of a few planes is weighted by a function of the point's depth.
"""

import math
from functools import partial
from typing import NamedTuple

import jax
import numpy as np

from wavefield.checks import Floats
from wavefield.evaluation.levels import PointLevels, point_levels
from wavefield.evaluation.patches import Patches
from wavefield.evaluation.phases import comes_into_phase
from wavefield.evaluation.points import Direct
from wavefield.evaluation.request import Request
from wavefield.kernels import methods, splines
from wavefield.kernels.axis import Axis
from wavefield.kernels.gridding import Gridding
from wavefield.kernels.numerics import Array, tuning
from wavefield.kernels.phase import Coordinate, Rate, phasor, split_coordinate, split_rate, step_for, turns_table
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import continued_profile

_ORDERS = {"float32": (4, 6, 8), "float64": (8, 12)}
# What the splines may add along each axis, over the field's standard deviation, even with every wave in phase.
_ALLOWED = {"float32": 3e-5, "float64": 2e-10}
_FLOATS_A_CELL, _MOST_CELLS = 40, {"cpu": 2000**2, "gpu": 6000**2}
# Rough nanoseconds, on the scale of `plane_costs`: a cell read, sorting a point, and planning.
_READ_COST, _SORT_COST, _FIXED_COST = 0.45, 40, 1e7
# The same for a point and a component of the direct sum: its phase, a depth profile, and a field's product.
_PHASE_COST, _PROFILE_COST, _PRODUCT_COST = 0.3, 1.0, 0.1
_PLANES_A_FIELD = 12
_POINTS_A_COMPILE = 3e5  # a wider spline takes longer to compile, which is charged as so many points more


class _Runs(NamedTuple):
    """`Sorted`, on the device."""

    corners: tuple[Coordinate, ...]
    first: Array
    fractions: tuple[Array, Array]
    z: Array | None


@partial(jax.jit, static_argnames="order")
def interpolated_sum(
    plan: Gridding,
    rates: tuple[Rate, ...],
    runs: _Runs,
    slots: jax.Array,
    levels: PointLevels,
    phases: jax.Array,
    eta: jax.Array | None,
    order: int,
) -> tuple[jax.Array, jax.Array]:
    """One sum for phases (times, modes): (times, points), and the same as `runs` has them, which is how `eta` comes."""

    def in_run(phase: jax.Array, inputs: tuple[_Runs, jax.Array | None]) -> jax.Array:
        run, surface = inputs
        waves = phasor(phase + turns_table(run.corners, rates)[0])

        def read(row: Array) -> jax.Array:
            return splines.interpolated(plan.planes((waves * row)[None])[0], run.first, *run.fractions, order)

        return levels.summed(read, run.z, surface)

    def frame(inputs: tuple[jax.Array, jax.Array | None]) -> jax.Array:
        phase, surface = inputs
        return jax.lax.map(partial(in_run, phase), (runs, surface))

    in_runs = jax.lax.optimization_barrier(jax.lax.map(frame, (phases, eta)))
    flat = in_runs.reshape(len(phases), -1)
    return jax.vmap(lambda values: values.at[slots].get(mode="promise_in_bounds"))(flat), in_runs


class Interpolation:
    """A set of points, kept on a device. It answers as `Direct` does."""

    method = "interpolation"

    def __init__(self, modes: Modes, request: Request, patches: Patches, z: Floats, device: jax.Device) -> None:
        dtype, self._order = request.dtype, patches.order
        points, rates = patches.sorted(), (modes.per_x, modes.per_y)
        corrections = [
            splines.correction(rate * step, patches.order) for rate, step in zip(rates, patches.steps, strict=True)
        ]
        factor = corrections[0] * corrections[1]
        focused = comes_into_phase(modes, *points.corners[0] + patches.steps * [patches.columns / 2, patches.rows / 2])
        across, down = (
            Axis(step * np.arange(count), rate * (factor > 0), focused)
            for step, count, rate in zip(patches.steps, (patches.columns, patches.rows), rates, strict=True)
        )
        plan = Gridding.plan(down, across, dtype, request.memory, device)
        levels = {name: point_levels(modes, name, z, request, factor) for name in request.sums}
        corners = tuple(
            split_coordinate(along[:, None], step_for(rate), dtype)
            for along, rate in zip(points.corners.T, rates, strict=True)
        )
        depths = z.astype(dtype)[points.members] if any(each.mix is not None for each in levels.values()) else None
        split = tuple(split_rate(rate, step_for(rate), dtype) for rate in rates)
        runs = _Runs(corners, points.first, points.fractions, depths)
        self._shared, self._levels = jax.device_put(((plan, split, runs, points.slots), levels), device)
        self._request = request

    def sums(self, phases: Array) -> dict[str, jax.Array]:
        sums: dict[str, jax.Array] = {}
        surface: jax.Array | None = None
        for name in self._request.sums:  # η comes first where the others need it
            follows = self._request.stretching == "wheeler" and self._request.stretched(name)
            eta = surface if follows else None
            sums[name], in_runs = interpolated_sum(*self._shared, self._levels[name], phases, eta, self._order)
            surface = in_runs if name == "eta" else surface
        return sums


def plan_points(
    modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, device: jax.Device
) -> Direct | Interpolation:
    """Fixed points, planned for the quickest method. `sums(phases)` takes (times, modes) and gives (times, points)."""
    patches = covering(modes, request, x, y, z, tuning(device), 1)
    return (
        Direct(modes, request, x, y, z, device)
        if patches is None
        else Interpolation(modes, request, patches, z, device)
    )


def covering(
    modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, platform: str, times: int
) -> Patches | None:
    """The quickest patches to interpolate from, or None where the direct sum is to be taken."""
    forced = request.method == "interpolation"
    to_beat = math.inf if forced else _direct_cost(modes, request, len(x), platform, times) - _FIXED_COST
    if not forced and (request.method != "auto" or to_beat < _SORT_COST * len(x)):
        return None
    bounds = np.array([[x.min(), y.min()], [x.max(), y.max()]])
    extents = np.maximum(bounds[1] - bounds[0], 1e-3 / modes.k.max())
    submerged = any(FIELDS[name].profile for name in request.sums)
    lowest, highest = (z.min(), z.max()) if submerged else (0.0, 0.0)
    sizes, rates = _sizes(modes, request, max(highest, -modes.depth)), (modes.per_x, modes.per_y)
    most = int(min(request.memory / 2 / (_FLOATS_A_CELL * np.dtype(request.dtype).itemsize), _MOST_CELLS[platform]))
    layered = lowest < highest or request.stretching == "wheeler"
    planes = times * sum(_PLANES_A_FIELD if layered and FIELDS[name].profile else 1 for name in request.sums)

    def cost(patches: Patches, runs: int) -> float:
        plane = methods.plane_costs(patches.rows, patches.columns, len(modes), platform)["gridding"]
        reads = _READ_COST * patches.order**2
        return planes * (runs * plane + reads * len(x)) + reads * _POINTS_A_COMPILE + _SORT_COST * len(x)

    candidates = []
    for order in _ORDERS[request.dtype]:
        steps = [
            splines.widest_step(r, sizes, e, order, _ALLOWED[request.dtype])
            for r, e in zip(rates, extents, strict=True)
        ]
        patches = Patches((x, y), bounds, np.array(steps), order, most, request.dtype)
        candidates.append((cost(patches, min(patches.across_bounds, len(x))), patches))
    best = min(candidates, key=lambda candidate: candidate[0])[1]
    return best if cost(best, 1) < to_beat and cost(best, best.runs) < to_beat else None


def _direct_cost(modes: Modes, request: Request, points: int, platform: str, times: int) -> float:
    profiles = len({FIELDS[name].profile for name in request.sums} - {None})
    tables = _PHASE_COST + _PROFILE_COST * profiles + _PRODUCT_COST * len(request.sums)
    each_time = 2 * methods.product_cost(platform) * len(request.sums)
    wheeler = request.stretching == "wheeler" and request.needs_surface
    return points * len(modes) * (tables + (times - 1) * each_time * (4 if wheeler else 1))


def _sizes(modes: Modes, request: Request, highest: float) -> Floats:
    """Each mode's largest share of a field's standard deviation, at the highest of the points."""
    sizes = np.zeros(len(modes))
    for name in request.sums:
        gain, kind = np.abs(FIELDS[name].gain(modes)), FIELDS[name].profile
        level = 0.0 if request.stretching == "wheeler" else highest
        decay = continued_profile(kind, modes.k, level, modes.finite_depth, request.stretching) if kind else 1
        sizes = np.maximum(sizes, gain * decay / (float(np.linalg.norm(gain)) / math.sqrt(2) or 1))
    return sizes
