"""The one reader of typed tables: any separator, decimal mark, title, header and units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.tables import cells
from wavefield.formats.tables.columns import (
    QUANTITIES,
    TableColumn,
    is_unit,
    parse_column_label,
    quote_names,
    unit_factor,
    unit_of,
)
from wavefield.formats.tables.layout import (
    COMMENT,
    MAX_PREAMBLE,
    Line,
    find_gauge_header,
    find_header,
    header_cells,
    is_footer,
    without_remark,
)

MAX_ROWS = 2_000_001
MAX_CELLS = 30_000_000
FLAG = "flag"
_MAX_LINE = 100_000
_BLANK = re.compile(r'[\s,;|"]*|[\s|+:]*[-=_]{3}[-=_\s|+:,;]*|```\w*')
_OTHER_UNIT = re.compile(r"(?<![a-z])(?:cm|mm|km|ft|feet|inches|ms)(?![a-z:/-])")
# "Units = feet", "in cm" or "(mm)". One with a number after it belongs to that number.
_TITLE_UNIT = re.compile(r"(?:\bunits?\W+|\bin |[(\[])([^\s,;()\[\]\"]++)(?![)\]\s=:,;\"]*[-+.]?\d)", re.IGNORECASE)
# "Probe spacing in cm" gives the unit of no wave or time.
_SETUP_UNIT = re.compile(r"\b(?:spacing|position|location|distance|depth|duration)s? *(?:in |[(\[])\w+", re.IGNORECASE)
# How a spreadsheet saves a table that it had opened as one column.
_WRAPPED = re.compile(r'"((?:[^"]|"")+)"\s*')


@dataclass(frozen=True)
class Table:
    preamble: list[str]  # the lines above the header
    columns: list[TableColumn]  # their labels are empty where there is no header
    rows: list[list[str]]
    lines: list[int]  # each row's number in the file, from 1
    separator: str

    @property
    def bare(self) -> bool:
        return not any(found.label for found in self.columns)

    def __contains__(self, quantity: str) -> bool:
        return any(found.quantity == quantity for found in self.columns)

    def describe_columns(self) -> str:
        if self.bare:
            return f"{len(self.columns)} columns and no header"
        return f"the columns {quote_names(found.label for found in self.columns)}"

    def assign_quantities(self, *quantities: str | None) -> "Table":
        """Take the columns to hold the quantities in this order, whatever the header calls them."""
        columns = [TableColumn(c.label or q or "", q, c.unit) for c, q in zip(self.columns, quantities, strict=True)]
        return replace(self, columns=columns)

    def part(self, rows: slice) -> "Table":
        return replace(self, rows=self.rows[rows], lines=self.lines[rows])

    def index(self, quantity: str) -> int:
        found = [index for index, candidate in enumerate(self.columns) if candidate.quantity == quantity]
        if len(found) > 1:
            first, second = (self.columns[index].label for index in found[:2])
            raise InputError(f"columns {first!r:.30} and {second!r:.30} both give {quantity}; keep one")
        if not found:
            raise InputError(f"it needs a column named {quantity}, but has {self.describe_columns()}")
        return found[0]

    def place(self, row: int) -> str:
        return f"row {self.lines[row]}"

    def words(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def values(self, index: int) -> Floats:
        """Return a column as it was typed, with NaN for each cell that is not a number."""
        words = self.words(index)
        joined = "".join(words)
        if "_" not in joined and not ("." in joined and self._has_commas):
            try:
                return np.array(words, dtype=np.float64)
            except ValueError:
                pass
        values = np.empty(len(words))
        for row, word in enumerate(words):
            try:
                values[row] = cells.parse_number(word, self._decimal if self._has_commas else ".")
            except InputError as error:
                raise InputError(f"{self.place(row)}: {error}") from None
        return values

    def unit(self, index: int, units: Mapping[str, float]) -> str:
        """A column's unit: its header's, or else the one of `units` that the title states, or else none."""
        if self.columns[index].unit:
            return self.columns[index].unit
        title = [line[:400] for line in self.preamble]
        if self.columns[index].quantity not in ("x", "y", "z", "depth"):
            title = [_SETUP_UNIT.sub("", line) for line in title]
        stated = [unit_of(word) for line in title for word in _TITLE_UNIT.findall(line)]
        sizes = {units[unit]: unit for unit in stated if unit in units and (len(unit) > 1 or units[unit] == 1)}
        if len(sizes) > 1:
            label = self.columns[index].label
            raise InputError(
                f"its title mentions {' and '.join(sizes.values())}; put the unit of column {label!r:.30} in brackets "
                "after its name"
            )
        return next(iter(sizes.values()), "")

    def numbers(self, quantity: str, units: dict[str, float] | None = None) -> Floats:
        """Return a named column in the project's units. Every cell must be a finite number."""
        values = self.numbers_or_nan(quantity, units)
        self.refuse(quantity, np.isnan(values), "a number")
        return values

    def numbers_or_nan(self, quantity: str, units: dict[str, float] | None = None) -> Floats:
        """Return a named column in the project's units, with NaN for each cell that is not a finite number."""
        index, units = self.index(quantity), units or QUANTITIES[quantity][1]
        scale = unit_factor(self.columns[index]._replace(unit=self.unit(index, units)), units)
        values = self.values(index)
        if np.isnan(values).any():
            values = self._with_units(index, units, scale)
        return np.where(np.abs(values) < 1e100, values, np.nan) * scale

    def refuse(self, quantity: str, bad: np.ndarray, rule: str) -> None:
        """Raise an InputError that names the first row where `bad` holds."""
        if bad.any():
            row, index = int(np.argmax(bad)), self.index(quantity)
            word = self.words(index)[row]
            found = f"{word!r:.40}" if word else "no value"
            raise InputError(f"{self.place(row)} has {found} for {quantity}, which must be {rule}; mend that row")

    def _with_units(self, index: int, units: dict[str, float], scale: float) -> Floats:
        """Read a column in its header's unit, where cells may have units of their own, as `2.5 m` does."""
        parts = [re.fullmatch(r"(.*\d) ?(\D+)", word[:400]) for word in self.words(index)]
        parts = [part if part and unit_of(part[2]) in units else None for part in parts]
        rows = [[*row[:index], p[1], *row[index + 1 :]] if p else row for row, p in zip(self.rows, parts, strict=True)]
        sizes = [units[unit_of(part[2])] / scale if part else 1.0 for part in parts]
        return replace(self, rows=rows).values(index) * sizes

    @cached_property
    def _has_commas(self) -> bool:
        """Whether any number has a comma in it."""
        return any("," in cell and cells.is_value(cell) and ":" not in cell for cell in chain.from_iterable(self.rows))

    @cached_property
    def _decimal(self) -> str | None:
        mark = cells.decimal_mark(chain.from_iterable(self.rows), self.separator)
        # Among decimal commas, 1.234 is a thousand only if some number shows that the file groups its digits.
        if mark == "," and not any("," in cell and "." in cell for cell in chain.from_iterable(self.rows)):
            return None if any("." in c and cells.is_value(c) for c in chain.from_iterable(self.rows)) else mark
        return mark


