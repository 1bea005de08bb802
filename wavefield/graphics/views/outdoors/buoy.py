"""A spar buoy of known height, against which the waves can be judged."""

import math
from functools import cache
from itertools import pairwise

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.picture import grid_triangles

HEIGHT = 4.0  # m above the waterline, at full size

_YELLOW, _BLACK, _WEED, _LAMP = (0.95, 0.56, 0.01), (0.02, 0.02, 0.025), (0.05, 0.055, 0.03), (1.6, 1.5, 1.2)
# The outline that is turned about the axis: each stretch runs up to a height and a radius, in m, in one paint.
_OUTLINE = (
    (-1.5, 0.0, _WEED),
    (-0.5, 0.62, _WEED),
    (0.14, 0.62, _WEED),
    (0.62, 0.62, _YELLOW),
    (0.95, 0.24, _YELLOW),
    (1.7, 0.21, _YELLOW),
    (2.0, 0.2, _BLACK),
    (2.85, 0.17, _YELLOW),
    (2.88, 0.3, _BLACK),
    (2.95, 0.3, _BLACK),
    (2.96, 0.1, _BLACK),
    (3.15, 0.1, _LAMP),
    (3.2, 0.03, _BLACK),
    (3.65, 0.03, _BLACK),
)
_CROSS_MIDDLE, _CROSS_ARM, _CROSS_RADIUS = 3.68, 0.41, 0.05
_SIDES = 14


@cache
def buoy_mesh() -> dict[str, np.ndarray]:
    """Triangles' corners in m from the middle of the waterline, with their normals and paint."""
    pieces = [_cone(low[:2], high[:2], high[2]) for low, high in pairwise(_OUTLINE)]
    arm = _cone((-_CROSS_ARM, _CROSS_RADIUS), (_CROSS_ARM, _CROSS_RADIUS), _YELLOW)
    for side in (-1, 1):
        leaning = arm @ upright_on(np.array([side, 0.0])).T
        pieces.append(np.stack([leaning[:, 0] + [0, 0, _CROSS_MIDDLE], leaning[:, 1], arm[:, 2]], axis=1))
    return dict(zip(("a_position", "a_normal", "a_paint"), np.concatenate(pieces).swapaxes(0, 1), strict=True))


def upright_on(slope: Floats) -> Floats:
    """The rotation that stands the z axis square on a surface of this slope."""
    length = math.hypot(*slope, 1)
    x, y, z = -slope[0] / length, -slope[1] / length, 1 / length
    level = math.hypot(x, z)
    return np.array([[z / level, -x * y / level, x], [0, level, y], [-x / level, -y * z / level, z]])


def _cone(low: tuple[float, float], high: tuple[float, float], paint: tuple[float, float, float]) -> Floats:
    """The corners of a cone between two heights and radii, each with its place, normal and paint: (corners, 3, 3)."""
    angle = np.linspace(0, math.tau, _SIDES + 1)
    outward = np.stack([np.cos(angle), np.sin(angle), 0 * angle], axis=1)
    up = np.array([0, 0, 1.0])
    rise, widening = np.subtract(high, low)
    normal = (rise * outward - widening * up) / math.hypot(rise, widening)
    rings = [[z * up + radius * outward, normal, np.broadcast_to(paint, normal.shape)] for z, radius in (low, high)]
    return np.array(rings).transpose(0, 2, 1, 3).reshape(-1, 3, 3)[grid_triangles(2, _SIDES + 1)]
