"""CSV: a header, then a row for each time and point."""

import re
from typing import TextIO

import numpy as np

from wavefield.errors import InputError
from wavefield.sampling.blocks import Block
from wavefield.sampling.job import Arrays, GridJob, Job, PointsJob
from wavefield.sampling.order import FormatOptions
from wavefield.sampling.outputs.base import Output
from wavefield.sampling.workspace import Workspace
from wavefield.shares import parts

_MOST_GRID_POINTS = 1_000_000
_ROWS_AT_ONCE = 20_000
# By bytes in a value: the format that loses nothing, and its longest text with a comma.
_NUMBERS = {4: ("%.9g", 16), 8: ("%r", 25)}
# A spreadsheet starts a cell at a semicolon or a tab in some countries, and then ignores the quotes around it.
_FORMULA = re.compile(r"""(^|[,;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")


class CsvOutput(Output):
    job: PointsJob
    _file: TextIO | None = None

    def __init__(self, job: Job, work: Workspace, options: FormatOptions) -> None:
        super().__init__(_as_points(job) if isinstance(job, GridJob) else job, work, options)
        points = np.atleast_2d(self.job.points).tolist()
        names = range(len(points)) if self.job.names is None else map(text_cell, self.job.names)
        self._places = np.array([f"{n},{x!r},{y!r},{z!r}" for n, (x, y, z) in zip(names, points, strict=True)], object)
        self._numbers = [_NUMBERS[self.job.item_size(name)] for name in self.job.request.fields]

    def nbytes(self) -> int:
        time = np.atleast_1d(self.job.time)
        time_width = max(len(repr(value)) for value in time[:: 1 + len(time) // 997].tolist())
        row = time_width + 2 + sum(width for _, width in self._numbers)
        return 512 + len(time) * sum(row + len(place.encode()) for place in self._places)

    def begin(self) -> None:
        self._file = self.scratch.open("w", encoding="utf-8", newline="")
        self._file.write(",".join(["time", "point", "x", "y", "z", *self.job.request.fields]) + "\n")

    def write(self, block: Block, arrays: Arrays) -> None:
        assert self._file is not None
        times, places = np.atleast_1d(self.job.time)[block[0]], self._places[block[1]]
        row = ",".join(["%r", "%s", *(form for form, _ in self._numbers)]) + "\n"
        fields = [arrays[name].ravel() for name in self.job.request.fields]
        for rows in parts(len(times) * len(places), _ROWS_AT_ONCE):
            when, where = np.divmod(np.arange(rows.start, rows.stop), len(places))
            columns = [times[when], places[where], *(field[rows] for field in fields)]
            self._file.write("".join(row % cells for cells in zip(*(c.tolist() for c in columns), strict=True)))

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


def text_cell(text: str) -> str:
    """Text as a CSV cell, with an apostrophe wherever a spreadsheet would see the start of a formula."""
    safe = _FORMULA.sub(r"\1'", text)
    return '"' + safe.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', safe) else safe


def _as_points(job: GridJob) -> PointsJob:
    time, *axes = job.axes.values()
    if (count := axes[0].size * axes[1].size * axes[2].size) > _MOST_GRID_POINTS:
        raise InputError(f"this grid has {count:,} points, and CSV takes {_MOST_GRID_POINTS:,}; write .nc or .zarr")
    z, y, x = (values.ravel() for values in np.meshgrid(*axes, indexing="ij"))
    return job.at_points(np.stack([x, y, z], axis=1), time=time)
