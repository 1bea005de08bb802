"""What a Dataset says beside one spectrum: each band's direction, the depth, its quality, and its own bulk values."""

import re
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import xarray as xr

from wavefield.base.checks import Floats, opposite_convention
from wavefield.formats.spectra.archive import STILL_WATER, Complexes, SpectrumReading, first_moment
from wavefield.formats.spectra.conventions import SourceConventions, convert_to_headings, read_sense
from wavefield.formats.spectra.convert import ASSUMED_SPREAD, NO_SPREAD
from wavefield.formats.spectra.units import factor_to_metres, unit_powers
from wavefield.formats.spectra.variables import HS, Quantity, SpectrumVariables, attribute_text, find_variables

_UNNAMED = "(?!)"
_DIRECTION = "sea_surface_wave_(mean_)?(from|to)_direction"
# wavespectra's, WAVEWATCH III's, NDBC's and CDIP's names, all for compass directions that the waves come from.
_COMING_FROM = "dmf?|th1m|mean_wave_dir|alpha1|wavemeandirection|dmean|mwd"
_MEAN = Quantity(f"{_COMING_FROM}|theta_1d|theta1|mean_?dir(ection)?|dir(ection)?", _DIRECTION)
_SPREAD = Quantity("dsprf|sth1m|spread(_1d)?|stheta1|wavespread", "sea_surface_wave_directional_spread")
_PRINCIPAL = Quantity("principal_wave_dir|alpha2", _UNNAMED)
_DEPTH = Quantity("dpt|dep|(water_)?depth|metawaterdepth", "sea_floor_depth.*")
_CURRENT = Quantity("cur", "sea_water_speed")
_MISSING = 999
# Words in the meanings of flags, as CDIP, IMOS, Copernicus and QARTOD write them.
_BAD, _DOUBTFUL = "bad|fail|missing", "question|suspect"


def with_directions(reading: SpectrumReading, one: xr.Dataset, band: Hashable) -> SpectrumReading:
    """The reading with each band's moments, from Fourier coefficients or from a mean direction and a spread."""

    def find_by_band(pattern: str) -> str | None:
        return next(iter(find_variables(one, Quantity(pattern, _UNNAMED), [band])), None)

    assumed = dict(reading.assumed)
    a1, b1, a2, b2 = (find_by_band(f"(wave)?{name}(_?value)?") for name in ("a1", "b1", "a2", "b2"))
    means = find_variables(one, _MEAN, [band])
    # Only CDIP's and Sofar's coefficients have a known frame, so a mean direction is believed before any others.
    cdip, sofar = a1 == "waveA1Value", "variance_density" in one
    if a1 and b1 and (cdip or sofar or not means):
        first = _complex_from_parts(one[a1], one[b1])
        second = _complex_from_parts(one[a2], one[b2]) if a2 and b2 else None
        if cdip:  # of compass directions that the waves come from: heading = 270° − θ
            first, second = -1j * first.conj(), None if second is None else -second.conj()
        elif not sofar:
            assumed["heading"] = (
                f"assumed that {a1} and {b1} are moments of the direction of travel, counter-clockwise from east; "
                "name them waveA1Value, waveB1Value and so on if they are of compass directions coming from"
            )
        return replace(reading, first=first, second=second, assumed=assumed)
    if not means:
        return reading
    heading = _read_headings(one, means[0], assumed)
    r1, r2 = (find_by_band(f"(wave_spectrum_)?{name}") for name in ("r1", "r2"))
    second = None
    if r2 and (principal := find_variables(one, _PRINCIPAL, [band])):
        second = _complex_from_polar(
            _read_moment_length(one[r2]), 2 * opposite_convention(_float_values(one[principal[0]]))
        )
    if r1 or (a1 and b1):
        length = _read_moment_length(one[r1]) if r1 else np.abs(_complex_from_parts(one[a1], one[b1]))
        first = _complex_from_polar(length, heading)
    elif spreads := find_variables(one, _SPREAD, [band]):
        first = _spread_moment(heading, one[spreads[0]])
    else:
        first, assumed["spread"] = first_moment(heading, np.asarray(ASSUMED_SPREAD)), NO_SPREAD
    return replace(reading, first=first, second=second, assumed=assumed)


