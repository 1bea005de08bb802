"""Tables in Excel's and MATLAB's files, written out as text for the one reader."""

import io
import zipfile

import numpy as np

from wavefield.errors import InputError
from wavefield.formats.tables.columns import quote_names
from wavefield.formats.tables.matlab import matlab_variables
from wavefield.formats.tables.notes import notes_on_unread_labels
from wavefield.formats.tables.table import MAX_CELLS, MAX_ROWS

# WEC-Sim's matrices, by the names that its examples give them.
_WEC_SIM = {
    "etaData": ("time (s)", "eta (m)"),
    "elevationData": ("time (s)", "eta (m)"),
    "spectrumData": ("frequency (Hz)", "density (m2/Hz)", "phase (rad)"),
}
_MAX_MAT_NUMBERS = 10_000_000


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in content


def is_matlab(content: bytes) -> bool:
    return content.startswith(b"MATLAB 5.0 MAT-file")


def workbook_text(content: bytes, max_bytes: int) -> tuple[str, tuple[str, ...]]:
    """The sheet with the most numbers, a line for each row; and a note if other sheets have numbers too."""
    import openpyxl  # slow to import

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_unpacked_size(sum(member.file_size for member in archive.infolist()), max_bytes)
    sheets: dict[str, list[str]] = {}
    numbers: dict[str, int] = {}
    rows = cells = characters = 0
    for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # the stated ones may be wrong
        sheets[sheet.title], numbers[sheet.title] = [], 0
        for row in sheet.iter_rows(values_only=True):
            sheets[sheet.title].append(line := "\t".join("" if v is None else " ".join(str(v).split()) for v in row))
            numbers[sheet.title] += sum(isinstance(value, int | float) for value in row)
            rows, cells, characters = rows + 1, cells + len(row), characters + len(line)
            _check_size(rows, cells, MAX_CELLS)
            _check_unpacked_size(characters, max_bytes)  # cells may share one long text
    fullest = max(sheets, key=lambda title: (numbers[title], len(sheets[title])))
    others = [title for title in sheets if numbers[title] and title != fullest]
    note = (
        f"read sheet {fullest!r}, which has the most numbers, and not {quote_names(others)}; "
        "to read another, save it alone"
    )
    lines = sheets[fullest]
    margin = min((len(line) - len(line.lstrip("\t")) for line in lines if line.strip()), default=0)
    return "\n".join(line[margin:] for line in lines), (note,) if others else ()


def matlab_text(content: bytes, max_bytes: int) -> tuple[str, tuple[str, ...]]:
    """The longest arrays side by side, under the single numbers as settings; and a note of what is left."""
    variables = matlab_variables(content, max_bytes)
    real = {name: array for name, array in variables.items() if array is not None and array.size}
    longest = max((max(array.shape) for array in real.values() if array.ndim in (1, 2)), default=0)
    arrays = {name: array for name, array in real.items() if array.ndim in (1, 2) and longest in array.shape}
    if not arrays:
        raise InputError(
            f"it is a MATLAB file with no vector or matrix of numbers, only {quote_names(variables)}; "
            "write a table or a cell array out as CSV"
        )
    _check_size(longest, sum(array.size for array in arrays.values()), _MAX_MAT_NUMBERS)
    matrices = {name: (a if len(a) == longest else a.T).reshape(longest, -1) for name, a in arrays.items()}
    labels = [
        label
        for name, matrix in matrices.items()
        for label in _column_labels(name, matrix.shape[1], len(matrices) == 1)
    ]
    lines = [f"# {name.rpartition('.')[2]} = {array}" for name, array in real.items() if not array.ndim]
    if labels:
        lines.append("\t".join(labels))
    lines += ("\t".join(map(repr, row)) for row in np.hstack(list(matrices.values()), dtype=np.float64).tolist())
    left = [name for name, array in variables.items() if name not in arrays and (array is None or array.ndim)]
    return "\n".join(lines), notes_on_unread_labels(left)


def _column_labels(path: str, width: int, alone: bool) -> list[str]:
    name = path.rpartition(".")[2]
    if 2 <= width <= len(_WEC_SIM.get(name, ())):
        return list(_WEC_SIM[name][:width])
    return [name] if width == 1 else [] if alone else [f"{name}{number}" for number in range(1, width + 1)]


def _check_unpacked_size(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise InputError(f"it is over the limit of {max_bytes / 1e6:.0f} MB once unzipped; cut out the part you need")


def _check_size(rows: int, cells: int, max_cells: int) -> None:
    if rows > MAX_ROWS + 1 or cells > max_cells:
        raise InputError(f"it has over {MAX_ROWS:,} rows or {max_cells:,} cells; cut out the part that you need")
