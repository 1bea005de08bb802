"""A sea that changes, in a scene: spectra that have times, or else components with a [history] table."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from wavefield.base.dates import to_utc
from wavefield.errors import InputError
from wavefield.formats.scene_tables import check_keys
from wavefield.seas.changing import seconds_and_start
from wavefield.seas.sea import Sea
from wavefield.sources.recipe import Recipe
from wavefield.theory.change import History


def with_spectrum_times(recipe: Recipe, given: Sequence[Any]) -> Recipe:
    """Give the recipe the times of a scene's spectra: all in seconds, or all dates, of which the earliest is t = 0."""
    if not given:
        return recipe
    if recipe.spectra:
        raise InputError("spectra with a time cannot be added to those of a [file]; remove the times or the file")
    try:
        times, start = seconds_and_start(given)
    except InputError:
        raise InputError("give every time in seconds, as in time = 600, or as in time = 2024-01-05T06:00:00") from None
    if len(set(times)) < 2:
        raise InputError("a sea that changes needs spectra at two times or more; add another, or remove the time")
    return replace(recipe, times=tuple(times.tolist()), start=start)


def history_to_table(history: History) -> dict[str, Any]:
    start = {"start": history.start} if history.start else {}
    return {**start, "time": history.time.tolist(), "energy": history.energy.tolist()}


def with_history(waves: Sequence[Sea], table: Mapping[str, Any]) -> Sea:
    check_keys(table, ("start", "time", "energy"))
    if len(waves) != 1 or not {"time", "energy"} <= table.keys():
        raise InputError("give time and energy, and one [waves] table with the components that they are for")
    start = read_start(table.get("start"))
    return replace(waves[0], _history=History.from_table(table["time"], table["energy"], start))


def read_start(value: Any) -> dt.datetime | None:
    if not isinstance(start := to_utc(value), dt.datetime | None):
        raise InputError(f"the start must be a date such as 2024-01-05T06:00:00; got {value!r:.40}")
    return start
