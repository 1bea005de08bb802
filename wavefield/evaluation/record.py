"""Long records at a few places. Time splits into a coarse and a fine part, which separate like y and x."""

import math
from collections.abc import Iterator

import jax
import numpy as np

from wavefield.checks import Floats
from wavefield.errors import InputError
from wavefield.evaluation import planes
from wavefield.evaluation.levels import plan_levels
from wavefield.evaluation.request import Request
from wavefield.kernels import methods
from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import available_devices, padded_to, tuning
from wavefield.kernels.phase import reduced
from wavefield.shares import even_share, parts
from wavefield.theory.modes import Modes

_SHORTEST_WORTHWHILE = 256


def record_cost(modes: Modes, request: Request, time: Floats, places: int, levels: int, platform: str) -> float:
    """Rough nanoseconds, on the scale of `plane_costs`; infinite where a record does not apply."""
    if len(time) < _SHORTEST_WORTHWHILE or not Axis(time - time[0], modes.per_time).is_even(request.dtype):
        return math.inf
    side = math.isqrt(len(time))
    plane = min(methods.plane_costs(side, side, len(modes), platform).values())
    return places * planes.planes_a_frame(request, levels) * (plane + 50_000) + 2000 * len(modes)


class Record:
    """The plan for one evenly spaced time axis; it serves any places and depths."""

    def __init__(self, modes: Modes, request: Request, time: Floats, levels: int) -> None:
        axis = Axis(time - time[0], modes.per_time)
        if not axis.is_even(request.dtype):
            raise InputError('method "record" needs evenly spaced times; use "auto"')
        self._modes, self._request, self._start, self._step = modes, request, time[0], axis.step
        self._device = device = available_devices()[0]
        self._levels = even_share(levels, planes.levels_at_once(request, len(modes)))
        self._spans = parts(len(time), planes.points_at_once(request, self._levels, tuning(device)))
        length = self._spans[0].stop
        fine = math.ceil(math.sqrt(length))
        axes = [
            Axis(axis.step * np.arange(0, stop, step), axis.rates, focused=True)
            for stop, step in ((length, fine), (fine, 1))
        ]
        method = methods.PLANS[methods.quickest(axes[0].size, fine, len(modes), tuning(device))]
        self._plan = method.plan(axes[0], axes[1], request.dtype, request.memory, device)
        self._places = planes.frames_at_once(request, self._levels, length, len(modes), tuning(device))

    def blocks(self, x: Floats, y: Floats, z: Floats) -> Iterator[tuple[slice, slice, slice, dict[str, np.ndarray]]]:
        """Slices of time, z and the places (x, y), with each sum there as (time, level, 1, place)."""
        modes, request = self._modes, self._request
        # Powers of two keep the number of compiled batch sizes small.
        batch = min(self._places, 2 ** int(math.log2(len(x))))
        for levels in parts(len(z), self._levels):
            planned = plan_levels(modes, request, z[levels], self._device)
            for first in range(0, len(x), batch):
                places = slice(first, min(first + batch, len(x)))
                for span in self._spans:
                    phases = modes.turns(x[places], y[places], self._start + self._step * span.start)
                    turns = jax.device_put(padded_to(reduced(phases, request.dtype), batch), self._device)
                    sums = planes.plane_sums(self._plan, planned, turns, self._device)
                    yield (
                        span,
                        levels,
                        places,
                        {name: _as_series(s, span, len(phases)) for name, s in sums.items()},
                    )


def _as_series(folded: jax.Array, span: slice, places: int) -> np.ndarray:
    series = np.asarray(folded).reshape(*folded.shape[:2], -1)[:places, :, : span.stop - span.start]
    return series.T[:, :, None]
