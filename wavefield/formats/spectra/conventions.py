"""The units, grid and directions of a spectrum in xarray.

Attributes decide. Where they are silent, we guess the program from the variables' names and follow its custom. A note
says so, unless the names can be no other program's.

The spectrum is the variable with a CF `standard_name`, or with a name in the table below. Failing that it is found by
its units or its name, with a warning. Its units may have any usual spelling: m, cm, mm or ft; per Hz or rad/s; per
degree or radian; or log10. With none, it is per unit of its axes.

- Frequencies are in Hz, or in rad/s if the units say so or they are named `omega`. Each record may have its own.
- Directions are compass directions that the waves come from, unless the `standard_name`, or words such as "going to" in
  any attribute, say otherwise. With no axis of directions, they come from `a1` to `b2`, or from a mean direction with a
  spread or `r1`.
- The time is `valid_time`, or else the time plus any forecast `step`. Every other dimension counts as sites.

| variable | program | where attributes are silent |
|---|---|---|
| `efth` by `freq` and `dir` | wavespectra | per degree, coming from |
| `efth`, `SPEC` | WAVEWATCH III, WAM | per radian, going to |
| `density` | SWAN | per radian, coming from; `scale_density` and `Directional_convention` are applied |
| `d2fd` | ECMWF | log10, per radian, going to; numbered bins of 25 × 12, 30 × 24 or 36 × 36 |
| `AC` | WWM | action by `SPSIG`; `SPDIR` is a heading in radians |
| `waveA1Value` and so on | CDIP | moments of the compass direction coming from |
| `a1` and so on | Sofar | moments of the heading |
"""

import math
import re
from collections import Counter
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr

from wavefield.base.checks import Floats, opposite_convention
from wavefield.errors import InputError
from wavefield.formats.spectra.units import factor_to_metres, is_variance_density, lacks_its_slash, unit_powers
from wavefield.formats.spectra.variables import SpectrumVariables, attribute_text

# "from" and "to" are compass directions; a heading is where the waves go, counter-clockwise from +x.
Sense = Literal["from", "to", "heading"]


class SourceConventions(NamedTuple):
    per_radian: bool
    sense: Sense
    sure: bool = False


_CUSTOMS = {
    "d2fd": SourceConventions(True, "to", sure=True),  # ECMWF
    "AC": SourceConventions(True, "heading", sure=True),  # WWM
    "efth": SourceConventions(True, "to"),  # WAVEWATCH III
    "SPEC": SourceConventions(True, "to"),  # WAM
    "density": SourceConventions(True, "from"),  # SWAN
}
_WORDING = {
    "to": r"to[_ ]direction|going.to|toward|direction.of.(travel|propagation)|propagation.direction|oceanographic",
    "from": r"from[_ ]direction|com(es?|ing).from|from.which|meteorological|nautical",
}
# ECMWF numbers its bins from 1 in place of giving their values. Its grids, as (frequencies, directions):
_ECMWF_GRIDS = ((25, 12), (30, 24), (36, 36))
_ECMWF_LOWEST, _ECMWF_LOWEST_OF_25, _ECMWF_RATIO = 0.03453, 0.04177, 1.1
# What Ifremer adds before taking the logarithm.
_LOG_FLOOR = 1e-12
_MISSING = 999.0
_MOST_RADIANS = 7
_NO_FREQUENCY = "[km]hz|^s(ec|econds?)?$|min|hour|day|cp[hd]|/m|m-1"


class SpectralGrid(NamedTuple):
    frequency: Floats  # Hz
    heading: Floats | None
    scale: float  # from the file's densities to m²/Hz, or m²/Hz/degree
    assumed: dict[str, str]


