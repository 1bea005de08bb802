"""Vertical cuts through the water, coloured by dynamic pressure."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import PRESSURE_COLOURS, as_texture
from wavefield.graphics.drawing.picture import Layer, texel_centres
from wavefield.graphics.views.framing import Framing, round_down
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.outdoors.foam import LACE
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.shore import plan_grid
from wavefield.graphics.views.slab.ground import Ground
from wavefield.graphics.views.slab.steep import SteepCut
from wavefield.seas.adjust import turn_sea
from wavefield.seas.sea import Sea

_LEVELS = 40
_THINNEST = 1e-3  # as drawn: Wheeler's map takes no shallower water, and no land
_SAND_STATIONS = 192
_COLOUR_TEXTURE = as_texture(PRESSURE_COLOURS)


class Wall(NamedTuple):
    """A cut that runs along `axis` (0 for x, 1 for y), at `offset` on the other one. Lengths are as drawn."""

    axis: int
    offset: float
    length: float

    @classmethod
    def around(cls, width: float) -> list["Wall"]:
        """The sides of a slab whose length is 1."""
        return [cls(0, -width / 2, 1), cls(0, width / 2, 1), cls(1, -0.5, width), cls(1, 0.5, width)]

    def points(self, along: Floats, height: Floats | float) -> Floats:
        points = np.empty((*np.broadcast(along, height).shape, 3))
        points[..., self.axis], points[..., 1 - self.axis], points[..., 2] = along, self.offset, height
        return points

    def stations(self, count: int) -> Floats:
        return _space_evenly(self.length, count)

    def ground_under(self, ground: Ground, count: int) -> Floats:
        """The height of the bed at each station."""
        return ground.height(self.points(self.stations(count), 0.0)[:, 0])

    def squareness(self, eye: Floats) -> float:
        """The cosine of the angle between the wall's outward normal and the eye, seen from above."""
        if not self.offset:
            return 1.0
        place = eye.tolist()
        return (place[1 - self.axis] - self.offset) * math.copysign(1, self.offset) / math.hypot(*place[:2])

    def faces(self, eye: Floats) -> bool:
        return self.squareness(eye) > 0


def trace_sides(eta: Floats) -> list[Floats]:
    """The heights along each of `Wall.around`."""
    return [eta[0], eta[-1], eta[:, 0], eta[:, -1]]


@lru_cache(32)
def _space_evenly(length: float, count: int) -> Floats:
    return np.linspace(-length / 2, length / 2, count)


def pressure_limit(sea: Sea, scales: Scales) -> float:
    """The pressure at the ends of the colour bar, in Pa: a round number just over a typical crest's."""
    return round_down(
        1.25 * sea.density * sea.gravity * (0.8 * scales.steep_crest if scales.steep_crest else scales.height / 2)
    )


def _plan_cuts(sea: Sea, parallel: list[Wall], span: float, columns: int, z: Floats, *, may_turn: bool) -> Any:
    axis, along = parallel[0].axis, span * parallel[0].stations(columns)
    x, y = along, span * np.array([wall.offset for wall in parallel])
    if axis and may_turn:  # so that the cuts run along x, and all of them share a compiled kernel
        sea, y = turn_sea(sea, -90), -y
    elif axis:
        x, y = y, x
    return SteepCut(sea, x=x, y=y, z=z) if sea.is_steep else plan_grid(sea, "dynamic_pressure", x=x, y=y, z=z)


def cut_sand(walls: list[Wall], ground: Ground, camera: Camera, fade: float | None = None) -> Layer:
    """The sand under those walls that face the camera. It fades over a drawn height at the foot of the picture."""
    pixel, count = _measure_pixel(camera), _SAND_STATIONS if ground.slopes else 2
    beds = [wall.ground_under(ground, count) for wall in walls]
    tops = [np.maximum(bed + pixel * (1 + (bed > 0)), ground.bottom) for bed in beds]  # dry sand laps over the seam
    strips = _join_strips(walls, camera, tops, [np.full(count, ground.bottom)] * len(walls), count)
    uniforms = {
        "u_camera": camera.matrix,
        "u_fade": (ground.bottom, ground.bottom + (fade or 2 * pixel)),
        "u_pixel": pixel,
    }
    fragment, textures = ("bank.frag", {"u_lace": LACE}) if ground.slopes else ("bed.frag", {})
    return Layer(
        ("wall.vert", fragment), strips, uniforms, textures, mode="triangle_strip", depth_test=False, blend="over"
    )


def _measure_pixel(camera: Camera) -> float:
    return 1 / math.dist(*camera.pixels([[0, 0, 0], [0, 0, -1]]))


