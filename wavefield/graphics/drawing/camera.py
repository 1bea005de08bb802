"""Maps from drawn lengths to the screen."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.picture import Size
from wavefield.options.view import SETTINGS

Look = tuple[float, float, float]  # heading, pitch and roll, in degrees


def focal_length(fov: float) -> float:
    """The focal length, in picture heights, that gives a vertical angle of `fov` degrees."""
    return 0.5 / math.tan(math.radians(fov) / 2)


def zoom_lens(focal: float, zoom: float) -> float:
    """The focal length times the zoom, as far as the field of view may go."""
    longest, shortest = (focal_length(SETTINGS["fov"].bounds[end]) for end in ("least", "most"))
    return min(max(focal * zoom, shortest), longest)


def direction(azimuth: float, elevation: float) -> Floats:
    around, up = math.radians(azimuth), math.radians(elevation)
    return np.array([math.cos(around) * math.cos(up), math.sin(around) * math.cos(up), math.sin(up)])


@dataclass(frozen=True, eq=False)
class Camera:
    matrix: Floats  # to clip space, for points as rows
    eye: Floats
    size: Size

    @classmethod
    def aim(
        cls, eye: Floats, look: Look, focal: float, centre: Floats, size: Size, near: float, far: float
    ) -> "Camera":
        """A camera at `eye` that sees the direction of its `look` at the pixel `centre`. `focal` is in pixels."""
        (heading, pitch, roll), view = look, np.eye(4)
        level, upright = direction(heading - 90, 0), direction(heading, pitch + 90)
        cosine, sine, _ = direction(roll, 0)
        view[:3, :3].T[:] = cosine * level - sine * upright, sine * level + cosine * upright, direction(heading, pitch)
        view[3, :3] = -eye @ view[:3, :3]
        width, height = size
        projection = [
            [2 * focal / width, 0, 0, 0],
            [0, 2 * focal / height, 0, 0],
            [2 * centre[0] / width - 1, 1 - 2 * centre[1] / height, (far + near) / (far - near), 1],
            [0, 0, -2 * far * near / (far - near), 0],
        ]
        return cls(view @ projection, eye, size)

    @classmethod
    def flat(cls, along: Floats, scale: float, centre: Floats, size: Size) -> "Camera":
        """A camera that faces the vertical plane through `along`, at `scale` pixels a unit, with the origin at
        `centre`.
        """
        width, height = size
        matrix = np.zeros((4, 4))
        matrix[:2, 0], matrix[2, 1] = along * 2 * scale / width, 2 * scale / height
        matrix[3] = 2 * centre[0] / width - 1, 1 - 2 * centre[1] / height, 0, 1
        return cls(matrix, np.array([along[1], -along[0], 0]) * 1e3, size)

    def pixels(self, points: ArrayLike) -> Floats:
        """The pixels (..., 2), counted from the top left, at which points (..., 3) are seen."""
        points, (turn, shift) = np.asarray(points), self._to_pixels
        weighted = turn @ points.reshape(-1, 3).T + shift
        return (weighted[:2] / weighted[2]).T.reshape(*points.shape[:-1], 2)

    @cached_property
    def _to_pixels(self) -> tuple[Floats, Floats]:
        """The matrix and the shift that give x, y and 1, each times w, for points as columns."""
        (x, y, _, w), (width, height) = self.matrix.T, self.size
        rows = np.array([(w + x) * width / 2, (w - y) * height / 2, w])
        return rows[:, :3].copy(), rows[:, 3:]

    def ray(self, pixels: ArrayLike) -> Floats:
        """The directions (..., 3) from a perspective camera's eye through pixels (..., 2).

        They are not of unit length.
        """
        screen = (np.asarray(pixels) / self.size * 2 - 1) * [1, -1]
        return np.concatenate([screen, np.ones_like(screen[..., :1])], axis=-1) @ np.linalg.inv(
            self.matrix[:3, [0, 1, 3]]
        )
