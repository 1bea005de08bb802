"""Building the sea of a recipe under the user's options.

`build_source` lists the steps. Each takes the options that it can apply, so every option either changes the sea or is
refused with the reason.
"""

import operator
import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from wavefield.base import checks
from wavefield.errors import InputError, ValidityWarning, warn
from wavefield.options.declaration import flag_of
from wavefield.options.sea import SEA_OPTIONS, options_of_stage
from wavefield.seas.adjust import adjust_sea, adjust_spectrum, scale_height, set_period
from wavefield.seas.changing import draw_changing_components
from wavefield.seas.definition import COLUMNS
from wavefield.seas.derive import mark_as_record
from wavefield.seas.physics import doppler_speed
from wavefield.seas.sea import Sea, summary_of
from wavefield.seas.spectrum import DEFAULT_COMPONENTS, Spectrum
from wavefield.seas.validity import warn_about_limits
from wavefield.sources.apply import AppliedConditions, apply_conditions
from wavefield.sources.recipe import Formula, Recipe
from wavefield.sources.relative import shift_relative_spectra
from wavefield.sources.source import Source, height_for_limits
from wavefield.sources.stored_tile import leave_lattice_if_moved, notes_on_lost_tile

_BULK = ("hs", "tp", "heading", "spread")


class _PendingOptions(dict[str, Any]):
    """The options that no step has applied yet."""

    def __init__(self, options: Mapping[str, Any], recipe: Recipe) -> None:
        super().__init__({name: value for name, value in options.items() if name not in recipe.used})
        self._source_name = recipe.name

    def take(self, *names: str) -> dict[str, Any]:
        """Remove and return those of these options that were given."""
        return {name: self.pop(name) for name in names if name in self}

    def refuse(self, name: str, reason: str) -> None:
        """Raise an InputError if this option is still pending."""
        if name in self:
            raise InputError(f"{flag_of(name)} does not apply to {self._source_name}: {reason}")


def build_source(recipe: Recipe, options: Mapping[str, Any]) -> Source:
    """Build the recipe's sea under the options, which have been through `given_options`.

    There is a ValidityWarning for each doubt about the sea, and one for the limits that it exceeds.
    """
    options = {**recipe.options, **options}
    pending = _PendingOptions(options, recipe)
    for name in options_of_stage("reading"):
        pending.refuse(name, SEA_OPTIONS[name].purpose)

    # First the options go into the recipe, as far as it has a place for them.
    stated, water = recipe, {**recipe.water, **pending.take(*options_of_stage("water"))}
    recipe = recipe.with_conditions(pending.take(*options_of_stage("conditions")))
    if (bed := recipe.conditions.bed or stated.conditions.bed) is not None:
        water.setdefault("depth", float(bed.depth[0]))
    assumed = {name: note for name, note in recipe.assumed.items() if name not in options and name not in water}
    if "depth" in options:
        assumed.pop("depth range", None)
    recipe = replace(recipe, water=water, options={}, assumed=assumed)
    recipe = leave_lattice_if_moved(recipe, options)
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):  # only the finished sea is judged
        recipe = _convert_measurement(recipe, pending)
        recipe = shift_relative_spectra(recipe, pending.get("heading"))
        recipe = _set_formula_parameters(recipe, pending)
        recipe = _set_drawing(recipe, pending)
        recipe_is_complete = not pending

        # Those that are left scale and turn the spectrum if that is all there is, and otherwise the components.
        parts = _make_waves_and_groups(recipe)
        spectrum = None if recipe.times else _sum_spectra(recipe)
        if spectrum is not None and not parts:
            spectrum = _adjust_spectrum(spectrum, pending)
        drawn = [] if spectrum is None else [_draw_sea(spectrum, recipe)]
        if recipe.times:
            changing, notes = _draw_changing_sea(recipe, pending)
            drawn, recipe = [changing], replace(recipe, notes=recipe.notes + notes)
        sea = _adjust_components(reduce(operator.add, drawn + parts), recipe.name, pending)
        sea = sea if recipe.next_record is None else replace(sea, _next_record=recipe.next_record)
        sea = mark_as_record(sea, recipe.gauge if len(drawn + parts) == 1 else None)

    # Last come the current, the tile, the order, the wall, the bed and the design crest.
    applied = apply_conditions(sea, recipe.conditions, _loop_period(recipe))
    recipe = replace(recipe, notes=recipe.notes + notes_on_lost_tile(stated, options, applied))
    crest = _focused_crest(recipe, drawn + parts, sea)
    if blurred := crest and _blurs_focus(recipe, applied.sea):
        crest = None
    doubts = recipe.doubts + applied.doubts
    for doubt in doubts:
        warn(f"{recipe.name}: {doubt}")
    return Source(
        sea=warn_about_limits(applied.sea, height_for_limits(applied.sea, crest, recipe.conditions.crest)),
        spectrum=None if parts else spectrum,
        view=recipe.view,
        name=recipe.name,
        notes=_collect_notes(recipe, applied, blurred=bool(blurred)),
        assumed=recipe.assumed,
        confirmed=recipe.confirmed,
        doubts=doubts,
        crest=crest,
        recipe=recipe if recipe_is_complete else None,
        applied=applied,
        separation=recipe.separation,
    )


