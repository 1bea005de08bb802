"""Worked examples of the US Army Corps of Engineers' EM 1110-2-1100, part II-1, to their printed digits."""

import numpy as np
import pytest

import wavefield as wf


def test_wavelength_and_speed_in_three_metres():
    wave = wf.Wave(period=10, depth=3)
    # The manual reads its tables, and so is one unit out in the last digit.
    assert wave.wavelength == pytest.approx(53.2, abs=0.1)
    assert wave.phase_speed == pytest.approx(5.32, abs=0.01)


@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")
@pytest.mark.parametrize(
    ("wave", "z", "semi_axes"),
    [
        ({"height": 3, "depth": 12}, 0, (2.35, 1.5)),
        ({"height": 3, "depth": 12}, -12, (1.81, 0)),
        ({"height": 3.13}, -7.5, (1.16, 1.16)),
    ],
)
def test_orbits(wave, z, semi_axes):
    assert wf.Wave(period=10, **wave).orbit(z) == pytest.approx(semi_axes, abs=0.005)
    sea = wf.Sea.regular(period=10, **wave)
    path = wf.reference.probe(sea, [0, 0, z], time=np.arange(4) * 2.5, fields=["displacement"])
    assert [path.displacement_x.max().item(), path.displacement_z.max().item()] == pytest.approx(semi_axes, abs=0.005)
