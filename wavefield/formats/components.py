"""Component tables: our own CSV, any CSV with named columns, OpenFAST's .Comp and MoorDyn's list.

`wavefield export SEA -o sea.csv` writes this form, which loads back as an equal sea:

    # wavefield components, version = 1
    # count = 2
    # depth = 42.5 m
    # gravity = 9.81 m/s2
    # density = 1000.0 kg/m3
    amplitude (m),omega (rad/s),heading (deg),phase (deg)
    1.0,0.6,10.0,0.0
    0.25,1.1,-35.5,120.0

`count` shows up a file that is cut off. A column named `phase lag` or `phase delay` holds the negative of the phase.

A `.Comp` file's columns are ω, height (not amplitude), heading and phase. If it begins `source: SEAFileGenerator`, they
are frequency, amplitude, and heading and phase in radians.
"""

import math
import os
import re
from dataclasses import replace
from typing import Any

import numpy as np

from wavefield.base import atomic, checks
from wavefield.errors import InputError
from wavefield.formats.tables.columns import ANGLE, TableColumn, unit_of
from wavefield.formats.tables.notes import notes_on_unread_columns, notes_on_unstated_units
from wavefield.formats.tables.preamble import check_version, read_setting, read_water
from wavefield.formats.tables.table import Table, parse_table
from wavefield.seas.definition import COLUMNS, MAX_COMPONENTS
from wavefield.seas.sea import Sea
from wavefield.sources.recipe import Recipe

FORMAT_VERSION = 1
SIZES = ("amplitude", "height")
RATES = ("omega", "frequency", "period")
NO_HEADING = "it gives no direction; assumed heading 0° (along +x); set it with --heading or --coming-from"

_MANY_PHASES = 4
_SEA_FORMAT = "source: SEAFileGenerator"


def write_components(path: str | os.PathLike[str], sea: Sea) -> None:
    """Write a CSV that loads back as an equal sea. Comment lines above the header hold the version and the water."""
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
    if (count := read_setting(table, "count")) not in (None, len(table.rows)):
        raise InputError(
            f"it says count = {count:.0f} but has {len(table.rows)} rows, so it may be cut off; "
            "if you changed the rows, remove that line"
        )
    size, rate = first_quantity_of(table, SIZES), first_quantity_of(table, RATES)
    sizes, rates = table.numbers(size), table.numbers(rate)
    table.refuse(size, sizes < 0, "at least 0")
    table.refuse(rate, rates < 1e-9, "above 0")
    heading = read_headings(table)
    read = (size, rate, "heading", "coming_from", "phase", "depth")
    phase, notes = (
        read_phases(table) if "phase" in table else (np.zeros(()), ("it has no phase column, so every phase is 0",))
    )
    notes = notes_on_unstated_units(table, read) + notes_on_unread_columns(table, read) + notes
    sea = make_waves(size, sizes, rate, rates, 0.0 if heading is None else heading, phase)
    assumed = {"heading": NO_HEADING} if heading is None else {}
    return Recipe(name=name, waves=(sea,), water=read_water(table), notes=notes, assumed=assumed)


def make_waves(size: str, sizes: checks.Floats, rate: str, rates: checks.Floats, heading: Any, phase: Any) -> Sea:
    """`size` and `rate` say which of SIZES and of RATES the values are."""
    omega = {"omega": rates, "frequency": 2 * math.pi * rates, "period": 2 * math.pi / rates}[rate]
    return Sea(amplitude=sizes / 2 if size == "height" else sizes, omega=omega, heading=heading, phase=phase)


def with_period(table: Table) -> Table:
    """Beside a height or an amplitude, a capital T is a period and not a time."""
    if not any(size in table for size in SIZES):
        return table
    return table.assign_quantities(
        *("period" if re.match(r"T(?![A-Za-z])", c.label) else c.quantity for c in table.columns)
    )


def is_comp(table: Table) -> bool:
    """Whether the header is the one in OpenFAST's manual, whose direction is a heading, or that of a .SEA file."""
    quantities = [found.quantity for found in table.columns]
    return _is_sea_format(table) or (
        quantities == ["frequency", "height", "direction", "phase"]
        and table.columns[0].unit == "rad/s"
        and table.separator == " "
    )


def read_comp(table: Table, name: str) -> Recipe:
    """SeaState reads these four columns by their order, and only the first line above them can change that."""
    if len(table.columns) != 4:
        raise InputError(
            f"a .Comp file has four columns (omega, height, heading, phase), but it has {table.describe_columns()}"
        )
    if _is_sea_format(table):
        return read_components(_as_sea_format(table), name)
    units = {"omega": "rad/s", "height": "m", "heading": "deg", "phase": "deg"}
    if not all(quantity in table for quantity in units):
        table = table.assign_quantities(*units)
    columns = [found._replace(unit=found.unit or units[str(found.quantity)]) for found in table.columns]
    return read_components(replace(table, columns=columns), name)


