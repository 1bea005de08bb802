"""Rough costs of the methods, in nanoseconds, by which the quickest is chosen, and how much each takes at once.

The figures for a CPU are measured. Those for a GPU are the flops and bytes that XLA counts in the compiled kernels,
over a card's published rates. `make test-gpu` holds them to those counts.
"""

import math
from dataclasses import replace
from typing import Annotated, NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.request import Request
from wavefield.kernels.axis import Axis
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

# Flops and bytes a nanosecond: the geometric means of an RTX 2060's and an A100's.
GPU_RATES = 11_200, 720
LAUNCH_COST = 3000  # on a GPU. It is assumed, since no count gives it.


class UnitCosts(NamedTuple):
    # The separable product.
    product: float  # a point and a mode in a matrix product
    entry: float  # a mode at a row or a column, in a table that is kept
    pair_entry: float  # the same for a pair, whose table is made at each use
    scaled_entry: float  # more for the shorter table, which the coefficients scale
    separable_start: float
    # Gridding.
    point: float
    window: float  # spreading a mode on a plane
    line_window: float  # the same on a line
    gridding_start: float
    pairs_start: float  # more calls from Python, by either method
    read: float  # a cell of a spline
    # A point and a mode of the direct sum.
    phase: float
    profile: float
    term: float
    shared_table: float  # writing and reading one that several terms use
    unseparated: float  # a whole term at each of many times, where time does not separate into a product


def _on_gpu(flops: float = 0, moved: float = 0) -> float:
    """The time for these flops, and for moving these bytes."""
    return flops / GPU_RATES[0] + moved / GPU_RATES[1]


UNIT_COSTS = {
    "cpu": UnitCosts(
        product=0.022,
        entry=0.4,
        pair_entry=2.4,
        scaled_entry=0,
        separable_start=0,
        point=3,
        window=80,
        line_window=20,
        gridding_start=30_000,
        pairs_start=150_000,
        read=0.45,
        phase=0.3,
        profile=1,
        term=0.1,
        shared_table=0,
        unseparated=1,
    ),
    "gpu": UnitCosts(
        product=_on_gpu(4),
        entry=_on_gpu(0, 8),
        pair_entry=_on_gpu(36, 8),
        scaled_entry=_on_gpu(6, 16),
        separable_start=3 * LAUNCH_COST,
        point=_on_gpu(110, 72),
        window=_on_gpu(325, 275),
        line_window=_on_gpu(72, 88),
        gridding_start=9 * LAUNCH_COST,
        pairs_start=4 * LAUNCH_COST,
        read=_on_gpu(8, 2),
        phase=_on_gpu(28),
        profile=_on_gpu(12),
        term=_on_gpu(2),
        shared_table=_on_gpu(0, 8),
        unseparated=_on_gpu(42),
    ),
}
# The frames that share the host's planning of an evaluator's points. On a CPU, one frame's sum is of the same order.
FRAMES_A_PLAN = {"cpu": 1, "gpu": 100}
_LEVEL_COST = 2e5  # for planning one term at one more level
_ROWS_FOR_SPREADING = 150  # of a product, which cost as much as spreading a column of a table does
_SHORE_PLAN_COST = 5e6  # for a record's plan at each place on a sloping bed
_MOST_TABLED_LEVELS = 3
_SHORTEST_RECORD = 256  # times
_USUAL_MOMENTS = 16  # that the record of a sea that changes is mixed from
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
    unit, points = UNIT_COSTS[platform], rows * columns
    entry, start = (unit.entry, 0.0) if modes.paired is None else (unit.pair_entry, unit.pairs_start)
    tables = entry * (rows + columns) + unit.scaled_entry * min(rows, columns)
    if modes.bed is not None:
        spreading = unit.product * _ROWS_FOR_SPREADING * columns * len(modes)
        product = len(modes) * (unit.product * points + tables) + unit.separable_start
        return {"separable": product, "gridding": unit.point * points + spreading + unit.gridding_start}
    window = unit.window if min(rows, columns) > 1 else unit.line_window
    return {
        "separable": modes.count * (unit.product * points + tables) + unit.separable_start + start,
        "gridding": unit.point * points + window * modes.count + unit.gridding_start + start,
    }


def table_cost(request: Request, platform: str) -> float:
    """For one point and mode of the direct sum, at one time."""
    unit, profiles = UNIT_COSTS[platform], {FIELDS[name].profile for name in request.sums}
    sharing = unit.shared_table * (len(request.sums) > len(profiles))
    return unit.phase + unit.profile * len(profiles - {None}) + unit.term * len(request.sums) + sharing


