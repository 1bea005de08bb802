"""Spectra in xarray, whichever program wrote them: a density by frequency, perhaps direction, time and place."""

import math
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import Archive, SpectrumReading, check_size
from wavefield.formats.spectra.companions import with_directions, with_frame, with_quality_flags, with_statements
from wavefield.formats.spectra.conventions import linear_density, spectral_grid
from wavefield.formats.spectra.times import record_times
from wavefield.formats.spectra.variables import Quantity, find_spectra, find_variables

_POSITION = (Quantity("lat|latitude", "latitude"), Quantity("lon|longitude", "longitude"))
_MAX_SITES = 20_000_000
_MAX_NAME_CHARACTERS = 10_000_000
_FEW_SITES = 64
_BLOCK_VALUES = 4_000_000


def dataset_archive(source: xr.Dataset | xr.DataArray) -> Archive:
    data = source
    if isinstance(data, xr.DataArray):
        data = data.to_dataset(name="efth" if data.name is None else str(data.name))
    found = find_spectra(data)
    if found.direction and data[found.direction].size == 1:  # how wavespectra holds a spectrum with no directions
        data, found = data.isel({data[found.direction].dims[0]: 0}, drop=True), found._replace(direction=None)
    name, bins = found.density, [_own_dimension(data, axis) for axis in (found.frequency, found.direction) if axis]
    check_size(*(data.sizes[dim] for dim in bins))
    along, times = record_times(data, [dim for dim in data[name].dims if dim not in bins])
    places = {dim: size for dim, size in data[name].sizes.items() if dim not in (*bins, *along)}
    if (sites := math.prod(places.values())) > _MAX_SITES:
        raise InputError(f"it has {sites:,} sites, and at most {_MAX_SITES:,} can be searched; cut out a region")
    shared_grid = spectral_grid(data, found) if data[found.frequency].ndim == 1 else None

    def read(record: int, site: int) -> SpectrumReading | None:
        moment = _unravel_index(along, record)
        one = data.isel(moment | _unravel_index(places, site))
        if shared_grid is None:  # each record has its own frequencies, and any spare places are empty
            one = one.isel({bins[0]: np.isfinite(one[found.frequency].values)})
            if not one.sizes[bins[0]]:
                return None
        grid = shared_grid or spectral_grid(one, found)
        assumed = dict(grid.assumed)
        if sum(size > 1 for size in along.values()) > 1:  # several buoys or forecasts, which may share a time
            where = ", ".join(f"{dim!s:.30} {index}" for dim, index in moment.items())
            assumed["series"] = f"it has several series, and this record is at {where}; select another in xarray"
        density = grid.scale * linear_density(one, name).transpose(*bins)
        reading = SpectrumReading(grid.frequency, density.values, grid.heading, assumed=assumed)
        reading = with_quality_flags(with_frame(with_statements(reading, one), one, found), one, name, density)
        return reading if found.direction else with_directions(reading, one, bins[0])

    def find_live(part: xr.Dataset) -> Iterator[int]:
        """The flat indices that have energy, a piece at a time, so that a large file is never held whole."""
        first, *others = (dim for dim in part[name].dims if dim not in bins)
        rows, width = part.sizes[first], math.prod(part.sizes[dim] for dim in others)
        step = _BLOCK_VALUES * rows // part[name].size
        for start in range(0, rows, step or 1):
            if step:
                energetic = linear_density(part.isel({first: slice(start, start + step)}), name) > 0
                indices = iter(np.flatnonzero(energetic.any(bins).transpose(first, *others)).tolist())
            else:
                indices = find_live(part.isel({first: start}))
            yield from (start * width + index for index in indices)

    return Archive(
        times=times,
        read=read,
        sites=sites,
        names=_site_names(data, places),
        positions=_site_positions(data.isel(_unravel_index(along, 0)), places) if data[name].size else None,
        live_sites=(lambda record: find_live(data.isel(_unravel_index(along, record)))) if sites > _FEW_SITES else None,
        live_records=(lambda site: find_live(data.isel(_unravel_index(places, site)))) if along else None,
    )


def _own_dimension(data: xr.Dataset, axis: str) -> Hashable:
    return axis if axis in data[axis].dims else data[axis].dims[0]


def _unravel_index(sizes: dict[Hashable, int], flat: int) -> dict[Any, int]:
    return dict(zip(sizes, map(int, np.unravel_index(flat, tuple(sizes.values()))), strict=True))


def _site_names(data: xr.Dataset, places: dict[Hashable, int]) -> list[str] | None:
    if len(places) != 1:
        return None
    (dim,) = places
    key = next((key for key in ("station_name", "site_name", str(dim)) if key in data.variables), None)
    if key is None or dim not in data[key].dims or not 0 < data[key].size <= _MAX_NAME_CHARACTERS:
        return None
    rows = data[key].transpose(dim, ...).values.reshape(places[dim], -1).tolist()  # a name may be an array of letters
    parts = ([part.decode(errors="replace") if isinstance(part, bytes) else str(part) for part in row] for row in rows)
    return ["".join(row).strip("\0 ") for row in parts]


def _site_positions(data: xr.Dataset, places: dict[Hashable, int]) -> Floats | None:
    columns = []
    for quantity in _POSITION:
        axes = [data.variables[name] for name in find_variables(data, quantity)]
        fitting = [axis for axis in axes if all(size == 1 or dim in places for dim, size in axis.sizes.items())]
        if not fitting:
            return None
        columns.append(np.ravel(fitting[0].squeeze().set_dims(places).values))
    return np.column_stack(columns).astype(np.float64)
