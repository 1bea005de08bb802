"""Maps for 3-D tools, read back with OpenEXR and Pillow, and the folders that hold them."""

import json
import sys
from dataclasses import replace

import numpy as np
import OpenEXR
import pytest
from PIL import Image
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.sampling.flags import Flags, FormatOptions
from wavefield.sampling.outputs.maps.output import ExrOutput, PngOutput
from wavefield.sampling.write import write_job

SEA = random_sea(12, wavenumbers=(0.05, 0.5), hs=1.5)
AXES = {"x": 1000 + 0.7 * np.arange(37), "y": -1.1 * np.arange(23), "time": np.array([3.0, 3.5])}
TINY = ("regular", "--format", "png", "--pixels", 8, "--time", "0:2:1")


def job_of(sea, kind=ExrOutput, **flags):
    return kind.job_for(kind.complete_flags(Flags(**flags)), sea)


def written(folder, sea, kind=ExrOutput, **flags):
    return write_job(job_of(sea, kind, **flags), folder, kind.ending)


def frames(folder, name):
    """(time, y, x, channel), with y rising."""
    paths = sorted(folder.glob(f"{name}_*.exr"))
    return np.array([OpenEXR.File(str(path)).channels()["RGB"].pixels[::-1] for path in paths], float)


def described(folder):
    """The description, and the axes that it gives to pixels and frames."""
    facts = json.loads((folder / "maps.json").read_text())
    edges = zip("xy", (facts["left_right_m"], facts["bottom_top_m"]), facts["pixels"], strict=True)
    axes = {name: np.linspace(*ends, 2 * count + 1)[1::2] for name, ends, count in edges}
    return facts, axes | {"time": facts["first_time_s"] + facts["time_step_s"] * np.arange(facts["frames"])}


def oracle(sea, fields, axes):
    return np.stack([field.values for field in wf.reference.sample(sea, **axes, fields=fields).values()], axis=-1)


def foam_of(sea, times, **flags):
    job = job_of(sea, axes={"time": np.array(times, float)}, options=FormatOptions(pixels=64), **flags)
    return [job.compute(chunk) for chunk in job.chunks()]


@pytest.fixture(scope="module")
def looping():
    return wf.load("sea", hs=4, tile=400, repeat_period=60)


@pytest.mark.parametrize("sea", [SEA, SEA.with_current(wf.Current(speed=0.6, heading=70)).second_order()], ids=repr)
def test_displacements_and_normals_are_those_of_the_oracles_particles(tmp_path, sea):
    report = written(tmp_path / "maps", sea, axes=AXES)
    facts, axes = described(tmp_path / "maps")
    np.testing.assert_allclose(axes["y"], AXES["y"][::-1], atol=1e-9)
    expected = wf.reference.sample(sea, **axes, fields="displacement")
    assert_matches(
        sea, dict(zip(expected, np.moveaxis(frames(tmp_path / "maps", "displacement"), -1, 0), strict=True)), expected
    )

    def tangent(dim):
        ahead, behind = (oracle(sea, "displacement", axes | {dim: axes[dim] + step}) for step in (1e-3, -1e-3))
        return np.eye(3)["xy".index(dim)] + (ahead - behind) / 2e-3

    normal = np.cross(tangent("x"), tangent("y"))
    normal /= np.linalg.norm(normal, axis=-1, keepdims=True)
    np.testing.assert_allclose(2 * frames(tmp_path / "maps", "normal") - 1, normal, atol=5e-4)  # half precision
    assert (facts["tiles"], facts["loops"]) == (False, False)
    assert ("leave out the bound waves" in report) == ("on the current" in report) == (sea.order == 2)


def test_heights_follow_their_stated_scale_and_include_bound_waves(tmp_path):
    sea = SEA.second_order()
    report = written(tmp_path / "maps", sea, PngOutput, axes=AXES)
    facts, axes = described(tmp_path / "maps")
    images = [Image.open(tmp_path / f"maps/height_000{number}.png") for number in (1, 2)]
    levels, span = np.array([np.asarray(image)[::-1] for image in images]), facts["white_m"] - facts["black_m"]
    assert levels.dtype == np.uint16
    heights = facts["black_m"] + levels / 65535 * span
    np.testing.assert_allclose(heights, oracle(sea, "eta", axes)[..., 0], atol=span / 65535)
    assert 0.9 < np.abs(heights).max() / facts["white_m"] < 1
    assert images[0].text["Description"] == f"height in m = (value / 65535 - 0.5) * {span:g}"
    assert images[0].text["Description"] in report


def test_a_tiled_loop_needs_no_axes(looping):
    layout = job_of(looping).layout
    assert (layout.x.edges, layout.y.edges, len(layout.time.values)) == ((-200, 200), (-200, 200), 60 * 24)
    assert layout.tiles and layout.loops
    part = job_of(looping, axes={"x": np.arange(399.0), "time": np.arange(59.0)}).layout
    assert not part.tiles and not part.loops


