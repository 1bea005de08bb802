"""From wave sums to the fields asked for: dry points, hydrostatic pressure, rest positions and drift."""

from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from wavefield.checks import Floats
from wavefield.kernels.factors import Factors
from wavefield.kernels.numerics import parts
from wavefield.theory.fields import FIELDS
from wavefield.theory.profiles import drift_profile
from wavefield.theory.request import Request


class Place(NamedTuple):
    """Where and when a block of sums stands. All broadcast against the sums."""

    x: Any
    y: Any
    z: Any
    time: Any
    drift_x: Any  # Stokes drift, in m/s
    drift_y: Any
    weight: Any  # ρg


def finished(name: str, sums: dict[str, Any], place: Place, request: Request, xp: ModuleType = np) -> Any:
    field = FIELDS[name]
    values = sums[field.base or name]
    if field.steady == "hydrostatic":
        values = values - place.weight * place.z
    elif field.steady:
        values = values + getattr(place, field.steady)
        if request.drift and field.steady != "z":
            values = values + getattr(place, f"drift_{field.steady}") * place.time
    return xp.where(place.z > sums["eta"], 0, values) if request.stretched(name) else values


def drift_weights(factors: Factors) -> Floats:
    """a²ωk along x and y: (components, 2)."""
    waves = factors.waves
    speed = factors.sea.amplitude**2 * waves.omega * waves.k
    return np.stack([speed * waves.east, speed * waves.north], axis=1)


def stokes_drift(factors: Factors, z: Floats, request: Request) -> tuple[Floats, Floats]:
    """The drift at each z. It is multiplied by long times, so it stays in float64 on the host."""
    if not (request.drift and {"position_x", "position_y"} & set(request.fields)):
        return np.zeros_like(z), np.zeros_like(z)
    levels, which = np.unique(z, return_inverse=True)
    weights = drift_weights(factors)
    blocks = parts(len(levels), 2**18 / len(factors))
    drift = np.concatenate([drift_profile(factors.waves.k, levels[b, None], factors.depth) @ weights for b in blocks])
    return drift[which, 0].reshape(z.shape), drift[which, 1].reshape(z.shape)


class Results:
    """Host arrays of shape (time, z, y, x), filled a block at a time. Surface fields have one level."""

    def __init__(self, factors: Factors, request: Request, x: Floats, y: Floats, z: Floats, time: Floats) -> None:
        """Each coordinate has four dimensions, and length 1 along those it does not vary in."""
        self._request = request
        weight = np.full((1, 1, 1, 1), factors.sea.density * factors.sea.gravity)
        self._place = Place(x, y, z, time, *stokes_drift(factors, z, request), weight)
        times, levels, rows, columns = np.broadcast_shapes(x.shape, y.shape, z.shape, time.shape)
        self.arrays = {
            name: np.empty((times, levels if FIELDS[name].profile else 1, rows, columns), request.result_dtype(name))
            for name in request.fields
        }

    def put(self, index: tuple[Any, ...], sums: dict[str, np.ndarray]) -> None:
        """Store the sums for one block. `index` has four slices; the last may be an array of columns."""
        place = Place(*(values[_within(index, values)] for values in self._place))
        for name, array in self.arrays.items():
            array[_within(index, array)] = finished(name, sums, place, self._request)


def _within(index: tuple[Any, ...], array: np.ndarray) -> tuple[Any, ...]:
    return tuple(part if length > 1 else slice(None) for part, length in zip(index, array.shape, strict=True))
