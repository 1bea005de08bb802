"""Pointing a gridding plan at other wave vectors, on the device, for grids that turn from frame to frame."""

import math
from dataclasses import replace

import jax
import jax.numpy as jnp

from wavefield.kernels.gridding import Gridding, window_shape
from wavefield.kernels.phase import phasor

_TERMS = 14  # of I₀'s series, which is enough for windows of four cells


def retune_plan(plan: Gridding, per_row: jax.Array, per_column: jax.Array) -> Gridding:
    """The plan for components that gain these turns a point. They must lie within the band that it was made for."""
    rows, columns, width = len(plan.down_correction), len(plan.across_correction), plan.across_weights.shape[1]
    mirrored = jnp.where(per_column > 0, -1.0, 1.0)
    first_down, down = _spreading(mirrored * per_row, rows, plan.lengths[0], width)
    first_across, across = _spreading(mirrored * per_column, columns, plan.lengths[1], width)
    middle = per_row * (rows // 2) + per_column * (columns // 2)
    return replace(
        plan,
        centring=phasor(middle - jnp.round(middle)) / 2,
        mirrored=mirrored,
        corners=jnp.stack([first_across + width // 2, 2 * (first_down + plan.reaches[0])], axis=1),
        across_weights=across,
        down_weights=down.repeat(2, axis=1),
    )


def _spreading(per_point: jax.Array, points: int, length: int, width: int) -> tuple[jax.Array, jax.Array]:
    """Each component's first cell and its weights, as gridding lays them out on the host."""
    centre = -per_point * length
    first = jnp.ceil(centre - width / 2).astype(jnp.int32)
    cells = first[:, None] + jnp.arange(width)[None]
    inside = jnp.maximum(1 - (2 * (cells - centre[:, None]) / width) ** 2, 0)
    quarter_square = window_shape(width, points, length) ** 2 / 4
    series = [quarter_square**power / math.factorial(power) ** 2 for power in range(_TERMS)]
    weights = jnp.zeros_like(inside)
    for coefficient in reversed(series):
        weights = weights * inside + coefficient / sum(series)
    return first, weights * (1 - 2 * (cells & 1))
