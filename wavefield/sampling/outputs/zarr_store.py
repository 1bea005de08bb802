"""Zarr: a file for each field and chunk, so that many processes can write and a stopped run can go on.

An uncompressed chunk is just the array's bytes. They are written here rather than through the library so that a
chunk is on the disk before it gets its name: then a chunk that exists is whole, even after a power cut.

The store is in Zarr format 2, with consolidated metadata.

To resume, the sea, grid, fields, stretching, drift, ramp and dtype must be the same. `--memory`, `--method` and
`--scheduler` may differ, though the blocks keep their first size. With nothing to resume the run starts from the
beginning, and with a finished output it does nothing.

Replacing a store takes two renames. After a kill between them the earlier store is in `NAME.partial/earlier`, and the
next run puts it back.
"""

import json
import math
import os
import secrets
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from wavefield.errors import InputError
from wavefield.formats.points.spool import PIECE, is_spooled, piece
from wavefield.formats.sampled import SEA_GROUP, VERSION_ATTRIBUTE, StoredVariable, sea_variables, stored_attributes
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.job import Arrays, Job
from wavefield.sampling.outputs.base import (
    FINGERPRINTS_ATTRIBUTE,
    Output,
    global_attributes,
    holds_only,
    stored_field_attributes,
)
from wavefield.theory.fields import FIELDS

_RECORD = "run.json"
_ROOT_FILES = (".zattrs", ".zgroup", ".zmetadata")


