"""NDBC's text files, realtime and historical: a density file and four directional ones beside it."""

import datetime as dt
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats, opposite_convention
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import Archive, SpectrumReading, first_moment, parse_numbers
from wavefield.formats.spectra.convert import ASSUMED_SPREAD, NO_SPREAD
from wavefield.formats.text import decode_text, name_file_in_errors, read_content

# quantity: (a realtime file's ending, a historical file's letter)
_FILES = {
    "spec": ("data_spec", "w"),
    "alpha1": ("swdir", "d"),
    "alpha2": ("swdir2", "i"),
    "r1": ("swr1", "j"),
    "r2": ("swr2", "k"),
}
_HEADER = re.compile(r"^[ \t]*#?[ \t]*YY(?:YY)?[ \t,;]+MM[ \t,;]+DD[ \t,;]+hh(?:[ \t,;]+(mm)\b)?(.*)", re.I | re.M)
_REALTIME_ROW = re.compile(r"^\s*\d{4}( \d\d){4}( [\d.]+){1,2} \([\d.]+\)", re.M)
_REALTIME_NAME = re.compile(r"(.*\.)(data_spec|swdir2?|swr[12])(.*?)(?:\.gz)?", re.I)
_HISTORICAL_NAME = re.compile(r"(\w{5})([wdijk])(b?\d{4}.*?)(?:\.gz)?", re.I)
_MISSING = 999


class _Row(NamedTuple):
    number: int
    values: str
    frequencies: str | None  # from a historical file's header; a realtime row has its own, in brackets


def is_ndbc(text: str) -> bool:
    return bool(_HEADER.search(text[:4000]) or _REALTIME_ROW.search(text[:4000]))


def ndbc_archive(text: str, path: Path) -> Archive:
    header = _HEADER.search(text[:4000])
    if header and re.search("WVHT|WSPD", header[2], re.I):
        raise InputError(
            "it is one of NDBC's summary tables, which hold no spectrum; use the station's .data_spec file "
            "(or its historical w file), or give a row's height and period as --hs and --tp"
        )
    rows = _rows_by_time(text)
    given = _identify_quantity(header[2] if header else "", path, rows)
    files, beside = {given: rows}, _find_companion_files(path)
    for quantity, (_, other) in beside.items():
        if quantity != given and other is not None:
            with name_file_in_errors(other.name):
                files[quantity] = _rows_by_time(decode_text(read_content(other)))
    absent = [name for quantity, (name, _) in beside.items() if quantity not in files]
    if "spec" not in files:
        raise InputError(f"it holds only {given}; put the density file {absent[0] if absent else ''} beside it")
    notes = (f"NDBC's directional files were not found beside it: {', '.join(absent)}",) if absent else ()
    if not beside:
        notes = ("NDBC's directional files are found by name, so keep the names that NDBC gives them",)
    times = list(files["spec"])

    def read(record: int, site: int) -> SpectrumReading:
        frequency, density = _parse_row(files["spec"][times[record]])
        alpha1, alpha2, r1, r2 = (
            _directional_values(files, name, times[record], frequency) for name in list(_FILES)[1:]
        )
        assumed = {}
        if "alpha1" in files and "r1" not in files:
            r1, assumed = np.abs(first_moment(alpha1, np.asarray(ASSUMED_SPREAD))), {"spread": NO_SPREAD}
        first = r1 * np.exp(1j * np.radians(opposite_convention(alpha1)))
        second = r2 * np.exp(2j * np.radians(opposite_convention(alpha2)))
        found = SpectrumReading(frequency, density, first=first, notes=notes, assumed=assumed)
        return replace(found, second=second) if np.isfinite(second).any() and not assumed else found

    station = _HISTORICAL_NAME.fullmatch(path.name)
    return Archive(times=times, read=read, names=[station[1] if station else path.name.split(".")[0]])


