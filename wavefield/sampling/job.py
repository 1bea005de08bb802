"""A checked request for fields on a grid or at points, which can be computed a chunk at a time."""

import hashlib
import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.base.shares import even_share
from wavefield.errors import InputError, PointError, log_note
from wavefield.evaluation.costs import Costs, grid_costs, probe_costs
from wavefield.evaluation.host import GridSampler, probe_arrays
from wavefield.evaluation.phases import check_reach
from wavefield.evaluation.request import Request
from wavefield.formats.points.spool import PIECE, is_spooled, piece, pieces
from wavefield.sampling.chunks import (
    Chunk,
    Chunks,
    chunk_bytes,
    grid_chunk_shape,
    points_chunk_shape,
    record_chunk_shape,
)
from wavefield.sampling.labels import grid_axes, label_grid, label_probe, probe_points
from wavefield.seas.definition import COLUMNS, PHYSICS, WATER
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, require_sea
from wavefield.theory.change import Ramp
from wavefield.theory.features import check_features
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

Arrays = dict[str, np.ndarray]

_MOST_NODES = 1_000_000
_INTERPOLATED_FROM = 2000
_LONGEST_CHUNK = 1e10  # rough nanoseconds of bound waves, so that a long run shows progress and can be resumed


class Job(ABC):
    """Chunks and arrays have every dimension in `sizes`; `label` and `piece` drop those that a user does not see."""

    sea: Sea
    request: Request
    sizes: dict[str, int]
    ramp: Ramp | None = None

    @abstractmethod
    def compute(self, chunk: Chunk) -> Arrays: ...

    @abstractmethod
    def label(self, arrays: Arrays) -> xr.Dataset: ...

    @abstractmethod
    def chunks(self) -> Chunks:
        """The chunks that suit the request's memory budget."""

    @abstractmethod
    def _costs(self) -> Costs:
        """On a CPU, so that chunks are the same on every machine."""

    def note_other_records(self) -> None:
        """Say so if the sea is one record of a file, and the times run on to twice as far as its next."""
        if (interval := self.sea._next_record) and (last := float(self.outline["time"].max())) > 2 * interval:
            log_note(
                f"this is the steady sea of one record, sampled to {last / 3600:.3g} h, but its file has other records "
                f'about {interval / 3600:.3g} h apart; --record all (in Python, record="all") follows them'
            )

    def seconds_on_pairs(self) -> float:
        """A rough time on a CPU for a second-order sea, and 0 for any other."""
        if self._modes.paired is None or all(FIELDS[name].is_first_order for name in self.request.fields):
            return 0.0
        return min(self._costs()) / 1e9

    def _times_per_chunk(self, fitting: int) -> int:
        """Fewer than fit, where each time is dear."""
        if not self.seconds_on_pairs() or (costs := self._costs()).by_record < costs.by_times:
            return fitting
        return even_share(self.sizes["time"], min(fitting, self.sizes["time"] * _LONGEST_CHUNK / costs.by_times))

    def __getstate__(self) -> dict[str, Any]:
        # Pickle would spell out the outline's blank fields at the size of the whole result, and modes are soon remade.
        return {name: value for name, value in self.__dict__.items() if name not in ("outline", "_modes")}

    @cached_property
    def _modes(self) -> Modes:
        check_features(self.sea, "sample")
        return modes_of(self.sea).with_ramp(self.ramp)

    def on_grid(self, *, x: ArrayLike, y: ArrayLike, z: ArrayLike, time: ArrayLike) -> "GridJob":
        """The same sea, request and ramp somewhere else."""
        return GridJob(self.sea, self.request, x=x, y=y, z=z, time=time, ramp=self.ramp)

    def at_points(self, points: ArrayLike, *, time: ArrayLike) -> "PointsJob":
        """As `on_grid`. Like a grid's nodes, these points may lie in the ground."""
        return PointsJob(self.sea, self.request, points, time=time, ramp=self.ramp, are_nodes=True)

    def field_shape(self, name: str) -> tuple[int, ...]:
        return tuple(1 if dim == "z" and not FIELDS[name].profile else size for dim, size in self.sizes.items())

    def item_size(self, name: str) -> int:
        return self.request.result_dtype(name).itemsize

    @property
    def nbytes(self) -> int:
        return sum(math.prod(self.field_shape(name)) * self.item_size(name) for name in self.request.fields)

    @property
    def whole(self) -> Chunk:
        return tuple(slice(0, size) for size in self.sizes.values())

    @cached_property
    def outline(self) -> xr.Dataset:
        """The labelled result, with fields that take no memory and hold no values."""
        blanks = {name: np.zeros((), self.request.result_dtype(name)) for name in self.request.fields}
        return self.label({name: np.broadcast_to(blank, self.field_shape(name)) for name, blank in blanks.items()})

    @cached_property
    def field_dims(self) -> dict[str, tuple[str, ...]]:
        return {name: tuple(map(str, self.outline[name].dims)) for name in self.request.fields}

    def places(self, chunk: Chunk) -> Iterator[tuple[str, Chunk]]:
        """The fields that a chunk supplies, each with its place in the labelled field.

        Of chunks that differ only in z, the first supplies the surface fields.
        """
        parts = dict(zip(self.sizes, chunk, strict=True))
        for name, dims in self.field_dims.items():
            if not any(part.start for dim, part in parts.items() if dim not in dims):
                yield name, tuple(parts[dim] for dim in dims)

    def pieces(self, chunk: Chunk, arrays: Arrays) -> Iterator[tuple[str, Chunk, np.ndarray]]:
        """As `places`, with the values that go there."""
        for name, place in self.places(chunk):
            yield name, place, arrays[name].reshape([part.stop - part.start for part in place])

    @cached_property
    def fingerprints(self) -> dict[str, str]:
        """Digests of all that decides the values; the method and the memory budget do not."""
        request, coordinates = self.request, self.outline.coords
        options = (sorted(request.fields), request.stretching, request.drift, request.dtype)
        # A linear sea in still water, with no ramp, keeps the digests that stored runs have.
        arrays = [getattr(self.sea, name) for name in COLUMNS + WATER]
        arrays += [history.time, history.energy] if (history := self.sea._history) else []
        physics = {name: value for name, plain in PHYSICS.items() if (value := getattr(self.sea, name)) != plain}
        exact = {name: getattr(value, "parts", value) for name, value in physics.items()}  # a Current's repr rounds
        arrays += [] if self.sea.bed is None else [self.sea.bed.x, self.sea.bed.depth]
        return {
            "sea": _digest(*arrays, *([repr(exact)] if exact else [])),
            "grid": _digest(*(coordinates[name].values for name in sorted(map(str, coordinates)))),
            "fields or options": _digest(repr(options), *([repr(self.ramp)] if self.ramp else [])),
        }


