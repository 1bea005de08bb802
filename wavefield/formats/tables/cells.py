"""Splitting a line into cells, and reading a cell as a number."""

import csv
import math
import re
from collections.abc import Iterable, Sequence

from wavefield.errors import InputError

SPACES, SPACES_OR_COMMAS = " ", " ,"

_NUMBER = re.compile(r"[+-]?(?:\d+(?:[ '’.,]\d{3}(?!\d))*(?:[.,]\d*)?|[.,]\d+)(?:[ed][+-]?\d+)?", re.IGNORECASE)
_STAMP = re.compile(r"(?:\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4})?[T ]?(?:\d\d?:\d\d?(?::\d\d?(?:[.,]\d+)?)?[\w :+-]{0,7})?")
# A quoted text, a date with its time of day, or a word with the unit that follows it.
_WORD = re.compile(r'"[^"]*"|\d+[-/.]\d+[-/.]\d+ \d\d?:\S+|[(\[][^()\[\]]*[)\]]|\S+(?: ?[(\[][^()\[\]]*[)\]])?')
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}


def split_cells(line: str, separator: str) -> list[str]:
    """The cells, unquoted and trimmed, without the empty ones that spreadsheets leave at the end."""
    if separator in (SPACES, SPACES_OR_COMMAS):
        line = line.rstrip(" \t,;")
        return [word.strip('"') for word in _WORD.findall(line if separator == SPACES else line.replace(",", " "))]
    try:
        parts = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        parts = None
    cells = [cell.strip() for cell in parts or line.split(separator)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a time, and so not a name."""
    return 0 < len(cell) < 400 and bool(
        _NUMBER.fullmatch(_strip_text_marks(cell)) or (len(cell) > 3 and _STAMP.fullmatch(cell))
    )


def rank_separators(lines: Sequence[str]) -> list[str]:
    """The separators that best turn these lines into values, likeliest first."""
    pointed = any("." in line for line in lines)
    if _is_one_column(lines):
        return ["," if lines[-1].rstrip().endswith(",") else ";"]
    scores = {}
    for separator in ("\t", ";", "|", ",", SPACES, *[SPACES_OR_COMMAS] * pointed):
        rows = [[cell for cell in split_cells(line, separator) if cell] for line in lines]
        shares = [sum(map(is_value, row)) / len(row) for row in rows if len(row) > 1]
        # A mark that is on every line is the separator, however many of the cells are words.
        certain = separator in "\t;|" and len(shares) > 0.8 * len(lines) and any(shares)
        scores[separator] = sum(shares) / len(lines) * (0.6 if separator == SPACES_OR_COMMAS else 1) + certain
    if pointed and any(re.search(r"\d, ", line) for line in lines):  # then a comma is no decimal mark
        scores[SPACES] = 0
    return sorted((mark for mark, score in scores.items() if score), key=lambda mark: -scores[mark])


def _is_one_column(lines: Sequence[str]) -> bool:
    """Whether each line is one number. Its comma is a decimal mark if no two whole numbers would be written so."""
    single = [line.strip(' \t";,') for line in lines]
    single = [line for line in single if is_value(line) and " " not in line]
    commas = [line for line in single if "," in line]
    decimal = all(re.fullmatch(r"[^,.]+,[^,.]+", line) for line in commas) and any(
        re.search(r"^-0,|,0\d", line) for line in commas
    )
    return len(single) > max(0.8 * len(lines), 3) and (decimal or not commas)


def decimal_mark(cells: Iterable[str], separator: str) -> str | None:
    """The table's decimal mark, or None if its numbers do not settle it."""
    marks = set()
    for cell in map(_strip_text_marks, cells):
        last = max(".,", key=cell.rfind)
        if last in cell and _NUMBER.fullmatch(cell) and not _GROUPED[last].fullmatch(cell):
            if "." in cell and "," in cell:
                return last
            marks.add(last)
    if not marks and separator == ";":  # spreadsheets use semicolons where the comma is the decimal mark
        return ","
    return marks.pop() if len(marks) == 1 else None


def parse_number(cell: str, decimal: str | None) -> float:
    """Return the cell's value, or NaN if it is not a number."""
    text = _strip_text_marks(cell)
    if len(text) > 400 or not _NUMBER.fullmatch(text):
        return math.nan
    text = re.sub("[ '’]", "", text).lower().replace("d", "e")
    last = max(".,", key=text.rfind)
    if last != decimal and _GROUPED[last].fullmatch(text):
        if decimal is None and text.count(last) == 1:
            raise InputError(
                f"{cell!r} could be {text.replace(last, '.')} or {text.replace(last, '')}; "
                "write the numbers with a decimal point and no thousands separator"
            )
        return float(text.replace(last, ""))
    text = text.replace("." if last == "," else ",", "")
    return float(text.replace(",", ".")) if text.count(last) < 2 else math.nan


def _strip_text_marks(cell: str) -> str:
    """Remove the marks that make a spreadsheet keep a number as text, and turn a dash into a minus."""
    return cell.lstrip("'=").strip("\"'").replace("–", "-")