@dataclass(frozen=True)
class ChunkFiles:
    """The chunk files of one run. It can be sent to a worker."""

    job: Job
    store: Path
    lengths: dict[str, int]

    def shape(self, name: str) -> tuple[int, ...]:
        return tuple(self.lengths[dim] for dim in self.job.field_dims[name])

    def file(self, name: str, place: Chunk) -> Path:
        numbers = (part.start // length for part, length in zip(place, self.shape(name), strict=True))
        return self.store / name / (".".join(map(str, numbers)) or "0")

    def nbytes(self, name: str) -> int:
        return math.prod(self.shape(name)) * self.job.item_size(name)

    def has(self, chunk: Chunk) -> bool:
        files = {name: self.file(name, place) for name, place in self.job.places(chunk)}
        return all(file.is_file() and file.stat().st_size == self.nbytes(name) for name, file in files.items())

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        for name, place, values in self.job.pieces(chunk, arrays):
            if values.shape != (shape := self.shape(name)):  # Zarr stores edge chunks at full size
                values = np.pad(values, [(0, full - short) for full, short in zip(shape, values.shape, strict=True)])
            _write_whole(self.file(name, place), np.ascontiguousarray(values).data, self.store.parent)


class ZarrOutput(Output):
    writers = 4  # one copies while the others wait for the disk

    @property
    def files(self) -> ChunkFiles:
        # Named after the job, so that a worker left over from a different run cannot write into this one.
        name = "-".join([*self.job.fingerprints.values(), *map(str, self.chunks.shape)])
        return ChunkFiles(self.job, self.work.folder / name, dict(zip(self.job.sizes, self.chunks.shape, strict=True)))

    def check_target(self) -> None:
        target = self.work.target
        if not target.exists() or (target.is_dir() and holds_only(target)):
            return
        if not (target.is_dir() and (target / SEA_GROUP).is_dir() and VERSION_ATTRIBUTE in stored_attributes(target)):
            raise InputError(f"{target} exists and is not a Zarr store from wavefield; move it, or choose another name")
        if not holds_only(target, *FIELDS, "time", "z", "y", "x", "depth", "name", SEA_GROUP, *_ROOT_FILES):
            raise InputError(f"{target} holds files that wavefield did not write; move it, or choose another name")

    def nbytes(self) -> int:
        files, counts = self.files, dict(zip(self.job.sizes, self.chunks.counts, strict=True))
        fields = self.job.field_dims.items()
        return self.label_bytes() + sum(files.nbytes(n) * math.prod(counts[dim] for dim in dims) for n, dims in fields)

    def is_finished(self) -> bool:
        """Whether the target already holds this job. One that holds another job is refused."""
        stored = stored_attributes(self.work.target).get(FINGERPRINTS_ATTRIBUTE)
        if stored is not None:
            self._check_same(json.loads(stored), self.work.target)
        return stored is not None

    def resume(self) -> bool:
        """Take up an interrupted run, if there is one, in its own chunks whatever the memory budget is now."""
        try:
            record = json.loads((self.work.folder / _RECORD).read_text())
            fingerprints, shape = dict(record["fingerprints"]), tuple(map(int, record["block"]))
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return False
        self._check_same(fingerprints, self.work.folder)
        self.chunks = replace(self.chunks, shape=shape)
        return self.files.store.is_dir()

    def _check_same(self, theirs: dict[str, str], path: Path) -> None:
        if differing := [part for part, digest in self.job.fingerprints.items() if theirs.get(part) != digest]:
            raise InputError(
                f"cannot resume: {path} differs from this run in its {' and its '.join(differing)}; "
                "repeat the original command, or leave out --resume to start again"
            )

    def begin(self) -> None:
        store = self.files.store
        for name in self.job.request.fields:
            (store / name).mkdir(parents=True, exist_ok=True)
        for torn in self.work.folder.glob("*.tmp"):
            torn.unlink(missing_ok=True)
        record = {"fingerprints": self.job.fingerprints, "block": self.chunks.shape}
        _write_whole(self.work.folder / _RECORD, json.dumps(record).encode(), self.work.folder)

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        self.files.write(chunk, arrays)

    def finish(self) -> None:
        """Add the metadata last, so that no Zarr reader takes unfinished chunks for a store."""
        files = self.files
        for name in self.job.request.fields:  # a listing makes NFS forget that a worker's chunk was once absent
            list((files.store / name).iterdir())
        # Zarr reads a missing chunk as blank and says nothing.
        if missing := sum(not files.has(chunk) for chunk in self.chunks):
            raise OSError(None, f"{missing:,} of its blocks went missing from {self.work.folder}")
        for coordinate, axis in self.job.outline.coords.items():
            if is_spooled(axis.values):
                self._write_spooled(files.store / str(coordinate), axis.values)
        for key, content in sorted(_metadata(files).items(), key=lambda item: item[0] in _ROOT_FILES):
            (files.store / key).parent.mkdir(parents=True, exist_ok=True)
            _write_whole(files.store / key, content.as_numpy_array().data, self.work.folder)
        self.work.publish_folder(files.store, self.check_target)

    def _write_spooled(self, folder: Path, values: np.ndarray) -> None:
        folder.mkdir(exist_ok=True)
        for number, start in enumerate(range(0, len(values), PIECE)):
            some = piece(values, slice(start, start + PIECE))
            _write_whole(folder / str(number), np.pad(some, (0, PIECE - len(some))).data, self.work.folder)


def _metadata(files: ChunkFiles) -> dict[str, Any]:
    """Every file but the chunks of fields and spools. Format 2 is the one whose consolidated metadata is standard."""
    import zarr

    def create(group: zarr.Group, name: str, dims: tuple[str, ...], attributes: dict[str, str], **layout: Any) -> None:
        labels: dict[str, Any] = {**attributes, "_ARRAY_DIMENSIONS": list(dims)}
        group.create_array(name, attributes=labels, compressors=None, config={"write_empty_chunks": True}, **layout)

    def store(group: zarr.Group, name: str, stored: StoredVariable) -> None:
        values = stored.values
        layout: dict[str, Any] = {"data": values, "chunks": values.shape}
        if is_spooled(values):  # too long to pass through here
            layout = {"shape": values.shape, "dtype": values.dtype, "chunks": (PIECE,)}
        create(group, name, stored.dims, stored.attrs, fill_value=None, **layout)

    job, metadata = files.job, dict[str, Any]()
    memory = zarr.storage.MemoryStore(metadata)
    root = zarr.create_group(memory, zarr_format=2, attributes=global_attributes(job))
    for name, axis in job.outline.coords.items():
        store(root, str(name), StoredVariable(tuple(map(str, axis.dims)), axis.values, axis.attrs))
    sea = root.create_group(SEA_GROUP)
    for name, stored in sea_variables(job.sea).items():
        store(sea, name, stored)
    for name, dims in job.field_dims.items():
        layout = {"shape": job.outline[name].shape, "chunks": files.shape(name), "dtype": job.outline[name].dtype}
        create(root, name, dims, stored_field_attributes(job, name), fill_value=np.nan, **layout)
    zarr.consolidate_metadata(memory, zarr_format=2)
    return metadata


def _write_whole(file: Path, content: bytes | memoryview, scratch_folder: Path) -> None:
    scratch = scratch_folder / f"{secrets.token_hex(8)}.tmp"
    try:
        with scratch.open("wb") as opened:
            opened.write(content)
            opened.flush()
            os.fsync(opened.fileno())
        scratch.replace(file)
    finally:
        scratch.unlink(missing_ok=True)
