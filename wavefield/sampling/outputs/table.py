"""CSV: a header, then a row for each time and point.

The header is `time,point,x,y,z` and the fields, and time runs slowest. With `--ramp`, a last column `ramp` holds its
factor. Over a sloping bed, `depth` follows `z`. Values are in SI units, with every digit. So that any spreadsheet reads
the file, it has no comment lines, and hence no components. A grid may have up to 1,000,000 points.

`point` is the point's name, or its number from 0. A name that starts with `=`, `+`, `-` or `@` gets an apostrophe,
since a spreadsheet would run it as a formula.
"""

import re
from functools import lru_cache
from itertools import product
from typing import TextIO

import numpy as np

from wavefield.base.shares import even_slices
from wavefield.formats.points.spool import piece
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.flags import FormatOptions
from wavefield.sampling.job import Arrays, GridJob, Job, PointsJob
from wavefield.sampling.outputs.base import Output
from wavefield.sampling.workspace import Workspace

_KEPT_PLACES = 1_000_000  # points whose text is kept from one time to the next
_ROWS_AT_ONCE = 20_000
# By bytes in a value: the format that loses nothing, and its longest text with a comma.
_NUMBERS = {4: ("%.9g", 16), 8: ("%r", 25)}
# A spreadsheet starts a cell at a semicolon or a tab in some countries, and then ignores the quotes around it.
_FORMULA = re.compile(r"""(^|[,;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")


class CsvOutput(Output):
    job: PointsJob
    _file: TextIO | None = None

    def __init__(self, job: Job, work: Workspace, options: FormatOptions) -> None:
        if isinstance(job, GridJob):
            job = job.at_points(job.nodes("CSV"), time=job.axes["time"])
        super().__init__(job, work, options)
        self._numbers = [_NUMBERS[self.job.item_size(name)] for name in job.request.fields]
        self._numbers += [_NUMBERS[8]] * bool(job.ramp)
        self._places = lru_cache(_KEPT_PLACES // _ROWS_AT_ONCE)(self._places_of)

    def contents(self) -> tuple[str, ...]:
        """The names of the columns.

        CSV has no attributes, so a ramp gets a column: the share of full height reached.
        """
        return (*self.job.request.fields, *["ramp"] * bool(self.job.ramp))

    def nbytes(self) -> int:
        time, count = np.atleast_1d(self.job.time), self.job.sizes["point"]
        time_width = max(len(repr(value)) for value in time[:: 1 + len(time) // 997].tolist())
        row = time_width + 2 + sum(width for _, width in self._numbers)
        if count > _KEPT_PLACES and self.job.names is None:
            places = count * (len(str(count)) + 4 * _NUMBERS[8][1])
        else:
            every = (self._places(rows.start, rows.stop) for rows in even_slices(count, _ROWS_AT_ONCE))
            places = sum(len("".join(some).encode()) for some in every)
        return 512 + len(time) * (count * row + places)

    def begin(self) -> None:
        self._file = self.scratch.open("w", encoding="utf-8", newline="")
        self._file.write(
            ",".join(["time", "point", "x", "y", "z", *["depth"] * bool(self.job.sea.bed), *self.contents()]) + "\n"
        )

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        assert self._file is not None
        job, first = self.job, chunk[1].start
        times, count = np.atleast_1d(job.time)[chunk[0]], chunk[1].stop - first
        row = ",".join(["%r", "%s", *(form for form, _ in self._numbers)]) + "\n"
        for frames, some in product(even_slices(len(times), _ROWS_AT_ONCE / count), even_slices(count, _ROWS_AT_ONCE)):
            places = self._places(first + some.start, first + some.stop)
            when = np.repeat(times[frames], len(places))
            columns = [when, *(arrays[name][frames, some].ravel() for name in job.request.fields)]
            time, *values = (c.tolist() for c in columns + ([job.ramp.strength(when)] if job.ramp else []))
            cells = zip(time, places * (frames.stop - frames.start), *values, strict=True)
            self._file.write("".join(row % cell for cell in cells))

    def _places_of(self, start: int, stop: int) -> list[str]:
        """The cells `point,x,y,z`, and any depth, of these points."""
        points = piece(np.atleast_2d(self.job.points), slice(start, stop))
        if bed := self.job.sea.bed:
            points = np.column_stack([points, bed.depth_at(points[:, 0])])
        names = range(start, stop) if self.job.names is None else map(text_cell, self.job.names[start:stop])
        return [",".join([str(name), *map(repr, row)]) for name, row in zip(names, points.tolist(), strict=True)]

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


def text_cell(text: str) -> str:
    """Text as a CSV cell, with an apostrophe wherever a spreadsheet would see the start of a formula."""
    safe = _FORMULA.sub(r"\1'", text)
    return '"' + safe.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', safe) else safe
