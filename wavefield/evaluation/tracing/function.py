"""The sea as a function that JAX can trace."""

import math
from dataclasses import replace
from functools import lru_cache, partial
from typing import Annotated, Any

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from wavefield.errors import InputError, PointError
from wavefield.evaluation.blocks import Block, Waves, listed_gains
from wavefield.evaluation.direct import Points, add_parts, sum_block
from wavefield.evaluation.finish import Place, finish_field
from wavefield.evaluation.phases import Frames, check_reach
from wavefield.evaluation.request import Fields, Request, Stretching
from wavefield.evaluation.terms import Sums, complete_sums, has_bound_part, term_names
from wavefield.evaluation.tracing.arguments import (
    common_shape,
    is_mapped,
    is_traced,
    known_or_traced,
    per_component,
    split_parameters,
)
from wavefield.evaluation.tracing.planning import Tables, plan_sea
from wavefield.evaluation.tracing.varied import Changes, Varied, check_varied_reach, parent_slopes, vary_modes
from wavefield.kernels.direct import Weights, points_in_a_table
from wavefield.kernels.numerics import Array, available_devices, in_batches, tuned_platform
from wavefield.kernels.phase import Coordinate, split_coordinate, wrap_turns
from wavefield.seas.adjust import factors_to_reach
from wavefield.seas.sea import Sea, require_sea
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import Parents, usual_cutoff
from wavefield.theory.shoaling import Stations, locate, shoaling_of
from wavefield.theory.twins import merged_energy

