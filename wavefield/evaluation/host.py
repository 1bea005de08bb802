"""Fields as NumPy arrays: the choice between frames, records and the direct sum, and the loops over their chunks."""

import math
from collections import ChainMap, defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from typing import Annotated, Any, TypeVar

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.errors import InputError
from wavefield.evaluation import costs
from wavefield.evaluation.blocks import Blocks
from wavefield.evaluation.direct import Direct
from wavefield.evaluation.drift import Drift
from wavefield.evaluation.finish import Place, Water, finish_field, finish_fields, has_steady_part
from wavefield.evaluation.grid import Grid, devices_for
from wavefield.evaluation.interpolation import Interpolation, plan_interpolation
from wavefield.evaluation.levels import LevelPlanner
from wavefield.evaluation.phases import Frames, check_reach
from wavefield.evaluation.record import Record
from wavefield.evaluation.request import Request
from wavefield.evaluation.shore import ShoreRecord
from wavefield.evaluation.terms import Sums
from wavefield.evaluation.wheeler import wheeler_chunks
from wavefield.kernels.methods import PLANE_SUMS
from wavefield.kernels.numerics import available_devices, computing, pad_rows, tuned_platform
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

Positions = Annotated[Floats, "points 3"]
Arrays = dict[str, np.ndarray]
Item = TypeVar("Item")

_ALL = slice(None)
_BYTES_A_POINT = 160  # while it is sorted for interpolation


class _Results:
    """Host arrays (time, z, y, x), filled a chunk at a time. Surface fields have one level.

    Positions and total pressure are finished here, in float64, since float32 would lose the waves beside them.
    """

    def __init__(self, modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, time: Floats) -> None:
        """Each coordinate has four dimensions, and length 1 along those that it does not vary in."""
        self._request, self._water = request, Water.from_modes(modes)
        self._place, self._time = Place.at(modes, request, x, y, z), time
        self._drift = Drift.plan(modes, request, z.ravel())
        times, levels, rows, columns = np.broadcast_shapes(x.shape, y.shape, z.shape, time.shape)
        self.arrays = {
            name: np.empty((times, levels if FIELDS[name].profile else 1, rows, columns), request.result_dtype(name))
            for name in request.fields
        }

    def finish_on_device(self, index: tuple[slice, ...], sums: Sums, blocks: Blocks) -> tuple[Sums, Sums]:
        """Return the fields of a chunk that the device can finish, and the sums behind the others."""
        request = self._request
        plain, steady = (
            replace(request, fields=tuple(name for name in request.fields if bool(FIELDS[name].steady) == kind))
            for kind in (False, True)
        )
        fields = {name: sums[name] for name in plain.fields}
        if plain.needs_surface or has_steady_part(blocks.modes, plain) or self._place.ground:
            place, water = blocks.upload((self._place_of(index)._replace(x=None, y=None), self._water))
            fields = finish_fields(sums, place, water, plain, tuple(field.shape for field in fields.values()))
        return fields, {name: sums[name] for name in steady.sums}

    def put(self, index: tuple[Any, ...], sums: Arrays, finished: Arrays | None = None) -> None:
        """Store the fields of one chunk. `index` has four slices, of which the last may be an array of columns."""
        place, finished = self._place_of(index), finished or {}
        if self._drift:
            levels = np.arange(self._place.z.size).reshape(self._place.z.shape)[_within(index, self._place.z)]
            distance = self._drift.distance(self._time[index[0]], levels.ravel())
            place = place._replace(drift=distance.reshape(2, -1, *levels.shape[1:]))
        for name, array in self.arrays.items():
            values = finished[name] if name in finished else finish_field(name, sums, place, self._water, self._request)
            array[_within(index, array)] = values

    def _place_of(self, index: tuple[Any, ...]) -> Place:
        return jax.tree.map(lambda values: values[_within(index, values)], self._place)


def _within(index: tuple[Any, ...], array: np.ndarray) -> tuple[Any, ...]:
    """The index, for an array that has length 1 along some of its dimensions."""
    return tuple(part if length > 1 else _ALL for part, length in zip(index, array.shape, strict=True))


