"""`wavefield sample`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

from cyclopts import Group, Parameter

from wavefield.atomic import claimed, output_path
from wavefield.cli.options import SEA_HELP, SeaOptions, open_sea
from wavefield.cli.ranges import parse_axis, parse_bytes
from wavefield.errors import InputError

_WHERE = Group("Where and when", sort_key=0)
_WHAT = Group("What to compute", sort_key=1)
_LARGE = Group("Large runs", sort_key=2)
# Taken as text, so that `--z -10:0:1` is a value and not a flag.
Axis = Annotated[str | None, Parameter(allow_leading_hyphen=True, group=_WHERE)]


def sample(
    sea: Annotated[str | None, Parameter(help=SEA_HELP)] = None,
    /,
    *,
    output: Annotated[Path, Parameter(name=["--output", "-o"])],
    x: Axis = None,
    y: Axis = None,
    z: Axis = None,
    time: Axis = None,
    points: Annotated[Path | None, Parameter(group=_WHERE)] = None,
    fields: Annotated[str, Parameter(group=_WHAT)] = "eta",
    stretching: Annotated[str, Parameter(group=_WHAT)] = "none",
    drift: Annotated[bool, Parameter(group=_WHAT)] = False,
    dtype: Annotated[str, Parameter(group=_WHAT)] = "float32",
    method: Annotated[str, Parameter(group=_WHAT)] = "auto",
    memory: Annotated[str, Parameter(group=_LARGE)] = "1GB",
    resume: Annotated[bool, Parameter(group=_LARGE)] = False,
    scheduler: Annotated[str | None, Parameter(group=_LARGE)] = None,
    options: SeaOptions | None = None,
) -> None:
    """Write fields on a grid or at points to a file, however large.

    Parameters
    ----------
    output
        The file to write: .nc, .zarr, .csv, .pvd (VTK, for ParaView) or .npz.
    x
        East, in m: a number, a list such as 0,5,20, or start:stop:step, which leaves out stop. 0 if not given.
    y
        North, in m, in the same forms.
    z
        Up from still water, in m, in the same forms.
    time
        In s, in the same forms.
    points
        A CSV file with columns x, y, z and optionally name, in place of --x, --y and --z.
    fields
        Joined by commas: eta, slope_x, slope_y, potential, velocity (u, v, w), acceleration, dynamic_pressure,
        total_pressure, displacement, position, or one part such as position_z.
    stretching
        How the flow reaches above still water: none, vertical, extrapolation or wheeler.
    drift
        Add Stokes drift to positions.
    dtype
        float32 or float64.
    method
        auto, separable, gridding, record, interpolation or direct.
    memory
        The budget for working arrays, such as 300MB.
    resume
        Go on from where an interrupted Zarr run stopped.
    scheduler
        The address of a Dask scheduler, whose workers then compute and write the Zarr output.
    """
    from wavefield.evaluation.request import Request
    from wavefield.formats.points import read_points
    from wavefield.sampling.job import GridJob, Job, PointsJob
    from wavefield.sampling.write import output_kind, write_job

    target = output_path(output)
    output_kind(target, resume=resume, scheduler=scheduler)
    _refuse_overwriting(target, sea, points)
    request = Request.checked(fields, stretching, drift, dtype, method, parse_bytes("--memory", memory))
    typed = {"x": x, "y": y, "z": z, "time": time}
    axes = {name: parse_axis(f"--{name}", "0" if text is None else text) for name, text in typed.items()}
    placed = [f"--{name}" for name in "xyz" if typed[name] is not None]
    if points is not None and placed:
        raise InputError(f"--points gives the places, so leave out {' and '.join(placed)}")
    if points is None and not placed and time is None:
        raise InputError("say where or when to sample, such as --x 0:500:1 --time 0:60:0.5, or --points points.csv")

    with claimed(target):
        chosen = open_sea(sea, options).sea
        job: Job
        if points is None:
            job = GridJob(chosen, request, **axes)
        else:
            places, names = read_points(points, partial(request.check_levels, depth=chosen.depth))
            job = PointsJob(chosen, request, places, time=axes["time"], names=names)
        write_job(job, target, resume=resume, scheduler=scheduler, say=lambda line: print(line, file=sys.stderr))
    print(f"wrote {target}")


def _refuse_overwriting(target: Path, *inputs: str | Path | None) -> None:
    for name in filter(None, inputs):
        if target.exists() and (source := Path(name).expanduser()).exists() and target.samefile(source):
            raise InputError(f"{target} is an input of this run and would be lost; choose another output")
