"""Fields as NumPy arrays: the choice between frames, records and the direct sum, and the loops over blocks."""

import math

import numpy as np

from wavefield.checks import Floats
from wavefield.errors import InputError
from wavefield.kernels import planes
from wavefield.kernels.direct import Direct
from wavefield.kernels.factors import Factors
from wavefield.kernels.grid import Grid, devices_for
from wavefield.kernels.numerics import available_devices, padded_to, parts, precision
from wavefield.kernels.phase import reduced
from wavefield.kernels.record import Record, record_cost
from wavefield.kernels.results import Results
from wavefield.seas.sea import Sea
from wavefield.theory.request import Request

_ALL = slice(None)


class GridSampler:
    """Samples one grid at any times, and keeps its tables between calls. Axes are 1-D float64 arrays."""

    def __init__(self, sea: Sea, request: Request, x: Floats, y: Floats, z: Floats) -> None:
        self._factors, self._request, self._axes = Factors(sea), request, (x, y, z)
        self._factors.check_reach(x=x, y=y)
        devices = devices_for(len(y), len(x))
        self._strips = parts(len(y), math.ceil(len(y) / len(devices)))
        self._grids = [
            Grid(self._factors, request, x, y[strip], z, device)
            for strip, device in zip(self._strips, devices, strict=False)
        ]

    def method(self, time: Floats) -> str:
        """The method that `sample` takes for these times."""
        factors, request, grid = self._factors, self._request, self._grids[0]
        if request.method != "auto":
            return request.method
        (x, y, z), platform = self._axes, grid.device.platform
        plane = planes.plane_costs(len(y), len(x), len(factors), platform)[grid.method]
        by_frames = len(time) * (planes.planes_a_frame(request, len(z)) * plane + 5 * len(factors))
        by_record = record_cost(factors, request, time, len(x) * len(y), len(z), platform)
        return "record" if by_record < by_frames else grid.method

    def sample(self, time: Floats) -> dict[str, np.ndarray]:
        """Each field as (time, z, y, x); a surface field has one level."""
        x, y, z = self._axes
        self._factors.check_reach(time=time)
        time_, z_, y_, x_ = np.ix_(time, z, y, x)
        results = Results(self._factors, self._request, x_, y_, z_, time_)
        with precision(self._request.dtype):
            (self._by_record if self.method(time) == "record" else self._by_frames)(results, time)
        return results.arrays

    def _by_record(self, results: Results, time: Floats) -> None:
        (x, y, _), z = self._axes, self._grids[0].z
        record = Record(self._factors, self._request, time, len(z))
        for row, level_y in enumerate(y):
            for span, levels, columns, sums in record.blocks(x, np.full_like(x, level_y), z):
                results.put((span, levels, slice(row, row + 1), columns), sums)

    def _by_frames(self, results: Results, time: Floats) -> None:
        batches = parts(len(time), self._grids[0].frames_at_once)
        for number in range(max(len(grid.tiles) for grid in self._grids)):
            working = [(s, g) for s, g in zip(self._strips, self._grids, strict=True) if number < len(g.tiles)]
            for batch in batches:
                times = padded_to(time[batch], batches[0].stop)
                # Start every device before waiting for any.
                started = [grid.sums(grid.tiles[number], times) for _, grid in working]
                for (strip, grid), sums in zip(working, started, strict=True):
                    levels, rows, columns = grid.tiles[number]
                    index = (batch, levels, slice(strip.start + rows.start, strip.start + rows.stop), columns)
                    results.put(index, {name: np.asarray(s)[: batch.stop - batch.start] for name, s in sums.items()})


def probe_method(factors: Factors, request: Request, points: int, time: Floats) -> str:
    if request.method in planes.PLANS:
        raise InputError(f'method "{request.method}" is for grids; points take "direct", "record" or "auto"')
    if request.method != "auto":
        return request.method
    platform = available_devices()[0].platform
    wheeler = request.stretching == "wheeler" and request.needs_surface
    each = 1.0 if wheeler else planes.product_cost(platform)
    direct = len(time) * len(factors) * (5 + points * len(request.sums) * each)
    return "record" if record_cost(factors, request, time, points, 1, platform) < direct else "direct"


def probe_arrays(sea: Sea, request: Request, points: Floats, time: Floats) -> dict[str, np.ndarray]:
    """Each field as (time, point), for points (n, 3)."""
    factors = Factors(sea)
    x, y, z = points.T
    factors.check_reach(x=x, y=y, time=time)
    method = probe_method(factors, request, len(points), time)
    x_, y_, z_ = points.T[:, None, None, None]
    results = Results(factors, request, x_, y_, z_, time[:, None, None, None])
    with precision(request.dtype):
        if method == "record":
            record = Record(factors, request, time, 1)
            for level in np.unique(z):
                members = np.flatnonzero(z == level)
                for span, _, places, sums in record.blocks(x[members], y[members], np.array([level])):
                    results.put((span, _ALL, _ALL, members[places]), sums)
        else:
            _probe_directly(results, factors, request, points, time)
    return {name: array[:, 0, 0] for name, array in results.arrays.items()}


def _probe_directly(results: Results, factors: Factors, request: Request, points: Floats, time: Floats) -> None:
    device = available_devices()[0]
    batches = parts(len(time), min(512, request.memory / (len(factors) * (256 + 64 * len(request.sums)))))
    times = batches[0].stop
    groups = parts(len(points), request.memory / (256 + times * (64 + 48 * len(request.sums))))
    for group in groups:
        x, y, z = padded_to(points[group], groups[0].stop).T
        direct = Direct(factors, request, x, y, z, device)
        for batch in batches:
            sums = direct.sums(reduced(factors.turns(0, 0, padded_to(time[batch], times)), request.dtype))
            wanted = (slice(batch.stop - batch.start), None, None, slice(group.stop - group.start))
            results.put((batch, _ALL, _ALL, group), {name: np.asarray(s)[wanted] for name, s in sums.items()})
