"""Scene files: a sea, its water and its view, in versioned TOML.

The sea is the sum of every part, and `[[double brackets]]` repeat a part.

- The top has `version` (1 if left out), `name`, `components`, `seed`, `repeat_period` and `amplitudes`. It also has the
  conditions, such as `current`, `order` and `crest`, which apply to the sum of the parts. A sea that tiles and loops,
  when saved by its components, has `lattice` in place of `tile`.
- `[water]` has `depth`, `gravity` and `density`.
- `[spectrum]` has a `kind`, which is the name of a standard spectrum (`jonswap` if left out), and that function's
  arguments. `tma` takes its depth from the water. With a `time`, in s or as a date, the sea changes from one spectrum
  to the next. Spectra of one time add, and one with no time is there throughout.
- `[waves]` has `amplitude` or `height`; `omega`, `frequency` or `period`; `heading` or `coming_from`; and `phase`. Each
  is a number or a list.
- `[focus]` has `crest`, `x`, `y`, `time`, and a spectrum's keys without `hs`.
- One `[file]` has a `path`, relative to the scene, and the options that choose within a file. If it is the only part it
  may also have `hs`, `tp`, `spread`, `height`, `period`, and `heading` or `coming_from`.
- Each `[[current]]` has `speed` and `heading`, and may have `profile` and `reach`. They add.
- `[bed]` has the lists `x` and `depth`. In its place the top may have `slope`, or a file's name as `bed`.
- `[view]` has the view's settings, and each `[[keyframe]]` has a `time` and any of the camera's.

A scene is saved in the oldest version that holds it, and opens in every later release. Version 2 added the cloud and
underwater views; 3 the current, order, crest and tile; and 4 the steep wave, the wall, the bed, a changing sea,
keyframes, `gauge_x` and the kind `torsethaugen`. Each setting of a view states its own version.

Standard spectra and focused groups are saved by their parameters, and up to eight waves with round periods by their
heights, periods, headings and phases. Any other sea is saved as its components. If it changes, `[history]` then has the
records' `time`, each component's `energy` as a share of its amplitude squared, and any `start` date.
"""

import math
import os
import re
import tomllib
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from wavefield.base import atomic, checks
from wavefield.errors import InputError, ValidityWarning
from wavefield.formats.bed import with_bed_read
from wavefield.formats.components import RATES, SIZES, make_waves
from wavefield.formats.conditions import condition_options_in
from wavefield.formats.history import with_history, with_spectrum_times
from wavefield.formats.scene_tables import DRAWING, check_keys, name_table_in_errors
from wavefield.formats.scene_text import FORMAT_VERSION, scene_text_by_components, scene_text_by_parameters
from wavefield.formats.tables.preamble import check_version
from wavefield.options.keyframes import with_keyframes
from wavefield.options.sea import given_options, options_of_stage
from wavefield.options.view import ViewSettings
from wavefield.seas.definition import WATER
from wavefield.seas.sea import Sea, require_sea
from wavefield.sources.build import build_source
from wavefield.sources.conditions import CONDITION_KEYS
from wavefield.sources.recipe import FORMULAS, FocusedGroup, Formula, Recipe
from wavefield.theory.change import MAX_RECORDS

_PARTS = ("spectrum", "waves", "focus", "file")
_KEYS = ("version", "name", *DRAWING, *CONDITION_KEYS, "water", "view", "history", "keyframe", *_PARTS)
_FOCUS = ("crest", "x", "y", "time")
_WAVE_KEYS = (*SIZES, *RATES, "heading", "coming_from", "phase")


def write_scene(
    path: str | os.PathLike[str],
    sea: Sea,
    view: ViewSettings | None = None,
    *,
    title: str | None = None,
    recipe: Recipe | None = None,
) -> None:
    """Write a scene that loads back as an equal sea, with equal settings and the title.

    It holds the parameters in `recipe`, or the heights and periods of a few waves, where those give exactly this
    sea; and otherwise its components.
    """
    require_sea(sea)
    view = view or ViewSettings()
    text = scene_text_by_parameters(sea, view, title, recipe)
    if text is None or not _scene_gives_sea(text, sea):
        text = scene_text_by_components(sea, view, title)
    with atomic.replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")  # a file's name need not be valid text


