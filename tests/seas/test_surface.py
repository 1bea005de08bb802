"""A surface released from rest, against the Hankel transform, d'Alembert's solution and its own nodes."""

import math
import re

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.special import j0
from support import run_python

import wavefield as wf
from wavefield.seas import surface

X, Y = np.linspace(-20, 20, 41), np.linspace(-18, 17, 36)


def hump(x=X, y=Y, height=0.3, radius=2.5):
    return height * np.exp(-(x**2 + y[:, None] ** 2) / (2 * radius**2))


def hankel_rings(transform, r, time, depth):
    """∫ η̂(k) cos ωt J₀(kr) k dk, by the midpoint rule in √k."""
    root = (np.arange(4000) + 0.5) * 3 / 4000
    k = root**2
    omega = np.sqrt(9.80665 * k * np.tanh(k * depth))
    return j0(np.multiply.outer(r, k)) @ (transform(k) * np.cos(omega * time) * k * 2 * root * 3 / 4000)


def eta_of(sea, x, y, time=0.0):
    return wf.reference.sample(sea, x=x, y=y, time=time).eta.values


@pytest.mark.parametrize(("depth", "limit"), [(2.0, 1e-5), (12.0, 1e-5), (math.inf, 2e-4)])
def test_a_round_hump_spreads_as_its_hankel_transform_for_as_long_as_is_said(depth, limit, caplog):
    sea = wf.Sea.from_surface(X, Y, hump(), depth=depth)
    lasting = float(re.search(r"holds on its grid for about (\S+) s", caplog.text)[1])
    assert len(sea) < 45_000 and lasting > 12

    def error(time):
        r = np.hypot(X[::8] + 0.3, Y[::7, None])
        expected = hankel_rings(lambda k: 0.3 * 2.5**2 * np.exp(-((2.5 * k) ** 2) / 2), r, time, depth)
        return np.abs(eta_of(sea, X[::8] + 0.3, Y[::7], time) - expected).max() / 0.3

    assert max(map(error, (0, 1.5, 4))) < limit
    assert error(lasting) < 2e-3 < error(4 * lasting)


@pytest.mark.parametrize(
    ("x", "y"),
    [(np.arange(9.0), np.arange(6.0)), (5e5 - 2.5 * np.arange(8), 6e6 + np.arange(7)), (np.arange(5), -np.arange(5))],
)
def test_any_surface_starts_at_rest_through_its_nodes(x, y):
    eta = np.pad(np.random.default_rng(0).uniform(0, 0.05, (len(y) - 2, len(x) - 2)), 1)
    sea = wf.Sea.from_surface(x, y, eta, depth=3, gravity=9.8, density=1000)
    start = wf.reference.sample(sea, x=x, y=y, fields=["eta", "velocity", "potential"])
    assert (sea.depth, sea.gravity, sea.density) == (3, 9.8, 1000)
    assert_allclose(start.eta, eta, atol=1e-7)
    assert_allclose(start[["u", "v", "w", "potential"]].to_dataarray(), 0, atol=1e-7)


def test_the_volume_spreads_and_is_kept():
    sea, wide = wf.Sea.from_surface(X, Y, hump(), depth=2), np.arange(-70.0, 70)
    assert wf.sample(sea, x=wide, y=wide, time=[0, 9]).eta.sum(["y", "x"]).values == pytest.approx(
        hump().sum(), rel=1e-4
    )
    assert abs(eta_of(sea, [70.0], [0.0])) < 1e-6


@pytest.mark.parametrize("along", ["x", "y"])
def test_a_single_row_splits_in_two_as_dalembert_has_it(along):
    def ridge(x):
        return 1e-4 * np.exp(-((x / 100) ** 2))

    x, speed = np.linspace(-600, 600, 121), math.sqrt(9.80665 * 0.1)
    axes = {"x": 7.0, "y": 7.0} | {along: x}
    with pytest.warns(wf.ValidityWarning, match="Ursell"):
        sea = wf.Sea.from_surface(**axes, eta=ridge(x), depth=0.1)
    later = eta_of(sea, **{"x": -50.0, "y": -50.0} | {along: x}, time=300)
    assert_allclose(later, (ridge(x - 300 * speed) + ridge(x + 300 * speed)) / 2, atol=1e-9)


def test_a_data_array_is_read_by_the_names_of_its_dimensions():
    eta = xr.DataArray(hump(X - 3, X), {"north": X, "east": X})
    sea = wf.Sea.from_surface(X, X, eta.values)
    assert wf.Sea.from_surface(eta.east, eta.north, eta) == wf.Sea.from_surface(eta.east, eta.north, eta.T) == sea
    assert wf.Sea.from_surface(X, X, eta.rename(east="x", north="y").T) == sea


def test_doubts_are_warned_of():
    with pytest.warns(wf.ValidityWarning, match="at the edge of its grid"):
        sea = wf.Sea.from_surface(X[:9], Y[:8], np.full((8, 9), 0.01))
    assert_allclose(eta_of(sea, X[:9], Y[:8]), 0.01, atol=1e-7)
    with pytest.warns(wf.ValidityWarning, match="beyond linear theory"):
        wf.Sea.from_surface(X, Y, hump(height=8))


def test_a_rough_surface_is_padded_less_before_it_is_refused(monkeypatch):
    eta = np.pad(np.random.default_rng(0).uniform(0, 0.01, (34, 39)), 1)
    monkeypatch.setattr(surface, "MAX_COMPONENTS", 3000)
    sea = wf.Sea.from_surface(X, Y, eta)
    assert len(sea) <= 3000
    assert_allclose(eta_of(sea, X, Y[::5]), eta[::5], atol=1e-7)
    monkeypatch.setattr(surface, "MAX_COMPONENTS", 2000)
    with pytest.raises(wf.InputError, match="take every second row"):
        wf.Sea.from_surface(X, Y, eta)


@pytest.mark.parametrize(
    ("x", "y", "eta", "reason"),
    [
        (X, Y, hump().T, r"shape \(y, x\), which is \(36, 41\); got \(41, 36\); transpose it"),
        (X**3, Y, hump(), "x must rise or fall in even steps"),
        (X, 0 * Y, hump(), "y must rise or fall in even steps"),
        (X, Y, np.nan * hump(), "eta must be finite"),
        (X, Y, 0 * hump(), "0 everywhere"),
        (0, 0, 1, "at least two"),
        (*np.meshgrid(X, Y), hump(), "x must be a number or a 1-D array"),
    ],
)
def test_bad_input_is_refused(x, y, eta, reason):
    with pytest.raises(wf.InputError, match=reason):
        wf.Sea.from_surface(x, y, eta)


def test_the_splash_sorts_its_rings_with_the_longest_outside():
    r = np.linspace(0, 20, 401)
    eta = eta_of(wf.load("splash"), r, 0.0, 11.0)
    expected = hankel_rings(lambda k: 0.3 * 0.8**4 * k**2 * np.exp(-((0.8 * k) ** 2) / 2), r, 11.0, 3)
    assert_allclose(eta, expected, atol=0.02 * expected.max())
    crossings = r[1:][(eta[1:] * eta[:-1] < 0) & (r[1:] > 8)]
    assert len(crossings) == 6 and np.all(np.diff(crossings, 2) > 0)


def test_only_the_splash_pays_for_the_splash():
    program = """
        import sys, wavefield as wf
        from wavefield.sources.presets import _splash

        wf.load("sea")
        assert not _splash.cache_info().misses
        wf.load("splash")
        print({"jax", "xarray"} & set(sys.modules))
    """
    assert run_python(program) == "set()\n"
