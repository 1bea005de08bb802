"""Choosing a record and a site, and saying which.

The default is the latest valid record at the first valid site. In a file of more than 64 sites, that is the first site
with waves in the latest record.

- A record is a time, such as `2020-06-01T00:50`, `202006010050` or `1 June 2020 00:50`, which gives the nearest within
  30 minutes. Times are UTC unless they have an offset. A date alone gives that day's first valid record.
- It may also be `first`, `last`, or an index in order of time, such as 0 or -1.
- `all`, or two times about a slash, gives one sea that follows those records. Either end may be left out.
- A site is an index from 0, a name, or a position such as `-33.9,18.4` or `33.9S 18.4E` (x,y in a Cartesian SWAN file).
  A position gives the nearest site, if that is within 100 km or the sites' spacing. A number beyond the last index is
  tried as a name.

Quality flags with CF's `flag_values` and `flag_meanings` are heeded. A bad band is missing, and a bad record is passed
over unless you ask for it or every record is bad. A questionable one is used with a note.
"""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wavefield.base.dates import ParsedTime, format_date, parse_times
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import Archive, SpectrumReading
from wavefield.formats.spectra.convert import spectrum_recipe
from wavefield.formats.spectra.series import parse_span, read_series, records_within
from wavefield.formats.spectra.sites import site_index, site_label
from wavefield.sources.recipe import Recipe

# A time with no record of its own takes the nearest one, if that is within this many seconds.
_NEAR = 1800.0
_ENDS = {"first": "first", "earliest": "first", "last": "latest", "latest": "latest"}

_Found = tuple[int, int, SpectrumReading]  # a record, a site and their spectrum


def choose_spectrum(archive: Archive, name: str, options: Mapping[str, Any]) -> Recipe:
    """The spectrum at the `record` and `site` options; by default the latest valid record at the first valid site."""
    if not archive.times or not archive.sites:
        raise InputError("it has a header but no spectra")
    by_time = sorted(range(len(archive.times)), key=lambda index: archive.times[index] or dt.datetime.min)
    asked, asked_site = options.get("record"), options.get("site")
    if span := parse_span(asked):
        records, how = records_within(archive, span, _describe_extent(archive, by_time)), ""
    else:
        records, how = _candidate_records(archive, by_time, "latest" if asked is None else asked)
    sites: Iterable[int] = range(archive.sites)
    remark = ", the first with waves"
    if asked_site is not None:
        index, remark = site_index(archive, asked_site)
        sites = [index]
    elif archive.live_sites:
        sites = archive.live_sites(records[0])
    flagged: list[_Found] = []
    found = _find_first_valid(archive, records, sites, flagged) or next(iter(flagged), None)
    if found is None:
        raise InputError(_explain_no_spectrum(archive, by_time, records, None if asked_site is None else index, asked))
    record, site, reading = found
    if reading.flagged and len(records) > 1:
        how = how.replace(" valid", "")
        every = "every record" if len(records) == len(by_time) else "every record that matches"
        reading = replace(reading, notes=(*reading.notes, f"{every} is flagged as bad or has no waves"))
    elif flagged and not reading.flagged:
        passed = f"passed over {len(flagged):,} record{'s' * (len(flagged) > 1)} flagged as bad"
        reading = replace(reading, notes=(*reading.notes, passed))

    time, notes, assumed = archive.times[record], [], {}
    title = ", ".join([name, *[f"site {site}"] * (archive.sites > 1)])
    if span:
        recipe = read_series(archive, records, site, title)
    else:
        later = [(other - time).total_seconds() for other in archive.times if time and other and other > time]
        recipe = replace(
            spectrum_recipe(reading, f"{title}, {format_date(time)} UTC" if time else title),
            doubts=("the file flags this record as bad, so do not trust its sea",) * reading.flagged,
            next_record=min(later, default=_last_interval(archive, by_time)),
        )
    if len(by_time) > 1 and asked is None:
        assumed["record"] = (
            f"record {_record_label(archive, by_time, record)}{how} "
            f"({_describe_extent(archive, by_time)}); see --record"
        )
    elif not span and (time or len(by_time) > 1):
        notes.append(f"record {_record_label(archive, by_time, record)}{how * (len(by_time) > 1)}")
    if archive.sites > 1 and asked_site is None:
        assumed["site"] = f"{site_label(archive, site)}{remark} of {archive.sites:,}; see --site"
    elif asked_site is not None:
        notes.append(site_label(archive, site) + remark)
    return replace(
        recipe,
        confirmed=(*recipe.confirmed, *notes),
        assumed={**assumed, **recipe.assumed},
        used=frozenset({"record", "site"}),
    )


