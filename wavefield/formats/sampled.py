"""The layout of a sampled NetCDF or Zarr file, and reading back the sea that it carries.

- The data variables are the fields alone, over (time, z, y, x) or (time, point), with `units`, `long_name` and, where
  CF has one, `standard_name`.
- The coordinates are float64. A grid over a sloping bed also has `depth` along x.
  Named points also have `name`, so `ds.set_xindex("name").sel(name="bow")` works.
- The group `sea` has `amplitude` (m), `omega` (rad/s), `heading` and `phase` (degrees) over `component`, and the
  scalars `depth`, `gravity` and `density`. Plain xarray passes over it, so a copy saved from xarray cannot be loaded as
  a sea. A wall's images are not among the components.
- For a sea that changes, that group also has `record_time` (s) and `record_energy`, which is each component's share of
  its amplitude squared. `wavefield_records` counts the records, and any `wavefield_start` is the date of time 0.
- `wavefield_format_version` is the oldest that holds the sea: 1; or 2 with a current, second order or a lattice; or 3
  with a steep wave, a wall, a bed or records. From version 2, `wavefield_physics` states all but the records as the
  lines of a scene. Later releases go on reading every version.
- `comment` gives the conventions in words, and `stretching`, `stokes_drift` and `ramp` the options that shaped the
  values. `wavefield_fingerprints` has digests of the sea, the grid and the options, for `--resume`. `Conventions`,
  `title` and `source` name the layout and the release.

Time is in seconds from the sea's own origin. The files do not declare CF, which needs a date in the units of time; with
one, xarray would open the times as dates. For a tool that insists, give `time` the standard name `time` and units such
as `seconds since 2000-01-01`. Older files that declare `CF-1.11` have the same layout.

ParaView opens a grid's `.nc` file with its NetCDF reader. In older files `x` and `y` have an `axis` attribute, which
makes it wrap them round a sphere; for those, untick Spherical Coordinates.
"""

import json
import math
import os
import tomllib
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tomli_w

from wavefield.base import checks
from wavefield.base.netcdf_paths import openable_path
from wavefield.errors import InputError
from wavefield.formats.conditions import choose_version, condition_options_in, conditions_to_table
from wavefield.formats.history import read_start
from wavefield.formats.tables.preamble import check_version
from wavefield.seas.definition import COLUMNS, MAX_COMPONENTS, PHYSICS, WATER
from wavefield.seas.derive import without_wall
from wavefield.seas.sea import Sea
from wavefield.seas.validity import theory_of, warn_about_limits
from wavefield.sources.conditions import Conditions
from wavefield.theory.change import MAX_ENERGIES, History

FORMAT_VERSION = 3
VERSION_ATTRIBUTE = "wavefield_format_version"
PHYSICS_ATTRIBUTE = "wavefield_physics"
RECORDS_ATTRIBUTE, START_ATTRIBUTE = "wavefield_records", "wavefield_start"  # of a sea that changes
SEA_GROUP = "sea"
NPZ_ATTRIBUTES = "attributes"
# A run works in a folder named after its output with this ending, and keeps this note there.
WORK_SUFFIX = ".partial"
WORK_NOTE = "UNFINISHED.txt"

_LABELS = {
    "amplitude": ("m", "component amplitude"),
    "omega": ("rad s-1", "angular frequency"),
    "heading": ("degree", "direction of travel, counter-clockwise from +x"),
    "phase": ("degree", "phase at the origin at time 0"),
    "depth": ("m", "still-water depth, infinite in deep water"),
    "gravity": ("m s-2", "acceleration of gravity"),
    "density": ("kg m-3", "water density"),
}
_HISTORY_LABELS = {
    "record_time": ("s", "time of each record that the sea follows"),
    "record_energy": ("1", "energy of each component at each record, as a share of its amplitude squared"),
}
_CONVENTIONS = (
    "{waves} over a {bed} bed, in SI units. x is east, y is north and z is up from still water; the bed is at "
    "z = -depth. eta = sum of amplitude * cos(omega t - k (x cos(heading) + y sin(heading)) + phase), with "
    "{dispersion}. heading is where waves travel to, counter-clockwise from +x. Angles are in "
    "degrees. Pressures are relative to the air's. With stretching, the flow fields are 0 above the surface. "
    "Displacements and positions are those of the particle that rests at (x, y, z)."
)
_STORED_KEYS = (*(name.removeprefix("is_") for name in PHYSICS), "wall", "reflection")
_HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"
# What the three libraries raise on a damaged or foreign file.
_UNREADABLE = (OSError, ValueError, KeyError, TypeError, RuntimeError, EOFError, zipfile.BadZipFile)


