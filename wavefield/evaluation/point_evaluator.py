"""Points evaluated a time at a call, for a simulator's loop: fixed ones planned once, and others as they come.

For a few dozen points, passing them in each call is quicker than the plan.
"""

from functools import partial
from typing import Any

import jax
import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError, PointError
from wavefield.evaluation.blocks import Blocks, Waves
from wavefield.evaluation.costs import FRAMES_A_PLAN
from wavefield.evaluation.direct import Direct, Points, sum_block
from wavefield.evaluation.drift import Drift
from wavefield.evaluation.finish import Place, Water, finish_fields, warn_if_positions_round
from wavefield.evaluation.interpolation import Interpolation, plan_interpolation
from wavefield.evaluation.levels import LevelPlanner
from wavefield.evaluation.phases import Frames, check_distance, check_reach
from wavefield.evaluation.request import Request
from wavefield.evaluation.terms import Sums, complete_sums
from wavefield.kernels.numerics import (
    Packing,
    available_devices,
    cast_arrays,
    computing,
    pack_arrays,
    to_device,
    unpack_arrays,
)
from wavefield.kernels.phase import Coordinate, split_coordinate, step_for
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

# The phases at the origin add no rounding, so time may run this many times further than the modes' reach. Beyond
# that, float64 steps through time by over 1e-4 of a period.
_FURTHER_IN_TIME = 100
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
        self._modes, self._request, self._reach = modes, request, _FURTHER_IN_TIME * modes.reach("time")
        self._steps = np.array([[step_for(modes.per_x)], [step_for(modes.per_y)]])
        # Points within these bounds need no closer look. The bounds are finite, so such points are too.
        top = 0.0 if any(FIELDS[n].profile and not request.is_stretched(n) for n in request.fields) else np.inf
        self._lowest = np.nan_to_num([-modes.reach("x"), -modes.reach("y"), -modes.depth])
        self._highest = np.nan_to_num([modes.reach("x"), modes.reach("y"), top])

        self._points = self._check_points(points).copy()
        if not len(self._points):
            raise InputError("points is empty; give at least one")
        x, y, z = self._points.T
        warn_if_positions_round(modes, request, x=x, y=y)
        with computing(request.dtype):
            self._blocks = blocks = Blocks(modes, request, available_devices()[0])
            interpolation = plan_interpolation(LevelPlanner(blocks), x, y, z, 1, FRAMES_A_PLAN[blocks.platform])
            self._plan = interpolation or Direct(blocks, x, y, z)
            self._water, self._place = blocks.upload(Water.from_modes(modes)), self._upload_place(self._points)
        self._drift = Drift.plan(modes, request, z)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self._modes, self._request, self._points)

    @property
    def method(self) -> str:
        return self._plan.method

    def __call__(self, time: float, points: ArrayLike | None = None) -> Sums:
        """The fields at the planned points or, for this call alone, at `points`."""
        request, blocks, now = self._request, self._blocks, checks.number("time", time)
        if abs(now) > self._reach:
            check_distance("time", now, self._reach)
        moved = None if points is None else self._check_points(points)
        drift = self._drift and (self._drift if moved is None else Drift.plan(blocks.modes, request, moved[:, 2]))
        distance = drift.distance(now) if drift else None
        frame = Frames.at(blocks.modes, now, request.dtype).with_drift(blocks.modes, distance)
        with computing(request.dtype):
            if moved is None:
                fields = self._evaluate_plan(self._plan, self._place, frame, distance)
            else:
                fields = self._evaluate_moved(moved, frame, distance)
        return {name: fields[name] for name in request.fields}

    def _upload_place(self, points: Floats) -> Place:
        x, y, z = points.T[:, None]
        return self._blocks.upload(Place.at(self._modes, self._request, x, y, z))

    def _evaluate_plan(self, plan: Direct | Interpolation, place: Place, frame: Frames, drift: Floats | None) -> Sums:
        request, sums = self._request, plan.sums(to_device(frame, self._blocks.device))
        shapes = (place.z.shape[1:],) * len(request.fields)
        place = place if drift is None else place._replace(drift=self._blocks.upload(drift))
        return finish_fields(sums, place, self._water, request, shapes)

    def _evaluate_moved(self, points: Floats, frame: Frames, drift: Floats | None) -> Sums:
        """A linear sea on a flat bed takes one transfer and one kernel, as a few moving points need."""
        blocks, modes, request, (x, y, z) = self._blocks, self._modes, self._request, points.T
        warn_if_positions_round(modes, request, x=x, y=y)
        if blocks.bernoulli is not None or modes.bed:
            return self._evaluate_plan(Direct(blocks, x, y, z), self._upload_place(points), frame, drift)
        place = None
        if self._place.x is not None:
            place = cast_arrays(
                Place.at(modes, request, x[None], y[None], z[None])._replace(drift=drift), request.dtype
            )
        coordinates = split_coordinate(points.T[:2], self._steps, request.dtype)
        packed = pack_arrays((frame, coordinates, blocks.level_of(z).astype(request.dtype), place))
        kernel = _few_moved_fields if len(points) * len(modes) <= _SMALL_TABLE else _moved_fields
        return kernel(blocks.waves, self._water, *packed, request, blocks.platform)

    def _check_points(self, points: ArrayLike) -> Floats:
        if (
            type(points) is np.ndarray
            and points.dtype == np.float64
            and points.shape[1:] == (3,)
            and not self._modes.bed
        ):
            within = (points >= self._lowest) & (points <= self._highest)
            if np.count_nonzero(within) == points.size:  # quicker than all()
                return points
        return _check_closely(self._modes, self._request, points)


def _check_closely(modes: Modes, request: Request, given: ArrayLike) -> Floats:
    given = checks.in_xyz_order(given)
    try:
        points = checks.numbers("points", given)
    except InputError as error:
        raise _name_the_point(error, given) from None
    if points.ndim != 2 or points.shape[1] != 3:
        raise InputError(f"points must have shape (n, 3), a row of x, y and z for each; got shape {points.shape}")
    if len(points):
        try:
            request.check_points(points[:, 0], points[:, 2], modes.depth, modes.bed)
            check_reach(modes, x=points[:, 0], y=points[:, 1])
        except PointError as error:
            raise InputError(f"points[{error.index}]: {error}") from None
    return points


def _name_the_point(error: InputError, given: ArrayLike) -> InputError:
    """If the fault is a NaN or an infinity, return an error that says where it is."""
    try:
        points = np.asarray(given, np.float64)
    except (TypeError, ValueError, OverflowError):
        return error
    if points.ndim != 2 or np.isfinite(points).all():
        return error
    index = int(np.argmin(np.isfinite(points).all(axis=1)))
    return InputError(f"points[{index}] must be finite; got {points[index].tolist()}")


@partial(jax.jit, static_argnums=(3, 4, 5))
def _moved_fields(
    waves: Waves, water: Water, words: jax.Array, packing: Packing, request: Request, platform: str
) -> Sums:
    frame, coordinates, z, place = unpack_arrays(words, packing)
    points = Points(tuple(map(Coordinate, *coordinates)), z)

    def add_up(terms: tuple[str, ...], eta: jax.Array | None) -> Sums:
        return sum_block(waves.listed, waves, points, frame, eta, request, terms, platform)

    sums = complete_sums(request, add_up, None, frame)
    return finish_fields(sums, place or Place(z[None]), water, request, (z.shape,) * len(request.fields))


@partial(jax.jit, static_argnums=(3, 4, 5), compiler_options=_ON_ONE_THREAD)
def _few_moved_fields(*arguments: Any) -> Sums:
    return _moved_fields(*arguments)
