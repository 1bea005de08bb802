"""Wheeler stretching at fixed points over many times.

A point's stretched level keeps to a narrow range, over which the depth profiles of all modes have a few shapes in
common. Each shape's share of a field is a sum at a fixed point, and so one matrix product over time:

    field(t) = Σ shape(level(t)) · Re Σₙ gainₙ · shareₙ · exp(iθₙ(t))
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from scipy import fft

from wavefield.base.checks import Floats
from wavefield.base.shares import even_share, even_slices
from wavefield.evaluation.levels import chebyshev_sum
from wavefield.evaluation.phases import Clock
from wavefield.evaluation.points import Components, Direct, split_places
from wavefield.evaluation.request import Request
from wavefield.kernels.direct import block_points, series_sums
from wavefield.kernels.numerics import Array, pad_rows, tuned_platform
from wavefield.kernels.phase import Coordinate, turns_table
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import Profile, profile, wheeler_level

Sums = dict[str, np.ndarray]

USUAL_TERMS = 4  # a point, for weighing this method against others
_FEWEST_TIMES = 256  # that repay the search for a point's shapes
_TIMES_A_BATCH = 512
_MOST_TERMS = 32  # a point, for the memory budget
_ROWS_ROUNDED_TO = 64  # so that similar seas share a kernel
_DEGREES = (8, 12, 16, 24, 32, 48, 64, 128, 256)
# What dropped terms may add up to, over the field's standard deviation, even with every wave in phase.
_DROPPED = {"float32": 5e-5, "float64": 1e-10}


class Terms(NamedTuple):
    """A row for each shape of each point."""

    point: Array
    shape: Array  # (rows, degree): a Chebyshev series in the point's place within its range
    shares: Array  # (rows, modes)


def has_few_terms(modes: Modes, request: Request, times: int) -> bool:
    """Whether `wheeler_blocks` applies, and is quicker than a sum for each time."""
    applies = request.follows_wheeler and modes.paired is None
    return applies and min(times, _times_at_once(modes, request)) >= _FEWEST_TIMES


def _times_at_once(modes: Modes, request: Request) -> float:
    """Their phases take a quarter of the budget."""
    return request.memory / 4 / (len(modes) * np.dtype(request.dtype).itemsize)


def wheeler_blocks(
    modes: Modes, request: Request, points: Floats, time: Floats, device: jax.Device
) -> Iterator[tuple[slice, slice, Sums]]:
    """Slices of `time` and of `points`, with each sum there as (times, points)."""
    clock, sums, quarter = Clock(modes), len(request.sums), request.memory / 4
    spans = even_slices(len(time), min(_times_at_once(modes, request), quarter / (48 + 8 * sums)))
    batch = even_share(spans[0].stop, min(_TIMES_A_BATCH, quarter / (len(modes) * (64 + 16 * sums))))
    of_terms = 4 * _MOST_TERMS * len(modes) * np.dtype(request.dtype).itemsize
    a_point = spans[0].stop * (48 + 8 * sums) + batch * (64 + 48 * sums) + of_terms
    groups = even_slices(len(points), 2 * quarter / a_point)
    for span in spans:
        batches = [slice(start, min(start + batch, span.stop)) for start in range(span.start, span.stop, batch)]
        phases = [jax.device_put(clock.phases(pad_rows(time[b], batch), request.dtype), device) for b in batches]
        for group in groups:
            results = _group_sums(modes, request, pad_rows(points[group], groups[0].stop), phases, device)
            for times, values in zip(batches, results, strict=True):
                wanted = slice(times.stop - times.start), slice(group.stop - group.start)
                yield times, group, {name: array[wanted] for name, array in values.items()}


def _group_sums(
    modes: Modes, request: Request, points: Floats, phases: list[jax.Array], device: jax.Device
) -> Iterator[Sums]:
    """Every sum for each batch of phases. η comes first, for all of them, since it sets each point's range."""
    x, y, z = points.T
    unstretched = tuple(name for name in request.sums if not request.stretched(name))
    direct = Direct(modes, replace(request, fields=unstretched, stretching="none"), x, y, z, device)
    plain = [jax.device_get(direct.sums(batch)) for batch in phases]

    # Polynomials in this logarithm of the level spend their detail near the surface, where short waves live.
    scale, z = modes.k.max() / 2, np.maximum(z, -modes.depth)
    levels = (wheeler_level(z, sums["eta"].astype(np.float64), modes.finite_depth) for sums in plain)
    logarithms = np.stack([np.log1p(-scale * level) for level in levels])
    least, most = logarithms.min(axis=(0, 1)), logarithms.max(axis=(0, 1))
    middle, radius = (most + least) / 2, (most - least) / 2

    waves = jax.device_put(Components.of(modes, request, (modes.per_x, modes.per_y)), device)
    rows = block_points(request.memory / 4, max(len(modes), len(phases[0])), tuned_platform(device))
    plans = []
    for kind in ("cosh", "sinh"):
        if names := tuple(name for name in request.sums if request.stretched(name) and FIELDS[name].profile == kind):
            for terms in _in_blocks(_terms(modes, kind, names, scale, middle, radius, request.dtype), rows):
                places = split_places(modes, x[terms.point], y[terms.point], request.dtype)
                plans.append((names, jax.device_put((places, terms), device)))

    for batch, logarithm, sums in zip(phases, logarithms, plain, strict=True):
        within = ((logarithm - middle) / np.where(radius > 0, radius, 1)).T.astype(request.dtype)
        stretched: Sums = {}
        for names, plan in plans:
            for name, values in term_sums(waves, *plan, within, batch, names).items():
                stretched[name] = stretched.get(name, 0) + np.asarray(values).T
        yield sums | stretched


