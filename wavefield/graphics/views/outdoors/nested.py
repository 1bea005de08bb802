"""Nested grids ahead of a camera, each summing only the waves that it resolves.

Grid j spans the distances j − 1 to j + 1 and is blended with its neighbours, so detail fades with distance and
leaves no seam. The grids turn with the camera: they are wide and short, as the water on the screen is.
"""

from collections.abc import Callable

import jax
import numpy as np

from wavefield.checks import Floats
from wavefield.evaluation.textures import GridStack
from wavefield.graphics.drawing.picture import texel_centres
from wavefield.theory.modes import Modes

# Waves fade from whole to nothing between these numbers of samples a wavelength.
_WHOLE, _GONE = 5.0, 3.05

Texture = Callable[[float, float, float], jax.Array]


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

    def weights(self, modes: Modes) -> Floats:
        """How much of each component each grid keeps: (grids, components)."""
        per_sample = np.hypot(modes.per_y * self._resolved[:, :1], modes.per_x * self._resolved[:, 1:])
        kept = np.clip((1 / _GONE - per_sample) / (1 / _GONE - 1 / _WHOLE), 0, 1)
        kept[-1] = 0
        return kept * kept * (3 - 2 * kept)

    def planned(self, modes: Modes, gains: np.ndarray, *, as_bytes: bool = False) -> Texture:
        """A function from the camera's x, y and a time to a texture of the fields with these gains."""
        kept = self.weights(modes)[:-1, None] * gains
        stack = GridStack(modes, kept, self._shape, self._steps[:-1], _GONE, as_bytes)
        ahead, across = self._starts[:-1].T
        return lambda x, y, time: stack(x + across, y + ahead, time)
