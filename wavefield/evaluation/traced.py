"""The sea as a function that JAX can trace."""

import math
from functools import lru_cache, partial

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from wavefield.errors import InputError
from wavefield.evaluation.phases import check_reach
from wavefield.evaluation.points import instant_block
from wavefield.evaluation.request import Fields, Request, Stretching
from wavefield.evaluation.results import Place, drift_weights, finished
from wavefield.evaluation.tracing.arguments import (
    common_shape,
    is_mapped,
    is_traced,
    numbers,
    parameters,
    per_component,
)
from wavefield.evaluation.tracing.bound import PAIRS_A_BLOCK, SecondOrder
from wavefield.evaluation.tracing.planning import Tables, planned
from wavefield.evaluation.tracing.varied import Changes, FreeWaves, Varied, check_varied_reach, varied
from wavefield.kernels.direct import block_points
from wavefield.kernels.numerics import Array, available_devices, contract, in_batches, tuned_platform
from wavefield.kernels.phase import Coordinate, split_coordinate, wrap_turns
from wavefield.seas.sea import Sea, require_sea
from wavefield.theory.profiles import drift_profile

_PLANS_KEPT = 8
_SEAS_AT_ONCE = 1000  # under vmap, the memory budget is shared as if among this many


def as_jax(
    sea: Sea, *, fields: Fields = ("eta",), stretching: Stretching = "none", drift: bool = False
) -> "SeaFunction":
    """The sea as `field(x, y, z, time) -> {name: jax.Array}`, for jit, vmap and grad. Coordinates broadcast.

    `field` also takes `amplitude=` (m) and `phase=` (degrees), one a component, in place of the sea's own; and
    `hs=` (m), `tp=` (s), `heading=` (degrees) and `depth=` (m), one number each, which act as the flags of those names.
    Any may be traced, to run many seas at once or to fit one to data. It works in float64 where JAX's x64 mode is on.

    What is traced cannot be refused. A bad `hs`, `tp`, `heading` or `depth` makes every field NaN, and z is held at
    the bed, and at still water without `stretching`. Waves that a current blocks at traced values drop out unannounced.
    """
    request = Request.checked(fields, stretching, drift)
    return SeaFunction(require_sea(sea), request)


class SeaFunction:
    """What `as_jax` returns."""

    def __init__(self, sea: Sea, request: Request) -> None:
        self._sea, self._request = sea, request
        self._planned = lru_cache(_PLANS_KEPT)(partial(planned, sea, request))

    def __reduce__(self) -> tuple[type, tuple[Sea, Request]]:
        return type(self), (self._sea, self._request)

    def __call__(
        self,
        x: ArrayLike,
        y: ArrayLike = 0.0,
        z: ArrayLike = 0.0,
        time: ArrayLike = 0.0,
        *,
        amplitude: ArrayLike | None = None,
        phase: ArrayLike | None = None,
        hs: ArrayLike | None = None,
        tp: ArrayLike | None = None,
        heading: ArrayLike | None = None,
        depth: ArrayLike | None = None,
    ) -> dict[str, jax.Array]:
        dtype, device, count = jnp.result_type(float).name, available_devices()[0], len(self._sea)
        fixed, traced = parameters(dtype, hs=hs, tp=tp, heading=heading, depth=depth)
        if "heading" in traced:
            fixed["heading"] = 0.0  # the device then turns the sea by the heading itself
        request, modes, steps, tables, free = self._planned(dtype, device, frozenset(traced), **fixed)

        given = {name: numbers(name, value, dtype) for name, value in (("x", x), ("y", y), ("z", z), ("time", time))}
        shape = common_shape(given)
        known = {name: values for name, values in given.items() if isinstance(values, np.ndarray) and values.size}
        levels = known.pop("z", None)
        if levels is not None:
            request.check_levels(levels, math.inf if "depth" in traced else modes.depth)
        check_reach(modes, **known)
        variation = None
        if traced:
            changes = _changes(self._sea, traced, levels, dtype)
            check_varied_reach(modes, changes, dtype, **known)
            variation = free, changes

        if amplitude is not None:
            tables = tables._replace(amplitude=per_component("amplitude", amplitude, count, dtype).astype(dtype))
        if phase is not None:
            turns = per_component("phase", phase, count, dtype) / 360
            tables = tables._replace(phase=wrap_turns(turns, dtype) if isinstance(turns, np.ndarray) else turns)
        # Known coordinates are split in float64 on the host, so they lose nothing.
        split = tuple(
            split_coordinate(given[name], step, dtype, np if name in known else jnp) for name, step in steps.items()
        )
        where = tuple(values.astype(dtype) for values in given.values())
        if tables.pairing is not None:
            count = max(count, PAIRS_A_BLOCK)
        block = shared_block = block_points(request.memory, count, tuned_platform(device))
        if traced or is_traced([amplitude, phase]):
            shared_block = block_points(request.memory / _SEAS_AT_ONCE, count, tuned_platform(device))
        return _traced_fields(
            tables, variation, split, where, request, shape, block, shared_block, tuned_platform(device)
        )


