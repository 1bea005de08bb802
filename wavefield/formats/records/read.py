"""A table of samples as a sea."""

import math
import re
import statistics
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, NamedTuple

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.base.cutoff import Band, parse_cutoff
from wavefield.errors import InputError
from wavefield.formats.records import gaps, pressure
from wavefield.formats.records.gauges import (
    changes_sign,
    choose_gauge,
    choose_gauges,
    find_gauges,
    is_pressure,
    read_positions,
    title_of,
)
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
from wavefield.seas.gauges import analyse_gauges
from wavefield.seas.record import analyse_record
from wavefield.seas.sea import Sea
from wavefield.sources.measured import GaugeRecords
from wavefield.sources.pressure import PressureRecord
from wavefield.sources.recipe import Recipe

_OPTIONS = frozenset({"cutoff", "column", "gauge_x", "rate", "sensor_z"})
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


class _Samples(NamedTuple):
    """An unbroken stretch of a record, in even steps."""

    table: Table  # its rows
    time: Floats
    levels: Annotated[Floats, "gauge time"]  # in m of water
    unit: str  # that they were in
    origin: str  # what t = 0 is, where the table has dates
    broken: bool  # whether the record has other stretches
    notes: tuple[str, ...]


def as_record(table: Table, options: Mapping[str, Any]) -> Table | None:
    """The table with its time column known, if it is a record."""
    asked = any(option in options for option in ("column", "gauge_x", "rate", "sensor_z"))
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
    x = read_positions(options["gauge_x"]) if "gauge_x" in options else None
    if x is not None and z is not None:
        raise InputError("--gauge-x is for gauges of the surface, and --sensor-z for one pressure sensor; give one")
    whole, asked = with_time(table), options.get("column")
    table = without_coordinate_rows(whole)
    indices = (
        [choose_gauge(table, asked, submerged=z is not None)] if x is None else choose_gauges(table, asked, len(x))
    )
    for index in indices:
        _check_sensor(table, index, z, asked="column" in options)
    others = [c.label for i, c in enumerate(table.columns) if i not in indices and c.quantity not in CLOCK_COLUMNS]
    unread = (
        () if "column" in options else notes_on_unread_labels([label for label in others if label not in ("", FLAG)])
    )
    if table is not whole:
        unread += (f"left out the gauges' coordinates, above {table.place(0)}",)
    split = table is not whole  # commands that pass over the coordinates with --record 1 still work
    certain = "column" in options or (x is None and table.columns[indices[0]].quantity in ("eta", "pressure"))
    titles = ", ".join(title_of(table, index) for index in indices)

    samples = _read_samples(table, indices, z, options)
    time, band = samples.time, parse_cutoff(options.get("cutoff"))
    recipe = _recipe_of_gauge(samples, band, z) if x is None else _recipe_of_gauges(samples, band, x)
    place = "y = 0" if x is None else f"{_list_numbers(x, 'g')} m"
    dated = f" (t = 0 is {samples.origin})" if samples.origin else ""
    summary = (
        f"took column{'s' * (x is not None)} {titles} as the {'elevation' if z is None else 'pressure'} at "
        f"x = {place}: {len(time):,} samples from t = {time[0]:.12g} to {time[-1]:.12g} s{dated}, less their mean of "
        f"{_list_numbers(samples.levels.mean(axis=1).round(6) + 0, '.3g')} m; outside them it repeats",
    )
    notes = samples.notes + unread + recipe.notes + _notes_on_flags(samples.table) + _notes_on_ends(samples.levels)
    return replace(
        recipe,
        name=name,
        water=read_water(table),
        confirmed=summary if certain else (),
        notes=notes if certain else summary + notes,
        used=_OPTIONS | {"record"} if split or samples.broken else _OPTIONS,
    )


def _read_samples(table: Table, indices: list[int], z: float | None, options: Mapping[str, Any]) -> _Samples:
    """Read a stretch in which every one of these gauges has values."""
    time, origin = read_sample_times(table, options.get("rate"), indices[0])
    if len(time) > 1 and (np.diff(time) < 0).all():  # newest first
        table, time = table.part(slice(None, None, -1)), time[::-1]
    tables = {index: _with_gauge(table, index, timed=not origin) for index in indices}
    units = LENGTH if z is None else pressure.HEAD
    missing = np.array(
        [np.isnan(t.numbers_or_nan("eta", units)) | gaps.find_missing_markers(t.values(i)) for i, t in tables.items()]
    )
    lacking = missing.any(axis=0)
    stretches = gaps.find_stretches(time, np.where(lacking, np.nan, table.values(indices[0])))
    faulty = indices[np.argmax(missing[:, stretches[0].stop])] if len(stretches) > 1 else indices[0]
    stretch = gaps.choose_stretch(table, faulty, time, stretches, options.get("record"))
    table, levels, notes = table.part(stretch), [], list[str]()
    for index, own in tables.items():
        metres, unit, on_units = _read_metres_of_water(own.part(stretch), index, z)
        even, metres, on_steps = resample_evenly(table, time[stretch], metres)
        levels.append(metres)
        notes += on_units + on_steps
    if len(stretches) == 1 and lacking.any():
        notes.append(f"left out {lacking.sum():,} rows with no value at its ends")
    return _Samples(table, even, np.array(levels), unit, origin, len(stretches) > 1, tuple(dict.fromkeys(notes)))


def _recipe_of_gauge(samples: _Samples, band: Band, z: float | None) -> Recipe:
    heading = read_setting(samples.table, "heading")
    record = analyse_record(samples.time, samples.levels[0], band, samples.table.place, at_surface=z is None)
    sea = Sea(amplitude=record.amplitude, omega=record.omega, phase=record.phase, heading=np.array(heading or 0.0))
    pascals, limited = samples.unit in PRESSURE, band.high < np.inf
    sensor = None if z is None else PressureRecord(head=sea, pascals=pascals, z=z, limited=limited)
    assumed = {"heading": _NO_DIRECTION} if heading is None else {}
    return Recipe(
        name="",
        waves=() if sensor else (sea,),
        measured=sensor,
        gauge=Gauge(z),
        doubts=record.doubts,
        assumed=assumed | _assume_salt_water(record.amplitude, record.omega),
    )


def _recipe_of_gauges(samples: _Samples, band: Band, x: Floats) -> Recipe:
    waves = analyse_gauges(samples.time, samples.levels.T, x, band, samples.table.place)
    turned = bool(read_setting(samples.table, "heading"))
    return Recipe(
        name="",
        measured=GaugeRecords(waves),
        gauge=Gauge(several=True, last_x=float(x.max())),
        notes=("left its heading unread, since the gauges lie along x",) * turned,
        doubts=waves.doubts,
        assumed=_assume_salt_water(np.abs(waves.phasors[:, 0]), waves.omega),
    )


def _assume_salt_water(amplitude: Floats, omega: Floats) -> dict[str, str]:
    """The note on density, if the waves are as small as a flume's."""
    hs, period = math.sqrt(8 * np.sum(amplitude**2)), math.tau / omega[np.argmax(amplitude)]
    return {"density": _SALT_WATER} if hs < _FLUME_HS and period < _FLUME_PERIOD else {}


def _list_numbers(values: Floats, style: str) -> str:
    return ", ".join(format(value, style) for value in values)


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
    step = np.abs(levels[:, 0] - levels[:, -1]).max()
    note = (
        f"its ends differ by {step:.2g} m, so the motion within a few periods of either end is false; "
        "start a little later with --time"
    )
    return (note,) if step > 4 * np.diff(levels).std() else ()
