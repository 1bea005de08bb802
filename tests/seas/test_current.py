"""Currents, and the waves on them, by the oracle."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import FLOW_FIELDS, quietly, random_sea

import wavefield as wf
from wavefield.seas.adjust import turn_sea
from wavefield.theory.doppler import doppler_wavenumber

G = 9.80665
TIDE = wf.Current(0.8, heading=10, profile="power") + wf.Current(0.4, heading=100, profile="linear", reach=20)


def test_profiles_add_as_vectors_and_hold_above_still_water():
    z = np.array([3, 0, -10, -25, -30])
    power, linear = 0.8 * np.array([1, 1, 2 / 3, 1 / 6, 0]) ** (1 / 7), 0.4 * np.array([1, 1, 0.5, 0, 0])
    u, v = TIDE.velocity(z, depth=30)
    assert_allclose(u + 1j * v, (power + 1j * linear) * np.exp(1j * math.radians(10)), atol=1e-15)
    assert (TIDE.speed, TIDE.heading) == pytest.approx((math.hypot(0.8, 0.4), 10 + math.degrees(math.atan(0.5))))
    assert eval(repr(TIDE), {"Current": wf.Current}) == TIDE == pickle.loads(pickle.dumps(TIDE))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: wf.Current(-1), "current speed must be at least 0"),
        (lambda: wf.Current(math.nan), "must be finite"),
        (lambda: wf.Current(1, profile="powr"), "Did you mean 'power'"),
        (lambda: wf.Current(1, profile="linear"), "needs its reach"),
        (lambda: wf.Current(1, reach=5), 'only a "linear" current'),
        (lambda: random_sea().with_current(1.2), r"must be a Current, as in"),
        (lambda: random_sea().with_current(TIDE, doppler="no"), "True or False"),
        (lambda: wf.Sea.regular(height=0.1, period=2).with_current(wf.Current(1, heading=180)), "blocks every wave"),
        (lambda: random_sea() + random_sea().with_current(TIDE, doppler=False), "same current"),
    ],
)
def test_bad_input_names_its_cause(make, words):
    with pytest.raises(wf.InputError, match=words):
        make()


@given(st.floats(0.05, 12), st.floats(-4, 4), st.sampled_from([0.3, 5, 40, 3000, None]))
def test_the_wave_number_is_the_smallest_root_and_a_wave_is_blocked_just_when_there_is_none(omega, along, depth):
    def frequency(k):
        return np.sqrt(G * k * np.tanh(k * (depth or math.inf))) + k * along

    trial = np.geomspace(1e-6, 1e4, 20_000)
    (k,), (travels,) = doppler_wavenumber(np.array([omega]), np.array([along]), depth, G)
    assert travels == (frequency(trial).max() >= omega)
    if travels:
        assert frequency(k) == pytest.approx(omega, rel=1e-12)
        assert frequency(trial[trial < k * (1 - 1e-9)]).max() < omega


def test_blocked_waves_are_dropped_with_their_share_of_the_energy():
    limit = G / (4 * 2)
    still = wf.Sea.from_components(
        amplitude=[0.3, 0.1, 0.1], omega=[limit * 0.9999, limit * 1.0001, 2], heading=[0, 0, 90]
    )
    with pytest.warns(wf.ValidityWarning, match=r"blocks 1 of 3 components, which held 9\.09 % of the energy"):
        sea = still.with_current(wf.Current(2, heading=180))
    assert list(sea.omega) == [still.omega[0], 2] and list(sea.amplitude) == [0.3, 0.1]
    assert_allclose(sea.wavenumber / still.wavenumber[[0, 2]], [4 / 1.01**2, 1])
    assert sea.second_order() != sea == pickle.loads(pickle.dumps(sea))  # and they warn no more
    assert len(still.with_current(wf.Current(2, heading=180), doppler=False)) == 3


def test_a_current_replaces_the_one_before_and_a_power_law_needs_a_bed():
    sea = random_sea()
    assert sea.with_current(TIDE, doppler=False).with_current(None) == sea
    with pytest.warns(wf.ValidityWarning, match="no bed to slow it"):
        random_sea(depth=math.inf).with_current(TIDE, doppler=False)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("depth", [14.0, math.inf])
def test_from_a_frame_that_drifts_with_a_uniform_current_the_water_is_still(depth, order):
    still, current = (
        replace(random_sea(12, depth=depth, wavenumbers=(0.05, 0.6)), order=order),
        wf.Current(0.7, heading=40),
    )
    shift = still.wavenumber * 0.7 * np.cos(np.radians(still.heading - 40))
    carried = replace(still, omega=still.omega + shift, current=current)
    (u, v), time, x, y = current.velocity(), 37.0, np.arange(5) * 3.1, np.arange(3) * 2.3
    for fields, stretching, z in ((FLOW_FIELDS, "wheeler", [-14, -2, 0.1]), (["position"], "none", [-3, 0])):
        options = {"z": z, "time": time, "fields": fields, "stretching": stretching, "drift": True}
        got = wf.reference.sample(carried, x=x, y=y, **options)
        moved = time * (stretching != "none")  # a particle is named by its place at t = 0, when the two frames meet
        expected = wf.reference.sample(still, x=x - u * moved, y=y - v * moved, **options)
        for name in got:
            added = {"u": u, "v": v, "position_x": u * time, "position_y": v * time}.get(name, 0)
            wet = expected[name].values != 0
            assert_allclose(got[name], expected[name].values + added * wet, atol=1e-8, err_msg=name)


@pytest.mark.parametrize("stretching", ["vertical", "extrapolation", "wheeler"])
def test_without_doppler_it_only_adds_to_u_and_v_and_follows_the_stretching(stretching):
    still = wf.Sea.regular(height=2, period=8, depth=30)
    z, options = np.array([-30, -12, 0.5, 1.5]), {"x": 0, "fields": FLOW_FIELDS, "stretching": stretching}
    before, after = (wf.reference.sample(s, z=z, **options) for s in (still, still.with_current(TIDE, doppler=False)))
    level = (z - 1) * 30 / 31 if stretching == "wheeler" else z
    for name, added in zip("uv", TIDE.velocity(level, depth=30), strict=True):
        assert_allclose(after[name] - before[name], added * (z < 1), atol=1e-14)
    assert before.drop_vars(["u", "v"]).equals(after.drop_vars(["u", "v"]))


def test_turning_a_sea_turns_its_current():
    sea = quietly(lambda: random_sea().with_current(TIDE))
    assert_allclose(turn_sea(sea, 70).wavenumber, sea.wavenumber, rtol=1e-12)
    assert turn_sea(sea, 70).current.heading == pytest.approx(TIDE.heading + 70)


def test_an_opposing_current_steepens_the_sea():
    sea = wf.Sea.regular(height=1, period=7)
    against, along = (sea.with_current(wf.Current(1.5, heading=heading)) for heading in (180, 0))
    assert against.limits[0].value == pytest.approx(against.wavenumber[0] / math.tau)
    assert against.limits[0].value > sea.limits[0].value > along.limits[0].value


def test_the_floating_section_refuses_what_its_theory_lacks():
    section, sea = wf.FloatingSection(half_beam=2, draft=1), wf.Sea.regular(height=1, period=7, depth=30)
    for other, words in ((sea.with_current(TIDE), "doppler=False"), (sea.second_order(), "linear")):
        with pytest.raises(wf.InputError, match=words):
            section.motion(other, time=0)
