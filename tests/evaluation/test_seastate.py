"""The oracle and the kernels against OpenFAST's SeaState driver."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import quietly

import wavefield as wf


@pytest.mark.parametrize("stretching", ["vertical", "extrapolation", "wheeler"])
@pytest.mark.parametrize(
    ("engine", "tolerance", "pascals"), [(wf.reference, 2e-6, 0.02), (wf, 1e-4, 1)], ids=["oracle", "kernels"]
)
def test_kinematics(data, device, engine, tolerance, pascals, stretching):
    omega, height, heading, phase = np.loadtxt(data / "seastate/sea.Comp", skiprows=1, unpack=True)
    sea = wf.Sea.from_components(amplitude=height / 2, omega=omega, heading=heading, phase=phase, depth=30)
    rows = np.genfromtxt(data / "seastate/kinematics.csv", delimiter=",", names=True, dtype=None, encoding="ascii")
    rows = rows[rows["stretching"] == stretching]
    times, when = np.unique(rows["time"], return_inverse=True)
    points, where = np.unique(np.column_stack([rows[axis] for axis in "xyz"]), axis=0, return_inverse=True)
    fields = ["eta", "velocity", "acceleration", "dynamic_pressure"]
    got = engine.probe(sea, points, time=times, fields=fields, stretching=stretching)
    assert (rows["u"] == 0).any() and (rows["u"][rows["z"] > 0] != 0).any()  # dry points, and wet ones above z = 0
    for name in got:
        limit = pascals if name == "dynamic_pressure" else tolerance
        assert_allclose(got[name].values[when, where], rows[name], rtol=0, atol=limit, err_msg=name)


ENGINES = pytest.mark.parametrize(
    ("engine", "tolerance", "pascals"), [(wf.reference, 1e-5, 0.1), (wf, 1e-4, 1)], ids=["oracle", "kernels"]
)
# Speed and heading of the power, linear and uniform parts, and the linear part's reach.
CURRENTS = {
    "following": ((0.8, 10), (0.4, 70), (0.4, 30), 20),
    "opposing": ((0.9, -165), (0.3, -110), (0.45, -150), 10),
    "oblique": ((1.0, 90), (0.3, -20), (0.2, 140), 25),
}


def case_of(data, components, results, case):
    """The linear sea, SeaState's rows, and a function that gives an engine's fields for those rows."""
    omega, height, heading, phase = np.loadtxt(data / "seastate_nonlinear" / components, skiprows=1, ndmin=2).T
    sea = wf.Sea(amplitude=height / 2, omega=omega, heading=heading, phase=phase, depth=30)
    rows = np.genfromtxt(data / "seastate_nonlinear" / results, delimiter=",", names=True, dtype=None, encoding="ascii")
    rows = rows[rows["case"] == case]
    times, when = np.unique(rows["time"], return_inverse=True)
    points, where = np.unique(np.column_stack([rows[axis] for axis in "xyz"]), axis=0, return_inverse=True)
    assert len(rows) == 32

    def fields(engine, sea):
        got = engine.probe(sea, points, time=times, fields=["eta", "velocity", "acceleration", "dynamic_pressure"])
        return {name: got[name].values[when, where] for name in got}

    return sea, rows, fields


def assert_agrees(got, rows, tolerance, pascals):
    for name, values in got.items():
        assert_allclose(values, rows[name], rtol=0, atol=pascals if "pressure" in name else tolerance, err_msg=name)


@ENGINES
@pytest.mark.parametrize(
    ("components", "results"), [("directional.Comp", "second_order.csv"), ("regular.Comp", "stokes.csv")]
)
def test_second_order(data, device, engine, tolerance, pascals, components, results):
    sea, rows, fields = case_of(data, components, results, "both")
    got, linear = fields(engine, sea.second_order(math.inf)), fields(wf.reference, sea)
    # SeaState's pressure lacks these two terms.
    got["dynamic_pressure"] = got["dynamic_pressure"] + 1025 / 2 * sum(linear[name] ** 2 for name in "uvw")
    got["dynamic_pressure"] -= (
        1025 * 9.80665 * np.sum(sea.amplitude**2 * sea.wavenumber / (2 * np.sinh(60 * sea.wavenumber)))
    )
    assert np.abs(rows["eta2"]).max() > 0.03
    assert_agrees(got, rows, tolerance, pascals)


@ENGINES
@pytest.mark.parametrize(("case", "doppler"), [("following", False), *((case, True) for case in CURRENTS)])
def test_currents(data, device, engine, tolerance, pascals, case, doppler):
    still, rows, fields = case_of(data, "long_crested.Comp", "currents.csv", f"{case}_{int(doppler)}")
    power, linear, uniform, reach = CURRENTS[case]
    current = (
        wf.Current(power[0], heading=power[1], profile="power")
        + wf.Current(linear[0], heading=linear[1], profile="linear", reach=reach)
        + wf.Current(uniform[0], heading=uniform[1])
    )
    sea = quietly(lambda: still.with_current(current, doppler=doppler))
    assert len(still) - len(sea) == (2 if doppler and case == "opposing" else 0)
    assert_agrees(fields(engine, sea), rows, tolerance, pascals)
