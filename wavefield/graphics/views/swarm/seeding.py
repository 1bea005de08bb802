"""Where particles rest: (count, 3), as drawn. Places are scattered, since a regular lattice would show moiré."""

import math
from collections.abc import Callable

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.views.slab.ground import Ground
from wavefield.graphics.views.swarm.lattice import Slab
from wavefield.seas.draw import golden_sequence

_RIM = 0.03  # how far from the sides trails typically lie, in slab lengths
_LEAST_WATER = 0.25  # a smaller share of the slab gets fewer particles
_SHEETS, _SHEET_LINES = 7, 9


def keep_in_water(ground: Ground, seed: Callable[[int], Floats], count: int) -> Floats:
    """About `count` of the places that `seed` gives, none of them in a sloping bed."""
    rest = seed(count)
    if not ground.slopes:
        return rest
    rest = seed(math.ceil(count / max(float(np.mean(rest[:, 2] > ground.height(rest[:, 0]))), _LEAST_WATER)))
    wet = rest[:, 2] > ground.height(rest[:, 0])
    return rest[wet] if wet.any() else rest[:1]


def fill_slab(slab: Slab, count: int) -> Floats:
    """Rest positions through the whole slab, a little denser towards the top and the long sides."""
    along, across, down = np.random.default_rng(0).random((count, 3)).T
    side = 2 * across - 1
    y = slab.width / 2 * np.sign(side) * np.abs(side) ** 0.8
    return np.stack([slab.length * (along - 0.5), y, slab.top + (slab.bottom - slab.top) * down**1.35], axis=1)


def scatter_evenly(slab: Slab, count: int) -> Floats:
    """Rest positions spread evenly through the whole slab."""
    corner = np.append(slab.sides / 2, slab.top), np.append(-slab.sides / 2, slab.bottom)
    return np.random.default_rng(0).uniform(corner[1], corner[0], (count, 3))


def weights(count: int) -> Floats:
    """Weights that make many particles faint and a few bright, so that the eye can follow those."""
    return np.exp(0.55 * np.random.default_rng(1).standard_normal(count)).clip(0.4, 3)


def near_sides(slab: Slab, count: int, levels: Floats, orbits: Floats) -> Floats:
    """Rest positions just inside the sides, sparser at the `levels` where `orbits` are large and would tangle."""
    around, down = golden_sequence(count), (np.arange(count) + 0.5) / count
    inward = np.random.default_rng(2).random(count)
    crowding = 1 / (orbits + 0.25 * orbits.max() + 1e-30)
    passed = np.append(0, np.cumsum(-np.diff(levels) * (crowding[1:] + crowding[:-1])))
    z = np.interp(down, passed / passed[-1], levels)
    lengths = np.cumsum([0, *slab.sides, *slab.sides])
    corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])
    rim = np.stack([np.interp(around * lengths[-1], lengths, signs) for signs in corners], axis=1)
    inset = np.minimum(-_RIM * slab.length * np.log1p(-inward), slab.width / 2)
    return np.column_stack([rim * (slab.sides / 2 - inset[:, None]), z])


def sheets(slab: Slab, count: int, heading: float) -> Floats:
    """Upright planes across the axis that the waves most nearly follow, each a comb of upright lines."""
    index = np.arange(count)
    down = index / count
    sheet, line = (index % _SHEETS + 0.5) / _SHEETS - 0.5, (index // _SHEETS % _SHEET_LINES) / (_SHEET_LINES - 1) - 0.5
    along_x = abs(math.cos(math.radians(heading))) > 0.4
    x, y = (sheet, 0.99 * line) if along_x else (0.99 * line, sheet)
    return np.stack([slab.length * x, slab.width * y, slab.top + (slab.bottom - slab.top) * down], axis=1)
