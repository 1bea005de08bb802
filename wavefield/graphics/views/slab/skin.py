"""The outside of the cloud's water, which moves with its particles, and the bed under it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.picture import Layer, grid_triangles
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.slab.ground import Ground
from wavefield.graphics.views.slab.walls import Wall, cut_sand, trace_sides
from wavefield.graphics.views.swarm.lattice import Lattice

_SHALLOW, _DEEP = np.array([0.02, 0.13, 0.25, 1]), np.array([0.04, 0.06, 0.16, 1])
_BED_EDGE = np.array([[(0.36, 0.31, 0.25, 1)], [(0.12, 0.11, 0.11, 1)]])  # its top and its foot
_BED_THICKNESS = 0.016
_COARSER = 2  # than the lattice; a smooth colour needs few triangles
# Where each of `Wall.around` lies in an array of (levels, rows, columns).
_SIDES = (np.s_[:, 0], np.s_[:, -1], np.s_[:, :, 0], np.s_[:, :, -1])


class _Sheet(NamedTuple):
    """A grid of vertices. Each follows one of the lattice's `cells`, and takes a share of its shift and its glow."""

    cells: np.ndarray
    rest: Floats
    colours: Floats
    moving: Floats
    glowing: Floats


class Skin:
    def __init__(self, lattice: Lattice, ground: Ground, on_bed: bool) -> None:
        slab = lattice.slab
        self._walls, self._floor, self._ground = Wall.around(slab.width), slab.bottom, ground
        self._on_flat_bed = on_bed and not ground.slopes
        self.bottom = ground.bottom if ground.slopes else slab.bottom - _BED_THICKNESS * on_bed
        z, y, x = np.meshgrid(lattice.z, lattice.y, lattice.x, indexing="ij")
        z = np.maximum(z, ground.height(x)) if ground.slopes else z
        self._rest, self._cells = np.stack([x, y, z], axis=-1).reshape(-1, 3), np.arange(x.size).reshape(x.shape)
        self.wet_rims = [np.clip(-side / 0.004, 0, 1) for side in trace_sides(ground.height(x[0]))]
        depth = (lattice.z / slab.bottom)[:, None]
        # Water that goes on down fades out, lest its lower edge be taken for the bed.
        self._opacity = np.where(np.arange(4) < 3, 1, 1 - depth**3 * (not on_bed))[:, None]
        self._water = (_DEEP + (_SHALLOW - _DEEP) * (1 - depth) ** 2)[:, None]

    def trace_rims(self, values: np.ndarray, camera: Camera) -> list[tuple[Floats, bool]]:
        """The pixels along the top of each side, and whether it faces the camera. `values` are the lattice's."""
        rims, shift = [self._cells[side][0] for side in _SIDES], values.reshape(-1, 4)
        cells = np.concatenate(rims)
        pixels, end, traced = camera.pixels(self._rest.take(cells, 0) + shift.take(cells, 0)[:, :3]), 0, []
        for rim, wall in zip(rims, self._walls, strict=True):
            traced.append((pixels[end : (end := end + len(rim))], wall.faces(camera.eye)))
        return traced

    def layer(self, values: np.ndarray, camera: Camera, glow: Callable[[np.ndarray], Floats]) -> Layer:
        """The near sides, which stand for all the water behind them. `glow` colours the lattice's fourth values."""
        mesh, triangles = self._join_sheets(tuple(wall.faces(camera.eye) for wall in self._walls))
        own = values.reshape(-1, 4).take(mesh.cells, 0)
        attributes = {
            "a_position": mesh.rest + mesh.moving * own[:, :3],
            "a_colour": mesh.colours + mesh.glowing * glow(own[:, 3]),
        }
        shaders = "solid.vert", "solid.frag"
        return Layer(
            shaders, attributes, {"u_camera": camera.matrix}, indices=triangles, depth_test=False, blend="over"
        )

    @keep_last
    def cut_beach(self, camera: Camera) -> list[Layer]:
        """The sand under a sloping bed, which hides the particles behind it."""
        return [cut_sand(self._walls, self._ground, camera)] if self._ground.slopes else []

    @keep_last
    def _join_sheets(self, facing: tuple[bool, ...]) -> tuple[_Sheet, np.ndarray]:
        near = [index for index, faces in enumerate(facing) if faces]
        sheets = [self._make_bed()] * (self._on_flat_bed or self._ground.slopes) + [
            self._make_side(index) for index in near
        ]
        sheets += [self._make_still_sheet(self._walls[index], self.bottom) for index in near if self._on_flat_bed]
        sheets = sheets or [self._make_still_sheet(self._walls[0], self._floor)]  # from straight above; it has no area
        starts = np.cumsum([0, *(sheet.cells.size for sheet in sheets[:-1])])
        triangles = [start + grid_triangles(*sheet.cells.shape) for start, sheet in zip(starts, sheets, strict=True)]

        def join(part: str, width: int) -> np.ndarray:
            grids = (np.broadcast_to(getattr(sheet, part), (*sheet.cells.shape, width)) for sheet in sheets)
            return np.concatenate([grid.reshape(-1, width) for grid in grids], dtype=np.float32)

        cells = np.concatenate([sheet.cells.ravel() for sheet in sheets])
        mesh = _Sheet(cells, join("rest", 3), join("colours", 4), join("moving", 3), join("glowing", 4))
        return mesh, np.concatenate(triangles)

    def _make_side(self, index: int) -> _Sheet:
        columns = self._cells[_SIDES[index]].shape[1]
        kept = np.linspace(0, columns - 1, max(2, columns // _COARSER)).round().astype(int)
        cells = self._cells[_SIDES[index]][:, kept]
        return _Sheet(cells, self._rest[cells], self._water * self._opacity, np.ones(1), 1 - self._water)

    def _make_bed(self) -> _Sheet:
        """The top of the bed, which shows where the water over it sways back."""
        along = self._walls[0].stations(self._cells.shape[2] if self._ground.slopes else 2)
        heights = np.maximum(self._ground.height(along), self._floor)
        corners = np.array([wall.points(along, heights) for wall in self._walls[:2]])
        return _Sheet(np.zeros(corners.shape[:2], int), corners, _DEEP, np.zeros(1), np.zeros(1))

    def _make_still_sheet(self, wall: Wall, bottom: float) -> _Sheet:
        """The bed's edge."""
        edge = wall.points(wall.stations(2), np.array([[self._floor], [bottom]]))
        return _Sheet(np.zeros((2, 2), int), edge, _BED_EDGE, np.zeros(1), np.zeros(1))
