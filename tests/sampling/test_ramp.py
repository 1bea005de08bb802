"""A ramped sea is, at each instant, the oracle's sea with smaller amplitudes."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.integrate import quad
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.evaluation.drift import stokes_drift
from wavefield.evaluation.request import Request
from wavefield.formats.sampled import stored_attributes
from wavefield.sampling.job import GridJob, PointsJob
from wavefield.sampling.write import write_job
from wavefield.seas.modes import modes_of

LINEAR = random_sea(5, wavenumbers=(0.05, 0.2))
SEA = LINEAR.with_current(wf.Current(0.6, heading=30, profile="power")).second_order(math.inf)
TIME = np.array([104.0, 100, 102, 109])
STRENGTH = [0.75, 0, 0.25, 1]  # of a ramp of 6 s
RELEASED = {"sea": "bac6133758bcc875", "grid": "b894992fbce34f68", "fields or options": "9c3ab119a494e8a3"}


def computed(job):
    return job.label(job.compute(job.whole))


def scaled(sea, share):
    return replace(sea, amplitude=share * sea.amplitude)


def test_the_current_and_hydrostatic_pressure_stay_while_waves_and_the_wet_zone_grow():
    grid = {"x": np.arange(0, 70, 10.0), "y": [3.0, 8, 9], "z": [-7, -0.11, 0.07]}
    options = {"fields": "eta u w total_pressure", "stretching": "wheeler"}
    got = computed(GridJob(SEA, Request.from_arguments(**options), **grid, time=TIME, ramp=6))
    for time, share in zip(TIME, STRENGTH, strict=True):
        assert_matches(SEA, got.sel(time=time), wf.reference.sample(scaled(SEA, share), **grid, time=time, **options))
    calm = got.sel(time=100)
    assert not calm.eta.any() and not calm.u.sel(z=0.07).any()
    np.testing.assert_allclose(calm.u.sel(z=-7), 0.6 * math.cos(math.pi / 6) * (23 / 30) ** (1 / 7), rtol=1e-5)


def test_without_stretching_a_whole_ramp_comes_from_three_seas():
    time, options = np.arange(9.0), {"fields": "eta u total_pressure"}
    got = computed(PointsJob(SEA, Request.from_arguments(**options), [3, 4, -2], time=time, ramp=6))
    for now, share in zip(time, np.sin(np.pi * np.minimum(time / 12, 0.5)) ** 2, strict=True):
        assert_matches(SEA, got.sel(time=now), wf.reference.probe(scaled(SEA, share), [3, 4, -2], time=now, **options))


def test_particles_start_at_rest_and_drift_by_the_integral_of_the_squared_ramp():
    sea, points = LINEAR.with_current(wf.Current(0.3)), np.array([[5.0, 2, -1], [-3, 0, -6]])
    request = Request.from_arguments("position_x", drift=True, dtype="float64")
    got = computed(PointsJob(sea, request, points, time=TIME, ramp=6)).position_x
    stokes = stokes_drift(modes_of(sea), points[:, 2])
    for index, (time, share) in enumerate(zip(TIME, STRENGTH, strict=True)):
        seconds = quad(lambda t: math.sin(math.pi * min(t / 12, 0.5)) ** 4, 0, time - 100, epsabs=1e-12)[0]
        carried = points + np.vstack([stokes * seconds + [[0.3 * time], [0]], [0, 0]]).T
        orbit = wf.reference.probe(sea, carried, time=time, fields="displacement_x").displacement_x
        np.testing.assert_allclose(got[index], carried[:, 0] + share * orbit, atol=1e-9, rtol=0)


def test_every_file_is_ramped_and_says_so(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.nc", "a.zarr", "a.npz", "a.csv", "a.pvd"):
        run = cli("sample", "--height", 2, "--period", 2 * math.pi, "--time", "10:18:2", "--ramp", 6, "-o", name)
        assert run.status == 0 and "from calm at t = 10 s" in run.err, run.err
    share = np.array([0, 0.25, 0.75, 1])
    eta = share * np.cos([10, 12, 14, 16])
    table = pd.read_csv("a.csv")
    for values in (xr.load_dataset("a.nc").eta, xr.open_zarr("a.zarr").eta, np.load("a.npz")["eta"], table.eta):
        np.testing.assert_allclose(values, eta, atol=1e-5)
    np.testing.assert_allclose(table.ramp, share, atol=1e-15)
    described = [stored_attributes(tmp_path / name) for name in ("a.nc", "a.zarr", "a.npz")]
    described.append(json.loads(next(tmp_path.glob("a_*/wavefield.json")).read_text()))
    assert all("full height 6 s later" in attributes["ramp"] for attributes in described)


@pytest.mark.parametrize("seconds", ["-1", "nan", "inf"])
def test_a_ramp_is_a_length_of_time(cli, tmp_path, seconds):
    run = cli("sample", "--time", "0:4:1", f"--ramp={seconds}", "-o", tmp_path / "a.nc")
    assert run.status and "the ramp (s) must be" in run.err


def job_of(sea, ramp=None):
    return GridJob(sea, Request.from_arguments("eta"), x=[0, 1], y=0, z=0, time=0, ramp=ramp)


def test_fingerprints_tell_apart_the_physics_and_the_ramp(tmp_path):
    currents = [LINEAR.with_current(wf.Current(speed), doppler=d) for speed in (0.1, 0.1 + 1e-9) for d in (True, False)]
    seas = [LINEAR, LINEAR.second_order(), LINEAR.second_order(0.2), *currents]
    assert len({job_of(sea).fingerprints["sea"] for sea in seas}) == len(seas)
    write_job(job_of(LINEAR, ramp=5), tmp_path / "a.zarr")
    for other in (None, 6):
        with pytest.raises(wf.InputError, match="differs from this run in its fields or options"):
            write_job(job_of(LINEAR, ramp=other), tmp_path / "a.zarr", resume=True)


def test_a_plain_run_keeps_the_fingerprints_that_the_first_release_gave_it():
    sea = wf.Sea.from_components(amplitude=[0.5, 0.25], omega=[0.5, 1], heading=[0, 45], depth=30)
    assert job_of(sea).fingerprints == job_of(sea, ramp=0).fingerprints == RELEASED
