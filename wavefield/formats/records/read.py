"""A table of samples as a sea."""

import math
import re
import statistics
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.base.cutoff import parse_cutoff
from wavefield.errors import InputError
from wavefield.formats.records import gaps, pressure
from wavefield.formats.records.gauges import changes_sign, choose_gauge, find_gauges, is_pressure, title_of
from wavefield.formats.records.times import (
    CLOCK_COLUMNS,
    has_times,
    read_sample_times,
    resample_evenly,
    with_time,
    without_coordinate_rows,
)
from wavefield.formats.tables.columns import LENGTH, PRESSURE, QUALITY, TableColumn, spell_unit
from wavefield.formats.tables.notes import notes_on_unread_labels, notes_on_unstated_units
from wavefield.formats.tables.preamble import read_setting, read_water
from wavefield.formats.tables.table import FLAG, Table
from wavefield.seas.free_waves import Gauge
from wavefield.seas.record import analyse_record
from wavefield.seas.sea import Sea
from wavefield.sources.pressure import PressureRecord
from wavefield.sources.recipe import Recipe

_OPTIONS = frozenset({"cutoff", "column", "rate", "sensor_z"})
_NO_DIRECTION = "a gauge gives no direction; assumed long-crested waves along +x; turn them with --heading"
_SALT_WATER = "its waves are as small as a flume's, yet salt water was assumed; for fresh, give --density 1000"
_FLUME_HS, _FLUME_PERIOD = 0.6, 4.0  # m and s
_DATAWELL_RATE = 1.28  # Hz
_DATAWELL = (
    TableColumn(FLAG),
    TableColumn("heave", "eta", "cm"),
    TableColumn("north", None, "cm"),
    TableColumn("west", None, "cm"),
)


def as_record(table: Table, options: Mapping[str, Any]) -> Table | None:
    """The table with its time column known, if it is a record."""
    asked = any(option in options for option in ("column", "rate", "sensor_z"))
    if not table.bare:
        named = asked or has_times(with_time(table)) or "eta" in table or "pressure" in table or len(table.columns) == 1
        return table if named and find_gauges(table) else None
    others = range(1, len(table.columns))
    if "rate" in options or not others:
        return table
    steps = np.diff(table.values(0))
    timed = len(others) == 1 or (len(steps) > 2 and np.mean(steps > 0) > 0.9)
    if timed and (asked or any(changes_sign(table, index) for index in others)):
        return replace(table, columns=[TableColumn("", "time"), *table.columns[1:]])
    return table if asked else None


def is_datawell(table: Table) -> bool:
    """A Waverider's .raw file is whole numbers: a status that is mostly 0, and three displacements."""
    if not table.bare or len(table.columns) != len(_DATAWELL):
        return False
    values = np.array([table.values(index) for index in range(len(_DATAWELL))])
    return bool(np.mean(values[0] == 0) > 0.5 and np.all(values == np.round(values)) and changes_sign(table, 1))


def read_datawell(table: Table, name: str, options: Mapping[str, Any]) -> Recipe:
    recipe = read_record(replace(table, columns=list(_DATAWELL)), name, {"rate": _DATAWELL_RATE, **options})
    rate = f"assumed a Waverider's usual {_DATAWELL_RATE} samples a second; see --rate"
    notes = ("took it for a Datawell .raw file: status, then heave, north and west in cm", *recipe.notes)
    return replace(recipe, notes=notes, assumed={**recipe.assumed, "rate": rate})


def read_elev(table: Table, name: str, options: Mapping[str, Any]) -> Recipe:
    """SeaState's record is one period, and ends with a row that repeats the first."""
    if len(table.columns) != 2:
        raise InputError(f"an .Elev file has two columns (time, elevation), but it has {table.describe_columns()}")
    if "time" not in table or "eta" not in table:
        table = table.assign_quantities("time", "eta")
    eta = table.numbers("eta")
    repeated = len(eta) > 4 and abs(eta[-1] - eta[0]) <= 1e-9 * np.ptp(eta)
    recipe = read_record(table.part(slice(-1)) if repeated else table, name, options)
    return replace(recipe, gauge=None)  # SeaState takes it as the first order alone


