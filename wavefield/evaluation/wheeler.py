"""Wheeler stretching at fixed points over many times.

A point's stretched level keeps to a narrow range, so a few heights above and below it serve every time. The flow at
each of those heights is a sum at a fixed point, and so one matrix product over time:

    field(t) = Σ weight(level(t)) · field at the height (t)
"""

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import Annotated, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_share, even_slices
from wavefield.evaluation.costs import frames_kept
from wavefield.evaluation.direct import Direct
from wavefield.evaluation.levels import LevelPlanner, Span
from wavefield.evaluation.phases import Frames
from wavefield.evaluation.terms import Sums, complete_sums, field_of, follows_surface
from wavefield.kernels.numerics import Array, pad_rows
from wavefield.theory.chebyshev import chebyshev_sum
from wavefield.theory.profiles import wheeler_level

_TIMES_A_BATCH = 512
_GRAINS_A_WAVE = 24  # to which a point's range is widened, so that points at like depths share a plan
_MOST_HEIGHTS = 32  # a point, for the memory budget
_HEIGHTS_ROUNDED_TO = 32  # so that similar seas share a kernel


class _Mixing(NamedTuple):
    """How the sums at the heights make those at the points."""

    owner: Annotated[Array, "heights"]  # the index of the point that each height serves
    series: Annotated[Array, "coefficients heights"]
    spans: Span  # with arrays (points, 1)
    z: Annotated[Array, "points"]


def wheeler_chunks(
    planner: LevelPlanner, points: Annotated[Floats, "points 3"], time: Floats
) -> Iterator[tuple[slice, slice, Sums]]:
    """Yield slices of `time` and of `points`, with each sum there as (times, points) and perhaps some padding."""
    blocks = planner.blocks
    modes, request, terms, quarter = blocks.modes, blocks.request, len(blocks.terms), blocks.request.memory / 4
    spans = even_slices(len(time), min(frames_kept(modes, request), quarter / 16))
    batch = even_share(spans[0].stop, min(_TIMES_A_BATCH, quarter / (len(modes) * (64 + 16 * terms))))
    groups = even_slices(len(points), 2 * quarter / (16 * spans[0].stop + 8 * _MOST_HEIGHTS * terms * batch))
    for span in spans:
        batches = [slice(start, min(start + batch, span.stop)) for start in range(span.start, span.stop, batch)]
        frames = [blocks.upload(Frames.at(modes, pad_rows(time[each], batch), request.dtype)) for each in batches]
        for group in groups:
            sums = _sum_group(planner, pad_rows(points[group], groups[0].stop), frames)
            yield from ((times, group, some) for times, some in zip(batches, sums, strict=True))


def _sum_group(planner: LevelPlanner, points: Floats, batches: list[Frames]) -> Iterator[Sums]:
    """Yield every sum for each batch of frames. η comes first, for all of them, since it sets each point's range."""
    blocks, request = planner.blocks, planner.blocks.request
    direct = Direct(blocks, *points.T)
    surfaces = [direct.add_up(frames, ("eta",))["eta"] for frames in batches]
    stretched = [term for term in blocks.terms if follows_surface(request, term)]
    kinds = (tuple(term for term in stretched if field_of(term).profile == kind) for kind in ("cosh", "sinh"))
    plans = {terms: _plan_heights(planner, terms, points, np.concatenate(surfaces)) for terms in kinds if terms}

    def sum_batch(frames: Frames, surface: jax.Array) -> Sums:
        def add_up(terms: tuple[str, ...], eta: jax.Array | None) -> Sums:
            if eta is None:
                return {"eta": surface}
            sums = direct.add_up(frames, tuple(term for term in terms if term not in stretched))
            for alike, (at_heights, mixing) in plans.items():
                sums |= _mix_heights(at_heights.add_up(frames, alike), mixing, eta, blocks.waves.depth)
            return sums

        return complete_sums(request, add_up, blocks.bernoulli, frames)

    return map(sum_batch, batches, surfaces)


def _plan_heights(
    planner: LevelPlanner, terms: tuple[str, ...], points: Floats, eta: Annotated[np.ndarray, "times points"]
) -> tuple[Direct, _Mixing]:
    z = planner.blocks.level_of(points[:, 2])
    depth, grain = planner.blocks.modes.finite_depth, max(float(np.ptp(eta)), 1e-9) / _GRAINS_A_WAVE
    tops, feet = (wheeler_level(z, extreme.astype(float), depth) / grain for extreme in (eta.min(0), eta.max(0)))
    ranges = np.maximum(grain * np.column_stack([np.ceil(tops), np.floor(feet)]), -planner.blocks.modes.depth)
    plan_range = cache(partial(planner.plan_between, terms, even=False))
    levels = [plan_range(*each) for each in ranges]
    owner = np.repeat(np.arange(len(z)), [len(each.heights) for each in levels])
    count, length = _HEIGHTS_ROUNDED_TO * math.ceil(len(owner) / _HEIGHTS_ROUNDED_TO), max(len(e.mix) for e in levels)
    series = np.hstack([np.pad(each.mix, ((0, length - len(each.mix)), (0, 0))) for each in levels])
    series = np.pad(series, ((0, 0), (0, count - len(owner))))  # the heights that only fill out have no weight
    owner, heights = pad_rows(owner, count), pad_rows(np.concatenate([each.heights for each in levels]), count)
    mixing = _Mixing(owner, series, Span(*np.array([each.span for each in levels]).T[..., None]), z)
    return Direct(planner.blocks, points[owner, 0], points[owner, 1], heights), planner.blocks.upload(mixing)


@jax.jit
def _mix_heights(sums: Sums, mixing: _Mixing, eta: Annotated[jax.Array, "times points"], depth: Array | None) -> Sums:
    place = mixing.spans.place(wheeler_level(mixing.z[:, None], eta.T, depth))
    weights = chebyshev_sum(list(jnp.asarray(mixing.series)[..., None]), place[mixing.owner])
    return {term: jax.ops.segment_sum(values.T * weights, mixing.owner, len(place)).T for term, values in sums.items()}
