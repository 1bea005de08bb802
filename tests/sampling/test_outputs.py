"""Each kind of output, read back with the tool that its users have."""

import csv
import json
import warnings
import xml.etree.ElementTree as ET

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.evaluation.request import Request
from wavefield.formats.sampled import is_sampled, read_sampled
from wavefield.sampling.chunks import Chunks, grid_chunk_shape
from wavefield.sampling.job import GridJob, PointsJob
from wavefield.sampling.write import write_job

SEA = random_sea(12)
GRID = {"x": 5e5 + np.arange(37) * 0.7, "y": -np.arange(23) * 1.1, "z": [0, -2, -9.5], "time": [0, 0.4, 1.3, 9, 11]}
FIELDS = ["eta", "velocity", "total_pressure"]
POINTS = np.array([[0, 0, 0], [3.5, -2, -4], [1e3, 7, -30]])
# Short edges along every dimension.
RAGGED = (2, 2, 12, 19)


class CutJob(GridJob):
    def chunks(self):
        return Chunks(tuple(self.sizes.values()), tuple(map(min, RAGGED, self.sizes.values())))


def opened(path):
    with warnings.catch_warnings(action="error"), xr.open_dataset(path) as dataset:
        return dataset.load()


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_ragged_blocks_leave_no_seam_and_plain_xarray_sees_only_the_fields(tmp_path, suffix):
    path = tmp_path / f"sea{suffix}"
    write_job(CutJob(SEA, Request.from_arguments(FIELDS), **GRID), path)
    got, expected = opened(path), wf.reference.sample(SEA, **GRID, fields=FIELDS)
    assert set(got) == set(expected)
    assert_matches(SEA, got[list(expected)], expected)
    xr.testing.assert_identical(xr.Dataset(coords=got.coords), xr.Dataset(coords=expected.coords))
    assert (got.u.dtype, got.total_pressure.dtype) == (np.float32, np.float64)
    assert got.u.attrs == {"units": "m s-1", "long_name": "velocity along x", "standard_name": "sea_water_x_velocity"}
    assert got.attrs["wavefield_format_version"] == 1
    assert got.attrs["Conventions"] == "wavefield-1"  # CF would need a date in the units of time
    assert (got.time.dtype, got.time.units, got.x.standard_name) == (np.float64, "s", "projection_x_coordinate")
    assert "axis" not in got.x.attrs | got.y.attrs  # or ParaView wraps the grid round a sphere
    assert "counter-clockwise" in got.attrs["comment"]
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
@pytest.mark.parametrize(
    "axes", [{"x": 3.0, "y": 0, "z": -1, "time": 2}, {"x": [3.0], "y": 0, "z": [0, -1], "time": 2}]
)
def test_scalar_axes_stay_scalar_coordinates(tmp_path, suffix, axes):
    write_job(GridJob(SEA, Request.from_arguments("eta w"), **axes), tmp_path / f"sea{suffix}")
    got, expected = opened(tmp_path / f"sea{suffix}"), wf.reference.sample(SEA, **axes, fields="eta w")
    assert set(got.coords) == {"x", "y", "z", "time"}
    assert_matches(SEA, got[["eta", "w"]], expected)


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_named_points_keep_their_places_and_names(tmp_path, suffix):
    names, time = ["bow", "Ω stern", "bed"], np.arange(7) * 0.3
    write_job(PointsJob(SEA, Request.from_arguments("eta u"), POINTS, time=time, names=names), tmp_path / f"p{suffix}")
    got = opened(tmp_path / f"p{suffix}")
    assert_matches(SEA, got[["eta", "u"]], wf.reference.probe(SEA, POINTS, time=time, fields="eta u"))
    assert set(got) == {"eta", "u"}
    assert got.set_xindex("name").sel(name="Ω stern").z == -4


def test_npz_has_the_fields_their_axes_and_their_units(tmp_path):
    write_job(CutJob(SEA, Request.from_arguments(FIELDS), **GRID), tmp_path / "sea.npz")
    expected = wf.reference.sample(SEA, **GRID, fields=FIELDS)
    with np.load(tmp_path / "sea.npz") as archive:
        assert_matches(SEA, {name: archive[name] for name in expected}, expected)
        np.testing.assert_array_equal(archive["x"], GRID["x"])
        described = json.loads(str(archive["attributes"]))["variables"]
    assert described["eta"]["dimensions"] == ["time", "y", "x"]
    assert described["total_pressure"]["units"] == "Pa"


