"""Anti-aliased lines, dots, fills and text in pixels, gathered into one triangle strip."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from wavefield.graphics.drawing.lettering import Words, width_of

Colour = tuple[float, float, float, float]
Point = tuple[float, float] | np.ndarray
Path = Sequence[Point] | np.ndarray

# A vertex: x, y, offset from the shape's middle (2), colour (4), the shape's radius.
VERTEX = 9
CORNERS = np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]], np.float32)


def fade(colour: Colour, opacity: float) -> Colour:
    return (*colour[:3], colour[3] * opacity)


def join_strips(strips: np.ndarray) -> np.ndarray:
    """Join strips (count, vertices, VERTEX) into one. Repeating their ends puts triangles of no area between them."""
    return np.concatenate([strips[:, :1], strips, strips[:, -1:]], axis=1).reshape(-1, VERTEX)


class Sketch:
    """Lines, fills and text to draw over a picture. Places are in pixels from the top left, and sizes in `unit`s."""

    def __init__(self, unit: float) -> None:
        self.unit = unit
        self.strips: list[np.ndarray] = []
        self.labels: list[tuple[Words, float, float, Colour]] = []

    def lines(
        self, paths: Path | Sequence[Path], colour: Colour, width: float = 1.0, opacity: np.ndarray | float = 1.0
    ) -> None:
        """Draw paths (..., points, 2), with an opacity for each point if wanted."""
        points = np.asarray(paths, np.float32)
        shape = points.shape[:-1]
        tangent = np.empty_like(points)
        tangent[..., :-1, :] = np.diff(points, axis=-2)
        tangent[..., -1, :] = 0
        tangent[..., 1:, :] += tangent[..., :-1, :].copy()
        radius = max(width * self.unit, 1) / 2
        reach = radius + 0.5
        scale = reach / np.maximum(np.hypot(tangent[..., 0], tangent[..., 1]), 1e-6)
        vertices = np.empty((*shape, 2, VERTEX), np.float32)
        vertices[...] = np.array([[0, 0, side * reach, 0, *colour, radius] for side in (1, -1)], np.float32)
        across = tangent[..., ::-1] * scale[..., None] * np.array([1, -1], np.float32)
        vertices[..., 0, :2], vertices[..., 1, :2] = points + across, points - across
        vertices[..., 7] *= np.asarray(opacity * min(width * self.unit, 1), np.float32)[..., None]
        self.strips.append(join_strips(vertices.reshape(-1, 2 * shape[-1], VERTEX)))

    def dashes(self, start: Point, end: Point, colour: Colour, width: float = 1.0) -> None:
        count = max(1, round(float(np.hypot(*np.subtract(end, start))) / (8 * self.unit)))
        shares = np.linspace(0, 1, 2 * count).reshape(count, 2, 1)
        self.lines(np.add(start, shares * np.subtract(end, start)), colour, width)

    def arrows(
        self, tails: ArrayLike, tips: ArrayLike, colour: Colour, width: float = 1.2, opacity: np.ndarray | float = 1.0
    ) -> None:
        tails, tips = np.reshape(tails, (-1, 2)), np.reshape(tips, (-1, 2))
        length = np.hypot(*(tips - tails).T)[:, None]
        back = (tails - tips) / np.maximum(length, 1e-6) * np.minimum(0.4 * length, 4 * width * self.unit)
        side = 0.5 * back[:, ::-1] * [1, -1]
        strokes = np.stack([[start, tips] for start in (tails, tips + back + side, tips + back - side)])
        self.lines(strokes.transpose(0, 2, 1, 3), colour, width, np.reshape(opacity, (-1, 1)))

    def dots(self, centres: ArrayLike, colour: Colour, radius: float, opacity: np.ndarray | float = 1.0) -> None:
        centres = np.reshape(centres, (-1, 1, 2))
        vertices = np.empty((len(centres), 4, VERTEX), np.float32)
        offsets = CORNERS * (radius * self.unit + 0.5)
        vertices[..., :2], vertices[..., 2:4] = centres + offsets, offsets
        vertices[..., 4:] = (*colour, radius * self.unit)
        vertices[..., 7] *= np.reshape(opacity, (-1, 1))
        self.strips.append(join_strips(vertices))

    def band(self, one_side: Path, other_side: Path, colour: ArrayLike) -> None:
        """Fill between two paths of equal length, with one colour or one for each point."""
        vertices = np.zeros((len(one_side), 2, VERTEX), np.float32)
        vertices[:, 0, :2], vertices[:, 1, :2] = one_side, other_side
        vertices[..., 4:8], vertices[..., 8] = np.reshape(colour, (-1, 1, 4)), 1
        self.strips.append(join_strips(vertices.reshape(1, -1, VERTEX)))

    def box(self, left: float, top: float, right: float, bottom: float, colour: Colour) -> None:
        self.band([(left, top), (right, top)], [(left, bottom), (right, bottom)], colour)

    def shade(self, edge: Path, inward: Point, colour: Colour) -> None:
        """A fill along `edge` (two points) that fades away over the offset `inward`."""
        shares, opacity = np.array([[0], [0.55], [0.7], [0.85], [1]]), (1, 0.85, 0.55, 0.2, 0)
        first, second = (np.add(end, shares * inward) for end in edge)
        self.band(first, second, [fade(colour, each) for each in opacity])

    def text(
        self,
        text: str,
        x: float,
        y: float,
        colour: Colour,
        size: float = 13,
        *,
        align: float = 0.0,
        bold: bool = False,
        room: float = 3000.0,
    ) -> float:
        """Write with the middle at height y, and return the width. `align` is 0 for left and 1 for right.

        Text wider than `room` pixels is cut short.
        """
        printable = "".join(letter if letter.isprintable() else " " for letter in text[:200])
        words = Words(printable, max(1, round(size * self.unit)), bold)
        while width_of(words) > room and len(words.text) > 1:
            words = words._replace(text=words.text[:-2] + "…")
        self.labels.append((words, round(x - align * width_of(words)), round(y), colour))
        return width_of(words)
