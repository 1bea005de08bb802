"""The conditions that a scene, a stored sea or the options state, and how later options change them."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import reduce
from typing import Any

import numpy as np

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.seas.sea import MAX_AMPLITUDE, PHYSICS, Sea
from wavefield.theory.current import Current, Part, turn_current
from wavefield.theory.lattice import SIDE_RANGE

_NO_CURRENT_HEADING = "assumed that the current flows along +x (heading 0°); set another with --current-heading"
_NO_CREST_TIME = "put the crest at time 0; choose another with --crest-time"


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The defaults are linear waves in still water. The names are a scene's keys."""

    current: Current | None = None
    doppler: bool = True
    order: int = 1
    pair_cutoff: float | None = None  # Hz
    lattice: float | None = None  # m: of a stored sea that already tiles and loops
    tile: float | None = None  # m
    crest: float | None = None  # m
    crest_x: float = 0.0
    crest_y: float = 0.0
    crest_time: float = 0.0

    @classmethod
    def of(cls, sea: Sea) -> "Conditions":
        """What the sea holds beside its components. A crest or a tile is in the components themselves."""
        return cls(**{name: getattr(sea, name) for name in PHYSICS})

    def shifting_speed(self, heading: float) -> float:
        """The part of the surface current that gives a wave of this heading its Doppler shift, in m/s."""
        if self.current is None or not self.doppler:
            return 0.0
        return self.current.speed * math.cos(math.radians(heading - self.current.heading))

    def changed(self, options: Mapping[str, Any]) -> "Conditions":
        """With those of KEYS that are among the options. A current, crest or tile of 0 removes it."""
        changes = _current(self, options) | _order(self, options) | _crest(self, options)
        changes |= {key: _side(key, options[key], getattr(self, key)) for key in ("tile", "lattice") if key in options}
        return replace(self, **changes)


_SHAPE_OF_CURRENT = ("current_heading", "current_profile", "current_reach")
_PLACE_OF_CREST = ("crest_x", "crest_y", "crest_time")
KEYS = (*(field.name for field in fields(Conditions)), *_SHAPE_OF_CURRENT)


def assumptions(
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


def _refuse_alone(options: Mapping[str, Any], names: tuple[str, ...], needed: str) -> None:
    for name in names:
        if name in options:
            flag = "no-doppler" if name == "doppler" and not options[name] else name.replace("_", "-")
            raise InputError(f"--{flag} needs {needed}")


def _current(own: Conditions, options: Mapping[str, Any]) -> dict[str, Any]:
    current, given = own.current, options.get("current")
    if isinstance(given, Current):
        current = given
    elif given is not None:
        current = _at_speed(current, checks.number("current", given, least=0))
    doppler = options.get("doppler", own.doppler)
    if not isinstance(doppler, bool | np.bool_):
        raise InputError(f"doppler must be true or false; got {doppler!r:.60}")
    if current is None:
        if given is None:  # a sweep of speeds may pass through 0 with its other flags in place
            _refuse_alone(options, (*_SHAPE_OF_CURRENT, "doppler"), "a current; give its speed with --current")
        return {"current": None, "doppler": True}
    if "current_profile" in options or "current_reach" in options:
        current = _with_profile(current, options.get("current_profile"), options.get("current_reach"))
    if "current_heading" in options:
        current = _turned_to(current, checks.number("current heading", options["current_heading"]))
    return {"current": current, "doppler": bool(doppler)}


def _at_speed(current: Current | None, speed: float) -> Current | None:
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
    """One profile, with the current's velocity at the surface."""
    only = current.parts[0] if len(current.parts) == 1 else Part(current.speed, current.heading, "uniform", None)
    profile = only.profile if profile is None else profile.lower() if isinstance(profile, str) else profile
    if profile == "linear" and reach is None and (reach := only.reach) is None:
        raise InputError("a linear current needs --current-reach: the depth, in m, at which it has fallen to nothing")
    return current_from_parts([only._replace(profile=profile, reach=reach)])


def _turned_to(current: Current, heading: float) -> Current:
    if len(current.parts) == 1:
        return current_from_parts([current.parts[0]._replace(heading=heading)])
    return turn_current(current, heading - current.heading)


def _order(own: Conditions, options: Mapping[str, Any]) -> dict[str, Any]:
    order = checks.whole_number("order", options.get("order", own.order), least=1, most=2)
    if order == 1:
        _refuse_alone(options, ("pair_cutoff",), "--order 2")
        return {"order": 1, "pair_cutoff": None}
    cutoff = options.get("pair_cutoff", own.pair_cutoff)
    checked = None if cutoff is None else checks.number("pair_cutoff", cutoff, above=0, infinite=True)
    return {"order": 2, "pair_cutoff": checked}


def _crest(own: Conditions, options: Mapping[str, Any]) -> dict[str, Any]:
    crest = own.crest
    if "crest" in options:
        crest = checks.number("crest", options["crest"], least=0, most=MAX_AMPLITUDE)
        if not crest and own.crest is None:
            raise InputError("crest must be above 0; 0 removes only the crest that a scene states")
    if not crest:
        _refuse_alone(options, _PLACE_OF_CREST, "a design crest; give its height with --crest")
        return {"crest": None, **dict.fromkeys(_PLACE_OF_CREST, 0.0)}
    return {"crest": crest, **{key: checks.number(key, options[key]) for key in _PLACE_OF_CREST if key in options}}


def _side(name: str, given: object, own: float | None) -> float | None:
    if own is not None and checks.number(name, given) == 0:
        return None
    return checks.number(name, given, above=0, least=SIDE_RANGE[0], most=SIDE_RANGE[1])
