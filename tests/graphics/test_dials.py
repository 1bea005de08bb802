"""Typed values, and how a sea follows its dials."""

import dataclasses
import math

import numpy as np
import pytest

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.graphics.live.dials import DIALS, dial_readings, set_dial
from wavefield.graphics.live.typed import typed_value
from wavefield.sources.presets import presets


def typed(name, text):
    return typed_value(name, text, DIALS[name].units)


@pytest.mark.parametrize(
    ("name", "texts", "value"),
    [
        ("period", ["8", " 8 ", "8.", "8,0", "8s", "8 S", "8 secs", "T = 8 s", "0.125 Hz", "0,125hz", "8000 ms"], 8),
        ("height", ["0.5", ",5", "0,50 m", "50cm", "500 mm", "5e-1", "+.5 metres", "0,500"], 0.5),
        ("depth", ["1500", "1 500 m", "1,5 km", "1,500.0", "1.500 km"], 1500),
        ("depth", ["10 ft", "10'", "10 feet"], 3.048),
        ("depth", ["inf", "Deep", "deep water", "∞", "h = infinite"], math.inf),
        ("current", ["-1.852", "−1,8520 m/s", "-185.2 cm/s", "-3.6 kn", "-3.6 knots", "-6.6672 km/h"], -1.852),
        ("heading", ["-30", "−30°", "-30 deg", "-30 degrees", "-0.5235987756 rad"], -30),
    ],
)
def test_values_are_read_as_people_type_them(name, texts, value):
    assert [typed(name, text) for text in texts] == pytest.approx([value] * len(texts))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("depth", "ten", "'ten' is not a depth; type a number such as 10 m, or deep"),
        ("period", "deep", "not a period"),
        ("period", "nan", "not a period"),
        ("height", "1e999", "not a height"),
        ("height", "1.2.3", "not a height"),
        ("period", "8 m", "'m' is not a unit of period; use s, ms, min, h"),
        ("height", "8 s", "'s' is not a unit of height; use m, cm, mm, km, ft"),
        ("depth", "8 ms", "'ms' is not a unit of depth"),
        ("depth", "1,500", "could be 1.500 or 1500"),
        ("depth", "-10", "depth must be above 0"),
        ("height", "0", "height must be at least"),
        ("period", "0 Hz", "period must be at least"),
        ("heading", "3000", "heading must be at most 360"),
        ("spread", "100", "spread must be at most"),
    ],
)
def test_a_bad_value_is_named(name, text, message):
    with pytest.raises(wf.InputError, match=message):
        set_dial(open_source("sea", components=16), name, typed(name, text))


@pytest.mark.parametrize("preset", presets())
def test_every_preset_takes_8_seconds_in_10_metres_and_keeps_its_phases(preset):
    source = start = open_source(preset)
    for name, value in (("period", 8), ("depth", 10), ("height", 1.5)):
        source = set_dial(source, name, value)[0]
    assert [dial_readings(source)[name] for name in ("period", "depth", "height")] == pytest.approx(
        [8, 10, 1.5], rel=1e-12
    )
    assert np.ptp(source.sea.omega / start.sea.omega) < 1e-8
    assert source.crest or np.array_equal(source.sea.phase, start.sea.phase)


def test_the_dials_give_the_sea_that_the_flags_give():
    source = open_source("sea", components=64)
    for name, value in {"height": 2, "period": 9.5, "heading": -40, "spread": 12, "depth": math.inf}.items():
        source = set_dial(source, name, value)[0]
    assert source.sea == wf.load("sea", components=64, hs=2, tp=9.5, heading=-40, spread=12, depth=math.inf)


def test_a_focused_group_is_sized_by_its_crest():
    focused = open_source("focused", components=64)
    for source in (focused, dataclasses.replace(focused, recipe=None)):
        sea = set_dial(source, "height", 1.25)[0].sea
        assert float(wf.reference.probe(sea, [0, 0, 0], time=6).eta) == pytest.approx(1.25)


def test_waves_are_held_under_breaking():
    steep, remark = set_dial(open_source("regular", period=8, depth=math.inf), "height", 30)
    assert 2 * steep.sea.amplitude[0] == 14 == math.floor(9.80665 * 8**2 / math.tau / 7) and "held at 14 m" in remark
    shoaled, remark = set_dial(open_source("regular", period=12), "depth", 2)
    assert (shoaled.sea.depth, 2 * shoaled.sea.amplitude[0]) == pytest.approx((2, 1.5)) and "break" in remark


@pytest.mark.parametrize("end", [0, 1])
def test_the_heading_slider_stays_at_the_end_that_it_was_slid_to(end):
    dial = DIALS["heading"]
    turned, _ = set_dial(open_source("regular"), "heading", dial.stop(end))
    assert dial.share(dial_readings(turned)["heading"]) == end


@pytest.mark.parametrize("dial", DIALS.values(), ids=DIALS)
def test_a_slider_rests_on_its_stops(dial):
    assert [dial.stop(dial.share(stop)) for stop in dial.stops] == sorted(set(dial.stops))
    assert len(dial.stops) < 120  # two pixels or more for each


def test_waves_that_run_both_ways_have_no_spread_to_dial():
    standing = open_source("standing")
    partial = dataclasses.replace(standing, sea=dataclasses.replace(standing.sea, amplitude=[1, 0.5]), recipe=None)
    for source in (standing, partial, set_dial(standing, "heading", 37)[0]):
        assert "spread" not in dial_readings(source)
        with pytest.raises(wf.InputError, match="both ways have no spread"):
            set_dial(source, "spread", 20)
    for name in ("group", "crossing", "sea", "splash"):
        assert dial_readings(set_dial(open_source(name), "spread", 80)[0])["spread"] > 70
