"""The formats that wavespectra reads for us, and NetCDF and Zarr through xarray."""

import inspect
import logging
import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import xarray as xr

from wavefield.base.netcdf_paths import openable_path
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import Archive, check_size
from wavefield.formats.spectra.dataset import dataset_archive
from wavefield.formats.text import read_head

NETCDF_MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")

# wavespectra's reader: how its files begin
_OPENINGS = {
    "triaxys": r"\s*TRIAXYS BUOY",
    "datawell": r"\s*(?:[-+\d.Ee]+[ \t]*\n\s*){12}(?:[-+\d.Ee ]+,){5}",
    "octopus": r".*\n\s*nfreqs,",
    "obscape": r"(?s)\s*#.*#\s*Rows \[Hz\]",
    "funwave": r"\s*\d+\s+\d+\s+- NumFreq NumDir",
    "json": r'(?s)\s*\{\s*"(?:coords|attrs|dims|data_vars)"',
}
_DATAWELL_LINES = 12 + 64
# A record's row of bulk values: the mean direction is the 8th, and Hs the 17th.
_OCTOPUS_BULK = r"(?m)^\d{6},(?:[^,\n]*,){6}([\d.]+),(?:[^,\n]*,){8}([\d.]+),"


@contextmanager
def explain_library_errors(kind: str) -> Iterator[None]:
    """Other libraries raise anything at all on a damaged file, and warn of what we go on to check."""
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        reason = " ".join(f"{type(error).__name__}: {getattr(error, 'strerror', None) or error}".split())
        raise InputError(f"it is cut off, damaged or not laid out as {kind} should be ({reason:.120})") from error


def library_format(text: str) -> str | None:
    return next((kind for kind, opening in _OPENINGS.items() if re.match(opening, text[:20_000])), None)


def library_archive(kind: str, text: str, name: str) -> Archive:
    """wavespectra reads a clean copy, so that gzip, encodings and odd characters in a name never reach it."""
    options: dict[str, None] = {}
    stamp = re.search(r"\d{4}-\d\d-\d\dT\d\dh\d\d", name)
    text = "".join(line + "\n" for line in text.split("\n") if line.strip() or kind == "octopus")
    if kind == "triaxys":
        counts = (re.search(rf"NUMBER OF {what}\s*=\s*(\d+)", text) for what in ("FREQUENCIES", "DIRECTIONS"))
        check_size(*(int(count[1]) if count else 2 for count in counts))
    if kind == "datawell":
        options["dd"] = None  # keep the mean direction and spread, which need no sectors
        if text.count("\n") < _DATAWELL_LINES or text.splitlines()[-1].count(",") < 5:
            raise InputError(f"it is cut off: a Datawell spectrum has {_DATAWELL_LINES} whole lines")
    with tempfile.TemporaryDirectory() as folder:
        # Datawell's time is in the file's name, and its reader insists on one.
        copy = Path(folder, f"buoy}}{stamp[0] if stamp else '2000-01-01T00h00'}Z.txt")
        copy.write_text(text, encoding="ascii", errors="replace")
        data = getattr(_import_wavespectra(), f"read_{kind}")(str(copy), **options).load()
    if kind == "datawell" and not stamp:
        data = data.isel(time=0, drop=True)
    if kind == "octopus" and (depth := re.search(r"(?m)^Depth,\s*([\d.]+)", text)):
        data["dpt"] = float(depth[1])
    if kind == "octopus" and len(bulk := re.findall(_OCTOPUS_BULK, text)) == data.sizes["time"]:
        data["dm"], data["hs"] = (("time", column) for column in np.array(bulk, dtype=np.float64).T)
    return dataset_archive(data)


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    """Open a NetCDF file or a Zarr folder, whose spectra are read only when they are needed.

    The backend is named, because xarray's search for one imports every plug-in. SciPy's reads classic NetCDF,
    because it notices a file that is cut off, where the C library reads zeros.
    """
    backend: xr.backends.BackendEntrypoint = xr.backends.NetCDF4BackendEntrypoint()
    if path.is_dir():
        backend = xr.backends.ZarrBackendEntrypoint()
    elif read_head(path, 4) in NETCDF_MAGIC[:2]:
        backend = xr.backends.ScipyBackendEntrypoint()
    options: dict[str, Any] = {"cache": False, "decode_times": False, "decode_timedelta": False}
    if "create_default_indexes" in inspect.signature(xr.open_dataset).parameters:
        options["create_default_indexes"] = False  # an index loads its axis before the size can be checked
    with (
        openable_path(path) if isinstance(backend, xr.backends.NetCDF4BackendEntrypoint) else nullcontext(path) as name,
        xr.open_dataset(name, engine=type(backend), **options) as data,
    ):
        yield dataset_archive(data)


def _import_wavespectra() -> ModuleType:
    """Import wavespectra without letting it set up the root logger, as it does if that has no handler."""
    placeholder = logging.NullHandler()
    logging.root.addHandler(placeholder)
    try:
        import wavespectra
    finally:
        logging.root.removeHandler(placeholder)
    return wavespectra