def spectral_grid(data: xr.Dataset, found: SpectrumVariables) -> SpectralGrid:
    spectra, axis_units = data[found.density], attribute_text(data[found.frequency], "units")
    frequency = np.asarray(data[found.frequency], dtype=np.float64)
    directions = None if found.direction is None else data[found.direction]
    assumed = {"variable": found.doubt} if found.doubt else {}
    if found.density == "d2fd" and directions is not None and _is_bin_numbers(frequency):
        frequency, directions = _ecmwf_grid(frequency, directions, assumed)
    elif re.search(_NO_FREQUENCY, axis_units) or (not axis_units and _is_bin_numbers(frequency)):
        raise InputError(
            f"{found.frequency:.40} is in {axis_units or 'whole numbers':.40}; give it frequencies and the units Hz"
        )
    unit = unit_powers(attribute_text(spectra, "units"))
    if unit and not is_variance_density(unit):
        raise InputError(
            f"{found.density:.40} is in {spectra.attrs['units']!s:.40}, which is no variance density of elevation; "
            "convert it to m2 s, or to m2 s rad-1 if it has directions"
        )
    if lacks_its_slash(unit):
        assumed["units"] = f"assumed that the units of {found.density:.40}, {spectra.attrs['units']!s:.40}, mean per Hz"
    angular = "rad" in axis_units or (found.frequency.lower() in ("omega", "spsig") and "hz" not in axis_units)
    scale = factor_to_metres(unit) * _factor_per_hertz(found, unit, angular, assumed)
    heading = None
    if directions is not None:
        # The values count for more than the units, which wavespectra leaves as they were when it converts SWAN's.
        in_radians = np.abs(directions.values).max() < _MOST_RADIANS and "deg" not in attribute_text(
            directions, "units"
        )
        custom = _conventions_of(found, spectra, in_radians)
        if in_radians and not custom.sure and "rad" not in attribute_text(directions, "units"):
            assumed["angles"] = f"assumed that {found.direction:.40} is in radians; if not, give it the units degree"
        heading = convert_to_headings(data, directions, custom, assumed, in_radians=in_radians)
        scale *= _factor_per_degree(unit, custom, assumed)
    elif found.frequency != "freq" and (unit["deg"] or (unit["rad"] and found.density == "efth")):
        assumed["hs"] = "its units name an angle, but it has no directions; assumed it is summed over them; see --hs"
    return SpectralGrid(frequency / (2 * math.pi) if angular else frequency, heading, scale, assumed)


def convert_to_headings(
    data: xr.Dataset,
    angles: xr.DataArray,
    custom: SourceConventions,
    assumed: dict[str, str],
    *,
    in_radians: bool = False,
) -> Floats:
    """A variable's directions as headings. A guess at their convention is put in `assumed`."""
    degrees = np.asarray(angles, dtype=np.float64) * (math.degrees(1) if in_radians else 1)
    sense = read_sense(data, angles)
    if sense is None and not custom.sure:
        way = "come from" if custom.sense == "from" else "go to"
        assumed["heading"] = (
            f"{angles.name!s:.40} has no standard_name sea_surface_wave_from_direction or _to_direction; "
            f"assumed compass directions that the waves {way}"
        )
    sense = sense or custom.sense
    return degrees if sense == "heading" else opposite_convention(degrees + 180 * (sense == "to"))


def read_sense(data: xr.Dataset, angles: xr.DataArray) -> Sense | None:
    standard_name, swan = attribute_text(angles, "standard_name"), attribute_text(data, "Directional_convention")
    # SWAN, whose axis has the attribute mdc, labels its Cartesian directions as if they were compass ones.
    if "cartesian" in swan or ("mdc" in angles.attrs and "to_direction" in standard_name) or angles.name == "heading":
        return "heading"
    if (
        attribute_text(angles, "units") == "list of wave directions"
    ):  # WWM's, which wavespectra renames but does not turn
        return "heading"
    if angles.name == "dir" and angles.dims == ("dir",) and {"globwave_name", "valid_max"} & set(angles.attrs):
        return "from"  # wavespectra has turned WAVEWATCH III's axis round, and left its attributes
    words = " ".join([str(angles.name), *(text for text in angles.attrs.values() if isinstance(text, str))]).lower()
    for text in (standard_name, words, swan):
        to, from_ = (bool(re.search(_WORDING[sense], text)) for sense in ("to", "from"))
        if to != from_:
            break
    if re.search("(counter|anti).?clockwise|cartesian", words):
        if from_ or not re.search(r"east|\bx\b|cartesian", words):
            raise InputError(f"{angles.name!s:.40} runs counter-clockwise but is no heading; give compass directions")
        return "heading"
    return None if to == from_ else "to" if to else "from"


