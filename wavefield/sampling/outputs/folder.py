"""Outputs that are a folder of files, which takes its name only when it is whole."""

import re
from pathlib import Path
from typing import ClassVar

from wavefield.base.atomic import sync
from wavefield.errors import InputError
from wavefield.sampling.flags import Flags
from wavefield.sampling.outputs.base import LITTER, RELEASE, Output

NOTE = "wavefield.txt"
_ANY_SIGNATURE = b"Written by wavefield"
SIGNATURE = f"Written by {RELEASE}"
_ALWAYS_ALLOWED = (NOTE, *LITTER)


class FolderOutput(Output):
    """A grid that the format lays out for itself. The folder keeps the closing report, which also marks it as ours."""

    # The names of the files that it writes, as a regular expression.
    file_names: ClassVar[str]

    def check_target(self) -> None:
        target = self.work.target
        if not target.exists():
            return
        if target == Path.cwd().resolve():
            raise InputError("the output is a folder of its own, and cannot be the current one; give it a new name")
        if not target.is_dir() or (any(target.iterdir()) and not _is_signed(target / NOTE)):
            raise InputError(f"{target} exists and is not a folder from wavefield; move it, or choose another name")
        for path in sorted(target.iterdir()):
            if not (path.is_file() and (path.name in _ALWAYS_ALLOWED or re.fullmatch(self.file_names, path.name))):
                raise InputError(
                    f"{target} holds {path.name}, which is no part of this output and would be lost; "
                    "move it, or choose another name"
                )

    def begin(self) -> None:
        self.scratch.mkdir()

    def finish(self) -> None:
        ramp = f"ramp: {self.job.ramp}\n" if self.job.ramp else ""
        note = f"{SIGNATURE}\n{self.job.sea!r}\n{ramp}\n{self.report()}\n"
        (self.scratch / NOTE).write_text(note, encoding="utf-8", errors="backslashreplace")
        for path in self.scratch.iterdir():
            sync(path)
        self.work.publish_folder(self.scratch, self.check_target)


def refuse_choices(flags: Flags, format: str, holds: str) -> None:
    """Refuse the flags that mean nothing to a format whose fields are fixed, and lie on a grid."""
    given = {"--points": flags.points is not None, "--fields": flags.fields is not None, "--drift": flags.drift}
    if unwanted := [flag for flag, is_given in given.items() if is_given]:
        raise InputError(f"--format {format} writes {holds}; leave out {' and '.join(unwanted)}")


def _is_signed(note: Path) -> bool:
    if not note.is_file():
        return False
    with note.open("rb") as file:
        return file.read(len(_ANY_SIGNATURE)) == _ANY_SIGNATURE