def without_padding(table: Table) -> tuple[Table, tuple[str, ...]]:
    """Drop the rows of zeros that end an array made too long, where the first column has risen until then."""
    kept = len(table.rows)
    while kept and all(re.fullmatch(r"-?0[0.,]*(e[-+]?0+)?", cell, re.IGNORECASE) for cell in table.rows[kept - 1]):
        kept -= 1
    filled = table.part(slice(kept))
    if kept in (0, 1, len(table.rows)) or len(table.columns) < 2:
        return table, ()
    first = filled.values(0)
    if not (np.all(np.diff(first) > 0) and first[-1] > 0):
        return table, ()
    return filled, (f"left out the rows of zeros from {table.place(kept)} on",)


def parse_table(text: str) -> Table:
    if (count := text.count("\n")) > 2 * MAX_ROWS + MAX_PREAMBLE:
        raise InputError(f"it has {count:,} lines, and a table has at most {MAX_ROWS:,} rows; split it")
    lines = text.split("\n")
    if (count := len(lines) - lines.count("")) > MAX_ROWS + MAX_PREAMBLE:
        raise InputError(f"it has {count:,} lines, and a table has at most {MAX_ROWS:,} rows; split it")
    if max(map(len, lines)) > _MAX_LINE or max(map(text.count, ",;\t")) > MAX_CELLS:
        raise InputError(f"a table has at most {_MAX_LINE:,} characters a line and {MAX_CELLS:,} cells; it has more")
    filled = [(number, line) for number, line in enumerate(lines, 1) if not _BLANK.fullmatch(line)]
    numbered = [line for _, line in filled[-MAX_PREAMBLE:] if re.search(r"\d", line)]
    sample = ([line for line in numbered if not COMMENT.match(line)] or numbered)[-30:]
    if sample and all(_WRAPPED.fullmatch(line) for line in sample):
        lines = [found[1].replace('""', '"') if (found := _WRAPPED.fullmatch(line)) else line for line in lines]
        return parse_table("\n".join(lines))
    faults = []
    for separator in cells.rank_separators(sample)[:2] if sample else ():
        try:
            return _parse_with_separator(filled, separator)
        except InputError as error:
            faults.append(error)
    raise faults[0] if faults else InputError("it has no rows of numbers")


