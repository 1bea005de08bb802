"""The conditions that a scene, a stored sea or the options state, and how later options change them."""

import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.options.declaration import flag_of
from wavefield.options.sea import SCENE_OPTIONS, options_of_stage
from wavefield.seas.definition import PHYSICS
from wavefield.seas.physics import Physics
from wavefield.seas.sea import Sea
from wavefield.theory.bed import SLOPE_RANGE
from wavefield.theory.current import Current, Part, turn_current

_NO_CURRENT_HEADING = "assumed that the current flows along +x (heading 0°); set another with --current-heading"
_NO_CREST_TIME = "put the crest at time 0; choose another with --crest-time"


@dataclass(frozen=True, kw_only=True)
class Conditions(Physics):
    """A sea's physics, and what is done to its components once they are drawn.

    The names are a scene's keys, except that `is_steep` is `steep` there.
    """

    tile: float | None = None  # m
    wall: float | None = None  # its x, in m
    reflection: float = 1.0
    slope: float | None = None  # of a plane beach, which becomes the bed once the depth is known
    crest: float | None = None  # m
    crest_x: float = 0.0
    crest_y: float = 0.0
    crest_time: float = 0.0

    @classmethod
    def from_sea(cls, sea: Sea) -> "Conditions":
        """What the sea holds beside the components of `without_wall`. A crest or a tile is in those components."""
        physics = cls(**{name: getattr(sea, name) for name in PHYSICS})
        return physics if sea._wall is None else replace(physics, wall=sea._wall.x, reflection=sea._wall.reflection)

    def with_options(self, options: Mapping[str, Any]) -> "Conditions":
        """These conditions as the options change them. A current, slope, crest or tile of 0 removes it."""
        changes = _change_current(self, options) | _change_order(self, options) | _change_crest(self, options)
        changes |= _change_bed(self, options)
        changes |= _remove_tile(self, options) | ({"is_steep": _check(options, "steep")} if "steep" in options else {})
        if self.wall is None and "wall" not in options:
            _refuse_alone(options, ("reflection",), "a wall; give its x with --wall")
        # An option with no rule of its own is checked as it was declared, and goes to the field of its name.
        plain = {name: _check(options, name) for name in vars(self) if name in options and name not in changes}
        return replace(self, **changes, **plain)


_SHAPE_OF_CURRENT = ("current_heading", "current_profile", "current_reach")
_PLACE_OF_CREST = ("crest_x", "crest_y", "crest_time")
CONDITION_KEYS = tuple(
    dict.fromkeys(key for key in (*vars(Conditions()), *options_of_stage("conditions")) if key != "is_steep")
)


def update_assumptions(
    earlier: Mapping[str, str], before: Conditions, after: Conditions, options: Mapping[str, Any]
) -> dict[str, str]:
    """What stands assumed once the options have changed the conditions, by the option that would settle it."""
    assumed = dict(earlier)
    if before.current is None:
        assumed["current_heading"] = _NO_CURRENT_HEADING
    if before.crest is None:
        assumed["crest_time"] = _NO_CREST_TIME
    if after.current is None or "current_heading" in options or isinstance(options.get("current"), Current):
        assumed.pop("current_heading", None)
    if after.crest is None or "crest_time" in options:
        assumed.pop("crest_time", None)
    return assumed


def current_from_parts(parts: list[Part]) -> Current:
    currents = (
        Current(speed, heading=heading, profile=profile, reach=reach) for speed, heading, profile, reach in parts
    )
    return reduce(operator.add, currents)


def _check(options: Mapping[str, Any], name: str, label: str | None = None) -> Any:
    return SCENE_OPTIONS[name].check(options[name], label)


def _refuse_alone(options: Mapping[str, Any], names: tuple[str, ...], needed: str) -> None:
    """Refuse any of these options that was given, because each means nothing without what is `needed`."""
    for name in names:
        if name in options:
            flag = flag_of(f"no_{name}" if options[name] is False else name)
            raise InputError(f"{flag} needs {needed}")


