"""A table of points: typed in any way, or millions of plain rows, as ParaView saves them."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError, PointError
from wavefield.formats.openfoam import open_stream
from wavefield.formats.tables.cells import is_value
from wavefield.formats.tables.columns import LENGTH, unit_factor
from wavefield.formats.tables.table import MAX_ROWS, Table, parse_table
from wavefield.formats.text import MAX_BYTES, decode_text, read_content, text_of

_HEAD_BYTES = 2**16
_READ_BYTES = 2**22
_PARAVIEW = re.compile(r"Points[:_]([012])", re.IGNORECASE)


class NotPlainError(Exception):
    """Why a table cannot be streamed."""

    def refuse_if_too_long(self, file: Path) -> None:
        """Refuse a file that is too long for the reader of typed tables, which takes the shorter ones."""
        rows = size = 0
        with open_stream(file) as stream:
            while content := stream.read(_READ_BYTES):
                rows, size = rows + content.count(b"\n"), size + len(content)
                if rows > 2 * MAX_ROWS or size > MAX_BYTES:
                    raise InputError(f"a table this long must be a header and plain rows of numbers, but {self}")


def read_typed_points(file: Path, check_water: Callable[[Floats], None]) -> tuple[Floats, list[str] | None]:
    table = _with_axes(parse_table(decode_text(read_content(file))))
    points = _points_of_table(table)
    if len(points) > 2 and "total" in map(str.lower, table.rows[-1]) and np.allclose(points[:-1].sum(0), points[-1]):
        raise InputError(f"{table.place(-1)} is the total of the rows above, not a point; remove it")
    try:
        check_water(points)
    except PointError as error:
        raise InputError(f"{table.place(error.index)}: {error}") from None
    names = [index for index, column in enumerate(table.columns) if column.quantity == "name"]
    # Beside an id, a name or a label is the one meant for people.
    names.sort(key=lambda index: table.columns[index].label.lower() not in ("name", "label"))
    return points, table.words(names[0]) if names else None


def read_plain_pieces(stream: BinaryIO) -> Iterator[Floats]:
    """Yield the points in pieces. The first lines are read as a typed table, which gives the columns and units."""
    lines = stream.read(_HEAD_BYTES).split(b"\n")[:-1]
    try:
        head = _with_axes(parse_table(text_of(b"\n".join(lines))[0]))
        columns = [head.index(axis) for axis in "xyz"]
        scales = [unit_factor(head.columns[index]._replace(unit=head.unit(index, LENGTH)), LENGTH) for index in columns]
        first = _points_of_table(head)[0]
    except InputError as error:
        raise NotPlainError(error) from None
    if "name" in head:
        raise NotPlainError("it has a column of names")
    line = head.lines[0]
    stream.seek(sum(len(text) + 1 for text in lines[: line - 1]))
    while content := stream.read(_READ_BYTES) + stream.readline(_READ_BYTES):
        try:
            rows = _parse_plain_rows(content, head, columns) * scales
        except ValueError:
            raise NotPlainError(f"row {line + _first_fault(content, head, columns)} is not") from None
        if line == head.lines[0] and not np.array_equal(rows[:1], [first]):
            raise NotPlainError(f"row {line} is not")
        line += content.count(b"\n")
        yield rows


def _parse_plain_rows(content: bytes, head: Table, columns: list[int]) -> Floats:
    if not content.strip():
        return np.empty((0, 3))
    spaced = head.separator.startswith(" ")
    with warnings.catch_warnings(action="ignore"):  # of blank lines
        rows = np.loadtxt(
            io.BytesIO(content),
            delimiter=None if spaced else head.separator,
            usecols=None if spaced else columns,
            comments=None,
            quotechar='"',
            encoding="latin-1",
            ndmin=2,
        )
    gaps = len(head.columns) - 1
    even = rows.shape[1] == gaps + 1 if spaced else content.count(head.separator.encode()) == gaps * len(rows)
    if not even or b"total" in content[-200:].lower():
        raise ValueError
    return rows[:, columns] if spaced else rows


def _first_fault(content: bytes, head: Table, columns: list[int]) -> int:
    for number, line in enumerate(content.split(b"\n")):
        try:
            _parse_plain_rows(line, head, columns)
        except ValueError:
            return number
    return 0


def _points_of_table(table: Table) -> Floats:
    return np.column_stack([table.numbers(axis) for axis in "xyz"])


def _with_axes(table: Table) -> Table:
    if table.bare:
        if any(map(_PARAVIEW.search, table.preamble)):
            raise InputError(f"its header does not match the {len(table.columns)} values in a row; save it again")
        return _name_axes_by_position(table)
    axes = [found and "xyz"[int(found[1])] for found in (_PARAVIEW.fullmatch(c.label) for c in table.columns)]
    return table.assign_quantities(*axes) if any(axes) and not all(axis in table for axis in "xyz") else table


def _name_axes_by_position(table: Table) -> Table:
    if len(table.columns) == 3:
        return table.assign_quantities("x", "y", "z")
    if len(table.columns) == 4:
        if not any(map(is_value, table.words(0))):
            return table.assign_quantities("name", "x", "y", "z")
        if not any(map(is_value, table.words(3))):
            return table.assign_quantities("x", "y", "z", "name")
    raise InputError(f"it has {table.describe_columns()}; give three columns, or name x, y and z in a header")
