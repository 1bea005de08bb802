"""A bed as users give it: in Python, as flags, in tables and scenes, and back from sampled files."""

import json
import logging
import pickle
import re

import numpy as np
import pytest
import xarray as xr
from support import quietly

import wavefield as wf

BED = wf.Bed(x=[0, 600, 700, 780, 900], depth=[20, 4, 2.5, 4.5, -1])
WAVE = wf.Sea.regular(height=1, period=8, heading=20)


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("x", "depth", "fault"),
    [
        ([0], [5], "from 2 to"),
        ([0, 1, 2], [5, 1], "3 values of x and 2 of depth"),
        ([0, 5, 5], [3, 2, 1], "5 follows 5"),
        ([0, 5], [-3, 0], "change their sign"),
        ([0, 5], [1, 3], "x runs seaward"),
        ([0, 5, 9], [3, 3.1, 0], "3.1 m at x = 5 m; start the bed there"),
        ([0, 5], [3, np.nan], "finite"),
    ],
)
def test_a_bad_bed_is_refused(x, depth, fault):
    with pytest.raises(wf.InputError, match=fault):
        wf.Bed(x=x, depth=depth)


def test_a_sea_takes_the_first_depth_and_says_so_if_it_had_another(caplog):
    sea = WAVE.with_bed(BED)
    assert (sea.depth, sea.bed, sea.breaking, caplog.text) == (20, BED, True, "")
    assert pickle.loads(pickle.dumps(sea)) == sea != WAVE.with_bed(BED, breaking=False)
    assert sea.with_bed(None) == wf.Sea.regular(height=1, period=8, heading=20, depth=20)
    with caplog.at_level(logging.WARNING):
        wf.Sea.regular(height=1, period=8, depth=50).with_bed(BED)
        wf.Sea.from_record(np.arange(32) / 2, 0.1 * np.cos(np.arange(32) * np.pi / 8)).with_bed(
            wf.Bed([-50, 50], [9, 0])
        )
    assert "in 20 m and not 50 m" in caplog.text
    assert "start the bed at the gauge" in caplog.text


def test_offshore_waves_are_dropped_with_their_share_and_a_steep_bed_warns():
    with pytest.warns(wf.ValidityWarning, match="1 of 2 components, which held 20 % of the energy"):
        sea = (WAVE + wf.Sea.regular(height=0.5, period=7, heading=90)).with_bed(BED)
    assert sea == WAVE.with_bed(BED)
    with pytest.raises(wf.InputError, match="towards the shore"):
        wf.Sea.regular(height=1, period=8, heading=180).with_bed(BED)
    with pytest.warns(wf.ValidityWarning, match="steepest slope of bed = 0.25"):
        WAVE.with_bed(wf.Bed([0, 80], [20, 0]))


@pytest.mark.parametrize(
    ("add", "options"),
    [
        (lambda sea: sea.with_current(wf.Current(1)), {"current": 1}),
        (wf.Sea.second_order, {"order": 2}),
        (wf.Sea.steep, {"steep": True}),
        (wf.Sea.with_wall, {"wall": 5}),
        (lambda sea: sea.with_crest(1), {"crest": 1}),
    ],
)
def test_what_a_bed_cannot_go_with_is_refused_in_either_order(add, options):
    attempts = [lambda: add(WAVE.with_bed(BED)), lambda: wf.load("regular", bed=BED, **options)]
    for attempt in attempts + [lambda: add(WAVE).with_bed(BED)] * ("crest" not in options):
        with pytest.raises(wf.InputError, match="sloping bed"):
            quietly(attempt)


@pytest.mark.parametrize("slope", [0.02, "0.02", "1/50", "1:50", "1 in 50", "2%", "2e-2"])
def test_a_slope_rises_from_the_seas_depth(slope):
    assert wf.load("regular", slope=slope).bed == wf.Bed([0, 1250], [25, 0])


@pytest.mark.parametrize(
    ("source", "options", "fault"),
    [
        ("regular", {"slope": 50}, "such as 1/50"),
        ("regular", {"slope": "1/0"}, "such as 1/50"),
        ("regular", {"slope": "-1/50"}, "such as 1/50"),
        ("group", {"slope": 0.02}, "give --depth"),
        ("regular", {"slope": 0.02, "bed": BED}, "not both"),
        ("regular", {"breaking": False}, "--no-breaking needs a sloping bed"),
        ("beach", {"tile": 500}, "a tile cannot take"),
        ("regular", {"bed": "absent.csv"}, "absent.csv"),
    ],
)
def test_options_that_make_no_beach_are_refused(source, options, fault):
    with pytest.raises(wf.InputError, match=fault):
        wf.load(source, **options)


