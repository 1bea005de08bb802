"""The bound waves of a second-order sea on the grids that views draw.

Summing every pair would be too slow for a live view. The bound waves are a quadratic form in the free ones, and we keep
up to 24 of its eigenvectors. For the random presets, the cutaway's surface is then within 0.1 to 1.3 % of η's standard
deviation (rms) of `sample`'s, and a focused or design crest is within 1 cm.

The ocean and the cloud draw the surface through its particles, whose first-order orbits already sharpen the crests.
They add only the lift that is still missing, η₂ + ξ·∇η for a horizontal displacement ξ, so a design crest stands within
about 5 % of its height.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.colours import INK, SHADOW
from wavefield.graphics.drawing.sketch import Sketch, fade
from wavefield.graphics.views.textures import GridStack, Layout
from wavefield.kernels.numerics import Array
from wavefield.seas.sea import Sea
from wavefield.theory.bound_squares import BoundSquares


def first_order(sea: Sea) -> Sea:
    return sea if sea.order == 1 else replace(sea, order=1)


def draw_linear_surface(sketch: Sketch, outline: Floats) -> None:
    """Dash the pixels of the surface that linear theory gives."""
    dashes = outline[: len(outline) // 4 * 4].reshape(-1, 4, 2)[:, :3]
    sketch.lines(dashes, fade(SHADOW, 0.7), 3.2)
    sketch.lines(dashes, INK, 1.2)


class BoundStack:
    """The elevation of the bound waves on a stack of grids, in m times a `gain`."""

    def __init__(self, bound: BoundSquares, shape: tuple[int, int], gain: float) -> None:
        self._stack = GridStack(bound.modes, bound.gains, shape, vector=False)
        self._weights = jax.device_put((np.float32(gain * bound.mean), (gain * bound.weights).astype(np.float32)))

    def place(
        self, layout: Layout, origin: Floats, turn: float = 0.0, *, only_first: bool = False
    ) -> Callable[[float], jax.Array]:
        """As `GridStack.place`, for (grids, rows, columns)."""
        planes = self._stack.place(layout, origin, turn)
        return lambda time: _add_squares(planes(time), *self._weights, only_first)


@partial(jax.jit, static_argnums=3)
def _add_squares(planes: jax.Array, mean: jax.Array, weights: jax.Array, only_first: bool) -> jax.Array:
    heights = mean + (planes**2 * weights[None, None, None]).sum(axis=-1)
    return heights[0] if only_first else heights


class BoundGrid:
    """The same on one grid with even axes. If `y` is a single place, there are two equal rows."""

    def __init__(self, bound: BoundSquares, x: Floats, y: Floats, gain: float = 1.0) -> None:
        stack, steps = BoundStack(bound, (max(len(y), 2), len(x)), gain), np.array([[x[1] - x[0], np.ptp(y[:2])]])
        self.launch = stack.place(Layout(np.array([[x[0], y[0]]]), steps, steps), np.zeros(2), only_first=True)


class FineSlopes:
    """The slopes of heights that are known on the axes `x` and `y`, on a finer grid of this `shape` over them."""

    def __init__(self, x: Floats, y: Floats, shape: tuple[int, int], gain: float = 1.0) -> None:
        down, across = (_spline_weights(at, count) for at, count in zip((y, x), shape, strict=True))
        self._splines = jax.device_put([down * np.float32(gain), across])

    def __call__(self, heights: Array) -> jax.Array:
        """The slopes along x and y, as (rows, columns, 2)."""
        return _spline_slopes(heights, *self._splines)


def _spline_weights(axis: Floats, count: int) -> np.ndarray:
    """The weights that give a spline's value and slope at `count` even places: (2, count, points of the axis)."""
    from scipy.interpolate import CubicSpline  # slow to import

    spline, places = CubicSpline(axis, np.eye(len(axis))), np.linspace(axis[0], axis[-1], count)
    return np.array([spline(places), spline(places, 1)], np.float32)


@jax.jit
def _spline_slopes(heights: Array, down: jax.Array, across: jax.Array) -> jax.Array:
    with jax.default_matmul_precision("highest"):
        return jnp.stack([down[0] @ heights @ across[1].T, down[1] @ heights @ across[0].T], axis=-1)
