"""Handing a sea on to other programs, in the format that the file's name asks for."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from wavefield.base import atomic, checks
from wavefield.errors import InputError
from wavefield.formats.components import write_components
from wavefield.formats.exports.exported import Exported, density_note
from wavefield.formats.exports.moordyn import write_moordyn
from wavefield.formats.exports.openfast import write_comp, write_elev
from wavefield.formats.scene import write_scene
from wavefield.formats.swd import write_swd
from wavefield.seas.sea import Sea, require_sea
from wavefield.sources.source import Source
from wavefield.theory.dispersion import angular_frequency
from wavefield.theory.features import ConsumerName, check_features

FORMATS: dict[ConsumerName, str] = {
    ".swd": "SWD shape 6",
    ".Comp": "OpenFAST components",
    ".Elev": "OpenFAST elevation",
    ".txt": "MoorDyn's wave_frequencies.txt",
    ".csv": "component table",
    ".toml": "scene",
}


def export(
    sea: Sea, path: str | os.PathLike[str], *, duration: float | None = None, time_step: float | None = None
) -> Exported:
    """Write the sea as .swd, OpenFAST .Comp or .Elev, MoorDyn's wave_frequencies.txt, .csv or .toml.

    `duration` and `time_step` (s) are OpenFAST's WaveTMax and WaveDT; left out, they are chosen to suit the sea.
    Print the result to see how much the format changed the sea, and the settings that the other program needs.
    It also has them as `change` and `settings`, and the sea as that program will have it as `sea`.
    """
    return export_source(sea, path, duration, time_step)


def export_source(
    sea: Sea,
    path: str | os.PathLike[str],
    duration: float | None,
    time_step: float | None,
    source: Source | None = None,
) -> Exported:
    """As `export`. A scene file also keeps the view, the title and the parameters of the sea's `source`."""
    require_sea(sea)
    target = atomic.output_path(path)
    suffix = format_of(target)
    duration, time_step = (
        None if value is None else checks.number(name, value, above=0, least=1e-3, most=1e9)
        for name, value in (("duration", duration), ("time_step", time_step))
    )
    if suffix == ".Comp":
        return write_comp(target, sea, duration, time_step)
    if suffix == ".Elev":
        return write_elev(target, sea, duration, time_step)
    if duration or time_step:
        raise InputError(f"a {suffix} file holds the sea for all time; duration and time_step are for .Comp and .Elev")
    check_features(sea, suffix)
    if suffix == ".txt":
        return write_moordyn(target, sea)
    if suffix == ".swd":
        return _export_swd(target, sea)
    if suffix == ".csv":
        write_components(target, sea)
    elif source:
        write_scene(target, sea, source.view, title=source.name, recipe=source.recipe)
    else:
        write_scene(target, sea)
    return Exported(path=target, format=FORMATS[suffix], sea=sea)


def format_of(path: Path) -> ConsumerName:
    """The key in FORMATS that a file's name asks for, in any letter case."""
    for suffix in FORMATS:
        if path.suffix.lower() == suffix.lower():
            return suffix
    known = ", ".join(f"{suffix} ({name})" for suffix, name in FORMATS.items())
    raise InputError(
        f"cannot tell a format from the name {path.name!r}; end it with one of {known}. "
        "Fields on a grid are written by sample"
    )


def _export_swd(path: Path, sea: Sea) -> Exported:
    written = write_swd(path, sea)
    # Our reader restores the decimals of these two, but other programs take them as they are stored.
    depth, gravity = (float(np.float32(value)) for value in (written.depth, written.gravity))
    omega = angular_frequency(written.wavenumber, depth, gravity)
    written = replace(written, omega=omega, depth=depth, gravity=gravity)
    shift = float(np.abs(written.omega / sea.omega - 1).max())
    change = f"Values are rounded to single precision, which moves frequencies by {100 * shift:.2g} % at most."
    return Exported(path=path, format=FORMATS[".swd"], sea=written, change=change, notes=density_note(sea))
