"""The ocean's mesh: a fan of rings from the camera to the horizon, over nested grids.

Lengths are in camera heights, with x to the right of the camera and y ahead of it.
"""

import math
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.picture import grid_triangles
from wavefield.graphics.views.outdoors.nested import NestedGrids

FOCAL = 1.45  # in picture heights
HORIZON = 2e4
_FARTHEST_GRID = 500.0  # and further for crests above the eye
# Even steps in this power of distance give each grid a like share of what the eye can make out.
_SPACING_POWER = -0.12
# The first two rings, as shares of the distance at which the bottom of the picture meets still water. The nearer is
# seen only when a crest passes under the camera.
_HIDDEN_RING, _FIRST_RING = 0.4, 0.8
# The fan is wider than the picture, by a share and by a length, and reaches down to troughs this far under the eye.
_SPARE_SHARE, _SPARE_WIDTH, _DEEPEST_TROUGH = 1.04, 0.15, 1.4
# It is wider again by how far particles sway against the one under the eye: this share of their distance, or of crests.
_SWAY_SHARE, _SWAY_IN_CRESTS = 0.16, 1.5
# Few rows: one of thin triangles costs a software renderer as much as eight rows of pixels.
_RING_ROWS, _LAST_RING_ROWS, _COLUMNS = np.array([4, 9, 10, 12, 13, 14, 15, 14, 13, 8, 3]), 4, 96
_NEAR_RINGS = 5
_GRID_SHAPES = (32, 120), (104, 552)
# The finest step of the motion that the mesh can show, in cells across and ahead.
_MOTION_STEP = (0.8, 0.6)
_FACE_SLOPE = 0.1  # of a wave that faces the camera, which shows more detail than level water would
_PICTURE_ROWS = 720  # at a detail of 1


def grid_shapes(detail: float) -> list[tuple[int, int]]:
    """The shape of the grids of motion, and that of the grids of slopes."""
    return [(8 * round(rows * detail / 8), 8 * round(columns * detail / 8)) for rows, columns in _GRID_SHAPES]


class Mesh(NamedTuple):
    attributes: dict[str, np.ndarray]
    triangles: np.ndarray


class Fan(NamedTuple):
    distances: Floats  # of the rings
    half_widths: Floats
    rows: np.ndarray
    columns: int
    motion: NestedGrids
    slopes: NestedGrids

    @classmethod
    def under(cls, camera: Camera, pitch: float, crest: float, detail: float) -> "Fan":
        _, ahead, up = camera.ray(camera.size)
        nearest = -ahead / up
        first, last = np.array([_FIRST_RING * nearest, _FARTHEST_GRID * math.sqrt(max(1.0, crest))]) ** _SPACING_POWER
        spaced = np.linspace(first, last, len(_RING_ROWS) - 1) ** (1 / _SPACING_POWER)
        distances = np.append(_HIDDEN_RING * nearest, spaced)

        down = math.radians(pitch)
        along_sight = distances * math.cos(down) + _DEEPEST_TROUGH * math.sin(down)
        half_widths = _SPARE_SHARE * camera.size[0] / camera.size[1] / (2 * FOCAL) * along_sight + _SPARE_WIDTH
        half_widths += np.minimum(_SWAY_SHARE * distances, _SWAY_IN_CRESTS * crest)
        rows, columns = np.round(_RING_ROWS * detail).astype(int), round(_COLUMNS * detail)
        cell_ahead = np.diff(distances, append=2 * distances[-1]) / rows
        cell_across = 2 * half_widths / columns
        pixel_ahead = distances**2 / (FOCAL * _PICTURE_ROWS * detail * (1 + _FACE_SLOPE * distances))

        coarse, fine = grid_shapes(detail)
        motion = NestedGrids(distances, half_widths, coarse, np.stack([cell_across, cell_ahead], axis=1) * _MOTION_STEP)
        slopes = NestedGrids(distances, half_widths, fine, np.stack([0 * pixel_ahead, pixel_ahead], axis=1))
        return cls(distances, half_widths, rows, columns, motion, slopes)

    @property
    def near_reach(self) -> float:
        return float(self.distances[_NEAR_RINGS])

    def meshes(self, unresolved: Floats) -> tuple[Mesh, Mesh]:
        """The near water and the far, each nearest ring first. Neighbours share their edge, so they are watertight.

        `unresolved` is the slope variance that each grid leaves out.
        """
        rings = [self._ring(ring, unresolved) for ring in range(len(self.distances))]
        return _join_rings(rings[:_NEAR_RINGS]), _join_rings(rings[_NEAR_RINGS:])

    def _ring(self, ring: int, unresolved: Floats) -> dict[str, Floats]:
        ends = np.append(self.distances, HORIZON)
        half_widths = np.append(self.half_widths, self.half_widths[-1] * HORIZON / self.distances[-1])
        farther = min(ring + 1, len(self.distances) - 1)
        rows = self.rows[ring] + 1 if farther > ring else _LAST_RING_ROWS
        share, side = np.meshgrid(np.linspace(0, 1, rows), np.linspace(-1, 1, self.columns), indexing="ij")
        y = ends[ring] * (ends[ring + 1] / ends[ring]) ** share
        x = side * np.interp(y, ends, half_widths)
        variance = unresolved[ring] + share * (unresolved[farther] - unresolved[ring])
        near_rim = (share == 0) & (ring == 0)

        def texels(grids: NestedGrids) -> Floats:
            return np.concatenate([grids.texels(grid, x, y) for grid in (ring, farther)], -1)

        return {
            "a_place": np.stack([x, y, share, variance], axis=-1),
            "a_coarse": texels(self.motion),
            "a_fine": texels(self.slopes),
            "a_border": np.stack([np.trunc(side), -1.0 * near_rim], axis=-1),
        }


def _join_rings(rings: list[dict[str, Floats]]) -> Mesh:
    shapes = [ring["a_place"].shape[:2] for ring in rings]
    starts = np.cumsum([0, *(rows * columns for rows, columns in shapes[:-1])])
    triangles = np.concatenate([start + grid_triangles(*shape) for start, shape in zip(starts, shapes, strict=True)])
    joined = {name: np.concatenate([ring[name] for ring in rings]) for name in rings[0]}
    return Mesh({name: values.reshape(-1, values.shape[-1]) for name, values in joined.items()}, triangles)
