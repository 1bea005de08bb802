"""The outside of the cloud's water, which moves with its particles, and the bed under it."""

from collections.abc import Callable

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import BACKDROP
from wavefield.graphics.drawing.picture import Layer, grid_triangles
from wavefield.graphics.views.slab.walls import Wall
from wavefield.graphics.views.swarm.lattice import Lattice

_SHALLOW, _DEEP = np.array([0.02, 0.13, 0.25, 1]), np.array([0.04, 0.06, 0.16, 1])
_BED_EDGE = (0.36, 0.31, 0.25, 1)
_BED_THICKNESS = 0.016
_COARSER = 2  # than the lattice; a smooth colour needs few triangles
# Where each of `Wall.around` lies in an array of (levels, rows, columns).
Side = tuple[slice | int, ...]
_SIDES: tuple[Side, ...] = (np.s_[:, 0], np.s_[:, -1], np.s_[:, :, 0], np.s_[:, :, -1])


class Skin:
    def __init__(self, lattice: Lattice, on_bed: bool) -> None:
        slab = lattice.slab
        self._walls, self._on_bed, self._floor = Wall.around(slab.width), on_bed, slab.bottom
        self.bottom = slab.bottom - _BED_THICKNESS * on_bed
        z, y, x = np.meshgrid(lattice.z, lattice.y, lattice.x, indexing="ij")
        self._rest = np.stack([x, y, z], axis=-1)
        depth = (lattice.z / slab.bottom)[:, None]
        # Water that goes on down fades out, lest its lower edge be taken for the bed.
        self._fading = (1 - depth**3 * (not on_bed))[:, None]
        self._water = (_DEEP + (_SHALLOW - _DEEP) * (1 - depth) ** 2)[:, None]

    def faces(self, shift: Floats, camera: Camera) -> list[tuple[Floats, bool]]:
        """Each side's points, (levels, stations, 3), and whether it faces the camera."""
        sides = zip(_SIDES, self._walls, strict=True)
        return [(self._rest[side] + shift[side], wall.faces(camera.eye)) for side, wall in sides]

    def layer(self, shift: Floats, camera: Camera, glow: Callable[[Side], Floats]) -> Layer:
        """The near sides, which stand for all the water behind them, each with the `glow` of its points."""
        faces = zip(self.faces(shift, camera), _SIDES, strict=True)
        sheets = [(face, self._side_colours(glow(side))) for (face, facing), side in faces if facing]
        for wall in self._walls:
            if self._on_bed and wall.faces(camera.eye):
                edge = wall.points(wall.stations(2), np.array([[self._floor], [self.bottom]]))
                sheets.append((edge, np.array([[_BED_EDGE], [BACKDROP]])))
        return _layer(sheets, camera)

    def _side_colours(self, glow: Floats) -> Floats:
        return BACKDROP + (self._water + glow * (1 - self._water) - BACKDROP) * self._fading


def _layer(sheets: list[tuple[Floats, Floats]], camera: Camera) -> Layer:
    """Join sheets into one layer. Each sheet is a grid of points with their colours."""
    vertices = [np.zeros((3, 7))]
    for points, colours in sheets:
        rows, columns, _ = points.shape
        kept = np.linspace(0, columns - 1, max(2, columns // _COARSER)).round().astype(int)
        grid = np.concatenate([points, np.broadcast_to(colours, (rows, columns, 4))], axis=-1)[:, kept]
        vertices.append(grid.reshape(-1, 7)[grid_triangles(rows, len(kept))])
    joined = np.concatenate(vertices)
    attributes = {"a_position": joined[:, :3], "a_colour": joined[:, 3:]}
    return Layer(("solid.vert", "solid.frag"), attributes, {"u_camera": camera.matrix}, depth_test=False)
