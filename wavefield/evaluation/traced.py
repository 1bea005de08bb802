"""The sea as a function that JAX can trace."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import Protocol

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from wavefield import checks
from wavefield.errors import InputError
from wavefield.evaluation.phases import check_reach
from wavefield.evaluation.points import Components, instant_block
from wavefield.evaluation.request import Fields, Request, Stretching
from wavefield.evaluation.results import Place, drift_weights, finished
from wavefield.kernels.direct import block_points
from wavefield.kernels.numerics import Array, available_devices, contract, in_batches, tuning
from wavefield.kernels.phase import Coordinate, reduced, split_coordinate, step_for
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, checked_sea
from wavefield.theory.profiles import drift_profile


class SeaFunction(Protocol):
    """What `as_jax` returns."""

    def __call__(
        self,
        x: ArrayLike,
        y: ArrayLike = 0.0,
        z: ArrayLike = 0.0,
        time: ArrayLike = 0.0,
        *,
        amplitude: ArrayLike | None = None,
        phase: ArrayLike | None = None,
    ) -> dict[str, jax.Array]: ...


def as_jax(sea: Sea, *, fields: Fields = ("eta",), stretching: Stretching = "none", drift: bool = False) -> SeaFunction:
    """The sea as `field(x, y, z, time) -> {name: jax.Array}`, for jit, vmap and grad. Arguments broadcast.

    `field` also takes `amplitude=` (m) and `phase=` (degrees), one a component, in place of the sea's own;
    differentiate through them to fit a sea to data. It works in float64 where JAX's x64 mode is on.
    A traced z cannot be refused, so it is held at the bed, and at still water without `stretching`.
    """
    asked = Request.checked(fields, stretching, drift)
    modes = modes_of(replace(checked_sea(sea), amplitude=np.ones(len(sea))))
    rates = {"x": modes.per_x, "y": modes.per_y, "time": modes.per_time}

    @cache
    def tables(dtype: str) -> tuple[Request, Components, np.ndarray]:
        request = replace(asked, dtype=dtype)
        return (
            request,
            Components.of(modes, request, tuple(rates.values())),
            drift_weights(modes).astype(dtype),
        )

    def field(
        x: ArrayLike,
        y: ArrayLike = 0.0,
        z: ArrayLike = 0.0,
        time: ArrayLike = 0.0,
        *,
        amplitude: ArrayLike | None = None,
        phase: ArrayLike | None = None,
    ) -> dict[str, jax.Array]:
        dtype, device = jnp.result_type(float).name, available_devices()[0]
        request, unit_waves, unit_drift = tables(dtype)
        given = {name: _values(name, value, dtype) for name, value in (("x", x), ("y", y), ("z", z), ("time", time))}
        known = {name: values for name, values in given.items() if isinstance(values, np.ndarray) and values.size}
        if "z" in known:
            request.check_levels(known.pop("z"), sea.depth)
        check_reach(modes, **known)
        try:
            shape = np.broadcast_shapes(*(values.shape for values in given.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {values.shape}" for name, values in given.items())
            raise InputError(f"the coordinates must broadcast together, but their shapes are {shapes}") from None
        # Known coordinates are split in float64 on the host, so they lose nothing.
        split = tuple(
            split_coordinate(given[name], step_for(rate), dtype, np if name in known else jnp)
            for name, rate in rates.items()
        )
        sizes = _per_component("amplitude", sea.amplitude if amplitude is None else amplitude, len(sea), dtype)
        degrees = _per_component("phase", sea.phase if phase is None else phase, len(sea), dtype)
        turns = reduced(degrees / 360, dtype) if isinstance(degrees, np.ndarray) else degrees / 360
        x, y, z, time = (values.astype(dtype) for values in given.values())
        place = Place(x, y, z, time, unit_drift[:, 0], unit_drift[:, 1], np.asarray(sea.density * sea.gravity, dtype))
        block = block_points(request.memory, len(sea), tuning(device))
        return _traced_fields(unit_waves, sizes.astype(dtype), turns, split, place, request, shape, block)

    return field


def _values(name: str, value: ArrayLike, dtype: str) -> Array:
    traced = any(isinstance(leaf, jax.core.Tracer) for leaf in jax.tree.leaves(value))
    return jnp.asarray(value, dtype) if traced else checks.numbers(name, value)


def _per_component(name: str, value: ArrayLike, count: int, dtype: str) -> Array:
    values = _values(name, value, dtype)
    if values.shape != (count,):
        raise InputError(f"{name} needs one value for each of the sea's {count} components; got shape {values.shape}")
    return values


@partial(jax.jit, static_argnames=("request", "shape", "block"))
def _traced_fields(
    unit_waves: Components,
    amplitude: jax.Array,
    phase: jax.Array,
    split: tuple[Coordinate, ...],
    place: Place,
    request: Request,
    shape: tuple[int, ...],
    block: int,
) -> dict[str, jax.Array]:
    """`place` carries each component's drift for unit amplitude, in place of the drift itself."""
    waves = unit_waves._replace(weights=jax.tree.map(lambda unit: unit * amplitude, unit_waves.weights))
    drift_x, drift_y = place.drift_x * amplitude**2, place.drift_y * amplitude**2

    def at_points(points: tuple[tuple[Coordinate, ...], tuple[jax.Array, ...]]) -> dict[str, jax.Array]:
        coordinates, (x, y, z, time) = points
        if waves.depth is not None:
            z = jnp.where(z < -waves.depth, -waves.depth, z)
        submerged = jnp.where(z > 0, 0, z)
        sums = instant_block(request, waves, phase, (coordinates, submerged if request.stretching == "none" else z))
        decay = drift_profile(waves.k[None], submerged[:, None], waves.depth, jnp)
        here = Place(
            x, y, z, time, contract("pn,n->p", decay, drift_x), contract("pn,n->p", decay, drift_y), place.weight
        )
        return {name: jnp.asarray(finished(name, sums, here, request, jnp)) for name in request.fields}

    flat = jax.tree.map(lambda v: jnp.broadcast_to(v, shape).reshape(math.prod(shape)), (split, tuple(place[:4])))
    # Recomputing the tables in a gradient keeps its memory to one block.
    fields = in_batches(jax.checkpoint(at_points), flat, block)
    return {name: values.reshape(shape) for name, values in fields.items()}
