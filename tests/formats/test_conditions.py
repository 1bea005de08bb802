"""A current, an order and a design crest: as flags and keywords, in scenes and sampled files, and in `info`."""

import json
import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from support import STORED, assert_matches

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.formats.scene import write_scene
from wavefield.graphics.live.dials import set_dial
from wavefield.options.view import ViewSettings

FEW = {"hs": 2, "tp": 8, "spread": 20, "depth": 30, "components": 24}
TIDE = wf.Current(0.8, heading=10, profile="power") + wf.Current(0.4, heading=70, profile="linear", reach=20)
DESIGN = {"current": TIDE, "order": 2, "crest": 2.5, "crest_time": 600}
TYPED = """
components = 24
order = 2
crest = 2.5
crest_x = 30
crest_y = -12
crest_time = 600

[water]
depth = 30

[[current]]
speed = 0.8
heading = 10
profile = "power"

[[current]]
speed = 0.4
heading = 70
profile = "Linear"
reach = 20

[spectrum]
hs = 2
tp = 8
spread = 20
"""


@pytest.fixture
def scene(tmp_path):
    (tmp_path / "typed.toml").write_text(TYPED)
    return tmp_path / "typed.toml"


def test_keywords_apply_the_current_then_the_order_then_the_crest():
    sea = wf.load(**FEW, **DESIGN)
    assert sea == wf.load(**FEW).with_current(TIDE).second_order().with_crest(2.5, time=600)
    assert wf.reference.probe(sea, [0, 0, 0], time=600).eta == pytest.approx(2.5, abs=1e-8)


def test_flags_give_the_sea_that_python_does(cli, tmp_path):
    flags = "regular --current 1.2 --current-heading -30 --current-profile linear --current-reach 15 --no-doppler"
    done = cli("export", *flags.split(), "--order", 2, "--pair-cutoff", "inf", "-o", tmp_path / "sea.toml")
    assert (done.status, done.err) == (0, "")
    current = wf.Current(1.2, heading=-30, profile="linear", reach=15)
    assert wf.load(tmp_path / "sea.toml") == wf.load("regular").with_current(current, doppler=False).second_order(
        math.inf
    )


def test_a_typed_scene_holds_a_sum_of_currents_and_the_place_of_its_crest(scene):
    assert wf.load(scene) == wf.load(**FEW).with_current(TIDE).second_order().with_crest(2.5, x=30, y=-12, time=600)


def test_a_scene_takes_the_keywords_as_keys(tmp_path):
    (tmp_path / "a.toml").write_text("current = 1\ncurrent_heading = 20\ndoppler = false\n[waves]\nheight=1\nperiod=8")
    expected = wf.Sea.regular(height=1, period=8).with_current(wf.Current(1, heading=20), doppler=False)
    assert wf.load(tmp_path / "a.toml") == expected


def test_options_override_a_scene(scene):
    assert wf.load(scene, current=0, order=1, crest=0) == wf.load(**FEW)
    halved = wf.load(scene, current=TIDE.speed / 2, current_heading=TIDE.heading - 90).current
    u, v = TIDE.velocity([0, -10, -25], depth=30)
    np.testing.assert_allclose(halved.velocity([0, -10, -25], depth=30), [v / 2, -u / 2], atol=1e-10)
    flattened = wf.load(scene, current_profile="uniform").current
    np.testing.assert_allclose(flattened.velocity(-25), TIDE.velocity(), atol=1e-10)
    later = wf.load(scene, crest_time=50, depth=22)
    assert wf.reference.probe(later, [30, -12, 0], time=50).eta == pytest.approx(2.5, abs=1e-8)


def test_what_is_assumed_is_said(scene):
    heading, time = open_source("regular", current=1, crest=1.6).notes
    assert "heading 0°" in heading and "time 0" in time
    assert open_source("regular", current=1, current_heading=0, crest=1.6, crest_time=0).notes == ()
    assert open_source(scene, current=1, crest=2).notes == ()


