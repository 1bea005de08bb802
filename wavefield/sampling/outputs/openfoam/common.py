"""What boundary data and initial fields share: the job that they take, and what they tell the user."""

import math
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError, log_note
from wavefield.formats.openfoam import find_plain_or_zipped
from wavefield.formats.points import read_points
from wavefield.sampling.flags import Flags
from wavefield.sampling.job import GridJob, Job
from wavefield.sampling.outputs.base import Output
from wavefield.sampling.outputs.openfoam.cells import FRACTION, VELOCITY, CellsJob
from wavefield.seas.sea import Sea

FIELD_NAMES = (VELOCITY, FRACTION)
# The longest text of a point's U and alpha.water, by bytes in a value.
_TEXT_BYTES = {4: 66, 8: 102}
FILE_BYTES = 4096  # the least that a file or a folder takes on a disk


class OpenFoamOutput(Output):
    job: CellsJob
    takes: ClassVar[tuple[str, ...]] = ("water_level", "cell_height", "return_flow")

    @classmethod
    def complete_flags(cls, flags: Flags) -> Flags:
        if flags.fields is not None or flags.drift:
            flag = "--drift" if flags.drift else "--fields"
            raise InputError(f"OpenFOAM gets {VELOCITY} and {FRACTION}; leave out {flag}")
        if flags.stretching == "none":
            raise InputError(
                "OpenFOAM needs the flow in the crests; give --stretching vertical, extrapolation or wheeler"
            )
        return replace(flags, fields="velocity")

    @classmethod
    def job_for(cls, flags: Flags, sea: Sea) -> Job:
        stretching = flags.stretching or ("wheeler" if sea.order == 1 else "extrapolation")
        request, options = replace(flags, stretching=stretching).request(), flags.options
        level = checks.number("--water-level", options.water_level or 0.0)
        if options.return_flow and math.isinf(sea.depth):
            raise InputError("a return flow is spread from the surface to the bed; give the tank's --depth")

        def check_water(points: Floats) -> None:
            request.check_levels(points[:, 2] - level, sea.depth)

        if flags.points is None:
            grid = GridJob(sea, request, x=flags.axis("x"), y=flags.axis("y"), z=flags.axis("z") - level, time=0)
            points = grid.nodes("an OpenFOAM output") + np.array([0, 0, level])
        else:
            require_copy_of_orig(flags.points)
            points, _ = read_points(flags.points, check_water, patch=flags.patch, scratch=flags.scratch)
        time = np.unique(flags.axis("time")) + 0.0  # in order, and with no −0
        job = CellsJob(
            sea,
            request,
            points,
            time=time,
            ramp=flags.ramp,
            water_level=level,
            cell_height=options.cell_height,
            return_flow=options.return_flow,
        )
        if job.lowest >= 0 and options.water_level is None:
            raise InputError(
                f"no point is under still water at z = 0, the lowest at z = {job.lowest:.6g} m; "
                "give the z of still water in the mesh with --water-level"
            )
        if flags.points is not None and math.isfinite(sea.depth) and not job.reaches_the_bed():
            log_note(
                f"the lowest point is {job.lowest - level + sea.depth:.3g} m above the sea's bed; if the mesh ends at "
                "the bed, check --depth and --water-level"
            )
        return job

    def contents(self) -> tuple[str, ...]:
        return FIELD_NAMES

    def nbytes(self) -> int:
        times, points = self.job.sizes.values()
        return times * (points * _TEXT_BYTES[self.job.item_size("u")] + 3 * FILE_BYTES)

    def assumptions(self) -> list[str]:
        job, sea = self.job, self.job.sea
        found = " (found from the points; set another with --cell-height)" * (self.options.cell_height is None)
        bed = "there is no bed" if math.isinf(sea.depth) else f"the bed is at z = {job.water_level - sea.depth:.6g} m"
        rule = "is the stream function's" if sea.is_steep else f"has {job.request.stretching} stretching"
        return [
            f"Still water is at z = {job.water_level:.6g} m and {bed}; the lowest point is at z = {job.lowest:.6g} m.",
            f"{FRACTION} goes from 1 to 0 over {job.cell_height:.6g} m{found}.",
            f"{VELOCITY} {rule}, and is 0 in the air.",
            *([] if job.return_flow is None else [f"It includes a return flow of {vector_text(job.return_flow)} m/s."]),
            *["Any flux or return flow changes with the sea, and is given for its highest record."]
            * bool(sea._history),
            f"In constant/g, the value must be (0 0 {-sea.gravity:.6g}).",
        ]


def vector_text(vector: Floats) -> str:
    """A vector as OpenFOAM writes one, with 0 for a part that is only rounding."""
    return f"({' '.join(f'{part:.3g}' if abs(part) > 1e-9 * np.abs(vector).max() else '0' for part in vector)})"


def require_copy_of_orig(file: Path) -> None:
    """Refuse a missing file of a time folder that a case still keeps only as a template, such as 0.orig."""
    if Path(f"{file.parent}.orig").is_dir() and not find_plain_or_zipped(file).exists():
        time = file.parent.name
        raise InputError(
            f"there is no {file}, and this case keeps its fields in {time}.orig; in the case, run "
            f"`cp -R {time}.orig/. {time}` and then `postProcess -func writeCellCentres -time {time}`"
        )
