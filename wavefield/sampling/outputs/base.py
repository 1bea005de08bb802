"""What every output does, and the description that they all carry."""

import json
from abc import ABC, abstractmethod
from collections.abc import Collection
from importlib.metadata import version
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from wavefield.errors import InputError
from wavefield.formats.sampled import sea_attributes, sea_variables
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.flags import Flags, FormatOptions
from wavefield.sampling.job import Arrays, Job
from wavefield.sampling.workspace import Workspace
from wavefield.seas.sea import Sea

FINGERPRINTS_ATTRIBUTE = "wavefield_fingerprints"
DESCRIPTION = "wavefield.json"
RELEASE = f"wavefield {version('wavefield')}"
LITTER = (".DS_Store", "Thumbs.db")  # what a file manager adds to a folder
# Headers and the like; generous, since it only decides whether the disk has room.
_OVERHEAD = 2**15


class Output(ABC):
    """A format of sampled fields.

    A run calls `complete_flags`, `job_for`, `check_target`, `begin`, `write` for each chunk, `finish` and `report`.
    It calls `close` after any failure.
    """

    # How many chunks may be written at once.
    writers: ClassVar[int] = 1
    # Which of the `FormatOptions` it takes. The others are refused.
    takes: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def complete_flags(cls, flags: Flags) -> Flags:
        """Add the fields and axes that this format supplies, and refuse flags that ask for what it cannot hold."""
        return flags

    @classmethod
    def job_for(cls, flags: Flags, sea: Sea) -> Job:
        """Make the job for flags that `complete_flags` has returned."""
        return flags.job(sea)

    def __init__(self, job: Job, work: Workspace, options: FormatOptions) -> None:
        self.job, self.work, self.options, self.chunks = job, work, options, job.chunks()
        self.scratch = work.folder / "unfinished"

    def check_target(self) -> None:
        """Refuse to replace what should not be replaced."""
        if self.work.target.exists() and not self.work.target.is_file():
            raise InputError(f"cannot write {self.work.target}: it is a folder or a device; choose another name")

    def nbytes(self) -> int:
        """An estimate of the finished output's size, which is never too small."""
        return self.job.nbytes + self.label_bytes()

    def contents(self) -> tuple[str, ...]:
        """The names of what it will hold, for the statement of its size."""
        return self.job.request.fields

    def label_bytes(self) -> int:
        return sum(axis.nbytes for axis in self.job.outline.coords.values()) + self.sea_bytes() + _OVERHEAD

    def sea_bytes(self) -> int:
        """The sea in binary. A bed is text, which a Zarr store holds twice."""
        sea = self.job.sea
        energies = sea._history.energy.nbytes + sea._history.time.nbytes if sea._history else 0
        return 32 * len(sea) + energies + (128 * len(sea.bed.x) if sea.bed else 0)

    @abstractmethod
    def begin(self) -> None: ...

    @abstractmethod
    def write(self, chunk: Chunk, arrays: Arrays) -> None: ...

    def finish(self) -> None:
        """Put the whole output in its place."""
        self.close()
        self.work.publish_file(self.scratch)

    def close(self) -> None:  # noqa: B027 (most outputs hold nothing open)
        """Let go of open files."""

    def report(self) -> str:
        """What the user must know to use the finished output."""
        return ""


def global_attributes(job: Job) -> dict[str, Any]:
    return {
        **sea_attributes(job.sea),
        "source": RELEASE,
        "stretching": job.request.stretching,
        "stokes_drift": "included in positions" if job.request.drift else "not included",
        **({"ramp": str(job.ramp)} if job.ramp else {}),
        FINGERPRINTS_ATTRIBUTE: json.dumps(job.fingerprints),
    }


def write_description(job: Job, folder: Path, **more: object) -> None:
    """Write the global attributes and the sea as JSON, for a folder whose files have no room for them."""
    sea = {
        name: {**stored.attrs, "values": stored.values.tolist() if np.isfinite(stored.values).all() else None}
        for name, stored in sea_variables(job.sea).items()
    }
    with (folder / DESCRIPTION).open("w") as file:
        # In pieces: `dumps` would hold off Ctrl-C for seconds on a large sea.
        json.dump({**global_attributes(job), **more, "sea": sea}, file)


def stored_field_attributes(job: Job, name: str) -> dict[str, str]:
    """A field's attributes. As CF asks, they list the coordinates that are not its dimensions, such as scalars."""
    field = job.outline[name]
    others = " ".join(str(coordinate) for coordinate in field.coords if coordinate not in field.dims)
    return {**field.attrs, "coordinates": others} if others else dict(field.attrs)


def holds_only(folder: Path, *patterns: str, but: Collection[str] = ()) -> bool:
    """Whether a folder has nothing but what we put there, and what a file manager adds. Names in `but` pass too."""
    allowed = (*patterns, *LITTER)
    return all(any(path.match(pattern) for pattern in allowed) for path in folder.iterdir() if path.name not in but)