def _parse_with_separator(filled: list[Line], separator: str) -> Table:
    header, start = find_header(filled[:MAX_PREAMBLE], separator)
    labels = [] if header is None else header_cells(filled[header][1], separator)
    if not any(parse_column_label(label).quantity == "time" for label in labels):
        header, labels, start = find_gauge_header(filled[:MAX_PREAMBLE], separator) or (header, labels, start)
    columns = [parse_column_label(label) for label in labels]
    while header is not None and start < len(filled):
        units = header_cells(filled[start][1], separator)
        if len(units) > len(columns) or not all(map(is_unit, units)):
            break
        columns[: len(units)] = [c._replace(unit=unit_of(u) or c.unit) for c, u in zip(columns, units, strict=False)]
        start += 1
    # A name such as #1 is no comment.
    named = bool(columns) and columns[0].quantity == "name"
    body = [(n, line) for n, line in filled[start:] if not COMMENT.match(line) or (named and re.match(r"#\d", line))]
    rows = [
        (n, row) for n, line in body if (row := cells.split_cells(without_remark(line, columns), separator)) != labels
    ]
    while rows and is_footer(rows[-1][1], separator):
        rows.pop()
    if not rows:
        raise InputError("it has a header but no rows")
    if any(found.quantity == "gps_time" for found in columns):
        columns.append(TableColumn(FLAG))  # Spotter's header leaves it out
    width = len(columns) or len(rows[0][1])
    for number, row in rows:
        # With spaces between cells, there is no telling which cell a short row lacks.
        if len(row) > width or (len(row) < width and (separator.startswith(" ") or not columns)):
            hint = "; with decimal commas, separate cells by semicolons" * (separator == "," and len(row) > width)
            raise InputError(
                f"row {number} has {len(row)} cell{'s' * (len(row) != 1)}, "
                f"but the {'header' if columns else 'first row'} has {width}{hint}"
            )
    preamble = [line for _, line in filled[: start if header is None else header]]
    if header is None and (unit := _OTHER_UNIT.search(" ".join(preamble[-2:]))):
        raise InputError(
            f"the text above its rows mentions {unit[0]}, but does not match its {width} columns; "
            "give it a header with one name for each column, such as eta (cm)"
        )
    return Table(preamble, columns or [TableColumn("")] * width, [r for _, r in rows], [n for n, _ in rows], separator)
