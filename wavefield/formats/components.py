"""Component tables: our own CSV."""

import os

import numpy as np

from wavefield import atomic
from wavefield.seas.sea import COLUMNS, Sea, checked_sea

FORMAT_VERSION = 1


def write_components(path: str | os.PathLike[str], sea: Sea) -> None:
    """A CSV that loads back as an equal sea. Comment lines above the header hold the version and the water."""
    checked_sea(sea)
    lines = [
        f"# wavefield components, version = {FORMAT_VERSION}",
        f"# depth = {sea.depth!r} m",
        f"# gravity = {sea.gravity!r} m/s2",
        f"# density = {sea.density!r} kg/m3",
        "amplitude (m),omega (rad/s),heading (deg),phase (deg)",
    ]
    lines += (",".join(map(repr, row)) for row in np.column_stack([getattr(sea, name) for name in COLUMNS]).tolist())
    with atomic.replacing(path) as scratch:
        scratch.write_text("\n".join(lines) + "\n", encoding="utf-8")
