"""Choosing the columns of a record that hold the waves."""

import re
from collections.abc import Sequence

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.tables.columns import LENGTH, MOMENTS, PRESSURE, TableColumn
from wavefield.formats.tables.table import FLAG, Table
from wavefield.seas.gauges import check_positions

# What a gauge's name may be taken for: "sensor" is also a point's name, "A" an amplitude and "B1" a moment.
_GAUGE_LIKE = (None, "name", "x", "y", "z", "depth", "height", "amplitude", "density", *MOMENTS)
_OTHER_QUANTITY = re.compile(
    r"\b(?:[uv]|vel\w*|speed|acc\w*|temp\w*|force|load|moment|tension|volt\w*|salinity|current|air|baro\w*"
    r"|wind(?! ?sea| ?wave)\w*|surge|sway|roll|pitch|yaw|out[xyn]|hs|hm|hmax|tp|tz|lat|latitude|lon|longitude"
    rf"|millis|posixt?|seconds|index|status|{FLAG})\b"
)


def find_gauges(table: Table) -> list[int]:
    """The columns that could be an elevation or a pressure, counted from 0."""
    opening = table.part(slice(1000))
    return [
        index
        for index, found in enumerate(table.columns)
        if _could_be_gauge(found) and (found.label or table.bare) and np.isfinite(opening.values(index)).any()
    ]


def is_pressure(found: TableColumn) -> bool:
    return found.quantity == "pressure" or found.unit in PRESSURE or "pressure" in found.label.lower()


def choose_gauge(table: Table, asked: object, *, submerged: bool) -> int:
    """The column `asked` for by name or number, or else the one that the header or the values single out."""
    columns, possible = table.columns, find_gauges(table)
    if asked is not None:
        names = _split_list(asked)
        if len(names) > 1 and not any(str(asked).strip().lower() in _spellings(found) for found in columns):
            raise InputError(f"--column names {len(names)} gauges; give their positions in m with --gauge-x")
        return _find_requested_gauge(table, names[0] if len(names) == 1 else str(asked).strip(), possible)
    elevations = [index for index in possible if columns[index].quantity == "eta"]
    pressures = [index for index in possible if is_pressure(columns[index])]
    if submerged:
        likely = pressures or [index for index in possible if index not in elevations] or possible
    elif "x" in table and "y" in table and "z" in table and not elevations:  # a buoy's displacement
        likely = [table.index("z")]
    else:
        likely = elevations or [index for index in possible if index not in pressures] or pressures
    if len(likely) == 1 and (submerged or elevations or likely == pressures or changes_sign(table, likely[0])):
        return likely[0]
    reason = "it has several gauges" if len(likely) > 1 else "no column is named eta or swings about 0"
    raise InputError(f"{reason}; choose one with --column, by number or name: {_list_gauges(table, possible)}")


def read_positions(gauge_x: object) -> Floats:
    """The gauges' x, from numbers or from text such as 3,3.2,3.6."""
    if isinstance(gauge_x, str):
        try:
            gauge_x = [float(word) for word in _split_list(gauge_x)]
        except ValueError:
            raise InputError(f"--gauge-x must be positions in m, as 3,3.2,3.6; got {gauge_x!r:.60}") from None
    return check_positions("--gauge-x", gauge_x)


def choose_gauges(table: Table, asked: object, count: int) -> list[int]:
    """The columns `asked` for, or else all of the table's gauges: one for each of `count` positions."""
    possible = find_gauges(table)
    if asked is None:
        if len(chosen := [index for index in possible if not is_pressure(table.columns[index])]) != count:
            raise InputError(
                f"--gauge-x has {count} positions; name a gauge for each with --column, by number or name: "
                f"{_list_gauges(table, possible)}"
            )
        return chosen
    chosen = [_find_requested_gauge(table, name, possible) for name in _split_list(asked)]
    if len(chosen) != count:
        raise InputError(f"--gauge-x has {count} positions and --column names {len(chosen)}; give one for each gauge")
    if repeated := [index for index in chosen if chosen.count(index) > 1]:
        raise InputError(f"--column names column {title_of(table, repeated[0])} twice")
    return chosen


def changes_sign(table: Table, index: int) -> bool:
    """Whether the column has both signs, as an elevation does and a spectrum or a height does not."""
    values = table.values(index)
    return bool((values < 0).any() and (values > 0).any())


def title_of(table: Table, index: int) -> str:
    label = table.columns[index].label
    return f"{index + 1} {label!r:.30}" if label else str(index + 1)


def _split_list(listed: object) -> list[str]:
    items = listed.split(",") if isinstance(listed, str) else listed
    return [str(item).strip() for item in (items if isinstance(items, Sequence | np.ndarray) else [items])]


def _could_be_gauge(found: TableColumn) -> bool:
    words = re.sub(r"[\d_]", " ", _name_without_unit(found.label))
    measured = found.quantity in _GAUGE_LIKE and found.unit in ("", *LENGTH, *PRESSURE)
    return found.quantity in ("eta", "pressure") or (measured and not _OTHER_QUANTITY.search(words))


def _name_without_unit(label: str) -> str:
    """The label without any unit in brackets."""
    return re.split(r"[(\[（]", label.lower())[0].strip()


def _find_requested_gauge(table: Table, asked: str, possible: list[int]) -> int:
    wanted = asked.lower()
    named = [index for index, found in enumerate(table.columns) if wanted and wanted in _spellings(found)]
    if not named and re.fullmatch(r"[0-9]{1,6}", asked):
        named = [int(asked) - 1]
    if len(named) == 1 and named[0] in possible:
        return named[0]
    known = len(named) == 1 and 0 <= named[0] < len(table.columns)
    fault = "is no elevation or pressure" if known else "names several" if named[1:] else "is not one column of it"
    raise InputError(
        f"--column {asked!r:.40} {fault}; its gauges, by number and name, are {_list_gauges(table, possible)}"
    )


def _spellings(found: TableColumn) -> tuple[str, ...]:
    label = found.label.lower()
    return label, _name_without_unit(label), re.sub(rf"[\W_]+{re.escape(found.unit)}$", "", label)


def _list_gauges(table: Table, indices: list[int]) -> str:
    return ", ".join(title_of(table, index) for index in indices[:16]) + ", …" * (len(indices) > 16) or "none"
