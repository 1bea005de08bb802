"""A GPU's plans against the oracle. They run on the CPU where there is no GPU; test_kernels.py has larger cases."""

import numpy as np
import pytest
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.kernels import numerics

LINEAR = random_sea(37, wavenumbers=(0.03, 0.5))
SEAS = {"linear": LINEAR, "second order": random_sea(11, wavenumbers=(0.03, 0.3)).second_order(np.inf)}
AXES = {"x": np.arange(19) * 1.3 - 7, "y": np.arange(7)[::-1] * 0.9, "z": [0.2, -0.3, -2, -7, -30]}
POINTS = np.random.default_rng(0).uniform([-40, -30, -9], [55, 12, 0], (53, 3))
WHEELER = {"fields": ["eta", "u"], "stretching": "wheeler"}

each_sea = pytest.mark.parametrize("sea", SEAS.values(), ids=SEAS)


@pytest.fixture(autouse=True)
def planned_as_a_gpu(device, monkeypatch):
    monkeypatch.setattr(numerics, "_PLANNED_AS_CPU", set())


def assert_matches_away_from_the_surface(sea, got, expected):
    """A point within the error of the surface may fall on either side of it."""
    clear = abs(expected.z - expected.eta) > 1e-4 * sea.hs / 4
    assert_matches(sea, got, expected, where=clear.transpose(*expected.u.dims).values)


@each_sea
@pytest.mark.parametrize("method", ["separable", "gridding", "direct"])
def test_a_frame_of_a_grid(method, sea):
    got = wf.evaluator(sea, **AXES, **WHEELER, method=method)(3.0)
    assert_matches_away_from_the_surface(sea, got, wf.reference.sample(sea, **AXES, time=3.0, **WHEELER))


@each_sea
@pytest.mark.parametrize("method", ["interpolation", "direct"])
def test_a_frame_of_scattered_points(method, sea):
    got = wf.evaluator(sea, points=POINTS, **WHEELER, method=method)(3.0)
    assert_matches_away_from_the_surface(sea, got, wf.reference.probe(sea, POINTS, time=3.0, **WHEELER))


@pytest.mark.parametrize(("sea", "method"), [("linear", "record"), ("second order", "record"), ("linear", "direct")])
def test_records(sea, method):
    arguments = SEAS[sea], POINTS[:3]
    got = wf.probe(*arguments, time=np.arange(301) * 0.3, **WHEELER, method=method)
    assert_matches_away_from_the_surface(SEAS[sea], got, wf.reference.probe(*arguments, time=got.time, **WHEELER))


def test_points_in_several_patches():
    points = np.vstack([POINTS, POINTS[:17] + np.array([3e4, -2e4, 0])])
    got = wf.probe(LINEAR, points, time=[0, 1], fields="w", method="interpolation", memory=1e6)
    assert_matches(LINEAR, got, wf.reference.probe(LINEAR, points, time=[0, 1], fields="w"))


def test_pairs_that_do_not_fit_the_budget():
    sea, axes = random_sea(301).second_order(np.inf), {"x": AXES["x"], "y": AXES["y"]}
    assert_matches(sea, wf.sample(sea, **axes, memory=1e6), wf.reference.sample(sea, **axes))