class StoredVariable(NamedTuple):
    """A variable in the order that xarray.Variable takes."""

    dims: tuple[str, ...]
    values: np.ndarray
    attrs: dict[str, str]


def sea_variables(sea: Sea) -> dict[str, StoredVariable]:
    """The water is stored as variables too, because Zarr's JSON attributes cannot hold an infinite depth."""
    sea = without_wall(sea)
    arrays = {name: (("component",) * (name in COLUMNS), np.asarray(getattr(sea, name))) for name in _LABELS}
    if history := sea._history:
        arrays |= {
            "record_time": (("record",), history.time),
            "record_energy": (("record", "component"), history.energy),
        }
    labels = {name: {"units": u, "long_name": n} for name, (u, n) in (_LABELS | _HISTORY_LABELS).items()}
    return {name: StoredVariable(dims, values, labels[name]) for name, (dims, values) in arrays.items()}


def sea_attributes(sea: Sea) -> dict[str, str | int]:
    """The global attributes that describe the sea, in the oldest format version that holds it."""
    conditions = Conditions.from_sea(sea)
    changing: dict[str, str | int] = {}
    if history := sea._history:
        changing[RECORDS_ATTRIBUTE] = len(history.time)
        changing |= {START_ATTRIBUTE: f"{history.start.isoformat()}Z"} if history.start else {}
    version, order = 3 if changing else choose_version(conditions, (1, 2, 3)), theory_of(sea)
    return {
        # Not CF, which has no time without a date; and with a date, xarray would not open it as seconds.
        "Conventions": f"wavefield-{version}",
        "title": f"A sampled {order} sea" + " on a current" * (sea.current is not None),
        "comment": _describe_conventions(sea, waves=f"{order.capitalize()} waves"),
        VERSION_ATTRIBUTE: version,
        **({PHYSICS_ATTRIBUTE: tomli_w.dumps(conditions_to_table(conditions) or {"order": 1})} if version > 1 else {}),
        **changing,
    }


def _describe_conventions(sea: Sea, waves: str) -> str:
    dispersion = "omega^2 = gravity k tanh(k depth)"
    if sea.current is not None and sea.doppler:
        dispersion = "(omega - k V)^2 = gravity k tanh(k depth), for the surface current V along the wave"
    if sea.lattice is not None:
        dispersion += f", and then each wave vector rounded to multiples of 2 pi / {sea.lattice!r} m"
    comment = _CONVENTIONS.format(waves=waves, bed="flat" if sea.bed is None else "sloping", dispersion=dispersion)
    if sea.is_steep:
        comment += (
            " Here, though, the one component stands for the steady nonlinear wave whose height is twice its "
            f"amplitude, and k is {sea.wavenumber[0]:.10g} rad/m. The flow holds up to the surface, and is 0 above it."
        )
    if sea._wall is not None:
        comment += f" The components that travel towards the wall in {PHYSICS_ATTRIBUTE} also have mirror images."
    if sea._history is not None:
        comment += (
            f" Each amplitude is multiplied by the square root of {SEA_GROUP}/record_energy, which is linear in time "
            f"between records and is held outside them. Any {START_ATTRIBUTE} is the date of time 0."
        )
    if sea.bed is not None:
        comment += (
            f" The sum holds up to the first point of the bed in {PHYSICS_ATTRIBUTE}. From there the waves "
            f"shoal and refract{', and break' * sea.breaking}. Fields are NaN in the ground."
        )
    if sea.order == 2:
        comment += " All fields but displacements and positions add the sum and difference waves of those components."
    if sea.current is not None:
        comment += f" u and v include the current that {PHYSICS_ATTRIBUTE} states."
    return comment


def npz_key(name: str) -> str:
    return f"{SEA_GROUP}_{name}"


def work_folder(output: Path) -> Path:
    return output.with_name(output.name + WORK_SUFFIX)


def stored_attributes(path: Path) -> dict[str, Any]:
    """The global attributes of a NetCDF-4, Zarr or npz file; empty if it is anything else."""
    try:
        with _open_sampled(path) as (attributes, _):
            return dict(attributes)
    except _UNREADABLE:
        return {}


