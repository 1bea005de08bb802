"""Spectra in xarray: wavespectra's own layout, and WAVEWATCH III's, SWAN's, ERA5's and NDBC's NetCDF."""

import datetime as dt
import math
from collections.abc import Container, Hashable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from wavefield.checks import Floats, opposite_convention
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import Archive, Complexes, Reading, check_size, first_moment
from wavefield.formats.spectra.conventions import frequencies, headings, linear_density
from wavefield.formats.tables.dates import moments

_DENSITIES = ("efth", "d2fd", "spectral_wave_density", "density", "ef")
_FREQUENCIES = ("freq", "frequency", "frequencyNumber", "f", "omega")
_DIRECTIONS = ("dir", "direction", "directionNumber")
_TIMES = ("time", "valid_time")
_MAX_SITES = 20_000_000
_FEW_SITES = 64
_BLOCK_VALUES = 4_000_000


def dataset_archive(source: xr.Dataset | xr.DataArray) -> Archive:
    data = source
    if isinstance(data, xr.DataArray):
        data = data.to_dataset(name=data.name if data.name in _DENSITIES else "efth")
    name = next((name for name in _DENSITIES if name in data.data_vars), None)
    band = None if name is None else _among(_FREQUENCIES, data[name].dims)
    if name is None or band is None or band not in data.coords:
        raise InputError(
            "it has no wave spectrum (efth by freq and dir, or what WAVEWATCH III, SWAN, ERA5 or NDBC write); "
            f"its variables are {', '.join(map(str, list(data.data_vars)[:12])) or 'none'}"
        )
    sector, clock = _among(_DIRECTIONS, data[name].dims), _among(_TIMES, data.variables)
    if sector and data.sizes[sector] == 1:  # how wavespectra holds a spectrum with no directions
        data, sector = data.isel({sector: 0}, drop=True), None
    spectra = data[name]
    check_size(data.sizes[band], data.sizes[sector] if sector else 1)
    along = data[clock].dims[0] if clock and data[clock].ndim == 1 and data[clock].dims[0] in spectra.dims else None
    places = {dim: size for dim, size in spectra.sizes.items() if dim not in (band, sector, along)}
    if (sites := math.prod(places.values())) > _MAX_SITES:
        raise InputError(f"it has {sites:,} sites, and at most {_MAX_SITES:,} can be searched; cut out a region")
    frequency, per_hertz = frequencies(data, name, band)
    heading = headings(data, name, sector) if sector else None
    bins = [band, sector] if sector else [band]

    def at(record: int | None, site: int | None) -> dict[Any, Any]:
        index = {} if site is None else dict(zip(places, np.unravel_index(site, tuple(places.values())), strict=True))
        return {**index, along: record} if along and record is not None else index

    def read(record: int, site: int) -> Reading:
        one = data.isel(at(record, site))
        density = per_hertz * linear_density(one[name].transpose(*bins), band, directional=bool(sector))
        first, second = (None, None) if sector else _moments(one)
        depth = one.get(_among(("dpt", "depth"), one.variables))
        stated = float(depth.values.item()) if depth is not None and depth.size == 1 else None
        return Reading(frequency, density, heading, first, second, stated)

    def live(part: xr.DataArray) -> Iterator[int]:
        """The flat indices that have energy, a block at a time, so that a large file is never held whole."""
        first, *others = (dim for dim in part.dims if dim not in bins)
        rows, width = part.sizes[first], math.prod(part.sizes[dim] for dim in others)
        step = max(1, _BLOCK_VALUES * rows // part.size)
        for start in range(0, rows, step):
            block = part.isel({first: slice(start, start + step)}).load().transpose(first, *others, *bins)
            energetic = linear_density(block, band, directional=bool(sector)) > 0
            yield from (start * width + np.flatnonzero(energetic.any(axis=(-2, -1)[-len(bins) :]))).tolist()

    return Archive(
        times=_times(data[clock]) if clock and (along or data[clock].size == 1) else [None],
        read=read,
        sites=sites,
        names=_names(data, places),
        positions=_positions(data.isel(at(0, None)), places) if spectra.size else None,
        live_sites=(lambda record: live(spectra.isel(at(record, None)))) if sites > _FEW_SITES else None,
        live_records=(lambda site: live(spectra.isel(at(None, site)))) if along else None,
    )


def _among(names: tuple[str, ...], present: Container[Hashable]) -> str | None:
    return next((name for name in names if name in present), None)


def _moments(one: xr.Dataset) -> tuple[Complexes | None, Complexes | None]:
    def values(name: str) -> Floats:
        return np.asarray(one[name], dtype=np.float64)

    if "mean_wave_dir" in one and "wave_spectrum_r1" in one:
        found = []
        for order, angle in enumerate(("mean_wave_dir", "principal_wave_dir"), 1):
            if angle in one and (length := f"wave_spectrum_r{order}") in one:
                size = np.where((values(length) > 100) | (values(angle) > 360), np.nan, values(length))
                size = size / 100 if (size > 1.5).any() else size
                found.append(size * np.exp(1j * order * np.radians(opposite_convention(values(angle)))))
        return found[0], found[1] if len(found) > 1 else None
    for mean, spread in (("dmf", "dsprf"), ("th1m", "sth1m")):
        if mean in one and spread in one:
            return first_moment(opposite_convention(values(mean)), values(spread)), None
    return None, None


def _times(clock: xr.DataArray) -> list[dt.datetime | None]:
    values = np.ravel(clock.values)
    if values.dtype.kind == "M":
        # Times stored as fractions of a day decode a hair off the second.
        seconds = (values.astype("M8[ms]") + np.timedelta64(500, "ms")).astype("M8[s]")
        return [time if isinstance(time, dt.datetime) else None for time in seconds.tolist()]
    if values.dtype.kind in "OU":  # other calendars
        return [found[0].start if (found := moments(str(value))) else None for value in values]
    return [None] * len(values)


def _names(data: xr.Dataset, places: dict[Hashable, int]) -> list[str] | None:
    if len(places) != 1:
        return None
    (dim,) = places
    key = _among(("station_name", "site_name", str(dim)), data.variables)
    if key is None or data[key].dims[:1] != (dim,):
        return None
    rows = data[key].values.reshape(places[dim], -1).tolist()  # a name may be an array of characters
    parts = ([part.decode(errors="replace") if isinstance(part, bytes) else str(part) for part in row] for row in rows)
    return ["".join(row).strip("\0 ") for row in parts]


def _positions(data: xr.Dataset, places: dict[Hashable, int]) -> Floats | None:
    keys = [_among(names, data.variables) for names in (("lat", "latitude"), ("lon", "longitude"))]
    if None in keys:
        return None
    axes = [data[key].variable.squeeze([d for d, n in data[key].sizes.items() if n == 1]) for key in keys]
    if any(set(axis.dims) - set(places) for axis in axes):
        return None
    return np.column_stack([np.ravel(axis.set_dims(places).values) for axis in axes]).astype(np.float64)