def with_statements(reading: SpectrumReading, one: xr.Dataset) -> SpectrumReading:
    """The reading with the depth, Hs and mean direction that the Dataset gives for its record and site."""

    def find_scalars(quantity: Quantity) -> list[xr.DataArray]:
        return [one[name] for name in find_variables(one, quantity) if one[name].size == 1]

    def read_metres(variables: list[xr.DataArray]) -> float | None:
        return next(
            (_float_values(v).item() * factor_to_metres(unit_powers(attribute_text(v, "units"))) for v in variables),
            None,
        )

    # A vertical axis places the instrument, and some buoys give their peak direction the standard name of the mean.
    depths = [depth for depth in find_scalars(_DEPTH) if attribute_text(depth, "axis") != "z"]
    means = [mean for mean in find_scalars(_MEAN) if "peak" not in attribute_text(mean, "long_name")]
    of_waves = (mean for mean in means if not re.match("wind|sea_water", attribute_text(mean, "standard_name")))
    known = next((mean for mean in of_waves if mean.name == "dm" or read_sense(one, mean)), None)
    heading = None if known is None else _read_headings(one, str(known.name), {}).item()
    return replace(reading, depth=read_metres(depths), stated_hs=read_metres(find_scalars(HS)), stated_heading=heading)


def with_frame(reading: SpectrumReading, one: xr.Dataset, found: SpectrumVariables) -> SpectrumReading:
    """The reading marked as relative to the current if SWAN says so, or if it is WAVEWATCH III's or WWM's."""
    spectra = one[found.density]
    declared = attribute_text(spectra, "relative_to_current")
    # wavespectra names every model's spectrum efth by freq, but keeps WAVEWATCH III's attributes on some axes.
    ww3 = found.density in ("efth", "ef", "f") and (
        found.frequency != "freq" or any("globwave_name" in v.attrs for v in (spectra, *spectra.coords.values()))
    )
    if declared != "true" and (declared or not (ww3 or found.density == "AC")):
        return reading
    flowing = declared or any((_float_values(one[name]) > 0).any() for name in find_variables(one, _CURRENT))
    return replace(reading, relative=True, assumed={**reading.assumed, **({"current": STILL_WATER} if flowing else {})})


def with_quality_flags(reading: SpectrumReading, one: xr.Dataset, name: str, density: xr.DataArray) -> SpectrumReading:
    """Heed the CF flags of the spectrum `name`: bad bands become missing, and a record that is all bad is marked."""
    listed = attribute_text(one[name], "ancillary_variables").split()
    bad, notes = np.zeros(density.shape, dtype=bool), reading.notes
    for key, flags in one.variables.items():
        label = str(key).lower()
        applies = label in listed or re.match(rf"{re.escape(name.lower())}_|(wave_?)?(flag|qc|quality)", label)
        if not applies or flags.dtype.kind not in "fiu" or not set(flags.dims) <= set(density.dims):
            continue
        codes = re.findall(r"-?\d+", " ".join(map(str, np.ravel(flags.attrs.get("flag_values", [])).tolist())))
        for code, meaning in zip(codes, attribute_text(flags, "flag_meanings").split(), strict=False):
            marked = (flags == int(code)).set_dims(density.sizes).values
            if marked.any() and re.search(f"{_BAD}|{_DOUBTFUL}", meaning):
                bad |= marked & bool(re.search(_BAD, meaning))
                notes += (f"{key!s:.40} marks {'this record' if marked.all() else 'some bands'} as {meaning:.60}",)
    if bad.all():
        return replace(reading, flagged=True, notes=notes)
    return replace(reading, density=np.where(bad, np.nan, reading.density), notes=notes)


def _float_values(variable: xr.DataArray) -> Floats:
    values = np.asarray(variable, dtype=np.float64)
    undeclared_fill = (np.abs(values) == _MISSING) | (values < -_MISSING) | (np.isfinite(values) & (values > 1e30))
    return np.where(undeclared_fill, np.nan, values)


def _complex_from_parts(real: xr.DataArray, imaginary: xr.DataArray) -> Complexes:
    return np.asarray(_float_values(real) + 1j * _float_values(imaginary), dtype=np.complex128)


def _complex_from_polar(length: Floats, degrees: Floats) -> Complexes:
    return np.asarray(length * np.exp(1j * np.radians(degrees)), dtype=np.complex128)


def _read_headings(one: xr.Dataset, name: str, assumed: dict[str, str]) -> Floats:
    custom = SourceConventions(per_radian=False, sense="from", sure=bool(re.fullmatch(_COMING_FROM, name.lower())))
    angles = one[name].copy(data=_float_values(one[name]))
    return convert_to_headings(one, angles, custom, assumed, in_radians="rad" in attribute_text(angles, "units"))


def _read_moment_length(variable: xr.DataArray) -> Floats:
    """NDBC's r1 or r2, which some files hold in hundredths."""
    length = np.where(_float_values(variable) > 100, np.nan, _float_values(variable))
    return length / 100 if (length > 1.5).any() else length


def _spread_moment(heading: Floats, spread: xr.DataArray) -> Complexes:
    """SWAN calls its spread the s of cos^2s, yet gives it the units of degrees, and degrees are what it writes."""
    values, units = _float_values(spread), attribute_text(spread, "units")
    if "^2s" in attribute_text(spread, "long_name") and "deg" not in units:
        return _complex_from_polar(values / (values + 1), heading)
    return first_moment(heading, np.degrees(values) if "rad" in units else values)
