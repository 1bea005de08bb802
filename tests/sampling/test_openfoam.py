"""The layout and values of OpenFOAM's files, read back without the product's reader. `make flume` runs the solver."""

import gzip
import itertools
import json
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from support import ROOT

import wavefield as wf
from wavefield.sampling.outputs.openfoam.cells import CellsJob, wave_flux
from wavefield.seas.modes import modes_of

WAVE = ["--height", 0.08, "--period", 1.5, "--depth", 0.6]
SEA = wf.Sea.regular(height=0.08, period=1.5, depth=0.6)
HEIGHT = 0.02
LEVELS = np.arange(-0.59, 0.1, HEIGHT).round(2)
CELLS = np.array([(x, 0.0, z) for z in LEVELS for x in (0.1, 0.7, 1.3)])
FACES = np.array([(0.0, 0.0, z) for z in LEVELS])
BOUNDARY = ["--points", "0/C", "--patch", "inlet", "--format", "openfoam", "-o", "inlet"]
INITIAL = ["--points", "0/C", "--format", "openfoam-initial", "-o", "0"]


def write_centres(cells=CELLS, faces=FACES):
    inner, outer = (f"{len(p)}({''.join(f'({x} {y} {z})' for x, y, z in p)})" for p in (cells, faces))
    Path("0/C").write_text(
        f"FoamFile {{ class volVectorField; }} internalField nonuniform List<vector> {inner};"
        f"boundaryField {{ inlet {{ value nonuniform List<vector> {outer}; }} }}"
    )


@pytest.fixture(autouse=True)
def case(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "demos/flume/case", tmp_path / "case"))
    write_centres()


@pytest.fixture
def sample(cli):
    def run(*arguments, refused=None):
        before = everything()
        done = cli("sample", *WAVE, *arguments)
        assert bool(done.status) == bool(refused), done.err
        assert not refused or (refused in " ".join(done.err.split()) and everything() == before), done.err
        return done

    return run


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def bare_list(text):
    count, opening, *items, closing = text.splitlines()
    assert (int(count), opening, closing) == (len(items), "(", ")")
    assert all(re.fullmatch(r"\(\S+ \S+ \S+\)|[^\s()]+", item) for item in items)
    return np.array([item.strip("()").split() for item in items], float).squeeze()


def internal(text):
    return bare_list(re.search(r"internalField.*\nnonuniform List<\w+>\n([^;]*);", text)[1])


def assert_is_the_sea(velocity, fraction, points, time, sea=SEA):
    def flow(places):
        stretching = {1: "wheeler", 2: "extrapolation"}[sea.order]
        found = wf.reference.probe(sea, places, time=time, fields="eta velocity", stretching=stretching)
        return found.eta.values, np.stack([found.u, found.v, found.w], axis=1)

    (eta, at_centres), (_, at_floors) = flow(points), flow(points - [0, 0, HEIGHT / 2])
    wet_height = np.clip(eta - (points[:, 2] - HEIGHT / 2), 0, HEIGHT)
    np.testing.assert_allclose(fraction, wet_height / HEIGHT, atol=1e-5)
    np.testing.assert_allclose(velocity, np.where((points[:, 2] <= eta)[:, None], at_centres, at_floors), atol=1e-5)
    assert (velocity.any(axis=1) == (fraction > 0)).all()


def test_boundary_data_has_the_sea_at_each_time(sample):
    run = sample(*BOUNDARY, "--time", "0.3,0:0.3:0.1,0.3,1", "--current", 0.1, "--order", 2)
    names = {str(path.relative_to("inlet")) for path in Path("inlet").rglob("*") if path.is_file()}
    times = ["0", "0.1", "0.2", "0.3", "1"]
    assert names == {"points", "wavefield.json", *(str(Path(t, name)) for t in times for name in ("U", "alpha.water"))}
    assert (bare_list(Path("inlet/points").read_text()) == FACES).all()
    for time in times:
        velocity, fraction = (bare_list(Path("inlet", time, name).read_text()) for name in ("U", "alpha.water"))
        assert_is_the_sea(velocity, fraction, FACES, float(time), SEA.with_current(wf.Current(0.1)).second_order())
    assert "inlet: about " in run.err and "mapMethod nearest" in run.out and "over 0.02 m" in run.out


