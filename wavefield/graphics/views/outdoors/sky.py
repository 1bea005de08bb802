"""The sky: painted once all round, and shown behind the water."""

import math
from functools import cache

import numpy as np

from wavefield.checks import Floats
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.picture import SCREEN, Layer, Painted, grid_triangles
from wavefield.graphics.views.outdoors.fan import HORIZON

SUN = (134.0, 8.0)  # azimuth and elevation
_TOP = 0.7  # the sine of the highest elevation that is painted
_MESH_ROWS, _MESH_COLUMNS = 13, 33
_UNDER_HORIZON = 0.02  # in picture heights


@cache
def painted_sky(width: int, gloom: float) -> Painted:
    uniforms = {"u_sun": direction(*SUN), "u_gloom": gloom}
    layer = Layer(("screen.vert", "clouds.frag"), {"a_corner": SCREEN}, uniforms, depth_test=False)
    return Painted(layer, (width, width // 8))


def sky_mesh(camera: Camera, turn: float) -> Floats:
    """Triangles over the screen down to just under the horizon, with each corner's place in the painted sky."""
    width, height = camera.size
    bottom = np.clip(camera.pixels([0, HORIZON, 0])[1] + _UNDER_HORIZON * height, 0, height)
    pixels = np.stack(np.meshgrid(np.linspace(0, width, _MESH_COLUMNS), np.linspace(0, bottom, _MESH_ROWS)), axis=-1)
    x, y, z = np.moveaxis(camera.ray(pixels), -1, 0)
    around = (math.pi / 2 - np.arctan2(x, y)) / math.tau + turn / 360 % 1 + 0.5
    up = z / np.sqrt(x * x + y * y + z * z) / _TOP
    screen = (pixels / camera.size * 2 - 1) * [1, -1]
    corners = np.concatenate([screen, np.stack([around, up], axis=-1)], axis=-1)
    return corners.reshape(-1, 4)[grid_triangles(_MESH_ROWS, _MESH_COLUMNS)]
