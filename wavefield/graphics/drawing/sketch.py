"""Anti-aliased lines, dots, fills and text in pixels, gathered into one triangle strip."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from wavefield.graphics.drawing.lettering import Shelves, Words, width_of

Colour = tuple[float, float, float, float]
Point = tuple[float, float] | np.ndarray
Path = Sequence[Point] | np.ndarray

# A vertex: x, y, offset from the shape's middle (2), colour (4), the shape's radius, and 1 for a paint.
# The whole can be taken in complex pairs.
VERTEX, OFFSETS = 10, {"a_place": 0, "a_colour": 4, "a_stroke": 8}
# A square as a strip. Repeating a strip's ends puts triangles of no area between it and its neighbours.
_SQUARE = np.array([-1 - 1j, -1 - 1j, 1 - 1j, -1 + 1j, 1 + 1j, 1 + 1j], np.complex64)


class Paint(Colour):
    """A colour that is the same on every background. Any other is an ink, which turns dark on a light page."""


def fade(colour: Colour, opacity: float) -> Colour:
    faded = *colour[:3], colour[3] * opacity
    return Paint(faded) if isinstance(colour, Paint) else faded


def _as_complex(points: ArrayLike | Path | Sequence[Path]) -> np.ndarray:
    return np.ascontiguousarray(points, np.float32).view(np.complex64)[..., 0]


@lru_cache(256, typed=True)
def _make_pattern(offsets: tuple[complex, ...], colour: Colour, radius: float, repeats: int = 1) -> np.ndarray:
    """Vertices that lack only their places, in complex pairs."""
    rest = *colour, radius, isinstance(colour, Paint)
    rows = np.array([(0, 0, offset.real, offset.imag, *rest) for offset in offsets], np.float32)
    return np.tile(rows, (repeats, 1)).view(np.complex64)


class Sketch:
    """Lines, fills and text to draw over a picture. Places are in pixels from the top left, and sizes in `unit`s.

    Once it has been drawn it must not change, since the painter keeps it. One that `erases` wipes what is under
    its shapes back to the background, whatever their colours, so that later sketches can write there.
    """

    def __init__(self, unit: float, *, erases: bool = False, outline: Colour | None = None) -> None:
        """An `outline` goes round all its text."""
        self.unit, self.erases, self.outline = unit, erases, outline
        self.strips: list[np.ndarray] = []
        self.labels: list[tuple[Words, float, float, Colour]] = []

    def lines(
        self, paths: Path | Sequence[Path], colour: Colour, width: float = 1.0, opacity: np.ndarray | float = 1.0
    ) -> None:
        """Draw paths (..., points, 2), with an opacity for each point if wanted."""
        points = _as_complex(paths)
        shape, count = points.shape, points.shape[-1]
        points = points.reshape(-1, count)
        across = np.concatenate([points[:, 1:], points[:, -1:]], axis=1)
        across[:, 1:] -= points[:, :-1]
        across[:, 0] -= points[:, 0]
        radius = max(width * self.unit, 1) / 2
        reach = radius + 0.5
        across *= -1j * reach / np.maximum(np.abs(across), 1e-6)
        colour = fade(colour, min(width * self.unit, 1) * (1 if isinstance(opacity, np.ndarray) else opacity))
        vertices = _make_pattern((-reach, reach), colour, radius, count + 1)[None].repeat(len(points), axis=0)
        np.add(points, across, out=vertices[:, 1:-1:2, 0])
        np.subtract(points, across, out=vertices[:, 2::2, 0])
        vertices[:, 0, 0], vertices[:, -1, 0] = vertices[:, 1, 0], vertices[:, -2, 0]
        if isinstance(opacity, np.ndarray):
            alphas = vertices.view(np.float32).reshape(*shape[:-1], 2 * count + 2, VERTEX)[..., 7]
            alphas[..., 1:-1:2] = alphas[..., 2::2] = opacity * colour[3]
        self._add_strips(vertices)

    def dashes(self, start: Point, end: Point, colour: Colour, width: float = 1.0) -> None:
        count = max(1, round(float(np.hypot(*np.subtract(end, start))) / (8 * self.unit)))
        shares = np.linspace(0, 1, 2 * count).reshape(count, 2, 1)
        self.lines(np.add(start, shares * np.subtract(end, start)), colour, width)

    def arrows(
        self, tails: ArrayLike, tips: ArrayLike, colour: Colour, width: float = 1.2, opacity: np.ndarray | float = 1.0
    ) -> None:
        tails, tips = _as_complex(tails).ravel(), _as_complex(tips).ravel()
        length = np.abs(back := tails - tips)
        back *= np.minimum(0.4 * length, 4 * width * self.unit) / np.maximum(length, 1e-6)
        strokes = np.empty((3, len(tips), 2), np.complex64)
        strokes[..., 0], strokes[..., 1] = (tails, tips + back * (1 - 0.5j), tips + back * (1 + 0.5j)), tips
        self.lines(strokes[..., None].view(np.float32), colour, width, np.asarray(opacity).reshape(-1, 1))

    def dots(self, centres: ArrayLike, colour: Colour, radius: float, opacity: np.ndarray | float = 1.0) -> None:
        centres, radius = _as_complex(centres).reshape(-1, 1), radius * self.unit
        offsets = _SQUARE * (radius + 0.5)
        vertices = _make_pattern(tuple(offsets.tolist()), colour, radius)[None].repeat(len(centres), axis=0)
        np.add(centres, offsets, out=vertices[..., 0])
        vertices.view(np.float32)[..., 7] = np.asarray(opacity * colour[3]).reshape(-1, 1)
        self._add_strips(vertices)

    def band(self, one_side: Path, other_side: Path, colour: ArrayLike) -> None:
        """Fill between two paths of equal length, with one colour or one for each point. An array holds paints."""
        vertices = np.zeros((2 * len(one_side) + 2, VERTEX), np.float32)
        pairs = vertices[1:-1].reshape(-1, 2, VERTEX)
        pairs[:, 0, :2], pairs[:, 1, :2] = one_side, other_side
        pairs[..., 4:8], pairs[..., 8] = np.asarray(colour).reshape(-1, 1, 4), 1
        pairs[..., 9] = isinstance(colour[0] if isinstance(colour, list) else colour, Paint | np.ndarray)
        vertices[0], vertices[-1] = vertices[1], vertices[-2]
        self.strips.append(vertices)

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
        words = _fit_words(text, max(1, round(size * self.unit)), bold, room)
        self.labels.append((words, round(x - align * width_of(words)), round(y), colour))
        return width_of(words)

    def include(self, part: "Sketch") -> None:
        self.strips += part.strips
        self.labels += part.labels

    def gather_vertices(self, shelves: Shelves) -> np.ndarray:
        """One strip of the lines and fills, and then of the text, which must be on the `shelves`."""
        if not self.labels:
            return np.concatenate(self.strips)
        written = self.labels
        if self.outline:
            around = np.round(1.3 * self.unit * np.exp(1j * np.pi / 4 * np.arange(8))).tolist()
            copies = [(words, x + at.real, y + at.imag, self.outline) for words, x, y, _ in written for at in around]
            written = copies + written
        rows = [(*shelves.boxes[words], x - 1, y, *ink, isinstance(ink, Paint)) for words, x, y, ink in written]
        labels = np.array(rows, np.float32)[:, None]
        labels[..., 5] -= labels[..., 3] // 2
        extent = (_SQUARE[:, None].view(np.float32) + 1) / 2 * labels[..., 2:4]
        squares = np.full((len(labels), len(_SQUARE), VERTEX), -1, np.float32)
        squares[..., :2], squares[..., 2:4] = labels[..., 4:6] + extent, (labels[..., :2] + extent) / shelves.side
        squares[..., 4:8], squares[..., 9] = labels[..., 6:10], labels[..., 10]
        return np.concatenate([*self.strips, squares.reshape(-1, VERTEX)])

    def _add_strips(self, pairs: np.ndarray) -> None:
        self.strips.append(pairs.view(np.float32).reshape(-1, VERTEX))


@lru_cache(1024)
def _fit_words(text: str, size: int, bold: bool, room: float) -> Words:
    words = Words("".join(letter if letter.isprintable() else " " for letter in text[:200]), size, bold)
    while width_of(words) > room and len(words.text) > 1:
        words = words._replace(text=words.text[:-2] + "…")
    return words
