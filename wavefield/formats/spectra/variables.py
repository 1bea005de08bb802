"""Finding a Dataset's spectrum and its axes, by standard name, by name or by shape; or saying what it holds instead."""

import re
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import xarray as xr

from wavefield.errors import InputError
from wavefield.formats.spectra.units import is_variance_density, unit_powers
from wavefield.formats.tables.columns import quote_names


class Quantity(NamedTuple):
    """Patterns for a whole variable name and a whole standard_name, in lower case."""

    name: str
    standard_name: str


HS = Quantity("hs|hm0|swh|wavehs|significant_?wave_?height", "sea_surface_wave_significant_height")

_DENSITY = Quantity(
    "efth|ef|d2fd|spec|density|energy_1d|spectral_wave_density|variance_density|waveenergydensity",
    r"(base_ten_logarithm_of_)?sea_surface_wave_(directional_)?variance_spectral_density",
)
_FREQUENCY = Quantity(r"(wave_?)?freq(uency|uencies)?(number)?|f|omega|spsig", r"((sea_surface_)?wave_)?frequency")
_DIRECTION = Quantity(
    r"(wave_?)?dir(ection)?s?(_?number|_?bins)?|spdir|theta|heading|coming_from", "sea_surface_wave_(from|to)_direction"
)
_ELEVATION = Quantity(r"z?eta|(.*_)?elev(ation)?|heave|.*zdisplacement|zdis", "sea_surface_(height|elevation).*")
_WAVENUMBER = Quantity(r"k[xy]?(_.*)?|.*wave_?number.*", ".*wavenumber.*")
# The units that mark an axis whose name does not.
_RATE, _ANGLE = r"hz|hertz|1/s|s-1|rad.s", r"(deg(rees?)?|rad(ians?)?)$"


class SpectrumVariables(NamedTuple):
    """The names of the variables that make up the spectra."""

    density: str
    frequency: str
    direction: str | None
    doubt: str | None  # what had to be guessed in choosing the density


def attribute_text(variable: xr.DataArray | xr.Dataset | xr.Variable, name: str) -> str:
    return str(variable.attrs.get(name, "")).strip().lower()


def find_variables(data: xr.Dataset, quantity: Quantity, dims: Iterable[Hashable] | None = None) -> list[str]:
    """List the numeric variables that hold the quantity, by standard name first. `dims` keeps those of that shape."""
    shape = None if dims is None else set(dims)
    numeric = {
        str(name): variable
        for name, variable in data.variables.items()
        if variable.dtype.kind in "fiu" and shape in (None, set(variable.dims))
    }
    standard = [
        n for n, v in numeric.items() if re.fullmatch(quantity.standard_name, attribute_text(v, "standard_name"))
    ]
    return standard + [name for name in numeric if name not in standard and re.fullmatch(quantity.name, name.lower())]


def find_spectra(data: xr.Dataset) -> SpectrumVariables:
    """A declared spectrum comes before one that only looks like it, and one with directions before one without."""
    ranked: dict[tuple[bool, bool], list[SpectrumVariables]] = {}
    declared = find_variables(data, _DENSITY)
    for name, variable in data.data_vars.items():
        if variable.dtype.kind not in "fiu" or not (frequency := _find_axis(data, variable, _FREQUENCY, "freq", _RATE)):
            continue
        # WWM and WAVEWATCH III give these two no units, and names that mean nothing by themselves.
        sure = name in declared or (name, frequency.lower()) == ("AC", "spsig") or (name == "f" and "th1m" in data)
        if name != frequency and (sure or _looks_like_a_density(variable) or len(data.data_vars) == 1):
            direction = _find_axis(data, variable, _DIRECTION, "dir", _ANGLE)
            ranked.setdefault((sure, direction is not None), []).append(
                SpectrumVariables(str(name), frequency, direction, None)
            )
    if not ranked:
        raise InputError(_describe_other_content(data, declared))
    (sure, _), (found, *others) = max(ranked.items())
    if others:
        rest = quote_names(other.density for other in others)
        return found._replace(doubt=f"read {found.density:.40} as the spectrum; to read {rest}, remove the others")
    if not sure and len(data.data_vars) > 1:
        return found._replace(doubt=f"no standard_name marks its spectrum; assumed that {found.density:.40} is it")
    return found


def _looks_like_a_density(variable: xr.DataArray) -> bool:
    if unit := unit_powers(attribute_text(variable, "units")):
        return is_variance_density(unit)
    return bool(re.search("spectrum|spectra$|density|energy|psd", str(variable.name).lower()))


def _find_axis(data: xr.Dataset, density: xr.DataArray, quantity: Quantity, word: str, units: str) -> str | None:
    """The variable that gives one of the density's dimensions its values. The dimension's name may hold `word`."""
    for dim in map(str, density.dims):
        named = [name for name in find_variables(data, quantity, [dim]) if name == dim or word in dim.lower()]
        if named:
            return dim if dim in named else named[0]
    for dim in map(str, density.dims):
        if dim in data.variables and not re.search("lat|lon|^[xy]$", dim.lower()):
            if word in dim.lower() or re.match(units, attribute_text(data[dim], "units")):
                return dim
        elif word in dim.lower() and density.sizes[dim] > 1 and re.fullmatch(_DENSITY.name, str(density.name).lower()):
            raise InputError(f"its dimension {dim:.40} has no values; give it them as a coordinate")
    return None


def _describe_other_content(data: xr.Dataset, declared: list[str]) -> str:
    if heights := find_variables(data, HS):
        return (
            f"it holds bulk parameters such as {heights[0]:.40}, and no spectrum by frequency; give one record's "
            "values as --hs, --tp and --coming-from, or get the file of spectra"
        )
    if elevations := find_variables(data, _ELEVATION):
        return (
            f"it holds elevations ({elevations[0]:.40}), not a spectrum; for a record of waves, save the time and one "
            "place's elevation as a CSV file with the columns time and eta"
        )
    spectral = any(
        re.search("spec|density", f"{name} {attribute_text(v, 'long_name')}".lower()) for name, v in data.items()
    )
    if spectral and (wavenumbers := find_variables(data, _WAVENUMBER)):
        return f"its values are by wavenumber ({wavenumbers[0]:.40}); convert them to a spectrum by frequency"
    if not data.data_vars:
        return "it has no variables, unless they are in a group; open that with xarray and give the Dataset"
    lack = f"{declared[0]:.40} has no axis of frequencies" if declared else "it has no wave spectrum"
    return (
        f"{lack}; a spectrum has a coordinate named frequency, and units such as m2 s or the standard_name "
        f"sea_surface_wave_variance_spectral_density. Its variables are {quote_names(data.data_vars)}"
    )
