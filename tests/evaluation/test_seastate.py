"""The oracle and the kernels against OpenFAST's SeaState driver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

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
