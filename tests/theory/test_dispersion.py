"""The dispersion solver against 60-digit arithmetic, and `Wave` against closed forms."""

import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavefield as wf
from wavefield.theory.dispersion import solve_wavenumber

G = 9.80665


def exact_omega(k, depth):
    with localcontext(prec=60):
        decay = (-2 * Decimal(k) * Decimal(depth)).exp()
        return float((Decimal(G) * Decimal(k) * (1 - decay) / (1 + decay)).sqrt())


@pytest.mark.parametrize("depth", [0.01, 7.3, 5000.0])
def test_machine_precision_from_shallow_to_deep(depth):
    k = np.concatenate([np.geomspace(1e-6, 1e5, 600), np.linspace(0.2, 21, 400)]) / depth
    omega = [exact_omega(value, depth) for value in k]
    assert_allclose(solve_wavenumber(omega, depth, G), k, rtol=4 * np.finfo(float).eps)


def test_deep_water():
    wave = wf.Wave(period=10, height=2)
    assert wave.wavelength == pytest.approx(G * 100 / (2 * math.pi), rel=1e-15)
    assert wave.phase_speed == pytest.approx(G * 10 / (2 * math.pi)) == 2 * wave.group_speed
    assert wave.energy == pytest.approx(1025 * G / 2)
    assert wave.energy_flux == pytest.approx(1025 * G**2 * 4 * 10 / (32 * math.pi))
    assert wave.orbit(-wave.wavelength / 2) == pytest.approx([math.exp(-math.pi)] * 2)
    assert wave.decay_time() == pytest.approx(G**2 / (2e-6 * wave.omega**4))
    assert wave.decay_time(viscosity=2e-6) == pytest.approx(wave.decay_time() / 2)
    assert wave.regime == "deep"


def test_shallow_water():
    wave = wf.Wave(period=3000, height=0.02, depth=2)
    assert [wave.phase_speed, wave.group_speed] == pytest.approx([math.sqrt(G * 2)] * 2, rel=1e-6)
    assert wave.orbit(-0.5) == pytest.approx([0.01 / (2 * wave.wavenumber), 0.0075], rel=1e-6)
    assert wave.regime == "shallow"


def test_group_speed_is_the_slope_of_the_dispersion_curve():
    period = np.geomspace(1, 100, 30)
    wave, shorter, longer = (wf.Wave(period=period * factor, depth=15) for factor in (1, 1 - 1e-5, 1 + 1e-5))
    assert_allclose(wave.group_speed, (shorter.omega - longer.omega) / (shorter.wavenumber - longer.wavenumber), 1e-8)


def test_energy_and_flux_are_integrals_of_the_fields():
    wave, sea = wf.Wave(period=7, height=0.8, depth=9), wf.Sea.regular(period=7, height=0.8, depth=9)
    nodes, weights = np.polynomial.legendre.leggauss(20)
    flow = wf.reference.sample(
        sea, x=0, z=4.5 * (nodes - 1), time=np.arange(8) * 7 / 8, fields=["eta", "u", "w", "dynamic_pressure"]
    )
    kinetic = 1025 / 2 * (flow.u**2 + flow.w**2).mean("time").values @ weights * 4.5
    assert kinetic + 1025 * G / 2 * float(flow.eta.var()) == pytest.approx(wave.energy)
    assert (flow.u * flow.dynamic_pressure).mean("time").values @ weights * 4.5 == pytest.approx(wave.energy_flux)


def test_the_bed_drains_energy_as_a_stokes_layer_does():
    wave = wf.Wave(period=12, depth=4)
    bed_speed = wave.omega * wave.orbit(-4)[0]
    loss = 1025 / 2 * math.sqrt(1e-6 * wave.omega / 2) * bed_speed**2
    bulk = 2e-6 * wave.wavenumber**2
    # The loss is per unit area, and the amplitude falls half as fast as the energy.
    assert 1 / wave.decay_time() == pytest.approx(loss / (2 * wave.energy) + bulk)


def test_arrays_broadcast():
    waves = wf.Wave(period=[3.0, 10, 60], depth=[[math.inf], [12]])
    assert waves.regime.tolist() == [["deep"] * 3, ["deep", "intermediate", "shallow"]]
    one = wf.Wave(period=10, depth=12)
    for name in ("wavelength", "group_speed", "energy", "energy_flux"):
        assert getattr(waves, name)[1, 1] == getattr(one, name)
    assert [axis[1, 1] for axis in waves.orbit(-3)] == list(one.orbit(-3))
    assert np.isfinite([*waves.orbit(-3), waves.decay_time()]).all()
    assert str(waves.limits[2]) == "Ursell number Hλ²/h³ is above its limit for 1 of 6 waves"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wf.Wave(period=0), "period must be above 0; got 0"),
        (lambda: wf.Wave(period=5, height=math.nan), "height must be finite"),
        (lambda: wf.Wave(period=5, depth=[3, -1]), "depth must be above 0; got -1 at index 1"),
        (lambda: wf.Wave(period=[5, 6], depth=[3, 4, 5]), r"period \(2,\), height \(\), depth \(3,\)"),
        (lambda: wf.Wave(period=5, depth=[9, 3]).orbit(-4), "z = -4 m is below the bed at z = -3 m"),
        (lambda: wf.Wave(period=5).orbit(1), "z must be at most 0"),
        (lambda: wf.Wave(period=5).decay_time(viscosity=0), "viscosity must be above 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(wf.InputError, match=message):
        call()
