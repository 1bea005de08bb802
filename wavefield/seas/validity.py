"""How near a sea comes to the limits of its theory, and what was dropped or assumed in making it."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from wavefield.errors import warn
from wavefield.seas.definition import AnySea, SeaDefinition
from wavefield.seas.derive import highest_sea, steady_sea_at
from wavefield.seas.modes import intrinsic_of, modes_of
from wavefield.seas.timeline import find_steepest_time
from wavefield.theory.bed import Bed, wet_part_of
from wavefield.theory.dispersion import solve_wavenumber
from wavefield.theory.limits import Limit, bound_limit, slope_limit, steep_limit, wave_limits
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import bound_rows

BEYOND_THEORY = "this sea is beyond"  # how the warning of its limits begins

_HEIGHT_OVER_CREST = 1.7  # of the likeliest wave about a high crest, in a wind sea


def limits_of(sea: SeaDefinition, height: float) -> tuple[Limit, ...]:
    """Judge the sea by a wave of this height."""
    if sea.is_steep:
        return (steep_limit(height, math.tau / sea.wavenumber[0], sea.depth),)
    if sea._history:
        steepest = steady_sea_at(sea, find_steepest_time(sea, sea._history))
        judged = limits_of(highest_sea(sea), height), limits_of(steepest, steepest._summary.height)
        return tuple(max(both, key=lambda limit: limit.value / limit.threshold) for both in zip(*judged, strict=True))
    limits = first_order_limits(modes_of(sea), height, sea._summary.tm01)
    if sea.bed is not None:
        return (*limits, slope_limit(wet_part_of(sea.bed).steepest))
    return (*limits, _bound_limit_of(sea)) if sea.order == 2 else limits


@lru_cache(1)  # it takes every pair, and a sea is judged several times as it is built
def _bound_limit_of(sea: SeaDefinition) -> Limit:
    return bound_limit(bound_share(modes_of(sea), sea._summary.hs))


def warn_about_limits(sea: AnySea, height: float | None = None) -> AnySea:
    """Warn if a current blocked waves, if second order finds no pairs, or if the sea exceeds a limit; and return it.

    The limits are judged by `height`, if that is given.
    """
    if blocked := blocked_note(sea):
        warn(blocked)
    if sea.order == 2 and sea._summary.hs and modes_of(sea).paired is None:
        lowest = intrinsic_of(sea).min() / math.tau
        warn(f"no component is under the cutoff of pairs, so this sea stays linear; the lowest is at {lowest:.3g} Hz")
    limits = limits_of(sea, sea._summary.height if height is None else height)
    if exceeded := [str(limit) for limit in limits if limit.exceeded]:
        warn(f"{BEYOND_THEORY} {theory_of(sea)} theory: " + "; ".join(exceeded))
    return sea


def theory_of(sea: SeaDefinition) -> str:
    return "stream-function" if sea.is_steep else "linear" if sea.order == 1 else "second-order"


def blocked_note(sea: SeaDefinition) -> str | None:
    """What the current or the bed dropped when this very sea was made."""
    count, share = sea._blocked
    if not count:
        return None
    held = (
        f"{count:,} of {count + len(sea):,} components, which held {100 * share:.3g} % of the "
        f"energy{' of the worst record' * bool(sea._history)}"
    )
    if sea.bed is not None:
        return f"{held}, do not travel towards the shore at +x, and were dropped"
    return f"the current blocks {held}; they cannot travel against it, and were dropped"


def notes_on_bed(sea: SeaDefinition, bed: Bed) -> list[str]:
    """What is assumed in putting the sea on this bed."""
    notes = []
    if sea.depth not in (bed.depth[0], math.inf):
        notes.append(f"took the sea to be that at the bed's first point, in {bed.depth[0]:g} m and not {sea.depth:g} m")
    if (gauge := sea._gauge) is not None and bed.depth_at(gauge.last_x) != bed.depth[0]:
        notes.append(
            f"took the record to be from a flat bed, so x = {gauge.last_x:g} no longer gives it; start the bed at the "
            f"{'last ' * gauge.several}gauge"
        )
    return notes


def height_with_crest(sea: SeaDefinition, crest: float) -> float:
    """The height to judge a sea by, if it holds a design crest."""
    return sea._summary.height if sea._summary.regular else max(sea._summary.height, _HEIGHT_OVER_CREST * crest)


def first_order_limits(modes: Modes, height: float, mean_period: float) -> tuple[Limit, ...]:
    """Judge a wave of this height and period. The steepest component sets the steepness if it is nearer breaking."""
    energy, amplitude = modes.energy, np.sqrt(modes.energy)
    shift = energy @ (modes.intrinsic - modes.omega) / (energy.sum() or 1)  # a current shortens opposing waves
    k = float(solve_wavenumber(max(math.tau / mean_period + shift, modes.intrinsic.min()), modes.depth, modes.gravity))
    bulk, *others = wave_limits(height, math.tau / k, modes.depth)
    index = np.argmax(amplitude * modes.k / np.tanh(modes.k * modes.depth))
    single = wave_limits(2 * amplitude[index], math.tau / modes.k[index], modes.depth)[0]
    return (max(bulk, single, key=lambda limit: limit.value / limit.threshold), *others)


def bound_share(modes: Modes, hs: float) -> float:
    """The standard deviation of the bound waves' elevation, over the free waves'."""
    if modes.paired is None or not hs:
        return 0.0
    merged = replace(modes, elevation=np.sqrt(modes.energy))
    return math.sqrt(sum(np.sum(rows.elevation**2) for rows in bound_rows(merged)) / 2) / (hs / 4)
