"""From wave sums to the fields asked for: dry points, hydrostatic pressure, the current, rest positions and drift."""

import math
from collections.abc import Mapping
from types import ModuleType
from typing import Any, NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.errors import warn
from wavefield.evaluation.request import Request
from wavefield.kernels.numerics import Array
from wavefield.theory.current import Flow
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import drift_profile, wheeler_level

Index = tuple[slice | np.ndarray, ...]

_WITH_CURRENT = ("u", "v")


class Place(NamedTuple):
    """Where and when a block of sums stands. All broadcast against the sums."""

    x: Array
    y: Array
    z: Array
    time: Array
    drift_x: Array  # Stokes drift and the current, in m/s
    drift_y: Array
    above_bed: Array  # z + h, which keeps its digits at the bed; 0 in deep water


class Water(NamedTuple):
    weight: Array  # ρg
    depth: Array | None
    flow: Flow | None

    @classmethod
    def of(cls, modes: Modes, dtype: str) -> "Water":
        parts = modes.density * modes.gravity, modes.finite_depth, modes.current and Flow.of(modes.current)
        return cls(*jax.tree.map(lambda part: np.asarray(part, dtype), parts))

    def current(self, axis: int, z: Array, above_bed: Array, eta: Array | None = None, xp: ModuleType = np) -> Array:
        """Along x (0) or y (1). With `eta`, it is taken at Wheeler's level."""
        assert self.flow is not None
        level = xp.minimum(z, 0) if eta is None else wheeler_level(z, eta, self.depth, xp)
        if self.depth is None:
            return self.flow.along(axis, level, xp.ones_like(level), xp)
        column = self.depth if eta is None else self.depth + eta
        return self.flow.along(axis, level, xp.minimum(above_bed / xp.where(column > 0, column, 1), 1), xp)


def has_steady_part(modes: Modes, request: Request) -> bool:
    """Whether any field is more than its waves."""
    return any(FIELDS[name].steady or (modes.current and name in _WITH_CURRENT) for name in request.fields)


def finished(
    name: str, sums: Mapping[str, Array], place: Place, water: Water | None, request: Request, xp: ModuleType = np
) -> Array:
    """`water` may be None if no field has a steady part."""
    field = FIELDS[name]
    values = sums[field.base or name]
    if water is not None and field.steady == "hydrostatic":
        values = values - water.weight * place.z
    elif field.steady:
        values = values + getattr(place, field.steady)
        if request.drift and field.steady != "z":
            values = values + getattr(place, f"drift_{field.steady}") * place.time
    elif water is not None and water.flow is not None and name in _WITH_CURRENT:
        eta = sums["eta"] if request.follows_surface(name) else None
        values = values + water.current(_WITH_CURRENT.index(name), place.z, place.above_bed, eta, xp)
    return xp.where(place.z > sums["eta"], 0, values) if request.stretched(name) else values


def drift_weights(modes: Modes) -> tuple[Floats, Floats]:
    """a²σk along x and y."""
    size = modes.elevation**2 * modes.intrinsic
    return size * modes.kx, size * modes.ky


def stokes_drift(modes: Modes, z: Floats, request: Request) -> tuple[Floats, Floats]:
    """The drift at each z. It is multiplied by long times, so it stays in float64 on the host."""
    if not (request.drift and z.size and {"position_x", "position_y"} & set(request.fields)):
        return np.zeros_like(z), np.zeros_like(z)
    levels, which = np.unique(np.clip(z, -modes.depth, 0), return_inverse=True)
    weights = np.stack(drift_weights(modes), axis=1)
    blocks = even_slices(len(levels), 2**18 / len(modes))
    drift = np.concatenate([drift_profile(modes.k, levels[b, None], modes.finite_depth) @ weights for b in blocks])
    return drift[which, 0].reshape(z.shape), drift[which, 1].reshape(z.shape)


def place_of(modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, time: Floats) -> Place:
    drift_x, drift_y = stokes_drift(modes, z, request)
    if request.drift and modes.current is not None:
        u, v = modes.current.velocity(np.maximum(z, -modes.depth), depth=modes.depth)
        drift_x, drift_y = drift_x + u, drift_y + v
    above_bed = z + modes.depth if modes.current and modes.finite_depth else np.zeros_like(z)
    return Place(x, y, z, time, drift_x, drift_y, above_bed)


def place_on_device(modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, device: jax.Device) -> Place:
    """The place at t = 0."""
    place = place_of(modes, request, x, y, z, np.zeros(()))
    return jax.device_put(Place(*(np.asarray(part, request.dtype) for part in place)), device)


def water_on_device(modes: Modes, request: Request, device: jax.Device) -> Water | None:
    return jax.device_put(Water.of(modes, request.dtype), device) if has_steady_part(modes, request) else None


def warn_if_positions_round(modes: Modes, request: Request, **axes: np.ndarray) -> None:
    deviation = float(np.linalg.norm(modes.elevation)) / math.sqrt(2)
    for axis, values in axes.items():
        grain = float(np.spacing(np.abs(values).max(initial=0).astype(request.dtype)))
        if f"position_{axis}" in request.fields and 0 < deviation < 100 * grain:
            warn(
                f"{request.dtype} holds position_{axis} only to {grain:.2g} m out here, over 1 % of the waves' "
                'standard deviation; ask for displacement, or give dtype="float64"'
            )


class Results:
    """Host arrays of shape (time, z, y, x), filled a block at a time. Surface fields have one level."""

    def __init__(self, modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, time: Floats) -> None:
        """Each coordinate has four dimensions, and length 1 along those it does not vary in."""
        self._request, self._water = request, Water.of(modes, "float64")
        self._place = place_of(modes, request, x, y, z, time)
        times, levels, rows, columns = np.broadcast_shapes(x.shape, y.shape, z.shape, time.shape)
        self.arrays = {
            name: np.empty((times, levels if FIELDS[name].profile else 1, rows, columns), request.result_dtype(name))
            for name in request.fields
        }

    def put(self, index: Index, sums: dict[str, np.ndarray]) -> None:
        """Store the sums for one block. `index` has four slices; the last may be an array of columns."""
        place = Place(*(values[_within(index, values)] for values in self._place))
        for name, array in self.arrays.items():
            array[_within(index, array)] = finished(name, sums, place, self._water, self._request)


def _within(index: Index, array: Array) -> tuple[Any, ...]:
    return tuple(part if length > 1 else slice(None) for part, length in zip(index, array.shape, strict=True))
