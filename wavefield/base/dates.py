"""Dates and times as people and loggers write them. Everything comes back in UTC."""

import contextlib
import datetime as dt
import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

_TIME_OF_DAY = re.compile(
    r"(?:(?<=\d)[t_]|(?<![\d:.]))(?P<hour>\d\d?)[:h](?P<minute>\d\d|\d(?=:))(?::(?P<second>\d\d?(?:[.,]\d+)?))?"
    r"\s*(?P<half>[ap])?(?(half)\.?m\.?)\s*(?:z|utc|gmt)?\s*(?:(?P<sign>[+-])(?P<ahead>\d\d?):?(?P<part>\d\d)?)?(?![\d:])"
)
# Digits alone, from the year down: 2020060100, 20200601.005000, 2020 06 01 00 50, 2020-06-01T00
_DIGITS = re.compile(
    r"(\d{4})[-/ _]?(\d\d)[-/ _]?(\d\d)[-t ._]?(\d\d)(?:[-. _]?(\d\d)(?:[-. _]?(\d\d))?)?\s*(?:z|utc)?"
)


class ParsedTime(NamedTuple):
    start: dt.datetime
    span: float  # how many seconds the spelling covers: a day for a date alone, a minute for 00:50


def parse_times(text: str, *, today: dt.date | None = None) -> list[ParsedTime]:
    """List what the text can mean: nothing, one time, or two if day and month could be either way round.

    A time of day alone falls on `today`, if that is given.
    """
    text = text.strip().lower()
    try:
        if digits := _DIGITS.fullmatch(text):
            year, month, day, *clock_parts = (int(part) for part in digits.groups() if part)
            start = dt.datetime.combine(dt.date(year, month, day), dt.time(*clock_parts))  # type: ignore[arg-type]
            return [ParsedTime(start, 60.0 ** (3 - len(clock_parts)))]
        if not (time_of_day := _TIME_OF_DAY.search(text)):
            return [ParsedTime(day, 86400.0) for day in _parse_days(text)]
        rest = f"{text[: time_of_day.start()]} {text[time_of_day.end() :]}".strip(" ,")
        days = _parse_days(rest) if rest or today is None else (dt.datetime.combine(today, dt.time()),)
        return [ParsedTime(day + _since_midnight(time_of_day), 1.0 if time_of_day["second"] else 60.0) for day in days]
    except (ValueError, OverflowError):
        return []


def to_utc(value: Any) -> Any:
    """A date of any usual kind as a plain datetime. Anything else, or text with two meanings, stays as it is."""
    if isinstance(value, np.datetime64):
        return value.astype("M8[us]").item()
    if isinstance(value, str):
        return meanings[0].start if len(meanings := parse_times(value)) == 1 else value
    if isinstance(value, dt.datetime):
        if value != value:  # pandas' missing time
            return None
        value = value.astimezone(dt.UTC) if value.tzinfo else value
        return dt.datetime.combine(value.date(), value.time())
    return dt.datetime.combine(value, dt.time()) if isinstance(value, dt.date) else value


def format_date(date: dt.datetime) -> str:
    return date.isoformat(timespec="seconds" if date.second else "minutes")


def _since_midnight(time_of_day: re.Match[str]) -> dt.timedelta:
    hour, minute, second = (
        int(time_of_day["hour"]),
        int(time_of_day["minute"]),
        float((time_of_day["second"] or "0").replace(",", ".")),
    )
    if hour > (12 if time_of_day["half"] else 24) or minute > 59 or second >= 61:
        raise ValueError("not a time of day")
    if time_of_day["half"]:
        hour = hour % 12 + 12 * (time_of_day["half"] == "p")
    ahead = (60 * int(time_of_day["ahead"] or 0) + int(time_of_day["part"] or 0)) * (
        -1 if time_of_day["sign"] == "-" else 1
    )
    return dt.timedelta(hours=hour, minutes=minute - ahead, seconds=second)


@lru_cache(maxsize=256)
def _parse_days(text: str) -> tuple[dt.datetime, ...]:
    from dateutil import parser  # a sea with no dates can do without

    if len(text) > 40 or ":" in text:
        return ()
    found = set()
    # A date that begins with its year is never year, day, month; one with dots is never month first.
    orders = (False,) if re.match(r"\d{4}", text) else (True,) if re.match(r"\d+\.\d+\.", text) else (True, False)
    for day_first in orders:
        with contextlib.suppress(ValueError, ArithmeticError):
            # A part that is left out takes the default, so two defaults show whether the date is whole.
            first, second = (
                parser.parse(text, dayfirst=day_first, ignoretz=True, default=default)
                for default in (dt.datetime(2000, 1, 1), dt.datetime(2004, 3, 2))
            )
            if first == second:
                found.add(first)
    return tuple(sorted(found))