def test_the_beach_preset_follows_its_options():
    assert wf.load("beach", slope=0).bed is None
    assert wf.load("beach", depth=12, slope="1/40").bed == wf.Bed([0, 480], [12, 0])
    assert wf.load("beach", bed=BED, breaking=False).bed == BED


@pytest.mark.parametrize(
    "text",
    [
        "x,depth\n0,20\n600,4\n700,2.5\n780,4.5\n900,-1\n",
        "900 -1\n780 4.5\n700 2.5\n600 4\n0 20\n",
        "Survey\n\nDepth (cm);Chainage (km)\n2000;0\n400;0,6\n250;0,7\n450;0,78\n-100;0,9\n",
    ],
)
def test_a_bed_is_read_from_a_table_by_a_flag_or_a_scene(text, tmp_path):
    (folder := tmp_path / "site").mkdir()
    (folder / "bed.csv").write_text(text)
    (folder / "scene.toml").write_text('bed = "bed.csv"\n[waves]\nheight = 1\nperiod = 8\n')
    for sea in (wf.load(height=1, period=8, bed="site/bed.csv"), wf.load("site/scene.toml")):
        np.testing.assert_allclose([sea.bed.x, sea.bed.depth], [BED.x, BED.depth])


@pytest.mark.parametrize(
    ("text", "fault"), [("x,z\n0,-20\n900,0\n", "change the sign"), ("x,depth\n0,20\n500,9\n400,5\n900,0\n", "row 4")]
)
def test_a_table_that_is_no_bed_is_refused(text, fault, tmp_path):
    (tmp_path / "bed.csv").write_text(text)
    with pytest.raises(wf.InputError, match=fault):
        wf.load("regular", bed="bed.csv")


@pytest.mark.parametrize("name", ["out.nc", "out.zarr", "out.npz"])
def test_a_sampled_file_has_the_depth_and_gives_the_same_sea_back(name, cli):
    sea = WAVE.with_bed(BED, breaking=False)
    wf.export(sea, "scene.toml")
    assert cli("sample", "scene.toml", "-o", name, "--x", "0:1000:100", "--time", "0,1").status == 0
    assert wf.load(name) == sea
    stored = np.load(name) if name.endswith("npz") else xr.load_dataset(name, engine="zarr" if "zarr" in name else None)
    np.testing.assert_array_equal(stored["depth"], BED.depth_at(stored["x"]))
    np.testing.assert_array_equal(np.isnan(stored["eta"][1]), stored["depth"] <= 0)


def test_a_grid_in_a_table_may_reach_the_ground_but_a_listed_point_may_not(cli, tmp_path):
    assert cli("sample", "beach", "-o", "out.csv", "--x", "0,120,400", "--z", "-7", "--fields", "eta,u").status == 0
    table = np.genfromtxt("out.csv", delimiter=",", names=True)
    assert (table["depth"].tolist(), np.isnan(table["u"]).tolist()) == ([8, 5, 0], [False, True, True])
    (tmp_path / "points.csv").write_text("x,y,z\n0,0,-7\n120,0,-7\n")
    refused = cli("sample", "beach", "-o", "more.csv", "--points", "points.csv")
    assert refused.status
    assert "row 3: x = 120 m, z = -7 m is below the bed" in refused.err


def test_info_says_where_the_surf_begins(cli, tmp_path):
    flags = "--height", "1", "--period", "10", "--depth", "8", "--slope", "1/40"
    bed = json.loads(cli("info", *flags, "--json").out)["bed"]
    along, there = bed["along"], bed["along"]["x"].index(bed["surf_x"])
    assert along["height"][there] == pytest.approx(0.78 * along["depth"][there])
    first, last = (wf.Wave(period=10, depth=depth).group_speed for depth in (8, along["depth"][there]))
    assert along["height"][there] == pytest.approx(np.sqrt(first / last), rel=1e-5)
    assert bed["shoreline_x"] == pytest.approx(320, abs=1e-3)
    assert "the surf begins" in cli("info", *flags, "--plot", "beach.png").out
    assert (tmp_path / "beach.png").stat().st_size
    assert "breaking is off" in cli("info", *flags, "--no-breaking").out