def linear_density(data: xr.Dataset, name: str) -> xr.DataArray:
    """The variable with its packing undone, and NaN for what is missing."""
    spectra = data[name].compute().astype(np.float64)
    values = spectra.values
    if name == "d2fd":  # a logarithm, though its units do not say so; an empty bin is left out
        if values.min() >= 0:
            raise InputError("d2fd should be a logarithm, but is nowhere negative; if it is the density, name it efth")
        return (10 ** spectra.clip(max=100)).fillna(0)
    if "log10" in attribute_text(spectra, "units") or "logarithm" in attribute_text(spectra, "standard_name"):
        linear = 10 ** spectra.clip(max=100) - _LOG_FLOOR
        return linear.where(~(linear < _LOG_FLOOR / 10), 0)
    scale = f"scale_{name}"  # SWAN packs each spectrum into whole numbers with a factor of its own
    if (scale in data or scale in attribute_text(spectra, "note")) and not (values % 1 > 0).any():
        if scale not in data:
            raise InputError(f"its values must be multiplied by {scale}, which is absent; give the whole file")
        return spectra * data[scale]
    if name == "AC":  # WWM stores action, which is variance over angular frequency
        return spectra * data["SPSIG" if "SPSIG" in data else "spsig"]
    return spectra.where((values < 1e30) & (np.abs(values) != _MISSING))  # undeclared fill values


def _conventions_of(found: SpectrumVariables, spectra: xr.DataArray, in_radians: bool) -> SourceConventions:
    if (found.density, found.frequency) == ("efth", "freq"):  # wavespectra
        return SourceConventions(
            False, "from", sure=found.direction == "dir" and bool({"units", "standard_name"} & set(spectra.attrs))
        )
    # No model writes densities a degree, or names its axis dir.
    custom = _CUSTOMS.get(found.density, SourceConventions(in_radians, "from"))
    reworked = "deg" in attribute_text(spectra, "units") or found.direction == "dir"
    return custom._replace(sense="from", sure=False) if reworked else custom


def _factor_per_hertz(found: SpectrumVariables, unit: Counter[str], angular: bool, assumed: dict[str, str]) -> float:
    # The first angle in the units belongs to the directions, if there are any or were: efth keeps it when summed.
    radians = abs(unit["rad"]) - (not unit["deg"] and (found.direction is not None or found.density == "efth"))
    per_omega = not unit["hz"] and (angular or radians > 0)
    customary = not angular and found.density in ("efth", "ef", "f", "variance_density", *_CUSTOMS)
    stated = unit["hz"] or (unit and angular == (radians > 0))
    if not (stated or (customary and not per_omega) or found.density == "AC"):
        taken, other = ("rad/s", "m2/Hz") if per_omega else ("Hz", "m2 s/rad")
        assumed["units"] = (
            f"assumed that {found.density:.40} is in m² per {taken}; if not, give it units such as {other}"
        )
    return 2 * math.pi if per_omega else 1.0


def _factor_per_degree(unit: Counter[str], custom: SourceConventions, assumed: dict[str, str]) -> float:
    per_radian = not unit["deg"] and bool(unit["rad"] or custom.per_radian)
    if not (unit["deg"] or unit["rad"] or custom.sure):
        taken, other, ratio = (
            ("radian", "degree", math.degrees(1)) if per_radian else ("degree", "rad", math.radians(1))
        )
        assumed["hs"] = (
            f"its units name no angle; assumed a density per {taken}. With the units m2 s {other}-1, "
            f"Hs would be {math.sqrt(ratio):.3g} times this; set them, or --hs"
        )
    return math.radians(1) if per_radian else 1.0


def _is_bin_numbers(values: Floats) -> bool:
    return bool(np.all(values == np.round(values)) and values.min() >= 0)


def _ecmwf_grid(numbers: Floats, directions: xr.DataArray, assumed: dict[str, str]) -> tuple[Floats, xr.DataArray]:
    count = directions.size
    lowest = _ECMWF_LOWEST_OF_25 if numbers.max() == _ECMWF_GRIDS[0][0] else _ECMWF_LOWEST
    frequency = lowest * _ECMWF_RATIO ** (numbers - 1)
    if (numbers.max(), count) not in _ECMWF_GRIDS:
        assumed["grid"] = (
            f"its bins are numbered, and {len(numbers)} frequencies by {count} directions is no whole grid of ECMWF's; "
            f"assumed that frequency 1 is {lowest} Hz and the directions fill the circle; if not, give the axes values"
        )
    if np.array_equal(np.sort(directions.values), np.arange(1, count + 1)):
        return frequency, xr.DataArray((directions.values - 0.5) * 360 / count, name=directions.name)
    if _is_bin_numbers(directions.values) and directions.values.max() <= _ECMWF_GRIDS[-1][1]:
        raise InputError("it has only some of its numbered directions, so their angles are unknown; get all of them")
    return frequency, directions
