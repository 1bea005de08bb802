"""The ocean's mesh: a fan of straight rings over all the water that a camera sees, and the nested grids under it.

Lengths are in camera heights, with x to the right of the camera and y ahead of it. A ring is a line of one y, and so of
one distance along the line of sight, whatever the pitch and the roll. The mesh itself never changes: ocean.vert lays it
out from a short table of the rings.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Look
from wavefield.graphics.drawing.picture import Size, grid_triangles
from wavefield.graphics.views.outdoors.nested import NestedGrids

FOCAL = 1.45  # the usual one, in picture heights
_HORIZON = 2e5
_FARTHEST_GRID = 500.0  # and further for crests above the eye, or through a long lens
# Even steps in this power of distance give each grid a like share of what the eye can make out.
_SPACING_POWER = -0.12
# The first two rings lie so many margins before the nearest still water in the picture. The nearer is seen only when a
# crest passes under the camera. A margin is a share of the distance, which is least over flat water.
_HIDDEN_RING, _FIRST_RING, _MARGINS = 3.0, 1.0, (0.02, 0.2)
# The fan is wider than the picture, by a share and by a length, and reaches down to troughs this far under the water.
_SPARE_SHARE, _SPARE_WIDTH, _DEEPEST_TROUGH = 1.04, 0.15, 0.4
# It is wider again by how far particles sway against the one under the eye: this share of their distance, or of crests.
_SWAY_SHARE, _SWAY_IN_CRESTS = 0.16, 1.5
_ROUGH_CREST, _STEEPEST_FACE = 0.25, 0.4  # the crest that needs all those margins; and a slope
_LEAST_DIP = math.radians(8)  # a camera that looks up may still see crests, so its fan reaches this far down
# Few rows: one of thin triangles costs a software renderer as much as eight rows of pixels.
_RING_ROWS, _COLUMNS = np.array([4, 9, 10, 12, 13, 14, 15, 14, 13, 8, 3]), 96
_NEAR_REACH = 6.0  # the finest ripples show up to this many times the distance of the nearest water
_GRID_SHAPES = (32, 120), (104, 552)
# The finest step of the motion that the mesh can show, in cells across and ahead.
_MOTION_STEP = (0.8, 0.6)
_FACE_SLOPE = 0.1  # of a wave that faces the camera, which shows more detail than level water would
_PICTURE_ROWS = 720  # at a detail of 1


def grid_shapes(detail: float) -> list[tuple[int, int]]:
    """The shape of the grids of motion, and that of the grids of slopes."""
    return [(8 * round(rows * detail / 8), 8 * round(columns * detail / 8)) for rows, columns in _GRID_SHAPES]


def _count_cells(detail: float) -> tuple[np.ndarray, int]:
    return np.maximum(np.round(_RING_ROWS * detail).astype(int), 1), round(_COLUMNS * detail)


class Mesh:
    """The vertices of every fan, nearest ring first. Neighbouring rings share their edge, so they are watertight."""

    def __init__(self, detail: float) -> None:
        rows, columns = _count_cells(detail)
        ring, share = np.array([(ring, row / count) for ring, count in enumerate(rows) for row in range(count + 1)]).T
        side, near_rim = np.linspace(-1, 1, columns), np.arange(len(ring)) == 0
        places = np.broadcast_arrays(side, share[:, None], ring[:, None], near_rim[:, None])
        self.attributes = {"a_place": np.stack(places, axis=-1, dtype=np.float32).reshape(-1, 4)}
        starts = columns * np.cumsum([0, *(rows[:-1] + 1)])
        rings = [start + grid_triangles(count + 1, columns) for start, count in zip(starts, rows, strict=True)]
        # The triangles of so many rings, and then those of the rest.
        self.split = cache(lambda count: (np.concatenate(rings[:count]), np.concatenate(rings[count:])))


@dataclass(frozen=True, eq=False)
class Fan:
    motion: NestedGrids
    slopes: NestedGrids
    rings: Floats  # (rings, 3), out to the horizon: the distance, the half-width, and how rows crowd towards it
    near_rings: int
    near_water: Floats  # the distances, along the line of sight, of the nearest still water and of typical near water
    uniforms: dict[str, object]

    @classmethod
    def under(cls, look: Look, focal: float, size: Size, crest: float, detail: float) -> "Fan":
        """The fan for a camera whose `focal` length is in picture heights, over crests of this height."""
        # A rolled picture is covered by covering the level rectangle around it.
        (cosine, sine), corner = (each(math.radians(look[2])) for each in (math.cos, math.sin)), np.divide(size, 2)
        levelling = np.array([[cosine, sine], [-sine, cosine]]) * corner / size[1] / focal
        wide, tall = np.abs(levelling).sum(axis=1).tolist()
        levelling /= [[wide], [tall]]

        opening, relief = math.atan(tall), min(1.0, crest / _ROUGH_CREST)
        down = max(-math.radians(look[1]), min(_LEAST_DIP, opening) - opening)
        ahead, below = math.cos(down), max(math.sin(down), 0)
        near, margin = 1 / math.tan(down + opening), float(np.interp(relief, [0, 1], _MARGINS))
        hidden, first = (near - count * margin * max(abs(near), 0.5) for count in (_HIDDEN_RING, _FIRST_RING))
        # Counted from here, y is in proportion to the distance along the line of sight.
        behind = max(below / max(ahead, 0.03), 0.3 - hidden)
        farthest = _FARTHEST_GRID * math.sqrt(max(1.0, crest)) * max(1.0, focal / FOCAL)
        seen = min(_find_far_edge(down - opening, crest, margin), farthest)
        start, end, last = (np.array([first, seen, farthest]) + behind) ** _SPACING_POWER
        steps = len(_RING_ROWS) - 2
        last = max(last, end + (end - start) / (steps - 1))  # the last grid fades out, so it should lie out of sight
        distances = np.append(hidden, np.linspace(start, last, steps + 1) ** (1 / _SPACING_POWER) - behind)

        along_sight = np.maximum(distances * ahead + below, 0.1 * below)
        half_widths = _SPARE_SHARE * wide * (along_sight + _DEEPEST_TROUGH * relief * below * max(1.0, wide))
        half_widths += _SPARE_WIDTH * relief + np.minimum(_SWAY_SHARE * along_sight, _SWAY_IN_CRESTS * crest)
        rows, columns = _count_cells(detail)
        cells = np.stack([2 * half_widths / columns, np.diff(distances, append=_HORIZON) / rows], axis=1)
        pixel_ahead = along_sight**2 / (focal * _PICTURE_ROWS * detail * (1 + _FACE_SLOPE * np.abs(distances)))
        coarse, fine = grid_shapes(detail)
        motion = NestedGrids(distances, half_widths, coarse, cells * _MOTION_STEP)
        slopes = NestedGrids(distances, half_widths, fine, np.stack([0 * pixel_ahead, pixel_ahead], axis=1))

        ends = np.append(distances, _HORIZON)
        widths = np.append(half_widths, half_widths[-1] + _SPARE_SHARE * wide * ahead * _HORIZON)
        crowding = np.append(np.sqrt((ends[1:] + behind) / (ends[:-1] + behind)), 1)
        reach = _NEAR_REACH * (near + behind)
        uniforms = {
            "u_grids": motion.boxes,
            "u_shapes": (*coarse[::-1], *fine[::-1]),
            "u_levelling": levelling.ravel(),
            "u_near": (behind, 1 / reach),
        }
        near_rings = min(int(np.searchsorted(distances + behind, 0.87 * reach)), len(distances) - 1)
        spread = min(math.sqrt((seen + behind) / (near + behind)), 2)
        nearest = math.cos(opening) / math.sin(down + opening) * np.array([1, spread])
        return cls(motion, slopes, np.stack([ends, widths, crowding], axis=1), max(near_rings, 1), nearest, uniforms)


def _find_far_edge(dip: float, crest: float, margin: float) -> float:
    """How far ahead the top of the picture, which is `dip` radians under the horizon, may meet the water."""
    if dip <= 0:
        return math.inf
    fall = math.tan(dip)
    in_a_trough, down_a_face = (1 + 2 * crest) / fall, 1 / max(fall - _STEEPEST_FACE, 1e-9)
    return min(in_a_trough, down_a_face) + margin / 2