def test_the_water_in_a_column_is_its_depth_whatever_the_mesh_calls_still_water(sample):
    write_centres(faces=np.add(FACES, [0, 0, 0.6]))
    sample(*BOUNDARY, refused="--water-level")
    sample(*BOUNDARY, "--water-level", 0.6, "--time", "0:1.5:0.3")
    for time in (0, 0.3, 0.6, 0.9, 1.2):
        water = HEIGHT * bare_list(Path(f"inlet/{time}/alpha.water").read_text()).sum()
        assert water == pytest.approx(0.6 + 0.04 * np.cos(2 * np.pi * time / 1.5), abs=1e-6)
    assert bare_list(Path("inlet/points").read_text())[0, 2] == pytest.approx(0.01)


def written_flux(folder):
    """∫ alpha U dz along x and y, for each time in order."""
    times = sorted((path for path in Path(folder).iterdir() if path.is_dir()), key=lambda path: float(path.name))
    fields = ([bare_list((time / name).read_text()) for name in ("alpha.water", "U")] for time in times)
    return np.array([HEIGHT * fraction @ velocity[:, :2] for fraction, velocity in fields])


@pytest.mark.parametrize(
    "flags", ["", "--stretching vertical --heading 30", "--stretching extrapolation", "--current 0.1 --order 2"]
)
def test_the_stated_flux_is_that_of_the_files_and_a_return_flow_cancels_it(sample, flags):
    arguments = [*BOUNDARY, "--time", "0:1.5:0.05", *flags.split()]
    waves, *current = (np.array(pair, float) for pair in re.findall(r"\((\S+) (\S+)\) m²/s", sample(*arguments).out))
    assert np.ravel(current).tolist() == [0.06, 0] * ("--current" in flags)
    np.testing.assert_allclose(written_flux("inlet").mean(axis=0) - sum(current), waves, atol=0.02 * waves[0])
    assert "return flow cancels" in sample(*arguments, "--return-flow").out
    np.testing.assert_allclose(written_flux("inlet").mean(axis=0) - sum(current), 0, atol=0.02 * waves[0])


def test_the_return_flow_rises_with_the_waves_and_is_in_the_cells_too(sample):
    def added(arguments, read):
        sample(*arguments)
        plain = read()
        sample(*arguments, "--return-flow")
        return read() - plain

    ramped = added([*BOUNDARY, "--time", "0,1.875,3.75", "--ramp", 3.75], lambda: written_flux("inlet")[:, 0])
    speed, *_ = json.loads(Path("inlet/wavefield.json").read_text())["return_flow"]
    assert speed == pytest.approx(-(0.04**2) * 2.99 / 1.5 / (2 * 0.6**2), rel=0.01)  # a²c/2h², under Wheeler's rule
    np.testing.assert_allclose(ramped, [0, speed * 0.6 / 4, speed * 0.56], atol=1e-7)
    in_cells = added([*INITIAL, "--overwrite"], lambda: internal(Path("0/U").read_text()))
    is_wet = internal(Path("0/alpha.water").read_text()) > 0
    np.testing.assert_allclose(in_cells, np.outer(is_wet, [speed, 0, 0]), atol=1e-7)


def test_a_return_flow_needs_a_bed(cli):
    assert "give the tank's --depth" in cli("sample", *WAVE[:4], *BOUNDARY, "--return-flow").err


def test_a_graded_mesh_has_one_cell_height_and_reaches_its_bed(sample, caplog):
    below = np.cumsum(1.3 ** np.arange(12))
    edges = 0.6 / below[-1] * np.concatenate([-below[::-1], [0], below[:7]])
    levels = (edges[1:] + edges[:-1]) / 2
    write_centres([(x / 20, 0, z) for z in levels for x in range(1, 13)], [(0, 0, z) for z in levels])
    for arguments in (BOUNDARY, [*INITIAL, "--overwrite"]):
        assert f"over {edges[13]:.6g} m" in sample(*arguments).out and not caplog.text
    write_centres(faces=[(0, 0, z) for z in levels[1:]])
    sample(*BOUNDARY)
    assert "check --depth" in caplog.text


