"""Laws that owe nothing to our formulas, for random seas with each feature in the table."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import random_sea

import wavefield as wf
from wavefield.seas.adjust import turn_sea
from wavefield.theory.change import History
from wavefield.theory.features import FEATURES, features_of

pytestmark = pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")

CURRENT = wf.Current(0.7, heading=50, profile="power")
PHYSICS = {
    "none": {},
    "current": {"current": CURRENT, "doppler": False},
    "Doppler shift": {"current": CURRENT},
    "second order": {"order": 2, "pair_cutoff": math.inf},
    "lattice": {"lattice": 3000},
    "second order on a current": {"current": CURRENT, "order": 2, "pair_cutoff": math.inf},
    "changing": {"_history": History(np.array([0, 1e5]), np.array([[1, 0.3, 0.1, 0.6], [0.2, 1, 0.5, 1]]))},
}
STEADY = [name for name in PHYSICS if name != "changing"]
FIELDS = ["eta", "u", "v", "w", "total_pressure", "position"]
PLACES = np.array([[0.0, 0], [31, -12], [-70, 45]])
each_feature = pytest.mark.parametrize("feature", PHYSICS)
a_few = settings(max_examples=5, deadline=None, derandomize=True, phases=[Phase.generate])
seeds, depths = st.integers(0, 10**6), st.floats(12, 60)


def make_sea(feature, seed, depth, count=4, hs=0.3):
    return replace(random_sea(count, seed=seed, depth=depth, wavenumbers=(0.06, 0.2), hs=hs), **PHYSICS[feature])


def probe(sea, places, z, time):
    """Every law asks for the same fields at three points, so that few kernels are compiled."""
    fields = FIELDS if np.ndim(z) == 0 else FIELDS[:-1]  # no particle rests above still water
    points = np.column_stack([places, np.broadcast_to(z, len(places))])
    options = {"fields": fields, "stretching": "extrapolation", "drift": True, "dtype": "float64", "method": "direct"}
    return {name: field.values for name, field in wf.probe(sea, points, time=time, **options).items()}


def second_order_size(sea):
    """A bound on Σ aᵢ aⱼ kⱼ, the size of what first order leaves out, in m."""
    return sea.amplitude.sum() * np.sum(sea.amplitude * sea.wavenumber / np.tanh(sea.wavenumber * sea.depth))


def surface_particles(sea, time):
    got = probe(sea, PLACES, 0, time)
    return np.column_stack([got[f"position_{axis}"] for axis in "xyz"])


def test_every_feature_is_tried():
    """A steep wave and a wall have laws of their own in tests/seas, and a bed has its own in test_beach.py."""
    tried = {name for feature in PHYSICS for name in features_of(make_sea(feature, 0, 20))}
    assert tried | {"steep", "wall", "bed"} == set(FEATURES)


@each_feature
@a_few
@given(seed=seeds, depth=depths, time=st.floats(1e4, 1e5))
def test_a_surface_particle_stays_on_the_surface(feature, seed, depth, time):
    sea = make_sea(feature, seed, depth)
    particles = surface_particles(sea, time)
    eta = probe(sea, particles[:, :2], 0, time)["eta"]
    assert_allclose(particles[:, 2], eta, rtol=0, atol=2 * second_order_size(sea))


@pytest.mark.parametrize("feature", [name for name in PHYSICS if name != "current"])  # whose waves ignore the flow
@a_few
@given(seed=seeds, depth=depths, time=st.floats(1e4, 1e5))
def test_a_surface_particle_moves_with_the_water_around_it(feature, seed, depth, time):
    sea = make_sea(feature, seed, depth)
    rate = (surface_particles(sea, time + 1e-3) - surface_particles(sea, time - 1e-3)) / 2e-3
    places = surface_particles(sea, time)[:, :2]
    flow = probe(sea, places, probe(sea, places, 0, time)["eta"] - 1e-9, time)
    bound = 3 * second_order_size(sea) * sea.omega.max()
    assert_allclose(rate, np.column_stack([flow[name] for name in "uvw"]), rtol=0, atol=bound)


@each_feature
@a_few
@given(seed=seeds, depth=depths, time=st.floats(0, 1e3))
def test_the_pressure_at_the_surface_is_the_air_s_to_the_order_of_the_theory(feature, seed, depth, time):
    sea = make_sea(feature, seed, depth, hs=0.03)
    head = (
        probe(sea, PLACES, probe(sea, PLACES, 0, time)["eta"] - 1e-12, time)["total_pressure"]
        / sea.density
        / sea.gravity
    )
    steepness = second_order_size(sea) / sea.amplitude.sum()
    assert np.abs(head).max() < second_order_size(sea) * (1 if sea.order == 1 else 20 * steepness)


@pytest.mark.parametrize("feature", STEADY)
@a_few
@given(seed=seeds, depth=depths, part=st.complex_numbers(max_magnitude=2))
def test_splitting_a_component_changes_nothing(feature, seed, depth, part):
    whole = make_sea(feature, seed, depth, count=3)
    shares, which = np.array([part, 1, 1, 1 - part]), [0, 1, 2, 0]
    split = replace(
        whole,
        amplitude=whole.amplitude[which] * np.abs(shares),
        phase=whole.phase[which] + np.angle(shares, deg=True),
        omega=whole.omega[which] * [1, 1, 1, 1 + 2e-16],
        heading=whole.heading[which] - [0, 0, 0, 360],
    )
    assert (split.hs, split.tp) == pytest.approx((whole.hs, whole.tp))
    assert [limit.value for limit in split.limits] == pytest.approx([limit.value for limit in whole.limits])
    for change in (lambda sea: sea, lambda sea: sea.with_crest(0.3, x=5, time=2)):
        expected = wf.reference.probe(
            change(whole), np.c_[PLACES, [-1, -1, -1]], time=900, fields=FIELDS, drift=True, stretching="extrapolation"
        )
        for name, values in probe(change(split), PLACES, -1, 900).items():
            assert_allclose(values, expected[name], rtol=1e-7, atol=1e-7, err_msg=name)


@each_feature
@a_few
@given(seed=seeds, depth=depths, angle=st.floats(-400, 400), shift=st.complex_numbers(max_magnitude=500))
def test_a_turned_and_shifted_sea_gives_the_turned_and_shifted_field(feature, seed, depth, angle, shift):
    sea = make_sea(feature, seed, depth)
    angle = 90 * round(angle / 90) if sea.lattice else angle  # a lattice has only those symmetries
    turned, turn = turn_sea(sea, angle), np.exp(1j * math.radians(angle))
    along = np.real(shift * np.exp(-1j * np.radians(turned.heading)))
    moved = replace(turned, phase=turned.phase + np.degrees(turned.wavenumber * along))
    places = (PLACES @ [1, 1j]) * turn + shift
    before, after = probe(sea, PLACES, -2, 700), probe(moved, np.c_[places.real, places.imag], -2, 700)
    for name in ("eta", "w", "total_pressure", "position_z"):
        assert_allclose(after[name], before[name], rtol=1e-8, atol=1e-8, err_msg=name)
    for x, y, offset in (("u", "v", 0), ("position_x", "position_y", shift)):
        assert_allclose(after[x] + 1j * after[y], (before[x] + 1j * before[y]) * turn + offset, atol=1e-7)


@pytest.mark.parametrize("feature", [name for name in STEADY if name != "lattice"])
@a_few
@given(seed=seeds, depth=depths, samples=st.integers(15, 24), start=st.floats(-50, 50))
def test_a_record_comes_back_through_its_samples(feature, seed, depth, samples, start):
    time, physics = start + 2.0 * np.arange(samples), PHYSICS[feature]
    eta = np.random.default_rng(seed).normal(0, 0.2, samples)
    sea = wf.Sea.from_record(time, eta, depth=depth, heading=20)
    sea = sea.with_current(physics.get("current"), doppler=physics.get("doppler", True))
    sea = sea.second_order(math.inf) if "order" in physics else sea
    # A gauge cannot show bound waves above its own band, so they are filtered out as its logger would.
    fine = wf.reference.probe(sea, [0, 0, 0], time=start + 0.25 * np.arange(8 * samples), fields="eta").eta
    filtered = np.fft.irfft(np.fft.rfft(fine.values.ravel())[: samples // 2 + 1], 8 * samples)[::8]
    assert_allclose(filtered, eta - eta.mean(), atol=1e-8)