def _run_ahead(launches: Iterable[Item], count: int = 1) -> Iterator[Item]:
    """Yield each item once the next `count` have been launched, so that devices work while the host reads."""
    waiting = deque[Item]()
    for item in launches:
        for leaf in jax.tree.leaves(item):
            if isinstance(leaf, jax.Array):
                leaf.copy_to_host_async()
        waiting.append(item)
        if len(waiting) > count:
            yield waiting.popleft()
    yield from waiting


class GridSampler:
    """Samples one grid at any times, and keeps its tables between calls. Axes are 1-D float64 arrays."""

    def __init__(self, modes: Modes, request: Request, x: Floats, y: Floats, z: Floats) -> None:
        self._fields, (request, *adrift) = request.fields, request.split_by_drift()
        self._adrift = [GridSampler(modes, part, x, y, z) for part in adrift]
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
        request, grid = self._request, self._grids[0]
        if _is_chosen(request):
            return request.method
        rough = costs.grid_costs(grid.blocks.modes, request, self._axes, time, grid.blocks.platform, grid.method)
        return "record" if rough.by_record < rough.by_times else grid.method

    def sample(self, time: Floats) -> dict[str, Annotated[np.ndarray, "time z y x"]]:
        """A surface field has one level."""
        x, y, z = self._axes
        check_reach(self._modes, time=time)
        time_, z_, y_, x_ = np.ix_(time, z, y, x)
        results = _Results(self._modes, self._request, x_, y_, z_, time_)
        with computing(self._request.dtype):
            (self._fill_by_records if self.method(time) == "record" else self._fill_by_frames)(results, time)
        arrays = ChainMap(results.arrays, *(sampler.sample(time) for sampler in self._adrift))
        return {name: arrays[name] for name in self._fields}

    def _fill_by_records(self, results: _Results, time: Floats) -> None:
        (x, y, _), z = self._axes, self._grids[0].z
        record = _plan_record(self._grids[0].planner, time, len(z))
        for row, north in enumerate(y):
            for span, levels, columns, sums in record.chunks(x, np.full_like(x, north), z):
                results.put((span, levels, slice(row, row + 1), columns), sums)

    def _fill_by_frames(self, results: _Results, time: Floats) -> None:
        batches = even_slices(len(time), self._grids[0].frames_at_once)

        def launch_chunks() -> Iterator[tuple[tuple[slice, ...], tuple[Sums, Sums]]]:
            tiles = range(max(len(grid.tiles) for grid in self._grids))
            for number, batch, (strip, grid) in product(tiles, batches, zip(self._strips, self._grids, strict=True)):
                for levels, rows, columns in grid.tiles[number : number + 1]:
                    index = (batch, levels, slice(strip.start + rows.start, strip.start + rows.stop), columns)
                    sums = grid.sums((levels, rows, columns), pad_rows(time[batch], batches[0].stop))
                    yield index, results.finish_on_device(index, sums, grid.blocks)

        for index, padded in _run_ahead(launch_chunks(), len(self._grids)):
            count = index[0].stop - index[0].start
            fields, sums = ({name: np.asarray(each)[:count] for name, each in part.items()} for part in padded)
            results.put(index, sums, fields)


def _plan_record(planner: LevelPlanner, time: Floats, levels: int) -> Record | ShoreRecord:
    return (Record if planner.blocks.modes.bed is None else ShoreRecord)(planner, time, levels)


def _is_chosen(request: Request) -> bool:
    """Whether the request names a method that can serve it. Each drifting level has its own frequencies."""
    return request.method != "auto" and not (request.method == "record" and request.only_drifts)


def probe_method(modes: Modes, request: Request, points: Positions, time: Floats) -> str:
    if request.method in PLANE_SUMS:
        raise InputError(
            f'method "{request.method}" is for grids; points take "direct", "interpolation", "record" or "auto"'
        )
    if _is_chosen(request):
        return request.method
    rough = costs.probe_costs(modes, request, points, time, tuned_platform(available_devices()[0]))
    return "record" if rough.by_record < rough.by_times else "direct"


