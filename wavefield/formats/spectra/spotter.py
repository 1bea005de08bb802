"""Sofar's Spotter buoys: the API's JSON and the dashboard's CSV. Their moments are already in headings."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from wavefield.base.checks import opposite_convention
from wavefield.base.dates import parse_times
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import Archive, SpectrumReading
from wavefield.formats.tables.table import parse_table

_MOMENTS = ("a1", "b1", "a2", "b2")
_BULK = ("significantWaveHeight", "meanDirection")


def is_spotter_table(text: str) -> bool:
    return "variancedensity_0" in text[:20_000].lower()


def spotter_table_archive(text: str) -> Archive:
    table = parse_table(text)
    labels = [re.sub(r"\(.*|\s", "", column.label.lower()) for column in table.columns]
    groups = {
        name: [index for index, label in enumerate(labels) if re.fullmatch(rf"{name.lower()}_\d+", label)]
        for name in ("f", "varianceDensity", *_MOMENTS)
    }
    if "epochtime" not in labels or not groups["f"]:
        raise InputError("a Spotter table needs the columns Epoch Time and f_0, f_1 and so on")
    needed = max(index for group in groups.values() for index in group) + 1
    if len(table.rows[-1]) < (needed if text.endswith("\n") else max(needed, *map(len, table.rows))):
        raise InputError(f"{table.place(-1)} is cut off; download the file again, or remove that row")
    epoch = table.values(labels.index("epochtime"))
    if (bad := ~(np.abs(epoch) < 1e10)).any():
        raise InputError(f"{table.place(int(np.argmax(bad)))} has no Epoch Time, in seconds from 1970")

    def read(record: int, site: int) -> SpectrumReading | None:
        row = replace(table, rows=[table.rows[record]], lines=[table.lines[record]])
        fields = {name: [row.values(index)[0] for index in group] for name, group in groups.items() if group}
        bulk = {name: row.values(labels.index(name.lower()))[0] for name in _BULK if name.lower() in labels}
        return _read_spectrum(fields | {"frequency": fields["f"]}, bulk)

    times = [dt.datetime(1970, 1, 1) + dt.timedelta(seconds=seconds) for seconds in epoch]
    return Archive(times=times, read=read)


def spotter_json_archive(data: Mapping[str, Any]) -> Archive:
    records, waves = data.get("frequencyData"), data.get("waves") or []
    if not records:
        raise InputError("it has no frequencyData; ask Spotter's API for it with includeFrequencyData")
    # A record goes by the time of its bulk values where it has them, as it does in wavespectra.
    bulk = waves if len(waves) == len(records) else records
    stamps = [parse_times(entry["timestamp"]) for entry in bulk]
    if not all(stamps):
        raise InputError("one of its timestamps is not a time")
    return Archive(
        times=[stamp[0].start for stamp in stamps],
        read=lambda record, site: _read_spectrum(records[record], bulk[record]),
        names=[str(data["spotterId"])] if "spotterId" in data else None,
    )


def _read_spectrum(fields: Mapping[str, Any], bulk: Mapping[str, Any]) -> SpectrumReading | None:
    frequency, density = (np.array(fields[name], dtype=np.float64) for name in ("frequency", "varianceDensity"))
    if np.isnan(frequency).all():
        return None
    a1, b1, a2, b2 = (np.array(fields.get(name) or np.nan * frequency, dtype=np.float64) for name in _MOMENTS)
    if frequency.ndim != 1 or any(values.shape != frequency.shape for values in (density, a1, b1, a2, b2)):
        raise InputError("a record's frequencies, densities and moments differ in number; the file is damaged")
    hs, coming_from = (float(np.array(bulk.get(name), dtype=np.float64)) for name in _BULK)  # NaN if absent
    heading = opposite_convention(coming_from)
    return SpectrumReading(
        frequency, density, first=a1 + 1j * b1, second=a2 + 1j * b2, stated_hs=hs, stated_heading=heading
    )
