"""Telling whether a stored sea repeats over a square tile, and whether it still does under new options."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.options.declaration import flag_of
from wavefield.options.sea import SEA_OPTIONS
from wavefield.sources.apply import AppliedConditions
from wavefield.sources.recipe import Recipe
from wavefield.theory.lattice import nearest_on_lattice

_FEWEST_STEPS = 6  # distinct parts of wave vectors; fewer may fit some lattice by chance
_FINEST_STEP = 1e-4  # of the greatest wave number
_ROUNDING = 1e-9


def leave_lattice_if_moved(recipe: Recipe, options: Mapping[str, Any]) -> Recipe:
    """A stored sea that tiles and loops goes back to free waves if the options move them."""
    moving = [name for name, option in SEA_OPTIONS.items() if option.moves_waves and name in options]
    if recipe.conditions.lattice is None or not (moving or recipe.conditions.tile):
        return recipe
    if not recipe.conditions.tile:
        note = f"{flag_of(moving[0])} moves its waves, so it no longer tiles; give --tile and --repeat-period again"
        recipe = replace(recipe, notes=(*recipe.notes, note))
    return replace(recipe, conditions=replace(recipe.conditions, lattice=None))


def notes_on_lost_tile(stated: Recipe, options: Mapping[str, Any], applied: AppliedConditions) -> tuple[str, ...]:
    """Stored free waves do not say that they tile, so that is found from their wave vectors."""
    stored = len(stated.waves) == 1 and "depth" in stated.water and not stated.conditions.lattice
    if not (stored and options) or applied.conditions.tile or stated.conditions.tile:
        return ()
    flow: dict[str, Any] = {"current": stated.conditions.current, "doppler": stated.conditions.doppler}
    try:
        before = replace(stated.waves[0], **stated.whole_water, **flow)
    except InputError:  # the stated water or current is impossible, and the options have replaced it
        return ()
    side = _find_tile_side(before.wavenumber, before.heading)
    if side is None or _is_on_lattice(applied.sea.wavenumber, applied.sea.heading, side):
        return ()
    return (f"its waves have moved, so it no longer tiles every {side:.6g} m; give --tile {side:.6g} again",)


def _find_tile_side(wavenumber: Floats, heading: Floats) -> float | None:
    """The side in m of the smallest tile, by Euclid's algorithm on the wave vectors' parts along x and y."""
    vectors, noise = wavenumber * np.exp(1j * np.radians(heading)), _ROUNDING * wavenumber.max()
    parts = np.sort(np.abs(np.r_[0, vectors.real, vectors.imag]))
    gaps = np.diff(parts)
    gaps = gaps[gaps > noise]
    if len(gaps) < _FEWEST_STEPS:
        return None
    step = gaps.min()
    while step > _FINEST_STEP * wavenumber.max():
        rests = np.abs(parts - step * np.round(parts / step))
        if rests.max() <= noise:
            return float(math.tau / step)
        step = rests[rests > noise].min()
    return None


def _is_on_lattice(wavenumber: Floats, heading: Floats, side: float) -> bool:
    k, nearest = nearest_on_lattice(wavenumber, heading, side)
    miss = np.abs(k * np.exp(1j * np.radians(nearest - heading)) - wavenumber)
    return bool(miss.max() <= _ROUNDING * wavenumber.max())