@partial(jax.jit, static_argnames="names")
def term_sums(
    waves: Components,
    places: tuple[Coordinate, ...],
    terms: Terms,
    within: jax.Array,
    phases: jax.Array,
    names: tuple[str, ...],
) -> dict[str, jax.Array]:
    """What these terms add to each named sum. `within` runs from −1 to 1; it and the results are (points, times)."""
    series = series_sums(turns_table(places, waves.rates), phases, waves.weights, {names: jnp.asarray(terms.shares)})
    shapes = chebyshev_sum(list(terms.shape.T[..., None]), within[terms.point])
    return {name: jax.ops.segment_sum(values * shapes, terms.point, len(within)) for name, values in series.items()}


def _terms(
    modes: Modes, kind: Profile, names: tuple[str, ...], scale: float, middle: Floats, radius: Floats, dtype: str
) -> Terms:
    """For each point, the leading singular vectors of the profiles over its range of levels."""
    gains = np.stack([np.abs(FIELDS[name].gain(modes)) for name in names], axis=1)
    deviations = np.linalg.norm(gains, axis=0) / math.sqrt(2)
    gains = gains / np.where(deviations > 0, deviations, 1)
    importance, allowed = gains.max(axis=1), _DROPPED[dtype]
    found = []
    for point in range(len(middle)):
        for degree in _DEGREES:
            nodes = np.cos(np.pi * (np.arange(degree) + 0.5) / degree)
            levels = -np.expm1(middle[point] + radius[point] * nodes) / scale
            profiles = profile(kind, modes.k, levels[:, None], modes.finite_depth)
            last_two = np.cos(np.outer([degree - 2, degree - 1], np.arccos(nodes))) @ profiles * (2 / degree)
            if (np.abs(last_two) @ gains).max() < allowed / 2:
                break
        shapes = _singular_vectors(profiles * importance, dtype)
        shares = shapes @ profiles
        sizes = np.abs(shapes).max(axis=1) * (np.abs(shares) @ gains).max(axis=1)
        count = max(1, int(np.count_nonzero(np.cumsum(sizes[::-1]) > allowed)))
        series = fft.dct(shapes[:count], axis=1) / degree
        series[:, 0] /= 2
        found.append(Terms(np.full(count, point, np.int32), series.astype(dtype), shares[:count].astype(dtype)))
    degree = max(terms.shape.shape[1] for terms in found)
    found = [t._replace(shape=np.pad(t.shape, [(0, 0), (0, degree - t.shape.shape[1])])) for t in found]
    return Terms(*(np.concatenate(column) for column in zip(*found, strict=True)))


def _singular_vectors(matrix: Floats, dtype: str) -> Floats:
    """The left ones, as rows, largest first. Squaring is much the quicker way, but keeps only half the digits."""
    square = matrix @ matrix.T if dtype == "float32" else np.linalg.qr(matrix.T, mode="r")
    return np.linalg.svd(square, full_matrices=False)[2]


def _in_blocks(terms: Terms, most: int) -> Iterator[Terms]:
    """Blocks of one size, the last filled out with terms of nothing."""
    count = len(terms.point)
    size = min(most, _ROWS_ROUNDED_TO * math.ceil(even_share(count, most) / _ROWS_ROUNDED_TO))
    for start in range(0, count, size):
        missing = max(0, start + size - count)
        yield Terms(
            *(np.pad(rows[start : start + size], [(0, missing)] + [(0, 0)] * (rows.ndim - 1)) for rows in terms)
        )
