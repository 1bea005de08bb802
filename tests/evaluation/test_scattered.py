"""Interpolation at scattered points, against the oracle."""

import math

import jax
import numpy as np
import pytest
from support import ALL_FIELDS, FLOW_FIELDS, assert_matches, random_sea

import wavefield as wf
from wavefield.evaluation.blocks import Blocks
from wavefield.evaluation.interpolation import cover_points
from wavefield.evaluation.levels import LevelPlanner
from wavefield.evaluation.request import Request
from wavefield.seas.modes import modes_of

pytestmark = pytest.mark.usefixtures("device")

SOME = ["eta", "u", "w", "dynamic_pressure"]


def cloud(count=301, side=(90, 61), z=(-12, 0), origin=(0, 0)):
    return np.random.default_rng(1).uniform([0, 0, z[0]], [*side, z[1]], (count, 3)) + np.append(origin, 0)


def check(sea, points, dtype="float32", method="interpolation", memory=1e9, **arguments):
    got = wf.probe(sea, points, dtype=dtype, method=method, memory=memory, **arguments)
    expected = wf.reference.probe(sea, points, **arguments)
    wet_or_dry = True
    if "stretching" in arguments:  # a point within the error of the surface may fall on either side of it
        wet_or_dry = (abs(expected.z - expected.eta) > 1e-4 * sea.hs / 4).transpose(*expected.u.dims).values
    assert_matches(sea, got, expected, dtype, wet_or_dry)


@pytest.mark.parametrize("depth", [12.0, math.inf])
def test_every_field_far_from_the_origin(depth):
    check(random_sea(depth=depth), cloud(origin=(5e6, -4e6)), time=[1e6, 1e6 + 0.7], fields=ALL_FIELDS, drift=True)


def test_float64():
    check(random_sea(depth=12.0), cloud(side=(20, 13)), "float64", time=0.3, fields=["eta", "w"])


@pytest.mark.parametrize("stretching", ["vertical", "extrapolation", "wheeler"])
def test_stretching(stretching):
    sea = random_sea(depth=12.0)
    points = np.vstack([cloud(z=(-12, sea.hs / 2)), cloud(z=(-sea.hs / 2, sea.hs / 2))])
    check(sea, points, time=[0, 2.5], fields=FLOW_FIELDS, stretching=stretching)


@pytest.mark.parametrize(
    "points",
    [cloud(1), cloud(side=(80, 0)), cloud(side=(0, 0)), cloud(z=(-3, -3)), cloud(z=(-12, -12))],
    ids=["one point", "a line", "a mast", "one level", "the bed"],
)
def test_flat_sets_of_points(points):
    check(random_sea(depth=12.0), points, fields=["eta", "w"])


@pytest.mark.parametrize(
    "sea",
    [
        wf.Sea.regular(height=1, period=5, heading=90),
        wf.Sea.regular(height=0.001, period=600, depth=12, heading=20),
        wf.jonswap(hs=3, tp=9, spread=25).focus(2.0, x=40, y=30, components=1024, depth=30),
    ],
    ids=["along y", "very shallow", "focused"],
)
def test_seas_whose_errors_add_up_in_phase(sea):
    check(sea, np.vstack([cloud(), cloud(side=(4, 4), z=(-0.2, 0), origin=(38, 28))]), fields=SOME)


def test_a_small_budget_cuts_the_plane_into_patches_and_skips_empty_ones():
    sea, request = random_sea(), Request.from_arguments("eta", method="interpolation", memory=1e6)
    points = np.vstack([cloud(2000, (300, 200)), cloud(900, (5, 5), origin=(3e5, 2e4)), cloud(1, origin=(-7e4, 0))])
    patches = cover_points(LevelPlanner(Blocks(modes_of(sea), request, jax.devices("cpu")[0])), *points.T, 1)
    assert patches.rows * patches.columns * 4 * 40 <= 1e6
    assert 3 < patches.runs < 1e-3 * patches.across_bounds
    check(sea, points, memory=1e6, fields=["eta", "u"])


def test_it_is_chosen_for_many_close_points_and_not_for_few_or_thinly_spread_ones(device):
    sea = wf.jonswap(hs=3, tp=9, spread=25).realize(1024, depth=40)

    def method(count, side):
        return wf.evaluator(sea, points=cloud(count, (side, side))).method

    assert [method(300_000, 300), method(2000, 300), method(300_000, 1e5)] == ["interpolation", "direct", "direct"]


def test_a_grid_refuses_it():
    with pytest.raises(wf.InputError, match="is for scattered points"):
        wf.sample(random_sea(), x=[0, 1], method="interpolation")
