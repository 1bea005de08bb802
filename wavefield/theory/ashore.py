"""A sea's bulk values on its way up a sloping bed."""

from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.theory.bed import wet_part_of
from wavefield.theory.modes import Modes
from wavefield.theory.shoaling import locate, shoal, shoaling_of

# Irregular waves break a few at a time, so the surf is said to begin where their height has lost this much.
_SURF_LOSS = 0.01
_PLACES = 401


class Course(NamedTuple):
    """The sea at some x. Heights are 0 where no waves come."""

    depth: Floats
    height: Floats  # crest to trough where there is one frequency, and otherwise Hs
    heading: Floats  # degrees
    spread: Floats
    breaking: Floats  # the factor by which it has lowered the waves


class Approach(NamedTuple):
    """The sea from the bed's first point to its last."""

    x: Floats
    course: Course
    surf: float | None  # the x at which it begins; None if the waves do not break
    shoreline: float | None


def follow_ashore(modes: Modes, x: Floats) -> Course:
    tables = shoaling_of(modes)
    assert modes.bed is not None and tables is not None
    merged = np.sqrt(modes.energy) / np.where(modes.elevation > 0, modes.elevation, 1)  # twins are one wave
    rows = []
    for some in even_slices(len(x), 2**17 / len(modes)):
        local, breaking = shoal(tables, locate(tables.knots.x, x[some])[0])
        size = local.elevation * merged
        height = 2 * size.sum(axis=1) if tables.is_regular else np.sqrt(8 * np.sum(size**2, axis=1))
        energy = np.where(height[:, None] > 0, size**2, 1)
        mean = (energy * (local.kx + 1j * local.ky) / local.k).sum(axis=1) / energy.sum(axis=1)
        spread = np.sqrt(2 * np.maximum(np.round(1 - np.abs(mean), 13), 0))
        rows.append((height, np.degrees(np.angle(mean)), np.degrees(spread), breaking))
    return Course(modes.bed.depth_at(x), *map(np.concatenate, zip(*rows, strict=True)))


def describe_approach(modes: Modes) -> Approach:
    assert modes.bed is not None
    wet, tables = wet_part_of(modes.bed), shoaling_of(modes)
    assert tables is not None
    x = np.unique(
        np.append(np.linspace(modes.bed.x[0], modes.bed.x[-1], _PLACES), wet.x if len(wet.x) < _PLACES else [])
    )
    begins = 1.0 if tables.is_regular else 1 - _SURF_LOSS
    # Breaking never lessens on the way in, so each pass narrows the search.
    surf, ends = None, wet.x[[0, -1]]
    for _ in range(5):
        trials = np.linspace(ends[0], ends[1], 33)
        if (broken := follow_ashore(modes, trials).breaking < begins).any():
            first = int(np.argmax(broken))
            surf, ends = float(trials[first]), trials[[max(first - 1, 0), first]]
    x = x if surf is None else np.unique(np.append(x, surf))
    return Approach(x, follow_ashore(modes, x), surf, wet.shoreline if np.isfinite(wet.shoreline) else None)
