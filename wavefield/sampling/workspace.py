"""The folder beside an output where a run works until its result is whole.

It has one name for each output, so a run finds what a killed one left, and a lock, so that two never share it.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wavefield.atomic import sync
from wavefield.errors import InputError
from wavefield.formats.sampled import WORK_NOTE, work_folder

_LOCK = "wavefield.lock"
_EARLIER = "earlier"
_NOTE = """This is the unfinished work of `wavefield sample`, not a result.
If the run has stopped, repeat its command (with --resume for Zarr), or delete this folder.
"""


class Workspace:
    def __init__(self, target: Path) -> None:
        self.target, self.folder = target, work_folder(target)
        self.keep = False  # whether what is here outlives the run

    def contents(self) -> list[Path]:
        return [path for path in self.folder.iterdir() if path.name not in (_LOCK, WORK_NOTE)]

    def nbytes(self) -> int:
        """Space taken on the disk, which is less than the size of a file that is only partly written."""
        found = (path.lstat() for path in self.folder.rglob("*"))
        return sum(min(file.st_size, 512 * getattr(file, "st_blocks", file.st_size)) for file in found)

    def clear(self) -> None:
        for path in self.contents():
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()

    def publish_file(self, file: Path) -> None:
        sync(file)
        file.replace(self.target)

    def publish_folder(self, folder: Path) -> None:
        """A folder cannot be renamed over another, so the earlier one steps aside first."""
        if self.target.exists():
            self.target.rename(self.folder / _EARLIER)
        folder.rename(self.target)

    def restore_earlier(self) -> None:
        """Undo a `publish_folder` that stopped between its two steps."""
        if (self.folder / _EARLIER).exists() and not self.target.exists():
            (self.folder / _EARLIER).rename(self.target)


@contextmanager
def workspace(target: Path) -> Iterator[Workspace]:
    """Hold the folder for one run. What an earlier run left stays until this one clears or keeps it."""
    from filelock import FileLock, Timeout

    work = Workspace(target)
    folder, note = work.folder, work.folder / WORK_NOTE
    if os.path.lexists(folder) and not _is_ours(folder):
        raise InputError(f"{folder} is in the way, and wavefield did not make it; move it, or choose another output")
    folder.mkdir(exist_ok=True)
    lock = FileLock(folder / _LOCK, blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"another run is writing {target}; wait for it, or choose another output") from None
    try:
        work.restore_earlier()
        work.keep = bool(work.contents())
        if not note.exists():
            note.write_text(_NOTE)
        yield work
    finally:
        try:
            work.restore_earlier()
            if not work.keep:
                with suppress(OSError):  # whatever cannot go now, the next run clears
                    work.clear()
                    note.unlink()
        finally:
            lock.release()
        if not note.exists():
            with suppress(OSError):
                (folder / _LOCK).unlink(missing_ok=True)
                folder.rmdir()


def _is_ours(folder: Path) -> bool:
    if folder.is_symlink() or not folder.is_dir():
        return False
    return (folder / WORK_NOTE).is_file() or all(path.name == _LOCK for path in folder.iterdir())


def start_flushing(file: Path) -> None:
    """Have the disk work while the next block is computed, rather than all at the end."""
    if hasattr(os, "posix_fadvise"):
        with suppress(OSError), file.open("rb") as opened:
            os.posix_fadvise(opened.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