def _changes(sea: Sea, traced: dict[str, jax.Array], levels: np.ndarray | None, dtype: str) -> Changes:
    if "hs" in traced and not sea.hs:
        raise InputError("a sea with no energy cannot be scaled to a traced hs")
    return Changes(
        height=traced["hs"] / sea.hs if "hs" in traced else None,
        pace=sea.tp / traced["tp"] if "tp" in traced else None,
        turn=traced.get("heading"),
        depth=traced.get("depth"),
        lowest=None if levels is None else np.asarray(levels.min(), dtype),
    )


@partial(jax.jit, static_argnames=("request", "shape", "block", "shared_block", "platform"))
def _traced_fields(
    tables: Tables,
    variation: tuple[FreeWaves, Changes] | None,
    split: tuple[Coordinate, ...],
    where: tuple[Array, Array, Array, Array],
    request: Request,
    shape: tuple[int, ...],
    block: int,
    shared_block: int,
    platform: str,
) -> dict[str, jax.Array]:
    """Points go `block` at a time, or `shared_block` at a time where vmap runs many seas together."""
    amplitude, phase = tables.amplitude, tables.phase
    unit = Varied(tables.unit_waves, None, 1.0, 1.0)
    if variation is not None:
        unit = varied(unit.waves, *variation, where, request)
    height = tables.height * unit.height
    sizes = amplitude * height
    waves = unit.waves._replace(weights=jax.tree.map(lambda weight: weight * sizes, unit.waves.weights))
    water = tables.water._replace(depth=waves.depth)
    unit_drift = tables.unit_drift if unit.modes is None else drift_weights(unit.modes)
    second = tables.pairing and SecondOrder.of(tables.pairing, unit, height, sizes, phase)

    def at_points(points: tuple[tuple[Coordinate, ...], tuple[jax.Array, ...]]) -> dict[str, jax.Array]:
        coordinates, (x, y, z, time) = points
        if waves.depth is not None:
            z = jnp.where(z < -waves.depth, -waves.depth, z)
        submerged, above_bed = jnp.where(z > 0, 0, z), z + (0 if waves.depth is None else waves.depth)
        block = coordinates, submerged if request.stretching == "none" else z
        sums = second.sums(request, block, platform) if second else instant_block(request, waves, phase, block)
        decay = drift_profile(waves.k[None], submerged[:, None], waves.depth, jnp)
        drift: list[Array] = [contract("pn,n->p", decay, weights * sizes**2) for weights in unit_drift]
        if water.flow is not None:
            drift = [stokes + water.current(axis, z, above_bed, xp=jnp) for axis, stokes in enumerate(drift)]
        here = Place(x, y, z, time, drift[0], drift[1], above_bed)
        return {name: jnp.asarray(finished(name, sums, here, water, request, jnp)) for name in request.fields}

    flat = jax.tree.map(lambda v: jnp.broadcast_to(v, shape).reshape(math.prod(shape)), (split, where))
    # Recomputing the tables in a gradient keeps its memory to one block.
    in_blocks = partial(in_batches, jax.checkpoint(at_points), flat)

    @jax.checkpoint  # or a gradient's backward pass, if compiled apart, reserves memory for both branches
    def in_fitting_blocks() -> dict[str, jax.Array]:
        many_seas = is_mapped((amplitude, phase, variation))
        return jax.lax.cond(many_seas, partial(in_blocks, shared_block), partial(in_blocks, block))

    fields = in_fitting_blocks() if shared_block < min(block, math.prod(shape)) else in_blocks(block)
    return {name: unit.validity * values.reshape(shape) for name, values in fields.items()}