def is_sampled(path: str | os.PathLike[str]) -> bool:
    """Whether `wavefield sample` wrote this, or began to."""
    return _is_unfinished(Path(path)) or VERSION_ATTRIBUTE in stored_attributes(Path(path))


def read_sampled(path: str | os.PathLike[str]) -> Sea:
    """The very sea that a NetCDF, Zarr or npz output was sampled from."""
    path = Path(path)
    if _is_unfinished(path):
        raise InputError(
            f"{path} is an unfinished run of `wavefield sample`; repeat its command, with --resume if it writes Zarr"
        )
    try:
        with _open_sampled(path) as (attributes, variables):
            _check_version(attributes.get(VERSION_ATTRIBUTE))
            values = {name: _read_variable(variables, name) for name in COLUMNS + WATER}
            if RECORDS_ATTRIBUTE in attributes or "record_time" in variables:
                time, energy = (_read_variable(variables, name, MAX_ENERGIES) for name in _HISTORY_LABELS)
                values["_history"] = History.from_table(time, energy, read_start(attributes.get(START_ATTRIBUTE)))
            stated = _read_conditions(attributes) if attributes[VERSION_ATTRIBUTE] > 1 else Conditions()
        sea = Sea(**values, **{name: getattr(stated, name) for name in PHYSICS})
        return warn_about_limits(sea) if stated.wall is None else sea.with_wall(stated.wall, stated.reflection)
    except _UNREADABLE as error:
        raise InputError(f"cannot read a sea from {path}: {getattr(error, 'strerror', None) or error}") from error


def _is_unfinished(path: Path) -> bool:
    path = path.resolve()
    folders = [path, path.parent] if path.exists() else [work_folder(path)]
    return any(folder.name.endswith(WORK_SUFFIX) and (folder / WORK_NOTE).is_file() for folder in folders)


def _check_version(version: Any) -> None:
    if not isinstance(version, int | np.integer) or version < 1:
        raise InputError(f"`wavefield sample` did not write it, as its {VERSION_ATTRIBUTE} is {version!r:.40}")
    check_version(int(version), FORMAT_VERSION)


def _read_conditions(attributes: Mapping[str, Any]) -> Conditions:
    if not (text := attributes.get(PHYSICS_ATTRIBUTE)):
        raise InputError(f"it has lost its attribute {PHYSICS_ATTRIBUTE}; use the original file")
    try:
        table = tomllib.loads(str(text))
        for key in table:
            checks.choice("key", key, _STORED_KEYS)
        return Conditions().with_options(condition_options_in(table))
    except (ValueError, RecursionError) as error:
        raise InputError(f"its attribute {PHYSICS_ATTRIBUTE} is damaged: {error}") from None


def _read_variable(variables: Mapping[str, Any], name: str, most: int = MAX_COMPONENTS) -> Any:
    if name not in variables:
        raise InputError(
            f"it has no {SEA_GROUP}/{name}, which a copy saved by another tool leaves out; use the original file"
        )
    variable = variables[name]
    if (count := math.prod(variable.shape)) > most:
        raise InputError(f"{SEA_GROUP}/{name} has {count:,} values, and a sea has at most {most:,}")
    return variable[...]


@contextmanager
def _open_sampled(path: Path) -> Iterator[tuple[Mapping[str, Any], Mapping[str, Any]]]:
    """Yield the global attributes and the sea's variables. The kind of file is told by content, not by name."""
    if path.is_dir():
        import zarr

        root = zarr.open_group(path, mode="r", use_consolidated=False)
        group = root.get(SEA_GROUP)
        yield root.attrs, dict(group.arrays()) if isinstance(group, zarr.Group) else {}
        return
    if not path.is_file():
        raise InputError("there is no such file")
    with path.open("rb") as file:
        magic = file.read(len(_HDF5_MAGIC))
    if magic == _HDF5_MAGIC:
        import netCDF4

        with openable_path(path) as name, netCDF4.Dataset(name) as dataset:
            yield dataset.__dict__, dataset[SEA_GROUP].variables if SEA_GROUP in dataset.groups else {}
    elif magic.startswith(b"PK"):
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            attributes = dict(json.loads(str(archive[NPZ_ATTRIBUTES]))) if NPZ_ATTRIBUTES in archive else {}
            names = _LABELS | _HISTORY_LABELS
            yield attributes, {name: archive[npz_key(name)] for name in names if npz_key(name) in archive}
    else:
        raise InputError("it is not a NetCDF-4, Zarr or npz file")
