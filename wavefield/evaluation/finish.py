"""From wave sums to the fields asked for: air, ground, hydrostatic pressure, the current, rest positions and drift."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.errors import warn
from wavefield.evaluation.request import Request
from wavefield.evaluation.terms import Sums
from wavefield.kernels.numerics import Array
from wavefield.theory.current import Flow
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import wheeler_level

_WITH_CURRENT = ("u", "v")


class Place(NamedTuple):
    """Where some sums stand. The arrays broadcast against the sums, and those that no field needs are None."""

    z: Any
    x: Any = None
    y: Any = None
    above_bed: Any = None  # z + h, which keeps its digits at the bed
    drift: Any = None  # how far the particles have come along x and along y, in m
    ground: Any = None  # as `Request.find_ground` gives it

    @classmethod
    def at(cls, modes: Modes, request: Request, x: Floats, y: Floats, z: Floats) -> "Place":
        ground = request.find_ground(modes.bed, x, z)
        if not has_steady_part(modes, request):
            return cls(z, ground=ground)
        return cls(z, x, y, None if modes.finite_depth is None else z + modes.depth, ground=ground)


class Water(NamedTuple):
    weight: Any  # ρg
    depth: Any  # None in deep water
    flow: Flow | None

    @classmethod
    def from_modes(cls, modes: Modes) -> "Water":
        return cls(
            modes.density * modes.gravity,
            modes.finite_depth,
            Flow.from_current(modes.current) if modes.current else None,
        )

    def current(self, axis: int, place: Place, eta: Array | None = None) -> Array | float:
        """The current along x (0) or y (1). With `eta`, it is taken at Wheeler's level."""
        if self.flow is None:
            return 0.0
        xp = namespace_of(place.z, eta, self.depth)
        level = xp.minimum(place.z, 0) if eta is None else wheeler_level(place.z, eta, self.depth)
        if self.depth is None:
            return self.flow.along(axis, level, xp.ones_like(level))
        column = self.depth if eta is None else self.depth + eta
        return self.flow.along(axis, level, xp.minimum(place.above_bed / xp.where(column > 0, column, 1), 1))


def has_steady_part(modes: Modes, request: Request) -> bool:
    """Whether any field is more than its waves."""
    return any(FIELDS[name].steady or (modes.current and name in _WITH_CURRENT) for name in request.fields)


def finish_field(name: str, sums: Mapping[str, Array], place: Place, water: Water, request: Request) -> Any:
    """Make one field from the sums, on the host or within a kernel."""
    field = FIELDS[name]
    values = sums[request.sum_behind(name)]
    if field.steady == "hydrostatic":
        values = values - water.weight * place.z
    elif field.steady:
        values = values + getattr(place, field.steady)
        if request.drift and (axis := "xy".find(field.steady)) >= 0:
            values = values + place.drift[axis]
    elif water.flow is not None and name in _WITH_CURRENT:
        eta = sums["eta"] if request.follows_surface(name) else None
        values = values + water.current(_WITH_CURRENT.index(name), place, eta)
    xp = namespace_of(values)
    values = xp.where(place.z > sums["eta"], 0, values) if request.is_stretched(name) else values
    return values if place.ground is None else xp.where(place.ground[field.profile is not None], np.nan, values)


@partial(jax.jit, static_argnums=(3, 4))
def finish_fields(
    sums: Sums, place: Place, water: Water, request: Request, shapes: tuple[tuple[int, ...], ...]
) -> Sums:
    """Make every field on the device, each with its shape."""
    fields = zip(request.fields, shapes, strict=True)
    return {name: finish_field(name, sums, place, water, request).reshape(shape) for name, shape in fields}


def warn_if_positions_round(modes: Modes, request: Request, **axes: np.ndarray) -> None:
    for axis, values in axes.items():
        if f"position_{axis}" not in request.fields:
            continue
        grain = float(np.spacing(np.abs(values).max(initial=0).astype(request.dtype)))
        if 0 < np.linalg.norm(modes.elevation) / math.sqrt(2) < 100 * grain:
            warn(
                f"{request.dtype} holds position_{axis} only to {grain:.2g} m out here, over 1 % of the waves' "
                'standard deviation; ask for displacement, or give dtype="float64"'
            )
