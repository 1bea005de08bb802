"""The oracle against capytaine's incident waves, which have unit amplitude and go as exp(−iωt)."""

import math

import numpy as np
import pytest
from capytaine import DiffractionProblem
from capytaine.bem import airy_waves
from numpy.testing import assert_allclose
from support import random_sea

import wavefield as wf


@pytest.mark.parametrize("depth", [8.0, 60.0, math.inf])
def test_elevation_potential_velocity_and_pressure(depth):
    sea, time = random_sea(6, depth=depth), 4.3
    points = np.array([[0, 0, 0], [12, -7, -1.5], [-80, 45, -8.0]])
    expected = np.zeros((6, len(points)))
    for a, omega, heading, phase in zip(sea.amplitude, sea.omega, sea.heading, sea.phase, strict=True):
        problem = DiffractionProblem(
            omega=omega, wave_direction=math.radians(heading), water_depth=depth, g=sea.gravity, rho=sea.density
        )
        fields = [
            airy_waves.airy_waves_free_surface_elevation(points[:, :2], problem),
            airy_waves.airy_waves_potential(points, problem),
            *airy_waves.airy_waves_velocity(points, problem).T,
            airy_waves.airy_waves_pressure(points, problem),
        ]
        expected += (a * np.exp(-1j * (omega * time + math.radians(phase))) * np.array(fields)).real
    got = wf.reference.probe(sea, points, time=time, fields=["eta", "potential", "velocity", "dynamic_pressure"])
    assert_allclose(got.to_dataarray(), expected, rtol=1e-9, atol=1e-12)