def read_record(table: Table, name: str, options: Mapping[str, Any]) -> Recipe:
    z = checks.number("sensor_z", options["sensor_z"], least=-1e5) if "sensor_z" in options else None
    whole = with_time(table)
    table = without_coordinate_rows(whole)
    index = choose_gauge(table, options.get("column"), submerged=z is not None)
    _check_sensor(table, index, z, asked="column" in options)
    others = [c.label for i, c in enumerate(table.columns) if i != index and c.quantity not in CLOCK_COLUMNS]
    unread = (
        () if "column" in options else notes_on_unread_labels([label for label in others if label not in ("", FLAG)])
    )
    if table is not whole:
        unread += (f"left out the gauges' coordinates, above {table.place(0)}",)
    split = table is not whole  # commands that pass over the coordinates with --record 1 still work
    certain = "column" in options or table.columns[index].quantity in ("eta", "pressure")
    title = title_of(table, index)

    time, origin = read_sample_times(table, options.get("rate"), index)
    table = _with_gauge(table, index, timed=not origin)
    if len(time) > 1 and (np.diff(time) < 0).all():  # newest first
        table, time = table.part(slice(None, None, -1)), time[::-1]
    empty = np.isnan(table.numbers_or_nan("eta", LENGTH if z is None else pressure.HEAD))
    missing = empty | gaps.find_missing_markers(table.values(index))
    stretches = gaps.find_stretches(time, np.where(missing, np.nan, table.values(index)))
    stretch = gaps.choose_stretch(table, index, time, stretches, options.get("record"))
    if len(stretches) == 1 and missing.any():
        unread += (f"left out {missing.sum():,} rows with no value at its ends",)
    table, time = table.part(stretch), time[stretch]
    levels, unit, on_units = _read_metres_of_water(table, index, z)
    time, levels, on_steps = resample_evenly(table, time, levels)

    band, heading = parse_cutoff(options.get("cutoff")), read_setting(table, "heading")
    record = analyse_record(time, levels, band, table.place, at_surface=z is None)
    sea = Sea(amplitude=record.amplitude, omega=record.omega, phase=record.phase, heading=np.array(heading or 0.0))
    sensor = None if z is None else PressureRecord(head=sea, pascals=unit in PRESSURE, z=z, limited=band.high < np.inf)
    assumed = {"heading": _NO_DIRECTION} if heading is None else {}
    if sea.hs < _FLUME_HS and math.tau / sea.omega[np.argmax(sea.amplitude)] < _FLUME_PERIOD:
        assumed["density"] = _SALT_WATER
    dated = f" (t = 0 is {origin})" if origin else ""
    summary = (
        f"took column {title} as the {'pressure' if sensor else 'elevation'} at x = y = 0: {len(time):,} samples "
        f"from t = {time[0]:.12g} to {time[-1]:.12g} s{dated}, less their mean of "
        f"{round(levels.mean(), 6) + 0:.3g} m; outside them it repeats",
    )
    notes = on_units + on_steps + unread + _notes_on_flags(table) + _notes_on_ends(levels)
    return Recipe(
        name=name,
        waves=() if sensor else (sea,),
        pressure=sensor,
        gauge=Gauge(z),
        water=read_water(table),
        confirmed=summary if certain else (),
        notes=notes if certain else summary + notes,
        doubts=record.doubts,
        assumed=assumed,
        used=_OPTIONS | {"record"} if split or len(stretches) > 1 else _OPTIONS,
    )


def _with_gauge(table: Table, index: int, *, timed: bool) -> Table:
    """The table with this column as eta, and with no other quantity except a time in numbers."""
    columns = [c if timed and c.quantity == "time" else c._replace(quantity=None) for c in table.columns]
    columns[index] = columns[index]._replace(quantity="eta")
    return replace(table, columns=columns)


def _check_sensor(table: Table, index: int, z: float | None, *, asked: bool) -> None:
    found, title = table.columns[index], title_of(table, index)
    if z is None and (is_pressure(found) or table.unit(index, PRESSURE) in PRESSURE) and found.quantity != "eta":
        raise InputError(
            f"column {title} is a pressure, not an elevation; give the sensor's height above still water with "
            "--sensor-z (-9.5 is 9.5 m down), and --depth"
        )
    if z is not None and found.quantity == "eta" and not asked:
        raise InputError(
            f"--sensor-z is for a pressure, and column {title} is an elevation; if not, name it in --column"
        )
    if z is not None and z > 0:
        raise InputError(f"--sensor-z is measured up from still water, so {z:g} m down is {-z:g}")


def _read_metres_of_water(table: Table, index: int, z: float | None) -> tuple[Floats, str, tuple[str, ...]]:
    """Return the gauge's values in m of water, the unit that they were in, and notes on the conversion."""
    units = LENGTH if z is None else pressure.HEAD
    unit = table.unit(index, units)
    if z is not None and not unit:
        unit = pressure.infer_pressure_unit(values := table.values(index), z)
        note = f"assumed that its pressure is in {spell_unit(unit)}, as its mean suits that depth"
        return values * units[unit], unit, (*notes_on_unstated_units(table, ("time",)), note)
    levels, notes = table.numbers("eta", units), notes_on_unstated_units(table, ("time", "eta"), {"eta": units})
    return levels, unit, notes if z is None else notes + pressure.depth_notes(levels, z)


def _notes_on_flags(table: Table) -> tuple[str, ...]:
    """A buoy marks good samples with 0 or nothing. Other loggers' marks vary, so their commonest is taken as good."""
    rows: set[int] = set()
    for index, found in enumerate(table.columns):
        if re.search(QUALITY, found.label.lower()):
            words = table.words(index)
            good = ("", "0") if found.label == FLAG else (statistics.mode(words),)
            rows.update(row for row, word in enumerate(words) if word not in good)
    return (f"{len(rows):,} samples are flagged, from {table.place(min(rows))}; they were kept",) if rows else ()


def _notes_on_ends(levels: Floats) -> tuple[str, ...]:
    step = abs(levels[0] - levels[-1])
    note = (
        f"its ends differ by {step:.2g} m, so the motion within a few periods of either end is false; "
        "start a little later with --time"
    )
    return (note,) if step > 4 * np.diff(levels).std() else ()