def _convert_measurement(recipe: Recipe, pending: _PendingOptions) -> Recipe:
    """Put the waves that a pressure sensor or a row of gauges measured in place of its record."""
    if (measured := recipe.measured) is None:
        return recipe
    if "depth" not in recipe.water:
        raise InputError(f"{recipe.name} is {measured.kind}, which needs the water's depth; give --depth")
    if measured.heading is None:
        for name in ("heading", "spread"):
            pending.refuse(name, "its gauges lie along x, so its waves travel towards +x and −x")
    along = doppler_speed(
        recipe.conditions, SEA_OPTIONS["heading"].check(pending.get("heading", measured.heading or 0))
    )
    water = {name: checks.number(name, v, above=0, infinite=name == "depth") for name, v in recipe.whole_water.items()}
    found = measured.surface(**water, along=along)
    return replace(
        recipe,
        measured=None,
        separation=found.separation,
        waves=(found.sea, *recipe.waves),
        notes=recipe.notes + found.notes,
        doubts=recipe.doubts + found.doubts,
    )


def _set_formula_parameters(recipe: Recipe, pending: _PendingOptions) -> Recipe:
    """Give the formulas the options that they take as parameters, so that the result is the formula's own.

    Bulk values such as Hs describe the whole sea, so a formula takes them only if it is the sea's one part.
    """
    formulas = [part for part in recipe.spectra if isinstance(part, Formula)] + [g.formula for g in recipe.groups]
    changes = pending.take("gamma") if any("gamma" in formula.accepted for formula in formulas) else {}
    pending.refuse("gamma", "only JONSWAP and TMA spectra have a peak enhancement")
    focus = {}
    if len(formulas) == 1 == len(recipe.spectra + recipe.groups + recipe.waves):
        if recipe.groups:
            pending.refuse("hs", "a focused group is sized by --height, which is twice its crest")
            if "height" in pending:
                focus["crest"] = checks.number("height", pending.pop("height"), least=0) / 2
        only = formulas[0]
        changes |= pending.take(*(n for n in _BULK if n in only.accepted and not np.ndim(only.parameters.get(n, 0))))

    def change(formula: Formula) -> Formula:
        return formula.with_parameters({name: value for name, value in changes.items() if name in formula.accepted})

    return replace(
        recipe,
        spectra=tuple(change(part) if isinstance(part, Formula) else part for part in recipe.spectra),
        groups=tuple(replace(g, formula=change(g.formula), focus={**g.focus, **focus}) for g in recipe.groups),
    )


def _set_drawing(recipe: Recipe, pending: _PendingOptions) -> Recipe:
    """Record how to draw the components, and refuse those options if there is nothing to draw."""
    drawing = dict(recipe.drawing)
    if recipe.spectra:
        drawing |= pending.take("seed")
    if recipe.spectra or recipe.conditions.tile:
        drawing |= pending.take("repeat_period")
    if recipe.spectra or recipe.groups:
        drawing |= pending.take("components")
    pending.refuse("seed", "its phases are set, not drawn at random")
    pending.refuse("repeat_period", "its frequencies are set, not drawn from a spectrum; --tile can move them")
    hint = "; --cutoff drops the shortest" if "cutoff" in recipe.used else ""
    pending.refuse("components", f"it is already a set of components{hint}")
    return replace(recipe, drawing=drawing)


def _make_waves_and_groups(recipe: Recipe) -> list[Sea]:
    """The parts whose phases are not random, each as a sea in the recipe's water."""
    water = recipe.whole_water
    count = {"components": recipe.drawing["components"]} if "components" in recipe.drawing else {}
    waves = [Sea(**{name: getattr(part, name) for name in (*COLUMNS, "_history")}, **water) for part in recipe.waves]
    return waves + [group.formula.spectrum(water).focus(**group.focus, **count, **water) for group in recipe.groups]


def _sum_spectra(recipe: Recipe) -> Spectrum | None:
    if not recipe.spectra:
        return None
    water = recipe.whole_water
    parts = [part.spectrum(water) if isinstance(part, Formula) else part for part in recipe.spectra]
    return reduce(operator.add, (replace(part, depth=checks.water_depth(water["depth"])) for part in parts))


def _adjust_spectrum(spectrum: Spectrum, pending: _PendingOptions) -> Spectrum:
    _refuse_regular_options(pending, "a spectrum")
    return adjust_spectrum(spectrum, **pending.take(*_BULK))


