"""Long records at a few places. Time splits into a coarse and a fine part, which separate like y and x."""

import math
from collections.abc import Iterator

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_share, even_slices
from wavefield.errors import InputError
from wavefield.evaluation import planes
from wavefield.evaluation.request import Request
from wavefield.evaluation.summation import Summation
from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import pad_rows, tuned_platform
from wavefield.kernels.phase import wrap_turns
from wavefield.theory.modes import Modes

_SHORTEST_WORTHWHILE = 256


def record_cost(modes: Modes, request: Request, time: Floats, places: int, levels: int, platform: str) -> float:
    """Rough nanoseconds, on the scale of `plane_costs`; infinite where a record does not apply."""
    shortest = _SHORTEST_WORTHWHILE if modes.paired is None else 2
    if len(time) < shortest or not Axis(time - time[0], modes.per_time).is_even(request.dtype):
        return math.inf
    fine = _fine_steps(modes, len(time))
    plane = min(planes.plane_costs(modes, len(time) // fine, fine, platform).values())
    count = planes.planes_a_frame(request, levels)
    if modes.paired is not None:  # Wheeler's planes then keep to the levels that a place really has
        count = min(count, len(request.sums) * (levels + 4))
    return places * count * (plane + 50_000) + 2000 * len(modes)


def _fine_steps(modes: Modes, times: int) -> int:
    """Bound waves are so many that spreading them is all the cost, and that is least along one line."""
    return math.ceil(math.sqrt(times)) if modes.paired is None else times


class Record:
    """The plan for one evenly spaced time axis; it serves any places and depths."""

    def __init__(self, summation: Summation, time: Floats, levels: int) -> None:
        modes, request, device = summation.modes, summation.request, summation.device
        axis = Axis(time - time[0], modes.per_time)
        if not axis.is_even(request.dtype):
            raise InputError('method "record" needs evenly spaced times; use "auto"')
        self._summation, self._start, self._step = summation, time[0], axis.step
        self._levels = even_share(levels, planes.levels_at_once(request, len(modes)))
        self._spans = even_slices(len(time), planes.points_at_once(request, self._levels, tuned_platform(device)))
        length = self._spans[0].stop
        fine, fastest = _fine_steps(modes, length), 0.0 if modes.paired is None else modes.greatest(modes.per_time)
        axes = [
            Axis(axis.step * np.arange(0, stop, step), axis.rates, focused=True, fastest=fastest)
            for stop, step in ((length, fine), (fine, 1))
        ]
        self._plan = summation.plan(planes.quickest(modes, axes[0].size, fine, tuned_platform(device)), *axes)
        self._places = summation.frames_at_once(self._levels, length)

    def blocks(self, x: Floats, y: Floats, z: Floats) -> Iterator[tuple[slice, slice, slice, dict[str, np.ndarray]]]:
        """Slices of time, z and the places (x, y), with each sum there as (time, level, 1, place)."""
        summation, modes, request = self._summation, self._summation.modes, self._summation.request
        # Powers of two keep the number of compiled batch sizes small.
        batch = min(self._places, 2 ** int(math.log2(len(x))))
        for levels in even_slices(len(z), self._levels):
            planned = summation.levels(z[levels], read_back=True)
            for first in range(0, len(x), batch):
                places = slice(first, min(first + batch, len(x)))
                for span in self._spans:
                    phases = modes.turns(x[places], y[places], self._start + self._step * span.start)
                    turns = jax.device_put(pad_rows(wrap_turns(phases, request.dtype), batch), summation.device)
                    sums = summation.plane_sums(self._plan, planned, turns)
                    yield (
                        span,
                        levels,
                        places,
                        {name: _as_series(s, span, len(phases)) for name, s in sums.items()},
                    )


def _as_series(folded: jax.Array, span: slice, places: int) -> np.ndarray:
    series = np.asarray(folded).reshape(*folded.shape[:2], -1)[:places, :, : span.stop - span.start]
    return series.T[:, :, None]
