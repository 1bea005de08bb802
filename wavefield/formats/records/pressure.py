"""A column of pressures as metres of water, checked against the depth of its sensor."""

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.tables.columns import LENGTH, PRESSURE
from wavefield.theory.dispersion import DENSITY, GRAVITY

HEAD = {unit: pascals / (DENSITY * GRAVITY) for unit, pascals in PRESSURE.items()} | LENGTH

_AIR = 101_325 * HEAD["pa"]
# How far a mean may be from the sensor's depth: a share for the water's density, and metres for the weather.
_SHARE, _WEATHER = 0.05, 0.5
_USUAL_UNITS = ("pa", "hpa", "kpa", "psi", "dbar", "bar")


def infer_pressure_unit(values: Floats, z: float) -> str:
    """Find the one unit in which the record's mean is the pressure at a sensor at z."""
    fitting = [unit for unit in _USUAL_UNITS if _mean_fits_depth(values.mean() * HEAD[unit], z)]
    if len(fitting) != 1:
        raise InputError(
            "its pressure has no unit; name it in the header, as pressure (kPa). Pa, hPa, kPa, mbar, dbar, bar, psi "
            "and m of head are known"
        )
    return fitting[0]


def depth_notes(head: Floats, z: float) -> tuple[str, ...]:
    """A note if the mean puts the sensor elsewhere. A record whose mean was removed says nothing of that."""
    if abs(mean := float(np.mean(head))) < np.std(head) or _mean_fits_depth(mean, z):
        return ()
    with_air = f", or {_AIR - mean:.3g} if it includes the air's" if mean > _AIR else ""
    return (f"its mean pressure is that at z = {-mean:.3g}{with_air}, not {z:g}; check --sensor-z and the unit",)


def _mean_fits_depth(mean: float, z: float) -> bool:
    return abs(mean + z) <= _SHARE * -z or abs(mean - _AIR + z) <= _SHARE * -z + _WEATHER
