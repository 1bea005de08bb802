"""A run that is stopped, killed or out of room loses nothing."""

import errno
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.evaluation.request import Request
from wavefield.formats.sampled import is_sampled, read_sampled
from wavefield.sampling import write
from wavefield.sampling.job import GridJob
from wavefield.sampling.workspace import workspace
from wavefield.sampling.write import write_job

SEA = random_sea(6)
GRID = {"x": np.arange(131.0), "y": np.arange(97.0), "z": 0, "time": np.arange(10.0)}  # a chunk a frame
UNFINISHED = re.compile(r"\.partial|\.lock$")
SUFFIXES = [".nc", ".zarr", ".pvd", ".npz", ".csv"]


class Job(GridJob):
    """Notes the frames it computes, and can fail at one."""

    def __init__(self, sea=SEA, fields="eta", memory=1e6, stop_at=None, **axes):
        super().__init__(sea, Request.from_arguments(fields, memory=memory), **GRID | axes)
        self.stop_at, self.frames = stop_at, []

    def compute(self, chunk):
        if chunk[0].start == self.stop_at:
            raise KeyboardInterrupt
        self.frames.append(chunk[0].start)
        return super().compute(chunk)


def contents(folder):
    return {
        path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and not UNFINISHED.search(str(path))
    }


def write_small(path):
    write_job(Job(x=[0, 1], y=0, time=0), path)
    return contents(path.parent)


def interrupt(path):
    with pytest.raises(KeyboardInterrupt):
        write_job(Job(stop_at=6), path)


def assert_whole(path):
    with xr.open_dataset(path) as got:
        assert_matches(SEA, got, wf.reference.sample(SEA, **GRID))
    assert list(path.parent.iterdir()) == [path]


def in_another_process(code):
    prelude = "import resource; from sampling.test_interrupted_runs import *\n"
    command = [sys.executable, "-c", prelude + code]
    return subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("suffix", [".nc", ".pvd", ".npz"])
def test_ctrl_c_leaves_the_earlier_output_and_nothing_else(tmp_path, monkeypatch, suffix):
    before, listed = write_small(tmp_path / f"sea{suffix}"), set(tmp_path.iterdir())
    compute = GridJob.compute
    monkeypatch.setattr(
        GridJob,
        "compute",
        lambda job, chunk: signal.default_int_handler(2, None) if chunk[0].start == 4 else compute(job, chunk),
    )
    interrupt(tmp_path / f"sea{suffix}")
    assert (contents(tmp_path), set(tmp_path.iterdir())) == (before, listed)


def die_while_writing(paths):
    """Each run starts the next part-way, and the last kills the process, so that one start-up serves them all."""
    if not paths:
        os.kill(os.getpid(), signal.SIGKILL)
    job = Job()
    job.compute = lambda chunk: die_while_writing(paths[1:]) if chunk[0].start == 7 else Job.compute(job, chunk)
    write_job(job, paths[0])


@pytest.fixture(scope="module")
def killed(tmp_path_factory):
    """For each format: an output, and what it held before a run to replace it was killed."""
    paths = [tmp_path_factory.mktemp("killed") / f"sea{suffix}" for suffix in (".nc", ".zarr")]
    outputs = {path.suffix: (path, write_small(path)) for path in paths}
    run = in_another_process(f"die_while_writing({list(map(str, paths))})")
    assert run.returncode == -signal.SIGKILL, run.stderr
    return outputs


@pytest.mark.posix
@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_a_killed_run_leaves_nothing_that_passes_for_a_result_and_the_next_tidies_up(killed, suffix):
    path, before = killed[suffix]
    assert contents(path.parent) == before
    (left,) = set(path.parent.iterdir()) - {path, *path.parent.glob(".*.lock")}
    assert left.name == f"sea{suffix}.partial"
    for piece in (left, *left.iterdir()):
        assert is_sampled(piece)
        with pytest.raises(wf.InputError, match="unfinished"):
            read_sampled(piece)
        if piece.is_dir():
            with pytest.raises(FileNotFoundError):
                xr.open_zarr(piece, consolidated=False)
    job = Job()
    write_job(job, path, resume=suffix == ".zarr")
    assert (0 in job.frames) == (suffix == ".nc")
    assert_whole(path)


@pytest.mark.posix
def test_a_write_that_the_system_refuses_leaves_every_earlier_output(tmp_path):
    for suffix in SUFFIXES:
        before, listed = write_small(tmp_path / f"sea{suffix}"), set(tmp_path.iterdir())
    run = in_another_process(
        "import sys; sys.dont_write_bytecode = True\n"  # or the limit would leave cut files in the import cache
        "resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))\n"
        "for suffix in SUFFIXES:\n"
        "    with pytest.raises(OSError, match=f'could not write .*sea{suffix}'):\n"
        f"        write_job(Job(), {str(tmp_path / 'sea')!r} + suffix)"
    )
    assert (run.returncode, run.stderr) == (0, "")
    assert (contents(tmp_path), set(tmp_path.iterdir())) == (before, listed)


