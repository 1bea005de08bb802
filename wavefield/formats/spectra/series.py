"""A span of a file's records, as the recipe of one sea that follows them.

`--record all` takes every record, and a span such as `2024-01-05T00:00/2024-01-06T12:00` takes those within it. A date
alone is the whole day, and either end may be left out. There may be 2,500 records. `--hs`, `--tp` and `--heading`
change every record alike, until the highest has that value.
"""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wavefield.base.dates import ParsedTime, format_date, parse_times
from wavefield.errors import InputError
from wavefield.formats.components import NO_HEADING
from wavefield.formats.spectra.archive import Archive, SpectrumReading
from wavefield.formats.spectra.convert import spectrum_recipe
from wavefield.seas.adjust import adjust_spectrum
from wavefield.seas.changing import average_depth
from wavefield.seas.spectrum import Spectrum
from wavefield.sources.recipe import Recipe
from wavefield.theory.change import MAX_RECORDS

_GAP = 1.75  # usual intervals between records
_SPAN = "2024-01-05T00:00/2024-01-06T12:00"


def parse_span(asked: object) -> tuple[dt.datetime, dt.datetime] | None:
    """The first time and one just past the last, for "all" or two dates about a slash; None for one record.

    An end counts in full, so a date alone is the whole day. Either end may be left out.
    """
    text = asked.strip() if isinstance(asked, str) else ""
    if text.lower() == "all":
        return dt.datetime.min, dt.datetime.max
    for slash in re.finditer("/", text[:200]):
        sides = text[: slash.start()].strip(), text[slash.end() :].strip()
        open_ends = ParsedTime(dt.datetime.min, 0), ParsedTime(dt.datetime.max, 0)
        firsts, lasts = (parse_times(side) if side else [end] for side, end in zip(sides, open_ends, strict=True))
        if not (firsts and lasts):
            continue
        if len(firsts + lasts) > 2:
            raise InputError(f"in the span {text!r}, day and month could be either way round; write it as {_SPAN}")
        first, (last, length) = firsts[0].start, lasts[0]
        end = last + min(dt.timedelta(seconds=length), dt.datetime.max - last)
        if end <= first:
            raise InputError(f"the span {text!r} ends before it starts")
        return first, end
    if text.count("/") == 1:
        raise InputError(f"record {text!r:.60} is not a span of two whole dates, such as {_SPAN}")
    return None


def records_within(archive: Archive, span: tuple[dt.datetime, dt.datetime], extent: str) -> list[int]:
    """The records in the span, in order of time."""
    dated = sorted((time, index) for index, time in enumerate(archive.times) if time)
    if not dated:
        raise InputError("its spectra have no times, so a sea cannot follow them; choose one record")
    within = [(time, index) for time, index in dated if span[0] <= time < span[1]]
    if not within:
        raise InputError(f"there is no record in that span; it has {extent}")
    if len(within) > MAX_RECORDS:
        fitting = "/".join(format_date(within[end][0]) for end in (0, MAX_RECORDS - 1))
        raise InputError(
            f"a sea can follow at most {MAX_RECORDS:,} records, and that is {len(within):,}; "
            f"give a shorter span, such as --record {fitting}"
        )
    return [index for _, index in within]


def read_series(archive: Archive, records: list[int], site: int, name: str) -> Recipe:
    """The recipe that follows the usable records. It says which it left out, and where it bridges a gap."""
    usable, left_out = dict[dt.datetime, Recipe](), dict[str, list[dt.datetime]]()
    for record in records:
        time = archive.times[record]
        assert time is not None
        try:
            usable[time] = _convert_record(archive.read(record, site), is_repeat=time in usable)
        except InputError as error:
            left_out.setdefault(str(error), []).append(time)
    omissions = [f"left out {_list_records(times)}: {why}" for why, times in list(left_out.items())[:5]]
    if len(left_out) > 5:
        omissions.append(f"left out {sum(map(len, list(left_out.values())[5:])):,} more records that are damaged")
    if len(usable) < 2:
        found = "; ".join([f"there {'is only one' if usable else 'are none'} here", *omissions])
        raise InputError(f"a sea that changes needs two usable records or more, and {found}; choose one record")
    dates, recipes = list(usable), _borrow_directions(usable)
    bands = [recipe.relative_bands for recipe in recipes]
    if any(each is not None for each in bands) and not all(np.array_equal(each, bands[0]) for each in bands):  # type: ignore[arg-type]
        raise InputError("its records differ in frequencies that are relative to the current; choose one record")
    depth, on_depth = average_depth(recipe.water.get("depth") for recipe in recipes)
    first, last = format_date(dates[0]), format_date(dates[-1])
    return replace(
        recipes[0],
        name=f"{name}, {first} to {last} UTC",
        spectra=tuple(recipe.spectra[0] for recipe in recipes),
        times=tuple((date - dates[0]).total_seconds() for date in dates),
        start=dates[0],
        water={} if depth is None else {"depth": depth},
        confirmed=(f"follows {len(dates):,} records from {first}, which is t = 0, to {last}",),
        notes=(*omissions, *_note_gaps(archive, records, dates), *_pool_notes(recipes)),
        assumed=_pool_assumptions(dates, recipes) | ({"depth range": on_depth[0]} if on_depth else {}),
    )


