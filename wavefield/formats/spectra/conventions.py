"""The units and directions of a spectrum in xarray. Attributes decide; without them, the layout's custom does."""

import math

import numpy as np
import xarray as xr

from wavefield.checks import Floats, opposite_convention
from wavefield.errors import InputError

# ERA5 numbers its bins from 1 in place of giving their values.
_ERA5_LOWEST, _ERA5_RATIO, _ERA5_SECTOR = 0.03453, 1.1, 15.0
# What Ifremer adds before taking the logarithm.
_LOG_FLOOR = 1e-12
_MISSING = 999.0


def _attribute(variable: xr.DataArray | xr.Dataset, name: str) -> str:
    return str(variable.attrs.get(name, "")).lower()


def _numbered(values: Floats, name: str) -> bool:
    return name == "d2fd" and bool(np.all(values == np.round(values)) and 1 <= values.min() <= values.max() <= 36)


def _converted(spectra: xr.DataArray) -> bool:
    """Whether wavespectra has been at it: its readers convert the axes' values, but leave their old attributes."""
    return "freq" in spectra.dims and _attribute(spectra, "units") in ("m2 s degree-1", "")


def frequencies(data: xr.Dataset, name: str, band: str) -> tuple[Floats, float]:
    """Frequencies in Hz, and the factor that makes a density over the axis one per Hz."""
    axis = data[band]
    values = np.asarray(axis, dtype=np.float64)
    if _numbered(values, name):
        return _ERA5_LOWEST * _ERA5_RATIO ** (values - 1), 1.0
    angular = ("rad" in _attribute(axis, "units") and not _converted(data[name])) or band == "omega"
    return (values / (2 * math.pi), 2 * math.pi) if angular else (values, 1.0)


def headings(data: xr.Dataset, name: str, sector: str) -> Floats:
    if sector not in data.coords:
        raise InputError(f"its dimension {sector} has no values; give it the directions as a coordinate")
    axis = data[sector]
    values = np.asarray(axis, dtype=np.float64)
    if _numbered(values, name):
        values = _ERA5_SECTOR * (values - 0.5)
    elif ("rad" in _attribute(axis, "units") or name == "density") and np.abs(values).max() < 7:
        values = np.degrees(values)
    if name == "density" and "cartesian" in _attribute(data, "Directional_convention"):
        return values
    stated = _attribute(axis, "standard_name") or _attribute(axis, "long_name").replace(" ", "_")
    travelling = sector != "dir" and name != "density"  # WAVEWATCH III and ERA5 do; wavespectra and SWAN do not
    # WAVEWATCH III's own attributes, on an axis that wavespectra has already turned round.
    stale = _converted(data[name]) and sector == "dir" and bool({"globwave_name", "valid_max"} & set(axis.attrs))
    if not stale and ("to_direction" in stated or "from_direction" in stated):
        travelling = "to_direction" in stated
    return opposite_convention(values + 180 * travelling)


def linear_density(spectra: xr.DataArray, band: str, *, directional: bool) -> Floats:
    """The values as m² a unit of frequency, and a degree if they are `directional`."""
    values, units = np.asarray(spectra, dtype=np.float64), _attribute(spectra, "units")
    if spectra.name == "d2fd":  # a logarithm, though its units do not say so; an empty bin is left out
        values = np.where(np.isnan(values), 0, 10 ** np.minimum(values, 100))
    elif "log10" in units:
        values = 10 ** np.minimum(values, 100) - _LOG_FLOOR
        values = np.where(values < _LOG_FLOOR / 10, 0, values)
    else:
        values = np.where((values > 1e30) | (np.abs(values) == _MISSING), np.nan, values)  # undeclared fill values
    per_radian = "deg" not in units and ("rad" in units or band != "freq")
    return values * math.radians(1) if directional and per_radian else values
