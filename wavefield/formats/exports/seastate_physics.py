"""The settings with which SeaState adds a sea's current and bound waves, and where it then differs."""

import cmath
import math
from dataclasses import replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.formats.exports.exported import UNCHANGED, Settings
from wavefield.seas.definition import DesignCrest
from wavefield.seas.modes import modes_of, pair_cutoff_of
from wavefield.seas.sea import Sea
from wavefield.theory.current import Current, CurrentProfile
from wavefield.theory.features import features_of, linear_reaches
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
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


def physics_settings(sea: Sea) -> tuple[Settings, tuple[str, ...]]:
    """The settings that add a sea's current and bound waves, and notes on them."""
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
            "the term −½ρ|u|² and its mean. For the flow above still water, set WaveStMod 2: the other rules are for "
            "linear seas."
        )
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


def with_other_pairs(change: str, sea: Sea, settings: Settings, step: float, crest: DesignCrest | None) -> str:
    """Add the pairs that differ to a `change`, for a sea that SeaState stores every `step` s.

    Our cut-off is on a pair's components, and SeaState's is on their bound wave.
    """
    if sea.order == 1:
        return change
    size = ""
    if len(sea) <= MOST_PAIRED:
        highest_sum = min(float(settings["WvHiCOffS"]), math.pi / step)
        spread, ours, theirs = _compare_pairs(sea, float(settings["WvHiCOffD"]), highest_sum, crest)
        if not spread.any():
            return change
        size = (
            f" Its elevation differs by {spread[0]:.2g} m (rms), and its horizontal velocity at z = 0 by "
            f"{math.hypot(*spread[1:]):.2g} m/s."
        )
        if crest is not None:
            size += (
                f" Its design crest is {theirs[0]:.3g} m, not {ours[0]:.3g} m, and the waves' speed under that at "
                f"z = 0 is {math.hypot(*theirs[1:]):.3g} m/s, not {math.hypot(*ours[1:]):.3g} m/s."
            )
    rest = "The linear waves are unchanged." if change == UNCHANGED else f"Apart from that: {change}"
    return (
        "SeaState changes the bound waves: it cuts them off by their own frequency and not their parents', so it takes "
        f"other pairs.{size} To keep ours, use sample --format seastate; with --pair-cutoff inf and the usual time "
        f"step, both take every pair. {rest}"
    )


def _compare_pairs(
    sea: Sea, highest_difference: float, highest_sum: float, crest: DesignCrest | None
) -> tuple[Floats, Floats, Floats]:
    """η, u and v at z = 0: the rms of SeaState's difference from ours, then ours and SeaState's at the crest."""
    modes, index = modes_of(sea), np.arange(len(sea))
    paired = np.isin(index, [] if modes.paired is None else modes.paired)
    phases = math.tau * modes.turns(*((crest.x, crest.y, crest.time) if crest else (0, 0, 0)))[0]
    ours = theirs = _surface_gains(modes) @ np.cos(phases)
    variance, start = np.zeros(3), 0
    for rows in bound_rows(modes_of(replace(sea, pair_cutoff=math.inf))):
        left = index[start : start + len(rows), None]
        is_sum, gains = index >= left, _surface_gains(rows)
        in_ours = paired[left] & paired
        in_theirs = np.abs(rows.omega) <= np.where(is_sum, highest_sum, highest_difference)
        variance += np.sum(gains[:, in_ours != in_theirs] ** 2, axis=1) / 2
        values = gains * np.cos(phases[left] + np.where(is_sum, phases, -phases))
        ours, theirs = ours + values[:, in_ours].sum(axis=1), theirs + values[:, in_theirs].sum(axis=1)
        start += len(rows)
    return np.sqrt(variance), ours, theirs


def _surface_gains(modes: Modes) -> Floats:
    return np.array([FIELDS[name].gain(modes) for name in ("eta", "u", "v")])
