import math
import pickle

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.integrate import quad
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.formats.load import open_source

pytestmark = pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")

ALONG_WALL = {"y": [-20, 3.0], "z": [-9, -1.0], "time": [0, 4.4]}


@pytest.mark.parametrize("heading", [0, 35, 140, -100, 90])
@pytest.mark.parametrize(
    "change",
    [lambda sea: sea, wf.Sea.second_order, lambda sea: sea.with_current(wf.Current(0.6, heading=270, profile="power"))],
)
def test_no_water_crosses_a_wall_that_reflects_all(heading, change):
    sea = wf.Sea.from_components(amplitude=[0.5, 0.3], omega=[0.7, 0.9], heading=heading, phase=[10, 80], depth=15)
    walled = change(sea.with_wall(37))
    assert walled == change(sea).with_wall(37)
    assert_allclose(wf.reference.sample(walled, x=37, **ALONG_WALL, fields="u").u, 0, atol=1e-12)


def test_a_partial_reflection_has_the_textbook_envelope_and_its_parts_can_be_told_apart():
    wave = wf.Sea.regular(height=2, period=8, depth=20, phase=33)
    sea, quarter = wave.with_wall(50, 0.4), math.pi / 2 / wave.wavenumber[0]
    eta = wf.reference.sample(sea, x=[50, 50 - quarter], time=np.arange(16) / 2).eta
    assert_allclose(math.sqrt(2) * eta.std("time"), [1.4, 0.6])
    assert sea.towards(0) == wave and sea.towards(180).amplitude == pytest.approx([0.4])
    assert sea.with_wall(7, 1) == wave.with_wall(7) and sea.with_wall(7, 0).hs == pytest.approx(wave.hs)


def test_only_the_waves_that_travel_towards_it_are_reflected():
    sea = wf.Sea.from_components(amplitude=[1, 0.2, 0.3], omega=[0.6, 0.7, 0.8], heading=[170, 20, 90])
    assert sea.with_wall().heading.tolist() == [170, 20, 90, 10]


def test_a_tiled_sea_still_tiles():
    sea = wf.load("sea", components=16, tile=300, wall=41)
    assert_allclose(*wf.reference.sample(sea, x=[-20, -320.0], time=3).eta, atol=1e-9)


@pytest.mark.parametrize("name", ["sea.toml", "sea.nc", "sea.zarr", "sea.npz"])
def test_a_stored_wall_stays_a_wall_when_the_water_changes(cli, tmp_path, name):
    path, command = tmp_path / name, ["export"] if name.endswith("toml") else ["sample", "--x", 0]
    assert cli(*command, "regular", "--wall", -30, "--reflection", 0.5, "-o", path).status == 0
    assert wf.load(path) == wf.load("regular").with_wall(-30, 0.5)
    assert wf.load(path, depth=9, reflection=1) == wf.load("regular", depth=9).with_wall(-30)
    assert open_source(path).sea._wall[:2] == (-30, 0.5)


def test_a_scene_of_many_components_and_a_pickle_keep_the_wall(tmp_path):
    sea = random_sea(60).with_wall(12, 0.7)
    wf.export(sea, tmp_path / "sea.toml")
    assert "version = 4" in (tmp_path / "sea.toml").read_text()
    for copy in (wf.load(tmp_path / "sea.toml"), pickle.loads(pickle.dumps(sea))):
        assert copy == sea and copy._wall == sea._wall


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: wf.load("regular", wall=0, reflection=1.2), "reflection must be"),
        (lambda: wf.load("regular", reflection=0.5), "--reflection needs a wall"),
        (lambda: wf.load("regular", wall=math.nan), "wall must be"),
        (lambda: wf.load("regular", wall=1e15), "so far away"),
        (lambda: wf.load("regular", wall=0, current=1), "through the wall"),
        (lambda: wf.load("regular").with_wall().with_current(wf.Current(1, heading=45)), "through the wall"),
        (lambda: wf.load("sea", wall=0, crest=4), "wall's symmetry"),
        (lambda: wf.load("regular").towards(180), "no component"),
        (lambda: wf.sample(wf.load("regular", current=1), x=0, fields="flap"), "still water"),
    ],
)
def test_what_cannot_be_is_refused(make, message):
    with pytest.raises(wf.InputError, match=message):
        make()


@pytest.mark.parametrize("period", [0.7, 2, 15])
@pytest.mark.parametrize(("paddle", "shape"), [("piston", lambda z: 1), ("flap", lambda z: 1 + z / 0.8)])
def test_a_paddle_moves_the_water_as_the_wave_does_once_projected_on_its_profile(paddle, shape, period):
    """The waves that die away near a paddle are orthogonal to the cosh profile."""
    sea = wf.Sea.regular(height=0.01, period=period, depth=0.8, heading=25, phase=40)
    where = {"x": 0, "y": 0.3, "time": 0.2}

    def project(motion):
        return quad(lambda z: motion(z) * math.cosh(sea.wavenumber[0] * (z + 0.8)), -0.8, 0)[0]

    water = project(lambda z: wf.reference.sample(sea, **where, z=z, fields="displacement_x").displacement_x.item())
    for engine in (wf, wf.reference):
        assert engine.sample(sea, **where, fields=paddle)[paddle].item() * project(shape) == pytest.approx(water, 1e-5)


@pytest.mark.parametrize("depth", [3.0, math.inf])
def test_paddles_have_every_entry_point(depth):
    sea, options = random_sea(depth=depth, hs=0.1), {"y": np.arange(7) / 2, "time": 3.0, "fields": ["piston", "flap"]}
    expected = wf.reference.sample(sea, x=0, **options)
    assert_matches(sea, wf.sample(sea.second_order(), x=0, **options), expected)
    traced = wf.as_jax(sea, fields=options["fields"])(0.0, options["y"], time=3.0)
    assert_matches(sea, {name: traced[name] for name in expected}, expected)


def test_a_paddle_signal_needs_no_x_starts_at_rest_and_states_its_stroke(cli, tmp_path):
    sea, path = ["--height", 0.1, "--period", 1.6, "--depth", 0.7, "--heading", 20], tmp_path / "paddle.nc"
    done = cli("sample", *sea, "--y", "0:3:0.5", "--time", "0:20:0.02", "--ramp", 5, "--fields", "piston", "-o", path)
    signal = xr.load_dataset(path).piston
    assert not signal.isel(time=0).any()
    assert f"piston: the greatest stroke is {np.ptp(signal.values):.3g} m" in done.out + done.err
    wave = wf.load(height=0.1, period=1.6, depth=0.7, heading=20)
    later = wf.sample(wave, y=signal.y, time=signal.time[300:], fields="piston").piston
    assert_allclose(signal[300:].squeeze(), later, atol=1e-6)
