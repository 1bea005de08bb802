"""One frame as plain arrays. Views make pictures on any thread; only the painter touches OpenGL."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.sketch import Sketch
from wavefield.options.view import Background, QualityName, ViewSettings

Size = tuple[int, int]  # width and height, in pixels

# "glow" adds light, ever less as it nears white. "glass" adds its colour, and hides what is behind by its alpha.
# "erase" makes what is behind transparent.
Blend = Literal["over", "glow", "glass", "erase"]

SCREEN = np.array([[-1, -1], [3, -1], [-1, 3]], np.float32)  # one triangle that covers the frame


@dataclass(frozen=True, eq=False)
class Layer:
    """One draw call. An array that is the same object as in the frame before is not sent again.

    A shader that declares `u_viewport` is given the size, in pixels, of what it draws into.
    """

    shaders: tuple[str, str]
    attributes: Mapping[str, np.ndarray]
    uniforms: Mapping[str, object] = field(default_factory=dict)
    textures: Mapping[str, "Texture"] = field(default_factory=dict)
    indices: np.ndarray | None = None
    mode: str = "triangles"
    depth_test: bool = True
    blend: Blend | None = None
    line_width: float = 0.0  # in picture heights
    defines: tuple[str, ...] = ()  # names for the shaders' #ifdef; a software renderer pays for both sides of an `if`


@dataclass(frozen=True, eq=False)
class PaintedTexture:
    """A texture that a layer paints once for each such object. It wraps sideways, and up too if it is square."""

    layer: Layer
    size: Size


Rows = tuple[np.ndarray, ...]  # of a texture; only those that are new objects are sent
Texture = np.ndarray | Rows | PaintedTexture


@dataclass(frozen=True)
class Picture:
    size: Size
    layers: list[Layer]  # drawn at the quality's resolution
    sketches: list[Sketch]  # drawn over them, at the picture's own
    background: Background | None = None  # None is dark


class Quality(NamedTuple):
    supersampling: float
    detail: float  # scales meshes and grids


QUALITIES: dict[QualityName, Quality] = {
    "low": Quality(0.7, 0.7),
    "medium": Quality(1.0, 1.0),
    "high": Quality(1.5, 1.0),
    "ultra": Quality(2.0, 1.6),
}


class View(Protocol):
    """A view keeps what does not change with time. For a picture it launches its kernels, and then reads back once."""

    def picture(self, settings: ViewSettings, size: Size) -> Picture: ...

    def complete_settings(self, settings: ViewSettings) -> ViewSettings:
        """The settings with what this view chose for itself filled in."""

    def point_at(self, settings: ViewSettings, size: Size, pixel: tuple[float, float]) -> tuple[float, float] | None:
        """The x and y, in m, of the still water under a pixel, in a view that has a probe to put there."""
        return None


def grid_triangles(rows: int, columns: int) -> np.ndarray:
    corner = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).reshape(-1, 1)
    return (corner + np.array([0, 1, columns, 1, columns + 1, columns])).astype(np.uint32).ravel()


def texel_centres(count: int, share: ArrayLike) -> Floats:
    """Texture coordinates at which shares 0 and 1 fall on the first and the last texel."""
    return (0.5 + np.asarray(share) * (count - 1)) / count
