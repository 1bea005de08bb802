"""Making the sea of a recipe. Each option either changes the sea or is refused with the reason."""

import datetime
import math
import operator
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, TypedDict

import numpy as np

from wavefield.base import checks
from wavefield.errors import InputError, ValidityWarning, warn
from wavefield.seas.adjust import adjust_sea
from wavefield.seas.band import Cutoff
from wavefield.seas.conditions import stated
from wavefield.seas.conditions.apply import Applied, apply_conditions
from wavefield.seas.recipe import Formula, Recipe
from wavefield.seas.reshape import reshaped
from wavefield.seas.sea import COLUMNS, Sea, design_crest_of, height_with_crest, summary_of, warn_about_limits
from wavefield.seas.spectrum import Spectrum
from wavefield.theory.current import Current, CurrentProfile
from wavefield.theory.dispersion import DENSITY, GRAVITY, PERIOD_RANGE
from wavefield.theory.limits import Limit
from wavefield.view_settings import ViewSettings


class LoadOptions(TypedDict, total=False):
    """The keywords of `load`, which are the command line's flags. None is the same as leaving one out."""

    hs: float | None
    tp: float | None
    gamma: float | None
    spread: float | None
    height: float | None
    period: float | None
    heading: float | None
    coming_from: float | None
    depth: float | None
    components: int | None
    seed: int | None
    repeat_period: float | None
    record: str | int | datetime.date | None
    site: str | int | tuple[float, float] | None
    cutoff: Cutoff | None
    column: str | int | None
    rate: float | None
    sensor_z: float | None
    current: float | Current | None
    current_heading: float | None
    current_profile: CurrentProfile | None
    current_reach: float | None
    doppler: bool | None
    order: int | None
    pair_cutoff: float | None
    crest: float | None
    crest_time: float | None
    tile: float | None


OPTIONS = tuple(LoadOptions.__annotations__)

_BULK = ("hs", "tp", "heading", "spread")
_MOVING = ("tp", "period", "heading", "spread", "depth")  # the options that move wave vectors
_OPEN_WATER = {"depth": math.inf, "gravity": GRAVITY, "density": DENSITY}
_READ_ONLY_FROM = {
    "record": "it chooses a time in a file of spectra, or a stretch of a record with gaps",
    "site": "it chooses a place in a file of spectra",
    "cutoff": "it drops the noise or the tide of a record",
    "column": "it chooses a gauge in a record",
    "rate": "it times a record that has no time column",
    "sensor_z": "it places the sensor of a pressure record",
}
READING_OPTIONS = tuple(_READ_ONLY_FROM)  # those that say how to read a file, and do not change the sea after that


@dataclass(frozen=True, kw_only=True)
class Source:
    """A sea, and what is known about where it came from."""

    sea: Sea
    spectrum: Spectrum | None  # where the whole sea was drawn from one
    view: ViewSettings
    name: str
    notes: tuple[str, ...]  # the record and site chosen, and what was assumed
    assumed: Mapping[str, str]  # those of the notes that tell of a choice made unasked, by the option that settles it
    confirmed: tuple[str, ...] = ()  # those of the notes that only say what was read
    doubts: tuple[str, ...] = ()  # warnings about a record, or from applying the conditions
    crest: float | None = None  # of a focused group, in m
    recipe: Recipe | None = None  # with the options folded in; None where they went beyond what a recipe holds
    applied: Applied | None = None  # the conditions, and what they did

    @property
    def design_crest(self) -> float | None:
        """In m, unless the sea has been changed since the crest was placed."""
        return crest.height if (crest := design_crest_of(self.sea)) else None

    @property
    def limits(self) -> tuple[Limit, ...]:
        """The sea's limits. A focused group or a design wave is judged by its crest, because Hs says nothing of it."""
        return self.sea._limits(_height(self.sea, self.crest, self.design_crest))