def quickest_method(modes: Modes, rows: int, columns: int, platform: str) -> str:
    """For a plane with even axes."""
    costs = plane_costs(modes, rows, columns, platform)
    return min(costs, key=costs.__getitem__)


def fine_steps(modes: Modes, times: int) -> int:
    """The length of a record's rows. Spreading bound waves is all the cost, and that is least along one line."""
    return math.ceil(math.sqrt(times)) if modes.paired is None and modes.history is None else times


def record_cost(modes: Modes, request: Request, time: Floats, places: int, levels: int, platform: str) -> float:
    """It is infinite where a record does not apply."""
    shortest = _SHORTEST_RECORD if modes.paired is None else 2
    if request.only_drifts or len(time) < shortest or not Axis(time - time[0], modes.per_time).is_even(request.dtype):
        return math.inf
    fine = fine_steps(modes, len(time))
    if modes.bed is not None:
        return places * (_SHORE_PLAN_COST + record_cost(replace(modes, bed=None), request, time, 1, levels, platform))
    plane = min(plane_costs(modes, len(time) // fine, fine, platform).values())
    if modes.history:
        spans = 1 + int(np.ptp(modes.history.locate(time[[0, -1]])[0]))
        plane = spans * (_USUAL_MOMENTS * plane_costs(modes, 1, len(time) // spans, platform)["gridding"] + 50_000)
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
    unit = UNIT_COSTS[platform]
    each = unit.unseparated if request.follows_wheeler else unit.product
    if has_wheeler_planes(modes, request, len(time)):
        each = USUAL_WHEELER_PLANES * unit.product
    places = len(points)
    if modes.paired is not None:  # making each pair's amplitude outweighs the product, and few places are usual
        each, places = unit.unseparated, len(np.unique(points[:, 0] + 1j * points[:, 1]))
    direct = len(time) * (5 * len(modes) + modes.count * len(points) * len(request.sums) * each)
    by_record = record_cost(modes, request, time, places, math.ceil(len(points) / places), platform)
    if by_record < direct:  # a record plans each level apart
        by_record += _LEVEL_COST * len(request.sums) * (len(np.unique(points[:, 2])) - 1)
    return Costs(direct, by_record)


def has_wheeler_planes(modes: Modes, request: Request, times: int) -> bool:
    """Whether fixed points under Wheeler's rule have enough times for a few planes each to beat a sum at each time."""
    return (
        request.follows_wheeler and not modes.bed and min(times, frames_kept(modes, request)) >= _FEWEST_WHEELER_TIMES
    )


def frames_kept(modes: Modes, request: Request) -> float:
    """How many frames fit in a quarter of the budget."""
    return request.memory / 4 / (len(modes) * np.dtype(request.dtype).itemsize * (1 if modes.change is None else 2))


def has_table_for_each_level(request: Request, levels: int) -> bool:
    """Over a sloping bed: whether that beats a plane for each of a dozen frequencies."""
    return levels <= _MOST_TABLED_LEVELS and not request.follows_wheeler


def side_at_once(modes: Modes, request: Request, levels: int) -> float:
    """The most columns in a tile, or rows of a product. Over a sloping bed, all their tables must fit the budget."""
    if modes.bed is None:
        return math.inf
    tables = 3 + len(request.sums) * (levels if has_table_for_each_level(request, levels) else 1)
    return max(1, request.memory / 3 / (3 * tables * len(modes) * np.dtype(request.dtype).itemsize))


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


def frames_at_once(modes: Modes, request: Request, levels: int, points: int, platform: str, lines: int = 1) -> int:
    """Each frame of a changing sea's record is mixed from several `lines`."""
    if modes.paired is not None:
        return 1
    planes = max(levels, 48 * (request.stretching == "wheeler"))
    by_coefficients = min(request.memory / 8, 2**25) / (len(modes) * (8 + 24 * lines + 24 * planes))
    return max(
        1, math.floor(min(points_at_once(request, levels, platform) / points / math.sqrt(lines), by_coefficients))
    )


def _planes_a_frame(request: Request, levels: int) -> int:
    return sum(
        1 if FIELDS[name].profile is None else 24 if request.follows_surface(name) else min(levels, 16)
        for name in request.sums
    )
