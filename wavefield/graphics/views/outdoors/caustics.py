"""Sunlight under a wavy surface. Each ray is bent by the slope where it enters, so curvature gathers and spreads it."""

import jax
import jax.numpy as jnp

from wavefield.kernels.numerics import Array

REFRACTIVE_INDEX = 1.333
_BENDING = 1 - 1 / REFRACTIVE_INDEX  # of a steep ray, for a unit of slope


def brightness(slopes: Array, depth: Array | float) -> jax.Array:
    """The light `depth` cells under slopes (rows, columns, 2), over what flat water would pass. Edges are dimmer."""
    rows, columns, _ = slopes.shape
    x = jnp.arange(columns, dtype=slopes.dtype)[None] + _BENDING * depth * slopes[..., 0]
    y = jnp.arange(rows, dtype=slopes.dtype)[:, None] + _BENDING * depth * slopes[..., 1]
    x, y = jnp.clip(x, 0, columns - 1).ravel(), jnp.clip(y, 0, rows - 1).ravel()
    right, up = x - jnp.floor(x), y - jnp.floor(y)
    # A ray is shared among the four cells around where it lands. One scatter of four is quicker than four of one.
    shares = jnp.stack([(1 - right) * (1 - up), right * (1 - up), (1 - right) * up, right * up], axis=1)
    cell = y.astype(jnp.int32) * columns + x.astype(jnp.int32)
    landed = jnp.zeros((rows * columns, 4), slopes.dtype).at[cell].add(shares, mode="promise_in_bounds")
    corners = jnp.pad(landed.reshape(rows, columns, 4), ((1, 0), (1, 0), (0, 0)))
    light = corners[1:, 1:, 0] + corners[1:, :-1, 1] + corners[:-1, 1:, 2] + corners[:-1, :-1, 3]
    return _blur_rows(_blur_rows(light).T).T


def _blur_rows(light: jax.Array) -> jax.Array:
    """Blur the light between rows, as the sun's disc does. This also hides the pattern of the rays."""
    padded = jnp.pad(light, ((1, 1), (0, 0)), mode="edge")
    return 0.6 * light + 0.2 * (padded[2:] + padded[:-2])