def _change_current(own: Conditions, options: Mapping[str, Any]) -> dict[str, Any]:
    current, given = own.current, options.get("current")
    if isinstance(given, Current):
        current = given
    elif given is not None:
        current = _scale_current(current, _check(options, "current"))
    doppler = _check(options, "doppler") if "doppler" in options else own.doppler
    if current is None:
        if given is None:  # a sweep of speeds may pass through 0 with its other flags in place
            _refuse_alone(options, (*_SHAPE_OF_CURRENT, "doppler"), "a current; give its speed with --current")
        return {"current": None, "doppler": True}
    if "current_profile" in options or "current_reach" in options:
        current = _with_profile(current, options.get("current_profile"), options.get("current_reach"))
    if "current_heading" in options:
        current = _point_current(current, _check(options, "current_heading", "current heading"))
    return {"current": current, "doppler": doppler}


def _scale_current(current: Current | None, speed: float) -> Current | None:
    """The current scaled to this speed at the surface."""
    if not speed:
        return None
    if current is None:
        return Current(speed)
    if len(current.parts) == 1:
        return current_from_parts([current.parts[0]._replace(speed=speed)])
    if current.speed <= 1e-9 * max(part.speed for part in current.parts):
        raise InputError(f"this current's parts cancel at the surface, so it cannot be scaled to {speed:g} m/s there")
    return current_from_parts([part._replace(speed=part.speed * speed / current.speed) for part in current.parts])


def _with_profile(current: Current, profile: Any, reach: float | None) -> Current:
    """A current of this one profile, with the same velocity at the surface."""
    only = current.parts[0] if len(current.parts) == 1 else Part(current.speed, current.heading, "uniform", None)
    profile = only.profile if profile is None else profile.lower() if isinstance(profile, str) else profile
    if profile == "linear" and reach is None and (reach := only.reach) is None:
        raise InputError("a linear current needs --current-reach: the depth, in m, at which it has fallen to nothing")
    return current_from_parts([only._replace(profile=profile, reach=reach)])


def _point_current(current: Current, heading: float) -> Current:
    if len(current.parts) == 1:
        return current_from_parts([current.parts[0]._replace(heading=heading)])
    return turn_current(current, heading - current.heading)


def _change_order(own: Conditions, options: Mapping[str, Any]) -> dict[str, Any]:
    if (_check(options, "order") if "order" in options else own.order) == 2:
        return {}
    _refuse_alone(options, ("pair_cutoff",), "--order 2")
    return {"pair_cutoff": None}


def _change_crest(own: Conditions, options: Mapping[str, Any]) -> dict[str, Any]:
    if _check(options, "crest") if "crest" in options else own.crest:
        return {}
    if "crest" in options and own.crest is None:
        raise InputError("crest must be above 0; 0 removes only the crest that a scene states")
    _refuse_alone(options, _PLACE_OF_CREST, "a design crest; give its height with --crest")
    return {"crest": None, **dict.fromkeys(_PLACE_OF_CREST, 0.0)}


def _change_bed(own: Conditions, options: Mapping[str, Any]) -> dict[str, Any]:
    if "bed" in options and "slope" in options:
        raise InputError("give --bed or --slope, and not both")
    if "slope" in options:
        slope = parse_slope(options["slope"])
        return {"bed": None, "slope": slope} if slope else {"bed": None, "slope": None, "breaking": True}
    if "bed" in options:
        return {"bed": options["bed"], "slope": None}
    if own.bed is None and own.slope is None:
        _refuse_alone(options, ("breaking",), "a sloping bed; give --slope or --bed")
    return {}


def parse_slope(given: object) -> float:
    """Read a rise over a run, such as 0.02, 1/50, 1:50, 1 in 50 or 2 %."""
    slope, number = given, r"\s*(\d*\.?\d+(?:e-?\d+)?)\s*"
    if isinstance(given, str) and (found := re.fullmatch(rf"{number}(?:(?:/|:|in){number}|(%)\s*)?", given.lower())):
        run = 100 if found[3] else float(found[2] or 1)
        slope = float(found[1]) / run if run else given
    ratio = -1.0 if isinstance(slope, str) else checks.number("slope", slope)
    if ratio and not SLOPE_RANGE[0] <= ratio <= SLOPE_RANGE[1]:
        raise InputError(f"slope must be a rise over a run, such as 1/50 or 0.02, of at most 1; got {given!r:.60}")
    return ratio


def _remove_tile(own: Conditions, options: Mapping[str, Any]) -> dict[str, Any]:
    stated = [name for name in ("tile", "lattice") if name in options and getattr(own, name) is not None]
    return {name: None for name in stated if checks.number(name, options[name]) == 0}