def test_points_that_are_all_under_water_have_their_cell_height(sample):
    write_centres(faces=[(0, y, z) for y in range(12) for z in (-0.5, -0.3)])
    assert "over 0.2 m" in sample(*BOUNDARY).out


def test_a_grid_is_written_whole_from_many_blocks(sample):
    grid = ["--y", "0:3:0.01", "--z", "-0.59:0.1:0.02", "--time", "0.2,0.4", "--format", "openfoam"]
    sample(*grid, "--memory", "1MB", "-o", "inlet")
    points, velocity, fraction = (
        bare_list(Path("inlet", name).read_text()) for name in ("points", "0.4/U", "0.4/alpha.water")
    )
    assert len(points) == 300 * len(LEVELS)
    assert_is_the_sea(velocity, fraction, points, 0.4)


def test_only_our_own_boundary_data_is_replaced(sample, monkeypatch):
    sample(*BOUNDARY, "--time", "0,1")
    sample(*BOUNDARY, "--time", "2")
    assert sorted(path.name for path in Path("inlet").iterdir()) == ["2", "points", "wavefield.json"]
    Path("inlet/2/k").write_text("mine")
    sample(*BOUNDARY, refused="did not write")
    Path("inlet/2/k").unlink()
    for folder in ("system", ".", "Allrun"):
        sample(*BOUNDARY[:-1], folder, refused="not boundary data from wavefield")

    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(CellsJob, "compute", fail)
    sample(*BOUNDARY, refused="No space")
    sample(*INITIAL, "--overwrite", refused="No space")


def test_initial_fields_replace_only_the_cells_values_and_only_when_asked(sample):
    path = Path("0/U")
    path.write_text(path.read_text().replace("value uniform (0 0 0)", "value $internalField"))
    before = {name: Path("0", name).read_text() for name in ("U", "alpha.water")}
    sample(*INITIAL, refused="add --overwrite")
    for time in (0.9, 0.2):
        sample(*INITIAL, "--overwrite", "--time", time)
    after = {name: Path("0", name).read_text() for name in before}
    assert_is_the_sea(internal(after["U"]), internal(after["alpha.water"]), CELLS, 0.2)
    for name, text in before.items():
        head, _, tail = re.split(r"(internalField .*;)", text.replace("$internalField", "uniform (0 0 0)"))
        assert after[name].startswith(head) and after[name].endswith(tail)


@pytest.mark.parametrize("ending", ["", ";"])
def test_an_internal_field_in_braces_is_replaced_and_its_macro_keeps_the_entries(sample, ending):
    entries = " type zonal; zones { water { value 1; } } "
    head, tail = "FoamFile { class volScalarField; } internalField", " boundaryField { inlet { value { %s; } } }"
    Path("0/alpha.water").write_text(f"{head}\n{{{entries}}}{ending}{tail % '$internalField'}")
    sample(*INITIAL, "--overwrite")
    fraction = Path("0/alpha.water").read_text()
    assert_is_the_sea(internal(Path("0/U").read_text()), internal(fraction), CELLS, 0)
    assert fraction.startswith(head) and fraction.endswith(")\n;" + tail % entries)


def test_a_case_with_only_0_orig_is_told_to_copy_it(sample):
    Path("0/C").rename("constant/C")
    Path("0").rename("0.orig")
    for arguments in (BOUNDARY, INITIAL, ["--points", "constant/C", *INITIAL[2:]]):
        sample(*arguments, refused="cp -R 0.orig/. 0")


@pytest.mark.parametrize("failing", range(4))
def test_the_two_initial_fields_change_together_or_not_at_all(sample, monkeypatch, failing):
    rename, calls = Path.rename, itertools.count()

    def unreliable(path, target):
        if next(calls) == failing:
            raise PermissionError(13, "Permission denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", unreliable)
    sample(*INITIAL, "--overwrite", refused="Permission denied")


