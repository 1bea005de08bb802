"""Keeping a design crest in files that move frequencies, or that hold only a stretch of time."""

import math
import warnings
from dataclasses import replace

from wavefield.errors import ValidityWarning
from wavefield.seas.definition import DesignCrest
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea

_PERIODS_AFTER = 10  # that a chosen record runs on for
_ROUND_DURATION = 600.0  # s


def with_crest_kept(sea: Sea, moved: Sea, crest: DesignCrest | None) -> Sea:
    """Put the design crest into `moved`, which has the sea's components at other frequencies.

    They take the sea's phases at the crest, and not at time 0.
    """
    if crest is None:
        return moved
    height, x, y, time = crest
    if len(moved) == len(sea):  # unless a current blocks one that has moved
        lost = (modes_of(sea).turns(x, y, time) - modes_of(moved).turns(x, y, time))[0]
        moved = replace(moved, phase=(moved.phase + 360 * lost) % 360)
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):  # the sea itself has given them
        return moved.with_crest(height, x=x, y=y, time=time)


def duration_with_crest(duration: float, sea: Sea, crest: DesignCrest | None) -> float:
    """The duration if it holds the crest, and otherwise a longer round one that does."""
    end = 0.0 if crest is None else crest.time + _PERIODS_AFTER * sea.tp
    return duration if end <= duration else _ROUND_DURATION * math.ceil(end / _ROUND_DURATION)


def missed_crest_note(crest: DesignCrest | None, start: float, end: float) -> tuple[str, ...]:
    """A note, if a record of a sea that does not repeat is without its crest."""
    if crest is None or start < crest.time < end:
        return ()
    return (
        f"The design crest, at {crest.time:g} s, is not within this record, from {start:g} to {end:g} s; "
        "move it with --crest-time, or lengthen the record.",
    )
