"""Keeping compiled kernels between runs of the command.

The command keeps up to 100 MB of them in the user's cache folder (`~/.cache/wavefield` on Linux), so that later runs
start sooner. The folder can be deleted at any time. If `JAX_COMPILATION_CACHE_DIR` or `JAX_ENABLE_COMPILATION_CACHE` is
set, JAX's own setting holds instead.
"""

import os
import tempfile
import warnings
from pathlib import Path

import platformdirs

_JAX_SETTINGS = ("JAX_COMPILATION_CACHE_DIR", "JAX_ENABLE_COMPILATION_CACHE")
_MOST_BYTES = 100 * 10**6


def keep_compiled_kernels() -> None:
    """Point JAX, before it is imported, at the user's cache folder, unless it has a setting of its own."""
    if any(name in os.environ for name in _JAX_SETTINGS):
        return
    try:
        folder = platformdirs.user_cache_path("wavefield", appauthor=False) / "kernels"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # what is in it gets run
        tempfile.TemporaryFile(dir=folder).close()
        _trim_cache(folder)
    except (OSError, RuntimeError):  # a read-only folder, or no home: every run compiles
        return
    os.environ["JAX_COMPILATION_CACHE_DIR"] = str(folder)
    os.environ.setdefault("JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS", "0")
    # An entry that is torn, or that the disk has no room for, costs only its compiling.
    warnings.filterwarnings("ignore", "Error (reading|writing) persistent compilation cache")


def _trim_cache(folder: Path) -> None:
    """Drop the oldest entries. JAX's own limit would lock the folder, and read all of it, at every kernel."""
    entries = sorted(((entry.stat(), entry) for entry in folder.glob("*-cache")), key=lambda pair: -pair[0].st_mtime)
    total = 0
    for facts, entry in entries:
        total += facts.st_size
        if total > _MOST_BYTES:
            entry.unlink(missing_ok=True)
