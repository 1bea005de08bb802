"""Small pictures for the panel's buttons, in units from their middle."""

import numpy as np

from wavefield.graphics.drawing.sketch import Colour, Path, Point, Sketch


def _wave(y: float, height: float, cycles: float = 1.5, reach: float = 12) -> np.ndarray:
    share = np.linspace(-1, 1, 33)
    return np.column_stack([reach * share, y - height * np.cos(np.pi * cycles * share)])


def _arc(x: float, y: float, radius: float, start: float = 0, end: float = 360) -> np.ndarray:
    angle = np.radians(np.linspace(start, end, 25))
    return np.column_stack([x + radius * np.cos(angle), y - radius * np.sin(angle)])


def _strokes(*corners: Point) -> list[Path]:
    """A line with sharp corners, as separate strokes, which keep their width there."""
    return [corners[index : index + 2] for index in range(len(corners) - 1)]


_FOUR_WAYS = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
_LINES: dict[str, list[Path]] = {
    "cutaway": [
        *_strokes((-11, -4), (0, -9), (11, -4), (11, 4), (0, 9), (-11, 4), (-11, -4), (0, 1), (11, -4)),
        [(0, 1), (0, 9)],
    ],
    "ocean": [_arc(0, -2, 6, 0, 180), [(-12, -2), (12, -2)], _wave(3, 1, 3, 10), _wave(8, 1.3, 2, 12)],
    "section": [_wave(-6.5, 1.8, 2), *(_arc(x, y, size) for x in (-8, 0, 8) for y, size in ((0.5, 2.6), (7.3, 1.5)))],
    "underwater": [_wave(-7, 1.5, 2.5), *([(x, -2), (2.1 * x, 9 - abs(x) / 2)] for x in (-5, -1.7, 1.7, 5))],
    "restart": [[(-5, -5.5), (-5, 5.5)]],
    "back": [[(4, -4.5), (4, 4.5)], *_strokes((0.5, -4.5), (-5, 0), (0.5, 4.5), (0.5, -4.5))],
    "forward": [[(-4, -4.5), (-4, 4.5)], *_strokes((-0.5, -4.5), (5, 0), (-0.5, 4.5), (-0.5, -4.5))],
    "reset": [_arc(0, 0, 5.5, 155, -160), *_strokes((-5.6, -6.2), (-5.4, -2), (-1.4, -2.2))],
    "screenshot": [
        _arc(0, 1, 2.4),
        *_strokes((-7, -3.5), (-3.5, -3.5), (-2, -5.5), (2, -5.5), (3.5, -3.5), (7, -3.5), (7, 5.5), (-7, 5.5)),
        [(-7, 5.5), (-7, -3.5)],
    ],
    "save": [
        [(0, -6), (0, 2)],
        *_strokes((-3.2, -1.2), (0, 2), (3.2, -1.2)),
        *_strokes((-5.5, 2), (-5.5, 5.5), (5.5, 5.5), (5.5, 2)),
    ],
    "slower": [[(-4, 0), (4, 0)]],
    "faster": [[(-4, 0), (4, 0)], [(0, -4), (0, 4)]],
    "fold": _strokes((-2, -5), (3, 0), (-2, 5)),
    "unfold": _strokes((2, -5), (-3, 0), (2, 5)),
    "fullscreen": [
        line for x, y in _FOUR_WAYS for line in _strokes((2 * x, 5 * y), (5.5 * x, 5 * y), (5.5 * x, 2 * y))
    ],
    "help": [np.concatenate([_arc(0, -2.6, 3.1, 170, -60), [(0.2, 1), (0, 2.6)]])],
}
_FILLS: dict[str, list[Path]] = {
    "play": [[(-3.5, -5.5), (5.5, 0), (5.5, 0), (-3.5, 5.5)]],
    "pause": [[(x, -5), (x + 2, -5), (x + 2, 5), (x, 5)] for x in (-4, 2)],
    "restart": [[(5, -5), (-2, 0), (-2, 0), (5, 5)]],
}
_DOTS: dict[str, np.ndarray] = {
    "cloud": np.concatenate([_wave(y, height, 1, 11)[::5] for y, height in ((-6, 2.6), (-1, 1.7), (4, 0.9), (8.5, 0))]),
    "help": np.array([(0, 5.6)]),
}


def draw_icon(sketch: Sketch, name: str, centre: tuple[float, float], colour: Colour) -> None:
    def to_pixels(path: Path) -> np.ndarray:
        return np.add(centre, sketch.unit * np.asarray(path))

    lines = list(_LINES.get(name, []))
    for corners in _FILLS.get(name, []):
        sketch.band(to_pixels(corners[:2]), to_pixels(corners[:1:-1]), colour)
        lines += _strokes(*corners, corners[0])
    for line in lines:
        sketch.lines(to_pixels(line), colour, 1.3)
    if name in _DOTS:
        sketch.dots(to_pixels(_DOTS[name]), colour, 1.1)