def _draw_sea(spectrum: Spectrum, recipe: Recipe) -> Sea:
    drawing = dict(recipe.drawing)
    if recipe.conditions.tile:
        drawing.pop("repeat_period", None)  # a tile's waves may share a harmonic, so a short loop still has many
    return spectrum.realize(**drawing, **recipe.whole_water)


def _draw_changing_sea(recipe: Recipe, pending: _PendingOptions) -> tuple[Sea, tuple[str, ...]]:
    """A spread is given to every record. Other bulk values are left to scale and turn the whole sea."""
    for name in recipe.drawing.keys() - {"components", "seed"}:
        raise InputError(f"{flag_of(name)} does not apply to a sea that changes with time; take one record")
    moments: dict[float, list[Formula | Spectrum]] = {time: [] for time in sorted(recipe.times)}
    for time, part in zip(recipe.times, recipe.spectra, strict=False):
        moments[time].append(part)
    steady, spread = recipe.spectra[len(recipe.times) :], pending.take("spread")
    sums = (_sum_spectra(replace(recipe, spectra=(*parts, *steady))) for parts in moments.values())
    spectra = [adjust_spectrum(spectrum, **spread) for spectrum in sums if spectrum]
    drawing = {"components": DEFAULT_COMPONENTS, "seed": 0, **recipe.drawing}
    columns, notes = draw_changing_components(np.array([*moments]), recipe.start, spectra, **drawing)
    return Sea(**columns, **recipe.whole_water), notes


def _adjust_components(sea: Sea, name: str, pending: _PendingOptions) -> Sea:
    """Apply every option that is still pending by scaling and turning the components."""
    summary = summary_of(sea)
    if not summary.regular:
        _refuse_regular_options(pending, "a sea of many periods")
    if "height" in pending:
        height = SEA_OPTIONS["height"].check(pending.pop("height"))
        if not summary.height:
            raise InputError(f"{name} has no energy, so it cannot be scaled to a height of {height:g} m")
        sea = scale_height(sea, summary.height, height)
    if "period" in pending:
        sea = set_period(sea, SEA_OPTIONS["period"].check(pending.pop("period")))
    if pending:
        sea = adjust_sea(sea, **pending)
    if "spread" in pending and abs(summary_of(sea).spread - pending["spread"]) > 1:
        pending.refuse("spread", f"it has too few directions for a spread of {pending['spread']:g}°")
    return sea


def _refuse_regular_options(pending: _PendingOptions, kind_of_sea: str) -> None:
    for name, instead in (("height", "hs"), ("period", "tp")):
        pending.refuse(name, f"that is for a regular wave, and {kind_of_sea} takes --{instead}")


def _loop_period(recipe: Recipe) -> float | None:
    """The period in which a tile repeats."""
    period = recipe.drawing.get("repeat_period")
    return None if period is None or recipe.conditions.tile is None else SEA_OPTIONS["repeat_period"].check(period)


def _focused_crest(recipe: Recipe, parts: list[Sea], sea: Sea) -> float | None:
    """The crest of the highest focused group, now that `parts` have been added and scaled to make `sea`."""
    if not recipe.groups:
        return None
    scale = float(sea.amplitude.sum() / (sum(part.amplitude.sum() for part in parts) or 1))
    return scale * max(group.focus["crest"] for group in recipe.groups)


def _blurs_focus(recipe: Recipe, sea: Sea) -> bool:
    """A tile or a slope on the way changes the phases, and other wavelengths keep them only at the origin."""
    away = any(group.focus.get("x") or group.focus.get("y") for group in recipe.groups)
    has_other_wavelengths = (sea.current and sea.doppler) or sea.depth != recipe.whole_water["depth"]
    is_on_slope = sea.bed and any(sea.bed.depth_at(group.focus.get("x", 0)) != sea.depth for group in recipe.groups)
    return bool(recipe.conditions.tile or is_on_slope or (away and has_other_wavelengths))


def _collect_notes(recipe: Recipe, applied: AppliedConditions, *, blurred: bool) -> tuple[str, ...]:
    notes = [*recipe.confirmed, *recipe.notes, *applied.notes]
    if blurred:
        remedy = "; --crest places an exact crest" if applied.sea.bed is None else ""
        notes.append(f"changing the wavelengths blurs the focused group{remedy}")
    if recipe.gauge and applied.sea.order == 2 and len(recipe.spectra + recipe.groups + recipe.waves) > 1:
        notes.append("beside other waves a record is taken as linear, so the bound waves that it holds count twice")
    if recipe.shaped and not np.array_equal(applied.sea.wavenumber, recipe.waves[0].wavenumber):
        notes.append("its wavelengths have changed, and with them its first shape; Sea.from_surface releases any")
    return (*notes, *recipe.assumed.values())
