"""A bed from a typed table with the columns x and depth. Two columns with no header are taken in that order."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wavefield.errors import InputError
from wavefield.formats.tables.table import Table, parse_table
from wavefield.formats.text import decode_text, input_path, name_file_in_errors, read_content
from wavefield.theory.bed import Bed

_ACROSS = re.compile(r"distance|chainage|cross.?shore", re.IGNORECASE)


def with_bed_read(options: Mapping[str, Any], folder: Path = Path()) -> dict[str, Any]:
    """Return the options with a Bed in place of the name of its file."""
    if isinstance(options.get("bed"), Bed | None):
        return dict(options)
    path = folder / input_path(options["bed"])
    with name_file_in_errors(path):
        table = _name_columns(parse_table(decode_text(read_content(path))))
        x, depth = table.numbers("x"), table.numbers("depth")
        step = -1 if x[-1] < x[0] else 1  # the rows may start at either end
        table.refuse("x", np.append(False, step * np.diff(x) <= 0), "beyond that of the row before")
        return {**options, "bed": Bed(x[::step], depth[::step])}


def _name_columns(table: Table) -> Table:
    if table.bare and len(table.columns) == 2:
        return table.assign_quantities("x", "depth")
    if "x" not in table:
        table = table.assign_quantities(*("x" if _ACROSS.match(c.label) else c.quantity for c in table.columns))
    if "x" in table and "depth" in table:
        return table
    is_upward = "z" in table or "eta" in table
    raise InputError(
        f"it has {table.describe_columns()}, and a bed needs columns named x and depth"
        + "; depth is positive below still water, so change the sign of a level" * is_upward
    )