def _join_strips(
    walls: list[Wall],
    camera: Camera,
    tops: list[Floats],
    bottoms: list[Floats],
    columns: int,
    extras: list[Floats] | None = None,
) -> dict[str, np.ndarray]:
    """The attributes of wall.vert. Their last column has the `extras`, or else the length along the walls."""
    strips = [np.zeros((1, 7))]
    for index, (wall, top, bottom) in enumerate(zip(walls, tops, bottoms, strict=True)):
        if wall.faces(camera.eye):
            along, strip = wall.stations(len(top))[:, None], np.empty((len(top), 2, 7))
            strip[..., :3] = wall.points(along, np.stack([top, bottom], axis=1))
            strip[..., 3], strip[..., 6] = top[:, None], extras[index][:, None] if extras else along + 2 * index + 1
            strip[..., 4] = texel_centres(columns, along / wall.length + 0.5)
            strip[..., 5] = (index + 0.5 / _LEVELS) / len(walls)
            strips += [strips[-1][-1:], strip[0, :1], strip.reshape(-1, 7)]
    vertices = np.concatenate(strips, dtype=np.float32)
    return {"a_position": vertices[:, :3].copy(), "a_wall": vertices[:, 3:].copy()}


class Walls:
    def __init__(self, sea: Sea, scales: Scales, framing: Framing, walls: list[Wall], columns: int) -> None:
        self.walls, self.limit = walls, pressure_limit(sea, scales)
        self.ground = ground = Ground(scales, framing)
        self.bottom, self._drawn_depth = ground.bottom, framing.drawn_depth
        self._depth, self._columns = ground.depth * framing.per_depth, columns
        self._reach = min(self._depth, 2 * scales.crest * framing.per_motion - self.bottom)
        z = np.maximum(-self._reach / framing.per_depth * np.linspace(0, 1, _LEVELS) ** 2, -sea.depth)
        self._pressures = [
            _plan_cuts(sea, parallel, framing.span, columns, z, may_turn=not ground.slopes)
            for axis in (0, 1)
            if (parallel := [wall for wall in walls if wall.axis == axis])
        ]

    def launch(self, time: float) -> list[jax.Array]:
        return [step(time)["dynamic_pressure"] for step in self._pressures]

    def layers(
        self, pressures: list[np.ndarray], surfaces: list[Floats], camera: Camera, coloured: bool
    ) -> list[Layer]:
        """The walls that face the camera. `surfaces` has the drawn height of the water along each wall."""
        (water, *bed), stations, is_top = self._lay_out(camera, tuple(map(len, surfaces)), coloured)
        places, wall = water.attributes["a_position"].copy(), water.attributes["a_wall"].copy()
        wall[:, 0] = heights = np.concatenate(surfaces).take(stations)
        np.copyto(places[:, 2], heights, where=is_top)
        if self.ground.slopes:  # whose cuts along y could not be turned
            pressures = [cuts.swapaxes(1, 2) if axis else cuts for axis, cuts in enumerate(pressures)]
        pressure = np.concatenate([cut for cuts in pressures for cut in cuts.swapaxes(0, 1)])[..., None]
        textures = {"u_pressure": pressure, "u_colours": _COLOUR_TEXTURE}
        return [replace(water, attributes={"a_position": places, "a_wall": wall}, textures=textures), *bed]

    @keep_last
    def _lay_out(
        self, camera: Camera, counts: tuple[int, ...], coloured: bool
    ) -> tuple[list[Layer], np.ndarray, np.ndarray]:
        """The layers, less the water's surface; the station above each of its vertices; and which are at the top."""
        pixel, rows = _measure_pixel(camera), _LEVELS * len(self.walls)
        numbered = np.split(np.arange(sum(counts), dtype=float), np.cumsum(counts[:-1], dtype=int))
        beds = [wall.ground_under(self.ground, count) for wall, count in zip(self.walls, counts, strict=True)]
        bottoms = [np.maximum(self.bottom, bed - pixel) for bed in beds]
        inverse_depths = [1 / np.maximum(-bed, _THINNEST if self.ground.slopes else 0) for bed in beds]
        water = _join_strips(self.walls, camera, numbered, bottoms, self._columns, inverse_depths)
        # Water that goes on down fades out, lest its lower edge be taken for the bed.
        fade = 0.055 if self._depth > self._drawn_depth else 2 * pixel
        uniforms = {
            "u_camera": camera.matrix,
            "u_fade": (self.bottom, self.bottom + fade),
            "u_reach": self._reach,
            "u_rows": (_LEVELS - 1) / rows,
            "u_gain": coloured * (texel_centres(len(PRESSURE_COLOURS), 1) - 0.5) / self.limit,
        }
        layers = [Layer(("wall.vert", "wall.frag"), water, uniforms, mode="triangle_strip", blend="over")]
        if max(bed.max() for bed in beds) > self.bottom:
            layers.append(cut_sand(self.walls, self.ground, camera, fade))
        return layers, water["a_wall"][:, 0].astype(int), water["a_position"][:, 2] == water["a_wall"][:, 0]
