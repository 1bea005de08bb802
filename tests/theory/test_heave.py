"""The floating section, against the sampled flow and the equation of motion."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from support import random_sea

import wavefield as wf

RHO, G = 1025, 9.80665
SECTION = wf.FloatingSection(half_beam=3, draft=2.5)


def sampled_forces(section, sea, time, x, y):
    """The pressure summed over the bottom, and the added mass times the water's acceleration."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    across = x + section.half_beam * nodes
    bottom = wf.reference.sample(sea, x=across, y=y, z=-section.draft, time=time, fields=["dynamic_pressure"])
    middle = wf.reference.probe(sea, [x, y, -section.draft / 2], time=time, fields=["acceleration_z"])
    return bottom.dynamic_pressure.values @ weights * section.half_beam, section.added_mass * middle.acceleration_z


def test_constants():
    assert (SECTION.mass, SECTION.stiffness) == pytest.approx((RHO * 15, RHO * G * 6))
    assert SECTION.added_mass == pytest.approx(RHO * math.pi * 9 / 2)
    inertia = SECTION.mass + SECTION.added_mass
    assert SECTION.resonance == pytest.approx(math.sqrt(SECTION.stiffness / inertia))
    assert SECTION.damping == pytest.approx(0.05 * 2 * inertia * SECTION.resonance)


@pytest.mark.parametrize("depth", [6.0, math.inf])
def test_wave_forces_are_those_of_the_sampled_flow(depth):
    sea, time = random_sea(depth=depth), np.linspace(0, 40, 30)
    motion = SECTION.motion(sea, time=time, x=11, y=-4)
    assert_allclose([motion.incident_force, motion.diffraction_force], sampled_forces(SECTION, sea, time, 11, -4), 1e-9)
    assert_allclose(motion.eta, wf.reference.probe(sea, [11, -4, 0], time=time).eta, atol=1e-13)
    total = sum(motion[name] for name in motion if name.endswith("_force"))
    assert_allclose(total, SECTION.mass * motion.heave_acceleration, atol=1e-8)


@pytest.mark.parametrize("depth", [6.0, math.inf])
def test_a_section_let_go_at_rest_settles_into_the_motion(depth):
    section = wf.FloatingSection(half_beam=3, draft=2.5, added_mass=9e3, damping=1.6e4)
    sea, time = random_sea(12, depth=depth, wavenumbers=(0.05, 0.6)), np.linspace(0, 70, 2801)
    force = CubicSpline(time, sum(sampled_forces(section, sea, time, 5, 2)))

    def rates(t, state):
        return state[1], (force(t) - 1.6e4 * state[1] - RHO * G * 6 * state[0]) / (RHO * 15 + 9e3)

    solved = solve_ivp(rates, (0, 70), [0, 0], "DOP853", t_eval=time[-400:], rtol=1e-9, atol=1e-10)
    motion = section.motion(sea, time=solved.t, x=5, y=2)
    assert motion.heave.std() > 0.05
    assert_allclose([motion.heave, motion.heave_velocity], solved.y, atol=1e-6)


def test_deep_water_forces_in_closed_form():
    omega = np.linspace(0.1, 4, 9)
    k, forces = omega**2 / G, SECTION.forces(omega)
    assert_allclose(forces["incident"], 2 * RHO * G / k * np.exp(-2.5 * k) * np.sin(3 * k))
    assert_allclose(forces["diffraction"], -SECTION.added_mass * omega**2 * np.exp(-1.25 * k))
    assert_allclose(forces["radiation"], SECTION.added_mass * omega**2 * SECTION.transfer(omega))
    # Long waves push as buoyancy and the displaced water's inertia would.
    assert (SECTION.stiffness - forces["incident"][0]) / omega[0] ** 2 == pytest.approx(SECTION.mass, rel=1e-3)


def test_long_waves_resonance_and_null():
    assert_allclose(SECTION.transfer([0, 0.01]), 1, atol=1e-3)
    assert np.angle(SECTION.transfer(SECTION.resonance), deg=True) == pytest.approx(-90)  # heave lags the wave
    omega = np.linspace(0, 5, 1001)
    gain = np.abs(SECTION.transfer(omega))
    assert omega[gain.argmax()] == pytest.approx(SECTION.resonance, rel=0.05)
    assert gain.max() > 1.5 and gain[-1] < 0.05
    assert SECTION.resonance < SECTION.null < 1.25 * SECTION.resonance
    assert abs(SECTION.transfer(SECTION.null)) < 1e-12


@pytest.mark.parametrize(("half_beam", "draft", "added_mass"), [(0.01, 50, None), (40, 0.1, None), (2, 1, 0)])
def test_the_null_of_any_shape(half_beam, draft, added_mass):
    section = wf.FloatingSection(half_beam=half_beam, draft=draft, added_mass=added_mass)
    forces = section.forces(section.null * np.linspace(0, 1, 50))
    push = (forces["incident"] + forces["diffraction"]).real
    assert (push[:-1] > 0).all()
    assert abs(push[-1]) < 1e-10 * push[-2]


def test_one_time_drops_the_dimension():
    motion = SECTION.motion(wf.Sea.regular(height=2, period=5, phase=20), time=1.5)
    expected = SECTION.transfer(2 * math.pi / 5) * np.exp(1j * (2 * math.pi * 0.3 + math.radians(20)))
    assert motion.heave.shape == ()
    assert motion.heave.item() == pytest.approx(expected.real)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wf.FloatingSection(half_beam=0, draft=1), "half_beam must be above 0"),
        (lambda: wf.FloatingSection(half_beam=1, draft=1, damping=-1), "damping must be at least 0"),
        (lambda: SECTION.transfer([1, math.nan]), "omega must be finite"),
        (lambda: SECTION.transfer([1, 2], heading=[1, 2, 3]), "must broadcast"),
        (lambda: SECTION.transfer(1, depth=2), "draft of 2.5 m is aground in 2 m"),
        (lambda: wf.FloatingSection(half_beam=3, draft=2.5, damping=0).transfer(SECTION.resonance), "unbounded"),
        (lambda: SECTION.motion(wf.jonswap(hs=1, tp=8), time=0), "expected a Sea but got Spectrum"),
        (lambda: SECTION.motion(wf.Sea.regular(height=1, period=8, density=1000), time=0), "density=1000.0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(wf.InputError, match=message):
        call()
