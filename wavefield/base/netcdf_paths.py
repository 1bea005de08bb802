"""File names for netCDF4.

On Windows, netCDF4 cannot open a path that has letters outside ASCII, so we use the path's short form. On a disk that
keeps none, we work in the temporary folder and move the file when it is whole.
"""

import ctypes
import errno
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_ASCII_ONLY = sys.platform == "win32"
_LONGEST_PATH = 32_768
# The usual temporary folder lies under the user's name, which is often the very trouble. Anyone may write in these.
_SHARED_FOLDERS = ("ProgramData", "PUBLIC")


@contextmanager
def openable_path(path: str | os.PathLike[str]) -> Iterator[str]:
    """Yield a name by which netCDF4 can read the file at `path`, or create it if there is none.

    Close the dataset inside the block: the name may be that of a stand-in, which lasts no longer.
    """
    file = Path(path).absolute()
    if not _ASCII_ONLY or str(file).isascii():
        yield str(file)
    elif (short := _short_name(file)).isascii():
        yield short
    else:
        with tempfile.TemporaryDirectory(dir=_ascii_folder(file), ignore_cleanup_errors=True) as folder:
            stand_in, is_new = Path(folder, "wavefield.nc"), not file.exists()
            if not is_new:
                _link_or_copy(file, stand_in)
            yield str(stand_in)
            if is_new and stand_in.exists():
                shutil.move(stand_in, file)


def _short_name(path: Path) -> str:
    """The 8.3 form of the path, which is in ASCII; or the path itself, on a disk that keeps no such names."""
    if sys.platform != "win32":
        return str(path)
    if not path.exists() and path != path.parent:
        return str(Path(_short_name(path.parent), path.name))
    name = ctypes.create_unicode_buffer(_LONGEST_PATH)
    return name.value if ctypes.windll.kernel32.GetShortPathNameW(str(path), name, len(name)) else str(path)


def _ascii_folder(file: Path) -> str:
    for folder in filter(None, [tempfile.gettempdir(), *map(os.environ.get, _SHARED_FOLDERS)]):
        if (short := _short_name(Path(folder))).isascii():
            return short
    raise OSError(errno.EINVAL, "on Windows, NetCDF needs the path or the folder TEMP to be in ASCII", str(file))


def _link_or_copy(file: Path, stand_in: Path) -> None:
    try:
        stand_in.hardlink_to(file.resolve())
    except OSError:  # another disk, or one without links
        shutil.copyfile(file, stand_in)