def test_blocked_waves_give_one_warning_with_their_share(cli, tmp_path):
    # In deep water a current of 1.5 m/s blocks the waves above g/4V, or 1.63 rad/s.
    waves = wf.Sea.from_components(amplitude=[0.3, 0.1], omega=[0.7, 1.7])
    path = wf.export(waves, tmp_path / "two.csv").path
    for more in ({}, {"order": 2, "crest": 0.4}):
        with pytest.warns(wf.ValidityWarning, match="blocks 1 of 2 components, which held 10 %") as caught:
            assert len(wf.load(path, current=1.5, current_heading=180, **more)) == 1
        assert len(caught) == 1
    done = cli("info", path, "--current", 1.5, "--current-heading", 180, "--order", 2, "--json")
    assert done.err.count("warning:") == 1 and "10 %" in done.err
    assert json.loads(done.out)["current"]["blocked_share"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depth": math.inf, "current": 0.1, "current_profile": "power"}, "no bed to slow it"),
        ({"crest": 0.01, "seed": 2}, "bottom of a dip"),
        ({"crest": 9, "current": 0.1, "order": 2}, "beyond second-order theory"),
    ],
)
def test_each_doubt_is_one_warning(options, message):
    with pytest.warns(wf.ValidityWarning, match=message) as caught:
        wf.load(**FEW | options)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"current_heading": 30}, "--current-heading needs a current"),
        ({"doppler": False}, "--no-doppler needs a current"),
        ({"current": -1}, "current must be at least 0"),
        ({"current": 1, "doppler": "no"}, "true or false"),
        ({"current": 1, "current_profile": "linear"}, "needs --current-reach"),
        ({"current": 1, "current_reach": 5}, 'only a "linear" current has a reach'),
        ({"current": 1, "current_profile": "powr"}, "Did you mean 'power'"),
        ({"current": 30, "current_heading": 180}, "blocks every wave"),
        ({"order": 3}, "order must be"),
        ({"pair_cutoff": 0.3}, "--pair-cutoff needs --order 2"),
        ({"crest_time": 5}, "--crest-time needs a design crest"),
        ({"crest": 0}, "removes only the crest that a scene states"),
        ({"crest": math.nan}, "crest must be finite"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(options, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load("regular", **options)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("speed = 0.8", "sped = 0.8", r"in \[current\].*Did you mean 'speed'"),
        ("heading = 10", "", "a current needs heading"),
        ("reach = 20", "reach = 20\ndoppler = false", "'doppler' belongs at the top"),
        ("spread = 20", "order = 2", "'order' belongs at the top"),
        ("crest = 2.5", "crest = {height = 2.5}", "crest is a number"),
        ("order = 2", "order = true", "order must be"),
    ],
)
def test_a_slip_in_a_scene_is_named(scene, old, new, message):
    scene.write_text(TYPED.replace(old, new))
    with pytest.raises(wf.InputError, match=message):
        wf.load(scene)


@pytest.mark.parametrize("heading", [20, 170])
def test_a_pressure_record_on_a_current_gives_the_waves_that_made_it(tmp_path, heading):
    sea = wf.Sea.regular(height=0.8, period=6.4, heading=heading, depth=10).with_current(wf.Current(1.2))
    time = np.arange(256) / 4
    pressure = wf.reference.probe(sea, [0, 0, -9], time=time, fields=["total_pressure"]).total_pressure
    rows = np.column_stack([time, pressure])
    np.savetxt(tmp_path / "p.csv", rows, delimiter=",", header="time (s),pressure (Pa)", comments="")
    read = wf.load(tmp_path / "p.csv", sensor_z=-9, depth=10, heading=heading, current=1.2)
    assert read.hs == pytest.approx(sea.hs, rel=1e-9)


def test_a_current_keeps_a_focused_group_only_at_the_origin(tmp_path):
    (tmp_path / "a.toml").write_text("components = 32\n[focus]\ncrest = 1\ntp = 9\nx = 200")
    assert "blurs the focused group" in open_source(tmp_path / "a.toml", current=1).notes[0]
    sea = wf.load("focused", components=32, current=1)
    assert wf.reference.probe(sea, [0, 0, 0], time=6).eta == pytest.approx(2.5)


def test_a_spectrum_says_that_it_leaves_the_conditions(scene, caplog):
    assert wf.read_spectrum(scene).hs == pytest.approx(2)
    assert "left unread" in caplog.text


@pytest.mark.parametrize(("dial", "value"), [("height", 1.8), ("period", 9), ("heading", 40), ("depth", 24)])
def test_a_scene_saved_after_turning_a_dial_is_the_same_sea(scene, dial, value):
    source, _ = set_dial(open_source(scene), dial, value)
    write_scene(scene, source.sea, source.view, recipe=source.recipe)
    assert wf.load(scene) == source.sea
    assert (source.sea.current, source.sea.order) == (TIDE, 2)
    assert ("spectrum" in tomllib.loads(scene.read_text())) == (source.recipe is not None)


def test_a_scene_has_version_3_only_where_it_must(tmp_path):
    plain, path = wf.load("regular"), tmp_path / "scene.toml"
    for sea, view, version in (
        (plain, ViewSettings(), 1),
        (plain, ViewSettings(view="cloud"), 2),
        (plain, ViewSettings(view="ocean", pile=4), 3),
        (plain.second_order(), ViewSettings(), 3),
        (wf.load(**FEW, **DESIGN), ViewSettings(), 3),
    ):
        write_scene(path, sea, view)
        assert tomllib.loads(path.read_text())["version"] == version
        assert (open_source(path).sea, open_source(path).view) == (sea, view)