@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".npz"])
@pytest.mark.parametrize(
    "sea", [SEA, wf.Sea.regular(height=1, period=7, heading=-10, phase=400, gravity=9.81, density=998.2)]
)
def test_the_very_same_sea_comes_back(tmp_path, suffix, sea):
    path = tmp_path / f"sea{suffix}"
    write_job(GridJob(sea, Request.from_arguments("eta"), x=0, y=0, z=0, time=0), path)
    assert is_sampled(path)
    assert read_sampled(path) == sea


def version_one_file(path, version=1):
    """Spelled out, and never to be changed: files like this one exist."""
    columns = {"amplitude": [0.5, 0.25], "omega": [0.7, 1.1], "heading": [30.0, -45.0], "phase": [10.0, 200.0]}
    water = {"depth": 25.0, "gravity": 9.81, "density": 1000.0}
    if path.suffix == ".npz":
        stored = {f"sea_{name}": values for name, values in (columns | water).items()}
        np.savez(path, attributes=json.dumps({"wavefield_format_version": version}), **stored)
    elif path.suffix == ".nc":
        with netCDF4.Dataset(path, "w") as file:
            file.wavefield_format_version = version
            group = file.createGroup("sea")
            group.createDimension("component", 2)
            for name, values in (columns | water).items():
                group.createVariable(name, "f8", ("component",) * np.ndim(values))[...] = values
    else:
        for folder in (path, path / "sea"):
            folder.mkdir()
            (folder / ".zgroup").write_text('{"zarr_format": 2}')
        (path / ".zattrs").write_text(json.dumps({"wavefield_format_version": version}))
        for name, values in (columns | water).items():
            layout = {"zarr_format": 2, "shape": np.shape(values), "chunks": np.shape(values), "dtype": "<f8"}
            layout |= {"order": "C", "compressor": None, "filters": None, "fill_value": None}
            (path / "sea" / name).mkdir()
            (path / "sea" / name / ".zarray").write_text(json.dumps(layout))
            (path / "sea" / name / "0").write_bytes(np.array(values, "<f8").tobytes())
    return wf.Sea.from_components(**columns, **water)


@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".npz"])
def test_version_one_opens_and_a_later_version_is_refused(tmp_path, suffix):
    expected = version_one_file(tmp_path / f"old{suffix}")
    assert read_sampled(tmp_path / f"old{suffix}") == expected
    version_one_file(tmp_path / f"new{suffix}", version=99)
    assert is_sampled(tmp_path / f"new{suffix}")
    with pytest.raises(wf.InputError, match=r"format version 99.*upgrade"):
        read_sampled(tmp_path / f"new{suffix}")


def test_other_files_are_not_taken_for_ours(tmp_path):
    version_one_file(tmp_path / "ours.nc")
    xr.Dataset({"efth": ("freq", [1.0])}).to_netcdf(tmp_path / "spectrum.nc")
    np.savez(tmp_path / "plain.npz", attributes=[1, 2])
    (tmp_path / "cut.nc").write_bytes((tmp_path / "ours.nc").read_bytes()[:300])
    (tmp_path / "cut.npz").write_bytes(b"PK\x03\x04")
    (tmp_path / "empty.zarr").mkdir()
    for name in ("spectrum.nc", "plain.npz", "cut.nc", "cut.npz", "empty.zarr", "absent.nc"):
        assert not is_sampled(tmp_path / name)
        with pytest.raises(wf.InputError, match=name):
            read_sampled(tmp_path / name)


def test_a_copy_that_lost_the_components_says_so(tmp_path):
    version_one_file(tmp_path / "ours.nc")
    opened(tmp_path / "ours.nc").to_netcdf(tmp_path / "copy.nc")
    with pytest.raises(wf.InputError, match="use the original file"):
        read_sampled(tmp_path / "copy.nc")


def test_csv_rows_are_in_order_across_blocks_and_lose_no_digit(tmp_path):
    time = np.arange(4001) * 0.05
    job = PointsJob(SEA, Request.from_arguments("eta position_x", memory=1e6), POINTS, time=time)
    assert len(job.chunks()) > 1
    write_job(job, tmp_path / "p.csv")
    table = pd.read_csv(tmp_path / "p.csv", float_precision="round_trip")
    assert list(table) == ["time", "point", "x", "y", "z", "eta", "position_x"]
    np.testing.assert_array_equal(table.time, np.repeat(time, 3))
    np.testing.assert_array_equal(table[["x", "y", "z"]], np.tile(POINTS, (len(time), 1)))
    got = {name: table[name].to_numpy().reshape(-1, 3) for name in ("eta", "position_x")}
    assert_matches(SEA, got, wf.reference.probe(SEA, POINTS, time=time, fields=list(got)))
    for name, values in job.compute(next(iter(job.chunks()))).items():
        np.testing.assert_array_equal(got[name][: len(values)].astype(values.dtype), values)