def test_dropped_waves_are_warned_of_once_and_are_in_the_facts(cli):
    run = cli("info", "sea", "--heading", "80", "--slope", "1/50", "--json")
    assert run.err.count("do not travel towards the shore") == 1
    assert "do not travel towards the shore" in json.loads(run.out)["warnings"][0]


def test_a_table_along_the_bed_has_no_round_x_that_crowds_the_surf(cli):
    for height in np.arange(0.5, 2, 0.1):
        flags = "--height", height, "--period", "6", "--depth", "8", "--slope", "1/40", "--json"
        assert np.diff(json.loads(cli("info", *flags).out)["bed"]["along"]["x"]).min() > 2.5


@pytest.mark.parametrize(
    ("options", "last_x"), [({"column": "a"}, 0), ({"column": "p", "sensor_z": -4}, 0), ({"gauge_x": [0, 9]}, 9)]
)
def test_a_files_gauge_that_stands_over_the_slope_is_noted(options, last_x, caplog):
    time = np.arange(64) / 2
    flat = wf.Sea.regular(height=0.2, period=8, depth=9)
    a, b = wf.reference.probe(flat, [[0, 0, 0], [9, 0, 0]], time=time).eta.values.T
    np.savetxt("gauges.csv", np.c_[time, a, b, 40 + 9 * a], delimiter=",", header="time,a (m),b (m),p (kPa)")
    for toe, is_noted in ((last_x, False), (last_x - 1, True)):
        caplog.clear()
        quietly(lambda toe=toe: wf.load("gauges.csv", bed=wf.Bed([toe, 400], [9, 0]), **options))
        assert (f"so x = {last_x} no longer gives it" in caplog.text) == is_noted


@pytest.mark.parametrize(
    ("x", "toe", "depth", "is_exact"),
    [(0, 0, 20, True), (50, 60, 20, True), (0, 0, 12, True), (300, 0, 20, False), (50, 60, 12, False)],
)
def test_a_focused_crest_is_stated_only_where_the_bed_keeps_it(x, toe, depth, is_exact, cli, tmp_path):
    bed = f"[bed]\nx = [{toe}, 600]\ndepth = [{depth}, 0]\n"
    (tmp_path / "a.toml").write_text(f"components = 64\n{bed}[water]\ndepth = 20\n[focus]\ncrest = 1\ntp = 8\nx = {x}")
    facts = json.loads(cli("info", "a.toml", "--json").out)
    crest = wf.reference.probe(wf.load("a.toml"), [x, 0, 0]).eta.item()
    assert (abs(crest - 1) < 1e-6) == (facts["crest"] == 1) == ("blurs" not in str(facts["notes"])) == is_exact


def test_a_scenes_bed_gives_its_depth_to_a_later_slope(tmp_path):
    (tmp_path / "a.toml").write_text("[bed]\nx = [0, 500]\ndepth = [10, 0]\n[waves]\nheight = 1\nperiod = 6")
    assert wf.load("a.toml", slope=0) == wf.Sea.regular(height=1, period=6, depth=10)
    assert wf.load("a.toml", slope="1/30").bed == wf.Bed([0, 300], [10, 0])


SHORE = "--height", "1", "--period", "8", "--depth", "10", "--slope", "1/30"


def test_a_store_with_a_bed_is_resumed_and_replaced(cli):
    flags = "sample", *SHORE, "--x", "0,100", "-o", "out.zarr"
    assert cli(*flags).status == 0
    assert "already finished" in cli(*flags, "--resume").err
    assert cli(*flags).status == 0


def test_a_run_says_if_its_grid_reaches_the_ground_and_land_has_no_stroke(cli):
    runs = [
        cli("sample", *SHORE, "--x", x, "--time", "0:8:1", "--fields", "piston", "-o", "out.npz").err
        for x in ("0,100", "0,100,400", "400,500")
    ]
    strokes = [re.findall("stroke is .*", err) for err in runs]
    assert strokes[0] == strokes[1] != strokes[2] == []
    assert ["the fields are NaN" in err for err in runs] == [False, True, True]


def test_a_refusal_of_the_bed_comes_first_and_offers_only_what_works(cli):
    assert "has a sloping bed" in cli("sample", *SHORE, "--z", "-1", "--format", "openfoam", "-o", "inlet").err
    assert "--format seastate" not in cli("export", *SHORE, "-o", "sea.Comp").err
    assert "--format seastate" in cli("export", "regular", "--steep", "-o", "sea.Comp").err
