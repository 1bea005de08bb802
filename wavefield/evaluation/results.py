"""From wave sums to the fields asked for: dry points, hydrostatic pressure, rest positions and drift."""

import math
from collections.abc import Mapping
from types import ModuleType
from typing import Any, NamedTuple

import jax
import numpy as np

from wavefield.checks import Floats
from wavefield.errors import warn
from wavefield.evaluation.request import Request
from wavefield.kernels.numerics import Array
from wavefield.shares import parts
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import drift_profile

Index = tuple[slice | np.ndarray, ...]


class Place(NamedTuple):
    """Where and when a block of sums stands. All broadcast against the sums."""

    x: Array
    y: Array
    z: Array
    time: Array
    drift_x: Array  # Stokes drift, in m/s
    drift_y: Array
    weight: Array  # ρg


def finished(name: str, sums: Mapping[str, Array], place: Place, request: Request, xp: ModuleType = np) -> Array:
    field = FIELDS[name]
    values = sums[field.base or name]
    if field.steady == "hydrostatic":
        values = values - place.weight * place.z
    elif field.steady:
        values = values + getattr(place, field.steady)
        if request.drift and field.steady != "z":
            values = values + getattr(place, f"drift_{field.steady}") * place.time
    return xp.where(place.z > sums["eta"], 0, values) if request.stretched(name) else values


def drift_weights(modes: Modes) -> Floats:
    """a²ωk along x and y: (modes, 2)."""
    return (modes.elevation**2 * modes.intrinsic)[:, None] * np.stack([modes.kx, modes.ky], axis=1)


def stokes_drift(modes: Modes, z: Floats, request: Request) -> tuple[Floats, Floats]:
    """The drift at each z. It is multiplied by long times, so it stays in float64 on the host."""
    if not (request.drift and z.size and {"position_x", "position_y"} & set(request.fields)):
        return np.zeros_like(z), np.zeros_like(z)
    levels, which = np.unique(np.clip(z, -modes.depth, 0), return_inverse=True)
    weights = drift_weights(modes)
    blocks = parts(len(levels), 2**18 / len(modes))
    drift = np.concatenate([drift_profile(modes.k, levels[b, None], modes.finite_depth) @ weights for b in blocks])
    return drift[which, 0].reshape(z.shape), drift[which, 1].reshape(z.shape)


def place_on_device(modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, device: jax.Device) -> Place:
    """The place at t = 0."""
    place = x, y, z, 0, *stokes_drift(modes, z, request), modes.density * modes.gravity
    return jax.device_put(Place(*(np.asarray(part, request.dtype) for part in place)), device)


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
        self._request = request
        weight = np.full((1, 1, 1, 1), modes.density * modes.gravity)
        self._place = Place(x, y, z, time, *stokes_drift(modes, z, request), weight)
        times, levels, rows, columns = np.broadcast_shapes(x.shape, y.shape, z.shape, time.shape)
        self.arrays = {
            name: np.empty((times, levels if FIELDS[name].profile else 1, rows, columns), request.result_dtype(name))
            for name in request.fields
        }

    def put(self, index: Index, sums: dict[str, np.ndarray]) -> None:
        """Store the sums for one block. `index` has four slices; the last may be an array of columns."""
        place = Place(*(values[_within(index, values)] for values in self._place))
        for name, array in self.arrays.items():
            array[_within(index, array)] = finished(name, sums, place, self._request)


def _within(index: Index, array: Array) -> tuple[Any, ...]:
    return tuple(part if length > 1 else slice(None) for part, length in zip(index, array.shape, strict=True))
