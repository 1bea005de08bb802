"""What an export says of SeaState's grid, and what it does with a current and bound waves."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavefield as wf
from wavefield.formats.load import open_source

SEA = {"hs": 2, "tp": 9, "depth": 30, "heading": 25, "components": 20, "repeat_period": 100}
TIDE = wf.Current(0.8, heading=10, profile="power") + wf.Current(0.4, heading=290, profile="linear", reach=20)


def stated_current(settings):
    return (
        wf.Current(settings["CurrSSV0"], heading=settings["CurrSSDir"], profile="power")
        + wf.Current(settings["CurrNSV0"], heading=settings["CurrNSDir"], profile="linear", reach=settings["CurrNSRef"])
        + wf.Current(settings["CurrDIV"], heading=settings["CurrDIDir"])
    )


@pytest.mark.parametrize("name", ["sea.Comp", "sea.Elev"])
@pytest.mark.parametrize(("doppler", "depth"), [(True, 30), (False, 30), (True, math.inf)])
@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")
def test_the_settings_add_the_current(tmp_path, name, doppler, depth):
    current = TIDE + wf.Current(1.5, heading=200) + wf.Current(0.7, heading=180)
    sea = wf.load(**SEA | {"depth": depth}, current=current, doppler=doppler)
    report, z = wf.export(sea, tmp_path / name), [0, -7, -25]
    settings = report.settings
    assert (settings["CurrMod"], settings["WvCrntMod"], report.change) == (1, doppler, "The sea is unchanged.")
    assert all(-180 < settings[f"Curr{kind}Dir"] <= 180 for kind in ("SS", "NS", "DI"))
    stated = stated_current(settings).velocity(z, depth=settings["WtrDpth"])
    assert_allclose(stated, current.velocity(z, depth=depth), atol=1e-5)
    ours, theirs = (wf.reference.probe(one, [40, -9, -3], time=[0, 7], fields=["u"]).u for one in (sea, report.sea))
    assert_allclose(theirs, ours, atol=1e-9)
    assert "SeaState add a current" in " ".join(open_source(report.path).notes)


def test_the_current_is_set_as_it_was_in_seastate(tmp_path):
    following = wf.Current(0.8, heading=10, profile="power") + wf.Current(0.4, heading=70, profile="linear", reach=20)
    settings = wf.export(wf.load(**SEA, current=following + wf.Current(0.4, heading=30)), tmp_path / "a.Comp").settings
    names = ("SSV0", "SSDir", "NSV0", "NSDir", "NSRef", "DIV", "DIDir")
    assert [settings[f"Curr{name}"] for name in names] == [0.8, 10, 0.4, 70, 20, 0.4, 30]


@pytest.mark.parametrize("name", ["sea.Comp", "sea.Elev"])
def test_the_settings_add_every_pair_to_a_file_of_linear_waves(tmp_path, name):
    sea = wf.load(**SEA, order=2, pair_cutoff=math.inf)
    linear = np.loadtxt(wf.export(replace(sea, order=1), tmp_path / name).path, skiprows=2)
    report = wf.export(sea, tmp_path / name)
    assert np.array_equal(np.loadtxt(report.path, skiprows=2), linear)
    assert report.settings["WvDiffQTF"] is report.settings["WvSumQTF"] is True
    assert report.settings["WvHiCOffS"] > 2 * sea.omega.max() and report.settings["WvHiCOffD"] > np.ptp(sea.omega)
    assert report.sea.order == 2 and "other pairs" not in str(report) and "pressure lacks" in str(report)


def test_the_pairs_that_seastate_adds_are_measured(tmp_path):
    # Of the short wave's pairs, SeaState takes only the difference, of 1 rad/s, and the sum, of 3.
    waves = wf.Sea.from_components(amplitude=[0.3, 0.02, 0], omega=[1, 2, 1.6], depth=1000)
    report = wf.export(waves.second_order(1.7 / math.tau), tmp_path / "sea.Comp")
    k = waves.wavenumber[:2]
    expected = 0.3 * 0.02 / 2 * math.hypot(k.sum(), np.ptp(k)) / math.sqrt(2)  # Longuet-Higgins, in deep water
    assert f"differs by {expected:.2g} m (rms)" in report.change and "sea is unchanged" not in str(report)


@pytest.mark.parametrize(
    ("name", "spread", "crest", "speed"), [("a.Comp", 25, 7.3135, 4.4586), ("a.Elev", 0, 7.2983, 4.4149)]
)
@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")
def test_the_stated_crest_is_the_one_that_seastate_makes(tmp_path, name, spread, crest, speed):
    """The expected values are from SeaState 5.0's driver, run with the printed settings."""
    sea = wf.load(hs=6, tp=10, depth=40, repeat_period=200, components=100, spread=spread, order=2)
    sea = sea.with_crest(7.2, time=50)
    ours = wf.reference.probe(sea, [0, 0, 0], time=50, fields="u v")
    change = wf.export(sea, tmp_path / name).change
    assert f"crest is {crest:.3g} m, not 7.2 m" in change
    assert f"is {speed:.3g} m/s, not {math.hypot(ours.u, ours.v):.3g} m/s" in change


