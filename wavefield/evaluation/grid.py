"""A grid cut into tiles that fit the memory budget, each summed by the quickest method."""

import itertools
import math
from collections.abc import Callable, Hashable
from functools import cached_property, partial
from typing import Any, TypeVar

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.errors import InputError
from wavefield.evaluation import costs
from wavefield.evaluation.blocks import Blocks
from wavefield.evaluation.direct import Direct
from wavefield.evaluation.drift import Drift
from wavefield.evaluation.levels import LevelPlanner
from wavefield.evaluation.phases import Frames, comes_into_phase
from wavefield.evaluation.planes import Planes, Shapes
from wavefield.evaluation.request import Request
from wavefield.evaluation.shore import ShorePlanes
from wavefield.evaluation.terms import Sums
from wavefield.kernels.axis import Axis
from wavefield.kernels.methods import PLANE_SUMS, TABLED_SUMS
from wavefield.kernels.numerics import available_devices, reuse_freed_memory, to_device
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
        self.blocks = Blocks(modes, request, device)
        request = self.blocks.request
        self.planner, modes, platform = LevelPlanner(self.blocks), self.blocks.modes, self.blocks.platform
        self.x, self.y, self.z = x, y, z if any(FIELDS[name].profile for name in request.sums) else z[:1]
        self.drift = Drift.plan(modes, request, self.z)
        down, across = self._axes(slice(None), slice(None))
        self._even = down.is_even(request.dtype) and (modes.bed is not None or across.is_even(request.dtype))
        z_parts = even_slices(len(self.z), costs.levels_at_once(modes, request))
        points = costs.points_at_once(request, z_parts[0].stop, platform)
        side = costs.side_at_once(modes, request, z_parts[0].stop)
        x_parts = even_slices(len(x), min(side, max(math.isqrt(points), points // len(y))))
        has_table_of_rows = request.method == "separable" or not self._even
        y_parts = even_slices(len(y), min(side if has_table_of_rows else math.inf, points // x_parts[0].stop))
        self.tiles: list[Tile] = list(itertools.product(z_parts, y_parts, x_parts))
        levels, rows, columns = (part.stop for part in self.tiles[0])
        self.frames_at_once = costs.frames_at_once(modes, request, levels, rows * columns, platform)

        self.method = request.method
        if self.method == "gridding" and not self._even:
            raise InputError('method "gridding" needs evenly spaced x and y; use "separable" or "auto"')
        if self.method in ("auto", "record"):
            self.method = costs.quickest_method(modes, rows, columns, platform) if self._even else "separable"
        self._kept: dict[Hashable, tuple[Any, int]] = {}

    def sums(self, tile: Tile, times: Floats, shapes: Shapes = None) -> Sums:
        """Return each sum over one tile as (times, levels, rows, columns), or else with its shape in `shapes`."""
        blocks, corner = self.blocks, (self.x[tile[2].start], self.y[tile[1].start])
        frames = Frames.at(blocks.modes, times, blocks.request.dtype, corner)
        if self.drift:
            nodes = math.prod(part.stop - part.start for part in tile[1:]) if self.method == "direct" else 1
            frames = frames.with_drift(blocks.modes, np.repeat(self.drift.distance(times, tile[0]), nodes, axis=2))
        return self.prepare(tile)(to_device(frames, blocks.device), shapes)

    def prepare(self, tile: Tile) -> Callable[[Frames, Shapes], Sums]:
        """Build a tile's tables, unless they are kept, and return what sums it."""
        levels, rows, columns = tile
        starts = tuple(part.start for part in tile)
        if self.method == "direct":
            direct = self._keep(starts, lambda: self._plan_nodes(tile))
            return lambda frames, shapes: _as_tile(direct.sums(frames), tile, shapes)
        # On even axes, tiles of one size differ only in phase, so they share a plan.
        key = (rows.stop - rows.start, columns.stop - columns.start) if self._even else starts[1:]
        plan = self._keep(key, lambda: self._plan_plane(rows, columns))
        if self.blocks.modes.bed is not None:
            build = partial(ShorePlanes, self.blocks, plan, self.x[columns], self.z[levels])
            return self._keep((key, levels.start, columns.start), build).sums
        return partial(self._keep(levels.start, lambda: Planes(self.planner, self.z[levels])).sums, plan)

    def _axes(self, rows: slice, columns: slice) -> tuple[Axis, Axis]:
        y, x = self.y[rows], self.x[columns]
        return Axis(y - y[0], self.blocks.modes.per_y), Axis(x - x[0], self.blocks.modes.per_x)

    def _plan_plane(self, rows: slice, columns: slice) -> Any:
        modes, request = self.blocks.modes, self.blocks.request
        focused, fastest = self.method == "gridding" and self._is_focused, modes.greatest(modes.k) / math.tau
        down, across = (axis._replace(focused=focused, fastest=fastest) for axis in self._axes(rows, columns))
        method = (PLANE_SUMS if modes.bed is None else TABLED_SUMS)[self.method]
        return method.plan(down, across, request.dtype, request.memory, self.blocks.device)

    @cached_property
    def _is_focused(self) -> bool:
        return comes_into_phase(self.blocks.modes, np.median(self.x), np.median(self.y))

    def _plan_nodes(self, tile: Tile) -> Direct:
        rows, columns = self._axes(*tile[1:])
        z, y, x = np.meshgrid(self.z[tile[0]], rows.offsets, columns.offsets, indexing="ij")
        return Direct(self.blocks, x.ravel(), y.ravel(), z.ravel(), float(self.x[tile[2]][0]))

    def _keep(self, key: Hashable, build: Callable[[], Tables]) -> Tables:
        """Build once, and forget the oldest tables when the kept ones outgrow their share of the budget."""
        if key not in self._kept:
            built = build()
            size = sum(leaf.nbytes for leaf in jax.tree.leaves(getattr(built, "arrays", built)))
            room = 0.4 * self.blocks.request.memory - size
            while self._kept and sum(kept for _, kept in self._kept.values()) > room:
                del self._kept[next(iter(self._kept))]
            self._kept[key] = built, size
        return self._kept[key][0]


def _as_tile(at_nodes: Sums, tile: Tile, shapes: Shapes) -> Sums:
    sums = {}
    for name, values in at_nodes.items():
        volume = values.reshape(len(values), *(part.stop - part.start for part in tile))
        volume = volume if FIELDS[name].profile else jax.lax.slice_in_dim(volume, 0, 1, axis=1)
        sums[name] = volume.reshape(dict(shapes)[name]) if shapes else volume
    return sums
