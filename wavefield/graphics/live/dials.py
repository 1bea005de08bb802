"""What can be changed about the sea in a live view, and how the sea follows.

The height is crest to trough for a regular wave, the crest for a focused group, and otherwise Hs. The dials read the
waves before a current blocks any, and the picture's header reads what is left.

- A change keeps the components and their phases. A new period stretches the clock's reading by the same factor, so
  nothing leaps.
- The panel gives the period or depth that you ask for, and lowers the height if the waves would break. The keys stop
  instead. A steep wave is solved again at each change, and is held at 90 % of the highest.
- A current keeps its profile and its line. A new one is uniform and runs along the waves.
- Over a bed, the slope takes the place of the current. A bed that is no plane beach keeps its own depth and slope.
- A design crest from `--crest` or a scene stays exact. A tiled sea stops tiling.
"""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from wavefield.base import checks
from wavefield.errors import InputError, ValidityWarning
from wavefield.graphics.live.typed import ANGLES, LENGTHS, SHARES, SPEEDS, TIMES, Units
from wavefield.graphics.views.framing import round_down
from wavefield.graphics.views.scales import Scales, runs_backward
from wavefield.seas.adjust import adjust_sea, scale_height
from wavefield.seas.derive import without_wall
from wavefield.seas.sea import Sea, summary_of
from wavefield.sources.apply import apply_conditions
from wavefield.sources.build import build_source
from wavefield.sources.conditions import Conditions, parse_slope
from wavefield.sources.recipe import Formula
from wavefield.sources.source import Source
from wavefield.theory.current import Current, turn_current
from wavefield.theory.dispersion import PERIOD_RANGE

_DECADE = np.concatenate([np.arange(1, 2, 0.1), np.arange(2, 5, 0.25), np.arange(5, 10, 0.5)])
_WIDEST = 80  # degrees of spread
# `adjust_sea` checks the rest.
_BOUNDS = {"height": (1e-9, 1e3), "period": PERIOD_RANGE, "heading": (-360, 360), "current": (-100, 100)}
_CURRENT_STEP = 1 / 40  # of the waves' speed, for a press of a key
_TOLERANCE = 1.001  # on the limits of breaking


class Dial(NamedTuple):
    option: str  # as `load` and `adjust_sea` name it
    units: Units
    stops: tuple[float, ...]  # the round values that a slider rests on, evenly spaced along it

    def share(self, value: float) -> float:
        """How far along the slider a value lies."""
        finite = [stop for stop in self.stops if stop < math.inf]
        index = len(finite) if math.isinf(value) else float(np.interp(value, finite, range(len(finite))))
        return index / (len(self.stops) - 1)

    def stop(self, share: float) -> float:
        return self.stops[round(share * (len(self.stops) - 1))]


def _round_values(least: float, most: float) -> tuple[float, ...]:
    values = (float(f"{step * 10.0**power:.3g}") for power in range(-2, 3) for step in _DECADE)
    return tuple(value for value in values if least <= value <= most)


DIALS = {
    "height": Dial("hs", LENGTHS, _round_values(0.02, 20)),
    "period": Dial("tp", TIMES, _round_values(0.5, 25)),
    "heading": Dial("heading", ANGLES, tuple(range(-175, 181, 5))),  # −180° would read as 180°
    "spread": Dial("spread", ANGLES, tuple(range(_WIDEST + 1))),
    "depth": Dial("depth", LENGTHS, (*_round_values(0.2, 500), math.inf)),
    "current": Dial("current", SPEEDS, tuple(tenths / 10 for tenths in range(-30, 31))),
    "reflection": Dial("reflection", SHARES, tuple(twentieths / 20 for twentieths in range(21))),
    "slope": Dial("slope", SHARES, (0.0, *(1 / run for run in reversed(_round_values(10, 200))))),
}


