"""The folder beside an output where a run works.

`wavefield sample` works in `NAME.partial` until its result is whole. An earlier output stays until then, so it does not
count as room on the disk. A folder is replaced only if it is empty, or if wavefield wrote it and nothing has been added
at its top level.

After an error or Ctrl-C the working folder is removed, unless it has Zarr blocks to resume from. After SIGKILL or a
power cut it stays until the next run to that name, and you may delete it.
"""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wavefield.base.atomic import lock_for_writing, publish, sync
from wavefield.base.stopping import if_abandoned, publishing
from wavefield.errors import InputError
from wavefield.formats.sampled import WORK_NOTE, work_folder

_EARLIER, _SET_ASIDE = "earlier", "earlier files"
_NOTE = """This is the unfinished work of `wavefield sample`, not a result.
If the run has stopped, repeat its command (with --resume for Zarr), or delete this folder.
"""


class Workspace:
    def __init__(self, target: Path) -> None:
        self.target, self.folder = target, work_folder(target)
        self.keep = False  # whether what is here outlives the run

    def contents(self) -> list[Path]:
        return [path for path in self.folder.iterdir() if path.name != WORK_NOTE]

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
        publish(file, self.target)

    def publish_folder(self, folder: Path, check_target: Callable[[], None]) -> None:
        """Give a folder the target's name.

        It cannot be renamed over another, so an earlier one is moved aside first.
        """

        def make_room() -> None:
            check_target()  # hours may have passed since the first check
            if self.target.exists():
                self.target.rename(self.folder / _EARLIER)

        publish(folder, self.target, make_room)

    def publish_files(self, folder: Path) -> None:
        """Move a folder's files in among the target's, all or none. Earlier ones leave first, so two runs never mix."""
        names, aside = sorted(path.name for path in folder.iterdir()), self.folder / _SET_ASIDE
        for name in names:
            sync(folder / name)
        with publishing():
            self.target.mkdir(exist_ok=True)
            aside.mkdir()
            try:
                for name in names:
                    if os.path.lexists(self.target / name):
                        (self.target / name).rename(aside / name)
                for name in names:
                    (folder / name).rename(self.target / name)
            except OSError:
                for name in names:
                    if not (folder / name).exists():
                        (self.target / name).unlink()
                raise
            aside.rename(self.folder / "replaced")

    def restore_earlier(self) -> None:
        """Undo a `publish_folder` or `publish_files` that stopped between its steps."""
        if (self.folder / _EARLIER).exists() and not self.target.exists():
            (self.folder / _EARLIER).rename(self.target)
        for file in sorted((self.folder / _SET_ASIDE).glob("*")):
            self.target.mkdir(exist_ok=True)
            file.replace(self.target / file.name)

    def leave(self) -> None:
        self.restore_earlier()
        if not self.keep:
            with suppress(OSError):  # whatever cannot go now, the next run clears
                self.clear()
                (self.folder / WORK_NOTE).unlink(missing_ok=True)
                self.folder.rmdir()


@contextmanager
def workspace(path: Path) -> Iterator[Workspace]:
    """Hold the folder for one run. What an earlier run left stays until this one clears or keeps it."""
    with lock_for_writing(path) as target:
        work = Workspace(target)
        folder, note = work.folder, work.folder / WORK_NOTE
        if os.path.lexists(folder) and not _is_ours(folder):
            raise InputError(
                f"{folder} is in the way, and wavefield did not make it; move it, or choose another output"
            )
        work.restore_earlier()
        work.keep = folder.exists() and bool(work.contents())
        with if_abandoned(work.leave):
            try:
                folder.mkdir(exist_ok=True)
                if not note.exists():
                    note.write_text(_NOTE)
                yield work
            finally:
                work.leave()


def _is_ours(folder: Path) -> bool:
    if folder.is_symlink() or not folder.is_dir():
        return False
    return (folder / WORK_NOTE).is_file() or not any(folder.iterdir())


def start_flushing(file: Path) -> None:
    """Have the disk work while the next chunk is computed, rather than all at the end."""
    if hasattr(os, "posix_fadvise"):
        with suppress(OSError), file.open("rb") as opened:
            os.posix_fadvise(opened.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
