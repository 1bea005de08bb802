"""`wavefield info`, its flags and its plot."""

import json
import math
from dataclasses import fields

import numpy as np
import pytest
import sample_files as files
from PIL import Image
from sample_files import written

import wavefield as wf
from wavefield.cli.options import SeaOptions
from wavefield.formats.load import open_source
from wavefield.options.sea import SEA_OPTIONS
from wavefield.plots.spectrum import spectrum_figure


def facts(result):
    assert result.status == 0, result.err
    return json.loads(result.out, parse_constant=pytest.fail)


def test_json_has_the_spectrums_statistics(cli):
    got = facts(cli("info", "--hs", 3, "--tp", 9, "--spread", 25, "--heading", -30, "--depth", 40, "--json"))
    names = ("hs", "tp", "heading", "coming_from", "spread", "depth", "components")
    assert [got[name] for name in names] == pytest.approx([3, 9, 330, 300, 25, 40, 1024])
    assert got["regime"] == "intermediate"
    limits = wf.jonswap(hs=3, tp=9, spread=25, heading=-30).realize(depth=40).limits
    assert [limit["value"] for limit in got["limits"]] == [limit.value for limit in limits]


def test_infinite_depth_is_null(cli):
    got = facts(cli("info", "regular", "--depth", "inf", "--period", 10, "--json"))
    assert (got["depth"], got["regime"], got["height"]) == (None, "deep", 3)
    assert got["wavelength"] == pytest.approx(9.80665 * 100 / (2 * math.pi))


@pytest.mark.parametrize(
    ("depth", "period", "speed", "share"),
    [("inf", 10, 9.80665 * 10 / math.tau, 0.5), (4000, 1e5, math.sqrt(9.80665 * 4000), 1)],
)
def test_phase_and_group_speed_in_deep_and_in_shallow_water(cli, depth, period, speed, share):
    wave = ("info", "--height", 1e-6, "--period", period, "--depth", depth)
    got = facts(cli(*wave, "--json"))
    assert (got["phase_speed"], got["group_speed"]) == pytest.approx((speed, share * speed))
    assert f"Phase speed c {speed:.4g} m/s Group speed c_g {share * speed:.4g} m/s" in " ".join(cli(*wave).out.split())


def test_notes_and_warnings_go_to_standard_error(cli, tmp_path):
    result = cli("info", written(tmp_path, "buoy", files.NDBC_REALTIME), "--hs", 9, "--json")
    assert "steepness" in facts(result)["warnings"][0]
    for words in ("record 2021-03-05T01:50", "assumed deep water", "assumed heading", "warning: "):
        assert result.err.count(words) == 1


def test_a_southern_position_parses_as_typed(cli, tmp_path):
    assert facts(cli("info", written(tmp_path, "model", files.WW3), "--site", "-5,20", "--json"))["depth"] == 800


def test_the_report(cli):
    report = " ".join(cli("info", "shallow", "--depth", 1.1).out.split())
    for words in ("Hs 0.9 m", "1.1 m (shallow water)", "H/h 0.818, ABOVE the limit of 0.78", "coming from 270.0°"):
        assert words in report


def test_every_option_is_a_documented_flag(cli):
    assert tuple(field.name for field in fields(SeaOptions)) == tuple(SEA_OPTIONS)
    shown = cli("info", "--help").out
    assert all(f"--{name.replace('_', '-')} " in shown for name in SEA_OPTIONS)


@pytest.mark.parametrize("arguments", [("crossing",), ("regular",), ("--hs", 0, "--tp", 8)])
def test_plot_is_written_without_complaint(cli, tmp_path, arguments):
    result = cli("info", *arguments, "--plot", tmp_path / "a.png")
    assert result.status == 0 and "warning" not in result.err
    with Image.open(tmp_path / "a.png") as picture:
        assert picture.size == (2600, 1320) and np.asarray(picture.convert("L")).std() > 10


@pytest.mark.parametrize("name", ["swell", "focused"])
def test_plot_shows_the_seas_variance_and_heading(name):
    source = open_source(name, heading=60)
    curve, polar, *_ = spectrum_figure(source.plot_content()).axes
    frequency, density = curve.lines[0].get_data()
    assert 4 * math.sqrt(np.trapezoid(density, frequency)) == pytest.approx(source.sea.hs, rel=0.015)
    assert np.degrees(np.median(np.asarray(polar.collections[-1].get_offsets())[:, 0])) == pytest.approx(60, abs=1)


def test_an_unknown_picture_format_leaves_nothing(cli, tmp_path):
    result = cli("info", "--plot", tmp_path / "a.doc")
    assert (result.status, result.out, list(tmp_path.iterdir())) == (2, "", [])
    assert ".png" in result.err
