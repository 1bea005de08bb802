"""Long records at a few places. Time splits into a coarse and a fine part, which separate like y and x.

For a sea that changes, time is cut at its records, and each span is one row that is mixed from a few moments.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_share, even_slices
from wavefield.errors import InputError
from wavefield.evaluation import costs
from wavefield.evaluation.blocks import THREADS
from wavefield.evaluation.levels import LevelPlanner
from wavefield.evaluation.moments import Moments, split_at_records
from wavefield.evaluation.phases import Frames
from wavefield.evaluation.planes import Planes
from wavefield.kernels.axis import Axis
from wavefield.kernels.methods import PLANE_SUMS
from wavefield.kernels.numerics import pad_rows, to_device
from wavefield.kernels.phase import wrap_turns

Chunk = tuple[slice, slice, slice, dict[str, np.ndarray]]


class Record:
    """The plan for one evenly spaced time axis. It serves any places, with up to `levels` levels at once."""

    def __init__(self, planner: LevelPlanner, time: Floats, levels: int) -> None:
        blocks = planner.blocks
        modes, request, platform = blocks.modes, blocks.request, blocks.platform
        axis = Axis(time - time[0], modes.per_time)
        if not axis.is_even(request.dtype):
            raise InputError('method "record" needs evenly spaced times; use "auto"')
        self._planner, self._time, self._step = planner, time, axis.step
        self._levels = even_share(levels, costs.levels_at_once(modes, request))
        longest, history, lines = costs.points_at_once(request, self._levels, platform), modes.history, 1
        if history:
            gains, paired = blocks.gains.values(), modes.paired is not None
            self._moments = Moments.choose(history, time, gains, request.dtype, paired)
            lines = self._moments.shares.shape[1]
            self._spans = split_at_records(history, time, max(1, longest // lines))
        else:
            self._spans = even_slices(len(time), longest)
        length = max(span.stop - span.start for span in self._spans)
        # The waves that follow records have random phases, so only steady ones may come to a focus.
        focused = history is None or bool((history.energy == 1).all(axis=0).any())
        fine, fastest = costs.fine_steps(modes, length), 0.0 if modes.paired is None else modes.greatest(axis.rates)
        self._axes = rows, columns = [
            Axis(axis.step * np.arange(0, stop, step), axis.rates, focused=focused, fastest=fastest)
            for stop, step in ((length, fine), (fine, 1))
        ]
        method = PLANE_SUMS["gridding" if history else costs.quickest_method(modes, rows.size, fine, platform)]
        self._plan = method.plan(rows, columns, request.dtype, request.memory, blocks.device)
        if history:  # whose lines fill a batch by themselves
            self._plan = replace(self._plan, planes_at_once=max(1, self._plan.planes_at_once // lines))
        self._frames_at_once = costs.frames_at_once(modes, request, self._levels, length, platform, lines)

    def chunks(self, x: Floats, y: Floats, z: Floats) -> Iterator[Chunk]:
        """Yield slices of time, of z and of the places (x, y), with each sum there as (time, level, 1, place)."""
        blocks = self._planner.blocks
        # Powers of two keep the number of compiled batch sizes small.
        batch, lanes, spans_at_once = min(self._frames_at_once, 2 ** int(math.log2(len(x)))), 1, 1
        if blocks.modes.history and blocks.parents is None:
            # Its spans are short and many, so several share a launch. A CPU's cores share the launches, unless they
            # are busy with the fields at several levels.
            lanes = THREADS if blocks.platform == "cpu" and len(z) == 1 else 1
            if not (blocks.modes.change and blocks.modes.change.ramp):
                spans_at_once = min(self._frames_at_once // (batch * lanes), math.ceil(len(self._spans) / lanes))
        groups = even_slices(len(self._spans), max(spans_at_once, 1))

        def sum_group(planes: Planes, levels: slice, launch: tuple[int, slice]) -> Chunk:
            places, spans = slice(launch[0], min(launch[0] + batch, len(x))), self._spans[launch[1]]
            padded = spans + spans[-1:] * (groups[0].stop - len(spans))
            sums = planes.sums(self._plan, self._frames(pad_rows(x[places], batch), pad_rows(y[places], batch), padded))
            series = {name: _unfold(each, spans, batch, places) for name, each in sums.items()}
            return slice(spans[0].start, spans[-1].stop), levels, places, series

        launches = list(product(range(0, len(x), batch), groups))
        for levels in even_slices(len(z), self._levels):
            work = partial(sum_group, Planes(self._planner, z[levels], read_back=True), levels)
            for first in range(0, len(launches), lanes):
                yield from blocks.side_by_side(work, launches[first : first + lanes])

    def _frames(self, x: Floats, y: Floats, spans: list[slice]) -> Frames:
        """A frame for each span and place, at the start of the span."""
        blocks, (rows, columns) = self._planner.blocks, self._axes
        modes, dtype = blocks.modes, blocks.request.dtype
        starts = self._time[0] + self._step * np.array([span.start for span in spans])
        turns = modes.turns_at_origin(starts)[:, None] + (np.outer(x, modes.per_x) + np.outer(y, modes.per_y))
        frames = Frames(wrap_turns(turns.reshape(-1, len(modes)), dtype))
        if modes.change and (ramp := modes.change.ramp):
            envelope = ramp.strength(starts[0] + np.add.outer(rows.offsets, columns.offsets))
            frames = frames._replace(envelope=envelope.astype(dtype))
        if modes.history:
            time = np.array([pad_rows(self._time[span], columns.size) for span in spans])
            frames = frames._replace(blend=self._moments.blend(modes.history, time, dtype))
        return to_device(frames, blocks.device)


def _unfold(planes: jax.Array, spans: list[slice], batch: int, places: slice) -> np.ndarray:
    series = np.asarray(planes).reshape(len(planes) // batch, batch, planes.shape[1], -1)
    pieces = [
        each[: places.stop - places.start, :, : span.stop - span.start]
        for each, span in zip(series, spans, strict=False)
    ]
    return (pieces[0] if len(pieces) == 1 else np.concatenate(pieces, axis=-1)).T[:, :, None]
