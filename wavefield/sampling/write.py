"""Streaming a job to a file: the checks before it starts, and computing one chunk while another is written.

A paddle's greatest stroke is stated at the end, unless the run was resumed or went to a cluster.
"""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wavefield.base import checks
from wavefield.base.atomic import NameTakenError, output_path, writing
from wavefield.base.progress import progress_bar
from wavefield.base.stopping import if_abandoned
from wavefield.errors import InputError
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.cluster import connect_to_scheduler, write_on_cluster
from wavefield.sampling.flags import FormatOptions
from wavefield.sampling.job import GridJob, Job
from wavefield.sampling.outputs.base import Output
from wavefield.sampling.outputs.maps.output import ExrOutput, PngOutput
from wavefield.sampling.outputs.netcdf import NetcdfOutput
from wavefield.sampling.outputs.npz import NpzOutput
from wavefield.sampling.outputs.openfoam import BoundaryDataOutput, InitialFieldsOutput
from wavefield.sampling.outputs.seastate.output import SeaStateOutput
from wavefield.sampling.outputs.table import CsvOutput
from wavefield.sampling.outputs.vtk import VtkOutput
from wavefield.sampling.outputs.zarr_store import ZarrOutput
from wavefield.sampling.room import check_disk, check_memory, size_text
from wavefield.sampling.workspace import workspace
from wavefield.seas.sea import Sea, design_crest_of
from wavefield.theory.features import ConsumerName, check_features
from wavefield.theory.fields import FIELDS

if TYPE_CHECKING:
    from distributed import Client

# Each format by its name for --format, with the ending of an output's name that also chooses it.
OUTPUTS: dict[ConsumerName, tuple[type[Output], str | None]] = {
    "netcdf": (NetcdfOutput, ".nc"),
    "zarr": (ZarrOutput, ".zarr"),
    "csv": (CsvOutput, ".csv"),
    "vtk": (VtkOutput, ".pvd"),
    "npz": (NpzOutput, ".npz"),
    "openfoam": (BoundaryDataOutput, None),
    "openfoam-initial": (InitialFieldsOutput, None),
    "seastate": (SeaStateOutput, None),
    "exr": (ExrOutput, None),
    "png": (PngOutput, None),
}
_NOTICED_SECONDS = 120
Extremes = dict[str, tuple[float, float]]  # the least and the greatest value of some fields
_NO_OPTIONS = FormatOptions()
Say = Callable[[str], None]


def output_kind(
    path: Path,
    format: str | None = None,
    options: FormatOptions = _NO_OPTIONS,
    *,
    resume: bool = False,
    scheduler: str | None = None,
) -> type[Output]:
    by_ending = {ending: name for name, (_, ending) in OUTPUTS.items() if ending}
    implied = by_ending.get(path.suffix.lower())
    name = implied if format is None else checks.choice("format", format.lower(), OUTPUTS)
    if name is None:
        if (ending := path.suffix.lower().lstrip(".")) in ("png", "exr"):
            raise InputError(f"maps are a folder of numbered files; give --format {ending} -o {path.stem}")
        folders = ", ".join(name for name, (_, ending) in OUTPUTS.items() if not ending)
        raise InputError(
            f"cannot tell what to write from the name {path.name!r}; end it in .nc (NetCDF), .zarr, .csv, .pvd "
            f"(a VTK series for ParaView) or .npz, or name a folder and give --format: {folders}"
        )
    if implied not in (None, name):
        raise InputError(f"--format is {name}, but a name that ends in {path.suffix} says {implied}; change either")
    kind, _ = OUTPUTS[name]
    for option in options.names_given():
        if option not in kind.takes:
            takers = " or ".join(name for name, (other, _) in OUTPUTS.items() if option in other.takes)
            raise InputError(f"--{option.replace('_', '-')} is for --format {takers}, and this output is {name}")
    if kind is not ZarrOutput and (resume or scheduler is not None):
        flag = "--resume" if resume else "--scheduler"
        raise InputError(f"{flag} works with Zarr only; write {path.with_suffix('.zarr').name} instead of {path.name}")
    return kind


def check_format(sea: Sea, kind: type[Output]) -> None:
    check_features(sea, next(name for name, (each, _) in OUTPUTS.items() if each is kind))


