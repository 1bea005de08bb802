"""The table of points that `--points` takes."""

import os
from collections.abc import Callable

import numpy as np

from wavefield.checks import Floats
from wavefield.errors import InputError, PointError
from wavefield.formats.tables.cells import is_value
from wavefield.formats.tables.table import Table, parse_table
from wavefield.formats.text import decoded, input_path, read_content, reading


def read_points(
    path: str | os.PathLike[str], check_levels: Callable[[Floats], None] = lambda _: None
) -> tuple[Floats, list[str] | None]:
    """Points (n, 3) in m, from columns x, y and z or three bare ones; and their names, if a column has them.

    A z that `check_levels` refuses is reported with its row.
    """
    file = input_path(path)
    with reading(file):
        table = parse_table(decoded(read_content(file)))
        if table.bare:
            table = _in_order(table)
        points = np.column_stack([table.numbers(axis) for axis in "xyz"])
        if (
            len(points) > 2
            and "total" in map(str.lower, table.rows[-1])
            and np.allclose(points[:-1].sum(0), points[-1])
        ):
            raise InputError(f"{table.place(-1)} is the total of the rows above, not a point; remove it")
        try:
            check_levels(points[:, 2])
        except PointError as error:
            raise InputError(f"{table.place(error.index)}: {error}") from None
    names = [index for index, column in enumerate(table.columns) if column.quantity == "name"]
    # Beside an id, a name or a label is the one meant for people.
    names.sort(key=lambda index: table.columns[index].label.lower() not in ("name", "label"))
    return points, table.words(names[0]) if names else None


def _in_order(table: Table) -> Table:
    if len(table.columns) == 3:
        return table.named("x", "y", "z")
    if len(table.columns) == 4:
        if not any(map(is_value, table.words(0))):
            return table.named("name", "x", "y", "z")
        if not any(map(is_value, table.words(3))):
            return table.named("x", "y", "z", "name")
    raise InputError(f"it has {table.listed()}; give three columns, or name x, y and z in a header")
