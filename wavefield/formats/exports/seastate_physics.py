"""The settings with which SeaState adds a sea's current and bound waves, and where it then differs."""

import cmath
import math
from dataclasses import replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.formats.exports.exported import Settings
from wavefield.seas.modes import modes_of, pair_cutoff_of
from wavefield.seas.sea import Sea
from wavefield.theory.current import Current, CurrentProfile
from wavefield.theory.features import features_of, linear_reaches
from wavefield.theory.pairs import MOST_PAIRED, bound_rows

_NAMES: dict[CurrentProfile, tuple[str, str]] = {
    "power": ("CurrSSV0", "CurrSSDir"),
    "linear": ("CurrNSV0", "CurrNSDir"),
    "uniform": ("CurrDIV", "CurrDIDir"),
}
_MARGIN = 1.001  # on a cut-off, which SeaState compares in single precision


def half_turn(degrees: Floats) -> Floats:
    """Angles in (−180, 180], as SeaState wants them."""
    return 180 - (180 - degrees) % 360


def physics_settings(sea: Sea, step: float) -> tuple[Settings, tuple[str, ...]]:
    """The settings and notes for a sea that SeaState stores every `step` s."""
    settings: Settings = {}
    notes = []
    if sea.current is not None:
        settings |= _current_settings(sea.current, sea.depth) | {"WvCrntMod": int("Doppler shift" in features_of(sea))}
        notes.append("The file does not hold the current: the Curr settings add it. WvCrntMod needs OpenFAST 5.")
    if sea.order == 2:
        highest = min(pair_cutoff_of(sea), float(sea.omega.max()))
        difference, total = (float(f"{_MARGIN * factor * highest:.4g}") for factor in (1, 2))
        settings |= {"WvDiffQTF": True, "WvSumQTF": True, "WvLowCOffD": 0, "WvHiCOffD": difference}
        settings |= {"WvLowCOffS": 0, "WvHiCOffS": total}
        notes.append(
            "The file holds the linear waves: WvDiffQTF and WvSumQTF add the bound ones. SeaState's pressure lacks "
            "the term −½ρ|u|² and its mean."
        )
        notes += _other_pairs(sea, difference, min(total, math.pi / step))
    return settings, tuple(notes)


def _current_settings(current: Current, depth: float) -> Settings:
    """SeaState's settings for a current.

    Parts with one profile add as vectors, and a power law in deep water is uniform.
    """
    totals = dict.fromkeys(_NAMES, 0j)
    for speed, heading, profile, _ in current.parts:
        kind = "uniform" if profile == "power" and math.isinf(depth) else profile
        totals[kind] += cmath.rect(speed, math.radians(heading))
    settings: Settings = {"CurrMod": 1}
    for kind, (speed_name, heading_name) in _NAMES.items():
        settings[speed_name] = round(abs(totals[kind]), 9)
        settings[heading_name] = round(float(half_turn(np.asarray(np.angle(totals[kind], deg=True)).round(4))), 4)
    return settings | {"CurrNSRef": max(linear_reaches(current), default=1)}  # it must be above 0 even if unused


def _other_pairs(sea: Sea, highest_difference: float, highest_sum: float) -> list[str]:
    """A note on the pairs that differ: our cut-off is on a pair's components, and SeaState's on their bound wave."""
    cause = "SeaState cuts off bound waves by their own frequency and not their parents', so it takes other pairs"
    remedy = "For the same ones, give --pair-cutoff inf and the usual time step, or use sample --format seastate."
    if len(sea) > MOST_PAIRED:
        return [f"{cause}. {remedy}"]
    paired, index = np.zeros(len(sea), bool), np.arange(len(sea))
    if (ours := modes_of(sea).paired) is not None:
        paired[ours] = True
    variance, start = 0.0, 0
    for rows in bound_rows(modes_of(replace(sea, pair_cutoff=math.inf))):
        left = index[start : start + len(rows), None]
        theirs = np.abs(rows.omega) <= np.where(index >= left, highest_sum, highest_difference)
        variance += float(np.sum(rows.elevation[theirs != (paired[left] & paired)] ** 2)) / 2
        start += len(rows)
    if not variance:
        return []
    return [f"{cause}: its elevation differs by {math.sqrt(variance):.2g} m (rms), and its flow too. {remedy}"]
