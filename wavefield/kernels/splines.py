"""Reading a plane between its points with B-splines, for the second half of a non-uniform FFT of type 3.

A spline that spans n cells multiplies a wave of f turns a cell by sincⁿ f, which is divided out of its coefficient
beforehand. What remains are its images at f ± 1, f ± 2 and so on. They vanish quickly for long waves, so where short
waves are weak a narrow spline on a coarse plane will do.
"""

import bisect
import math
from typing import Annotated

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.kernels.numerics import Array

# Faster waves than this, in turns a cell, are left out: the step is chosen so that they are negligible.
FASTEST = 0.33
_TRIAL_STEPS = 2.0 ** (-np.arange(8 * 48) / 8)  # as shares of the extent


def widest_step(rates: Floats, sizes: Floats, extent: float, spline_order: int, allowed: float) -> float:
    """The step at which waves of these rates and sizes leave an error of `allowed` at most, even when in phase."""
    speeds = np.abs(rates) * extent
    edges = 2.0 ** (np.arange(-64, 16 * math.ceil(math.log2(speeds.max() + 2)) + 1) / 16)
    pooled = np.bincount(np.searchsorted(edges, speeds), sizes, len(edges))  # each as if it were at its upper edge
    edges, pooled = edges[pooled > 0], pooled[pooled > 0]

    def is_fine_enough(step: float) -> bool:
        per_cell = np.minimum(step * edges, 0.5)
        images = sum((per_cell / np.abs(per_cell + shift)) ** spline_order for shift in (-2, -1, 1, 2))
        return bool(np.where(per_cell > FASTEST, 1, images) @ pooled <= allowed)

    return extent * float(_TRIAL_STEPS[bisect.bisect_left(_TRIAL_STEPS[:-1], True, key=is_fine_enough)])


def correction(per_cell: Array, spline_order: int) -> Array:
    """The factor for each wave's coefficient: it undoes the spline, or is 0 for a wave that is left out."""
    xp = namespace_of(per_cell)
    return (xp.abs(per_cell) <= FASTEST) / xp.sinc(xp.clip(per_cell, -FASTEST, FASTEST)) ** spline_order


def cells_before(spline_order: int) -> float:
    """How many cells before a point with no fraction its first cell lies."""
    return spline_order / 2 - 1


def interpolate(
    plane: Annotated[jax.Array, "... rows columns"],
    first: Annotated[Array, "points"],
    across: Array,
    down: Array,
    spline_order: int,
) -> Annotated[jax.Array, "points"]:
    """The plane's value at each point, given the flat index of its first cell and its fractions of a cell."""
    cells, columns = plane.ravel(), plane.shape[-1]
    by_column, by_row = _weights(across, spline_order), _weights(down, spline_order)

    def cell(row: int, column: int) -> jax.Array:
        return cells.at[first + (row * columns + column)].get(mode="promise_in_bounds", wrap_negative_indices=False)

    # Written out cell by cell, the reads fuse into one loop, which is twice as quick as gathering whole windows.
    rows = (sum(weight * cell(row, column) for column, weight in enumerate(by_column)) for row in range(spline_order))
    return jnp.asarray(sum(weight * row for weight, row in zip(by_row, rows, strict=True)))


def _weights(share: Array, spline_order: int) -> list[jax.Array]:
    """De Boor's recurrence, on even knots."""
    fraction = jnp.asarray(share)
    weights = [jnp.ones_like(fraction)]
    for degree in range(1, spline_order):
        padded: list[jax.Array | float] = [0, *weights, 0]
        weights = [
            ((fraction + degree - index) * padded[index] + (index + 1 - fraction) * padded[index + 1]) * (1 / degree)
            for index in range(degree + 1)
        ]
    return weights
