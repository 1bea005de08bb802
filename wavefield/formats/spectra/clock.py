"""The times of a Dataset's spectra."""

import datetime as dt
from collections.abc import Hashable

import numpy as np
import xarray as xr

from wavefield.errors import InputError
from wavefield.formats.spectra.variables import attribute
from wavefield.formats.tables.dates import moments

MAX_RECORDS = 5_000_000

_SECONDS = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}
_UNDECLARED_FILL = 9e18


def record_times(data: xr.Dataset, dims: list[Hashable]) -> tuple[dict[Hashable, int], list[dt.datetime | None]]:
    """Those of `dims` that time runs along, with their sizes, and the time of each record in their flat order."""
    clocks = [str(name) for name, v in data.variables.items() if _is_clock(name, v) and set(v.dims) <= set(dims)]
    if not clocks:
        return {}, [None]
    # A forecast's own time is when it was made.
    name = max(clocks, key=lambda name: (name == "valid_time", data[name].ndim, name in dims, name == "time"))
    stepped = name != "valid_time" and "step" in data.variables and data["step"].dims in ((), ("step",))
    along = {dim: data.sizes[dim] for dim in dims if dim in data[name].dims or (stepped and dim == "step")}
    if (count := np.prod([*along.values()], dtype=np.float64)) > MAX_RECORDS:
        raise InputError(f"it has {count:,.0f} records, and at most {MAX_RECORDS:,} can be searched; cut out a period")
    clock = _decoded(data.variables[name])
    if stepped and clock.dtype.kind == "M" and set(data["step"].dims) <= set(along):
        clock = clock + _lead(data.variables["step"])
    return along, _times(np.ravel(clock.set_dims(along).values))


def _is_clock(name: Hashable, variable: xr.Variable) -> bool:
    if name in ("time", "valid_time") or attribute(variable, "standard_name") == "time":
        return True
    dated = variable.dtype.kind == "M" or " since " in attribute(variable, "units")
    return dated and (variable.ndim > 0 or "time" in str(name).lower())


def _decoded(clock: xr.Variable) -> xr.Variable:
    """Decoded here and not on opening, where one bad time in any variable would shut the whole file."""
    clock = clock.to_base_variable()
    if clock.dtype.kind not in "fiu":
        return clock
    if (unset := np.abs(clock.values) > _UNDECLARED_FILL).any():
        clock = clock.copy(data=np.where(unset, np.nan, clock.values))
    try:
        return xr.decode_cf(xr.Dataset({"clock": clock}), decode_timedelta=False).variables["clock"].compute()
    except (ValueError, OverflowError):
        return clock


def _lead(step: xr.Variable) -> xr.Variable:
    if step.dtype.kind == "m":
        return step.to_base_variable()
    seconds = np.asarray(step.values * _SECONDS.get(attribute(step, "units"), 0))
    return xr.Variable(step.dims, seconds.astype("m8[s]").astype("m8[ns]"))


def _times(values: np.ndarray) -> list[dt.datetime | None]:
    if values.dtype.kind == "M":
        # Times stored as fractions of a day decode a hair off the second.
        seconds = (values.astype("M8[ms]") + np.timedelta64(500, "ms")).astype("M8[s]")
        return [time if isinstance(time, dt.datetime) else None for time in seconds.tolist()]
    if values.dtype.kind in "OU":  # other calendars
        return [found[0].start if (found := moments(str(value))) else None for value in values]
    return [None] * len(values)
