"""The times of a record's samples: from numbers, time stamps, calendar columns or a rate."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.tables.dates import ParsedTime, parse_times
from wavefield.formats.tables.preamble import read_setting
from wavefield.formats.tables.table import Table

_CALENDAR = ("year", "month", "day", "hour", "minute", "second", "millisecond")
CLOCK_COLUMNS = ("time", "date", "gps_time", *_CALENDAR)

_DAY = 86400.0


class SampleTimes(NamedTuple):
    seconds: Floats
    origin: str = ""  # what t = 0 is, where the table has dates


def with_time(table: Table) -> Table:
    """Mark a column of dates or of seconds as the time, if it is the only one that could be."""
    present = [found.quantity for found in table.columns if found.quantity in CLOCK_COLUMNS]
    if present not in (["date"], ["second"]):
        return table
    return table.named(*("time" if found.quantity in present else found.quantity for found in table.columns))


def has_times(table: Table) -> bool:
    return any(name in table for name in ("time", "date", "gps_time")) or all(name in table for name in _CALENDAR[:3])


def read_sample_times(table: Table, rate: float | None) -> SampleTimes:
    if not has_times(table):
        return SampleTimes(_times_from_rate(table, read_setting(table, "rate") if rate is None else rate))
    timing = _read_time_columns(table)
    if rate is None:
        return timing
    # Some loggers stamp several samples with the same second.
    even, steps = _times_from_rate(table, rate), np.diff(timing.seconds)
    if steps.all():
        raise InputError("--rate does not apply: it has times of its own")
    if np.ptp(timing.seconds - even) > np.median(np.abs(steps[steps != 0]) if steps.any() else np.inf):
        raise InputError(f"its times do not keep to {rate:g} samples a second; check --rate, and look for a gap")
    return timing._replace(seconds=timing.seconds[0] + even)


def read_timestamps(table: Table) -> list[dt.datetime]:
    """Each row's date and time."""
    if "time" not in table and "date" not in table:
        return _read_calendar_columns(table)
    named = [name for name in ("date", "time") if name in table]
    words = map(" ".join, zip(*(table.words(table.index(name)) for name in named), strict=True))
    meanings = [parse_times(word, today=dt.date(1, 1, 2)) for word in words]
    table.refuse(named[-1], np.array([not found for found in meanings]), "a time such as 2020-06-01T00:50:00.25")
    # Where day and month could be either way round, the reading that keeps the samples together is the true one.
    readings = [_chain_nearest_dates(start.start, meanings[1:]) for start in meanings[0]]
    return min(readings, key=lambda reading: abs(reading[-1] - reading[0]))


def _times_from_rate(table: Table, rate: float | None) -> Floats:
    if rate is None:
        raise InputError("it has no time column; give the samples a second with --rate")
    spacing = np.diff(table.lines)
    if len(table.columns) == 1 and (skipped := np.flatnonzero(spacing > spacing.min(initial=2**31))).size:
        raise InputError(f"a sample may be missing after {table.place(skipped[0])}; fill or remove the line there")
    return np.arange(len(table.rows)) / checks.number("rate", rate, above=0, least=1e-6, most=1e6)


def _read_time_columns(table: Table) -> SampleTimes:
    if "gps_time" in table and "time" not in table:
        epoch = table.numbers("gps_time")
        table.refuse("gps_time", np.abs(epoch) > 1e10, "in seconds from 1970")
        start = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=epoch[0])
        return SampleTimes(np.round(epoch - epoch[0], 4), f"{start} UTC")
    if "time" in table and not any(":" in w or "T" in w[8:11] for w in table.words(table.index("time"))[:3]):
        return SampleTimes(_read_seconds(table))
    stamps = read_timestamps(table)
    first = min(stamps[0], stamps[-1])
    seconds = np.array([(stamp - first).total_seconds() for stamp in stamps])
    if first.year > 1:
        return SampleTimes(seconds, str(first))
    seconds = np.unwrap(seconds, period=_DAY)  # a clock with no date starts again at midnight
    seconds = np.round(seconds - min(seconds[0], seconds[-1]), 6)
    return SampleTimes(seconds, str(stamps[int(np.argmin(seconds))].time()))


def _read_seconds(table: Table) -> Floats:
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


def _read_calendar_columns(table: Table) -> list[dt.datetime]:
    parts = [table.values(table.index(name)) if name in table else np.zeros(len(table.rows)) for name in _CALENDAR]
    stamps = []
    for row, (year, month, day, hour, minute, second, thousandths) in enumerate(np.transpose(parts).tolist()):
        try:
            timing = dt.timedelta(hours=hour, minutes=minute, seconds=second, milliseconds=thousandths)
            stamps.append(dt.datetime(int(year), int(month), int(day)) + timing)
        except (ValueError, OverflowError):
            raise InputError(f"{table.place(row)} has no valid date and time; mend that row") from None
    return stamps


def _chain_nearest_dates(start: dt.datetime, meanings: list[list[ParsedTime]]) -> list[dt.datetime]:
    stamps = [start]
    for found in meanings:
        stamps.append(min((moment.start for moment in found), key=lambda stamp: abs(stamp - stamps[-1])))
    return stamps
