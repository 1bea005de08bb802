"""Long runs of a second-order sea: how they are cut, and what they say first."""

import math

import numpy as np
import pytest
import xarray as xr
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.evaluation.request import Request
from wavefield.sampling import job as jobs
from wavefield.sampling import write
from wavefield.sampling.job import GridJob, PointsJob

# What one core was measured to take for one pair in one field. These are independent of the planner's cost model.
SECONDS_A_PAIR = {"in a record": 17e-9, "in a frame": 100e-9, "at a point and a time": 2e-9}


@pytest.mark.parametrize("components", [1024, 2048])
def test_records_are_cut_by_place_and_frames_by_time_into_chunks_of_seconds(components):
    sea, request, axis = (
        wf.load("sea", order=2, components=components),
        Request.from_arguments("velocity"),
        np.arange(20.0),
    )
    records = GridJob(sea, request, x=axis, y=axis, z=-axis, time=np.arange(3000.0))
    frames = GridJob(sea, request, x=np.arange(200.0), y=np.arange(200.0), z=-1, time=np.arange(3000.0))
    uneven = PointsJob(sea, request, np.zeros((50, 3)), time=np.arange(3000.0) ** 1.1)
    assert records.chunks().shape[:2] == (3000, 20) and frames.chunks().shape[1:] == (1, 200, 200)

    pairs = np.sum(sea.omega <= math.sqrt(2 * sea.gravity / sea.hs)) ** 2
    for job, kind, sums_a_chunk in (
        (records, "in a record", math.prod(records.chunks().shape[1:])),
        (frames, "in a frame", frames.chunks().shape[0]),
        (uneven, "at a point and a time", math.prod(uneven.chunks().shape)),
    ):
        seconds = len(request.fields) * pairs * sums_a_chunk * SECONDS_A_PAIR[kind]
        assert 3 < seconds < 30, kind
        assert 1 / 3 < job.seconds_on_pairs() / (seconds * len(job.chunks())) < 3, kind
    assert not GridJob(sea, Request.from_arguments("position"), x=axis, y=0, z=0, time=axis).seconds_on_pairs()


@pytest.mark.parametrize("name", ["sea.nc", "sea.zarr"])
def test_a_file_cut_by_place_is_whole_and_a_long_run_says_so(name, tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "_LONGEST_CHUNK", 2e6)
    monkeypatch.setattr(write, "_NOTICED_SECONDS", 0)
    sea, grid = random_sea(12).second_order(), {"x": [0, 3.0, 6], "y": [1, 2.0], "z": [-1, -4], "time": np.arange(99.0)}
    job, said = GridJob(sea, Request.from_arguments("eta u"), **grid), []
    assert job.chunks().shape[0] == 99 and len(job.chunks()) > 2
    write.write_job(job, tmp_path / name, say=said.append)
    assert "lower --components or --pair-cutoff" in said[-1]
    got = xr.load_dataset(tmp_path / name, engine="zarr" if "zarr" in name else None)[["eta", "u"]]
    assert_matches(sea, got, wf.reference.sample(sea, fields="eta u", **grid))


def test_a_crest_or_a_shape_that_would_be_lost_is_named(cli, tmp_path):
    crest = "sample", "sea", "--components", 16, "--crest", 3, "--crest-time"
    assert "before the ramp ends" in cli(*crest, 9, "--ramp", 20, "--time", "0:2:1", "-o", tmp_path / "a.csv").err
    seastate = "--format", "seastate", "--x", 1, "--y", 1, "--z", -1, "-o", tmp_path / "waves"
    assert "1200" in cli(*crest, 600, *seastate).out
    assert "is not within this record" in cli(*crest, 600, "--time", 20, *seastate).out
    assert "first shape" in cli("info", "splash", "--depth", 1).err
    assert "first shape" not in cli("info", "splash", "--hs", 0.01).err


def test_openfoam_doubts_a_mesh_that_ends_over_the_bed(cli, tmp_path, caplog):
    np.save(tmp_path / "cells.npy", np.linspace([0, 0, 0], [0, 0, 0.6], 7))
    run = "sample", "flume", "--components", 4, "--points", tmp_path / "cells.npy", "--format", "openfoam"
    assert "give the z of still water" in cli(*run, "-o", tmp_path / "inlet").err
    assert cli(*run, "--water-level", 0.55, "-o", tmp_path / "inlet").status == 0 and not caplog.text
    assert cli(*run, "--water-level", 0.3, "-o", tmp_path / "inlet").status == 0
    assert "0.3 m above the sea's bed" in caplog.text