@dataclass(frozen=True, kw_only=True)
class DialledSource(Source):
    """A sea with what it was made from, so that waves which a current blocks come back when it slackens."""

    bare: Source  # linear, in still water, and before any design crest
    conditions: Conditions
    opened: Conditions  # which give a current or second order its details when it is turned on again

    @property
    def blocking(self) -> str:
        """The share of the energy that the current stops, in words; empty if it is next to none."""
        percent = 100 * self.applied.blocked if self.applied and self.conditions.current else 0.0
        if percent >= 99.5:
            return "blocks over 99 %"
        return f"blocks {percent:.2g} %" if percent >= 0.005 else ""


def as_dialled(source: Source) -> DialledSource:
    if isinstance(source, DialledSource):
        return source
    conditions = source.applied.conditions if source.applied else Conditions.from_sea(source.sea)
    if (bed := conditions.bed) and len(bed.x) == 2 and bed.x[0] == bed.depth[1] == 0:  # as --slope makes it
        conditions = replace(conditions, bed=None, slope=float(bed.depth[0] / bed.x[1]))
    if conditions == Conditions():
        bare = source
    elif source.recipe and not conditions.tile:
        with warnings.catch_warnings(action="ignore", category=ValidityWarning):
            bare = build_source(replace(source.recipe, conditions=Conditions()), {})
    else:  # only the finished components are known
        conditions = replace(conditions, tile=None, lattice=None)
        sea = replace(without_wall(source.sea), current=None, order=1, lattice=None, is_steep=False, bed=None)
        bare = replace(source, sea=sea, recipe=None, applied=None)
    return DialledSource(**vars(source), bare=bare, conditions=conditions, opened=conditions)


def dial_readings(source: Source) -> dict[str, float]:
    """The value of each dial that this sea has. The height of a focused group is its crest.

    They are those of the waves before the current blocks any. The current is negative against the waves.
    """
    dialled = as_dialled(source)
    conditions, source = dialled.conditions, dialled.bare
    current = conditions.current
    summary = summary_of(source.sea)._replace(**_formula_values(source))
    values = {
        "height": source.crest or (summary.height if summary.regular else summary.hs),
        "period": summary.tp,
        "heading": round(180 - (180 - summary.heading) % 360, 6),
        "spread": round(summary.spread, 3),
        "depth": source.sea.depth,
        "current": round(_current_sign(current, summary.heading) * current.speed, 9) if current else 0.0,
    }
    if dialled.opened.slope:
        values["slope"] = conditions.slope or 0.0
    elif conditions.bed:
        del values["depth"], values["current"]
    elif conditions.wall is not None or (len(source.sea) == 1 and not conditions.is_steep):
        values["reflection"] = 0.0 if conditions.wall is None else conditions.reflection
    return {name: value for name, value in values.items() if name != "spread" or _has_spread(source.sea)}


def _has_spread(sea: Sea) -> bool:
    """Whether the waves fan out about a heading. A single wave does not, nor do waves and their reflection."""
    on_one_line = np.allclose(np.sin(np.radians(sea.heading - sea.heading[0])), 0)
    return len(sea) > 1 and not (on_one_line and runs_backward(sea).any())


def list_dials(readings: Mapping[str, float]) -> list[str]:
    """Those that the panel has room for. Reflection takes the place of an idle spread, or else of the current."""
    taken = None if "reflection" not in readings else "current" if "spread" in readings else "spread"
    usual = ["reflection" if name == taken else name for name in DIALS if name not in ("reflection", "slope")]
    ashore = "slope" in readings or "depth" not in readings
    return [*usual[:-1], "slope"] if ashore else usual


def dial_symbols(source: Source) -> dict[str, str]:
    source = as_dialled(source)
    regular = summary_of(source.bare.sea).regular
    height = "crest" if source.crest else "H" if regular else "Hs"
    return {
        "height": height,
        "period": "T" if regular else "Tp",
        "depth": "h",
        "current": source.blocking or "U",
        "reflection": "from a wall",
        "slope": f"1 in {1 / slope:.3g}" if (slope := source.conditions.slope) else "",
    }


