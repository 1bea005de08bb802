"""Nested grids ahead of a camera, each summing only the waves that it resolves.

Grid j spans the distances j − 1 to j + 1 and is blended with its neighbours, so detail fades with distance and
leaves no seam. The grids turn with the camera: they are wide and short, as the water on the screen is.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.checks import Floats
from wavefield.graphics.picture import texel_centres
from wavefield.kernels.axis import Axis
from wavefield.kernels.factors import Factors
from wavefield.kernels.gridding import Gridding
from wavefield.kernels.numerics import available_devices, precision
from wavefield.kernels.phase import phasor, reduced
from wavefield.theory.request import DEFAULT_MEMORY

# Waves fade from whole to nothing between these numbers of samples a wavelength.
_WHOLE, _GONE = 5.0, 3.05
# Good to about 1 %, which no eye can tell, at a quarter of the spreading that sampled data gets.
_WINDOW = (4, 1.3)


@partial(jax.jit, static_argnames="as_bytes")
def _planes(plans: Gridding, rows: jax.Array, turns: jax.Array, as_bytes: bool) -> jax.Array:
    """(grids, rows, columns, fields), as a texture wants them, with the empty grid last."""

    def fields(grid: tuple[Gridding, jax.Array, jax.Array]) -> jax.Array:
        plan, gains, phases = grid
        return stored(plan.planes(gains * phasor(phases)[None]))

    def stored(planes: jax.Array) -> jax.Array:
        if not as_bytes:
            return jnp.stack(list(planes), axis=-1)
        first, second = jnp.clip(128.5 + 127 * planes, 0, 255).astype(jnp.int32)
        return (first + 256 * second)[..., None]  # the red and green of four bytes

    grids = jax.lax.map(fields, (plans, rows, turns))
    return jnp.concatenate([grids, stored(jnp.zeros((rows.shape[1], *grids.shape[1:3]), jnp.float32))[None]])


class NestedGrids:
    """In the camera's frame: x to its right and y ahead, in m. The last grid is empty, for the horizon."""

    def __init__(
        self, distances: Floats, half_widths: Floats, shape: tuple[int, int], least_step: tuple[Floats, Floats]
    ) -> None:
        """`least_step` is, for each distance, the finest step ahead and across that is worth resolving."""
        index = np.arange(len(distances))
        before, after = np.maximum(index - 1, 0), np.minimum(index + 1, index[-1])
        self._shape = shape
        self._starts = np.stack([distances[before], -half_widths[after]], axis=1)
        self._extents = np.stack([distances[after] - distances[before], 2 * half_widths[after]], axis=1)
        self._steps = self._extents / np.subtract(shape, 1)
        self._resolved = np.maximum(self._steps, np.stack(least_step, axis=1))

    def texels(self, grid: int, across: Floats, ahead: Floats) -> Floats:
        """Texture coordinates (..., 2) of points in one grid, with the grids stacked one above another."""
        (rows, columns), count = self._shape, len(self._steps)
        down, along = (
            np.clip((at - self._starts[grid, i]) / self._extents[grid, i], 0, 1) for i, at in enumerate((ahead, across))
        )
        return np.stack([texel_centres(columns, along), (grid + texel_centres(rows, down)) / count], axis=-1)

    def weights(self, factors: Factors) -> Floats:
        """How much of each component each grid keeps: (grids, components)."""
        per_sample = np.hypot(factors.per_y * self._resolved[:, :1], factors.per_x * self._resolved[:, 1:])
        kept = np.clip((1 / _GONE - per_sample) / (1 / _GONE - 1 / _WHOLE), 0, 1)
        kept[-1] = 0
        return kept * kept * (3 - 2 * kept)

    def planned(
        self, factors: Factors, gains: np.ndarray, *, as_bytes: bool = False
    ) -> Callable[[float, float, float], Any]:
        """A function from the camera's x, y and a time to a texture of the fields with these gains.

        Bytes hold −1 to 1 as 1 to 255; a software renderer filters them several times faster than floats.
        """
        weights, device = self.weights(factors), available_devices()[0]
        plans = []
        for steps, kept in zip(self._steps[:-1], weights > 0, strict=False):
            # Components that a grid drops still take a place, so that every grid has one compiled shape.
            down, across = (
                Axis(step * np.arange(count), kept * rates, fastest=1 / (_GONE * step))
                for count, step, rates in zip(self._shape, steps, (factors.per_y, factors.per_x), strict=True)
            )
            plans.append(Gridding.on_host(down, across, _WINDOW, "float32", DEFAULT_MEMORY, device.platform))
        rows = (weights[:-1, None] * gains).astype(np.complex64)
        tables = jax.device_put((jax.tree.map(lambda *leaves: np.stack(leaves), *plans), rows), device)

        def texture(x: float, y: float, time: float) -> Any:
            ahead, across = self._starts[:-1].T
            with precision("float32"):
                return _planes(*tables, reduced(factors.turns(x + across, y + ahead, time), np.float32), as_bytes)

        return texture