def test_a_small_grid_goes_to_csv_as_its_points(tmp_path):
    axes = {"x": [0, 1, 5], "y": [2, -2], "z": -1, "time": [0, 3]}
    write_job(GridJob(SEA, Request.from_arguments("u"), **axes), tmp_path / "g.csv")
    got = pd.read_csv(tmp_path / "g.csv").u.to_numpy().reshape(2, 2, 3)
    assert_matches(SEA, {"u": got}, wf.reference.sample(SEA, **axes, fields="u"))


def test_point_names_cannot_become_formulas(tmp_path):
    harmless = ["bow", "leg A-1", 'the "tip", aft', "Ω"]
    names = [*harmless, "=1+1", "+A1", "-2", "@SUM(A1)", " =1", "\t=1", "a;=1+1", "a\n=1", "a,=1", '"=1"']
    job = PointsJob(SEA, Request.from_arguments("eta"), np.zeros((len(names), 3)), time=0, names=names)
    write_job(job, tmp_path / "p.csv")
    with (tmp_path / "p.csv").open(encoding="utf-8", newline="") as file:
        written = [row["point"] for row in csv.DictReader(file)]
    assert written[:4] == harmless
    assert [name.replace("'", "") for name in written] == names
    for name in written:
        cells = name.translate(str.maketrans(";\t\n", ",,,")).split(",")
        assert not any(cell.strip(' "').startswith(("=", "+", "-", "@")) for cell in cells), name


def vtk_series(index):
    """Each time and its grid."""
    readers = pytest.importorskip("vtkmodules.vtkIOXML")
    for entry in ET.parse(index).iter("DataSet"):
        reader = readers.vtkXMLRectilinearGridReader()
        reader.SetFileName(str(index.parent / entry.get("file")))
        reader.Update()
        yield float(entry.get("timestep")), reader.GetOutput()


@pytest.mark.parametrize("in_chunks", [False, True])
def test_vtk_reads_the_series_with_ascending_axes_and_vectors(tmp_path, monkeypatch, in_chunks):
    as_numpy = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy
    if in_chunks:
        monkeypatch.setattr(GridJob, "chunks", CutJob.chunks)
    write_job(GridJob(SEA, Request.from_arguments(FIELDS), **GRID), tmp_path / "a & b.pvd")
    series = dict(vtk_series(tmp_path / "a & b.pvd"))
    assert list(series) == GRID["time"]
    for time, grid in series.items():
        axes = {dim: as_numpy(getattr(grid, f"Get{dim.upper()}Coordinates")()) for dim in "xyz"}
        for dim, values in axes.items():
            np.testing.assert_array_equal(values, np.sort(GRID[dim]))
        eta, velocity, pressure = (as_numpy(grid.GetPointData().GetArray(name)) for name in FIELDS)
        eta, (u, v, w) = eta.reshape(3, 23, 37), velocity.T.reshape(3, 3, 23, 37)
        for level in eta:
            got = {"eta": level, "u": u, "v": v, "w": w, "total_pressure": pressure.reshape(u.shape)}
            assert_matches(SEA, got, wf.reference.sample(SEA, **axes, time=time, fields=FIELDS))


def test_a_new_vtk_series_removes_the_old_one_and_nothing_else(tmp_path):
    def write(x):
        write_job(GridJob(SEA, Request.from_arguments("eta"), x=x, y=0, z=0, time=0), tmp_path / "sea.pvd")
        return {path for path in tmp_path.iterdir() if path.is_dir()}

    (annotated,) = write([0, 1])
    (annotated / "notes.txt").write_text("mine")
    (second,) = write([0, 1]) - {annotated}
    (third,) = write([0, 1, 2]) - {annotated}
    assert second != third
    assert (annotated / "notes.txt").exists()
    assert [grid.GetNumberOfPoints() for _, grid in vtk_series(tmp_path / "sea.pvd")] == [3]
    stored = json.loads((third / "wavefield.json").read_text())["sea"]
    assert wf.Sea.from_components(**{name: entry["values"] for name, entry in stored.items()}) == SEA


@given(st.tuples(*[st.integers(1, 10**6)] * 4), st.sampled_from([(4, 0), (0, 4), (12, 140)]), st.floats(7e4, 7e7))
def test_a_block_never_outgrows_its_budget(sizes, widths, budget):
    sizes = sizes if widths[1] else (sizes[0], 1, *sizes[2:])
    times, levels, rows, columns = shape = grid_chunk_shape(sizes, *widths, budget)
    assert all(1 <= length <= size for length, size in zip(shape, sizes, strict=True))
    assert times * rows * columns * (widths[0] + levels * widths[1]) <= budget
