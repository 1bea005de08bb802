"""A grid or a set of points, planned once and evaluated a frame at a time, with the results left on the device."""

import math
from functools import partial
from typing import TypedDict, Unpack, overload

import jax
import jax.numpy as jnp
import numpy as np
from jax.sharding import Mesh, NamedSharding, PartitionSpec
from numpy.typing import ArrayLike, DTypeLike

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.evaluation.finish import Place, Water, finish_fields, has_steady_part, warn_if_positions_round
from wavefield.evaluation.grid import Grid, devices_for
from wavefield.evaluation.phases import check_distance, check_reach
from wavefield.evaluation.point_evaluator import PointEvaluator
from wavefield.evaluation.request import Fields, Method, Request, Stretching
from wavefield.evaluation.terms import Sums, field_of, term_names
from wavefield.kernels.numerics import computing
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, require_sea
from wavefield.theory.features import check_features
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes


class Evaluator:
    """Call it with a time in seconds for {field: jax.Array of shape (z, y, x)}. `method` names the kernel."""

    def __init__(self, modes: Modes, request: Request, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> None:
        axes = {name: checks.series(name, values) for name, values in (("z", z), ("y", y), ("x", x))}
        if request.method == "record":
            raise InputError('method "record" needs many times, and an evaluator takes one; use sample or probe')
        request.check_levels(axes["z"], modes.depth)
        self._request, self._modes, self._axes, self._reach = request, modes, axes, modes.reach("time")
        check_reach(self._modes, x=axes["x"], y=axes["y"])
        self._dimensions = {
            name: tuple(
                axis for axis, values in axes.items() if values.ndim and (axis != "z" or field_of(name).profile)
            )
            for name in {*request.fields, *term_names(request, nonlinear=True)}
        }
        levels, rows, columns = (np.atleast_1d(values) for values in axes.values())
        self._rows = len(rows)
        warn_if_positions_round(self._modes, request, x=columns, y=rows)

        devices = devices_for(len(rows), len(columns))
        strip = math.ceil(len(rows) / len(devices))
        # Shards must be equal, so the axis runs on past its end at its mean step.
        beyond = (rows[-1] - rows[0]) / max(len(rows) - 1, 1) * np.arange(1, strip * len(devices) - len(rows) + 1)
        strips = np.concatenate([rows, rows[-1] + beyond]).reshape(len(devices), strip)
        self._grids = [Grid(self._modes, request, columns, y, levels, d) for y, d in zip(strips, devices, strict=True)]
        sizes = {"z": len(levels), "y": strip, "x": len(columns)}
        self._shapes = {name: tuple(sizes[axis] for axis in axes) for name, axes in self._dimensions.items()}
        has_ground = request.find_ground(modes.bed, columns, levels.min()) is not None
        self._plain = not (request.needs_surface or has_steady_part(modes, request) or has_ground)
        with computing(request.dtype):
            self._places = [self._upload_place(grid) for grid in self._grids]
            for grid in self._grids:
                grid.prepare(grid.tiles[0])

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self._modes, self._request, *(self._axes[name] for name in "xyz"))

    @property
    def method(self) -> str:
        return self._grids[0].method

    def __call__(self, time: float) -> Sums:
        times = np.array([checks.number("time", time)])
        check_distance("time", times, self._reach)
        with computing(self._request.dtype):
            strips = [
                self._evaluate_strip(grid, *place, times) for grid, place in zip(self._grids, self._places, strict=True)
            ]
            return {name: self._join_strips(name, [strip[name] for strip in strips]) for name in self._request.fields}

    def _upload_place(self, grid: Grid) -> tuple[Place, Water]:
        _, z, y, x = np.ix_(np.zeros(1), grid.z, grid.y, grid.x)
        place = Place.at(self._modes, self._request, x, y, z)
        return grid.blocks.upload((place, Water.from_modes(self._modes)))

    def _evaluate_strip(self, grid: Grid, place: Place, water: Water, times: np.ndarray) -> Sums:
        request = self._request
        if len(grid.tiles) > 1:
            sums = self._sum_tile_by_tile(grid, times)
        elif self._plain:
            return grid.sums(grid.tiles[0], times, tuple(self._shapes.items()))
        else:
            sums = grid.sums(grid.tiles[0], times)
        shapes = tuple(self._shapes[name] for name in request.fields)
        if grid.drift:
            place = place._replace(drift=grid.blocks.upload(grid.drift.distance(times)[..., None, None]))
        return finish_fields(sums, place, water, request, shapes)

    def _sum_tile_by_tile(self, grid: Grid, times: np.ndarray) -> Sums:
        request = self._request
        levels = {name: len(grid.z) if FIELDS[name].profile else 1 for name in request.sums}
        whole = {
            name: jnp.zeros((1, count, len(grid.y), len(grid.x)), request.dtype, device=grid.blocks.device)
            for name, count in levels.items()
        }
        for tile in grid.tiles:
            whole = _insert_tile(whole, grid.sums(tile, times), (0, *(part.start for part in tile)))
            grid.blocks.limit_queue(whole)
        return whole

    def _join_strips(self, name: str, strips: list[jax.Array]) -> jax.Array:
        if len(strips) == 1:
            return strips[0]
        axis = self._dimensions[name].index("y")
        mesh = Mesh(np.array([grid.blocks.device for grid in self._grids]), ("y",))
        shape = list(strips[0].shape)
        shape[axis] *= len(strips)
        sharding = NamedSharding(mesh, PartitionSpec(*[None] * axis, "y"))
        joined = jax.make_array_from_single_device_arrays(tuple(shape), sharding, strips)
        return jax.lax.slice_in_dim(joined, 0, self._rows, axis=axis)