def test_resume_does_only_the_missing_and_torn_blocks_whatever_the_budget_is_now(tmp_path):
    path = tmp_path / "sea.zarr"
    interrupt(path)
    assert not path.exists()
    with pytest.raises(wf.InputError, match="--resume"):
        read_sampled(path)
    next(tmp_path.rglob("2.0.0")).write_bytes(b"short")
    job, said = Job(memory=1e9), []
    write_job(job, path, resume=True, say=said.append)
    assert job.frames == [2, 6, 7, 8, 9]
    assert "5 of 10 blocks done" in said[-1]
    write_job(Job(stop_at=0), path, resume=True)  # finished, so it computes nothing
    assert_whole(path)


@pytest.mark.parametrize("finished", [False, True])
def test_resume_refuses_a_different_job_and_keeps_what_is_done(tmp_path, finished):
    path = tmp_path / "sea.zarr"
    write_job(Job(), path, resume=True) if finished else interrupt(path)
    others = [
        ("sea", Job(random_sea(6, seed=1))),
        ("grid", Job(x=GRID["x"] + 1e-9)),
        ("grid", Job(z=[0])),
        ("fields or options", Job(fields="eta u")),
    ]
    for part, other in others:
        with pytest.raises(wf.InputError, match=f"in its {part};"):
            write_job(other, path, resume=True)
    write_job(Job(stop_at=0), path, resume=True)
    assert_whole(path)


def test_without_resume_a_run_starts_again(tmp_path):
    interrupt(tmp_path / "sea.zarr")
    job = Job()
    write_job(job, tmp_path / "sea.zarr")
    assert job.frames == list(range(10))
    assert_whole(tmp_path / "sea.zarr")


def test_a_full_disk_keeps_the_blocks_for_resume(tmp_path, monkeypatch):
    replace = Path.replace

    def filling(file, target):
        if target.name == "8.0.0":
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(file, target)

    with monkeypatch.context() as patch, pytest.raises(OSError, match=r"sea\.zarr: No space left"):
        patch.setattr(Path, "replace", filling)
        write_job(Job(), tmp_path / "sea.zarr")
    write_job(Job(stop_at=0), tmp_path / "sea.zarr", resume=True)
    assert_whole(tmp_path / "sea.zarr")


def test_a_store_caught_between_two_renames_is_put_back(tmp_path):
    path = tmp_path / "sea.zarr"
    before = write_small(path)
    interrupt(path)
    path.rename(tmp_path / "sea.zarr.partial" / "earlier")
    interrupt(path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("folder", ["sea.zarr", "sea.zarr.partial", "sea.nc", "sea.pvd"])
def test_a_folder_that_is_not_ours_is_never_replaced(tmp_path, folder):
    (tmp_path / folder).mkdir()
    (tmp_path / folder / "thesis.tex").write_text("years of work")
    with pytest.raises(wf.InputError, match="choose another"):
        write_job(Job(), tmp_path / folder.removesuffix(".partial"))
    assert [path.name for path in tmp_path.rglob("*")] == [folder, "thesis.tex"]


def test_a_store_that_a_user_saved_or_added_to_is_not_ours(tmp_path):
    write_small(tmp_path / "sea.zarr")
    xr.open_zarr(tmp_path / "sea.zarr").to_zarr(tmp_path / "copy.zarr", zarr_format=2)
    (tmp_path / "sea.zarr" / "notes.txt").write_text("mine")
    before = contents(tmp_path)
    for name in ("sea.zarr", "copy.zarr"):
        with pytest.raises(wf.InputError, match="move it"):
            write_job(Job(), tmp_path / name)
    assert contents(tmp_path) == before


def test_two_runs_do_not_share_an_output(tmp_path):
    with workspace(tmp_path / "sea.nc") as work, ThreadPoolExecutor(1) as other:
        (work.folder / "unfinished").write_text("in use")
        with pytest.raises(wf.InputError, match="another run"):
            other.submit(write_job, Job(), tmp_path / "sea.nc").result()
        assert (work.folder / "unfinished").exists()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_size_that_the_disk_is_asked_for_is_enough_and_not_far_more(tmp_path, monkeypatch, suffix):
    path, job = tmp_path / f"sea{suffix}", Job(time=[0.0, 1.0, 2.0, 3.0])
    write_job(job, path)
    size, usage = sum(map(len, contents(tmp_path).values())), shutil.disk_usage(tmp_path)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=size - 1))
    with pytest.raises(wf.InputError, match=r"needs .*B, but the disk .* free"):
        write_job(job, path)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=2 * size))
    write_job(job, path)


def test_computing_runs_ahead_of_writing_by_a_bounded_number_of_blocks(tmp_path, monkeypatch):
    job, ahead, chunks, alive = Job(), threading.Event(), [], []
    real_write = write.NetcdfOutput.write

    def compute(chunk):
        arrays = Job.compute(job, chunk)
        chunks.append(weakref.ref(arrays["eta"]))
        alive.append(sum(chunk() is not None for chunk in chunks))
        if len(chunks) == 3:
            ahead.set()
        return arrays

    def held_write(*arguments):
        assert ahead.wait(120), "computing waited for the first write"
        real_write(*arguments)

    job.compute = compute
    monkeypatch.setattr(write.NetcdfOutput, "write", held_write)
    write_job(job, tmp_path / "sea.nc")
    assert max(alive) <= 4
    assert_whole(tmp_path / "sea.nc")
