"""What Windows, a small GPU or a forked worker would bring out, simulated."""

import errno
import sys
import tempfile
from pathlib import Path

import jax
import netCDF4
import numpy as np
import pytest
from support import random_sea, run_python

import wavefield as wf
from wavefield.base import netcdf_paths
from wavefield.evaluation import direct, planes
from wavefield.graphics.views import textures


@pytest.fixture
def ascii_only(monkeypatch):
    def dataset(path, *arguments, real=netCDF4.Dataset, **options):
        if not str(path).isascii():
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real(path, *arguments, **options)

    monkeypatch.setattr(netCDF4, "Dataset", dataset)
    monkeypatch.setattr(netcdf_paths, "_ASCII_ONLY", True)


@pytest.mark.parametrize("links", [True, False])
def test_netcdf_is_written_and_read_under_a_users_name_outside_ascii(links, ascii_only, cli, tmp_path, monkeypatch):
    home, shared = tmp_path / "Søren", tmp_path / "shared"
    for folder in (home, shared):
        folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    monkeypatch.setenv("ProgramData", str(shared))
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", lambda *_: Path("absent").stat())
    done = cli("sample", "standing", "--x", "0:9:1", "-o", home / "bølge.nc")
    assert done.status == 0, done.err
    assert wf.load(home / "bølge.nc") == wf.load("standing")
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["Søren", "bølge.nc", "shared"]


def test_a_short_name_is_used_in_place(ascii_only, tmp_path, monkeypatch):
    monkeypatch.setattr(netcdf_paths, "_short_name", lambda path: str(path).replace("Søren", "SREN~1"))
    with netcdf_paths.openable_path(tmp_path / "Søren" / "sea.nc") as name:
        assert Path(name) == tmp_path / "SREN~1" / "sea.nc"


def test_symbols_that_a_pipe_cannot_carry_are_spelled_out():
    program = """
        import sys
        from wavefield.cli import main

        sys.argv[1:] = ["info", "regular"]
        main()
    """
    report = run_python(program, PYTHONIOENCODING="ascii")
    assert "H/lambda" in report and "0.0 deg" in report and "\\" not in report


def exhausted(*_, **__):
    raise jax.errors.JaxRuntimeError("RESOURCE_EXHAUSTED: Out of memory while trying to allocate 4294967296 bytes.")


def test_a_device_out_of_memory_is_a_plain_error_with_a_remedy(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(planes, "_sum_listed", exhausted)
    monkeypatch.setattr(direct, "sum_block", exhausted)
    sea, x = random_sea(), np.arange(9.0)
    for call in (lambda: wf.sample(sea, x=x), lambda: wf.probe(sea, [0, 0, 0]), lambda: wf.evaluator(sea, x=x)(0)):
        with pytest.raises(MemoryError, match=r"4294967296 bytes.*memory=3e8"):
            call()
    done = cli("sample", "--x", "0:9:1", "-o", tmp_path / "sea.nc")
    assert done.status == 1 and "error: the device ran out of memory" in done.err and "--memory 300MB" in done.err
    assert not list(tmp_path.iterdir())


def test_so_it_is_while_drawing(cli, tmp_path, monkeypatch, opengl):
    monkeypatch.setattr(textures, "_planes", exhausted)
    done = cli("render", "--view", "ocean", "--size", "64x36", "-o", tmp_path / "sea.png")
    assert done.status == 1 and "error: the device ran out of memory" in done.err


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks workers safely enough to try")
def test_a_worker_forked_after_sampling_fails_and_one_forked_before_works():
    program = """
        import multiprocessing
        from wavefield import load, sample

        def crest():
            return round(float(sample(load("regular"), x=0).eta), 3)

        def in_a_fork():
            with multiprocessing.get_context("fork").Pool(1) as pool:
                try:
                    return pool.apply_async(crest).get(120)
                except RuntimeError as error:
                    return error

        print(in_a_fork(), crest(), in_a_fork())
    """
    out = run_python(program, JAX_PLATFORMS="cpu")
    assert out.startswith("1.5 1.5 this process was forked") and 'get_context("spawn")' in out
