"""A VTK time series for ParaView: a .pvd index, and beside it a folder with a rectilinear grid for each time.

Open the `.pvd` index in ParaView, and move it together with the folder of grids beside it. Each run's folder has a new
name, so replacing the index switches from the earlier series to the new in one step.

The folder's `wavefield.json` has the attributes, the units and the components,
with a depth of `null` for deep water.

Axes are sorted into ascending order, as VTK needs, and repeated values are dropped. When all three parts are present,
`velocity`, `acceleration`, `displacement` and `position` are vectors. Surface fields are repeated on every level, and
Warp By Scalar on `eta` shows the surface. Over a sloping bed, `depth` is repeated likewise.
"""

import math
import re
import secrets
import shutil
import sys
from pathlib import Path
from typing import BinaryIO
from xml.sax.saxutils import quoteattr

import numpy as np

from wavefield.base.atomic import publish, sync
from wavefield.base.stopping import publishing
from wavefield.errors import InputError
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.flags import FormatOptions
from wavefield.sampling.job import Arrays, GridJob, Job
from wavefield.sampling.labels import field_attributes
from wavefield.sampling.outputs.base import DESCRIPTION, Output, holds_only, write_description
from wavefield.sampling.workspace import Workspace, start_flushing
from wavefield.theory.fields import FIELDS, GROUPS

_LENGTH = np.dtype("uint64")  # stands before each array
_OPENING = f'<?xml version="1.0"?>\n<VTKFile version="1.0" byte_order="{sys.byteorder.title()}Endian"'
_CLOSING = b"\n</AppendedData>\n</VTKFile>\n"


