"""Reading a plane between its points with B-splines, for the second half of a non-uniform FFT of type 3.

A spline of `order` cells multiplies a wave of f turns a cell by sincᵒʳᵈᵉʳ f, which is divided out of its coefficient
beforehand. What remains are its images at f ± 1, f ± 2 and so on. They vanish quickly for long waves, so where short
waves are weak a narrow spline on a coarse plane will do.
"""

import math
from types import ModuleType

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.kernels.numerics import Array

# Faster waves than this, in turns a cell, are left out: the step is chosen so that they are negligible.
_FASTEST = 0.33
_TRIAL_STEPS = 2.0 ** (-np.arange(8 * 48) / 8)  # as shares of the extent


def widest_step(rates: Floats, sizes: Floats, extent: float, order: int, allowed: float) -> float:
    """The step at which waves of these rates and sizes leave an error of `allowed` at most, even when in phase."""
    speeds = np.abs(rates) * extent
    edges = 2.0 ** (np.arange(-64, 16 * math.ceil(math.log2(speeds.max() + 2)) + 1) / 16)
    pooled = np.bincount(np.searchsorted(edges, speeds), sizes, len(edges))  # each as if it were at its upper edge
    per_cell = np.minimum(_TRIAL_STEPS[:, None] * edges[pooled > 0], 0.5)
    images = sum((per_cell / np.abs(per_cell + shift)) ** order for shift in (-2, -1, 1, 2))
    errors = np.where(per_cell > _FASTEST, 1, images) @ pooled[pooled > 0]
    return extent * float(_TRIAL_STEPS[np.argmax(errors <= allowed)])


def correction(per_cell: Array, order: int, xp: ModuleType = np) -> Array:
    """The factor for each wave's coefficient: it undoes the spline, or is 0 for a wave that is left out."""
    return (xp.abs(per_cell) <= _FASTEST) / xp.sinc(xp.clip(per_cell, -_FASTEST, _FASTEST)) ** order


def lead(order: int) -> float:
    """How many cells before a point with no fraction its first cell lies."""
    return order / 2 - 1


def interpolated(plane: jax.Array, first: Array, across: Array, down: Array, order: int) -> jax.Array:
    """The plane's value at each point, given the flat index of its first cell and its fractions of a cell."""
    cells, columns = plane.ravel(), plane.shape[-1]
    by_column, by_row = _weights(across, order), _weights(down, order)

    def cell(row: int, column: int) -> jax.Array:
        return cells.at[first + (row * columns + column)].get(mode="promise_in_bounds", wrap_negative_indices=False)

    # Written out cell by cell, the reads fuse into one loop, which is twice as quick as gathering whole windows.
    rows = (sum(weight * cell(row, column) for column, weight in enumerate(by_column)) for row in range(order))
    return jnp.asarray(sum(weight * row for weight, row in zip(by_row, rows, strict=True)))


def _weights(share: Array, order: int) -> list[jax.Array]:
    """De Boor's recurrence, on even knots."""
    fraction = jnp.asarray(share)
    weights = [jnp.ones_like(fraction)]
    for degree in range(1, order):
        padded: list[jax.Array | float] = [0, *weights, 0]
        weights = [
            ((fraction + degree - index) * padded[index] + (index + 1 - fraction) * padded[index + 1]) * (1 / degree)
            for index in range(degree + 1)
        ]
    return weights
