"""Telling a file's kind from its content."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wavefield.formats.sampled import is_sampled, read_sampled
from wavefield.formats.swd import read_swd
from wavefield.seas.recipe import Recipe
from wavefield.seas.sea import WATER


def read_file(path: Path, options: Mapping[str, Any]) -> Recipe:
    sea = read_sampled(path) if is_sampled(path) else read_swd(path.read_bytes(), path.name)
    return Recipe(name=path.name, waves=(sea,), water={name: getattr(sea, name) for name in WATER})