def _scene_gives_sea(text: str, sea: Sea) -> bool:
    try:
        with warnings.catch_warnings(action="ignore", category=ValidityWarning):
            return build_source(read_scene(text, "", {}, lambda path, options: Recipe(name=path)), {}).sea == sea
    except InputError:
        return False


def is_scene(text: str) -> bool:
    tables = "|".join(("water", "view", "current", "bed", "keyframe", *_PARTS))
    pattern = rf"""^[ \t]*(\[\[?\s*["']?({tables})["']?\s*\]|["']?({tables})["']?\s*(\.\s*\w+\s*=|=\s*[{{\[]))"""
    return bool(re.search(pattern, text[:100_000], re.MULTILINE | re.IGNORECASE))


def read_scene(
    text: str, name: str, options: Mapping[str, Any], follow: Callable[[str, dict], Recipe], folder: Path = Path()
) -> Recipe:
    """The scene's recipe. `follow` reads the file that a [file] table names, with the options to read it by.

    A bed's file is looked for in `folder`.
    """
    scene = _parse_toml(text)
    check_version(scene.get("version", 1), FORMAT_VERSION)
    check_keys(scene, _KEYS)
    if isinstance(scene.get("bed"), str):
        scene = with_bed_read(scene | {"bed": scene["bed"].replace("\\", "/")}, folder)
    parts = {part: _find_tables(scene, part) for part in _PARTS}
    if not any(parts.values()):
        raise InputError("the scene has no sea; give it a [spectrum], [waves], [focus] or [file] table")
    recipe, drawing = Recipe(name=name), {key: scene[key] for key in DRAWING if key in scene}
    if parts["file"]:
        with name_table_in_errors("file"):
            recipe = _read_referenced_file(_single_table(scene, "file"), {**drawing, **options}, follow)
        if (changes := set(recipe.options) - set(options_of_stage("reading"))) and sum(map(len, parts.values())) > 1:
            raise InputError(f"{min(changes)} in [file] would change the scene's other parts too; remove one or other")
    with name_table_in_errors("water"):
        water = {**recipe.water, **_read_water(_single_table(scene, "water"))}
    with name_table_in_errors("view"):
        settings = _single_table(scene, "view").items()
        view = ViewSettings().with_changes({key: v.lower() if isinstance(v, str) else v for key, v in settings})
    view = with_keyframes(view, _find_tables(scene, "keyframe"))
    with name_table_in_errors("spectrum"):
        tables = sorted(parts["spectrum"], key=lambda table: "time" not in table)
        spectra = tuple(_read_formula(table, water, ("time",)) for table in tables)
        recipe = with_spectrum_times(recipe, [table["time"] for table in tables if "time" in table])
    with name_table_in_errors("focus"):
        groups = tuple(_read_group(table, water) for table in parts["focus"])
    with name_table_in_errors("waves"):
        waves = tuple(map(_read_waves, parts["waves"]))
    if "history" in scene:
        with name_table_in_errors("history"):
            waves = (with_history(waves, _single_table(scene, "history")),)
    recipe = replace(
        recipe.with_conditions(condition_options_in(scene)),
        name=str(scene.get("name", name)),
        spectra=recipe.spectra + spectra,
        groups=groups,
        waves=recipe.waves + waves,
        water=water,
        drawing=drawing,
        view=view,
    )
    for key in recipe.drawing:
        applies = {"components": groups, "repeat_period": recipe.conditions.tile}
        if not recipe.spectra and not applies.get(key):
            raise InputError(f"{key} is for drawing components from a spectrum, and the scene has none; remove it")
    return recipe


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip() if number else ""
        hints = {
            r"=\s*-?\d+,\d": "write numbers with a decimal point",
            "[“”‘’]": 'use plain quotes (")',
            r'".*\\': "write a path with / or in single quotes",
            r"=\s*[A-Za-z]": "put words in quotes, and write true, false and inf in lower case",
        }
        hint = next((f"; {hint}" for pattern, hint in hints.items() if re.search(pattern, line)), "")
        shown = f" in {line!r:.60}" if line else "; it may be cut off"
        raise InputError(f"it is not valid TOML: {error}{shown}{hint}") from None