def write_job(
    job: Job,
    path: str | os.PathLike[str],
    format: str | None = None,
    options: FormatOptions = _NO_OPTIONS,
    *,
    resume: bool = False,
    scheduler: str | None = None,
    say: Say = lambda _: None,
) -> str:
    """Write the job to `path`, which changes only once the result is whole, and return the format's closing report.

    `say` gets the statement of its size.
    """
    named = output_path(path)
    kind = output_kind(named, format, options, resume=resume, scheduler=scheduler)
    check_format(job.sea, kind)
    if kind is NpzOutput:
        check_memory(job.nbytes, job.request.memory, "write .nc or .zarr, which stream")
    with workspace(named) as work:
        output = kind(job, work, options)
        output.check_target()
        resumed = isinstance(output, ZarrOutput) and resume and output.resume()
        if isinstance(output, ZarrOutput) and resume and not resumed and output.is_finished():
            say(f"{named} is already finished")
            work.keep = False
            return ""
        # What a stopped run left is either used or cleared, so it counts as room.
        check_disk(work.target, output.nbytes(), reclaimed=work.nbytes())
        with nullcontext() if scheduler is None else connect_to_scheduler(scheduler) as client:
            if work.keep and not resumed:
                say(f"clearing the unfinished run in {work.folder}")
                work.clear()
            say(_statement(named, output))
            if isinstance(job, GridJob) and job.reaches_the_ground():
                say("the grid reaches into the ground, where the fields are NaN")
            if job.ramp:
                say(f"ramp: {job.ramp}")
                if (crest := design_crest_of(job.sea)) and crest.time < job.ramp.start + job.ramp.duration:
                    say(f"the design crest, at {crest.time:g} s, comes before the ramp ends; give a later --crest-time")
            if (seconds := job.seconds_on_pairs()) > _NOTICED_SECONDS:
                say(
                    f"second order: this may take some {seconds / 60:.0f} minutes on a CPU; the time goes as the "
                    "square of the components that pair, so lower --components or --pair-cutoff to shorten it"
                )
            with writing(named):
                _run(output, client, resumed, say)
    return output.report()


def _statement(path: Path, output: Output) -> str:
    job = output.job
    sizes = " × ".join(f"{size:,} {dim}" for dim, size in job.sizes.items() if size > 1) or "one point"
    return f"{path}: about {size_text(output.nbytes())} ({sizes}; {', '.join(output.contents())})"


def _run(output: Output, client: "Client | None", resumed: bool, say: Say) -> None:
    files = output.files if isinstance(output, ZarrOutput) else None
    chunks: Iterable[Chunk] = output.chunks
    done, travel = 0, Extremes()
    if files and resumed:
        done = sum(map(files.has, chunks))
        chunks = (chunk for chunk in output.chunks if not files.has(chunk))
        say(f"resuming with {done:,} of {len(output.chunks):,} blocks done")

    def keep_what_can_be_resumed() -> None:
        output.work.keep = files is not None  # settled first, in case a second Ctrl-C cuts the search short
        if files and any(map(files.has, output.chunks)):
            say(f"the blocks done so far are in {output.work.folder}; add --resume to go on from them")
        else:
            output.work.keep = False

    with if_abandoned(keep_what_can_be_resumed):
        output.work.keep = False
        try:
            output.begin()
            with progress_bar("sampling", len(output.chunks), done=done) as advance:
                if files and client:
                    if not client.nthreads():
                        say("the scheduler has no workers yet; waiting for one")
                    write_on_cluster(client, files, chunks, advance)
                else:
                    travel = _stream(output, chunks, advance)
            output.finish()
            for name, (back, front) in () if resumed else travel.items():
                if back <= front:
                    say(f"{name}: the greatest stroke is {front - back:.3g} m, from {back:.3g} to {front:+.3g} m")
        except NameTakenError as error:
            output.work.keep = error.stranded
            raise
        except BaseException:
            keep_what_can_be_resumed()
            with suppress(OSError):  # the first error is the one to report
                output.close()
            raise


def _stream(output: Output, chunks: Iterable[Chunk], advance: Callable[[], None]) -> Extremes:
    """Compute here and write in other threads. Computing waits when it is ahead, which keeps memory flat."""
    pending: deque[Future[None]] = deque()
    travel = {name: (math.inf, -math.inf) for name in output.job.request.fields if FIELDS[name].of_paddle}

    def wait_until(left: int) -> None:
        while len(pending) > left:
            pending.popleft().result()
            advance()

    with ThreadPoolExecutor(output.writers, "wavefield-writer") as writers:
        for chunk in chunks:
            arrays = output.job.compute(chunk)
            for name, (back, front) in travel.items():
                values = arrays[name]  # NaN on land
                travel[name] = float(np.nanmin(values, initial=back)), float(np.nanmax(values, initial=front))
            pending.append(writers.submit(output.write, chunk, arrays))
            del arrays  # so that it is freed once it is written
            wait_until(max(2, output.writers))
        wait_until(0)
    return travel
