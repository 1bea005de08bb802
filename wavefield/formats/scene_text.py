"""The text of a scene file, with its sea by the parameters that made it or by its components."""

import datetime as dt
import math
from collections.abc import Mapping

import numpy as np
import tomli_w

from wavefield.formats.conditions import choose_version, conditions_to_table
from wavefield.formats.history import history_to_table
from wavefield.options.view import SETTINGS, ViewSettings
from wavefield.seas.definition import WATER
from wavefield.seas.derive import without_wall
from wavefield.seas.sea import Sea
from wavefield.sources.conditions import Conditions
from wavefield.sources.recipe import Formula, Recipe

FORMAT_VERSION = 4

Table = Mapping[str, object]

_VIEWS_OF_VERSION_1 = ("cutaway", "ocean", "section")
_FEW_WAVES = 8
# Required keys come last in their table, so that a file that is cut off there cannot pass for a whole one.
_LAST = ("hs", "tp", "wind_speed", "crest")


def scene_text_by_components(sea: Sea, view: ViewSettings, title: str | None) -> str:
    incident = without_wall(sea)
    waves = {name: getattr(incident, name).tolist() for name in ("heading", "phase", "amplitude", "omega")}
    history: list[Table] = [history_to_table(incident._history)] if incident._history else []
    return _format_scene(sea, view, title, {}, Conditions.from_sea(sea), {"history": history, "waves": [waves]})


def scene_text_by_parameters(sea: Sea, view: ViewSettings, title: str | None, recipe: Recipe | None) -> str | None:
    """The scene as a person would type it, if it is short. The caller must check that it gives the same sea."""
    recipe = recipe or Recipe(name="", waves=(without_wall(sea),), conditions=Conditions.from_sea(sea))
    formulas = [part for part in recipe.spectra if isinstance(part, Formula)]
    if len(formulas) < len(recipe.spectra) or sum(map(len, recipe.waves)) > _FEW_WAVES:
        return None
    times = [{"time": recipe.start + dt.timedelta(seconds=t) if recipe.start else t} for t in recipe.times]
    times += [{}] * len(formulas)
    parts: dict[str, list[Table]] = {
        "waves": [_wave_table(part, index) for part in recipe.waves for index in range(len(part))],
        "focus": [_formula_table(group.formula, group.focus, without="hs") for group in recipe.groups],
        "spectrum": [{**when, **_formula_table(formula, {})} for when, formula in zip(times, formulas, strict=False)],
    }
    return _format_scene(sea, view, title, _to_toml_values(recipe.drawing), recipe.conditions, parts)


def _format_scene(
    sea: Sea,
    view: ViewSettings,
    title: str | None,
    drawing: Table,
    conditions: Conditions,
    parts: Mapping[str, list[Table]],
) -> str:
    keys = conditions_to_table(conditions)
    if conditions.crest is not None:
        keys["crest_time"] = conditions.crest_time  # even 0, which would otherwise be read as an assumption
    parts = {"current": keys.pop("current", []), "bed": [keys.pop("bed")] if "bed" in keys else [], **parts}
    parts = {"keyframe": [keyframe.table() for keyframe in view.keyframes], **parts}
    top = {
        "version": _oldest_version(view, conditions, parts),
        **({} if title is None else {"name": title}),
        **drawing,
        **keys,
    }
    sections = [tomli_w.dumps({**top, "water": {name: getattr(sea, name) for name in WATER}, "view": view.table()})]
    for name, tables in parts.items():
        header = f"[{name}]" if len(tables) == 1 and name != "keyframe" else f"[[{name}]]"
        sections += [f"{header}\n{tomli_w.dumps(table)}" for table in tables]
    return "\n".join(sections)


def _oldest_version(view: ViewSettings, conditions: Conditions, parts: Mapping[str, list[Table]]) -> int:
    """The oldest version that holds the scene, so that earlier releases open all that they can."""
    has_new_spectra = any("time" in table or table["kind"] == "torsethaugen" for table in parts.get("spectrum", []))
    if has_new_spectra or parts.get("history") or view.keyframes:
        return 4
    for_view = 1 if view.view in _VIEWS_OF_VERSION_1 else 2
    for_settings = (SETTINGS[name].scene_version for name in view.table())
    return max(choose_version(conditions, (1, 3, 4)), for_view, *for_settings)


def _formula_table(formula: Formula, more: Table, without: str = "") -> Table:
    table = {"kind": formula.kind, **_to_toml_values(formula.parameters), **_to_toml_values(more)}
    return {key: table[key] for key in sorted(table, key=lambda key: key in _LAST) if key != without}


def _wave_table(sea: Sea, index: int) -> Table:
    period = float(f"{2 * math.pi / sea.omega[index]:.14g}")  # without the rounding error of two divisions
    return _to_toml_values(
        {"heading": sea.heading[index], "phase": sea.phase[index], "height": 2 * sea.amplitude[index], "period": period}
    )


def _to_toml_values(table: Table) -> Table:
    """Convert the values to Python's own numbers and lists, which TOML can hold, and drop those that are None."""
    return {key: np.asarray(value).tolist() for key, value in table.items() if value is not None}