def set_dial(source: Source, name: str, value: float) -> tuple[DialledSource, str]:
    """The sea with one dial at `value`, lowered if its waves would break; and anything to say about it."""
    changed = _apply_dial(source, name, value)
    if (excess := _breaking_excess(source, changed)) > _TOLERANCE:
        most = round_down(dial_readings(changed)["height"] / excess, np.arange(10, 101) / 10)
        return _apply_dial(changed, "height", most), f"higher waves would break, so the height is held at {most:g} m"
    if name == "spread" and abs(dial_readings(changed)[name] - value) > 1:
        return changed, f"this sea has too few directions for a spread of {value:g}°"
    return changed, _limit_warning(changed)


def toggle_order(source: Source) -> tuple[DialledSource, str]:
    """The sea at second order if it was linear, and linear if it was not."""
    source = as_dialled(source)
    order = 2 if source.conditions.order == 1 else 1
    conditions = replace(source.conditions, order=order, pair_cutoff=source.opened.pair_cutoff if order == 2 else None)
    changed = _reapply_conditions(source, source.bare, conditions)
    return changed, _limit_warning(changed) or f"second order {'on' if order == 2 else 'off'}"


def step_dial(source: Source, name: str, direction: int) -> tuple[DialledSource, str]:
    """Move a dial up or down by one press of a key. It stops where the waves would break."""
    now, wavelength = dial_readings(source), Scales.measure(as_dialled(source).bare.sea).wavelength
    step = round_down(_CURRENT_STEP * wavelength / now["period"], np.array([1, 2, 5]))
    # Past a wavelength the bed makes no difference, so one press leaps between there and deep water.
    depth = min(source.sea.depth, 0.7 * wavelength) * 0.85 if direction < 0 else source.sea.depth / 0.85
    values = {
        "height": now["height"] * 1.15**direction,
        "period": now["period"] * 1.08**direction,
        "heading": now["heading"] + 10 * direction,
        "spread": float(np.clip(now.get("spread", 0) + 5 * direction, 0, _WIDEST)),
        "depth": math.inf if depth > wavelength and not source.sea.bed else depth,
        "current": (round(now.get("current", 0) / step) + direction) * step,
    }
    changed = _apply_dial(source, name, values[name])
    if _breaking_excess(source, changed) > _TOLERANCE:
        raise InputError("no further: these waves would have broken")
    angle = f"{name} {round(dial_readings(changed)[name])}°" if DIALS[name].units is ANGLES else ""
    blocking = changed.blocking and f"the current {changed.blocking} of the energy"
    return changed, _limit_warning(changed) or angle or blocking


def _apply_dial(source: Source, name: str, value: float) -> DialledSource:
    source, now = as_dialled(source), dial_readings(source)
    if name == "reflection" and name not in now:
        raise InputError("this sea has no wall; open it with --wall")
    if name not in now and name == "slope":
        raise InputError("this sea has no plane beach; open it with --slope")
    if name not in now and name in ("depth", "current"):
        raise InputError(f"this sea's bed is fixed, so its {name} cannot be changed")
    if name not in now:
        these_have = "a single wave has" if len(source.sea) == 1 else "waves that run both ways have"
        raise InputError(f"{these_have} no {name}")
    if name in _BOUNDS:
        checks.number(name, value, least=_BOUNDS[name][0], most=_BOUNDS[name][1])
    if name == "reflection":
        wall = {"wall": source.conditions.wall or 0.0, "reflection": value}
        return _reapply_conditions(source, source.bare, source.conditions.with_options(wall))
    if name == "slope":  # which is not given as an option, since a slope of 0 would then turn breaking back on
        slope = parse_slope(value) or None
        breaking = source.opened.breaking or not slope
        return _reapply_conditions(source, source.bare, replace(source.conditions, slope=slope, breaking=breaking))
    if name == "current":
        if not now.get("reflection", 1):  # a wall that reflects nothing gives way to a current
            source = replace(source, conditions=replace(source.conditions, wall=None, reflection=1.0))
        return _reapply_conditions(source, source.bare, _set_current_speed(source, value, now["heading"]))
    bare = _change_waves(source.bare, name, value)
    factor = {name: value / now[name]} if name in ("height", "period") else {}
    source = replace(source, opened=_scale_conditions(source.opened, **factor))
    return _reapply_conditions(source, bare, _scale_conditions(source.conditions, **factor))