_Split = tuple[tuple[Coordinate, ...], Stations | None]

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
    On a sloping bed, a traced x on dry land gives no waves.

    A traced depth that leaves a known z below the bed gives NaN too, and so does a current that blocks every wave. The
    other seas in a `vmap` are unharmed. Known values are checked and used in float64, and a change never warns of the
    theory's limits. `field` pickles.

    The four changes keep the phases at the origin at t = 0. They scale and turn a given `amplitude` as they would the
    sea's own. A current stays as it is, and the Doppler shift follows. At second order the usual cutoff follows `hs`
    but not `amplitude`, and where a traced value decides which waves pair, all are paid for. The wave number's
    derivatives come from the dispersion relation itself.

    With a traced `tp`, `heading` or `depth`, the fields are NaN beyond 10,000 of the shortest component's wavelengths
    or periods from the origin, or beyond 1e10 in x64 mode.
    """
    request = Request.from_arguments(fields, stretching, drift).for_sea(require_sea(sea))
    request.warn_about_stretching(sea.order)
    return SeaFunction(sea, request)


class SeaFunction:
    """What `as_jax` returns."""

    def __init__(self, sea: Sea, request: Request) -> None:
        self._sea, self._request = sea, request
        self._plan = lru_cache(_PLANS_KEPT)(partial(plan_sea, sea, request))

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
        fixed, traced = split_parameters(dtype, hs=hs, tp=tp, heading=heading, depth=depth)
        if "heading" in traced:
            fixed["heading"] = 0.0  # the device then turns the sea by the heading itself
        columns = (("amplitude", amplitude), ("phase", phase))
        own = {name: per_component(name, values, count, dtype) for name, values in columns if values is not None}
        request, modes, steps, tables = self._plan(dtype, device, frozenset([*traced, *own]), **fixed)

        coordinates = {"x": x, "y": y, "z": z, "time": time}
        given = {name: known_or_traced(name, value, dtype) for name, value in coordinates.items()}
        shape = common_shape(given)
        known = {name: values for name, values in given.items() if isinstance(values, np.ndarray) and values.size}
        levels = known.pop("z", None)
        if levels is not None:
            request.check_levels(levels, math.inf if "depth" in traced else modes.depth)
        if modes.bed and "x" in known:
            _refuse_ground(request, modes, known["x"], np.zeros(()) if levels is None else levels)
        check_reach(modes, **known)
        changes = _traced_changes(self._sea, traced, levels, dtype) if traced else None
        if changes is not None:
            check_varied_reach(modes, changes, dtype, **known)

        if "phase" in own:
            turns = own["phase"] / 360
            own["phase"] = wrap_turns(turns, dtype) if isinstance(turns, np.ndarray) else turns
        own, where = jax.tree.map(lambda values: values.astype(dtype), (own, tuple(given.values())))
        stations = None  # Known coordinates are located and split in float64 on the host, so they lose nothing.
        if (shoaling := tables.shoaling if is_traced(x) else shoaling_of(modes)) is not None:
            (knot, offset), given["beyond"] = locate(shoaling.knots.x, given["x"])
            stations = Stations(knot.astype("int32"), offset.astype(dtype))
        split = tuple(split_coordinate(given[name], step, dtype) for name, step in steps.items()), stations
        may_be_mapped = is_traced([traced, own])
        return _traced_fields(tables, own, changes, split, where, request, shape, may_be_mapped, tuned_platform(device))


def _refuse_ground(request: Request, modes: Modes, x: np.ndarray, z: np.ndarray) -> None:
    try:
        request.check_points(x, z, modes.depth, modes.bed)
    except PointError as error:
        raise InputError(f"point {error.index}: {error}") from None


def _traced_changes(sea: Sea, traced: dict[str, jax.Array], levels: np.ndarray | None, dtype: str) -> Changes:
    if "hs" in traced and not sea.hs:
        raise InputError("a sea with no energy cannot be scaled to a traced hs")
    factors = factors_to_reach(sea, hs=traced.get("hs"), tp=traced.get("tp"))
    return Changes(
        height=factors.height if "hs" in traced else None,
        pace=factors.frequency if "tp" in traced else None,
        turn=traced.get("heading"),
        depth=traced.get("depth"),
        lowest=None if levels is None else np.asarray(levels.min(), dtype),
    )


@partial(jax.jit, static_argnums=(5, 6, 7, 8))
def _traced_fields(
    tables: Tables,
    own: dict[str, Array],
    changes: Changes | None,
    split: _Split,
    where: tuple[Array, Array, Array, Array],
    request: Request,
    shape: tuple[int, ...],
    may_be_mapped: bool,
    platform: str,
) -> Sums:
    """`own` has the caller's amplitudes and phases, if any, and `where` has x, y, z and time."""
    water_depth = math.inf if tables.water.depth is None else tables.water.depth + tables.top
    stored: dict[str, Any] = {
        **tables.columns,
        "depth": water_depth,
        "gravity": tables.gravity,
        "density": tables.density,
    }
    free = Modes(**stored)
    varied = Varied(free, tables.rates, 1.0, 1.0)
    if changes is not None:
        varied = vary_modes(varied, changes, tables.steps, tables.surface_current, where)
    modes, depth = varied.modes, varied.modes.finite_depth
    strength = varied.height * (own["amplitude"][tables.components] * tables.scale if "amplitude" in own else 1)
    turns = own["phase"][tables.components] if "phase" in own else modes.phase
    frame = Frames(turns[None], jnp.broadcast_to(strength, (1, len(modes))))
    parents, is_paired = _choose_parents(tables, varied, free, changes)
    frame_of_pairs = frame._replace(strength=(strength * is_paired)[None])
    bernoulli, bed = parents or tables.steady, None if depth is None else depth - tables.top
    shoaling = tables.shoaling and tables.shoaling._replace(scale=varied.height)
    gains = listed_gains(modes, term_names(request, bernoulli is not None), is_paired)
    waves = Waves(varied.rates, Block(None, modes.k, Weights.from_gains(gains)), depth, parents, shoaling)

    def fields_at(request: Request, batch: tuple[_Split, tuple[jax.Array, ...]]) -> Sums:
        (coordinates, stations), (x, y, z, time) = batch
        z = z if bed is None else jnp.where(z < -bed, -bed, z)
        submerged = jnp.where(z > 0, 0, z)
        points = Points(coordinates, submerged if request.stretching == "none" else z - tables.top, stations)

        place, water = Place(z, x, y, None if bed is None else z + bed), tables.water._replace(depth=bed)
        adrift = frame
        if request.drifts:
            stokes = modes.stokes_drift(submerged, merged_energy(frame.amplitudes()[0] * modes.elevation, tables.twins))
            distances = [(stokes[axis] + water.current(axis, place)) * time for axis in range(2)]
            drift = (split_coordinate(d[None], tables.steps[axis], request.dtype) for axis, d in enumerate(distances))
            place, adrift = place._replace(drift=distances), frame._replace(drift=tuple(drift))

        def add_up(terms: tuple[str, ...], eta: jax.Array | None) -> Sums:
            sums = sum_block(waves.listed, waves, points, adrift, eta, request, terms, platform)
            if tables.pairing is None or not any(map(has_bound_part, terms)):
                return sums
            return add_parts(
                sums, sum_block(tables.pairing.block, waves, points, frame_of_pairs, eta, request, terms, platform)
            )

        sums = {name: values[0] for name, values in complete_sums(request, add_up, bernoulli, frame_of_pairs).items()}
        return {name: finish_field(name, sums, place, water, request) for name in request.fields}

    def fields_within(memory: float) -> Sums:
        # Recomputing the tables in a gradient keeps its memory to one batch.
        each = jax.checkpoint(partial(fields_at, replace(request, memory=memory)))
        return in_batches(each, flat, points_in_a_table(memory, len(modes), platform))

    @jax.checkpoint  # or a gradient's backward pass, if compiled apart, reserves memory for both branches
    def fields_within_a_fair_share() -> Sums:
        return jax.lax.cond(
            is_mapped((own, changes)), partial(fields_within, shared), partial(fields_within, request.memory)
        )

    flat = jax.tree.map(lambda values: jnp.broadcast_to(values, shape).reshape(math.prod(shape)), (split, where))
    shared = request.memory / _SEAS_AT_ONCE
    if may_be_mapped and points_in_a_table(shared, len(modes), platform) < math.prod(shape):
        fields = fields_within_a_fair_share()
    else:
        fields = fields_within(shared if may_be_mapped else request.memory)
    return {name: varied.validity * values.reshape(shape) for name, values in fields.items()}


def _choose_parents(
    tables: Tables, varied: Varied, free: Modes, changes: Changes | None
) -> tuple[Parents | None, Annotated[jax.Array, "modes"]]:
    """Return the modes that may pair, as they now are, and which of all the modes do."""
    modes, pairing = varied.modes, tables.pairing
    if pairing is None:
        return None, jnp.full(len(modes), tables.steady is not None)
    parents, cutoff, count = pairing.parents, pairing.cutoff, len(pairing.parents.twin)
    if pairing.block.k is None:
        if changes is not None and (closeness := parents.closeness) is not None:
            slopes = parent_slopes(free.select(np.arange(count)), changes, tables.surface_current, parents.twin)
            parents = parents._replace(closeness=closeness._replace(slopes=slopes))
        parents = Parents.from_modes(modes.select(np.arange(count)), parents.twin)._replace(closeness=parents.closeness)
    if cutoff is None:
        cutoff = usual_cutoff(jnp.sqrt(jnp.sum(pairing.shares * varied.height**2)), modes.gravity)
    return parents, (jnp.arange(len(modes)) < count) & (modes.intrinsic <= cutoff)
