"""Seas that tile in space, and loop in time."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.seas.modes import intrinsic_of
from wavefield.seas.tile import tile_sea

FEW = {"hs": 2, "tp": 8, "spread": 25, "depth": 30, "components": 64}
LOOP = {"tile": 410.5, "repeat_period": 61.3}


def assert_repeats(sea, side, period=0.0):
    points = np.array([3.3, -7.1, -2]) + side * np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [-3, 2, 0]])
    flow = wf.reference.probe(sea, points, time=[1.7, 1.7 + period], fields=["eta", "slope_y", "u", "displacement_x"])
    assert np.ptp(flow.to_dataarray().values, axis=(1, 2)).max() < 1e-10


@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")
@pytest.mark.parametrize("seed", range(12))
def test_any_sea_tiles_and_loops_with_its_hs(seed):
    rng = np.random.default_rng(seed)
    sea = random_sea(300, depth=[3.0, 30.0, math.inf][seed % 3], seed=seed)
    side, period = 10 ** rng.uniform(0.5, 3.5), 10 ** rng.uniform(0.5, 3)
    against = sea.with_current(wf.Current(1.4, heading=rng.uniform(0, 360)))
    for before, size, loop in ((sea, side, None), (sea, side, period), (against, 20 + side, None)):
        after, _ = tile_sea(before, size, loop)
        assert_repeats(after, size, loop or 0)
        assert after.hs == pytest.approx(before.hs, rel=1e-12)


def test_a_tile_takes_a_current_second_order_and_an_exact_crest():
    sea = wf.load(**FEW, tile=400, current=0.8, order=2, crest=2.2, crest_time=9)
    assert_repeats(sea, 400)
    assert wf.reference.probe(sea, [400, -800, 0], time=9).eta == pytest.approx(2.2, abs=1e-8)


def test_it_says_how_far_a_wave_moved():
    wavelength = 9.80665 * 8**2 / math.tau
    source = open_source(None, height=1, period=8, depth=math.inf, tile=3.15 * wavelength)
    assert math.tau / source.sea.wavenumber == pytest.approx(1.05 * wavelength)
    assert "wavelengths moved by 5 %, periods by 2.5 % and headings by 0°" in source.notes[0]


def test_opposed_phases_that_meet_keep_their_variance():
    sea = wf.Sea.from_components(amplitude=[0.3, 0.4], omega=[0.78, 0.79], phase=[0, 180])
    assert_allclose(tile_sea(sea, 200)[0].amplitude, [0.5])


def test_a_wave_longer_than_the_tile_takes_its_length_with_a_warning():
    with pytest.warns(wf.ValidityWarning, match="give a tile of 400 m or more"):
        sea = wf.load(height=0.5, period=8, heading=100, tile=20)
    assert_allclose([math.tau / sea.wavenumber, sea.heading], [[20], [90]])


def test_a_short_loop_keeps_many_more_waves_than_it_has_harmonics():
    assert len(wf.load("sea", tile=400, repeat_period=30)) > 10 * len(wf.load("sea", repeat_period=30))


def test_a_looping_wave_is_a_free_wave_on_another_clock():
    sea, grid = wf.load(**FEW, **LOOP), {"x": np.linspace(0, 90, 7), "y": [0, 11, 40], "z": [0, -6]}
    fields, time = ["eta", "potential", "velocity", "acceleration", "dynamic_pressure"], 12.5
    gained = np.degrees((sea.omega - intrinsic_of(sea)) * time)
    free = replace(sea, omega=intrinsic_of(sea), phase=sea.phase + gained, lattice=None)
    expected = wf.reference.sample(free, **grid, time=time, fields=fields)
    assert_matches(sea, wf.sample(sea, **grid, time=time, fields=fields), expected)
    assert_matches(sea, wf.reference.sample(sea, **grid, time=time, fields=fields), expected, "float64")


def test_a_looping_sea_is_stored_whole(cli, tmp_path):
    sea, flags = (
        wf.load("sea", components=64, **LOOP),
        ["sea", "--components", 64, "--tile", 410.5, "--repeat-period", 61.3],
    )
    assert pickle.loads(pickle.dumps(sea)) == sea != replace(sea, lattice=None)
    assert cli("export", *flags, "-o", tmp_path / "typed.toml").status == 0
    assert "tile = 410.5" in (tmp_path / "typed.toml").read_text()
    assert cli("sample", *flags, "--x", "0,1", "-o", tmp_path / "sea.nc").status == 0
    wf.export(sea, tmp_path / "listed.toml")
    assert all(wf.load(tmp_path / name) == sea for name in ("typed.toml", "listed.toml", "sea.nc"))
    assert json.loads(cli("info", tmp_path / "typed.toml", "--json").out)["tile"] == {"side": 410.5, "loop": 61.3}
    assert wf.load(tmp_path / "typed.toml", tile=0) == wf.load("sea", components=64, repeat_period=61.3)

    deeper = open_source(tmp_path / "sea.nc", depth=50)
    assert deeper.sea.lattice is None and "no longer tiles" in deeper.notes[0]
    assert_repeats(wf.load(tmp_path / "sea.nc", tile=500, repeat_period=70), 500, 70)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tile": 0}, "tile must be above 0"),
        ({"tile": math.inf}, "tile must be finite"),
        ({"tile": 400, "repeat_period": -1}, "repeat_period must be above 0"),
        ({**LOOP, "order": 2}, "neither second order nor a Doppler shift"),
        ({**LOOP, "current": 1}, "neither second order nor a Doppler shift"),
        ({"tile": 1, "current": 1.5, "current_heading": 180}, "give a larger tile"),
    ],
)
def test_what_cannot_tile_is_refused(options, message):
    with pytest.raises(wf.InputError, match=message):
        wf.load("regular", **options)
