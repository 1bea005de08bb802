"""Telling a file's kind from its content, gzipped or not. Only OpenFAST's bare tables need their ending as well.

| source | files | has directions | has a depth |
|---|---|---|---|
| buoys and wave models | spectra | most | some |
| your own tables | a spectrum, a record or components, as text, `.xlsx` or `.mat` | by column | optionally |
| Datawell, Spotter | displacements (`.raw`, `FLT.csv`, `displacement.csv`); `Szz.csv` | `Szz.csv` only | no |
| flow solvers | gauge files, such as OpenFOAM's `height.dat` | no | no |
| WEC-Sim | `.mat` with `etaData`, `elevationData` or `spectrumData` | no | no |
| MoorDyn | `wave_frequencies.txt`, as under `WaveKin` 7 | yes | no |
| OpenFAST | `.Comp`, also in Bladed's `.SEA` layout; `.Elev` | `.Comp` only | if wavefield wrote it |
| SWD | shape 6 | yes | yes |
| wavefield | scenes; NetCDF, Zarr and npz files from `sample` | yes | yes |

A text, SWD, `.xlsx` or `.mat` file may have 256 MB once unzipped. NetCDF and Zarr are read in parts, at any size.
"""

import json
import os
import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import xarray as xr

from wavefield.errors import InputError, ValidityWarning
from wavefield.formats import components, scene
from wavefield.formats.records import read as records
from wavefield.formats.records.times import has_times
from wavefield.formats.sampled import is_sampled, read_sampled
from wavefield.formats.scene_tables import DRAWING
from wavefield.formats.spectra import library, matrix, ndbc, spotter, swan, ww3
from wavefield.formats.spectra.archive import Archive
from wavefield.formats.spectra.choose import choose_spectrum
from wavefield.formats.spectra.dataset import dataset_archive
from wavefield.formats.spectra.typed import read_spectrum_table
from wavefield.formats.swd import is_swd, read_swd
from wavefield.formats.tables.notes import notes_on_disagreements
from wavefield.formats.tables.table import Table, parse_table, without_padding
from wavefield.formats.text import input_path, name_file_in_errors, read_content, read_head, text_of
from wavefield.seas.definition import WATER
from wavefield.seas.derive import without_wall
from wavefield.seas.sea import Sea
from wavefield.sources.conditions import Conditions
from wavefield.sources.recipe import Recipe

_TABLES = (
    "an elevation record has time and eta; components have amplitude or height, and omega, frequency or period; "
    "a spectrum has frequency and density. For a record with no times, give --rate"
)
_DRAWING = (*DRAWING, "spread")  # options that ask for a spectrum


def read_source(source: object, options: Mapping[str, Any]) -> Recipe:
    """Read the recipe in a file, a Dataset or a DataArray, and add a note if it gives no depth."""
    if isinstance(source, xr.Dataset | xr.DataArray):
        with name_file_in_errors(name := f"the {type(source).__name__}"), library.explain_library_errors("a spectrum"):
            return _note_missing_depth(choose_spectrum(dataset_archive(source), name, options))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a preset's name, a file's name or a Dataset; got {type(source).__name__}")
    return _note_missing_depth(read_file(input_path(source), options))


def read_file(path: Path, options: Mapping[str, Any], *, in_scene: bool = False) -> Recipe:
    """Read the recipe in a file. Of the options, only those of the reading stage are applied here."""
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):  # the water is not settled yet
        with name_file_in_errors(path), library.explain_library_errors("NetCDF, Zarr or npz"):
            sampled = is_sampled(path)
        if sampled:
            return _recipe_of_stored_sea(read_sampled(path), path.name)
        with name_file_in_errors(path):
            if _is_zarr(path) or read_head(path, 4) in library.NETCDF_MAGIC:
                return _read_netcdf_or_zarr(path, path.name, options)
            content = read_content(path)
            if content.startswith(library.NETCDF_MAGIC):
                return _read_unzipped_netcdf(content, path.name, options)
            if not is_swd(content):
                text, notes = text_of(content)
                recipe = _read_text(text, path, options, in_scene)
                return replace(recipe, notes=notes + recipe.notes)
        return _recipe_of_stored_sea(read_swd(content, str(path)), path.name)


def _note_missing_depth(recipe: Recipe) -> Recipe:
    if "depth" in recipe.water:
        return recipe
    return replace(recipe, assumed={**recipe.assumed, "depth": "it gives no depth; assumed deep water; see --depth"})


def _recipe_of_stored_sea(sea: Sea, name: str) -> Recipe:
    water = {key: getattr(sea, key) for key in WATER}
    return Recipe(name=name, waves=(without_wall(sea),), water=water, conditions=Conditions.from_sea(sea))