@partial(jax.jit, donate_argnums=0)
def _insert_tile(whole: Sums, tile: Sums, start: tuple[int, ...]) -> Sums:
    # A surface field has one level, and the start is clamped to it.
    return jax.tree.map(lambda into, part: jax.lax.dynamic_update_slice(into, part, start), whole, tile)


class _Options(TypedDict, total=False):
    fields: Fields
    stretching: Stretching
    drift: bool
    dtype: DTypeLike
    method: Method
    memory: float | None


@overload
def evaluator(
    sea: Sea, *, x: ArrayLike, y: ArrayLike = 0.0, z: ArrayLike = 0.0, **options: Unpack[_Options]
) -> Evaluator: ...
@overload
def evaluator(sea: Sea, *, points: ArrayLike, **options: Unpack[_Options]) -> PointEvaluator: ...
def evaluator(
    sea: Sea,
    *,
    x: ArrayLike | None = None,
    y: ArrayLike = 0.0,
    z: ArrayLike = 0.0,
    points: ArrayLike | None = None,
    fields: Fields = ("eta",),
    stretching: Stretching = "none",
    drift: bool = False,
    dtype: DTypeLike = "float32",
    method: Method = "auto",
    memory: float | None = None,
) -> Evaluator | PointEvaluator:
    """Plan a grid, or `points` of shape (n, 3), once; the result maps a time to {field: jax.Array}, left on the device.

    Arguments are those of `sample` and `probe`. On a grid, arrays have dimensions (z, y, x), less any scalar
    argument's, and z for a surface field. At points they are (n,), and `step(time, points=moved)` takes other points
    for one call. A new frame moves one phase for each component to the device and compiles nothing.

    Other points take a direct sum, which is compiled once for each number of them. Every array has the `dtype` asked
    for, so far from the origin ask for displacements and not positions. Drift is counted from t = 0, so `drift=True`
    wants a clock that starts with the run. At points, a time may reach 1e12 periods of the shortest wave; everywhere
    else the limit is 1e10.

    With several local devices, a grid of 512² points or more is split among them along y; `jax.default_device` picks
    one. The result's `method` tells which it took. It pickles, and is planned again where it is unpickled.
    """
    check_features(require_sea(sea), "sample")
    modes, request = (
        modes_of(sea),
        Request.from_arguments(fields, stretching, drift, dtype, method, memory).for_sea(sea),
    )
    request.warn_about_stretching(sea.order)
    if points is None:
        if x is None:
            raise InputError("give x, with y and z if you like, for a grid; or points, of shape (n, 3)")
        return Evaluator(modes, request, x, y, z)
    if x is not None or not (np.array_equal(y, 0) and np.array_equal(z, 0)):
        raise InputError("give points or a grid's x, y and z, not both")
    return PointEvaluator(modes, request, points)
