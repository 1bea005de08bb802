"""Nested grids ahead of a camera.

Grid j spans the distances j − 1 to j + 1 and is blended with its neighbours, so detail fades with distance and
leaves no seam. The grids turn with the camera: they are wide and short, as the water on the screen is.
"""

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.views.textures import Layout


class NestedGrids:
    """Grids with x to the camera's right and y ahead of it. The last grid is empty, and serves the horizon."""

    def __init__(self, distances: Floats, half_widths: Floats, shape: tuple[int, int], least_steps: Floats) -> None:
        """`least_steps` are, for each distance, the finest steps across and ahead that are worth resolving."""
        index = np.arange(len(distances))
        before, after = np.maximum(index - 1, 0), np.minimum(index + 1, index[-1])
        self._starts = np.stack([-half_widths[after], distances[before]], axis=1)
        extents = np.stack([2 * half_widths[after], distances[after] - distances[before]], axis=1)
        self.boxes = np.hstack([self._starts, extents])
        self._steps = extents / np.subtract(shape[::-1], 1)
        self._finest_steps = np.maximum(self._steps, least_steps)

    def layout(self, metres: float) -> Layout:
        """The grids that hold waves, for a unit of length of so many `metres`."""
        return Layout(*(lengths[:-1] * metres for lengths in (self._starts, self._steps, self._finest_steps)))