def test_foam_closes_its_loop_and_is_the_same_wherever_a_run_starts(looping):
    first, fresh = foam_of(looping, [0, 0.5])
    *_, last = foam_of(looping, [59, 59.5, 60])
    assert first["foam"].max() > 0.9
    np.testing.assert_allclose(last["foam"], first["foam"], atol=0.01)
    assert np.abs(fresh["foam"] - first["foam"]).max() > 0.3


def test_foam_is_born_on_crests_lingers_and_grows_with_the_sea(looping):
    before, after = foam_of(looping, [10, 10.25])
    born = after["foam"] > before["foam"] + 0.2
    assert after["displacement"][born, 2].mean() > looping.hs / 4
    assert after["foam"][before["foam"] > 0.9].min() > 0.5
    covers = [
        foam_of(replace(looping, amplitude=share * looping.amplitude), [0])[0]["foam"].mean() for share in (0.2, 1, 2)
    ]
    assert covers[0] < 1e-3 < covers[1] < covers[2] < 0.2


def test_a_ramp_starts_flat_and_clear_and_does_not_loop(tmp_path, looping):
    times = {"time": np.array([0, 30.0])}
    written(tmp_path / "maps", looping, axes=times, ramp=60, options=FormatOptions(pixels=64))
    facts, axes = described(tmp_path / "maps")
    expected = oracle(looping, "displacement", axes | {"y": axes["y"][:2]}) * np.array([0, 0.5])[:, None, None, None]
    np.testing.assert_allclose(frames(tmp_path / "maps", "displacement")[:, :2], expected, atol=1e-4)
    assert not frames(tmp_path / "maps", "foam")[0].any()
    assert facts["tiles"] and not facts["loops"]


@pytest.mark.parametrize("format", ["exr", "png"])
def test_a_calm_sea_is_flat(tmp_path, cli, format):
    calm = ("--height", 0, "--period", 5, "--time", 0)
    assert cli("sample", *calm, "--format", format, "--pixels", 2, "-o", tmp_path / "maps").status == 0
    if format == "png":
        assert (np.asarray(Image.open(tmp_path / "maps/height_0001.png")) == 32768).all()
    else:
        assert (frames(tmp_path / "maps", "normal") == [0.5, 0.5, 1]).all()
        assert not frames(tmp_path / "maps", "foam").any()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--x 5", "needs a range for --x"),
        ("--x 0:9:1 --pixels 9", "leave out --pixels"),
        ("--pixels 1", "--pixels must"),
        ("--time 0,1,3", "--time must be evenly spaced"),
        ("--z -1", "leave out --z"),
        ("--fields u --drift", "leave out --fields and --drift"),
        ("--x 0:1e6:1", "fewer pixels"),
    ],
)
def test_what_makes_no_map_is_refused(tmp_path, cli, flags, words):
    done = cli("sample", "regular", "--format", "exr", *flags.split(), "-o", tmp_path / "maps")
    assert done.status and words in done.err
    assert not list(tmp_path.iterdir())


def test_only_exr_needs_the_extra(tmp_path, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "OpenEXR", None)
    assert "pip install 'wavefield[exr]'" in cli("sample", "--format", "exr", "-o", tmp_path / "maps").err
    assert cli("sample", *TINY, "-o", tmp_path / "maps").status == 0


def test_a_rerun_leaves_no_stale_frame_and_a_failed_one_changes_nothing(tmp_path, cli, monkeypatch):
    folder = tmp_path / "maps"
    cli("sample", *TINY[:-1], "0:5:1", "-o", folder)
    assert cli("sample", *TINY, "-o", folder).status == 0
    whole = {path.name: path.read_bytes() for path in folder.iterdir()}
    assert sorted(whole) == ["height_0001.png", "height_0002.png", "maps.json", "wavefield.txt"]

    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Image.Image, "save", full)
    assert "No space left" in cli("sample", *TINY, "-o", folder).err
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == whole
    assert list(tmp_path.iterdir()) == [folder]


@pytest.mark.parametrize(("ours", "theirs"), [(False, "height_0001.png"), (False, "wavefield.txt"), (True, "a.blend")])
def test_a_folder_with_anything_of_the_users_is_never_replaced(tmp_path, cli, ours, theirs):
    folder = tmp_path / "maps"
    folder.mkdir()
    if ours:
        assert cli("sample", *TINY, "-o", folder).status == 0
    (folder / theirs).write_text("mine")
    done = cli("sample", *TINY, "-o", folder)
    assert done.status and "choose another name" in done.err
    assert (folder / theirs).read_text() == "mine"


def test_the_current_folder_is_not_swapped_from_under_the_shell(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "cannot be the current one" in cli("sample", *TINY, "-o", ".").err
