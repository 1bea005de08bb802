"""`wavefield sample`."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

from cyclopts import Group, Parameter

from wavefield.base.atomic import lock_for_writing, output_path
from wavefield.cli.options import SEA_HELP, SeaOptions, open_sea
from wavefield.cli.ranges import parse_axis, parse_bytes
from wavefield.errors import InputError

_WHERE = Group("Where and when", sort_key=0)
_WHAT = Group("What to compute", sort_key=1)
_LARGE = Group("Large runs", sort_key=2)
_OPENFOAM = Group("For OpenFOAM", sort_key=3)
# Taken as text, so that `--z -10:0:1` is a value and not a flag.
Axis = Annotated[str | None, Parameter(allow_leading_hyphen=True, group=_WHERE)]


def sample(
    sea: Annotated[str | None, Parameter(help=SEA_HELP)] = None,
    /,
    *,
    output: Annotated[Path, Parameter(name=["--output", "-o"])],
    format: str | None = None,
    x: Axis = None,
    y: Axis = None,
    z: Axis = None,
    time: Axis = None,
    points: Annotated[Path | None, Parameter(group=_WHERE)] = None,
    patch: Annotated[str | None, Parameter(group=_WHERE)] = None,
    pixels: Annotated[int | None, Parameter(group=_WHERE)] = None,
    fields: Annotated[str | None, Parameter(group=_WHAT)] = None,
    stretching: Annotated[str | None, Parameter(group=_WHAT)] = None,
    ramp: Annotated[float | None, Parameter(group=_WHAT)] = None,
    drift: Annotated[bool, Parameter(group=_WHAT)] = False,
    dtype: Annotated[str, Parameter(group=_WHAT)] = "float32",
    method: Annotated[str, Parameter(group=_WHAT)] = "auto",
    memory: Annotated[str | None, Parameter(group=_LARGE)] = None,
    resume: Annotated[bool, Parameter(group=_LARGE)] = False,
    scheduler: Annotated[str | None, Parameter(group=_LARGE)] = None,
    overwrite: Annotated[bool, Parameter(group=_OPENFOAM, negative=())] = False,
    water_level: Annotated[float | None, Parameter(group=_OPENFOAM)] = None,
    cell_height: Annotated[float | None, Parameter(group=_OPENFOAM)] = None,
    return_flow: Annotated[bool, Parameter(group=_OPENFOAM, negative=())] = False,
    options: SeaOptions | None = None,
) -> None:
    """Write fields on a grid or at points to a file, however large.

    Parameters
    ----------
    output
        The file to write: .nc, .zarr, .csv, .pvd (VTK, for ParaView) or .npz. With --format, it may be a folder.
    format
        What to write, where the output's name does not say: openfoam (a folder of boundary data),
        openfoam-initial (U and alpha.water in a case's time folder), seastate (a folder of kinematics for OpenFAST),
        exr (a folder of displacement, normal and foam maps) or png (a folder of 16-bit heights). The last three
        choose any axes that are not given.
    x
        East, in m: a number, a list such as 0,5,20, or start:stop:step, which leaves out stop. 0 if not given.
    y
        North, in m, in the same forms.
    z
        Up from still water, in m, in the same forms.
    time
        In s, in the same forms.
    points
        In place of --x, --y and --z: a table with columns x, y, z and optionally name, ParaView's CSV, a .npy array,
        or OpenFOAM's list or field of centres, such as 0/C.
    patch
        Take the face centres of this patch of an OpenFOAM field, and not its cell centres.
    pixels
        For maps, in place of --x and --y: how many along each side. 512 if not given.
    fields
        Joined by commas: eta, slope_x, slope_y, potential, velocity (u, v, w), acceleration, dynamic_pressure,
        total_pressure, displacement, position, piston, flap, or one part such as position_z. eta if not given.
    stretching
        How the flow reaches above still water: none, vertical, extrapolation or wheeler. If not given it is none,
        but OpenFOAM gets wheeler for a linear sea and extrapolation at second order.
    ramp
        Raise the waves from calm over this many seconds, from the first time.
    drift
        Add Stokes drift, and any current, to positions.
    dtype
        float32 or float64.
    method
        auto, separable, gridding, record, interpolation or direct.
    memory
        The budget for working arrays, such as 300MB; unless given, 1GB on a CPU and a quarter of a GPU's.
    resume
        Go on from where an interrupted Zarr run stopped.
    scheduler
        The address of a Dask scheduler, whose workers then compute and write the Zarr output.
    overwrite
        Let openfoam-initial replace the cell values of a case's own U and alpha.water. Their boundary conditions stay.
    water_level
        The z of still water in the mesh, in m. 0 if not given.
    cell_height
        The height over which alpha.water goes from 1 to 0, in m. Found from the points if not given.
    return_flow
        Add the uniform flow that cancels the waves' mean flux, so that a closed tank does not fill.
    """
    from wavefield.sampling.flags import Flags, FormatOptions
    from wavefield.sampling.write import check_format, output_kind, write_job

    target = output_path(output)
    of_format = FormatOptions(
        overwrite=overwrite, water_level=water_level, cell_height=cell_height, return_flow=return_flow, pixels=pixels
    )
    kind = output_kind(target, format, of_format, resume=resume, scheduler=scheduler)
    _refuse_overwriting(target, sea, points)
    typed = {"x": x, "y": y, "z": z, "time": time}
    flags = Flags(
        axes={name: parse_axis(f"--{name}", text) for name, text in typed.items() if text is not None},
        points=points,
        patch=patch,
        fields=fields,
        stretching=stretching,
        drift=drift,
        dtype=dtype,
        method=method,
        memory=None if memory is None else parse_bytes("--memory", memory),
        ramp=ramp,
        options=of_format,
        scratch=target.parent,
    )
    flags = kind.complete_flags(flags)
    flags.check()

    with lock_for_writing(target):
        opened = open_sea(sea, options).sea
        check_format(opened, kind)  # before any lesser fault, and before a large mesh is read
        job = kind.job_for(flags, opened)
        flags.request().warn_about_stretching(job.sea.order)  # not the job's request: SeaState does its own stretching
        job.note_other_records()
        say = partial(print, file=sys.stderr)
        report = write_job(job, target, format, of_format, resume=resume, scheduler=scheduler, say=say)
    print(f"wrote {target}")
    if report:
        print(report)


def _refuse_overwriting(target: Path, *inputs: str | Path | None) -> None:
    for name in filter(None, inputs):
        if target.exists() and (source := Path(name).expanduser()).exists() and target.samefile(source):
            raise InputError(f"{target} is an input of this run and would be lost; choose another output")
