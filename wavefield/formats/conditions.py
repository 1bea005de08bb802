"""A sea's conditions as the keys of a scene. A sampled file keeps them in the same form."""

from collections.abc import Mapping
from typing import Any

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.sources.conditions import CONDITION_KEYS, Conditions, current_from_parts
from wavefield.theory.bed import Bed
from wavefield.theory.current import Current, Part

_MOST_PROFILES = 100


def conditions_to_table(conditions: Conditions) -> dict[str, Any]:
    """The conditions that differ from linear waves in still water, with the current as a list of tables."""
    usual = vars(Conditions())
    table = {key.removeprefix("is_"): value for key, value in vars(conditions).items() if value != usual[key]}
    if conditions.current is not None:
        parts = (part._asdict().items() for part in conditions.current.parts)
        table["current"] = [{key: value for key, value in part if value is not None} for part in parts]
    if conditions.bed is not None:
        table["bed"] = {"x": conditions.bed.x.tolist(), "depth": conditions.bed.depth.tolist()}
    return table


def condition_options_in(scene: Mapping[str, Any]) -> dict[str, Any]:
    """The scene's conditions, as `Conditions.with_options` takes them."""
    options = {key: scene[key] for key in CONDITION_KEYS if key in scene}
    if isinstance(options.get("current"), dict | list):
        options["current"] = _read_current(options["current"])
    if "bed" in options and not isinstance(options["bed"], Bed):
        options["bed"] = _read_bed(options["bed"])
    if isinstance(options.get("crest"), dict | list):
        raise InputError("crest is a number at the top, as in crest = 7.5, beside crest_time, crest_x and crest_y")
    return options


def _read_bed(table: object) -> Bed:
    if not isinstance(table, dict):
        raise InputError(f"bed must be a file's name, or a [bed] table with x and depth; got {table!r:.40}")
    try:
        _check_keys(table, ("x", "depth"), "a bed")
        return Bed(table["x"], table["depth"])
    except InputError as error:
        raise InputError(f"in [bed], {error}") from None


def _check_keys(table: Mapping[str, Any], known: tuple[str, ...], name: str) -> None:
    """The first two of the `known` keys are needed."""
    for key in table:
        if key in CONDITION_KEYS:
            raise InputError(f"the key {key!r} belongs at the top, above every table")
        checks.choice("key", key, known)
    if missing := [key for key in known[:2] if key not in table]:
        raise InputError(f"{name} needs {' and '.join(missing)}")


def _read_current(found: dict[str, Any] | list[Any]) -> Current:
    tables = found if isinstance(found, list) else [found]
    if not 0 < len(tables) <= _MOST_PROFILES or not all(isinstance(table, dict) for table in tables):
        raise InputError(
            f"current must be a speed, or from 1 to {_MOST_PROFILES} [[current]] tables; got {found!r:.40}"
        )
    try:
        return current_from_parts([_read_current_part(table) for table in tables])
    except InputError as error:
        raise InputError(f"in [current], {error}") from None


def _read_current_part(table: Mapping[str, Any]) -> Part:
    _check_keys(table, Part._fields, "a current")
    profile: Any = str(table.get("profile", "uniform")).lower()
    return Part(table["speed"], table["heading"], profile, table.get("reach"))
