"""Elevation records: `time,eta` tables and OpenFAST's .Elev."""

import datetime as dt
from dataclasses import replace

import numpy as np

from wavefield.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.tables.columns import LENGTH
from wavefield.formats.tables.dates import Moment, moments
from wavefield.formats.tables.preamble import setting, stated_water
from wavefield.formats.tables.table import Table
from wavefield.seas.recipe import Recipe
from wavefield.seas.record import record_components
from wavefield.seas.sea import Sea

_MISSING_MARKS = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 32767.0, 32768.0)
_DAY = 86400.0


def as_record(table: Table) -> Table | None:
    """The table with its time and eta columns known, if it is a record.

    Of two columns, one with no known name is the elevation if it changes sign, which no spectrum or height does.
    """
    if "time" not in table and "date" in table:
        table = table.named(*("time" if c.quantity == "date" else c.quantity for c in table.columns))
    if "time" in table and "eta" in table:
        return table
    if len(table.columns) != 2 or not (table.bare or table.columns[0].quantity == "time"):
        return None
    levels = table.values(1)
    if (levels < 0).any() and (levels > 0).any() and table.columns[1].unit in ("", *LENGTH):
        return table.named("time", "eta")
    return None


def read_elev(table: Table, name: str, cutoff: float | None) -> Recipe:
    """SeaState's record is one period, and ends with a row that repeats the first."""
    if len(table.columns) != 2:
        raise InputError(f"an .Elev file has two columns (time, elevation), but it has {table.listed()}")
    table = as_record(table) or table.named("time", "eta")
    eta = table.numbers("eta")
    if len(eta) > 4 and abs(eta[-1] - eta[0]) <= 1e-9 * np.ptp(eta):
        table = replace(table, rows=table.rows[:-1], lines=table.lines[:-1])
    return read_record(table, name, cutoff)


def read_record(table: Table, name: str, cutoff: float | None) -> Recipe:
    time, origin = _times(table)
    if len(time) > 1 and (np.diff(time) < 0).all():  # newest first
        return read_record(replace(table, rows=table.rows[::-1], lines=table.lines[::-1]), name, cutoff)
    eta = table.numbers("eta")
    table.refuse("eta", _marked_missing(table), "a measurement, not a mark for a missing one")
    amplitude, omega, phase = record_components(time, eta, cutoff, table.place)
    heading = setting(table, "heading")
    sea = Sea(amplitude=amplitude, omega=omega, phase=phase, heading=np.array(heading or 0.0))
    label = table.columns[table.index("eta")].label
    notes = [
        f"took column {label!r:.30} as the elevation at x = y = 0: {len(time):,} samples from t = {time[0]:.12g} to "
        f"{time[-1]:.12g} s{origin}, less their mean of {round(eta.mean(), 6) + 0:.3g} m; outside them it repeats"
    ]
    if abs(eta[0] - eta[-1]) > 4 * np.diff(eta).std():
        notes.append(
            f"its ends differ by {abs(eta[0] - eta[-1]):.2g} m, so the motion within a few periods of either end is "
            "false; start a little later with --time"
        )
    assumed = {}
    if heading is None:
        assumed["heading"] = "a gauge gives no direction; assumed long-crested waves along +x; turn them with --heading"
    if cutoff is None and omega[-1] > 8 * (mean := np.average(omega, weights=amplitude**2 + 1e-300)):
        motion = (amplitude * omega**2) ** 2
        if motion[omega > 8 * mean].sum() > motion.sum() / 2:
            assumed["cutoff"] = (
                f"frequencies above {4 * mean / np.pi:.2g} Hz give most of the surface's acceleration; "
                "if they are noise, drop them with --cutoff"
            )
    return Recipe(
        name=name,
        waves=(sea,),
        water=stated_water(table),
        notes=tuple(notes),
        assumed=assumed,
        used=frozenset({"cutoff"}),
    )


def _marked_missing(table: Table) -> np.ndarray:
    """Loggers write -999 and the like. In millimetres that can be a real value, but then its neighbours are near."""
    typed = table.values(table.index("eta"))
    marked = np.isin(np.abs(typed), _MISSING_MARKS)
    if marked.all() or not marked.any():
        return marked
    others = typed[~marked]
    return marked & (np.abs(typed - others.mean()) > 2 * np.ptp(others))


def _times(table: Table) -> tuple[Floats, str]:
    """Seconds, and what they count from if the table has time stamps."""
    words = table.words(table.index("time"))
    if not any(":" in word or "T" in word[8:11] for word in words[:3]):
        return _seconds(table), ""
    if "date" in table:
        words = [f"{date} {clock}" for date, clock in zip(table.words(table.index("date")), words, strict=True)]
    today = dt.date(1, 1, 2)
    meanings = [moments(word, today=today) for word in words]
    table.refuse("time", np.array([not found for found in meanings]), "a time such as 2020-06-01T00:50:00.25")
    # Where day and month could be either way round, the reading that keeps the samples together is the true one.
    readings = [_chained(start.start, meanings[1:]) for start in meanings[0]]
    stamps = min(readings, key=lambda reading: abs(reading[-1] - reading[0]))
    first = min(stamps[0], stamps[-1])
    seconds = np.array([(stamp - first).total_seconds() for stamp in stamps])
    if first.year == today.year:  # a clock with no date starts again at midnight
        seconds = np.unwrap(seconds, period=_DAY)
        seconds = np.round(seconds - min(seconds[0], seconds[-1]), 6)
    return seconds, f" (t = 0 is {words[int(np.argmin(seconds))]})"


def _seconds(table: Table) -> Floats:
    """With no unit, times are in seconds, unless they look like days or like milliseconds since 1970."""
    time = table.numbers("time")
    if len(time) > 1 and not table.columns[table.index("time")].unit:
        step = float(np.median(np.abs(np.diff(time))))
        if 0 < step < 2e-4 or time[0] > 1e11:
            raise InputError(
                f"its times start at {time[0]:.14g} and step by {step:.3g}, which does not look like seconds; "
                "name the unit in the header: time (s), time (ms) or time (days)"
            )
    return time


def _chained(start: dt.datetime, meanings: list[list[Moment]]) -> list[dt.datetime]:
    stamps = [start]
    for found in meanings:
        stamps.append(min((moment.start for moment in found), key=lambda stamp: abs(stamp - stamps[-1])))
    return stamps