@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".npz"])
def test_a_sampled_file_gives_the_same_sea_back(cli, scene, suffix):
    path = scene.with_suffix(suffix)
    assert cli("sample", scene, "--x", "0,5", "-o", path).status == 0
    assert wf.load(path) == wf.load(scene)
    plain = wf.load(path, current=0, order=1)
    assert plain == replace(wf.load(scene), current=None, order=1)


def test_a_sampled_file_has_version_2_only_where_it_must(cli, tmp_path):
    path = tmp_path / "sea.nc"
    for flags, version in (([], 1), (["--crest", 1.6], 1), (["--order", 2, "--pair-cutoff", "inf"], 2)):
        assert cli("sample", "regular", *flags, "--x", "0,5", "-o", path).status == 0
        attributes = xr.load_dataset(path).attrs
        assert attributes["wavefield_format_version"] == version
        assert ("wavefield_physics" in attributes) == ("second-order" in attributes["title"]) == (version == 2)
    assert wf.load(path).pair_cutoff == math.inf


@pytest.mark.parametrize("physics", [None, "order = 7", "order = ", "crest = 1", 5])
def test_a_sampled_file_whose_physics_is_lost_is_refused(tmp_path, physics):
    with np.load(STORED / "sampled_v2.npz") as stored:
        attributes = json.loads(str(stored["attributes"])) | {"wavefield_physics": physics}
        np.savez(tmp_path / "sea.npz", **{**stored, "attributes": json.dumps(attributes)})
    with pytest.raises(wf.InputError, match="attribute wavefield_physics"):
        wf.load(tmp_path / "sea.npz")


@pytest.mark.parametrize("name", ["scene_v3.toml", "sampled_v2.nc", "sampled_v2.npz", "sampled_v2.zarr"])
def test_stored_files_with_conditions_open(name):
    assert wf.load(STORED / name) == wf.load(STORED / "components_v1.csv").with_current(TIDE).second_order(0.5)


def test_the_fields_in_a_stored_file_are_those_of_its_sea():
    sea, stored = wf.load(STORED / "sampled_v2.nc"), xr.load_dataset(STORED / "sampled_v2.nc")
    grid = {axis: stored[axis].values for axis in ("x", "y", "z", "time")}
    assert_matches(sea, stored, wf.reference.sample(sea, **grid, fields=["eta", "u"]))


@pytest.mark.parametrize("along", [1.5, -1.0])
def test_info_gives_the_wavelength_and_speeds_on_a_current(cli, along):
    flags = ["--height", 1, "--period", 8, "--current", abs(along), "--current-heading", 0 if along > 0 else 180]
    facts, g, omega = json.loads(cli("info", *flags, "--json").out), 9.80665, math.tau / 8
    own_speed = (g + math.sqrt(g * g + 4 * g * omega * along)) / (2 * omega)  # deep water: ωc² = g(c + V)
    assert facts["wavelength"] == pytest.approx(8 * (own_speed + along))
    assert (facts["phase_speed"], facts["group_speed"]) == pytest.approx((own_speed + along, own_speed / 2 + along))
    assert json.loads(cli("info", *flags, "--no-doppler", "--json").out)["phase_speed"] == pytest.approx(g / omega)


def test_info_shows_the_conditions(cli, scene):
    text = " ".join(cli("info", scene, "--pair-cutoff", "inf").out.split())
    for expected in (
        "part 2 0.4 m/s, heading 70.0°, linear to 20 m down",
        "Doppler shift on",
        "300 pairs of the 24 components with no cut-off",
        "Design crest 2.5 m at x 30 m, y -12 m, time 600 s",
    ):
        assert expected in text
    facts, plain = (json.loads(cli("info", sea, "--json").out) for sea in (scene, "regular"))
    assert set(facts) - set(plain) == {"current", "order", "paired_components", "pairs", "pair_cutoff", "design_crest"}
    assert facts["hs"] == wf.load(scene).hs
    assert facts["pair_cutoff"] == pytest.approx(math.sqrt(2 * 9.80665 / 2) / math.tau)


def test_info_survives_a_current_that_blocks_the_peak_along_the_mean_heading(cli):
    flags = ["--hs", 0.2, "--tp", 4, "--spread", 60, "--current", 2.5, "--current-heading", 180, "--json"]
    facts = json.loads(cli("info", *flags).out)
    assert facts["current"]["blocked_share"] > 0.3 and facts["group_speed"] > 0
