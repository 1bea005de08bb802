"""What a preset or a file says about a sea, before any option has changed it and any component is drawn."""

import datetime as dt
import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from wavefield.base.checks import Floats
from wavefield.options.view import ViewSettings
from wavefield.plots.content import Separation
from wavefield.seas import standard
from wavefield.seas.free_waves import Gauge
from wavefield.seas.sea import Sea
from wavefield.seas.spectrum import Spectrum
from wavefield.sources.conditions import Conditions, update_assumptions
from wavefield.sources.measured import Measurement
from wavefield.theory.dispersion import DENSITY, GRAVITY

FORMULAS: dict[str, Callable[..., Spectrum]] = {
    "jonswap": standard.jonswap,
    "bretschneider": standard.bretschneider,
    "pierson_moskowitz": standard.pierson_moskowitz,
    "jonswap_from_wind": standard.jonswap_from_wind,
    "tma": standard.tma,
    "ochi_hubble": standard.ochi_hubble,
    "torsethaugen": standard.torsethaugen,
    "swell": standard.swell,
}


@dataclass(frozen=True)
class Formula:
    """A standard spectrum by name. Its parameters stay open to change until `spectrum` is called."""

    kind: str
    parameters: Mapping[str, Any]

    @property
    def accepted(self) -> dict[str, bool]:
        """Each parameter that this kind takes, and whether it must be given."""
        listed = inspect.signature(FORMULAS[self.kind]).parameters.values()
        own = {p.name: p.default is p.empty for p in listed if p.kind is p.KEYWORD_ONLY}
        return own | dict.fromkeys(standard.Direction.__annotations__, False)

    def with_parameters(self, changes: Mapping[str, Any]) -> "Formula":
        replaced = {"coming_from"} if "heading" in changes else set()
        return Formula(self.kind, {k: v for k, v in self.parameters.items() if k not in replaced} | dict(changes))

    def spectrum(self, water: Mapping[str, float]) -> Spectrum:
        """Evaluate the formula. A kind that depends on depth or gravity takes them from `water`."""
        shared = {name: value for name, value in water.items() if name in self.accepted}
        return FORMULAS[self.kind](**{**self.parameters, **shared})


@dataclass(frozen=True)
class FocusedGroup:
    """A focused group: a spectrum, with the crest, place and time that `Spectrum.focus` takes."""

    formula: Formula
    focus: Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The sea is the sum of the spectra, the groups and the waves, all put in `water` and under `conditions`."""

    name: str
    spectra: tuple[Formula | Spectrum, ...] = ()
    # For a sea that changes, the times of the first spectra, in s. Those of one time add, and the rest are steady.
    times: tuple[float, ...] = ()
    start: dt.datetime | None = None  # the date of t = 0
    next_record: float | None = None  # s from the one record that was chosen to the next in its file
    relative_bands: Floats | None = None  # a file's frequencies, if they are relative to the current
    groups: tuple[FocusedGroup, ...] = ()
    waves: tuple[Sea, ...] = ()
    shaped: bool = False  # whether the waves add up to a shape, as a released surface does
    measured: Measurement | None = None  # more waves, which depend on the water
    separation: Separation | None = None  # what several gauges showed, once they have become waves
    gauge: Gauge | None = None  # what measured the waves, if they are a record and so hold their bound waves
    water: Mapping[str, float] = field(default_factory=dict)  # those of depth, gravity and density that are stated
    drawing: Mapping[str, Any] = field(default_factory=dict)  # keywords for `Spectrum.realize`
    conditions: Conditions = field(default_factory=Conditions)
    options: Mapping[str, Any] = field(default_factory=dict)  # a scene's own, which the user's override
    view: ViewSettings = field(default_factory=ViewSettings)
    confirmed: tuple[str, ...] = ()  # what was read just as the file or the user said
    notes: tuple[str, ...] = ()  # what was assumed, mended or left unread
    doubts: tuple[str, ...] = ()  # what would spoil the results: each is a ValidityWarning
    assumed: Mapping[str, str] = field(default_factory=dict)  # what was chosen unasked, by the option that settles it
    used: frozenset[str] = frozenset()  # the options that reading has already applied

    @property
    def whole_water(self) -> dict[str, Any]:
        """The stated water, and deep salt water for the rest."""
        return {"depth": math.inf, "gravity": GRAVITY, "density": DENSITY, **self.water}

    def with_conditions(self, options: Mapping[str, Any]) -> "Recipe":
        """This recipe with the options in its conditions, and a note of what they leave unsaid."""
        after = self.conditions.with_options(options)
        return replace(
            self, conditions=after, assumed=update_assumptions(self.assumed, self.conditions, after, options)
        )
