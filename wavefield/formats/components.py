"""Component tables: our own CSV, any CSV with named columns, and OpenFAST's .Comp."""

import difflib
import math
import os
import re

import numpy as np

from wavefield import atomic, checks
from wavefield.errors import InputError
from wavefield.formats.tables.preamble import check_version, setting, stated_water
from wavefield.formats.tables.table import Table
from wavefield.seas.recipe import Recipe
from wavefield.seas.sea import COLUMNS, MAX_COMPONENTS, Sea, checked_sea

FORMAT_VERSION = 1
SIZES = ("amplitude", "height")
RATES = ("omega", "frequency", "period")
NO_HEADING = "it gives no direction; assumed heading 0° (along +x); set it with --heading or --coming-from"


def write_components(path: str | os.PathLike[str], sea: Sea) -> None:
    """A CSV that loads back as an equal sea. Comment lines above the header hold the version and the water."""
    checked_sea(sea)
    lines = [
        f"# wavefield components, version = {FORMAT_VERSION}",
        f"# count = {len(sea)}",
        f"# depth = {sea.depth!r} m",
        f"# gravity = {sea.gravity!r} m/s2",
        f"# density = {sea.density!r} kg/m3",
        "amplitude (m),omega (rad/s),heading (deg),phase (deg)",
    ]
    lines += (",".join(map(repr, row)) for row in np.column_stack([getattr(sea, name) for name in COLUMNS]).tolist())
    with atomic.replacing(path) as scratch:
        scratch.write_text("\n".join(lines) + "\n", encoding="utf-8")


def check_own_version(text: str) -> None:
    """Refuse a newer format before its rows are parsed, as they may be laid out another way."""
    if found := re.search(r"wavefield components\W+version\s*=\s*(\d{1,9})", text[:2000], re.IGNORECASE):
        check_version(int(found[1]), FORMAT_VERSION)


def read_components(table: Table, name: str) -> Recipe:
    if len(table.rows) > MAX_COMPONENTS:
        raise InputError(f"it has {len(table.rows):,} components, and a sea has at most {MAX_COMPONENTS:,}")
    if (count := setting(table, "count")) not in (None, len(table.rows)):
        raise InputError(
            f"it says count = {count:.0f} but has {len(table.rows)} rows, so it may be cut off; "
            "if you changed the rows, remove that line"
        )
    size, rate = one_of(table, SIZES), one_of(table, RATES)
    sizes, rates = table.numbers(size), table.numbers(rate)
    table.refuse(size, sizes < 0, "at least 0")
    table.refuse(rate, rates < 1e-9, "above 0")
    heading = headings(table)
    notes = unread(table, (size, rate, "heading", "coming_from", "phase", "depth"))
    sea = Sea(
        amplitude=sizes / 2 if size == "height" else sizes,
        omega={"omega": rates, "frequency": 2 * math.pi * rates, "period": 2 * math.pi / rates}[rate],
        heading=np.zeros(()) if heading is None else heading,
        phase=table.numbers("phase") if "phase" in table else np.zeros(()),
    )
    if "phase" not in table:
        notes += ("it has no phase column, so every phase is 0",)
    assumed = {"heading": NO_HEADING} if heading is None else {}
    return Recipe(name=name, waves=(sea,), water=stated_water(table), notes=notes, assumed=assumed)


def with_period(table: Table) -> Table:
    """Beside a height or an amplitude, a capital T is a period and not a time."""
    if not any(size in table for size in SIZES):
        return table
    return table.named(*("period" if re.match(r"T(?![A-Za-z])", c.label) else c.quantity for c in table.columns))


def is_comp(table: Table) -> bool:
    """Whether the header is the one in OpenFAST's manual, whose direction is a heading."""
    quantities = [found.quantity for found in table.columns]
    return (
        quantities == ["frequency", "height", "direction", "phase"]
        and table.columns[0].unit == "rad/s"
        and table.separator == " "
    )


def read_comp(table: Table, name: str) -> Recipe:
    """SeaState reads these four columns by their order, whatever the lines above them say."""
    if len(table.columns) != 4:
        raise InputError(f"a .Comp file has four columns (omega, height, heading, phase), but it has {table.listed()}")
    if not all(quantity in table for quantity in ("omega", "height", "heading", "phase")):
        table = table.named("omega", "height", "heading", "phase")
    return read_components(table, name)


def one_of(table: Table, quantities: tuple[str, ...]) -> str:
    """The first of these that the table has. Others beside it are reported by `unread`."""
    for quantity in quantities:
        if quantity in table:
            return quantity
    raise InputError(f"it needs a column named {' or '.join(quantities)}, but has {table.listed()}")


def headings(table: Table) -> checks.Floats | None:
    if "heading" in table:
        return table.numbers("heading")
    if "coming_from" in table:
        return checks.opposite_convention(table.numbers("coming_from"))
    if "direction" in table:
        raise InputError(
            f"column {table.columns[table.index('direction')].label!r:.30} does not say which way it points; name it "
            "heading (travelling to, counter-clockwise from +x) or coming_from (compass)"
        )
    return None


def unread(table: Table, read: tuple[str, ...]) -> tuple[str, ...]:
    """A note of the columns left unread. One that looks like a slip for a missing column is refused."""
    both = "heading" in table and "coming_from" in table
    left = [c for c in table.columns if c.label and (c.quantity not in read or (both and c.quantity == "coming_from"))]
    missing = [quantity for quantity in read if quantity not in table]
    for label in (found.label for found in left if found.quantity is None):
        if near := difflib.get_close_matches(re.split(r"[ (\[_]", label.lower())[0], missing, n=1, cutoff=0.75):
            raise InputError(f"unknown column {label!r:.40}. Did you mean {near[0]!r}?")
    return (f"left unread: {', '.join(f'{found.label!r:.30}' for found in left[:12])}",) if left else ()