class GridJob(Job):
    def __init__(
        self,
        sea: Sea,
        request: Request,
        *,
        x: ArrayLike,
        y: ArrayLike,
        z: ArrayLike,
        time: ArrayLike,
        ramp: Ramp | float | None = None,
    ) -> None:
        self.sea, self.request, self.axes = require_sea(sea), request.for_sea(sea), grid_axes(x, y, z, time)
        self.ramp = _ramp_over(self.axes["time"], ramp)
        self.request.check_levels(self.axes["z"], sea.depth)
        check_reach(self._modes, **{dim: self.axes[dim] for dim in ("x", "y", "time")})
        self.sizes = {dim: values.size for dim, values in self.axes.items()}
        if not any(FIELDS[name].profile for name in request.fields):
            self.sizes["z"] = 1
        self._idle: deque[tuple[object, GridSampler]] = deque()

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_idle": deque()}

    def compute(self, chunk: Chunk, field: str | None = None) -> Arrays:
        """Every field, or just one. Threads may call this at the same time."""
        time, z, y, x = (np.atleast_1d(axis)[part] for axis, part in zip(self.axes.values(), chunk, strict=True))
        request = replace(self.request, fields=(field,)) if field else self.request
        key = (field, chunk[1:])
        sampler = self._take_idle(key, keep=min(4, len(self.request.fields)) if field else 1)
        sampler = sampler or GridSampler(self._modes, request, x, y, z)
        arrays = sampler.sample(time)
        self._idle.append((key, sampler))
        return arrays

    def _take_idle(self, key: object, keep: int) -> GridSampler | None:
        """A sampler that has this tile's tables and that no thread is using. If none has, make room for one."""
        with suppress(IndexError):  # another thread took the last
            for _ in range(len(self._idle)):
                found, sampler = self._idle.popleft()
                if found == key:
                    return sampler
                self._idle.append((found, sampler))
            while len(self._idle) >= keep:
                self._idle.popleft()
        return None

    def reaches_the_ground(self) -> bool:
        if self.sea.bed is None:
            return False
        is_submerged = any(FIELDS[name].profile for name in self.request.fields)
        shallowest = self.sea.bed.depth_at(self.axes["x"]).min()
        return bool(shallowest <= 0 or (is_submerged and shallowest < -self.axes["z"].min()))

    def nodes(self, taker: str) -> Floats:
        """The grid as points (n, 3), with x running fastest, for an output that takes nothing else."""
        _, *axes = self.axes.values()
        if (count := math.prod(axis.size for axis in axes)) > _MOST_NODES:
            raise InputError(f"this grid has {count:,} points, and {taker} takes {_MOST_NODES:,}; write .nc or .zarr")
        z, y, x = (values.ravel() for values in np.meshgrid(*axes, indexing="ij"))
        return np.stack([x, y, z], axis=1)

    def label(self, arrays: Arrays) -> xr.Dataset:
        return label_grid(arrays, self.axes, self.sea.bed)

    def chunks(self) -> Chunks:
        sizes, fields = tuple(self.sizes.values()), self.request.fields
        submerged = sum(self.item_size(name) for name in fields if FIELDS[name].profile)
        surface = sum(map(self.item_size, fields)) - submerged
        budget = chunk_bytes(self.request.memory)
        if self.seconds_on_pairs() and (costs := self._costs()).by_record < costs.by_times:
            most = sizes[2] * sizes[3] * _LONGEST_CHUNK / costs.by_record
            return Chunks(sizes, record_chunk_shape(sizes, surface + submerged * sizes[1], budget, most))
        times, *frame = grid_chunk_shape(sizes, surface, submerged, budget)
        return Chunks(sizes, (self._times_per_chunk(times), *frame))

    def _costs(self) -> Costs:
        time, z, y, x = map(np.atleast_1d, self.axes.values())
        return grid_costs(self._modes, self.request, (x, y, z), time, "cpu", "gridding")