def _reapply_conditions(source: DialledSource, bare: Source, conditions: Conditions) -> DialledSource:
    outcome = apply_conditions(bare.sea, conditions, None)
    recipe = bare.recipe and replace(bare.recipe, conditions=conditions)
    made_from: dict[str, Any] = {"bare": bare, "conditions": conditions, "spectrum": bare.spectrum, "crest": bare.crest}
    return replace(source, sea=outcome.sea, applied=outcome, recipe=recipe, **made_from)


def _scale_conditions(conditions: Conditions, height: float = 1.0, period: float = 1.0) -> Conditions:
    """A design crest grows with the sea and keeps its place among the waves, and the same waves pair."""
    crest = conditions.crest and conditions.crest * height
    cutoff = conditions.pair_cutoff and conditions.pair_cutoff / period
    return replace(conditions, crest=crest, crest_time=conditions.crest_time * period, pair_cutoff=cutoff)


def _set_current_speed(source: DialledSource, speed: float, heading: float) -> Conditions:
    """A current keeps its profile and its line. A new one runs along the waves' `heading`."""
    like = source.conditions if source.conditions.current else source.opened
    current = like.current or Current(1, heading=heading)
    if speed * _current_sign(current, heading) < 0:
        current = turn_current(current, 180 if current.heading < 180 else -180)
    return source.conditions.with_options({"current": current, "doppler": like.doppler}).with_options(
        {"current": abs(speed)}
    )


def _current_sign(current: Current, heading: float) -> int:
    """Return 1 for a current with the waves and −1 for one against them. Straight towards their left counts as 1."""
    return 1 if -90 < round(180 - (180 - current.heading + heading) % 360, 6) <= 90 else -1


def _change_waves(source: Source, name: str, value: float) -> Source:
    """Change the waves but keep their phases. The result has a recipe if the value is a parameter of the old one."""
    option = DIALS[name].option
    if name == "height" and not source.sea.hs:
        raise InputError("a calm sea has no waves to raise; choose a preset")
    options = {"height": 2 * value} if name == "height" and source.crest else {option: value}
    if remade := _rebuild_from_recipe(source, options):
        return remade
    if name == "height":
        drawn = dial_readings(replace(source, recipe=None))[name]
        sea = scale_height(source.sea, drawn, value)
        return replace(source, sea=sea, crest=source.crest and value, recipe=None)
    return replace(source, sea=adjust_sea(source.sea, **{option: value}), recipe=None)


def _rebuild_from_recipe(source: Source, options: dict[str, float]) -> Source | None:
    if source.recipe is None:
        return None
    try:
        with warnings.catch_warnings(action="ignore", category=ValidityWarning):
            remade = build_source(source.recipe, options)
    except InputError:
        return None
    if remade.recipe is None or not _has_same_components(source.sea, remade.sea):
        return None
    return replace(remade, name=source.name, view=source.view)


def _has_same_components(one: Sea, other: Sea) -> bool:
    """Whether the frequencies differ by one factor at most. Otherwise the picture would leap to another sea."""
    return len(one) == len(other) and np.allclose(one.omega / one.omega[0], other.omega / other.omega[0], rtol=1e-9)


def _formula_values(source: Source) -> dict[str, Any]:
    """What the sea's one formula states. Its components come close to these values, but not exactly."""
    recipe = source.recipe
    parts = [*recipe.spectra, *(group.formula for group in recipe.groups), *recipe.waves] if recipe else []
    if len(parts) != 1 or not isinstance(parts[0], Formula):
        return {}
    given = parts[0].parameters
    return {key: given[key] for key in ("hs", "tp", "heading", "spread") if isinstance(given.get(key), int | float)}


def _breaking_excess(before: Source, after: Source) -> float:
    """How many times too high the waves have become. A sea that was opened past breaking may stay as it is."""
    old, new = (max(limit.value / limit.threshold for limit in source.limits[:2]) for source in (before, after))
    return new / max(1.0, old)


def _limit_warning(source: Source) -> str:
    return next((str(limit) for limit in source.limits if limit.exceeded), "")