def _is_sea_format(table: Table) -> bool:
    return any(_SEA_FORMAT in line for line in table.preamble)


def _as_sea_format(table: Table) -> Table:
    """Bladed's .SEA layout: frequency, amplitude, direction and phase, under lines of `key: value`."""
    stated = dict(re.findall(r"(funit|dunit|dconv):\W*([\w/]+)", "\n".join(table.preamble).lower()))
    if stated.get("dconv", "cart") != "cart":
        raise InputError(f"it says dconv: {stated['dconv']:.20}; as SeaState does, wavefield reads only dconv: cart")
    units = {
        "frequency": stated.get("funit", "hz"),
        "amplitude": "m",
        "heading": stated.get("dunit", "rad"),
        "phase": "rad",
    }
    return replace(table, columns=[TableColumn(quantity, quantity, unit_of(unit)) for quantity, unit in units.items()])


def is_moordyn(table: Table, name: str) -> bool:
    """Tell MoorDyn's table by its name, or by a first row of zeros, rising frequencies and headings from 0 to 2π."""
    if not table.bare or len(table.columns) not in (3, 4):
        return False
    if name.lower().startswith("wave_frequencies"):
        return True
    omega, *_, heading = values = np.array([table.values(index) for index in range(len(table.columns))])
    if len(values) != 4 or len(omega) < 2 or values[:, 0].any() or not np.all(np.abs(values) < 1e100):
        return False
    return bool(np.all(np.diff(omega) >= 0) and np.all((heading >= 0) & (heading <= 2 * math.pi)))


def parse_ragged_moordyn(text: str, name: str) -> Table | None:
    """MoorDyn lets any row leave out its heading, which is then 0. Return None for any other text."""
    three = r"(?m)^[ \t]*(?:[-+.\deE]+[ \t]+){2}[-+.\deE]+(?=[ \t]*$)"
    if not re.match(r"\s*(?:0[.0]*\s+){3}", text) and not name.lower().startswith("wave_frequencies"):
        return None
    if {len(line.split()) for line in text.split("\n")} - {0} != {3, 4}:
        return None
    table = parse_table(re.sub(three, r"\g<0> 0", text).replace("\t", " "))
    return table if is_moordyn(table, name) else None


def read_moordyn(table: Table, name: str) -> Recipe:
    """Read rows of ω, Re c, Im c and perhaps a heading (rad), which stand for a sum of |c| sin(ωt − k·x + arg c)."""
    table = table.assign_quantities(*("omega", "x", "y", "heading")[: len(table.columns)])
    omega, phasor = table.numbers("omega"), table.numbers("x") + 1j * table.numbers("y")
    heading = np.degrees(table.numbers("heading")) if "heading" in table else 0 * omega
    waves = omega != 0
    sea = Sea(
        amplitude=np.abs(phasor[waves]),
        omega=omega[waves],
        heading=heading[waves],
        phase=np.angle(phasor[waves] / 1j, deg=True),
    )
    return Recipe(name=name, waves=(sea,), notes=("took it for MoorDyn's wave_frequencies.txt, as under WaveKin 7",))


def first_quantity_of(table: Table, quantities: tuple[str, ...]) -> str:
    """The first of these quantities that the table has. Any others are reported as unread."""
    for quantity in quantities:
        if quantity in table:
            return quantity
    raise InputError(f"it needs a column named {' or '.join(quantities)}, but has {table.describe_columns()}")


def read_headings(table: Table) -> checks.Floats | None:
    if "heading" in table:
        return table.numbers("heading")
    if "coming_from" in table:
        return checks.opposite_convention(table.numbers("coming_from"))
    if "direction" in table and table.values(table.index("direction")).any():  # all 0 is as good as no column
        raise InputError(
            f"column {table.columns[table.index('direction')].label!r:.30} does not say which way it points; name it "
            "heading (travelling to, counter-clockwise from +x) or coming_from (compass)"
        )
    return None


def read_phases(table: Table) -> tuple[checks.Floats, tuple[str, ...]]:
    """Return the phases in degrees, with a note if they look like radians or are lags, which have the other sign."""
    phase, label = table.numbers("phase"), table.columns[table.index("phase")].label
    small = len(phase) >= _MANY_PHASES and np.abs(phase).max() <= 2.001 * math.pi and np.ptp(phase) > 1
    note = "its phases all lie within 2π, yet were taken as degrees; if they are radians, name the column phase (rad)"
    notes = (note,) if small and not table.unit(table.index("phase"), ANGLE) else ()
    if re.search("lag|delay", label.lower()):
        return -phase, (*notes, f"took {label!r:.30} as a lag: each wave is a cos(ωt − lag) at x = y = 0")
    return phase, notes
