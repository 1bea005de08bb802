"""A patch's folder in constant/boundaryData.

The folder has `points`, and `TIME/U` and `TIME/alpha.water` for each time. Each file is a bare ASCII list, which is
what the timeVaryingMappedFixedValue condition reads.

`wavefield.json` holds the components and options, and OpenFOAM passes over it. OpenFOAM interpolates linearly in time,
which at 60 times a period loses about 0.1 % of the height. It stops if the run starts before the first time.

`--x`, `--y` and `--z` may take the place of `--points`, for a grid of up to 1,000,000 points. At second order, faces
that stand in columns share their work, but times within a ramp do not.
"""

import math
import re
from pathlib import Path

import numpy as np

from wavefield.base.atomic import sync
from wavefield.errors import InputError, log_note
from wavefield.formats.openfoam import encode_list_items
from wavefield.formats.points.spool import pieces
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.flags import Flags
from wavefield.sampling.job import Arrays
from wavefield.sampling.outputs.base import DESCRIPTION, holds_only, write_description
from wavefield.sampling.outputs.openfoam.common import FIELD_NAMES, OpenFoamOutput, vector_text

_POINTS = "points"
_POINT_BYTES = 77
_LAYERS = 1000  # in which a current's flux is summed
_TIME_NAME = re.compile(r"-?[\d.]+(e[-+]\d+)?")


class BoundaryDataOutput(OpenFoamOutput):
    @classmethod
    def complete_flags(cls, flags: Flags) -> Flags:
        if flags.points is not None and flags.points.name in ("C", "C.gz") and flags.patch is None:
            log_note(f"taking the centres of all cells in {flags.points}; for one boundary's faces, give --patch")
        return super().complete_flags(flags)

    def check_target(self) -> None:
        target = self.work.target
        if not target.exists() or (target.is_dir() and holds_only(target)):
            return
        if not ((target / DESCRIPTION).is_file() and (target / _POINTS).is_file()):
            raise InputError(
                f"{target} exists and is not boundary data from wavefield; move it, or choose another name, "
                "such as constant/boundaryData/inlet"
            )
        times = {path.name for path in target.iterdir() if _is_time_folder(path)}
        if not holds_only(target, DESCRIPTION, _POINTS, but=times):
            raise InputError(f"{target} holds files that wavefield did not write; move it, or choose another name")

    def nbytes(self) -> int:
        return super().nbytes() + _POINT_BYTES * self.job.sizes["point"] + 4 * self.sea_bytes() + 2**14

    def begin(self) -> None:
        self.scratch.mkdir()
        for rows, points in pieces(self.job.points):
            self._append(self.scratch / _POINTS, rows, points)

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        times, rows = chunk
        for frame, time in enumerate(self.job.time[times].tolist()):
            folder = self.scratch / _time_name(time)
            folder.mkdir(exist_ok=True)
            for name in FIELD_NAMES:
                self._append(folder / name, rows, arrays[name][frame])

    def finish(self) -> None:
        job = self.job
        added = {} if job.return_flow is None else {"return_flow": job.return_flow.tolist()}
        write_description(job, self.scratch, water_level=job.water_level, cell_height=job.cell_height, **added)
        sync(self.scratch / DESCRIPTION)
        self.work.publish_folder(self.scratch, self.check_target)

    def report(self) -> str:
        target, (first, last) = self.work.target, map(_time_name, self.job.time[[0, -1]].tolist())
        placed = target.parent.name == "boundaryData"
        lines = [
            *([] if placed else ["Move this folder to constant/boundaryData/PATCH in the case."]),
            f"In both {' and '.join(FIELD_NAMES)}, give the patch this condition:",
            f"    {target.name if placed else 'PATCH'} {{ type timeVaryingMappedFixedValue; mapMethod nearest; }}",
            *["If so steep a wave diverges at the inlet, give alpha.water zeroGradient there."] * self.job.sea.is_steep,
            f"Run from t = {first} s to at most {last} s: after that, OpenFOAM holds the last values without a word.",
            *self.assumptions(),
        ]
        return "\n".join([*lines, *self._describe_flux()])

    def _describe_flux(self) -> list[str]:
        job, sea = self.job, self.job.sea
        fate = (
            f"That raises a closed tank L m long by {60 * np.hypot(*job.wave_flux):.2g}/L m a minute; --return-flow "
            "cancels it."
            if job.return_flow is None
            else "The return flow cancels that."
        )
        lines = [f"The waves carry a mean flux of {vector_text(job.wave_flux)} m²/s along x and y. {fate}"]
        if sea.current is not None:
            flux = "water"
            if math.isfinite(sea.depth):
                levels = -sea.depth * (np.arange(_LAYERS) + 0.5) / _LAYERS
                flux = f"{vector_text(sea.depth * np.mean(sea.current.velocity(levels, depth=sea.depth), axis=1))} m²/s"
            lines += [
                f"The current carries {flux} too, which needs an outlet.",
                "It flows from the first instant; start the cells with --format openfoam-initial.",
            ]
        return lines

    def _append(self, path: Path, rows: slice, values: np.ndarray) -> None:
        count = self.job.sizes["point"]
        with path.open("ab") as file:
            file.write(b"%d\n(\n" % count * (rows.start == 0))
            file.writelines(encode_list_items(values))
            file.write(b")\n" * (rows.stop == count))
        if rows.stop == count:
            sync(path)


def _time_name(time: float) -> str:
    return repr(time).removesuffix(".0")


def _is_time_folder(path: Path) -> bool:
    return _TIME_NAME.fullmatch(path.name) is not None and path.is_dir() and holds_only(path, *FIELD_NAMES)
