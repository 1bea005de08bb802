"""The oracle against the laws of the flow, by central differences."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ALL_FIELDS, random_sea

import wavefield as wf

STEP = 1e-4
VELOCITY = dict(zip("xyz", "uvw", strict=True))


class Flow:
    """Every field, and its derivatives, at a few points and one time."""

    def __init__(self, sea, z):
        self.sea = sea
        self.points = np.column_stack(np.broadcast_arrays([0.0, 13, -41], [5.0, -22, 70], z))

    def at(self, name, offset=(0, 0, 0, 0)):
        return wf.reference.probe(self.sea, self.points + offset[:3], time=3.7 + offset[3], fields=[name])[name].values

    def rate(self, name, axis):
        offset = STEP * np.eye(4)["xyzt".index(axis)]
        return (self.at(name, offset) - self.at(name, -offset)) / (2 * STEP)


@pytest.fixture(params=[6.0, 40.0, math.inf])
def sea(request):
    return random_sea(depth=request.param)


@pytest.fixture
def flow(sea):
    return Flow(sea, [-0.3, -2.0, -5.5])


def assert_equal(got, expected):
    assert_allclose(got, expected, rtol=0, atol=1e-7)


@pytest.mark.parametrize("axis", "xyz")
def test_potential_displacement_velocity_and_acceleration_are_derivatives(flow, axis):
    velocity = flow.at(VELOCITY[axis])
    assert np.abs(velocity).max() > 0.01
    assert_equal(flow.rate("potential", axis), velocity)
    assert_equal(flow.rate(f"displacement_{axis}", "t"), velocity)
    assert_equal(flow.rate(VELOCITY[axis], "t"), flow.at(f"acceleration_{axis}"))
    assert_equal(flow.at(f"position_{axis}") - flow.at(f"displacement_{axis}"), flow.points[:, "xyz".index(axis)])


def test_the_potential_is_harmonic(flow):
    around = sum(flow.at("potential", sign * 1e-3 * unit) for unit in np.eye(4)[:3] for sign in (1, -1))
    assert_allclose((around - 6 * flow.at("potential")) / 1e-6, 0, atol=1e-6)


def test_divergence_and_curl_vanish(flow):
    gradient = np.array([[flow.rate(part, axis) for axis in "xyz"] for part in "uvw"])
    assert_equal(np.trace(gradient), 0)
    assert_equal(gradient, gradient.transpose(1, 0, 2))


def test_bernoulli(flow):
    assert_equal(flow.at("dynamic_pressure") / 1025, -flow.rate("potential", "t"))
    assert_equal(flow.at("total_pressure"), flow.at("dynamic_pressure") - 1025 * 9.80665 * flow.points[:, 2])


def test_surface_conditions(sea):
    surface = Flow(sea, 0.0)
    assert_equal(surface.rate("eta", "t"), surface.at("w"))
    assert_equal(surface.rate("potential", "t"), -9.80665 * surface.at("eta"))
    assert_equal(surface.at("displacement_z"), surface.at("eta"))
    for axis in "xy":
        assert_equal(surface.rate("eta", axis), surface.at(f"slope_{axis}"))


def test_nothing_crosses_the_bed():
    bed = Flow(random_sea(depth=6.0), -6.0)
    assert not bed.at("w").any()
    assert not bed.at("displacement_z").any()
    assert bed.at("u").all()


def test_deep_water_is_the_limit_of_finite_depth():
    deep, finite = (Flow(random_sea(depth=depth), [0, -9.0, -400]) for depth in (math.inf, 1e5))
    for name in ALL_FIELDS:
        assert_allclose(finite.at(name), deep.at(name), rtol=1e-10, err_msg=name)


def test_under_a_crest_water_goes_with_the_wave_and_turns_clockwise():
    sea = wf.Sea.regular(height=1, period=8, depth=20)
    crest, later = (wf.reference.probe(sea, [0, 0, -3], time=time, fields=ALL_FIELDS) for time in (0, 2))
    assert crest.u > 0 and crest.dynamic_pressure > 0 and crest.displacement_z > 0
    assert later.displacement_x > 0 and later.w < 0


@pytest.mark.parametrize("depth", [12.0, math.inf])
def test_stokes_drift_is_the_mean_velocity_along_the_orbit(depth):
    sea = wf.Sea.regular(height=2e-3, period=6, heading=40, depth=depth)
    rest, times = [3.0, 1.0, -2.0], np.arange(12) / 2
    orbit = wf.reference.probe(sea, rest, time=times, fields=["position"]).to_dataarray().values.T
    felt = wf.reference.probe(sea, orbit, time=times, fields=["u", "v"]).to_dataarray().values
    mean = np.trace(felt, axis1=1, axis2=2) / 12
    laps = 100 * math.tau / (sea.omega[0] - sea.wavenumber[0] * np.hypot(*mean))  # of a particle that drifts
    drifted = wf.reference.probe(sea, rest, time=[0, laps], fields=["position_x", "position_y"], drift=True)
    assert_allclose(np.diff(drifted.to_dataarray())[:, 0] / laps, mean, rtol=1e-6)


@pytest.mark.parametrize("stretching", ["vertical", "extrapolation", "wheeler"])
@pytest.mark.parametrize("name", ["u", "w", "acceleration_x", "acceleration_z", "dynamic_pressure"])
@pytest.mark.parametrize("depth", [15.0, math.inf])
def test_stretching_rules(depth, name, stretching):
    sea = wf.Sea.regular(height=2, period=7, phase=30, depth=depth)

    def value(z, time=0.0, rule="none"):
        return wf.reference.probe(sea, [0, 0, z], time=time, fields=[name], stretching=rule)[name].item()

    eta = math.cos(math.radians(30))
    slope = (3 * value(0) - 4 * value(-STEP) + value(-2 * STEP)) / (2 * STEP)
    expected = {
        "vertical": value(0),
        "extrapolation": value(0) + 0.5 * slope,
        "wheeler": value((0.5 - eta) / (1 + eta / depth)),
    }
    assert value(0.5, rule=stretching) == pytest.approx(expected[stretching], rel=1e-8)
    under_trough = value((-3 + eta) / (1 - eta / depth), 3.5) if stretching == "wheeler" else value(-3, 3.5)
    assert value(-3, 3.5, stretching) == pytest.approx(under_trough)
    assert value(0.9, rule=stretching) == value(-0.5, 3.5, stretching) == 0
