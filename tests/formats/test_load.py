"""Presets, and the options that change them."""

import math

import numpy as np
import pytest
import sample_files as files
from sample_files import written

import wavefield as wf
from wavefield.cli.options import SEA_HELP
from wavefield.formats.exports.export import export
from wavefield.formats.load import open_source
from wavefield.seas.sea import summary_of
from wavefield.sources.build import build_source
from wavefield.sources.presets import presets

CHANGES = {
    "hs": 0.04,
    "tp": 2.5,
    "gamma": 1.5,
    "spread": 33,
    "height": 0.03,
    "period": 4,
    "heading": -50,
    "coming_from": 10,
    "depth": 77,
    "components": 50,
    "seed": 5,
    "record": "first",
    "site": 1,
    "cutoff": 0.7,
    "column": 9,
    "gauge_x": (1, 2),
    "rate": 3,
    "sensor_z": -2,
}


@pytest.mark.parametrize("name", presets())
def test_presets_are_linear_and_head_along_x(name):
    source = open_source(name)
    assert not any(limit.exceeded for limit in source.limits) and source.notes == ()
    along = math.cos(math.radians(summary_of(source.sea).heading))
    assert 0.5 < along < 0.95 if source.sea.bed else along > 0.95  # waves come to a beach at an angle, to refract
    assert name in SEA_HELP


def test_presets_have_their_stated_sizes():
    assert wf.load() == wf.load("sea") == wf.jonswap(hs=3, tp=8, spread=25).realize(depth=35)
    assert (wf.load("storm").hs, wf.load("flume").hs) == pytest.approx((15, 0.05))
    for height, crest in ((None, 2.5), (3, 1.5)):
        group = wf.load("focused", height=height, depth=20)
        assert group.amplitude @ np.cos(6 * group.omega + np.radians(group.phase)) == pytest.approx(crest)


def test_options_alone_are_the_librarys_own_seas():
    assert wf.load(hs=3, tp=9, spread=25, depth=40) == wf.jonswap(hs=3, tp=9, spread=25).realize(depth=40)
    assert wf.load(hs=3, tp=9, gamma=2, coming_from=5, seed=3) == wf.jonswap(
        hs=3, tp=9, gamma=2, coming_from=5
    ).realize(seed=3)
    assert wf.load(height=1.7, period=9.1, heading=-25) == wf.Sea.regular(height=1.7, period=9.1, heading=-25)
    assert wf.load(hs=2) == wf.load("sea", hs=2)
    assert wf.load(period=9) == wf.load("regular", period=9)


@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")
@pytest.mark.parametrize(
    "name", ["sea", "regular", "crossing", "standing", "focused", "RECORD", "COMPONENTS", "NDBC_REALTIME", "WW3"]
)
def test_no_option_is_ignored(tmp_path, name):
    source = name if name.islower() else written(tmp_path, "file", getattr(files, name))
    plain = wf.load(source)
    for option, value in CHANGES.items():
        try:
            changed = open_source(source, **{option: value})
        except wf.InputError as error:
            assert option.replace("_", "-") in str(error) and option not in ("tp", "heading", "coming_from", "depth")
            continue
        assert changed.sea != plain or (name, option) == ("WW3", "record"), option
        bulk = changed.spectrum or summary_of(changed.sea)
        if option in ("hs", "tp", "heading", "spread") and (name, option) != ("crossing", "spread"):
            turn = 180 if name == "standing" else 360  # a standing wave has only an axis
            assert getattr(bulk, option) % turn == pytest.approx(value % turn, rel=0.01), option


def test_a_repeat_period_applies_to_spectra_alone():
    assert wf.load(hs=3, tp=9, repeat_period=600) == wf.jonswap(hs=3, tp=9).realize(repeat_period=600)
    with pytest.raises(wf.InputError, match="--repeat-period does not apply to regular"):
        wf.load("regular", repeat_period=600)


def test_a_sum_of_spectra_is_scaled_and_turned_whole():
    before, after = open_source("crossing").spectrum, open_source("crossing", hs=6, tp=24, heading=90).spectrum
    frequency, heading = np.linspace(0.05, 0.3, 40)[:, None], np.arange(0, 360, 15)
    expected = before.density(frequency, heading) * 2 * (6 / before.hs) ** 2
    turned = after.density(frequency / 2, heading + 90 - before.heading)
    np.testing.assert_allclose(turned, expected, rtol=2e-3, atol=1e-9)


def test_only_the_finished_sea_is_warned_of(tmp_path):
    path = written(tmp_path, "steep.csv", "height,period\n9,4\n")
    assert wf.load(path, height=1).amplitude == pytest.approx([0.5])
    with pytest.warns(wf.ValidityWarning, match="steepness") as caught:
        wf.load(path, depth=30)
    assert len(caught) == 1
    with pytest.warns(wf.ValidityWarning, match="steepness"):
        wf.load("focused", height=14)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("strom", {}, "Did you mean 'storm'"),
        ("absent.csv", {}, "no such file"),
        ("x" * 300 + ".csv", {}, "too long"),
        (".", {}, "folder"),
        (3, {}, "got int"),
        ("sea", {"heading": 1, "coming_from": 2}, "not both"),
        ("sea", {"hs": 1, "height": 2}, "not both"),
        ("sea", {"period": 8}, "takes --tp"),
        ("regular", {"spread": 20}, "too few directions"),
        ("crossing", {"hs": math.nan}, "hs must be finite"),
        ("regular", {"depth": -3}, "depth must be above 0"),
        ("sea", {"components": 10**7}, "at most 1,000,000"),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load(source, **options)


@pytest.mark.parametrize("name", ["sea.swd", "sea.Comp", "sea.Elev", "wave_frequencies.txt", "moordyn.txt"])
def test_exported_files_load(tmp_path, name):
    sea = wf.jonswap(hs=2, tp=8, heading=20).realize(24, depth=30, repeat_period=100)
    export(sea, tmp_path / name)
    loaded, place = (
        wf.load(tmp_path / name, depth=30 if name.endswith("txt") else None),
        {"x": [0, 40], "y": 7, "z": -5, "time": [0, 13.3], "fields": ["u"]},
    )
    np.testing.assert_allclose(wf.reference.sample(loaded, **place).u, wf.reference.sample(sea, **place).u, atol=1e-5)


@pytest.mark.parametrize("name", ["out.nc", "out.zarr", "out.npz"])
def test_sampled_outputs_load(cli, tmp_path, name):
    assert cli("sample", "regular", "--x", "0:4:1", "-o", tmp_path / name).status == 0
    assert wf.load(tmp_path / name) == wf.load("regular")


def test_components_are_not_a_spectrum():
    with pytest.raises(wf.InputError, match="open it with load"):
        wf.read_spectrum("regular")


@pytest.mark.parametrize(
    ("preset", "options"),
    [
        ("sea", {"hs": 2, "gamma": 2, "coming_from": 10, "depth": 50, "seed": 3, "components": 64}),
        ("crossing", {"repeat_period": 600, "components": 64}),
        ("focused", {"height": 3, "tp": 8}),
        ("regular", {"depth": 40}),
        (None, {"hs": 2, "tp": 9}),
    ],
)
def test_a_source_keeps_the_recipe_that_makes_it_again(preset, options):
    source = open_source(preset, **options)
    assert not source.recipe.options
    assert build_source(source.recipe, {}).sea == source.sea


@pytest.mark.parametrize(("preset", "options"), [("crossing", {"hs": 2}), ("regular", {"height": 1})])
def test_a_sea_that_was_reshaped_has_no_recipe(preset, options):
    assert open_source(preset, **options).recipe is None
