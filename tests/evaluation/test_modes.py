"""The evaluation takes any modes, and not only free waves in still water."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support import ALL_FIELDS, deviation, random_sea

import wavefield as wf
from wavefield.evaluation.host import GridSampler
from wavefield.evaluation.request import Request
from wavefield.seas.modes import modes_of

METHODS = ["separable", "gridding", "record", "direct"]
X, Y, Z, TIME = np.arange(23) * 1.3, np.arange(9) * 0.9, np.array([0, -1.5, -12]), np.array([3.0, 3.5])


@pytest.mark.parametrize("method", METHODS)
def test_shifted_frequencies_give_the_sea_as_a_current_carries_it(method):
    sea, (east, north) = random_sea(depth=12.0), (0.8, -0.3)
    still = modes_of(sea)
    carried = replace(still, omega=still.omega + east * still.kx + north * still.ky)
    fields = [name for name in ALL_FIELDS if not name.startswith("position")]
    got = GridSampler(carried, Request.checked(fields, method=method), X, Y, Z).sample(TIME)
    for frame, time in enumerate(TIME):
        expected = wf.reference.sample(sea, x=X - east * time, y=Y - north * time, z=Z, time=time, fields=fields)
        for name in fields:
            assert np.abs(got[name][frame] - expected[name].values).max() < 1e-4 * deviation(sea, name), name


@pytest.mark.parametrize("method", METHODS)
def test_a_bound_wave_gives_stokes_second_harmonic(method):
    free = modes_of(wf.Sea.regular(height=1, period=7, depth=12))
    a, k, omega, h = 0.5, free.k, free.omega, 12
    crest = k * a**2 / 4 * np.cosh(k * h) * (2 + np.cosh(2 * k * h)) / np.sinh(k * h) ** 3
    potential = 3 / 8 * a**2 * omega * np.cosh(2 * k * h) / np.sinh(k * h) ** 4
    bound = replace(free, omega=2 * omega, intrinsic=2 * omega, kx=2 * k, elevation=crest, potential=potential)
    got = GridSampler(bound, Request.checked(["eta", "u", "w"], method=method), X, Y, Z).sample(TIME)
    time, z, _, x = np.ix_(TIME, Z, Y, X)
    theta, speed = 2 * (omega * time - k * x), 0.75 * a**2 * omega * k / np.sinh(k * h) ** 4
    for name, expected in {
        "eta": crest * np.cos(theta),
        "u": speed * np.cosh(2 * k * (z + h)) * np.cos(theta),
        "w": -speed * np.sinh(2 * k * (z + h)) * np.sin(theta),
    }.items():
        assert np.abs(got[name] - expected).max() < 1e-4 * np.abs(expected).max() / math.sqrt(2), name
