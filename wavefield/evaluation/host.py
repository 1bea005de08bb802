"""Fields as NumPy arrays: the choice between frames, records and the direct sum, and the loops over blocks."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.errors import InputError
from wavefield.evaluation import planes
from wavefield.evaluation.grid import Grid, devices_for
from wavefield.evaluation.phases import check_reach
from wavefield.evaluation.record import Record, record_cost
from wavefield.evaluation.request import Request
from wavefield.evaluation.results import Results
from wavefield.evaluation.summation import PlannedPoints, Summation, interpolation_of, summation_of
from wavefield.evaluation.wheeler import USUAL_TERMS, has_few_terms, wheeler_blocks
from wavefield.kernels import methods
from wavefield.kernels.numerics import available_devices, computing, pad_rows, tuned_platform
from wavefield.kernels.phase import wrap_turns
from wavefield.theory.modes import Modes

Block = tuple[slice, slice, dict[str, np.ndarray]]

_ALL = slice(None)
_LEVEL_COST = 2e5  # nanoseconds, on the scale of `plane_costs`
_BYTES_A_POINT = 160  # while it is sorted for interpolation


class Costs(NamedTuple):
    """Rough nanoseconds for a whole job, a time after another or a place after another."""

    by_times: float
    by_record: float


class GridSampler:
    """Samples one grid at any times, and keeps its tables between calls. Axes are 1-D float64 arrays."""

    def __init__(self, modes: Modes, request: Request, x: Floats, y: Floats, z: Floats) -> None:
        self._modes, self._request, self._axes = modes, request, (x, y, z)
        check_reach(self._modes, x=x, y=y)
        devices = devices_for(len(y), len(x))
        self._strips = even_slices(len(y), math.ceil(len(y) / len(devices)))
        self._grids = [
            Grid(self._modes, request, x, y[strip], z, device)
            for strip, device in zip(self._strips, devices, strict=False)
        ]

    def method(self, time: Floats) -> str:
        """The method that `sample` takes for these times."""
        modes, request, grid = self._grids[0].modes, self._request, self._grids[0]
        if request.method != "auto":
            return request.method
        costs = grid_costs(modes, request, self._axes, time, tuned_platform(grid.device), grid.method)
        return "record" if costs.by_record < costs.by_times else grid.method

    def sample(self, time: Floats) -> dict[str, np.ndarray]:
        """Each field as (time, z, y, x); a surface field has one level."""
        x, y, z = self._axes
        check_reach(self._modes, time=time)
        time_, z_, y_, x_ = np.ix_(time, z, y, x)
        results = Results(self._modes, self._request, x_, y_, z_, time_)
        with computing(self._request.dtype):
            (self._by_record if self.method(time) == "record" else self._by_frames)(results, time)
        return results.arrays

    def _by_record(self, results: Results, time: Floats) -> None:
        (x, y, _), z = self._axes, self._grids[0].z
        record = Record(self._grids[0].summation, time, len(z))
        for row, level_y in enumerate(y):
            for span, levels, columns, sums in record.blocks(x, np.full_like(x, level_y), z):
                results.put((span, levels, slice(row, row + 1), columns), sums)

    def _by_frames(self, results: Results, time: Floats) -> None:
        batches = even_slices(len(time), self._grids[0].frames_at_once)
        for number in range(max(len(grid.tiles) for grid in self._grids)):
            working = [(s, g) for s, g in zip(self._strips, self._grids, strict=True) if number < len(g.tiles)]
            for batch in batches:
                times = pad_rows(time[batch], batches[0].stop)
                # Start every device before waiting for any.
                started = [grid.sums(grid.tiles[number], times) for _, grid in working]
                for (strip, grid), sums in zip(working, started, strict=True):
                    levels, rows, columns = grid.tiles[number]
                    index = (batch, levels, slice(strip.start + rows.start, strip.start + rows.stop), columns)
                    results.put(index, {name: np.asarray(s)[: batch.stop - batch.start] for name, s in sums.items()})


def grid_costs(
    modes: Modes, request: Request, axes: tuple[Floats, Floats, Floats], time: Floats, platform: str, method: str
) -> Costs:
    x, y, z = axes
    plane = planes.plane_costs(modes, len(y), len(x), platform)[method]
    by_frames = len(time) * (planes.planes_a_frame(request, len(z)) * plane + 5 * len(modes))
    return Costs(by_frames, record_cost(modes, request, time, len(x) * len(y), len(z), platform))


def probe_costs(modes: Modes, request: Request, points: Floats, time: Floats, platform: str) -> Costs:
    each = 1.0 if request.follows_wheeler or modes.paired is not None else methods.product_cost(platform)
    if has_few_terms(modes, request, len(time)):
        each = USUAL_TERMS * methods.product_cost(platform)
    direct = len(time) * (5 * len(modes) + modes.count * len(points) * len(request.sums) * each)
    places = len(points) if modes.paired is None else len(np.unique(_places(points)))
    by_record = record_cost(modes, request, time, places, math.ceil(len(points) / places), platform)
    if by_record < direct:  # a record plans each level apart
        by_record += _LEVEL_COST * len(request.sums) * (len(np.unique(points[:, 2])) - 1)
    return Costs(direct, by_record)


def _places(points: Floats) -> np.ndarray:
    return points[:, 0] + 1j * points[:, 1]


def probe_method(modes: Modes, request: Request, points: Floats, time: Floats) -> str:
    if request.method in methods.PLANS:
        raise InputError(
            f'method "{request.method}" is for grids; points take "direct", "interpolation", "record" or "auto"'
        )
    if request.method != "auto":
        return request.method
    costs = probe_costs(modes, request, points, time, tuned_platform(available_devices()[0]))
    return "record" if costs.by_record < costs.by_times else "direct"


def probe_arrays(modes: Modes, request: Request, points: Floats, time: Floats) -> dict[str, np.ndarray]:
    """Each field as (time, point), for points (n, 3) and times that have been checked."""
    x, y, z = points.T
    summation = summation_of(modes, request, available_devices()[0])
    method = probe_method(summation.modes, request, points, time)
    x_, y_, z_ = points.T[:, None, None, None]
    results = Results(modes, request, x_, y_, z_, time[:, None, None, None])
    with computing(request.dtype):
        if method == "record" and summation.modes.paired is not None:
            _record_columns(summation, points, time, results)
        elif method == "record":
            record = Record(summation, time, 1)
            for level in np.unique(z):
                members = np.flatnonzero(z == level)
                for span, _, places, sums in record.blocks(x[members], y[members], np.array([level])):
                    results.put((span, _ALL, _ALL, members[places]), sums)
        else:
            for group in even_slices(len(points), request.memory / (2 * _BYTES_A_POINT)):
                for span, some, sums in _point_blocks(summation, points[group], time):
                    among = slice(group.start + some.start, group.start + some.stop)
                    results.put((span, _ALL, _ALL, among), {name: s[:, None, None] for name, s in sums.items()})
    return {name: array[:, 0, 0] for name, array in results.arrays.items()}


def _record_columns(summation: Summation, points: Floats, time: Floats, results: Results) -> None:
    """Each plane of bound waves is dear, so the points over one place share theirs."""
    _, which, sizes = np.unique(_places(points), return_inverse=True, return_counts=True)
    record = Record(summation, time, int(sizes.max()))
    for members in np.split(np.argsort(which), np.cumsum(sizes)[:-1]):
        x, y, z = points[members].T
        for span, levels, _, sums in record.blocks(x[:1], y[:1], z):
            results.put((span, _ALL, _ALL, members[levels]), {name: s.swapaxes(1, 3) for name, s in sums.items()})


def _point_blocks(summation: Summation, points: Floats, time: Floats) -> Iterator[Block]:
    """Slices of `time` and of `points`, with each sum there as (times, points)."""
    modes, request = summation.modes, summation.request
    each = 64 + 48 * len(request.sums)
    most_times = min(512, request.memory / (len(modes) * (256 + 64 * len(request.sums))))
    x, y, z = points.T
    if plan := interpolation_of(summation, x, y, z, len(time)):
        batches = even_slices(len(time), min(most_times, request.memory / 4 / (each * len(points))))
        yield from _planned_blocks(plan, modes, request, time, batches, slice(0, len(points)))
    elif has_few_terms(modes, request, len(time)):
        yield from wheeler_blocks(modes, request, points, time, summation.device)
    else:
        batches = even_slices(len(time), most_times)
        groups = even_slices(len(points), request.memory / (256 + batches[0].stop * each))
        for group in groups:
            x, y, z = pad_rows(points[group], groups[0].stop).T
            yield from _planned_blocks(summation.direct(x, y, z), modes, request, time, batches, group)


def _planned_blocks(
    plan: PlannedPoints, modes: Modes, request: Request, time: Floats, batches: list[slice], group: slice
) -> Iterator[Block]:
    for batch in batches:
        sums = plan.sums(wrap_turns(modes.turns(0, 0, pad_rows(time[batch], batches[0].stop)), request.dtype))
        wanted = slice(batch.stop - batch.start), slice(group.stop - group.start)
        yield batch, group, {name: np.asarray(values)[wanted] for name, values in sums.items()}