def given_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given, with a compass direction turned into a heading."""
    given = {name: value for name, value in options.items() if value is not None}
    if "coming_from" in given:
        given["heading"] = checks.travel_heading(given.get("heading"), given.pop("coming_from"))
    for irregular, regular in (("hs", "height"), ("tp", "period")):
        if irregular in given and regular in given:
            raise InputError(f"give --{irregular}, for an irregular sea, or --{regular}, for a regular wave; not both")
    return given


def build_source(recipe: Recipe, options: Mapping[str, Any]) -> Source:
    """The recipe's sea under `given_options` options, with a ValidityWarning for each doubt and one for its limits."""
    options = {**recipe.options, **options}
    left = {name: value for name, value in options.items() if name not in recipe.used}
    for name, reason in _READ_ONLY_FROM.items():
        _refuse(recipe, left, name, reason)
    assumed = {option: note for option, note in recipe.assumed.items() if option not in options}
    recipe = replace(recipe, water={**recipe.water, **_taken(left, "depth")}, options={}, assumed=assumed)
    recipe = _off_lattice(recipe.conditioned(_taken(left, *stated.KEYS)), options)
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):
        recipe = _with_drawing(_with_parameters(_with_surface(recipe, left), left), left)
        folded = None if left else recipe
        seas, spectrum = _drawn(recipe, left)
        sea = _adjusted(recipe, reduce(operator.add, seas), left)
    scale = float(sea.amplitude.sum() / (sum(part.amplitude.sum() for part in seas) or 1))
    crest = scale * max(group.focus["crest"] for group in recipe.groups) if recipe.groups else None
    outcome = apply_conditions(sea, recipe.conditions, _loop(recipe))
    notes, doubts = recipe.notes + outcome.notes, recipe.doubts + outcome.doubts
    if crest and _blurs_focus(recipe):
        crest, notes = None, (*notes, "changing the wavelengths blurs the focused group; --crest places an exact crest")
    if recipe.shaped and not np.array_equal(outcome.sea.wavenumber, recipe.waves[0].wavenumber):
        notes += ("its wavelengths have changed, and with them its first shape; Sea.from_surface releases any",)
    for doubt in doubts:
        warn(f"{recipe.name}: {doubt}")
    return Source(
        sea=warn_about_limits(outcome.sea, _height(outcome.sea, crest, recipe.conditions.crest)),
        spectrum=spectrum,
        view=recipe.view,
        name=recipe.name,
        notes=(*recipe.confirmed, *notes, *recipe.assumed.values()),
        assumed=recipe.assumed,
        confirmed=recipe.confirmed,
        doubts=doubts,
        crest=crest,
        recipe=folded,
        applied=outcome,
    )


def _height(sea: Sea, focused_crest: float | None, design_crest: float | None) -> float:
    return max(height_with_crest(sea, design_crest or 0), 2 * (focused_crest or 0))


def _blurs_focus(recipe: Recipe) -> bool:
    """A tile moves frequencies, and a Doppler shift keeps the phases only at the origin."""
    conditions = recipe.conditions
    away = any(group.focus.get("x") or group.focus.get("y") for group in recipe.groups)
    return bool(conditions.tile or (away and conditions.current and conditions.doppler))


def _loop(recipe: Recipe) -> float | None:
    """The period in which a tile repeats."""
    period = recipe.drawing.get("repeat_period")
    if period is None or recipe.conditions.tile is None:
        return None
    return checks.number("repeat_period", period, above=0, least=PERIOD_RANGE[0], most=PERIOD_RANGE[1])


def _taken(options: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: options.pop(name) for name in names if name in options}


def _refuse(recipe: Recipe, options: Mapping[str, Any], name: str, reason: str) -> None:
    if name in options:
        raise InputError(f"--{name.replace('_', '-')} does not apply to {recipe.name}: {reason}")


def _off_lattice(recipe: Recipe, options: Mapping[str, Any]) -> Recipe:
    """A stored sea that tiles and loops goes back to free waves if the options move them."""
    moving = [name for name in _MOVING if name in options]
    if recipe.conditions.lattice is None or not (moving or recipe.conditions.tile):
        return recipe
    if not recipe.conditions.tile:
        note = f"--{moving[0]} moves its waves, so it no longer tiles; give --tile and --repeat-period again"
        recipe = replace(recipe, notes=(*recipe.notes, note))
    return replace(recipe, conditions=replace(recipe.conditions, lattice=None))


def _with_surface(recipe: Recipe, options: Mapping[str, Any]) -> Recipe:
    """Put the waves above a pressure sensor in place of its record."""
    if recipe.pressure is None:
        return recipe
    if "depth" not in recipe.water:
        raise InputError(f"{recipe.name} is a pressure record, which needs the water's depth; give --depth")
    heading = checks.number("heading", options.get("heading", recipe.pressure.head.heading[0]))
    along = recipe.conditions.shifting_speed(heading)
    sea, notes, doubts = recipe.pressure.surface(**{**_OPEN_WATER, **recipe.water}, along=along)
    return replace(
        recipe, pressure=None, waves=(sea, *recipe.waves), notes=recipe.notes + notes, doubts=recipe.doubts + doubts
    )