class VtkOutput(Output):
    job: GridJob

    def __init__(self, job: Job, work: Workspace, options: FormatOptions) -> None:
        if not isinstance(job, GridJob):
            raise InputError("a VTK series holds a grid, not points; give --x, or write .csv, .nc, .zarr or .npz")
        # VTK finds cells only along ascending axes. Surface fields alone lie at z = 0.
        axes = {dim: np.unique(values) for dim, values in job.axes.items()}
        if not any(FIELDS[name].profile for name in job.request.fields):
            axes["z"] = np.zeros(1)
        super().__init__(job.on_grid(**axes), work, options)
        self._shape = tuple(self.job.sizes.values())[1:]
        self._item_sizes = {name: job.item_size(name) for name in job.request.fields}
        self._item_sizes |= {"depth": 8} if job.sea.bed else {}
        self._arrays = _with_vectors(tuple(self._item_sizes))
        sizes = {
            n: math.prod(self._shape) * len(parts) * self._item_sizes[parts[0]] for n, parts in self._arrays.items()
        }
        self._sizes = sizes | {dim: axes[dim].nbytes for dim in "xyz"}
        starts = np.cumsum([0, *(_LENGTH.itemsize + size for size in self._sizes.values())], dtype=object)
        self._starts, self._end = dict(zip(self._sizes, starts, strict=False)), starts[-1]
        self._header = self._frame_header().encode()

    def nbytes(self) -> int:
        # Four kilobytes a frame allow for its line in the index and for the disk's rounding up.
        return self.job.sizes["time"] * (len(self._header) + self._end + 4096) + 4 * self.label_bytes()

    def begin(self) -> None:
        self.scratch.mkdir()
        write_description(self.job, self.scratch, fields={name: field_attributes(name) for name in self.contents()})

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        times, *tile = chunk
        if bed := self.job.sea.bed:
            frames, _, rows, columns = (part.stop - part.start for part in chunk)
            depth = np.tile(bed.depth_at(self.job.axes["x"][chunk[3]]), (rows, 1))
            arrays = arrays | {"depth": np.broadcast_to(depth, (frames, 1, rows, columns))}
        is_first = not any(part.start for part in tile)
        for frame, number in enumerate(range(times.start, times.stop)):
            path = self.scratch / _frame_name(number)
            with path.open("wb" if is_first else "rb+") as file:
                if is_first:
                    self._write_outline(file)
                for name, parts in self._arrays.items():
                    values = np.stack([arrays[part][frame] for part in parts], axis=-1)
                    self._write_tile(file, len(self._header) + self._starts[name] + _LENGTH.itemsize, tile, values)
            start_flushing(path)

    def finish(self) -> None:
        target = self.work.target
        frames = target.with_name(f"{target.stem}_{secrets.token_hex(4)}")
        index = self.work.folder / "index"
        with index.open("w", encoding="utf-8") as file:
            file.write(f'{_OPENING} type="Collection">\n<Collection>\n')
            for number, time in enumerate(self.job.axes["time"].tolist()):
                name = quoteattr(f"{frames.name}/{_frame_name(number)}")
                file.write(f'<DataSet timestep="{time!r}" part="0" file={name}/>\n')
            file.write("</Collection>\n</VTKFile>\n")
        for path in self.scratch.iterdir():
            sync(path)
        # Only the frames of the index that is replaced go: those of one kept under another name must stay.
        earlier = [folder for folder in target.parent.iterdir() if _is_series_of(folder, target)]
        with publishing():
            publish(self.scratch, frames)
            self.work.publish_file(index)
        for folder in earlier:
            shutil.rmtree(folder, ignore_errors=True)

    def _frame_header(self) -> str:
        def tag(name: str, parts: tuple[str, ...], bits: int) -> str:
            labels = "".join(f' ComponentName{n}="{part}"' for n, part in enumerate(parts) if len(parts) > 1)
            return (
                f'<DataArray type="Float{bits}" Name="{name}" NumberOfComponents="{len(parts)}"{labels} '
                f'format="appended" offset="{self._starts[name]}"/>\n'
            )

        extent = " ".join(f"0 {size - 1}" for size in reversed(self._shape))
        fields = "".join(tag(name, parts, 8 * self._item_sizes[parts[0]]) for name, parts in self._arrays.items())
        axes = "".join(tag(dim, (dim,), 64) for dim in "xyz")
        return (
            f'{_OPENING} type="RectilinearGrid" header_type="UInt64">\n<RectilinearGrid WholeExtent="{extent}">\n'
            f'<Piece Extent="{extent}">\n<PointData>\n{fields}</PointData>\n<Coordinates>\n{axes}</Coordinates>\n'
            '</Piece>\n</RectilinearGrid>\n<AppendedData encoding="raw">\n_'
        )

    def _write_outline(self, file: BinaryIO) -> None:
        """Write all of a frame's file but its fields' values."""
        file.write(self._header)
        for name, size in self._sizes.items():
            file.seek(len(self._header) + self._starts[name])
            file.write(np.array(size, _LENGTH).tobytes())
            if name in self.job.axes:
                file.write(self.job.axes[name].tobytes())
        file.write(_CLOSING)

    def _write_tile(self, file: BinaryIO, start: int, tile: list[slice], values: np.ndarray) -> None:
        """Write a tile's `values`, (z, y, x, part). A surface field is repeated on every level."""
        levels, rows, columns = tile
        _, height, width = self._shape
        point = values.itemsize * values.shape[-1]
        for level in range(levels.start, levels.stop):
            plane = values[min(level - levels.start, len(values) - 1)]
            for row, run in enumerate([plane] if plane.shape[1] == width else plane, rows.start):
                file.seek(start + point * ((level * height + row) * width + columns.start))
                file.write(run.data)


def _with_vectors(fields: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    """VTK's arrays and their fields: three parts make one vector, which glyphs and streamlines need."""
    vectors = {name: parts for name, parts in GROUPS.items() if set(parts) <= set(fields)}
    return {name: (name,) for name in fields if not any(name in parts for parts in vectors.values())} | vectors


def _frame_name(number: int) -> str:
    return f"frame_{number:06d}.vtr"


def _index_lists_folder(index: Path, folder: Path) -> bool:
    try:
        return f"{folder.name[-8:]}/{_frame_name(0)}".encode() in index.read_bytes()
    except OSError:
        return False


def _is_series_of(folder: Path, index: Path) -> bool:
    return (
        re.fullmatch(re.escape(index.stem) + "_[0-9a-f]{8}", folder.name) is not None
        and (folder / DESCRIPTION).is_file()
        and holds_only(folder, DESCRIPTION, "frame_*.vtr")
        and _index_lists_folder(index, folder)
    )
