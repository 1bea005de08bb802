"""Fields at many scattered points, at a cost of points + components: a plane is gridded, and splines read it.

Under the surface, each of a few planes is weighted by a function of the point's depth.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.levels import PointLevels, point_levels
from wavefield.evaluation.patches import Patches
from wavefield.evaluation.phases import comes_into_phase
from wavefield.evaluation.planes import plane_costs
from wavefield.evaluation.request import Request
from wavefield.kernels import methods, splines
from wavefield.kernels.axis import Axis
from wavefield.kernels.gridding import Gridding
from wavefield.kernels.numerics import Array
from wavefield.kernels.phase import Coordinate, Rate, phasor, split_coordinate, split_rate, step_for, turns_table
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import continued_profile

# The modes' rates along x and y, and each one's largest share of a field's standard deviation.
Weighed = tuple[tuple[Floats, Floats], Floats]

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


class Run(NamedTuple):
    """Points in one patch, on the device."""

    corner: tuple[Coordinate, ...]
    first: Array
    fractions: tuple[Array, Array]
    z: Array | None


# These are separate kernels, looped over from Python: within a larger one, XLA stops fusing a spline's reads into one
# loop and takes ten times as long. It also lets every field and any number of planes share them.
@jax.jit
def _gridded(
    plan: Gridding, rates: tuple[Rate, ...], corner: tuple[Coordinate, ...], phase: Array, row: Array
) -> Array:
    return plan.planes((phasor(corner_turns(rates, corner, phase)) * row)[None])[0]


@jax.jit
def corner_turns(rates: tuple[Rate, ...], corner: tuple[Coordinate, ...], phase: Array) -> jax.Array:
    return turns_table(corner, rates)[0] + phase


@partial(jax.jit, static_argnames="order")
def _read(plane: jax.Array, first: Array, fractions: tuple[Array, Array], order: int) -> jax.Array:
    return splines.interpolated(plane, first, *fractions, order)


@jax.jit
def _placed(levels: PointLevels, z: Array, eta: jax.Array | None) -> jax.Array:
    return levels.place(z, eta)


@jax.jit
def _added(total: jax.Array | None, values: jax.Array, mix: jax.Array, place: jax.Array, z: Array) -> jax.Array:
    weighted = values * PointLevels.weight(mix, place, z)
    return weighted if total is None else total + weighted


@jax.jit
def _unsorted(runs: list[jax.Array], slots: Array) -> jax.Array:
    return jnp.concatenate(runs).at[slots].get(mode="promise_in_bounds")


class Interpolation:
    """A set of points, kept on a device. It answers as `Direct` does."""

    method = "interpolation"

    def __init__(self, modes: Modes, request: Request, patches: Patches, z: Floats, device: jax.Device) -> None:
        self._request, self._order, dtype = request, patches.order, request.dtype
        points, rates = patches.sorted(), (modes.per_x, modes.per_y)
        focused = comes_into_phase(modes, *points.corners[0] + patches.steps * [patches.columns / 2, patches.rows / 2])
        across, down = (
            Axis(step * np.arange(count), rate, focused)
            for step, count, rate in zip(patches.steps, (patches.columns, patches.rows), rates, strict=True)
        )
        levels = self._planned(modes, down, across, z, device)
        layered = any(each.mixes for each in levels.values())
        steps = [step_for(rate) for rate in rates]
        runs = [
            Run(
                tuple(split_coordinate(np.array([at]), step, dtype) for at, step in zip(corner, steps, strict=True)),
                first,
                (along_x, along_y),
                z[members].astype(dtype) if layered else None,
            )
            for corner, members, first, along_x, along_y in zip(*points[:3], *points.fractions, strict=True)
        ]
        split = tuple(split_rate(rate, step, dtype) for rate, step in zip(rates, steps, strict=True))
        self._rates, self._runs, self._slots, self._levels = jax.device_put((split, runs, points.slots, levels), device)

    def _planned(self, modes: Modes, down: Axis, across: Axis, z: Floats, device: jax.Device) -> dict[str, PointLevels]:
        """Plan the plane, and give each sum's rows."""
        request = self._request
        factor = np.prod([splines.correction(axis.rates * axis.step, self._order) for axis in (down, across)], axis=0)
        down, across = (axis._replace(rates=axis.rates * (factor > 0)) for axis in (down, across))
        self._plan = Gridding.plan(down, across, request.dtype, request.memory, device)
        return {name: point_levels(modes, name, z, request, factor) for name in request.sums}

    def _plane(self, run: Run, name: str, phase: Array, row: Array) -> jax.Array:
        return _gridded(self._plan, self._rates, run.corner, phase, row)

    def sums(self, phases: Array) -> dict[str, jax.Array]:
        frames = [self._frame(phase) for phase in phases]
        return {name: jnp.stack([frame[name] for frame in frames]) for name in self._request.sums}

    def _frame(self, phase: Array) -> dict[str, jax.Array]:
        in_runs = [self._run_sums(run, phase) for run in self._runs]
        return {name: _unsorted([sums[name] for sums in in_runs], self._slots) for name in self._request.sums}

    def _run_sums(self, run: Run, phase: Array) -> dict[str, jax.Array]:
        sums: dict[str, jax.Array] = {}
        for name in self._request.sums:  # η comes first where the others need it
            sums[name] = self._sum(run, name, phase, sums["eta"] if self._request.follows_surface(name) else None)
        return sums

    def _sum(self, run: Run, name: str, phase: Array, eta: jax.Array | None) -> jax.Array:
        def read(row: Array) -> jax.Array:
            # Waiting here keeps a queue of planes from filling the memory.
            plane = jax.block_until_ready(self._plane(run, name, phase, row))
            return _read(plane, run.first, run.fractions, self._order)

        levels = self._levels[name]
        if not levels.mixes:
            return read(levels.rows[0])
        total, place = None, _placed(levels._replace(rows=(), mixes=()), run.z, eta)
        for row, mix in zip(levels.rows, levels.mixes, strict=True):
            total = _added(total, read(row), mix, place, run.z)
        assert total is not None
        return total