class PointsJob(Job):
    def __init__(
        self,
        sea: Sea,
        request: Request,
        points: ArrayLike,
        *,
        time: ArrayLike,
        names: Sequence[str] | None = None,
        ramp: Ramp | float | None = None,
        are_nodes: bool = False,
    ) -> None:
        self.sea, self.request, self.names = require_sea(sea), request.for_sea(sea), names
        # A spool was checked as it was read, and must not be copied.
        self.points = cast(Floats, points) if is_spooled(points) else probe_points(points)
        self.time = checks.series("time", time)
        self.ramp = _ramp_over(self.time, ramp)
        for rows, some in pieces(np.atleast_2d(self.points)):
            x, y, z = self.in_sea(some).T
            try:
                self.request.check_points(x, z, sea.depth, None if are_nodes else sea.bed)
            except PointError as error:
                raise InputError(
                    f"points[{rows.start + error.index}]: " * (self.points.ndim == 2) + str(error)
                ) from None
            check_reach(self._modes, x=x, y=y)
        check_reach(self._modes, time=self.time)
        self.sizes = {"time": self.time.size, "point": self.points.size // 3}

    def in_sea(self, points: Floats) -> Floats:
        """Some of the points, in the sea's coordinates."""
        return points

    def times_and_points(self, chunk: Chunk) -> tuple[Floats, Floats]:
        """A chunk's times and points."""
        return np.atleast_1d(self.time)[chunk[0]], self.in_sea(piece(np.atleast_2d(self.points), chunk[1]))

    def compute(self, chunk: Chunk) -> Arrays:
        return self.probe(*self.times_and_points(chunk))

    def probe(self, time: Floats, points: Floats) -> Arrays:
        return probe_arrays(self._modes, self.request, points, time)

    def label(self, arrays: Arrays) -> xr.Dataset:
        labelled = label_probe(arrays, self.points, self.time)
        if self.names is None:
            return labelled
        return labelled.assign_coords(name=("point", np.array(self.names, str), {"long_name": "name of the point"}))

    def chunks(self) -> Chunks:
        sizes, each = tuple(self.sizes.values()), sum(map(self.item_size, self.request.fields))
        budget = chunk_bytes(self.request.memory)
        if is_spooled(self.points):  # then a chunk holds its points too
            budget = min(budget, each * PIECE)
        times, points = points_chunk_shape(sizes, each, budget)
        return Chunks(sizes, (self._times_per_chunk(times), points), time_slowest=True)

    def _costs(self) -> Costs:
        """Very many points are interpolated, at about the cost of summing a few thousand."""
        some = np.atleast_2d(self.points)[:_INTERPOLATED_FROM]
        return probe_costs(self._modes, self.request, some, np.atleast_1d(self.time), "cpu")


def _ramp_over(time: Floats, ramp: Ramp | float | None) -> Ramp | None:
    """A number of seconds counts from the earliest time, and 0 is no ramp."""
    if ramp is None or isinstance(ramp, Ramp):
        return ramp
    duration = checks.number("the ramp (s)", ramp, least=0)
    return Ramp(float(time.min()), duration) if duration else None


def _digest(*parts: ArrayLike) -> str:
    digest = hashlib.sha256()
    for part in map(np.asarray, parts):
        digest.update(repr(part.shape).encode())
        for _, some in pieces(np.atleast_1d(part)):
            digest.update(np.ascontiguousarray(some).data)
    return digest.hexdigest()[:16]
