"""A grid cut into tiles that fit the memory budget, each summed by the quickest method."""

import itertools
import math
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.errors import InputError
from wavefield.evaluation import planes
from wavefield.evaluation.phases import comes_into_phase
from wavefield.evaluation.request import Request
from wavefield.evaluation.summation import PlannedPoints, summation_of
from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import available_devices, reuse_freed_memory, to_device, tuned_platform
from wavefield.kernels.phase import wrap_turns
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

Tile = tuple[slice, slice, slice]  # of z, y and x
Tables = TypeVar("Tables")

# A smaller grid is quicker on one device than shared among several.
_SHARED_FROM = 512 * 512


def devices_for(rows: int, columns: int) -> list[jax.Device]:
    devices = available_devices()
    return devices[:rows] if rows * columns >= _SHARED_FROM else devices[:1]


class Grid:
    """One device's part of a grid. Plans and depth tables are built on first use and stay on the device."""

    def __init__(self, modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, device: jax.Device) -> None:
        if request.method == "interpolation":
            raise InputError('method "interpolation" is for scattered points; a grid takes "gridding" or "auto"')
        reuse_freed_memory()
        self.summation = summation_of(modes, request, device)
        self.modes, self.request, self.device = self.summation.modes, request, device
        self.x, self.y, self.z = x, y, z if any(FIELDS[name].profile for name in request.sums) else z[:1]
        z_parts = even_slices(len(self.z), planes.levels_at_once(request, len(modes)))
        points = planes.points_at_once(request, z_parts[0].stop, tuned_platform(device))
        x_parts = even_slices(len(x), max(math.isqrt(points), points // len(y)))
        y_parts = even_slices(len(y), points // x_parts[0].stop)
        self.tiles: list[Tile] = list(itertools.product(z_parts, y_parts, x_parts))
        levels, rows, columns = (part.stop for part in self.tiles[0])
        self.frames_at_once = self.summation.frames_at_once(levels, rows * columns)

        whole = self._axes(slice(None), slice(None))
        self._even = all(axis.is_even(request.dtype) for axis in whole)
        self.method = request.method
        if self.method == "gridding" and not self._even:
            raise InputError('method "gridding" needs evenly spaced x and y; use "separable" or "auto"')
        if self.method == "auto":
            self.method = (
                planes.quickest(self.modes, rows, columns, tuned_platform(device)) if self._even else "separable"
            )
        self._kept: dict[Hashable, tuple[Any, int]] = {}

    def prepare(self) -> None:
        """Build the first tile's tables now rather than in the first frame."""
        self._tables(self.tiles[0])

    def sums(self, tile: Tile, times: Floats, shapes: dict[str, tuple[int, ...]] | None = None) -> dict[str, jax.Array]:
        """Each sum over one tile: (times, levels, rows, columns), or else its entry in `shapes`."""
        _, rows, columns = tile
        phases = self.modes.turns(self.x[columns.start], self.y[rows.start], times)
        turns = to_device(wrap_turns(phases, self.request.dtype), self.device)
        tables = self._tables(tile)
        if isinstance(tables, tuple):
            return self.summation.plane_sums(tables[0], tables[1], turns, shapes)
        sizes = [part.stop - part.start for part in tile]
        sums = {name: values.reshape(len(times), *sizes) for name, values in tables.sums(turns).items()}
        sums = {
            name: values if FIELDS[name].profile else jax.lax.slice_in_dim(values, 0, 1, axis=1)
            for name, values in sums.items()
        }
        return {name: values.reshape(shapes[name]) for name, values in sums.items()} if shapes else sums

    def _tables(self, tile: Tile) -> PlannedPoints | tuple[object, object]:
        levels, rows, columns = tile
        starts = tuple(part.start for part in tile)
        if self.method == "direct":
            return self._keep(starts, lambda: self._points(tile))
        # On even axes, tiles of one size differ only in phase, so they share a plan.
        key = (rows.stop - rows.start, columns.stop - columns.start) if self._even else starts[1:]
        plan = self._keep(key, lambda: self._plan(rows, columns))
        return plan, self._keep(levels.start, lambda: self.summation.levels(self.z[levels]))

    def _axes(self, rows: slice, columns: slice) -> tuple[Axis, Axis]:
        y, x = self.y[rows], self.x[columns]
        return Axis(y - y[0], self.modes.per_y), Axis(x - x[0], self.modes.per_x)

    def _plan(self, rows: slice, columns: slice) -> object:
        focused = self.method == "gridding" and self._focused
        fastest = self.modes.greatest(self.modes.k) / math.tau
        down, across = (axis._replace(focused=focused, fastest=fastest) for axis in self._axes(rows, columns))
        return self.summation.plan(self.method, down, across)

    @cached_property
    def _focused(self) -> bool:
        return comes_into_phase(self.modes, np.median(self.x), np.median(self.y))

    def _points(self, tile: Tile) -> PlannedPoints:
        rows, columns = self._axes(*tile[1:])
        z, y, x = np.meshgrid(self.z[tile[0]], rows.offsets, columns.offsets, indexing="ij")
        return self.summation.direct(x.ravel(), y.ravel(), z.ravel())

    def _keep(self, key: Hashable, build: Callable[[], Tables]) -> Tables:
        """Build once, and forget the oldest tables when the kept ones outgrow their share of the budget."""
        if key not in self._kept:
            built = build()
            size = sum(leaf.nbytes for leaf in jax.tree.leaves(getattr(built, "arrays", built)))
            while self._kept and size + sum(kept for _, kept in self._kept.values()) > 0.4 * self.request.memory:
                del self._kept[next(iter(self._kept))]
            self._kept[key] = built, size
        return self._kept[key][0]
