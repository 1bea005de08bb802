"""The times of a record's samples: from numbers, time stamps, calendar columns or a rate."""

import datetime as dt
import math
from typing import NamedTuple

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.base.dates import ParsedTime, parse_times
from wavefield.errors import InputError
from wavefield.formats.tables.preamble import read_setting
from wavefield.formats.tables.table import Table
from wavefield.seas.record import even_step

_CALENDAR = ("year", "month", "day", "hour", "minute", "second", "millisecond")
CLOCK_COLUMNS = ("time", "date", "gps_time", *_CALENDAR)

_DAY = 86400.0
_SHORTEST_PERIOD = 0.05  # s; waves that seem shorter are timed in hours or days
_FEWEST_SAMPLES = 8  # in a period, to interpolate between them


class SampleTimes(NamedTuple):
    seconds: Floats
    origin: str = ""  # what t = 0 is, where the table has dates


def with_time(table: Table) -> Table:
    """Mark a column of dates or of seconds as the time, if it is the only one that could be."""
    present = [found.quantity for found in table.columns if found.quantity in CLOCK_COLUMNS]
    if present not in (["date"], ["second"]):
        return table
    return table.assign_quantities(
        *("time" if found.quantity in present else found.quantity for found in table.columns)
    )


def has_times(table: Table) -> bool:
    return any(name in table for name in ("time", "date", "gps_time")) or all(name in table for name in _CALENDAR[:3])


def without_coordinate_rows(table: Table) -> Table:
    """waves2Foam gives each gauge's x, y and z in its first rows, at the times −1, −2 and −3."""
    first = table.part(slice(4)).values(table.index("time")).tolist() if "time" in table else []
    return table.part(slice(3, None)) if first[:3] == [-1, -2, -3] and first[-1] >= 0 else table


def resample_evenly(table: Table, time: Floats, levels: Floats) -> tuple[Floats, Floats, tuple[str, ...]]:
    """Return the record as it is if its steps are even, and otherwise interpolated to as many even steps."""
    steps = np.diff(time)
    if len(time) < _FEWEST_SAMPLES or steps.min() <= 0:
        return time, levels, ()  # to be refused with the reason
    try:
        even_step(time, table.place)
    except InputError:
        if steps.max() > longest_uneven_step(time, levels):
            raise
        from scipy.interpolate import Akima1DInterpolator  # slow to import

        even, step = np.linspace(time[0], time[-1], len(time), retstep=True)
        note = f"its time step varies from {steps.min():.3g} to {steps.max():.3g} s; interpolated to {step:.3g} s"
        return even, Akima1DInterpolator(time, levels)(even), (note,)
    return time, levels, ()


def longest_uneven_step(time: Floats, levels: Floats) -> float:
    return _mean_period(time, levels) / _FEWEST_SAMPLES


def _mean_period(time: Floats, levels: Floats) -> float:
    """2π times the rms level over its rms rate of change. Samples with no value are passed over."""
    known = np.abs(levels) < 1e100
    time, levels = time[known], levels[known]
    steps, rises = np.abs(np.diff(time)), np.diff(levels)
    change = np.sum(rises[steps > 0] ** 2 / steps[steps > 0])
    return math.tau * math.sqrt(levels.var() * steps.sum() / change) if change else 0.0


def read_sample_times(table: Table, rate: float | None, gauge: int) -> SampleTimes:
    if not has_times(table):
        return SampleTimes(_times_from_rate(table, read_setting(table, "rate") if rate is None else rate))
    timing = _read_time_columns(table, gauge)
    if rate is None:
        if timing.origin and 2 * np.sum(np.diff(timing.seconds) == 0) >= len(table.rows):
            raise InputError("its samples share their time stamps; give the samples a second with --rate")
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


def _read_time_columns(table: Table, gauge: int) -> SampleTimes:
    if "gps_time" in table and "time" not in table:
        epoch = table.numbers("gps_time")
        table.refuse("gps_time", np.abs(epoch) > 1e10, "in seconds from 1970")
        start = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=epoch[0])
        return SampleTimes(np.round(epoch - epoch[0], 4), f"{start} UTC")
    if "time" in table and not any(":" in w or "T" in w[8:11] for w in table.words(table.index("time"))[:3]):
        return SampleTimes(_read_seconds(table, gauge))
    stamps = read_timestamps(table)
    first = min(stamps[0], stamps[-1])
    seconds = np.array([(stamp - first).total_seconds() for stamp in stamps])
    if first.year > 1:
        return SampleTimes(seconds, str(first))
    seconds = np.unwrap(seconds, period=_DAY)  # a clock with no date starts again at midnight
    seconds = np.round(seconds - min(seconds[0], seconds[-1]), 6)
    return SampleTimes(seconds, str(stamps[int(np.argmin(seconds))].time()))


def _read_seconds(table: Table, gauge: int) -> Floats:
    """With no unit, times are in seconds, unless they look like days or like milliseconds since 1970."""
    time = table.numbers("time")
    if len(time) > 1 and not table.columns[table.index("time")].unit:
        step = float(np.median(np.abs(np.diff(time))))
        if time[0] > 1e11 or (0 < step < 2e-4 and _mean_period(time, table.values(gauge)) < _SHORTEST_PERIOD):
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