def _find_tables(scene: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    """Return the tables of this name: [key] gives one, and [[key]] any number."""
    found = scene.get(key, [])
    tables = found if isinstance(found, list) else [found]
    if not all(isinstance(table, dict) for table in tables):
        raise InputError(f"{key} must be a table, written [{key}] with its keys below; got {found!r:.40}")
    most = 10_000 if key in ("waves", "keyframe") else MAX_RECORDS if any("time" in t for t in tables) else 100
    if len(tables) > most:
        raise InputError(f"a scene has at most {most:,} [[{key}]] tables; got {len(tables):,}")
    return tables


def _single_table(scene: Mapping[str, Any], key: str) -> dict[str, Any]:
    if len(tables := _find_tables(scene, key)) > 1:
        raise InputError(f"there can be only one such table; got {len(tables)}")
    return tables[0] if tables else {}


def _read_water(table: Mapping[str, Any]) -> dict[str, float]:
    check_keys(table, WATER)
    spelt = {key: math.inf if value in ("inf", "deep", "infinite") else value for key, value in table.items()}
    return {key: checks.number(key, value, above=0, infinite=key == "depth") for key, value in spelt.items()}


def _read_formula(table: Mapping[str, Any], water: Mapping[str, float], more: Collection[str] = ()) -> Formula:
    kind = checks.choice("kind", re.sub("[- –]", "_", str(table.get("kind", "jonswap")).lower()), FORMULAS)
    formula = Formula(kind, {key: value for key, value in table.items() if key not in ("kind", *more)})
    accepted = {key: needed for key, needed in formula.accepted.items() if key not in WATER}
    check_keys(table, ("kind", *accepted, *more), [key for key in accepted if accepted[key]], f"a {kind} spectrum")
    formula.spectrum({"depth": math.inf, **water})  # so that a bad value is reported with its table
    return formula


def _read_group(table: Mapping[str, Any], water: Mapping[str, float]) -> FocusedGroup:
    if "hs" in table:
        raise InputError("a focused group is sized by crest; remove hs")
    if str(table.get("kind")).lower() == "torsethaugen":
        raise InputError(
            "a torsethaugen spectrum takes its shape from hs, which a focused group lacks; use another kind"
        )
    needs_hs = table.get("kind") not in ("pierson_moskowitz", "jonswap_from_wind")
    formula = _read_formula({**table, "hs": 1.0} if needs_hs else table, water, _FOCUS)
    if "crest" not in table:
        raise InputError("a focused group needs crest, its height in m above still water")
    return FocusedGroup(formula, {key: checks.number(key, table[key]) for key in _FOCUS if key in table})


def _read_waves(table: Mapping[str, Any]) -> Sea:
    check_keys(table, _WAVE_KEYS)
    size, rate = (_require_one_key(table, keys) for keys in (SIZES, RATES))
    sizes = checks.series(size, table[size], least=0)
    rates = checks.series(rate, table[rate], above=0, least=1e-9, most=1e9)
    heading = checks.travel_heading(table.get("heading"), table.get("coming_from"))
    return make_waves(size, sizes, rate, rates, heading, table.get("phase", 0.0))


def _require_one_key(table: Mapping[str, Any], keys: tuple[str, ...]) -> str:
    if len(given := [key for key in keys if key in table]) != 1:
        raise InputError(f"give one of {', '.join(keys)}; got {' and '.join(given) or 'none'}")
    return given[0]


def _read_referenced_file(
    table: Mapping[str, Any], options: Mapping[str, Any], follow: Callable[[str, dict], Recipe]
) -> Recipe:
    check_keys(table, ("path", *(key for key in options_of_stage("waves", "reading") if key != "gamma")))
    if not isinstance(table.get("path"), str):
        raise InputError('give the file, relative to the scene, as path = "name"')
    own = given_options({key: value for key, value in table.items() if key != "path"})
    recipe = follow(table["path"].replace("\\", "/"), {**own, **options})
    return replace(recipe, options=own)
