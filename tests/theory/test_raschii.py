"""The oracle against raschii's Airy wave, which goes as cos(kx − ωt) and measures z from the bed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from raschii import AiryWave

import wavefield as wf


@pytest.mark.parametrize(("height", "depth", "length"), [(0.02, 2, 60), (2, 25, 90), (1, 100, 30)])
def test_elevation_and_velocity(height, depth, length):
    airy = AiryWave(height, depth, length, g=9.81)
    sea = wf.Sea.regular(height=height, period=airy.period, depth=depth, gravity=9.81)
    x, z = np.linspace(-40, 50, 7), np.linspace(-depth, 0, 7)
    got = wf.reference.probe(sea, np.column_stack([x, 0 * x, z]), time=2.2, fields=["eta", "u", "w"])
    assert_allclose(got.eta + depth, airy.surface_elevation(x, 2.2), rtol=1e-13)
    assert_allclose(np.column_stack([got.u, got.w]), airy.velocity(x, z + depth, 2.2, all_points_wet=True), atol=1e-13)
    wave = wf.Wave(period=airy.period, depth=depth, gravity=9.81)
    assert [wave.wavelength, wave.phase_speed] == pytest.approx([length, airy.c], rel=1e-14)
