"""Putting a sea under its conditions: the current, the tile, the theory, the wall, the bed, and last the crest."""

import warnings
from dataclasses import replace
from typing import NamedTuple

from wavefield.errors import ValidityWarning
from wavefield.seas.derive import put_on_bed
from wavefield.seas.sea import Sea
from wavefield.seas.tile import tile_sea
from wavefield.seas.validity import BEYOND_THEORY, notes_on_bed, warn_about_limits
from wavefield.sources.conditions import Conditions
from wavefield.theory.bed import plane_beach
from wavefield.theory.features import check_features


class AppliedConditions(NamedTuple):
    sea: Sea
    conditions: Conditions
    loop: float | None  # s, where a tile loops
    blocked: float  # the share of the energy that the current or the bed dropped
    notes: tuple[str, ...]
    doubts: tuple[str, ...]  # the warnings of each step, but for limits: only the finished sea is judged by those


def apply_conditions(sea: Sea, conditions: Conditions, loop: float | None) -> AppliedConditions:
    """Put a linear sea in still water under the conditions. `loop` is the period in which a tile repeats."""
    bed = plane_beach(sea.depth, conditions.slope) if conditions.slope else conditions.bed
    blocked, notes = 0.0, [] if bed is None else notes_on_bed(sea, bed)
    with warnings.catch_warnings(record=True, action="always", category=ValidityWarning) as caught:
        warnings.filterwarnings("ignore", BEYOND_THEORY, ValidityWarning)
        if conditions.current is not None:
            sea = sea.with_current(conditions.current, doppler=conditions.doppler)
            blocked = sea._blocked.share
        cutoff = conditions.pair_cutoff
        if conditions.order == 2 and sea._gauge is not None:  # before a tile moves the record's harmonics
            sea, cutoff = (free := sea.second_order(cutoff)), free.pair_cutoff
            notes.append("took the record's own bound waves out first, so that second order still gives its samples")
        if conditions.tile is not None:
            sea, moved = tile_sea(sea, conditions.tile, loop)
            notes.append(moved)
        if conditions != Conditions():
            lattice = sea.lattice or conditions.lattice
            sea = replace(
                sea, order=conditions.order, pair_cutoff=cutoff, lattice=lattice, is_steep=conditions.is_steep
            )
        if conditions.wall is not None:
            sea = sea.with_wall(conditions.wall, conditions.reflection)
        if bed is not None:
            ashore = warn_about_limits(put_on_bed(sea, bed, conditions.breaking))
            sea, blocked = replace(ashore), ashore._blocked.share  # a copy has dropped nothing, so it warns no more
        if conditions.crest is not None:
            sea = sea.with_crest(
                conditions.crest, x=conditions.crest_x, y=conditions.crest_y, time=conditions.crest_time
            )
    if conditions.tile:
        check_features(sea, "tile")
    doubts = tuple(str(warning.message) for warning in caught if warning.category is ValidityWarning)
    return AppliedConditions(sea, conditions, loop, blocked, tuple(notes), doubts)