def _convert_record(reading: SpectrumReading | None, *, is_repeat: bool) -> Recipe:
    if is_repeat:
        raise InputError("an earlier record has the same time")
    if reading is None or not reading.valid:
        raise InputError("missing, or with no wave energy")
    if reading.flagged:
        raise InputError("flagged as bad")
    return spectrum_recipe(reading, "")


def _borrow_directions(usable: dict[dt.datetime, Recipe]) -> list[Recipe]:
    """A record with no directions takes the mean heading and the spread of the nearest that has them."""
    directed = {
        date: recipe.spectra[0] for date, recipe in usable.items() if recipe.assumed.get("heading") != NO_HEADING
    }
    recipes = []
    for date, recipe in usable.items():
        if directed and date not in directed:
            own, nearest = recipe.spectra[0], directed[min(directed, key=lambda other: abs(other - date))]
            assert isinstance(own, Spectrum) and isinstance(nearest, Spectrum)
            recipe = replace(
                recipe,
                spectra=(adjust_spectrum(own, heading=nearest.heading, spread=nearest.spread),),
                notes=(*recipe.notes, "it gives no directions; took the heading and spread of the nearest that does"),
                assumed={key: note for key, note in recipe.assumed.items() if key not in ("heading", "spread")},
            )
        recipes.append(recipe)
    return recipes


def _list_records(times: Sequence[dt.datetime]) -> str:
    listed = ", ".join(map(format_date, times[:3])) + ", …" * (len(times) > 3)
    return f"{len(times):,} record{'s' * (len(times) > 1)} ({listed})"


def _note_gaps(archive: Archive, records: list[int], dates: list[dt.datetime]) -> tuple[str, ...]:
    """A gap is an interval that lost a record, or that is much longer than is usual in the span."""
    listed = np.unique(np.array([archive.times[record] for record in records], "M8[us]"))
    kept = np.array(dates, "M8[us]")
    hours, usual = np.diff(kept) / np.timedelta64(1, "h"), np.diff(listed) / np.timedelta64(1, "h")
    is_gap = (np.diff(np.searchsorted(listed, kept)) > 1) | (hours > _GAP * np.sort(usual)[(len(usual) - 1) // 2])
    if not (count := int(is_gap.sum())):
        return ()
    longest = int(np.argmax(hours * is_gap))
    which = f"{count:,} gaps, the longest" if count > 1 else "a gap"
    return (
        f"bridged {which} of {hours[longest]:.3g} h after {format_date(dates[longest])}, with energy linear in time",
    )


def _pool_notes(recipes: list[Recipe]) -> list[str]:
    counts = Counter(note for recipe in recipes for note in recipe.notes)
    return [_share_of_records(count, len(recipes)) + note for note, count in counts.most_common(5)]


def _pool_assumptions(dates: list[dt.datetime], recipes: list[Recipe]) -> dict[str, str]:
    """Each subject once, in the words of the first record that it holds for."""
    pooled = {}
    for subject in dict.fromkeys(subject for recipe in recipes for subject in recipe.assumed):
        said = {date: r.assumed[subject] for date, r in zip(dates, recipes, strict=True) if subject in r.assumed}
        date, note = next(iter(said.items()))
        example = f"at {format_date(date)}, " * (len(said) < len(recipes) or len(set(said.values())) > 1)
        pooled[subject] = _share_of_records(len(said), len(recipes)) + example + note
    return pooled


def _share_of_records(count: int, total: int) -> str:
    return f"in {count:,} of {total:,} records: " * (count < total)
