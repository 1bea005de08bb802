"""Small inputs with known answers, each a mistake that wave codes have made, on the oracle and the kernels."""

import tracemalloc
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavefield as wf


@pytest.fixture(params=[wf.reference, wf], ids=["oracle", "kernels"])
def engine(request, device):
    return request.param


def value(engine, sea, name, point=(0, 0, 0), time=0.0):
    return engine.probe(sea, point, time=time, fields=[name], dtype="float64")[name].values


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_no_overflow_at_large_kh(engine, dtype):
    sea = wf.Sea.regular(height=0.2, period=2, depth=1000)
    flow = engine.probe(sea, [[0, 0, -1], [0, 0, -1000]], fields=["u", "dynamic_pressure"], dtype=dtype)
    assert_allclose(
        flow.to_dataarray(), [[0.114833185, 0], [367.419396, 0]], 1e-8 if dtype == "float64" else 1e-5, 1e-30
    )
    assert wf.Wave(period=2, depth=1000).group_speed == pytest.approx(1.560776823, abs=1e-9)


@pytest.mark.parametrize(
    ("period", "depth", "k"),
    [(10, 30, 0.0457757051891), (20, 2, 0.0711761365128), (100, 0.5, 0.0283758642699), (1, 5000, 4.02567824939)],
)
def test_wave_numbers_in_the_extremes(period, depth, k):
    assert wf.Sea.regular(height=0, period=period, depth=depth).wavenumber[0] == pytest.approx(k, rel=2e-12)


def test_pressure_follows_the_heading_which_is_in_degrees(engine):
    sea = wf.Sea.regular(height=2, period=10, depth=30, heading=90)
    points = [[0, 0, -5], [77, 0, -5], [0, 20, -5], [-31, 20, -5]]
    assert_allclose(value(engine, sea, "dynamic_pressure", points), [8275.2715] * 2 + [5042.8101] * 2, 0, 5e-5)
    assert value(engine, sea, "eta", (0, 20, 0)) == pytest.approx(0.609383, abs=5e-7)


def test_signs_of_time_and_phase(engine):
    sea = wf.Sea.regular(height=2, period=10, phase=90)
    assert value(engine, sea, "eta", time=1) == pytest.approx(-0.587785, abs=5e-7)


def test_a_sea_from_the_west_travels_east(engine):
    sea = wf.Sea.regular(height=2, period=10, coming_from=270)
    assert value(engine, sea, "eta", (wf.Wave(period=10).phase_speed * 2, 9, 0), time=2) == pytest.approx(1)
    assert wf.jonswap(hs=1, tp=8, coming_from=0).heading == 270


@pytest.mark.parametrize("spread", [0, 1, 30, 81])
@pytest.mark.parametrize("components", [1, 7, 300])
def test_spreading_loses_no_energy(spread, components):
    assert wf.jonswap(hs=2.5, tp=12, spread=spread).realize(components).hs == pytest.approx(2.5, rel=1e-14)


def test_spreading_is_not_cut_at_north():
    spectrum = wf.jonswap(hs=2, tp=10, heading=30, spread=30)
    assert spectrum.density(0.1, 350) == pytest.approx(spectrum.density(0.1, 70))
    spectrum = wf.jonswap(hs=2, tp=10, coming_from=30, spread=30)
    assert spectrum.density(0.1, 270 - 350) == pytest.approx(spectrum.density(0.1, 270 - 70))


def test_a_repeating_record_has_the_spectrum_s_variance(engine):
    for seed in range(4):
        sea = wf.jonswap(hs=1.25, tp=8, spread=30).realize(64, seed=seed, repeat_period=200)
        assert value(engine, sea, "eta", (5, 8, 0), np.arange(400) / 2).var() == pytest.approx(0.09765625, rel=1e-9)


def test_spectra_heed_their_parameters():
    assert wf.bretschneider(hs=5, tp=10).density(0.1) == pytest.approx(22.383187, abs=5e-6)
    spectrum = wf.jonswap(hs=5, tp=10, gamma=3.3)
    assert spectrum.density(0.09) / spectrum.density(0.1) == pytest.approx(0.409847, abs=5e-7)


def test_the_sea_does_not_depend_on_the_grid(engine):
    sea = wf.jonswap(hs=2, tp=8, heading=20, spread=25).realize(48)
    coarse, fine = (engine.sample(sea, x=np.arange(0, 256, step), y=np.arange(0, 64, step)).eta for step in (2, 1))
    assert (coarse.shape, coarse.dims) == ((32, 128), ("y", "x"))
    assert_allclose(fine[::2, ::2], coarse, atol=1e-4 * sea.hs / 4)
    assert fine.sel(x=200, y=7) == pytest.approx(value(wf.reference, sea, "eta", (200, 7, 0)), abs=1e-4 * sea.hs / 4)


def test_a_long_record_needs_little_memory(engine):
    sea, time = wf.jonswap(hs=2, tp=8).realize(96), np.arange(216_000) / 20
    tracemalloc.start()
    eta = engine.probe(sea, [0, 0, 0], time=time).eta.values
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < time.nbytes * len(sea) / 4
    direct = np.cos(np.outer(time[::997], sea.omega) + np.radians(sea.phase)) @ sea.amplitude
    assert_allclose(eta[::997], direct, atol=1e-4 * sea.hs / 4)


def test_a_drifting_particle_is_still_on_the_surface_after_four_minutes(engine):
    sea, time = wf.load("regular"), np.arange(200, 240.0)
    path = engine.probe(sea, [0, 0, 0], time=time, fields="position", drift=True).squeeze()
    eta = sea.amplitude * np.cos(sea.omega * time - sea.wavenumber * path.position_x.values)
    k, a = sea.wavenumber[0], sea.amplitude[0]
    assert np.abs(path.position_z - eta).max() < k * a * a / np.tanh(k * sea.depth)  # the slope times the sway


@pytest.mark.parametrize(("phase", "expected"), [(0, 39.52), (180, 0)])
def test_twins_drift_as_the_one_wave_that_they_are(engine, phase, expected):
    sea = wf.Sea.regular(height=1, period=8) + wf.Sea.regular(height=1, period=8, phase=phase)
    x = engine.probe(sea, [0, 0, 0], time=800, fields="position_x", drift=True).position_x.item()
    orbit = sea.hs / np.sqrt(8) * np.sin(800 * sea.omega[0] - sea.wavenumber[0] * expected)
    assert x - orbit == pytest.approx(expected, abs=0.01)


def test_a_heading_and_its_compass_direction_are_the_same_wave():
    sea = wf.Sea.regular(height=1, period=8, heading=10.1) + wf.Sea.regular(height=1, period=8, coming_from=259.9)
    assert sea.hs == pytest.approx(2 * np.sqrt(2))


@pytest.mark.parametrize("stretching", ["wheeler", "vertical"])
def test_a_linear_stretching_rule_warns_at_second_order(stretching):
    sea, options = wf.Sea.regular(height=6, period=10, depth=50).second_order(), {"stretching": stretching}
    calls = [
        lambda fields: wf.sample(sea, x=0, fields=fields, chunks="auto", **options),
        lambda fields: wf.probe(sea, [0, 0, 0], fields=fields, **options),
        lambda fields: wf.evaluator(sea, points=[[0, 0, 0]], fields=fields, **options),
        lambda fields: wf.as_jax(sea, fields=fields, **options),
    ]
    for call in calls:
        with pytest.warns(wf.ValidityWarning, match='rule for linear seas.*choose "extrapolation"'):
            call("total_pressure")
        with warnings.catch_warnings(action="error", category=wf.ValidityWarning):
            call("eta")