def _rows_by_time(text: str) -> dict[dt.datetime, _Row]:
    # A spreadsheet may have put its own separators in.
    text = text.replace(",", "." if ";" in text or "." not in text else " ").replace(";", " ")
    rows: dict[dt.datetime, _Row] = {}
    frequencies, fields = None, 5
    for number, line in enumerate(text.split("\n"), 1):
        if header := _HEADER.match(line):
            fields, frequencies = 5 if header[1] else 4, None if "(" in header[2] else header[2]
        elif line.strip() and not line.lstrip().startswith("#") and (rows or line.strip()[:2].isdigit()):
            try:
                *stamp, values = line.split(maxsplit=fields)
                year, month, day, hour, *minute = map(int, stamp)
                # Two-digit years ended with 1998.
                time = dt.datetime(year + 1900 * (year < 100), month, day, hour, sum(minute))
            except (ValueError, OverflowError):
                raise InputError(f"row {number} is cut off or damaged: it begins {line.strip()!r:.30}") from None
            rows[time] = _Row(number, values, frequencies)
    if last := sorted(rows.values())[-2:]:
        counts = [len(_parse_row(row)[0]) for row in last]
        if last[-1].frequencies is None and counts[-1] < counts[0] and not text.endswith("\n"):
            raise InputError(f"row {last[-1].number} is cut off; download the file again, or remove that row")
    return rows


def _parse_row(row: _Row) -> tuple[Floats, Floats]:
    """Return the row's frequencies and values, with NaN for what is missing."""
    text, where = re.sub(r"\bMM\b", "nan", row.values, flags=re.I), f"row {row.number}"
    if row.frequencies is None:
        count = text.count(")")
        if len(text.split("(")[0].split()) == 2:  # the frequency that separates swell from wind sea comes first
            text = text.split(maxsplit=1)[1]
        values, frequency = parse_numbers(re.sub("[()]", " ", text), 2 * max(count, 1), where).reshape(-1, 2).T
    else:
        frequency = parse_numbers(row.frequencies, len(row.frequencies.split()), "the header's list of frequencies")
        values = parse_numbers(text, len(frequency), where)
    # A density can pass 999 m²/Hz in a great storm, so only the marks themselves are missing.
    return frequency, np.where(np.isin(values, (_MISSING, 9999)) | np.isinf(values), np.nan, values)


def _directional_values(
    files: dict[str, dict[dt.datetime, _Row]], quantity: str, time: dt.datetime, frequency: Floats
) -> Floats:
    """A directional file's values for the record; NaN where it has none."""
    if (row := files.get(quantity, {}).get(time)) is None:
        return np.full(len(frequency), np.nan)
    with name_file_in_errors(f"its {quantity} file"):
        listed, values = _parse_row(row)
    if quantity in ("r1", "r2") and row.frequencies is not None and ("." not in row.values or (values > 1.5).any()):
        values = values / 100
    by_frequency = dict(zip(listed, values, strict=True))
    return np.array([by_frequency.get(band, np.nan) for band in frequency])


def _identify_quantity(header: str, path: Path, rows: dict[dt.datetime, _Row]) -> str:
    if named := re.search(r"\b(spec|alpha1|alpha2|r1|r2)_1\b", header, re.I):
        return named[1].lower()
    if parts := _REALTIME_NAME.fullmatch(path.name) or _HISTORICAL_NAME.fullmatch(path.name):
        return next(quantity for quantity, marks in _FILES.items() if parts[2].lower() in marks)
    if rows and not any("." in row.values for row in rows.values()):
        raise InputError("it holds NDBC's directions, not densities; give the w file, with the names that NDBC gives")
    return "spec"


def _find_companion_files(path: Path) -> dict[str, tuple[str, Path | None]]:
    """Return the name of each of NDBC's five files, with its path if it is there, gzipped or not."""
    for style, pattern in enumerate((_REALTIME_NAME, _HISTORICAL_NAME)):
        if parts := pattern.fullmatch(path.name):
            found = {}
            for quantity, marks in _FILES.items():
                name = parts[1] + (marks[style].upper() if parts[2].isupper() else marks[style]) + parts[3]
                there = (other for ending in ("", ".gz") if (other := path.with_name(name + ending)).is_file())
                found[quantity] = name, next(there, None)
            return found
    return {}