def _with_parameters(recipe: Recipe, options: dict[str, Any]) -> Recipe:
    """Put into the formulas the options that they take as parameters, so that the result is the formula's own."""
    formulas = [part for part in recipe.spectra if isinstance(part, Formula)] + [g.formula for g in recipe.groups]
    changes = _taken(options, "gamma") if any("gamma" in formula.accepted for formula in formulas) else {}
    _refuse(recipe, options, "gamma", "only JONSWAP and TMA spectra have a peak enhancement")
    focus = {}
    if len(formulas) == 1 == len(recipe.spectra + recipe.groups + recipe.waves):
        if recipe.groups:
            _refuse(recipe, options, "hs", "a focused group is sized by --height, which is twice its crest")
            if "height" in options:
                focus["crest"] = checks.number("height", options.pop("height"), least=0) / 2
        single = [n for n in _BULK if n in formulas[0].accepted and not np.ndim(formulas[0].parameters.get(n, 0))]
        changes |= _taken(options, *single)

    def changed(formula: Formula) -> Formula:
        return formula.changed({name: value for name, value in changes.items() if name in formula.accepted})

    return replace(
        recipe,
        spectra=tuple(changed(part) if isinstance(part, Formula) else part for part in recipe.spectra),
        groups=tuple(replace(g, formula=changed(g.formula), focus={**g.focus, **focus}) for g in recipe.groups),
    )


def _with_drawing(recipe: Recipe, options: dict[str, Any]) -> Recipe:
    drawing = dict(recipe.drawing)
    if recipe.spectra:
        drawing |= _taken(options, "seed")
    if recipe.spectra or recipe.conditions.tile:
        drawing |= _taken(options, "repeat_period")
    if recipe.spectra or recipe.groups:
        drawing |= _taken(options, "components")
    _refuse(recipe, options, "seed", "its phases are set, not drawn at random")
    _refuse(
        recipe, options, "repeat_period", "its frequencies are set, not drawn from a spectrum; --tile can move them"
    )
    hint = "; --cutoff drops the shortest" if "cutoff" in recipe.used else ""
    _refuse(recipe, options, "components", f"it is already a set of components{hint}")
    return replace(recipe, drawing=drawing)


def _drawn(recipe: Recipe, options: dict[str, Any]) -> tuple[list[Sea], Spectrum | None]:
    """Each part as components, and the spectrum if it is all there is."""
    drawing = dict(recipe.drawing)
    if recipe.conditions.tile:
        drawing.pop("repeat_period", None)  # a tile's waves may share a harmonic, so a short loop still has many
    water: dict[str, Any] = {**_OPEN_WATER, **recipe.water}
    seas = [Sea(**{name: getattr(part, name) for name in COLUMNS}, **water) for part in recipe.waves]
    count = {"components": drawing["components"]} if "components" in drawing else {}
    seas += [group.formula.spectrum(water).focus(**group.focus, **count, **water) for group in recipe.groups]
    if not recipe.spectra:
        return seas, None
    parts = [part.spectrum(water) if isinstance(part, Formula) else part for part in recipe.spectra]
    spectrum = reduce(operator.add, (replace(part, depth=checks.water_depth(water["depth"])) for part in parts))
    if seas:
        return [spectrum.realize(**drawing, **water), *seas], None
    for name, instead in (("height", "hs"), ("period", "tp")):
        _refuse(recipe, options, name, f"that is for a regular wave, and a spectrum takes --{instead}")
    spectrum = reshaped(spectrum, **_taken(options, *_BULK))
    return [spectrum.realize(**drawing, **water)], spectrum


def _adjusted(recipe: Recipe, sea: Sea, options: dict[str, Any]) -> Sea:
    summary = summary_of(sea)
    if not summary.regular:
        for name, instead in (("height", "hs"), ("period", "tp")):
            _refuse(recipe, options, name, f"that is for a regular wave, and a sea of many periods takes --{instead}")
    if "height" in options:
        height = checks.number("height", options.pop("height"), least=0, most=2e6)
        if not summary.height:
            raise InputError(f"{recipe.name} has no energy, so it cannot be scaled to a height of {height:g} m")
        sea = replace(sea, amplitude=sea.amplitude / summary.height * height)
    if "period" in options:
        period = checks.number("period", options.pop("period"), above=0, least=PERIOD_RANGE[0], most=PERIOD_RANGE[1])
        sea = replace(sea, omega=sea.omega / sea.omega[np.argmax(sea.amplitude)] * (2 * math.pi / period))
    if not options:
        return sea
    sea = adjust_sea(sea, **options)
    if abs(summary_of(sea).spread - options.get("spread", math.nan)) > 1:
        _refuse(recipe, options, "spread", f"it has too few directions for a spread of {options['spread']:g}°")
    return sea