@pytest.mark.parametrize(
    ("options", "name", "message"),
    [
        ({"current": 1, "spread": 20}, "sea.Comp", "Doppler shift.*long-crested.*--format seastate.*--no-doppler"),
        ({"current": 1, "order": 2}, "sea.Elev", "Doppler shift only to a linear"),
        ({"current": TIDE + wf.Current(0.1, profile="linear", reach=5)}, "sea.Comp", "one linear current"),
        ({"tile": 500}, "sea.Comp", "tiles and loops"),
        ({"tile": 500}, "sea.swd", "tiles and loops.*--tile alone"),
        ({"current": 1}, "sea.swd", "current.*toml.*--current 0"),
        ({"order": 2}, "sea.csv", "second order.*toml.*--order 1"),
        (
            {"current": 1, "order": 2},
            "wave_frequencies.txt",
            "current and is of second order.*--current 0 and --order 1",
        ),
    ],
)
def test_what_a_format_would_lose_is_refused(tmp_path, options, name, message):
    with pytest.raises(wf.InputError, match=message):
        wf.export(wf.load(**SEA, **options), tmp_path / name)
    assert not any(tmp_path.iterdir())


def steps_taken(settings):
    """As SeaState counts them in WaveMod 7, with its single-precision frequency step."""
    count = math.ceil(math.tau / (settings["WaveDT"] * float(np.float32(math.tau / settings["WaveTMax"]))))
    while pow(223092870, 32, count):  # the product of the primes to 23
        count += 1
    return 2 * count


@pytest.mark.parametrize("duration", [100, 600, 1800, 3600, 14400])
@pytest.mark.parametrize("step", [0.1, 0.25, 0.5])
def test_wavedt_halves_exactly_and_the_memory_is_stated(tmp_path, duration, step):
    report = wf.export(wf.load(**SEA), tmp_path / "sea.Comp", duration=duration, time_step=step)
    steps = round(2 * duration / step)
    assert steps_taken(report.settings) == steps
    assert f"steps of {step / 2:g} s" in str(report)
    size, unit = re.search(r"([\d.]+) (.B) for the 3,610", str(report)).groups()
    assert float(size) * {"MB": 1e6, "GB": 1e9}[unit] == pytest.approx(84 * 3610 * steps, rel=0.05)


def test_a_step_at_which_seastate_would_drop_waves_is_shortened(tmp_path):
    report = wf.export(wf.load(**SEA), tmp_path / "sea.Comp", time_step=5)
    assert 1 < math.pi / report.settings["WaveDT"] / report.sea.omega.max() < 1.1
    assert "WaveDT is not 5 s" in str(report)


def test_the_advised_spacing_keeps_a_wave_between_nodes(tmp_path):
    sea = wf.load("regular")
    spacing = float(re.search(r"under ([\d.]+) m", str(wf.export(sea, tmp_path / "sea.Comp")))[1])
    nodes = wf.reference.sample(sea, x=spacing * np.array([-1.5, -0.5, 0.5, 1.5])).eta.values
    assert 0.01 < 1 - nodes @ [-1, 9, 9, -1] / 16 / sea.amplitude[0] < 0.022


def test_the_reports_say_how_long_a_simulation_may_run(tmp_path):
    sea = wf.load("regular")
    assert "may run for longer" in str(wf.export(sea, tmp_path / "sea.Comp"))
    whole, cut = (str(wf.export(sea, tmp_path / "sea.Elev", duration=duration)) for duration in (None, 100))
    assert "longer than WaveTMax, 7 s, is a fatal error" in whole
    assert "only the elevation is exact" in cut and "only the elevation is exact" not in whole


def test_an_swd_report_has_gravity_as_the_file_does(tmp_path):
    held = wf.export(wf.Sea.regular(height=1, period=8), tmp_path / "sea.swd").sea
    gravity, k = float(np.float32(9.80665)), float(np.float32(held.wavenumber[0]))
    assert held.gravity == gravity
    assert held.omega[0] == pytest.approx(math.sqrt(gravity * k), rel=1e-14)