def _find_first_valid(
    archive: Archive, records: list[int], sites: Iterable[int], flagged: list[_Found]
) -> _Found | None:
    """The first spectrum with waves that is not flagged as bad. Those that are go into `flagged`."""
    for site in sites:
        live: set[int] | None = None
        for record in records:
            if live is None or record in live:
                if (reading := archive.read(record, site)) and reading.valid:
                    if not reading.flagged:
                        return record, site, reading
                    flagged.append((record, site, reading))
                if live is None and archive.live_records and len(records) > 1:
                    live = set(archive.live_records(site))
    return None


def _candidate_records(archive: Archive, by_time: list[int], asked: object) -> tuple[list[int], str]:
    """The records that would do, best first, and a remark on the choice."""
    text = (asked.isoformat() if isinstance(asked, dt.date) else str(asked)).strip()
    if end := _ENDS.get(text.lower()):
        return by_time[:: 1 if end == "first" else -1], f", the {end} valid one"
    if re.fullmatch(r"[+-]?\d{1,7}", text):
        if not -len(by_time) <= int(text) < len(by_time):
            raise InputError(f"there is no record {text}: it has {_describe_extent(archive, by_time)}, counted from 0")
        return [by_time[int(text)]], ""
    if not (meanings := parse_times(text)):
        raise InputError(
            f"record {text!r:.40} is not a time such as 2020-06-01T00:50, an index from 0, first, last, all, or a "
            f"span FROM/TO; the file has {_describe_extent(archive, by_time)}"
        )
    times = {index: time for index in by_time if (time := archive.times[index])}
    if not times:
        raise InputError(f"its spectra have no times, so there is no record {text}; leave --record out")
    matches = [match for moment in meanings if (match := _records_near(times, moment))]
    if len(matches) > 1:
        first, second = (f"{moment.start:%Y-%m-%d}" for moment in meanings)
        raise InputError(f"record {text!r} could be on {first} or {second}; write it year first, as those are")
    if not matches:
        nearest = min(times.values(), key=lambda time: min(abs(time - moment.start) for moment in meanings))
        raise InputError(
            f"there is no record at {text}; the nearest is {format_date(nearest)}, "
            f"of {_describe_extent(archive, by_time)}"
        )
    return matches[0]


def _records_near(times: dict[int, dt.datetime], moment: ParsedTime) -> tuple[list[int], str] | None:
    after = {index: (time - moment.start).total_seconds() for index, time in times.items()}
    if within := [index for index, seconds in after.items() if 0 <= seconds < moment.span]:
        return within, f", the first valid one of {len(within)} that match" * (len(within) > 1)
    nearest = min(after, key=lambda index: abs(after[index]))
    near = abs(after[nearest]) <= _NEAR and moment.span <= 3600
    return ([nearest], f", the nearest to {format_date(moment.start)}") if near else None


def _explain_no_spectrum(
    archive: Archive, by_time: list[int], records: list[int], site: int | None, asked: object
) -> str:
    where = "" if site is None else f" at {site_label(archive, site)}"
    if len(records) < len(by_time):
        here = by_time.index(records[0])
        by_distance = [by_time[index] for index in np.argsort(np.abs(np.arange(len(by_time)) - here), kind="stable")]
        other = _find_first_valid(archive, by_distance, [site or 0], [])
        hint = f"; the nearest valid one is {_record_label(archive, by_time, other[0])}" if other else ""
        return f"record {_record_label(archive, by_time, records[0])}{where} is missing or has no wave energy{hint}"
    if site is not None and archive.sites > 1:
        return f"there is no wave energy{where}, which may be dry or under ice; choose another site"
    return "it holds no wave energy: every spectrum in it is zero or marked as missing (NODATA, 999 or the like)"


def _last_interval(archive: Archive, by_time: list[int]) -> float | None:
    """The seconds between the last two records, which is about how long the last one stands for."""
    before, last = (archive.times[by_time[max(len(by_time) - back, 0)]] for back in (2, 1))
    return ((last - before).total_seconds() or None) if before and last else None


def _record_label(archive: Archive, by_time: list[int], record: int) -> str:
    time = archive.times[record]
    return format_date(time) if time else str(by_time.index(record))


def _describe_extent(archive: Archive, by_time: list[int]) -> str:
    first, last = archive.times[by_time[0]], archive.times[by_time[-1]]
    if len(by_time) == 1:
        return "one record" + (f", at {format_date(first)}" if first else "")
    return f"{len(by_time):,} records" + (
        f" from {format_date(first)} to {format_date(last)}" if first and last else ""
    )