def covering(
    modes: Modes,
    request: Request,
    points: tuple[Floats, Floats, Floats],
    platform: str,
    times: int,
    weighed: Callable[[float], Weighed],
) -> Patches | None:
    """The quickest patches to interpolate from, or None where the direct sum is to be taken."""
    (x, y, z), forced = points, request.method == "interpolation"
    to_beat = math.inf if forced else _direct_cost(modes, request, len(x), platform, times) - _FIXED_COST
    if not forced and (request.method != "auto" or to_beat < _SORT_COST * len(x)):
        return None
    bounds = np.array([[x.min(), y.min()], [x.max(), y.max()]])
    extents = np.maximum(bounds[1] - bounds[0], 1e-3 / modes.k.max())
    submerged = any(FIELDS[name].profile for name in request.sums)
    lowest, highest = (z.min(), z.max()) if submerged else (0.0, 0.0)
    rates, sizes = weighed(max(highest, -modes.depth))
    most = int(min(request.memory / 2 / (_FLOATS_A_CELL * np.dtype(request.dtype).itemsize), _MOST_CELLS[platform]))
    layered = lowest < highest or request.stretching == "wheeler"
    planes = times * sum(_PLANES_A_FIELD if layered and FIELDS[name].profile else 1 for name in request.sums)

    def cost(patches: Patches, runs: int) -> float:
        plane = plane_costs(modes, patches.rows, patches.columns, platform)["gridding"]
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
    if modes.paired is not None:
        return points * modes.count * tables * times
    return points * len(modes) * (tables + (times - 1) * each_time * (4 if request.follows_wheeler else 1))


def weighed(modes: Modes, request: Request, highest: float) -> Weighed:
    """Free waves, at the highest of the points."""
    sizes = np.zeros(len(modes))
    for name in request.sums:
        gain, kind = np.abs(FIELDS[name].gain(modes)), FIELDS[name].profile
        level = 0.0 if request.stretching == "wheeler" else highest
        decay = continued_profile(kind, modes.k, level, modes.finite_depth, request.stretching) if kind else 1
        sizes = np.maximum(sizes, gain * decay / (float(np.linalg.norm(gain)) / math.sqrt(2) or 1))
    return (modes.per_x, modes.per_y), sizes
