"""The bound waves of a second-order sea on the grids that views draw."""

from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
from scipy.interpolate import CubicSpline

from wavefield.base.checks import Floats
from wavefield.graphics.views.textures import GridStack, Layout
from wavefield.seas.sea import Sea
from wavefield.theory.bound_squares import BoundSquares


def first_order(sea: Sea) -> Sea:
    return sea if sea.order == 1 else replace(sea, order=1)


def plane_stack(bound: BoundSquares, shape: tuple[int, int]) -> GridStack:
    """Grids of the planes from which `bound.height` makes the elevation."""
    return GridStack(bound.modes, bound.gains, shape, vector=False)


class BoundGrid:
    """The elevation of the bound waves on even axes, in m. `y` may be a single place."""

    def __init__(self, bound: BoundSquares, x: Floats, y: Floats) -> None:
        self._bound, self._rows = bound, len(y)
        self._stack = plane_stack(bound, (max(len(y), 2), len(x)))
        steps = np.array([[x[1] - x[0], np.ptp(y[:2])]])
        self._layout = Layout(np.array([[x[0], y[0]]]), steps, steps)

    def __call__(self, time: float, origin: Floats | None = None) -> np.ndarray:
        planes = self._stack(self._layout, np.zeros(2) if origin is None else origin, 0.0, time)
        return self._bound.height(np.asarray(planes)[0, : self._rows])


class FineSlopes:
    """The slopes of heights that are known on the axes `x` and `y`, on a finer grid of this `shape` over them."""

    def __init__(self, x: Floats, y: Floats, shape: tuple[int, int]) -> None:
        self._splines = jax.device_put([_spline_weights(at, count) for at, count in zip((y, x), shape, strict=True)])

    def __call__(self, heights: np.ndarray) -> np.ndarray:
        """The slopes along x and y, as (rows, columns, 2)."""
        return np.asarray(_spline_slopes(heights.astype(np.float32), *self._splines))


def _spline_weights(axis: Floats, count: int) -> np.ndarray:
    """The weights that give a spline's value and slope at `count` even places: (2, count, points of the axis)."""
    spline, places = CubicSpline(axis, np.eye(len(axis))), np.linspace(axis[0], axis[-1], count)
    return np.array([spline(places), spline(places, 1)], np.float32)


@jax.jit
def _spline_slopes(heights: np.ndarray, down: jax.Array, across: jax.Array) -> jax.Array:
    with jax.default_matmul_precision("highest"):
        return jnp.stack([down[0] @ heights @ across[1].T, down[1] @ heights @ across[0].T], axis=-1)
