"""The coordinates of a request, and its results as an xarray.Dataset. The oracle shares these."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.theory.bed import Bed
from wavefield.theory.fields import FIELDS

_COORDINATES: dict[str, dict[str, str]] = {
    # "s" rather than "seconds", which xarray would turn into a timedelta.
    "time": {"units": "s", "long_name": "time", "axis": "T"},
    "z": {"units": "m", "long_name": "height above still water", "axis": "Z", "positive": "up"},
    # Readers of CF take x and y for longitude and latitude without these standard names. ParaView does so if they
    # have an `axis`.
    "y": {"units": "m", "long_name": "distance north", "standard_name": "projection_y_coordinate"},
    "x": {"units": "m", "long_name": "distance east", "standard_name": "projection_x_coordinate"},
}
_DEPTH = {"units": "m", "long_name": "still-water depth", "standard_name": "sea_floor_depth_below_mean_sea_level"}


def grid_axes(x: ArrayLike, y: ArrayLike, z: ArrayLike, time: ArrayLike) -> dict[str, Floats]:
    """The checked axes in the order of the dimensions. A scalar stays 0-D."""
    return {name: checks.series(name, values) for name, values in zip(_COORDINATES, (time, z, y, x), strict=True)}


def probe_points(points: ArrayLike) -> Floats:
    """The checked points: (n, 3), or (3,) for a single one."""
    checked = checks.numbers("points", checks.in_xyz_order(points))
    if checked.ndim not in (1, 2) or checked.shape[-1] != 3 or not checked.size:
        raise InputError(f"points must have shape (n, 3), a row of x, y, z for each; got shape {checked.shape}")
    return checked


def field_attributes(name: str) -> dict[str, str]:
    field = FIELDS[name]
    standard = {"standard_name": field.standard_name} if field.standard_name else {}
    return {"units": field.units, "long_name": field.long_name, **standard}


def label_grid(arrays: Mapping[str, np.ndarray], axes: Mapping[str, Floats], bed: Bed | None = None) -> xr.Dataset:
    """Label arrays of shape (time, z, y, x). Scalar axes lose their dimensions, and surface fields lose z."""
    variables = {}
    for name, array in arrays.items():
        kept = {axis: bool(values.ndim and (axis != "z" or FIELDS[name].profile)) for axis, values in axes.items()}
        variables[name] = _variable(name, array, kept)
    coordinates = {axis: ((axis,) * values.ndim, values, _COORDINATES[axis]) for axis, values in axes.items()}
    if bed is not None:
        coordinates["depth"] = (coordinates["x"][0], bed.depth_at(axes["x"]), _DEPTH)
    return xr.Dataset(variables, coordinates)


def label_probe(arrays: Mapping[str, np.ndarray], points: Floats, time: Floats) -> xr.Dataset:
    """Label arrays of shape (time, point). A scalar time or a single point loses its dimension."""
    kept = {"time": time.ndim == 1, "point": points.ndim == 2}
    coordinates = {"time": (("time",) * time.ndim, time, _COORDINATES["time"])}
    for axis, values in zip("xyz", np.moveaxis(points, -1, 0), strict=True):
        coordinates[axis] = (("point",) * kept["point"], values, _COORDINATES[axis])
    return xr.Dataset({name: _variable(name, array, kept) for name, array in arrays.items()}, coordinates)


def _variable(name: str, array: np.ndarray, kept: Mapping[str, bool]) -> xr.Variable:
    index = tuple(slice(None) if keep else 0 for keep in kept.values())
    return xr.Variable([axis for axis, keep in kept.items() if keep], array[index], field_attributes(name))
