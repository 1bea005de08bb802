"""Telling a table's rows from what surrounds them: titles, the header, comments and a footer."""

import re

from wavefield.errors import InputError
from wavefield.formats.tables import cells
from wavefield.formats.tables.columns import TableColumn, is_unit, parse_column_label

MAX_PREAMBLE = 500
_FEWEST_HEADS = 3  # of the numbers that head a matrix's columns
COMMENT = re.compile(r'\s*"?(?:#(?!N/A|DIV/0|VALUE!|REF!|NAME\?|NUM!)|!|%|//)+')
_TECPLOT = re.compile(r"\s*variables\s*=", re.IGNORECASE)
_PROSE = {"and", "in", "is", "of", "vs", "versus", "series", "history", "step"}

Line = tuple[int, str]  # its number in the file, and its text


def find_header(opening: list[Line], separator: str) -> tuple[int | None, int]:
    """Where the header is, if there is one, and where the rows start."""
    header, best, first = None, 2, None
    for index, (_, line) in enumerate(opening):
        labels = [label for label in header_cells(line, separator) if label]
        values = sum(map(cells.is_value, labels))
        if header is None and first is None and _heads_a_matrix(opening, index, separator):
            return index, index + 1
        if values and 2 * values >= len(labels) and not COMMENT.match(line):
            first = index if first is None else first
            if header is not None or values == len(labels) > 1:
                break
        elif not values and (known := sum(parse_column_label(label).quantity is not None for label in labels)) >= best:
            header, best = index, known
    if header is not None:
        width = len(header_cells(opening[header][1], separator))
        row = cells.split_cells(opening[index][1], separator)
        # Between spaces, a sentence that mentions time and elevation looks like a header with too many names.
        if not separator.startswith(" ") or width == len(row) or best == width:
            return header, header + 1
    if first is None:
        raise InputError(f"it has no row of numbers in its first {MAX_PREAMBLE} lines")
    width = len(cells.split_cells(opening[first][1], separator))
    for index in range(first - 1, max(first - 3, -1), -1):
        labels = header_cells(opening[index][1], separator)
        if len(labels) != width or any(map(cells.is_value, labels)):
            break
        if not all(map(is_unit, labels)):
            remark = COMMENT.match(opening[index][1]) and not any(
                parse_column_label(label).quantity for label in labels
            )
            return (None, first) if remark else (index, index + 1)
    return None, first


def find_gauge_header(opening: list[Line], separator: str) -> tuple[int, list[str], int] | None:
    """Find a line that names the time and each other column, as solvers write it: its index, names and first row.

    It may be parted otherwise than its rows, and stand below a list of the gauges or above a line of settings.
    """
    rows = [(i, cells.split_cells(line, separator)) for i, (_, line) in enumerate(opening) if not COMMENT.match(line)]
    widths = {index: len(row) for index, row in rows if row and cells.is_value(row[0])}
    for index, (_, line) in enumerate(opening):
        below = [row for row in widths if row > index]
        if 2 * len(below) <= len(widths):
            return None
        if prefix := _TECPLOT.match(line):
            line = line[prefix.end() :]
        for mark in (separator, cells.SPACES_OR_COMMAS):
            labels = header_cells(line, mark)
            times = sum(parse_column_label(label).quantity == "time" for label in labels)
            names = not any(cells.is_value(label) or label.lower() in _PROSE or label[-1:] in ":=" for label in labels)
            # A dead gauge leaves empty cells at the end of its rows.
            width = widths[below[0]]
            room = 0 if separator.startswith(" ") else opening[below[0]][1].count(separator) + 1
            if times == 1 and names and 1 < width <= len(labels) <= max(width, room):
                return index, labels, below[0] if prefix else index + 1
    return None


def _heads_a_matrix(opening: list[Line], index: int, separator: str) -> bool:
    """Whether this line is names and then numbers, with a row of as many cells below it and no header above."""
    lines = [header_cells(line, separator) for _, line in opening[max(index - 1, 0) : index + 2]]
    if index + 1 == len(opening) or (index and len(lines[0]) == len(lines[1])):
        return False
    labels, row = lines[-2:]
    numbered = [cells.is_value(label) for label in labels]
    named_first = numbered == sorted(numbered) and _FEWEST_HEADS <= sum(numbered) < len(labels)
    return named_first and len(row) == len(labels) and cells.is_value(row[0]) and labels[0].lower() != "nan"


def header_cells(line: str, separator: str) -> list[str]:
    """A header's cells. It may be behind a comment mark, as NumPy writes it."""
    if (comment := COMMENT.match(line)) and not re.match(r"#[,;\t]", line):
        line = '"' * ('"' in comment[0]) + line[comment.end() :]
    labels = cells.split_cells(line, separator)
    if separator.startswith(" "):  # a name may be two words, as "wave height" is
        for index in range(len(labels) - 2, -1, -1):
            if labels[index].isalpha() and parse_column_label(joined := " ".join(labels[index : index + 2])).quantity:
                labels[index : index + 2] = [joined]
    return labels


def without_remark(line: str, columns: list[TableColumn]) -> str:
    """A row without the comment that follows it. Where there are names, # may be part of one."""
    if "#" not in line:
        return line
    named = any(found.quantity == "name" for found in columns)
    return re.sub(r"(?<=\d)\s+# .*" if named else r'(?<=\d)\s+#[^"]*$', "", line)


def is_footer(row: list[str], separator: str) -> bool:
    sentence = len(row) == 1 or (separator.startswith(" ") and 2 * sum(map(cells.is_value, row)) < len(row))
    return sentence and bool(re.match(r"[^\W\d]{2}.* |(end|eof)$", " ".join(row), re.IGNORECASE))