def probe_arrays(
    modes: Modes, request: Request, points: Positions, time: Floats
) -> dict[str, Annotated[np.ndarray, "time point"]]:
    """Evaluate the fields at points and times that have been checked."""
    if len(parts := request.split_by_drift()) > 1:
        arrays = ChainMap(*(probe_arrays(modes, part, points, time) for part in parts))
        return {name: arrays[name] for name in request.fields}
    planner = LevelPlanner(Blocks(modes, request, available_devices()[0]))
    method = probe_method(planner.blocks.modes, request, points, time)
    x, y, z = points.T[:, None, None, None]
    results = _Results(modes, request, x, y, z, time[:, None, None, None])
    with computing(request.dtype):
        for span, which, sums in (_record_chunks if method == "record" else _point_chunks)(planner, points, time):
            results.put((span, _ALL, _ALL, which), {name: each[:, None, None] for name, each in sums.items()})
    return {name: array[:, 0, 0] for name, array in results.arrays.items()}


def _record_chunks(
    planner: LevelPlanner, points: Positions, time: Floats
) -> Iterator[tuple[slice, np.ndarray, dict[str, np.ndarray]]]:
    """Yield a slice of `time` and indices of `points`, with each sum there as (times, points).

    The points over one place share their planes, and places that have the same levels are summed together.
    """
    over_a_place, alike = defaultdict(list), defaultdict(list)
    for index, (x, y, _) in enumerate(points.tolist()):
        over_a_place[x, y].append(index)
    for column in over_a_place.values():
        alike[points[column, 2].tobytes()].append(column)
    record = _plan_record(planner, time, max(map(len, over_a_place.values())))
    for columns in map(np.transpose, alike.values()):  # (levels, places)
        x, y, _ = points[columns[0]].T
        for span, levels, places, sums in record.chunks(x, y, points[columns[:, 0], 2]):
            which = columns[levels, places]
            whole = (np.broadcast_to(each[:, :, 0], (len(each), *which.shape)) for each in sums.values())
            yield (
                span,
                which.ravel(),
                {name: each.reshape(-1, which.size) for name, each in zip(sums, whole, strict=True)},
            )


def _point_chunks(
    planner: LevelPlanner, points: Positions, time: Floats
) -> Iterator[tuple[slice, slice, dict[str, np.ndarray]]]:
    """As `_record_chunks`, by interpolation or by the direct sum."""
    for group in even_slices(len(points), planner.blocks.request.memory / (2 * _BYTES_A_POINT)):
        for span, some, sums in _run_ahead(_padded_chunks(planner, points[group], time)):
            wanted = slice(span.stop - span.start), slice(some.stop - some.start)
            among = slice(group.start + some.start, group.start + some.stop)
            yield span, among, {name: np.asarray(values)[wanted] for name, values in sums.items()}


def _padded_chunks(planner: LevelPlanner, points: Positions, time: Floats) -> Iterator[tuple[slice, slice, Sums]]:
    blocks, modes, request = planner.blocks, planner.blocks.modes, planner.blocks.request
    each = 64 + 48 * len(blocks.terms) + 96 * request.drifts
    most_times = min(512, request.memory / (len(modes) * (256 + 64 * len(blocks.terms))))

    def sum_batches(
        plan: Direct | Interpolation, batches: list[slice], group: slice, drift: Drift | None = None
    ) -> Iterator[tuple[slice, slice, Sums]]:
        for batch in batches:
            times = pad_rows(time[batch], batches[0].stop)
            distance = drift.distance(times) if drift else None
            yield batch, group, plan.sums(Frames.at(modes, times, request.dtype).with_drift(modes, distance))

    x, y, z = points.T
    if plan := plan_interpolation(planner, x, y, z, len(time)):
        batches = even_slices(len(time), min(most_times, request.memory / 4 / (each * len(points))))
        yield from sum_batches(plan, batches, slice(0, len(points)))
    elif costs.has_wheeler_planes(modes, request, len(time)):
        yield from wheeler_chunks(planner, points, time)
    else:
        batches = even_slices(len(time), most_times)
        groups = even_slices(len(points), request.memory / (256 + batches[0].stop * each))
        for group in groups:
            x, y, z = pad_rows(points[group], groups[0].stop).T
            yield from sum_batches(Direct(blocks, x, y, z), batches, group, Drift.plan(modes, request, z))
