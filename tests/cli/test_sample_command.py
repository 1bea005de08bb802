import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import assert_matches

import wavefield as wf
from wavefield.formats.sampled import read_sampled
from wavefield.sampling import room

SEA = ["--hs", 1, "--tp", 9, "--spread", 25, "--depth", 40, "--components", 16]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "points.csv").write_text("name,x,y,z\nbow,10,0,0.2\n=evil(),-5,3,-8\n")
    return tmp_path


@pytest.mark.parametrize(("typed", "z"), [("-10:0:5", [-10, -5]), ("-5,-10", [-5, -10]), ("-5", -5)])
def test_a_grid_is_sampled_as_typed(cli, typed, z):
    axes = ["--x", "-7:8:1", "--y", "0:0.7:0.1", "--z", typed, "--time", "0:3000:1000"]
    run = cli("sample", *SEA, *axes, "--fields", "eta,position", "--drift", "--dtype", "float64", "-o", "sea.nc")
    assert (run.status, run.out) == (0, "wrote sea.nc\n"), run.err
    assert "sea.nc: about " in run.err
    assert "7 y × 15 x" in run.err
    sea = read_sampled("sea.nc")
    assert (len(sea), sea.depth) == (16, 40)
    grid = {"x": np.arange(-7, 8), "y": np.arange(7) / 10, "z": z, "time": [0, 1000, 2000]}
    with xr.open_dataset("sea.nc") as got:
        assert_matches(sea, got, wf.reference.sample(sea, **grid, fields="eta position", drift=True), "float64")


def test_a_sampled_file_is_a_sea_to_sample_at_points(cli):
    assert cli("sample", *SEA, "--x", 0, "-o", "sea.zarr").status == 0
    options = ["--time", "0:30:0.1", "--fields", "u", "--stretching", "wheeler", "--method", "direct"]
    run = cli("sample", "sea.zarr", "--points", "points.csv", *options, "--memory", "50MB", "-o", "rows.csv")
    assert run.status == 0, run.err
    table, sea = pd.read_csv("rows.csv"), read_sampled("sea.zarr")
    assert list(table.point[:2]) == ["bow", "'=evil()"]
    points, time = [[10, 0, 0.2], [-5, 3, -8]], np.arange(300) / 10
    expected = wf.reference.probe(sea, points, time=time, fields="u", stretching="wheeler")
    assert_matches(sea, {"u": table.u.to_numpy().reshape(300, 2)}, expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o a.nc", "say where or when"),
        ("-o a.txt --x 0", "end it in .nc"),
        ("-o absent/a.nc --x 0", "does not exist"),
        ("-o a.nc --x 0:1e15:1", "at most 20,000,000"),
        ("-o a.nc --x 0:1e6:1 --y 0:1e6:1 --time 0:1e6:1", "needs 4,000 PB"),
        ("-o a.zarr --x 0:1e6:1 --y 0:1e6:1 --time 0:1e6:1", "but the disk"),
        ("-o a.npz --x 0:1e6:1 --y 0:1e6:1", "write .nc or .zarr"),
        ("-o a.csv --x 0:1e4:1 --y 0:1e4:1", "write .nc or .zarr"),
        ("-o a.nc --z -50 --fields u", "below the bed"),
        ("-o a.nc --z 1 --fields u", "wheeler"),
        ("-o a.nc --x 0 --fields velocty", "Did you mean 'velocity'"),
        ("-o a.nc --x 0 --memory 1kB", "at least"),
        ("-o a.zarr --x 0,1,5 --method gridding", "evenly spaced"),
        ("-o a.nc --x 0 --resume", "Zarr only"),
        ("-o a.nc --x 0 --scheduler 127.0.0.1:1", "Zarr only"),
        ("-o a.nc --points points.csv --z -1", "leave out --z"),
        ("-o a.nc --points absent.csv", "absent.csv"),
        ("-o a.pvd --points points.csv", "not points"),
        ("-o points.csv --points points.csv", "would be lost"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_no_file(cli, folder, arguments, message):
    run = cli("sample", *SEA, *arguments.split())
    assert (run.status, run.out, run.err.count("error:")) == (2, "", 1)
    assert message in run.err
    assert [path.name for path in folder.iterdir()] == ["points.csv"]


@pytest.mark.parametrize(("z", "message"), [(-40.01, "below the bed"), (0.01, "above still water")])
def test_a_point_outside_the_water_is_named_by_its_row(cli, z, message):
    Path("points.csv").write_text(f"# a survey\nx,y,z\n0,0,-40.0000001\n1,1,{z}\n2,2,1e-12\n")
    run = cli("sample", *SEA, "--points", "points.csv", "--fields", "u", "-o", "a.csv")
    assert run.status == 2 and f"points.csv: row 4: z = {z} m is {message}" in run.err


def test_sizes_are_stated_in_round_units():
    sizes = [room.size_text(size) for size in (12, 999_600, 2_516_582_400, 4e18)]
    assert sizes == ["12 bytes", "1 MB", "2.52 GB", "4,000 PB"]


def test_sampling_needs_no_graphics(folder):
    code = (
        "import sys; sys.modules.update(vispy=None, glfw=None, OpenGL=None)\n"
        "import wavefield\n"
        "assert not {'dask.array', 'zarr', 'netCDF4', 'distributed'} & set(sys.modules)\n"
        "from wavefield.cli import main; main()"
    )
    command = [sys.executable, "-c", code, "sample", "regular", "--x", "0:5:1", "-o", "sea.nc"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    assert len(read_sampled(folder / "sea.nc")) == 1
