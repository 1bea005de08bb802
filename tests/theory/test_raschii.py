"""The oracle against raschii's Airy and Stokes waves, which go as cos(kx − ωt) and measure z from the bed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from raschii import AiryWave, StokesWave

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


@pytest.mark.parametrize(("depth", "length"), [(25, 90), (6, 30), (20, 30)])
def test_second_order_leaves_only_a_third_order_difference_from_a_fifth_order_stokes_wave(depth, length):
    def errors(height):
        stokes = StokesWave(height, depth, length, N=5, g=9.81)
        linear = wf.Sea.regular(
            height=height, period=AiryWave(height, depth, length, g=9.81).period, depth=depth, gravity=9.81
        )
        x, z = np.linspace(-40, 50, 31), np.linspace(-depth, -height, 31)
        expected = np.column_stack([stokes.surface_elevation(x) - depth, stokes.velocity(x, z + depth)])
        for sea in (linear, linear.second_order()):
            got = wf.reference.probe(sea, np.column_stack([x, 0 * x, z]), fields=["eta", "u", "w"])
            yield np.abs(np.column_stack([got.eta, got.u, got.w]) - expected).max(axis=0)

    (first, second), (_, at_half_height) = errors(length / 500), errors(length / 1000)
    assert second[0] < 0.03 * first[0]
    assert_allclose(second / at_half_height, 8, rtol=0.05)
