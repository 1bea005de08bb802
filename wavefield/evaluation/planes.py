"""Sums over a plane of points: how much goes at once, and the jitted step from phases to fields."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial

import jax
import numpy as np

from wavefield.evaluation.levels import Levels, WheelerLevels
from wavefield.evaluation.request import Request
from wavefield.kernels import methods
from wavefield.kernels.gridding import Gridding
from wavefield.kernels.methods import Plan
from wavefield.kernels.numerics import Array, precision, tuned_platform
from wavefield.kernels.phase import phasor
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

# Points in one tile. A CPU is quickest while a tile's transform stays in cache.
_TILE_POINTS = {"cpu": 1200**2, "gpu": 4096**2}
# In jax 0.10 on a CPU, an FFT that follows parallel work runs on one thread, and the FFTs matter more.
_IN_LINE = {
    "xla_disable_hlo_passes": "cpu-parallel-task-assigner",
    "xla_cpu_enable_concurrency_optimized_scheduler": False,
}
GRIDDING_OPTIONS = _IN_LINE if jax.__version_info__ < (0, 11) else None
THREADS = min(4, os.cpu_count() or 1)
# Rough nanoseconds more for a plane with bound waves: a pair's entry in a separable table, and the calls from Python.
_TABLE_COST, _CALLS_COST = 2.0, 1.5e5


def plane_costs(modes: Modes, rows: int, columns: int, platform: str) -> dict[str, float]:
    """Rough nanoseconds for one plane by each method."""
    costs = methods.plane_costs(rows, columns, modes.count, platform)
    if modes.paired is None:
        return costs
    costs["separable"] += _TABLE_COST * modes.count * (rows + columns)
    return {method: cost + _CALLS_COST for method, cost in costs.items()}


def quickest(modes: Modes, rows: int, columns: int, platform: str) -> str:
    """The method for a plane with even axes."""
    costs = plane_costs(modes, rows, columns, platform)
    return min(costs, key=costs.__getitem__)


def planes_a_frame(request: Request, levels: int) -> int:
    """About how many planes one frame sums."""
    return sum(
        1 if FIELDS[name].profile is None else 24 if request.follows_surface(name) else min(levels, 16)
        for name in request.sums
    )


def levels_at_once(request: Request, components: int) -> int:
    return int(np.clip(request.memory / (160 * components), 1, 128))


def points_at_once(request: Request, levels: int, platform: str) -> int:
    """Points of a plane, over all frames of a batch, whose working arrays fit in half the memory budget."""
    wheeler = 48 * (request.stretching == "wheeler")
    floats = (24 if request.dtype == "float32" else 48) + levels * (len(request.sums) + 8) + wheeler
    fitting = request.memory / 2 / (floats * np.dtype(request.dtype).itemsize)
    return max(1, int(min(fitting, _TILE_POINTS[platform])))


def frames_at_once(request: Request, levels: int, points: int, components: int, platform: str) -> int:
    planes = max(levels, 48 * (request.stretching == "wheeler"))
    by_coefficients = min(request.memory / 8, 2**25) / (components * (32 + 24 * planes))
    return max(1, math.floor(min(points_at_once(request, levels, platform) / points, by_coefficients)))


@partial(jax.jit, static_argnames="shape")
def field_sum(
    plan: Plan, levels: Levels, turns: jax.Array, eta: jax.Array | None, shape: tuple[int, ...] | None
) -> jax.Array:
    """One field for phases (frames, components): (frames, levels, rows, columns), or else `shape`."""
    coefficients = phasor(turns)[:, None] * levels.rows[None]
    planes = plan.planes(coefficients.reshape(-1, turns.shape[1]))
    field = levels.expand(planes.reshape(len(turns), -1, *planes.shape[1:]), eta)
    return field if shape is None else field.reshape(shape)


@partial(jax.jit, static_argnames="shape", compiler_options=GRIDDING_OPTIONS)
def gridded_sum(
    plan: Plan, levels: Levels, turns: jax.Array, eta: jax.Array | None, shape: tuple[int, ...] | None
) -> jax.Array:
    return field_sum(plan, levels, turns, eta, shape)


def plane_sums(
    plan: Plan,
    levels: dict[str, Levels],
    turns: Array,
    device: jax.Device,
    shapes: dict[str, tuple[int, ...]] | None = None,
) -> dict[str, jax.Array]:
    """Every sum. Fields of one shape share a compiled kernel, and all share the plan and the phases."""
    sums: dict[str, jax.Array] = {}

    def summed(name: str) -> jax.Array:
        eta = sums["eta"] if isinstance(levels[name], WheelerLevels) else None
        with precision(turns.dtype.name):  # the setting belongs to a thread
            kernel = gridded_sum if isinstance(plan, Gridding) and eta is None else field_sum
            return kernel(plan, levels[name], turns, eta, shapes[name] if shapes else None)

    many = [name for name, planned in levels.items() if len(planned.rows) > 1]
    for name in levels:  # η is among these, and comes first where the others need it
        if name not in many:
            sums[name] = summed(name)
    if len(many) > 1 and tuned_platform(device) == "cpu" and isinstance(plan, Gridding):
        # Gridding's short passes share cores badly; whole fields side by side are half again as fast.
        sums.update(zip(many, threads().map(lambda name: jax.block_until_ready(summed(name)), many), strict=True))
    else:
        sums.update({name: summed(name) for name in many})
    return {name: sums[name] for name in levels}


@cache
def threads() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(THREADS, "wavefield-field")
