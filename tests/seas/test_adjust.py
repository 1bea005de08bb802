"""Changing a sea while it stays the same sea."""

import math

import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavefield as wf
from wavefield.seas.adjust import adjust_sea, factors_to_reach, loop_sea
from wavefield.seas.sea import summary_of

SEA = wf.jonswap(hs=2, tp=9, heading=350, spread=20).realize(256, depth=40)
LONG_CRESTED = wf.jonswap(hs=2, tp=9, heading=350).realize(256)


def eta(sea, time):
    return wf.reference.probe(sea, [0, 0, 0], time=time).eta.values


@pytest.mark.parametrize("sea", [SEA, LONG_CRESTED], ids=["spread", "long-crested"])
@pytest.mark.parametrize(
    "change",
    [{}, {"hs": 3}, {"tp": 12}, {"heading": 100}, {"spread": 0}, {"spread": 45}, {"spread": 70, "heading": 5, "tp": 7}],
    ids=str,
)
def test_only_what_is_asked_for_changes(sea, change):
    before, after = summary_of(sea), summary_of(changed := adjust_sea(sea, **change))
    for name in ("hs", "tp", "heading", "spread"):
        assert getattr(after, name) == pytest.approx(change.get(name, getattr(before, name)), abs=1e-4), name
    assert eta(changed, 0) / changed.hs == pytest.approx(eta(sea, 0) / sea.hs)


def test_wave_numbers_follow_the_depth_without_a_warning():
    shallow = adjust_sea(SEA, depth=2)
    assert_allclose(shallow.omega**2, 9.80665 * shallow.wavenumber * np.tanh(2 * shallow.wavenumber))
    assert (shallow.omega == SEA.omega).all()
    assert any(limit.exceeded for limit in shallow.limits)


def test_a_small_change_of_spread_turns_each_component_a_little():
    assert np.abs((adjust_sea(SEA, spread=20.2).heading - SEA.heading + 180) % 360 - 180).max() < 1


def test_one_wave_keeps_its_heading_whatever_the_spread():
    assert adjust_sea(wf.Sea.regular(height=1, period=8, heading=30), spread=20).heading == pytest.approx([30])


def test_a_loop_closes_and_starts_where_the_sea_is():
    loop = loop_sea(SEA, 30, time=12)
    assert np.abs(loop.omega - SEA.omega).max() <= math.pi / 30
    assert_allclose(eta(loop, [12, 42]), eta(SEA, 12))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: adjust_sea(SEA, hs=-1), "hs must be at least 0"),
        (lambda: adjust_sea(SEA, tp=0), "tp must be above 0"),
        (lambda: loop_sea(SEA, 30, time=math.nan), "time must be finite"),
        (lambda: adjust_sea(adjust_sea(SEA, hs=0), hs=1), "no energy"),
        (lambda: loop_sea(SEA, 0), "period must be above 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(wf.InputError, match=message):
        call()


def test_the_factors_are_the_same_for_traced_values():
    wanted = {"hs": 3.0, "tp": 12.0, "heading": 100.0}
    height, frequency, turn = jax.jit(lambda values: factors_to_reach(SEA, **values))(wanted)
    changed = adjust_sea(SEA, **wanted)
    assert_allclose(SEA.amplitude * height, changed.amplitude, rtol=1e-6)
    assert_allclose(SEA.omega * frequency, changed.omega, rtol=1e-6)
    assert_allclose(SEA.heading + turn, changed.heading, atol=1e-4)


def test_a_short_loop_leaves_a_random_sea_random():
    swell = wf.load("swell")
    looped = loop_sea(swell, 13)
    assert summary_of(looped).height == pytest.approx(swell.hs)
    np.testing.assert_allclose(*wf.reference.probe(looped, [5, 9, 0], time=[1, 14]).eta)
