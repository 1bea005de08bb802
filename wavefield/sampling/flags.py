"""What `wavefield sample` was asked for, before an output's format has had its say."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.evaluation.request import Request
from wavefield.formats.points import read_points
from wavefield.sampling.job import GridJob, Job, PointsJob
from wavefield.seas.sea import Sea


@dataclass(frozen=True, kw_only=True)
class FormatOptions:
    """Flags that only some formats take. Each is named as its flag is, and has its default when not given."""

    overwrite: bool = False
    water_level: float | None = None
    cell_height: float | None = None
    return_flow: bool = False
    pixels: int | None = None

    def names_given(self) -> list[str]:
        return [option.name for option in fields(self) if getattr(self, option.name) is not option.default]


@dataclass(frozen=True, kw_only=True)
class Flags:
    """The flags of `wavefield sample`. One that was not given is None, or is missing from `axes`.

    An output's format may supply it, in `Output.complete_flags`.
    """

    axes: Mapping[str, Floats] = field(default_factory=dict)  # any of x, y, z and time
    points: Path | None = None
    patch: str | None = None
    fields: str | None = None
    stretching: str | None = None
    drift: bool = False
    dtype: str = "float32"
    method: str = "auto"
    memory: float | None = None
    ramp: float | None = None
    options: FormatOptions = FormatOptions()
    placed_by_format: bool = False  # whether the format chooses any axes that are missing, once it has the sea
    scratch: Path | None = None  # a folder with room for the points, if they are too many for memory

    def request(self) -> Request:
        asked = "eta" if self.fields is None else self.fields
        stretching = "none" if self.stretching is None else self.stretching
        return Request.from_arguments(asked, stretching, self.drift, self.dtype, self.method, self.memory)

    def check(self) -> None:
        """Refuse what is wrong whatever the sea."""
        self.request()
        placed = [f"--{name}" for name in "xyz" if name in self.axes]
        if self.points is not None and placed:
            raise InputError(f"--points gives the places, so leave out {' and '.join(placed)}")
        if self.points is None and self.patch is not None:
            raise InputError("--patch chooses among the points of an OpenFOAM field; give that too, as --points 0/C")
        if self.points is None and not self.axes and not self.placed_by_format:
            raise InputError("say where or when to sample, such as --x 0:500:1 --time 0:60:0.5, or --points points.csv")

    def axis(self, name: str) -> Floats:
        return self.axes.get(name, np.zeros(()))

    def job(self, sea: Sea) -> Job:
        request, time = self.request(), self.axis("time")
        if self.points is None:
            x, y, z = map(self.axis, "xyz")
            return GridJob(sea, request, x=x, y=y, z=z, time=time, ramp=self.ramp)

        def check_water(points: Floats) -> None:
            request.for_sea(sea).check_points(points[:, 0], points[:, 2], sea.depth, sea.bed)

        places, names = read_points(self.points, check_water, patch=self.patch, scratch=self.scratch)
        return PointsJob(sea, request, places, time=time, names=names, ramp=self.ramp)
