"""Where particles rest: (count, 3), as drawn. Places are scattered, since a regular lattice would show moiré."""

import math

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.views.swarm.lattice import Box
from wavefield.seas.draw import golden_sequence

_SLAB = 0.03  # how far from the sides trails typically lie, in box lengths
_SHEETS, _SHEET_LINES = 7, 9


def filling(box: Box, count: int) -> Floats:
    """Through the whole box, a little denser towards the top and the long sides."""
    along, across, down = np.random.default_rng(0).random((count, 3)).T
    side = 2 * across - 1
    y = box.width / 2 * np.sign(side) * np.abs(side) ** 0.8
    return np.stack([box.length * (along - 0.5), y, box.top + (box.bottom - box.top) * down**1.35], axis=1)


def scattered(box: Box, count: int) -> Floats:
    """Evenly through the whole box."""
    corner = np.append(box.sides / 2, box.top), np.append(-box.sides / 2, box.bottom)
    return np.random.default_rng(0).uniform(corner[1], corner[0], (count, 3))


def weights(count: int) -> Floats:
    """Many faint particles and a few bright ones, which the eye can follow."""
    return np.exp(0.55 * np.random.default_rng(1).standard_normal(count)).clip(0.4, 3)


def near_sides(box: Box, count: int, levels: Floats, orbits: Floats) -> Floats:
    """In a slab inside the box's sides. `orbits` are sizes at the `levels`; large ones are sparse, lest they tangle."""
    around, down = golden_sequence(count), (np.arange(count) + 0.5) / count
    inward = np.random.default_rng(2).random(count)
    crowding = 1 / (orbits + 0.25 * orbits.max() + 1e-30)
    passed = np.append(0, np.cumsum(-np.diff(levels) * (crowding[1:] + crowding[:-1])))
    z = np.interp(down, passed / passed[-1], levels)
    lengths = np.cumsum([0, *box.sides, *box.sides])
    corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])
    rim = np.stack([np.interp(around * lengths[-1], lengths, signs) for signs in corners], axis=1)
    inset = np.minimum(-_SLAB * box.length * np.log1p(-inward), box.width / 2)
    return np.column_stack([rim * (box.sides / 2 - inset[:, None]), z])


def sheets(box: Box, count: int, heading: float) -> Floats:
    """Upright planes across the axis that the waves most nearly follow, each a comb of upright lines."""
    index = np.arange(count)
    down = index / count
    sheet, line = (index % _SHEETS + 0.5) / _SHEETS - 0.5, (index // _SHEETS % _SHEET_LINES) / (_SHEET_LINES - 1) - 0.5
    along_x = abs(math.cos(math.radians(heading))) > 0.4
    x, y = (sheet, 0.99 * line) if along_x else (0.99 * line, sheet)
    return np.stack([box.length * x, box.width * y, box.top + (box.bottom - box.top) * down], axis=1)
