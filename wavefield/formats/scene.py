"""Scene files: a sea, its water and its view, in versioned TOML."""

import os

import tomli_w

from wavefield import atomic
from wavefield.seas.sea import COLUMNS, WATER, Sea, checked_sea
from wavefield.view_settings import ViewSettings

FORMAT_VERSION = 1


def write_scene(path: str | os.PathLike[str], sea: Sea, view: ViewSettings | None = None) -> None:
    """A scene that loads back as an equal sea and equal settings. The components are written out in it."""
    checked_sea(sea)
    scene = {
        "version": FORMAT_VERSION,
        "water": {name: getattr(sea, name) for name in WATER},
        "view": (view or ViewSettings()).table(),
        "waves": {name: getattr(sea, name).tolist() for name in COLUMNS},
    }
    with atomic.replacing(path) as scratch:
        scratch.write_text(tomli_w.dumps(scene), encoding="utf-8")
