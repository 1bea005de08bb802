"""The outside of the cloud's water, which moves with its particles, and the bed under it."""

import numpy as np

from wavefield.checks import Floats
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import BACKDROP
from wavefield.graphics.drawing.picture import Layer, grid_triangles
from wavefield.graphics.views.block.walls import Wall
from wavefield.graphics.views.swarm.lattice import Lattice

_SHALLOW, _DEEP = np.array([0.02, 0.13, 0.25, 1]), np.array([0.025, 0.05, 0.14, 1])
_BED, _BED_EDGE = (0.085, 0.095, 0.165, 1), (0.36, 0.31, 0.25, 1)
_BED_THICKNESS, _BED_SEEN = 0.016, 0.5
_COARSER = 4  # than the lattice; a smooth colour needs few triangles
# Where each of `Wall.around` lies in an array of (levels, rows, columns).
_SIDES = (np.s_[:, 0], np.s_[:, -1], np.s_[:, :, 0], np.s_[:, :, -1])


class Hull:
    def __init__(self, lattice: Lattice, on_bed: bool) -> None:
        box = lattice.box
        self._walls, self._on_bed, self._floor = Wall.around(box.width), on_bed, box.bottom
        self.bottom = box.bottom - _BED_THICKNESS * on_bed
        z, y, x = np.meshgrid(lattice.z, lattice.y, lattice.x, indexing="ij")
        self._rest = np.stack([x, y, z], axis=-1)
        depth = (lattice.z / box.bottom)[:, None]
        self._colours = _DEEP + (_SHALLOW - _DEEP) * (1 - depth) ** 2
        if not on_bed:  # water that goes on down fades out, lest its lower edge be taken for the bed
            self._colours += (BACKDROP - self._colours) * depth**3

    def faces(self, shift: Floats, camera: Camera) -> list[tuple[Floats, bool]]:
        """Each side's points, (levels, stations, 3), and whether it faces the camera."""
        sides = zip(_SIDES, self._walls, strict=True)
        return [(self._rest[side] + shift[side], wall.faces(camera.eye)) for side, wall in sides]

    def layer(self, shift: Floats, camera: Camera) -> Layer:
        """The far sides and the bed, which together lie behind all of the water."""
        sheets = []
        for face, facing in self.faces(shift, camera):
            if not facing:
                stations = np.linspace(0, face.shape[1] - 1, face.shape[1] // _COARSER).round().astype(int)
                sheets.append((face[:, stations], self._colours[:, None]))
        corners = self._rest[-1][[0, -1]][:, [0, -1]]
        sheets.append((corners, self._bed_colours(corners, camera) if self._on_bed else self._colours[-1]))
        for wall in self._walls:
            if self._on_bed and wall.faces(camera.eye):
                edge = wall.points(wall.stations(2), np.array([[self._floor], [self.bottom]]))
                sheets.append((edge, np.array([[_BED_EDGE], [BACKDROP]])))
        positions, colours = [], []
        for points, colour in sheets:
            order = grid_triangles(*points.shape[:2])
            positions.append(points.reshape(-1, 3)[order])
            colours.append(np.broadcast_to(colour, (*points.shape[:2], 4)).reshape(-1, 4)[order])
        attributes = {"a_position": np.concatenate(positions), "a_colour": np.concatenate(colours)}
        return Layer(("solid.vert", "solid.frag"), attributes, {"u_camera": camera.matrix}, depth_test=False)

    def _bed_colours(self, corners: Floats, camera: Camera) -> Floats:
        """The bed is lost in the water towards its far corner."""
        away = np.linalg.norm(corners - camera.eye, axis=-1, keepdims=True)
        lost = np.minimum((away - away.min()) / _BED_SEEN, 1)
        return _BED + lost * (_DEEP - _BED)
