"""A sea's conditions as the keys of a scene. A sampled file keeps them in the same form."""

from collections.abc import Mapping
from typing import Any

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.sources.conditions import CONDITION_KEYS, Conditions, current_from_parts
from wavefield.theory.current import Current, Part

_MOST_PROFILES = 100


def conditions_to_table(conditions: Conditions) -> dict[str, Any]:
    """The conditions that differ from linear waves in still water, with the current as a list of tables."""
    usual = vars(Conditions())
    table = {key.removeprefix("is_"): value for key, value in vars(conditions).items() if value != usual[key]}
    if conditions.current is not None:
        parts = (part._asdict().items() for part in conditions.current.parts)
        table["current"] = [{key: value for key, value in part if value is not None} for part in parts]
    return table


def condition_options_in(scene: Mapping[str, Any]) -> dict[str, Any]:
    """The scene's conditions, as `Conditions.with_options` takes them."""
    options = {key: scene[key] for key in CONDITION_KEYS if key in scene}
    if isinstance(options.get("current"), dict | list):
        options["current"] = _read_current(options["current"])
    if isinstance(options.get("crest"), dict | list):
        raise InputError("crest is a number at the top, as in crest = 7.5, beside crest_time, crest_x and crest_y")
    return options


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
    for key in table:
        if key in CONDITION_KEYS:
            raise InputError(f"the key {key!r} belongs at the top, above every table")
        checks.choice("key", key, Part._fields)
    if missing := [key for key in ("speed", "heading") if key not in table]:
        raise InputError(f"a current needs {' and '.join(missing)}")
    profile: Any = str(table.get("profile", "uniform")).lower()
    return Part(table["speed"], table["heading"], profile, table.get("reach"))
