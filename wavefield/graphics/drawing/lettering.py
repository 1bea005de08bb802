"""Text as small images, packed into one texture."""

import importlib.util
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

# Text is set larger and then reduced, since hinting at small sizes spaces letters unevenly.
_FINER = 3
# Thin light strokes on a dark ground would otherwise look dim.
_BOLDER = np.round(255 * np.linspace(0, 1, 256) ** 0.8).astype(np.uint8)


class Words(NamedTuple):
    text: str
    size: int  # in pixels
    bold: bool = False


@lru_cache(64)
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont:
    """Open Sans, which vispy ships, so that pictures look alike on every machine."""
    vispy = importlib.util.find_spec("vispy")
    assert vispy is not None and vispy.origin is not None
    name = "OpenSans-Bold.ttf" if bold else "OpenSans-Regular.ttf"
    return ImageFont.truetype(Path(vispy.origin).parent / "util/fonts/data" / name, size)


@lru_cache(1024)
def width_of(words: Words) -> float:
    return _font(_FINER * words.size, words.bold).getlength(words.text) / _FINER


@lru_cache(512)
def image_of(words: Words) -> np.ndarray:
    """An image of the words, with coverage from 0 to 255. The middle of the capitals is the middle of the image."""
    height = 2 * round(0.8 * words.size)
    image = Image.new("L", (_FINER * (int(width_of(words)) + 3), _FINER * height))
    start = _FINER, _FINER * (height // 2 + round(0.36 * words.size))
    ImageDraw.Draw(image).text(start, words.text, 255, _font(_FINER * words.size, words.bold), anchor="ls")
    return _BOLDER[np.asarray(image.reduce(_FINER))]


class Shelves:
    """Where each piece of text lies in a square texture."""

    def __init__(self, side: int) -> None:
        self.side = side
        self.boxes: dict[Words, tuple[int, int, int, int]] = {}  # left, top, width and height
        self._x = self._y = self._height = 0

    def add(self, words: Words) -> bool:
        """Find room for the words; False when the texture is full."""
        height, width = image_of(words)[:, : self.side].shape
        if self._x + width > self.side:
            self._x, self._y, self._height = 0, self._y + self._height, 0
        if self._y + height > self.side:
            return False
        self.boxes[words] = self._x, self._y, width, height
        self._x, self._height = self._x + width, max(self._height, height)
        return True
