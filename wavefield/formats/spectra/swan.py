"""SWAN's standard spectral file, 1-D or 2-D, stationary or not."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from wavefield.base.checks import Floats, opposite_convention
from wavefield.base.dates import parse_times
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import (
    STILL_WATER,
    Archive,
    SpectrumReading,
    check_size,
    first_moment,
    parse_numbers,
)
from wavefield.formats.spectra.convert import ASSUMED_SPREAD, NO_SPREAD
from wavefield.theory.dispersion import DENSITY

_SWAN_GRAVITY = 9.81
_ENERGY = f"it holds energy; assumed SWAN's usual {DENSITY:g} kg/m³ and {_SWAN_GRAVITY} m/s² to get variance; see --hs"
_SECTION = re.compile(r"^[ \t]*(?:(FACTOR|ZERO|NODATA|LOCATION)\b|(\d{8}\.\d{6})|\d+[ \t]+iteration).*", re.MULTILINE)


def is_swan(text: str) -> bool:
    return bool(re.match(r"\s*SWAN\s+\d+\s", text[:200]))


def swan_archive(text: str) -> Archive:
    text = re.sub(r"(?m)^[ \t]*[$!].*\n?", "", text)
    sections = list(_SECTION.finditer(text))
    lines = (line.split() for line in text[: sections[0].start() if sections else None].split("\n") if line.strip())
    lists, quantities = _parse_header(lines)
    positions = lists.get("LONLAT", lists.get("LOCATIONS"))
    frequency, direction = lists.get("AFREQ", lists.get("RFREQ")), lists.get("NDIR", lists.get("CDIR"))
    if positions is None or frequency is None or not quantities:
        raise InputError("its SWAN header lacks the locations, frequencies or quantities; it is cut off or damaged")
    check_size(len(frequency), 1 if direction is None else len(direction))
    scale = {"VADENS": 1.0, "ENDENS": 1 / (DENSITY * _SWAN_GRAVITY)}.get(next(iter(quantities)))
    if scale is None:
        raise InputError(f"it holds {next(iter(quantities))}, not variance or energy density (VaDens or EnDens)")
    assumed = {"units": _ENERGY} if "ENDENS" in quantities else {}
    if relative := "AFREQ" not in lists:
        assumed["current"] = STILL_WATER

    times: list[dt.datetime | None] = []
    spectra = []
    for section, end in zip(sections, [section.start() for section in sections[1:]] + [len(text)], strict=False):
        if section[1]:
            spectra.append((section[1], section.end(), end))
        elif section[2] and not parse_times(section[2]):
            raise InputError(f"{section[2]} is not a date and time")
        else:
            times.append(parse_times(section[2])[0].start if section[2] else None)
    if len(spectra) != (expected := len(times := times or [None]) * len(positions)):
        raise InputError(
            f"it has {len(spectra):,} spectra where {expected:,} belong; it is cut off, "
            "or its times are not in SWAN's default form, 19870530.153000"
        )

    def read(record: int, site: int) -> SpectrumReading | None:
        keyword, start, end = spectra[record * len(positions) + site]
        what = f"the spectrum of record {record} at site {site}"
        if keyword in ("ZERO", "NODATA"):
            return None
        if direction is None:
            table = parse_numbers(text[start:end], len(frequency) * len(quantities), what).reshape(len(frequency), -1)
            reading = _read_one_dimensional(frequency[:, 0], table, quantities, scale)
            return replace(reading, relative=relative, assumed={**assumed, **reading.assumed})
        values = parse_numbers(text[start:end], 1 + len(frequency) * len(direction), what)
        counts = np.where(values[1:] == next(iter(quantities.values())), np.nan, values[1:])
        heading = direction[:, 0] if "CDIR" in lists else opposite_convention(direction[:, 0])
        density = scale * values[0] * counts.reshape(len(frequency), -1)
        return SpectrumReading(frequency[:, 0], density, heading, relative=relative, assumed=assumed)

    read(len(times) - 1, len(positions) - 1)  # a file that is cut off shows it here
    spherical = "LONLAT" in lists
    return Archive(
        times=times,
        read=read,
        sites=len(positions),
        positions=positions[:, ::-1] if spherical else positions,
        spherical=spherical,
    )


def _parse_header(lines: Iterator[list[str]]) -> tuple[dict[str, Floats], dict[str, float]]:
    """The lists by keyword, and each quantity's value for what is missing."""
    lists, quantities = {}, {}
    try:
        for keyword, *_ in lines:
            if keyword in ("LONLAT", "LOCATIONS", "AFREQ", "RFREQ", "NDIR", "CDIR"):
                width = 2 if keyword.startswith("L") else 1
                rows = [next(lines)[:width] for _ in range(int(next(lines)[0]))]
                lists[keyword] = np.array(rows, dtype=np.float64).reshape(len(rows), width)
            elif keyword == "QUANT":
                for _ in range(int(next(lines)[0])):
                    name, _unit, missing = (next(lines)[0] for _ in range(3))
                    quantities[name.upper()] = float(missing)
    except (StopIteration, ValueError):
        raise InputError(f"its SWAN header is cut off or damaged under {keyword}") from None
    return lists, quantities


def _read_one_dimensional(
    frequency: Floats, table: Floats, quantities: dict[str, float], scale: float
) -> SpectrumReading:
    table = np.where(table == list(quantities.values()), np.nan, table)
    columns = dict(zip(quantities, table.T, strict=True))
    heading = opposite_convention(columns["NDIR"]) if "NDIR" in columns else columns.get("CDIR")
    density = scale * np.nan_to_num(table[:, 0])  # SWAN marks a band with no energy as missing
    if heading is None:
        return SpectrumReading(frequency, density)
    for name, values in columns.items():
        if name.startswith(("DSPRP", "POWER")):
            return SpectrumReading(frequency, density, first=_mean_cosine(values) * np.exp(1j * np.radians(heading)))
        if name.startswith(("DSPR", "DEGR")):
            return SpectrumReading(frequency, density, first=first_moment(heading, values))
    first = first_moment(heading, np.asarray(ASSUMED_SPREAD))
    return SpectrumReading(frequency, density, first=first, assumed={"spread": NO_SPREAD})


def _mean_cosine(power: Floats) -> Floats:
    """The mean of cos θ under SWAN's spreading, cosᵐ θ within ±90°."""
    return special.beta(0.5, power / 2 + 1) / special.beta(0.5, power / 2 + 0.5)
