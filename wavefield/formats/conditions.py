"""A sea's conditions as the keys of a scene. A sampled file keeps them in the same form."""

from collections.abc import Mapping
from typing import Any

from wavefield.errors import InputError
from wavefield.formats.scene_tables import check_keys, name_table_in_errors
from wavefield.sources.conditions import CONDITION_KEYS, Conditions, current_from_parts
from wavefield.theory.bed import Bed
from wavefield.theory.current import Current, Part

_MOST_PROFILES = 100
_LATER_KEYS = {"steep", "wall", "bed", "slope"}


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


def choose_version(conditions: Conditions, versions: tuple[int, int, int]) -> int:
    """The oldest that holds these, of a format's `versions` for no conditions, the first ones and later ones."""
    keys = conditions_to_table(conditions).keys()
    return versions[2 if keys & _LATER_KEYS else 1 if keys else 0]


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
    with name_table_in_errors("bed"):
        check_keys(table, ("x", "depth"), ("x", "depth"), "a bed")
        return Bed(table["x"], table["depth"])


def _read_current(found: dict[str, Any] | list[Any]) -> Current:
    tables = found if isinstance(found, list) else [found]
    if not 0 < len(tables) <= _MOST_PROFILES or not all(isinstance(table, dict) for table in tables):
        raise InputError(
            f"current must be a speed, or from 1 to {_MOST_PROFILES} [[current]] tables; got {found!r:.40}"
        )
    with name_table_in_errors("current"):
        return current_from_parts([_read_current_part(table) for table in tables])


def _read_current_part(table: Mapping[str, Any]) -> Part:
    check_keys(table, Part._fields, ("speed", "heading"), "a current")
    profile: Any = str(table.get("profile", "uniform")).lower()
    return Part(table["speed"], table["heading"], profile, table.get("reach"))