def test_initial_fields_keep_a_file_binary_or_zipped_and_use_its_orig(sample):
    wall = b"walls { value nonuniform List<vector> 1(%b); }" % (b"}; // )" * 4)[:24]
    head = b"FoamFile { format binary; class volVectorField; } internalField"
    Path("0/U").unlink()
    Path("0/U.gz").write_bytes(gzip.compress(head + b" uniform (0 0 0); boundaryField { " + wall + b" }"))
    Path("0/alpha.water").rename("0/alpha.water.orig")
    sample(*INITIAL, "--overwrite", "--time", 0.2)
    content, fraction = gzip.decompress(Path("0/U.gz").read_bytes()), Path("0/alpha.water").read_text()
    start = content.index(b"\n(") + 2
    assert_is_the_sea(np.frombuffer(content, "<f8", CELLS.size, start).reshape(-1, 3), internal(fraction), CELLS, 0.2)
    assert content[start + CELLS.nbytes :] == b")\n; boundaryField { " + wall + b" }"
    assert "inletOutlet" in fraction and not Path("0/U").exists()


def test_new_initial_fields_say_that_they_lack_conditions(sample):
    assert "zeroGradient on every patch" in sample(*INITIAL[:-1], "new").out
    velocity, fraction = (Path("new", name).read_text() for name in ("U", "alpha.water"))
    assert "volVectorField" in velocity and "volScalarField" in fraction
    assert_is_the_sea(internal(velocity), internal(fraction), CELLS, 0)


def test_initial_fields_are_refused_for_another_mesh_or_a_broken_file(sample):
    Path("constant/polyMesh").mkdir()
    Path("constant/polyMesh/owner").write_text('FoamFile { note "nPoints:9  nCells:12  nFaces:7"; }')
    sample(*INITIAL, "--overwrite", refused="is for 12 cells")
    Path("0/U").write_text(Path("0/U").read_text().rstrip("}\n"))
    sample(*INITIAL, "--overwrite", refused="a brace is missing")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*BOUNDARY, "--fields", "eta"], "leave out --fields"),
        ([*BOUNDARY, "--stretching", "none"], "the flow in the crests"),
        ([*BOUNDARY, "--cell-height", 0], "above 0"),
        ([*BOUNDARY, "--water-level", 0.5], "below the bed"),
        ([*BOUNDARY, "--overwrite"], "is for --format openfoam-initial"),
        ([*BOUNDARY, "--resume"], "Zarr only"),
        ([*BOUNDARY[:-1], "a.nc"], "says netcdf"),
        (["--y", "0:1:0.1", "--format", "openfoam", "-o", "a"], "give --cell-height"),
        (["--x", 0, "--format", "openfom", "-o", "a"], "Did you mean 'openfoam'"),
        (["--x", 0, "--patch", "inlet", "-o", "a.nc"], "--points 0/C"),
        ([*INITIAL, "--patch", "inlet"], "no --patch"),
        ([*INITIAL, "--time", "0,1"], "one instant"),
        ([*INITIAL[:-1], "."], "a whole case"),
    ],
)
def test_bad_input_changes_nothing(sample, arguments, message):
    sample(*arguments, refused=message)


def test_the_flume_starts_calm_and_has_data_to_its_end(cli):
    script = Path("Allrun").read_text().replace(" --order 2", "")  # which is slow to compile, and tested above
    Path("constant/boundaryData").mkdir()
    for line in re.findall(r"^wavefield (.*)", script.replace("$SEA", re.search('SEA="(.*)"', script)[1]), re.M):
        run = cli(*shlex.split(line.replace(":0.025", ":3").replace(":0.05", ":3"), comments=True))
        assert run.status == 0, run.err
    inlet, end = (
        Path("constant/boundaryData/inlet"),
        re.search(r"endTime +(\d+)", Path("system/controlDict").read_text()),
    )
    assert not internal(Path("0/U").read_text()).any() and not bare_list((inlet / "0/U").read_text()).any()
    assert (internal(Path("0/alpha.water").read_text()) == (CELLS[:, 2] < 0)).all()
    assert bare_list((inlet / end[1] / "U").read_text()).any()
    assert "from calm" in json.loads((inlet / "wavefield.json").read_text())["ramp"]


def test_twins_carry_the_flux_of_the_one_wave_that_they_are():
    half, whole = (wf.Sea.regular(height=height, period=1.5, depth=0.5) for height in (0.05, 0.1))
    np.testing.assert_allclose(*(wave_flux(modes_of(sea), "wheeler").sum(axis=0) for sea in (half + half, whole)))
