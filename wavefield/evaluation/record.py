"""Long records at a few places. Time splits into a coarse and a fine part, which separate like y and x."""

import math
from collections.abc import Iterator

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_share, even_slices
from wavefield.errors import InputError
from wavefield.evaluation import costs
from wavefield.evaluation.levels import LevelPlanner
from wavefield.evaluation.phases import Frames
from wavefield.evaluation.planes import Planes
from wavefield.kernels.axis import Axis
from wavefield.kernels.methods import PLANE_SUMS
from wavefield.kernels.numerics import pad_rows


class Record:
    """The plan for one evenly spaced time axis. It serves any places, with up to `levels` levels at once."""

    def __init__(self, planner: LevelPlanner, time: Floats, levels: int) -> None:
        blocks = planner.blocks
        modes, request, platform = blocks.modes, blocks.request, blocks.platform
        axis = Axis(time - time[0], modes.per_time)
        if not axis.is_even(request.dtype) or modes.history:
            raise InputError('method "record" needs evenly spaced times; use "auto"')
        self._planner, self._start, self._step = planner, time[0], axis.step
        self._levels = even_share(levels, costs.levels_at_once(modes, request))
        self._spans = even_slices(len(time), costs.points_at_once(request, self._levels, platform))
        length = self._spans[0].stop
        fine, fastest = costs.fine_steps(modes, length), 0.0 if modes.paired is None else modes.greatest(axis.rates)
        self._axes = rows, columns = [
            Axis(axis.step * np.arange(0, stop, step), axis.rates, focused=True, fastest=fastest)
            for stop, step in ((length, fine), (fine, 1))
        ]
        method = PLANE_SUMS[costs.quickest_method(modes, rows.size, fine, platform)]
        self._plan = method.plan(rows, columns, request.dtype, request.memory, blocks.device)
        self._places = costs.frames_at_once(modes, request, self._levels, length, platform)

    def chunks(self, x: Floats, y: Floats, z: Floats) -> Iterator[tuple[slice, slice, slice, dict[str, np.ndarray]]]:
        """Yield slices of time, of z and of the places (x, y), with each sum there as (time, level, 1, place)."""
        # Powers of two keep the number of compiled batch sizes small.
        batch = min(self._places, 2 ** int(math.log2(len(x))))
        for levels in even_slices(len(z), self._levels):
            planes = Planes(self._planner, z[levels], read_back=True)
            for first in range(0, len(x), batch):
                places = slice(first, min(first + batch, len(x)))
                for span in self._spans:
                    frames = self._frames(pad_rows(x[places], batch), pad_rows(y[places], batch), span)
                    sums = planes.sums(self._plan, frames)
                    yield span, levels, places, {name: _unfold(each, span, places) for name, each in sums.items()}

    def _frames(self, x: Floats, y: Floats, span: slice) -> Frames:
        """A frame for each place, at the start of the span."""
        blocks, start = self._planner.blocks, self._start + self._step * span.start
        frames = Frames(Frames.at(blocks.modes, start, blocks.request.dtype, (x, y)).turns)
        if blocks.modes.change and (ramp := blocks.modes.change.ramp):
            frames = frames._replace(envelope=ramp.strength(start + np.add.outer(*(a.offsets for a in self._axes))))
        return blocks.upload(frames)


def _unfold(planes: jax.Array, span: slice, places: slice) -> np.ndarray:
    series = np.asarray(planes).reshape(*planes.shape[:2], -1)
    return series[: places.stop - places.start, :, : span.stop - span.start].T[:, :, None]