def _is_zarr(path: Path) -> bool:
    return any(os.path.isfile(path / name) for name in ("zarr.json", ".zgroup"))  # noqa: PTH113 (never raises)


def _read_netcdf_or_zarr(path: Path, name: str, options: Mapping[str, Any]) -> Recipe:
    with library.explain_library_errors("a NetCDF or Zarr spectrum"), library.open_archive(path) as archive:
        return choose_spectrum(archive, name, options)


def _read_unzipped_netcdf(content: bytes, name: str, options: Mapping[str, Any]) -> Recipe:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder, "unzipped.nc")
        copy.write_bytes(content)
        with library.explain_library_errors("NetCDF"):
            if is_sampled(copy):
                return _recipe_of_stored_sea(read_sampled(copy), name)
        return _read_netcdf_or_zarr(copy, name, options)


def _read_text(text: str, path: Path, options: Mapping[str, Any], in_scene: bool) -> Recipe:
    with library.explain_library_errors("a file of spectra"):
        if archive := _read_text_archive(text, path):
            return choose_spectrum(archive, path.name, options)
    ending = Path(path.name.lower().removesuffix(".gz")).suffix
    if ending == ".toml" or scene.is_scene(text):
        if in_scene:
            raise InputError("it is a scene, and one scene cannot include another")
        return scene.read_scene(
            text,
            path.name,
            options,
            lambda name, own: read_file(path.parent / input_path(name), own, in_scene=True),
            path.parent,
        )
    components.check_own_version(text)
    table, padding = without_padding(components.parse_ragged_moordyn(text, path.name) or parse_table(text))
    recipe = _read_table(table, path, ending, options)
    notes = padding + recipe.notes + notes_on_disagreements(table, recipe) + _notes_on_seastate_switches(table, options)
    return replace(recipe, notes=notes)


def _notes_on_seastate_switches(table: Table, options: Mapping[str, Any]) -> tuple[str, ...]:
    """An exported .Comp or .Elev file holds linear waves, and its first line asks SeaState to add the rest."""
    return tuple(
        f"its first line has SeaState add {what}, which the file does not hold; give --{option} for that"
        for switch, what, option in (("CurrMod=1", "a current", "current"), ("QTF=True", "bound waves", "order"))
        if option not in options and any(switch in line for line in table.preamble)
    )


def _read_table(table: Table, path: Path, ending: str, options: Mapping[str, Any]) -> Recipe:
    name = path.name
    if ending == ".comp" or components.is_comp(table):
        return components.read_comp(table, name)
    if ending == ".elev" or any("WaveMod=5" in line for line in table.preamble):
        return records.read_elev(table, name, options)
    if records.is_datawell(table):
        return records.read_datawell(table, name, options)
    if "column" not in options:
        if components.is_moordyn(table, name):
            return components.read_moordyn(table, name)
        if matrix.is_archive(table, name):
            return choose_spectrum(matrix.matrix_archive(table, path), name, options)
        if matrix.find_numbered_columns(table) and not has_times(table):
            return matrix.read_matrix(table, name)
    waves = table if "eta" in table else components.with_period(table)
    if any(rate in waves for rate in components.RATES) and "time" not in waves:
        if any(size in waves for size in components.SIZES):
            return components.read_components(waves, name)
        if "density" in waves:
            return read_spectrum_table(waves, name, drawn=any(option in options for option in _DRAWING))
    if record := records.as_record(table, options):
        return records.read_record(record, name, options)
    if has_times(table):
        raise InputError(
            f"it has {table.describe_columns()}, which is not a sea. If a column is an elevation, name it eta (m)"
        )
    raise InputError(f"it has {table.describe_columns()}, which is not a sea. Name the columns in a header: {_TABLES}")


def _read_text_archive(text: str, path: Path) -> Archive | None:
    if ndbc.is_ndbc(text):
        return ndbc.ndbc_archive(text, path)
    if swan.is_swan(text):
        return swan.swan_archive(text)
    if ww3.is_ww3(text):
        return ww3.ww3_archive(text)
    if kind := library.library_format(text):
        return library.library_archive(kind, text, path.name)
    if text[:200].lstrip().startswith("{"):
        data = json.loads(text)
        data = data.get("data", data)
        if "frequencyData" not in data and "spotterId" not in data:
            raise InputError("it is JSON, but neither a Spotter buoy's nor wavespectra's")
        return spotter.spotter_json_archive(data)
    return spotter.spotter_table_archive(text) if spotter.is_spotter_table(text) else None
