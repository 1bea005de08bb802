"""The times of a Dataset's spectra."""

import datetime as dt
from collections.abc import Hashable

import numpy as np
import xarray as xr

from wavefield.base.dates import parse_times
from wavefield.errors import InputError
from wavefield.formats.spectra.variables import attribute_text

MAX_RECORDS = 5_000_000

_SECONDS = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}
_UNDECLARED_FILL = 9e18


def record_times(data: xr.Dataset, dims: list[Hashable]) -> tuple[dict[Hashable, int], list[dt.datetime | None]]:
    """Return the sizes of those `dims` that time runs along, and the time of each record in their flat order."""
    candidates = [
        str(name) for name, v in data.variables.items() if _is_time_variable(name, v) and set(v.dims) <= set(dims)
    ]
    if not candidates:
        return {}, [None]
    # A forecast's own time is when it was made.
    name = max(candidates, key=lambda name: (name == "valid_time", data[name].ndim, name in dims, name == "time"))
    stepped = name != "valid_time" and "step" in data.variables and data["step"].dims in ((), ("step",))
    along = {dim: data.sizes[dim] for dim in dims if dim in data[name].dims or (stepped and dim == "step")}
    if (count := np.prod([*along.values()], dtype=np.float64)) > MAX_RECORDS:
        raise InputError(f"it has {count:,.0f} records, and at most {MAX_RECORDS:,} can be searched; cut out a period")
    time_variable = _decode_times(data.variables[name])
    if stepped and time_variable.dtype.kind == "M" and set(data["step"].dims) <= set(along):
        time_variable = time_variable + _lead_times(data.variables["step"])
    return along, _to_datetimes(np.ravel(time_variable.set_dims(along).values))


def _is_time_variable(name: Hashable, variable: xr.Variable) -> bool:
    if name in ("time", "valid_time") or attribute_text(variable, "standard_name") == "time":
        return True
    dated = variable.dtype.kind == "M" or " since " in attribute_text(variable, "units")
    return dated and (variable.ndim > 0 or "time" in str(name).lower())


def _decode_times(time_variable: xr.Variable) -> xr.Variable:
    """Decode the times. If that were done on opening, one bad time in any variable would shut the whole file."""
    time_variable = time_variable.to_base_variable()
    if time_variable.dtype.kind not in "fiu":
        return time_variable
    if (unset := np.abs(time_variable.values) > _UNDECLARED_FILL).any():
        time_variable = time_variable.copy(data=np.where(unset, np.nan, time_variable.values))
    try:
        return xr.decode_cf(xr.Dataset({"clock": time_variable}), decode_timedelta=False).variables["clock"].compute()
    except (ValueError, OverflowError):
        return time_variable


def _lead_times(step: xr.Variable) -> xr.Variable:
    if step.dtype.kind == "m":
        return step.to_base_variable()
    seconds = np.asarray(step.values * _SECONDS.get(attribute_text(step, "units"), 0))
    return xr.Variable(step.dims, seconds.astype("m8[s]").astype("m8[ns]"))


def _to_datetimes(values: np.ndarray) -> list[dt.datetime | None]:
    if values.dtype.kind == "M":
        # Times stored as fractions of a day decode a hair off the second.
        seconds = (values.astype("M8[ms]") + np.timedelta64(500, "ms")).astype("M8[s]")
        return [time if isinstance(time, dt.datetime) else None for time in seconds.tolist()]
    if values.dtype.kind in "OU":  # other calendars
        return [found[0].start if (found := parse_times(str(value))) else None for value in values]
    return [None] * len(values)
