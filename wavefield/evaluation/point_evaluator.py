"""Points evaluated a time at a call, for a simulator's loop: fixed ones planned once, and others as they come."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError, PointError
from wavefield.evaluation.phases import Clock, check_reach, reach
from wavefield.evaluation.points import Components, instant_block
from wavefield.evaluation.request import Request
from wavefield.evaluation.results import (
    Place,
    Water,
    finished,
    place_of,
    place_on_device,
    warn_if_positions_round,
    water_on_device,
)
from wavefield.evaluation.summation import PlannedPoints, interpolation_of, summation_of
from wavefield.kernels.direct import block_points
from wavefield.kernels.numerics import available_devices, computing, in_batches, to_device, tuned_platform
from wavefield.kernels.phase import Coordinate, step_for
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

Arrays = dict[str, jax.Array]

# A count of steps travels as laps of this many and the steps left over, since float32 holds both exactly.
_LAP = 2**16
_ROWS = 7  # sent for each point: laps, steps left over and a remainder for each of x and y; and z
# On a CPU, handing a table of up to this many points × modes to several threads takes longer than summing it.
_SMALL_TABLE = 2**17
_ON_ONE_THREAD = {"xla_disable_hlo_passes": "cpu-parallel-task-assigner", "xla_cpu_prefer_vector_width": 512}


class PointEvaluator:
    """Call it with a time in seconds for {field: jax.Array of shape (n,)}. `method` names the planned kernel."""

    def __init__(self, modes: Modes, request: Request, points: ArrayLike) -> None:
        if request.method not in ("auto", "direct", "interpolation"):
            raise InputError(
                f'an evaluator of points takes method "auto", "interpolation" or "direct"; got "{request.method}"'
            )
        self._modes, self._request, self._clock = modes, request, Clock(modes)
        self._steps = np.array([[step_for(modes.per_x)], [step_for(modes.per_y)]])
        # Points within these bounds need no closer look. The bounds are finite, so such points are too.
        top = 0.0 if any(FIELDS[n].profile and not request.stretched(n) for n in request.fields) else np.inf
        self._lowest = np.nan_to_num([-reach(modes, "x"), -reach(modes, "y"), -modes.depth])
        self._highest = np.nan_to_num([reach(modes, "x"), reach(modes, "y"), top])

        self._points = self._checked(points).copy()
        if not len(self._points):
            raise InputError("points is empty; give at least one")
        x, y, z = self._points.T
        warn_if_positions_round(modes, request, x=x, y=y)
        self._device = device = available_devices()[0]
        self._block = block_points(request.memory, len(modes), tuned_platform(device))
        with computing(request.dtype):
            self._summation = summation = summation_of(modes, request, device)
            self._plan = interpolation_of(summation, x, y, z, 1) or summation.direct(x, y, z)
            self._water = water_on_device(modes, request, device)
            self._place = place_on_device(modes, request, x[None], y[None], z[None], device)
            self._waves = jax.device_put(Components.of(modes, request, (modes.per_x, modes.per_y)), device)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self._modes, self._request, self._points)

    @property
    def method(self) -> str:
        return self._plan.method

    def __call__(self, time: float, points: ArrayLike | None = None) -> Arrays:
        """The fields at the planned points or, for this call alone, at `points`."""
        request, now = self._request, checks.number("time", time)
        phases = self._clock.phases_at(now, request.dtype)
        with computing(request.dtype):
            if points is None:
                fields = self._planned(self._plan, self._place, now, phases)
            elif self._summation.modes.paired is not None:
                fields = self._moved_at_second_order(self._checked(points), now, phases)
            else:
                moved = self._checked(points)
                kernel = _few_moved_fields if len(moved) * len(phases) <= _SMALL_TABLE else _moved_fields
                fields = kernel(self._waves, self._water, self._packed(now, phases, moved), request, self._block)
        return {name: fields[name] for name in request.fields}

    def _moved_at_second_order(self, points: Floats, time: float, phases: np.ndarray) -> Arrays:
        """The pairs cost so much more than sending the points that these are simply planned anew."""
        x, y, z = points.T
        warn_if_positions_round(self._modes, self._request, x=x, y=y)
        place = place_on_device(self._modes, self._request, x[None], y[None], z[None], self._device)
        return self._planned(self._summation.direct(x, y, z), place, time, phases)

    def _planned(self, plan: PlannedPoints, place: Place, time: float, phases: np.ndarray) -> Arrays:
        request = self._request
        sums = plan.sums(to_device(phases[None], self._device))
        if request.drift:
            place = place._replace(time=jax.device_put(np.asarray(time, request.dtype), self._device))
        return _planned_fields(sums, place, self._water, request)

    def _packed(self, time: float, phases: np.ndarray, points: Floats) -> np.ndarray:
        """All that a call sends, as one array, since each transfer costs as much as the sums of a few points."""
        modes, request = self._modes, self._request
        x, y, z = points.T
        in_steps = points.T[:2] / self._steps
        steps = np.rint(in_steps)
        laps = np.rint(steps / _LAP)
        columns = [laps, steps - _LAP * laps, (in_steps - steps) * self._steps, np.maximum(z, -modes.depth)]
        if self._water is not None:
            warn_if_positions_round(modes, request, x=x, y=y)
            columns += place_of(modes, request, x, y, z, np.full_like(z, time))
        return np.concatenate([phases, *columns], axis=None, dtype=request.dtype)

    def _checked(self, points: ArrayLike) -> Floats:
        if type(points) is np.ndarray and points.dtype == np.float64 and points.shape[1:] == (3,):
            within = (points >= self._lowest) & (points <= self._highest)
            if np.count_nonzero(within) == points.size:  # quicker than all()
                return points
        return _checked_closely(self._modes, self._request, points)


def _checked_closely(modes: Modes, request: Request, given: ArrayLike) -> Floats:
    given = checks.in_xyz_order(given)
    try:
        points = checks.numbers("points", given)
    except InputError as error:
        raise _naming_the_point(error, given) from None
    if points.ndim != 2 or points.shape[1] != 3:
        raise InputError(f"points must have shape (n, 3), a row of x, y and z for each; got shape {points.shape}")
    if len(points):
        try:
            request.check_levels(points[:, 2], modes.depth)
            check_reach(modes, x=points[:, 0], y=points[:, 1])
        except PointError as error:
            raise InputError(f"points[{error.index}]: {error}") from None
    return points


def _naming_the_point(error: InputError, given: ArrayLike) -> InputError:
    """If the fault is a NaN or an infinity, an error that says where."""
    try:
        points = np.asarray(given, np.float64)
    except (TypeError, ValueError, OverflowError):
        return error
    if points.ndim != 2 or np.isfinite(points).all():
        return error
    index = int(np.argmin(np.isfinite(points).all(axis=1)))
    return InputError(f"points[{index}] must be finite; got {points[index].tolist()}")


@partial(jax.jit, static_argnums=3)
def _planned_fields(sums: Arrays, place: Place, water: Water | None, request: Request) -> Arrays:
    return {name: jnp.ravel(finished(name, sums, place, water, request, jnp)) for name in request.fields}


@partial(jax.jit, static_argnums=(3, 4))
def _moved_fields(waves: Components, water: Water | None, packed: jax.Array, request: Request, block: int) -> Arrays:
    """The fields for what `_packed` holds."""
    phases, columns = jnp.split(packed, [len(waves.k)])
    rows = jnp.split(columns, _ROWS + (water is not None) * len(Place._fields))
    laps, left_over, remainders, z, place = rows[0:2], rows[2:4], rows[4:6], rows[6], rows[_ROWS:]
    coordinates = tuple(map(_coordinate, laps, left_over, remainders))
    sums = in_batches(partial(instant_block, request, waves, phases), (coordinates, z), block)
    here = Place(*(place or [z] * len(Place._fields)))  # without a steady part, only z is read
    return {name: jnp.asarray(finished(name, sums, here, water, request, jnp)) for name in request.fields}


@partial(jax.jit, static_argnums=(3, 4), compiler_options=_ON_ONE_THREAD)
def _few_moved_fields(
    waves: Components, water: Water | None, packed: jax.Array, request: Request, block: int
) -> Arrays:
    return _moved_fields(waves, water, packed, request, block)


def _coordinate(laps: jax.Array, left_over: jax.Array, remainder: jax.Array) -> Coordinate:
    wrapped = laps.astype(jnp.int32) * _LAP + left_over.astype(jnp.int32)
    return Coordinate(wrapped, laps * _LAP + left_over, remainder)
