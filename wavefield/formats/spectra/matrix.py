"""Spectra in a table whose columns are headed by numbers: frequency by direction, or time by frequency."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.records.times import has_times, read_timestamps
from wavefield.formats.spectra.archive import Archive, SpectrumReading, check_size
from wavefield.formats.spectra.convert import spectrum_recipe
from wavefield.formats.tables.cells import is_value, parse_number
from wavefield.formats.tables.columns import (
    DENSITY,
    DIRECTIONAL_DENSITY,
    MOMENTS,
    QUALITY,
    TableColumn,
    parse_column_label,
    spell_unit,
)
from wavefield.formats.tables.preamble import read_water
from wavefield.formats.tables.table import Table, parse_table
from wavefield.formats.text import decode_text, name_file_in_errors, read_content
from wavefield.sources.recipe import Recipe

_NARROWEST_FAN = 30.0  # degrees; no frequency in Hz is so high
# Sofar's parser writes these with the same header as Szz.csv.
_SPOTTER_OTHERS = re.compile(r"([ab][12]|S(xx|yy)|[CQ](xy|xz|yz))\.", re.IGNORECASE)


def find_numbered_columns(table: Table) -> list[int]:
    return [index for index, found in enumerate(table.columns) if is_value(found.label)]


def is_archive(table: Table, name: str) -> bool:
    """Whether it has dates, and frequencies in its header. Gauges go by whole numbers, or have negative values."""
    indices = find_numbered_columns(table)
    if len(indices) < 2 or not has_times(table) or all(table.columns[index].label.isdigit() for index in indices):
        return False
    return bool(_SPOTTER_OTHERS.match(name)) or not any((table.values(index) < 0).any() for index in indices)


def read_matrix(table: Table, name: str) -> Recipe:
    """Read a spectrum with frequencies down the side and directions along the top, or the other way about."""
    across, density, unit = _read_matrix_body(table, DIRECTIONAL_DENSITY)
    down = replace(table, columns=[TableColumn("", "frequency", "hz")]).numbers("frequency")
    directions_down, directions_across = np.ptp(down) > _NARROWEST_FAN, np.ptp(across) > _NARROWEST_FAN
    if density.shape[1] + 1 != len(table.columns) or directions_down == directions_across:
        raise InputError(
            "its columns are headed by numbers, so it needs frequencies in Hz down one side and directions in degrees "
            "along the other"
        )
    frequency, direction, density = (across, down, density.T) if directions_down else (down, across, density)
    corner = [parse_column_label(part) for part in re.split(r"\\|/(?!s)", table.columns[0].label)]
    if any(found.quantity in ("omega", "period") or "rad" in found.unit for found in corner):
        raise InputError("in a table by frequency and direction, give frequencies in Hz and directions in degrees")
    stated = {found.quantity for found in corner}
    notes: tuple[str, ...] = ()
    if not unit or not any(found.unit == "hz" for found in corner):
        notes = (f"assumed units: Hz, degrees and {spell_unit(unit or 'm2/hz/deg')}",)
    if not stated & {"heading", "coming_from"}:
        notes += (
            "assumed that its directions are those that the waves come from, by the compass; if they are headings, "
            "write frequency\\heading in its first cell",
        )
    heading = direction if "heading" in stated else checks.opposite_convention(direction)
    if not density.any():
        raise InputError("it holds no wave energy: every density is 0")
    recipe = spectrum_recipe(SpectrumReading(frequency, density, heading, notes=notes), name)
    return replace(recipe, water=read_water(table))


def matrix_archive(table: Table, path: Path) -> Archive:
    """Read one spectrum from each row. Beside a Spotter's Szz.csv, the files a1.csv to b2.csv give the directions."""
    if _SPOTTER_OTHERS.match(path.name):
        raise InputError("it is one of a Spotter's tables, but not its spectrum; open the Szz.csv beside it")
    frequency, density, unit = _read_matrix_body(table, DENSITY)
    times = read_timestamps(table)
    notes: tuple[str, ...] = (f"took the numbers in its header for Hz, and its rows for {spell_unit(unit or 'm2/hz')}",)
    first = second = None
    if path.name.lower().startswith("szz."):
        beside = [path.with_name(moment + path.name[len("szz") :]) for moment in MOMENTS]
        notes = (f"put {', '.join(file.name for file in beside)} beside it for directions",)
        if all(file.is_file() for file in beside):
            a1, b1, a2, b2 = (_read_moment_file(file, table) for file in beside)
            first, second, notes = a1 + 1j * b1, a2 + 1j * b2, ()

    flags = {c.label: table.words(i) for i, c in enumerate(table.columns) if re.search(QUALITY, c.label.lower())}

    def read(record: int, site: int) -> SpectrumReading:
        marks = (
            f"its {label!r:.30} is {words[record]!r:.30}; check that this means good" for label, words in flags.items()
        )
        plain = SpectrumReading(
            frequency, density[record], depth=read_water(table).get("depth"), notes=(*notes, *marks)
        )
        return plain if first is None or second is None else replace(plain, first=first[record], second=second[record])

    return Archive(times=times, read=read)


def _read_moment_file(path: Path, spectra: Table) -> Floats:
    with name_file_in_errors(path.name):
        table = parse_table(decode_text(read_content(path)))
        if table.columns != spectra.columns or read_timestamps(table) != read_timestamps(spectra):
            raise InputError("its times or frequencies are not those of the spectra")
        return _read_matrix_body(table, {})[1]


def _read_matrix_body(table: Table, units: dict[str, float]) -> tuple[Floats, Floats, str]:
    """The numbers in the header, those under them, and their unit if the title gives one."""
    indices = find_numbered_columns(table)
    check_size(len(indices))
    heads = np.array(
        [parse_number(table.columns[i].label, "," if "," in table.columns[i].label else ".") for i in indices]
    )
    if any(map(math.isnan, heads)) or len(table.rows[-1]) < len(table.columns):
        raise InputError(f"its header is not all numbers, or {table.place(-1)} is cut off")
    unit = table.unit(indices[0], units)
    return heads, np.column_stack([table.values(index) for index in indices]) * units.get(unit, 1), unit
