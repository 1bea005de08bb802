"""Checking the tables of a scene."""

from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager
from typing import Any

from wavefield.base import checks
from wavefield.errors import InputError, prefix_errors
from wavefield.options.sea import options_of_stage
from wavefield.seas.definition import WATER
from wavefield.sources.conditions import CONDITION_KEYS

DRAWING = options_of_stage("drawing")
_HOMES = dict.fromkeys(("version", *DRAWING, *CONDITION_KEYS), "at the top, above every table")
_HOMES |= dict.fromkeys(WATER, "in [water]")


def name_table_in_errors(table: str) -> AbstractContextManager[None]:
    return prefix_errors(f"in [{table}], ")


def check_keys(table: Mapping[str, Any], known: Collection[str], needed: Collection[str] = (), name: str = "") -> None:
    """Refuse a key that is not `known`, and a table that lacks one that is `needed` to describe `name`."""
    homes = _HOMES | dict.fromkeys(("hs", "tp") if "spectrum" in known else (), "in [spectrum]")
    for key in table:
        if key not in known and key in homes:
            raise InputError(f"the key {key!r} belongs {homes[key]}")
        checks.choice("key", key, known)
    if missing := [key for key in needed if key not in table]:
        raise InputError(f"{name} needs {' and '.join(missing)}")
