"""Points from OpenFOAM, NumPy and ParaView. The layouts are those that OpenFOAM v1912 writes."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.evaluation.request import Request
from wavefield.formats import openfoam
from wavefield.formats.points import npy, read, read_points, spool, table
from wavefield.sampling import job as jobs
from wavefield.sampling.outputs import zarr_store
from wavefield.sampling.write import write_job

CELLS = np.random.default_rng(0).integers(-4000, 0, (701, 3)) / 256
FACES = CELLS[:5] + 1


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    """So that these few points cross the edges of buffers, and are spooled."""
    for module in (spool, npy, jobs, zarr_store):
        monkeypatch.setattr(module, "PIECE", 300)
    monkeypatch.setattr(spool, "MOST_IN_MEMORY", 500)
    monkeypatch.setattr(openfoam, "_READ_BYTES", 1001)
    monkeypatch.setattr(openfoam, "_LONGEST_TOKEN", 200)
    monkeypatch.setattr(read, "_LARGE_BYTES", 3000)
    monkeypatch.setattr(table, "_HEAD_BYTES", 1000)
    monkeypatch.setattr(table, "_READ_BYTES", 2000)


@pytest.fixture
def points_of(tmp_path):
    def points(content, **options):
        (tmp_path / "p").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_points(tmp_path / "p", **options)[0]

    return points


def listed(points, binary=None):
    if binary:
        return b"\n%d\n(%b)" % (len(points), points.astype(binary).tobytes())
    return b"\n%d\n(\n%b)\n" % (len(points), b"".join(b"(%r %r %r)\n" % tuple(row) for row in points.tolist()))


def field(binary=None):
    arch = {None: "", "<f8": "LSB;label=32;scalar=64", ">f4": "MSB;label=64;scalar=32"}[binary]
    form = f'binary; arch "{arch}"' if binary else "ascii"
    return b"".join(
        [
            b"/* a banner (of a kind) */\nFoamFile { format %b; class volVectorField; object C; }\n" % form.encode(),
            b"// * * //\ndimensions [0 1 0 0 0 0 0];\ninternalField nonuniform List<vector> %b;"
            % listed(CELLS, binary),
            b"boundaryField { sides { type empty; } none { value nonuniform List<vector> 0(); }",
            b"walls { type calculated; value nonuniform List<vector> %b; }" % listed(CELLS[::-1], binary),
            b"inlet { type calculated; value nonuniform List<vector> %b; }" % listed(FACES, binary),
            b"one { type calculated; value uniform (1 2 -3); } }",
        ]
    )


def saved(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def rows(header, form="{0},{1},{2}", points=CELLS):
    return header + "".join(form.format(*row) + "\n" for row in points.tolist())


@pytest.mark.parametrize("binary", [None, "<f8", ">f4"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_field_gives_its_cells_or_a_patch(points_of, binary, pack):
    for patch, expected in ((None, CELLS), ("walls", CELLS[::-1]), ("inlet", FACES), ("one", [[1, 2, -3]])):
        np.testing.assert_array_equal(points_of(pack(field(binary)), patch=patch), expected)


FORMS = {
    "list": listed(CELLS),
    "list with no count": listed(CELLS)[4:],
    "list on one line": listed(CELLS).replace(b"\n", b""),
    "list from Windows": b"\xef\xbb\xbf" + listed(CELLS).replace(b"\n", b"\r\n"),
    "list with remarks": listed(CELLS).replace(b")\n", b") // a face (0 0 0))\n", 300),
    "list with a header": b"FoamFile { format binary; class vectorField; }" + listed(CELLS, "<f8"),
    "npy": saved(CELLS),
    "npy by columns": saved(np.asfortranarray(CELLS, ">f4")),
    "npy of records": saved(np.rec.fromarrays(CELLS.T[::-1], names="z,y,x")),
    "ParaView": rows('"p","U:0","Points:0","Points:1","Points:2"\n', "7,nan,{0},{1},{2}"),
    "ParaView's spreadsheet": rows("Block Name,Point ID,Points_0,Points_1,Points_2\r\n", "inlet,4,{0},{1},{2}\r"),
    "columns in cm": rows("Survey\nz (cm)\tx (cm)\ty (cm)\n", "{2}\t{0}\t{1}", 100 * CELLS),
    "bare columns": gzip.compress(rows("", " {0}  {1} {2}").encode()),
    "decimal commas": rows("x;y;z\n", "{0};{1};{2}").replace(".", ","),
    "a late remark": rows("x,y,z\n") + "# the end\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_points(points_of, form):
    points = points_of(FORMS[form])
    np.testing.assert_allclose(points, CELLS, rtol=1e-15)
    assert spool.is_spooled(points) == (form not in ("decimal commas", "a late remark"))


def test_a_zipped_field_is_found_by_its_plain_name(tmp_path):
    (tmp_path / "C.gz").write_bytes(gzip.compress(field()))
    np.testing.assert_array_equal(read_points(tmp_path / "C", patch="inlet")[0], FACES)


@pytest.mark.parametrize(
    ("content", "patch", "message"),
    [
        (field(), "outlet", "it has them for 'none', 'walls', 'inlet', 'one'"),
        (field(), "none", "holds no points"),
        (field()[:9000], None, "ends in the middle"),
        (field()[:9000], "inlet", "ends in the middle"),
        (field("<f8")[:9000], None, "ends in the middle"),
        (field("<f8").replace(b"\n701\n", b"\n700\n"), None, "does not end where its count says"),
        (gzip.compress(field())[:2000], None, "cut off"),
        (field().replace(b"0 1 0 0", b"0 1 -1 0"), None, "not a length"),
        (field().replace(b"volVector", b"volScalar"), None, "holds no points"),
        ("3((0 0 0) (1 1 -1))", None, "has 3 points, but it has 2"),
        ("2((0 0) (1 1 -1 2))", None, "point 0 .* begins"),
        ("2((0 0 0) (1,5 1 -1))", None, "point 1 .* begins"),
        ("2((0 0 0) (nan 1 -1))", None, "point 1 .* finite"),
        ("1((0 0 0)) 1((0 0 -1))", None, "one list in a file"),
        ("1((0 0 0))".encode("utf-16"), None, "UTF-16"),
        ("1((0 0 0))", "inlet", "no patches"),
        ("x,y,z\n0,0,0\n", "inlet", "no patches"),
        ("p,POINTS:0,POINTS:1,POINTS:2\n1.5,0.5,0,\n2,3.5,2,\n", None, "header does not match"),
        (saved(CELLS.T), None, "transpose"),
        (saved(CELLS)[:-8], None, "cut off"),
        (saved(CELLS)[:20], None, "header is cut off"),
        (saved(CELLS.astype(object)), None, "real numbers"),
        (saved(CELLS + 0j), None, "real numbers"),
        (rows("x,y,z\n") + "1,5,2,-3\n", None, "row 703 has 4 cells"),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_the_cause(points_of, content, patch, message):
    with pytest.raises(wf.InputError, match=message):
        points_of(content, patch=patch)


def test_a_fault_is_placed_in_a_long_file(points_of, monkeypatch):
    monkeypatch.setattr(table, "MAX_ROWS", 100)
    with pytest.raises(wf.InputError, match="plain rows of numbers, but row 703 is not"):
        points_of(rows("x,y,z\n") + "1,,3\n")
    with pytest.raises(wf.InputError, match=r"point 701 .* below the bed"):
        points_of(
            saved([*CELLS, [0, 0, -31]]), check_water=lambda p: Request.from_arguments("u").check_levels(p[:, 2], 30)
        )


def test_spooled_points_reach_every_output_whole(points_of, tmp_path):
    sea, request, time = random_sea(4), Request.from_arguments("u"), [0.0, 1.5]
    job = jobs.PointsJob(sea, request, points_of(saved(CELLS), scratch=tmp_path), time=time)
    assert spool.is_spooled(job.outline.x.values) and len(job.chunks()) == 6
    assert job.fingerprints == jobs.PointsJob(sea, request, CELLS, time=time).fingerprints
    for name in ("a.nc", "a.zarr", "a.csv"):
        write_job(job, tmp_path / name)
    expected = wf.reference.probe(sea, CELLS, time=time, fields="u")
    csv = pd.read_csv(tmp_path / "a.csv").set_index(["time", "point"]).to_xarray()
    for got in (xr.load_dataset(tmp_path / "a.nc"), xr.open_zarr(tmp_path / "a.zarr"), csv):
        assert_matches(sea, {"u": got.u}, expected)
        assert all((got[axis].values == CELLS[:, index]).all() for index, axis in enumerate("xyz"))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "a.nc", "a.zarr", "p"]
