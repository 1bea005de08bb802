"""Choosing a record and a site, and saying which."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wavefield.errors import InputError
from wavefield.formats.spectra.archive import Archive, Reading
from wavefield.formats.spectra.convert import spectrum_recipe
from wavefield.formats.spectra.sites import site_index, site_label
from wavefield.formats.tables.dates import Moment, moments
from wavefield.sources.recipe import Recipe

# A time with no record of its own takes the nearest one, if that is within this many seconds.
_NEAR = 1800.0
_ENDS = {"first": "first", "earliest": "first", "last": "latest", "latest": "latest"}


def chosen_recipe(archive: Archive, name: str, options: Mapping[str, Any]) -> Recipe:
    """The spectrum at the `record` and `site` options; by default the latest valid record at the first valid site."""
    if not archive.times or not archive.sites:
        raise InputError("it has a header but no spectra")
    order = sorted(range(len(archive.times)), key=lambda index: archive.times[index] or dt.datetime.min)
    asked, asked_site = options.get("record"), options.get("site")
    records, how = _records(archive, order, "latest" if asked is None else asked)
    sites: Iterable[int] = range(archive.sites)
    remark = ", the first with waves"
    if asked_site is not None:
        index, remark = site_index(archive, asked_site)
        sites = [index]
    elif archive.live_sites:
        sites = archive.live_sites(records[0])
    found = _first_valid(archive, records, sites)
    if found is None:
        raise InputError(_nothing_there(archive, order, records, None if asked_site is None else index, asked))
    record, site, reading = found

    time, notes, assumed = archive.times[record], [], {}
    if len(order) > 1 and asked is None:
        assumed["record"] = f"record {_label(archive, order, record)}{how} ({_extent(archive, order)}); see --record"
    elif time or len(order) > 1:
        notes.append(f"record {_label(archive, order, record)}{how * (len(order) > 1)}")
    if archive.sites > 1 and asked_site is None:
        assumed["site"] = f"{site_label(archive, site)}{remark} of {archive.sites:,}; see --site"
    elif asked_site is not None:
        notes.append(site_label(archive, site) + remark)
    title = ", ".join([name, *[f"site {site}"] * (archive.sites > 1), *([f"{_stamp(time)} UTC"] if time else [])])
    recipe = spectrum_recipe(reading, title)
    return replace(
        recipe,
        confirmed=tuple(notes),
        assumed={**assumed, **recipe.assumed},
        used=frozenset({"record", "site"}),
    )


def _first_valid(archive: Archive, records: list[int], sites: Iterable[int]) -> tuple[int, int, Reading] | None:
    for site in sites:
        live: set[int] | None = None
        for record in records:
            if live is None or record in live:
                if (reading := archive.read(record, site)) and reading.valid:
                    return record, site, reading
                if live is None and archive.live_records and len(records) > 1:
                    live = set(archive.live_records(site))
    return None


def _records(archive: Archive, order: list[int], asked: object) -> tuple[list[int], str]:
    """The records that would do, best first, and a remark on the choice."""
    text = (asked.isoformat() if isinstance(asked, dt.date) else str(asked)).strip()
    if end := _ENDS.get(text.lower()):
        return order[:: 1 if end == "first" else -1], f", the {end} valid one"
    if re.fullmatch(r"[+-]?\d{1,7}", text):
        if not -len(order) <= int(text) < len(order):
            raise InputError(f"there is no record {text}: it has {_extent(archive, order)}, counted from 0")
        return [order[int(text)]], ""
    if not (meanings := moments(text)):
        raise InputError(
            f"record {text!r:.40} is not a time such as 2020-06-01T00:50, an index from 0, first or last; "
            f"the file has {_extent(archive, order)}"
        )
    times = {index: time for index in order if (time := archive.times[index])}
    if not times:
        raise InputError(f"its spectra have no times, so there is no record {text}; leave --record out")
    matches = [match for moment in meanings if (match := _at(times, moment))]
    if len(matches) > 1:
        first, second = (f"{moment.start:%Y-%m-%d}" for moment in meanings)
        raise InputError(f"record {text!r} could be on {first} or {second}; write it year first, as those are")
    if not matches:
        nearest = min(times.values(), key=lambda time: min(abs(time - moment.start) for moment in meanings))
        raise InputError(
            f"there is no record at {text}; the nearest is {_stamp(nearest)}, of {_extent(archive, order)}"
        )
    return matches[0]


def _at(times: dict[int, dt.datetime], moment: Moment) -> tuple[list[int], str] | None:
    after = {index: (time - moment.start).total_seconds() for index, time in times.items()}
    if within := [index for index, seconds in after.items() if 0 <= seconds < moment.span]:
        return within, f", the first valid one of {len(within)} that match" * (len(within) > 1)
    nearest = min(after, key=lambda index: abs(after[index]))
    near = abs(after[nearest]) <= _NEAR and moment.span <= 3600
    return ([nearest], f", the nearest to {_stamp(moment.start)}") if near else None


def _nothing_there(archive: Archive, order: list[int], records: list[int], site: int | None, asked: object) -> str:
    where = "" if site is None else f" at {site_label(archive, site)}"
    if len(records) < len(order):
        here = order.index(records[0])
        by_distance = [order[index] for index in np.argsort(np.abs(np.arange(len(order)) - here), kind="stable")]
        other = _first_valid(archive, by_distance, [site or 0])
        hint = f"; the nearest valid one is {_label(archive, order, other[0])}" if other else ""
        return f"record {_label(archive, order, records[0])}{where} is missing or has no wave energy{hint}"
    if site is not None and archive.sites > 1:
        return f"there is no wave energy{where}, which may be dry or under ice; choose another site"
    return "it holds no wave energy: every spectrum in it is zero or marked as missing (NODATA, 999 or the like)"


def _stamp(time: dt.datetime) -> str:
    return time.isoformat(timespec="seconds" if time.second else "minutes")


def _label(archive: Archive, order: list[int], record: int) -> str:
    time = archive.times[record]
    return _stamp(time) if time else str(order.index(record))


def _extent(archive: Archive, order: list[int]) -> str:
    first, last = archive.times[order[0]], archive.times[order[-1]]
    if len(order) == 1:
        return "one record" + (f", at {_stamp(first)}" if first else "")
    return f"{len(order):,} records" + (f" from {_stamp(first)} to {_stamp(last)}" if first and last else "")
