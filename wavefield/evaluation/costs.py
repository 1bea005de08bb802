"""Rough costs of the methods, in nanoseconds, by which the quickest is chosen, and how much each takes at once.

The figures for a CPU are measured. Those for a GPU assume that it gains four times more on products than on FFTs.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.request import Request
from wavefield.kernels.axis import Axis
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

# For one point and mode in a matrix product.
PRODUCT_COST = {"cpu": 0.022, "gpu": 0.005}
# A plane with bound waves also pays for each pair's entry in a separable table, and for more calls from Python.
_TABLE_COST, _CALLS_COST = 2.0, 1.5e5
_LEVEL_COST = 2e5  # for planning one term at one more level
_SHORTEST_RECORD = 256  # times
USUAL_WHEELER_PLANES = 4  # for each fixed point
_FEWEST_WHEELER_TIMES = 256  # that repay the search for those planes
# Points in one tile. A CPU is quickest while a tile's transform stays in cache.
_TILE_POINTS = {"cpu": 1200**2, "gpu": 4096**2}


class Costs(NamedTuple):
    """For a whole job, taken a time after another or a place after another."""

    by_times: float
    by_record: float


def plane_costs(modes: Modes, rows: int, columns: int, platform: str) -> dict[str, float]:
    """For one plane, by each method."""
    tables, calls = (0.4, 0.0) if modes.paired is None else (0.4 + _TABLE_COST, _CALLS_COST)
    return {
        "separable": modes.count * (PRODUCT_COST[platform] * rows * columns + tables * (rows + columns)) + calls,
        "gridding": 3.0 * rows * columns + (80 if min(rows, columns) > 1 else 20) * modes.count + 30_000 + calls,
    }


def quickest_method(modes: Modes, rows: int, columns: int, platform: str) -> str:
    """For a plane with even axes."""
    costs = plane_costs(modes, rows, columns, platform)
    return min(costs, key=costs.__getitem__)


def fine_steps(modes: Modes, times: int) -> int:
    """The length of a record's rows. Spreading bound waves is all the cost, and that is least along one line."""
    return math.ceil(math.sqrt(times)) if modes.paired is None else times


def record_cost(modes: Modes, request: Request, time: Floats, places: int, levels: int, platform: str) -> float:
    """It is infinite where a record does not apply."""
    shortest = _SHORTEST_RECORD if modes.paired is None else 2
    if request.only_drifts or len(time) < shortest or not Axis(time - time[0], modes.per_time).is_even(request.dtype):
        return math.inf
    fine = fine_steps(modes, len(time))
    plane = min(plane_costs(modes, len(time) // fine, fine, platform).values())
    count = _planes_a_frame(request, levels)
    if modes.paired is not None:  # planning Wheeler's few planes for each place then costs little beside them
        count = min(count, len(request.sums) * (levels + USUAL_WHEELER_PLANES))
    return places * count * (plane + 50_000) + 2000 * len(modes)


def grid_costs(
    modes: Modes, request: Request, axes: tuple[Floats, Floats, Floats], time: Floats, platform: str, method: str
) -> Costs:
    x, y, z = axes
    plane = plane_costs(modes, len(y), len(x), platform)[method]
    by_frames = len(time) * (_planes_a_frame(request, len(z)) * plane + 5 * len(modes))
    return Costs(by_frames, record_cost(modes, request, time, len(x) * len(y), len(z), platform))


def probe_costs(
    modes: Modes, request: Request, points: Annotated[Floats, "points 3"], time: Floats, platform: str
) -> Costs:
    each = 1.0 if request.follows_wheeler else PRODUCT_COST[platform]
    if has_wheeler_planes(modes, request, len(time)):
        each = USUAL_WHEELER_PLANES * PRODUCT_COST[platform]
    places = len(points)
    if modes.paired is not None:  # making each pair's amplitude outweighs the product, and few places are usual
        each, places = 1.0, len(np.unique(points[:, 0] + 1j * points[:, 1]))
    direct = len(time) * (5 * len(modes) + modes.count * len(points) * len(request.sums) * each)
    by_record = record_cost(modes, request, time, places, math.ceil(len(points) / places), platform)
    if by_record < direct:  # a record plans each level apart
        by_record += _LEVEL_COST * len(request.sums) * (len(np.unique(points[:, 2])) - 1)
    return Costs(direct, by_record)


def has_wheeler_planes(modes: Modes, request: Request, times: int) -> bool:
    """Whether fixed points under Wheeler's rule have enough times for a few planes each to beat a sum at each time."""
    return request.follows_wheeler and min(times, frames_kept(modes, request)) >= _FEWEST_WHEELER_TIMES


def frames_kept(modes: Modes, request: Request) -> float:
    """How many frames fit in a quarter of the budget."""
    return request.memory / 4 / (len(modes) * np.dtype(request.dtype).itemsize * (1 if modes.ramp is None else 2))


def levels_at_once(modes: Modes, request: Request) -> int:
    return int(np.clip(request.memory / (160 * len(modes)), 1, 128))


def points_at_once(request: Request, levels: int, platform: str) -> int:
    """Points of a plane, over all frames of a batch, whose working arrays fit in half the memory budget."""
    wheeler = 48 * (request.stretching == "wheeler")
    floats = (
        (24 if request.dtype == "float32" else 48) + levels * (len(request.sums) + 8 + 16 * request.drifts) + wheeler
    )
    fitting = request.memory / 2 / (floats * np.dtype(request.dtype).itemsize)
    return max(1, int(min(fitting, _TILE_POINTS[platform])))


def frames_at_once(modes: Modes, request: Request, levels: int, points: int, platform: str) -> int:
    if modes.paired is not None:
        return 1
    planes = max(levels, 48 * (request.stretching == "wheeler"))
    by_coefficients = min(request.memory / 8, 2**25) / (len(modes) * (32 + 24 * planes))
    return max(1, math.floor(min(points_at_once(request, levels, platform) / points, by_coefficients)))


def _planes_a_frame(request: Request, levels: int) -> int:
    return sum(
        1 if FIELDS[name].profile is None else 24 if request.follows_surface(name) else min(levels, 16)
        for name in request.sums
    )
