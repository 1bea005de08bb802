"""The Sea: building, adding, copying, limits and messages."""

import copy
import dataclasses
import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import random_sea

import wavefield as wf
from wavefield.seas.sea import summary_of

ARRAYS = ("amplitude", "omega", "wavenumber", "heading", "phase")


@pytest.mark.parametrize("through", [lambda sea: sea, copy.deepcopy, lambda sea: pickle.loads(pickle.dumps(sea))])
def test_a_sea_and_its_copies_are_equal_and_immutable(through):
    sea = through(random_sea())
    assert sea == random_sea() != random_sea(seed=1)
    assert hash(sea) == hash(random_sea())
    for name in ARRAYS:
        array = getattr(sea, name)
        assert (array.dtype, array.shape) == (np.float64, (40,))
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    for name in (*ARRAYS, "depth", "hs"):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(sea, name, 1.0)


def test_the_caller_s_arrays_are_copied_and_numbers_serve_every_component():
    amplitude = np.array([0.5, 0.25], np.float32)
    sea = wf.Sea.from_components(amplitude=amplitude, omega=1, coming_from=[270, 180])
    amplitude[0] = 9
    assert [sea.amplitude.tolist(), sea.omega.tolist(), sea.heading.tolist()] == [[0.5, 0.25], [1, 1], [0, 90]]
    assert repr(sea) == "<Sea: 2 components, Hs 1.58 m, Tp 6.28 s, heading 14°, depth inf m>"


def test_fields_add():
    one, other = random_sea(5, hs=0.3), random_sea(7, seed=1, hs=0.3)
    first, second, both = (wf.reference.probe(sea, [3, 4, -2], fields=["u"]).u for sea in (one, other, one + other))
    assert both == pytest.approx(first + second)
    assert (one + other).hs == pytest.approx(math.hypot(0.3, 0.3))


def test_like_waves_add_by_amplitude_and_phase():
    wave = wf.Sea.regular(height=1, period=8)
    assert (wave + wave).hs == pytest.approx(2 * wave.hs)
    assert (wave + wf.Sea.regular(height=1, period=8, phase=180)).hs == pytest.approx(0, abs=1e-15)


def test_a_sea_with_no_energy_has_finite_statistics():
    sea = wf.jonswap(hs=0, tp=8, spread=20).realize(16)
    assert sea.hs == 0
    assert np.isfinite(summary_of(sea)).all()


@pytest.mark.parametrize("components", [256, 20_000])
def test_the_peak_period_of_components(components):
    assert summary_of(wf.jonswap(hs=2, tp=9).realize(components)).tp == pytest.approx(9, rel=0.01)


@pytest.mark.parametrize(
    ("wave", "exceeded", "message"),
    [
        ({"height": 6, "period": 5}, [True, False, False], r"steepness H/λ = 0.154 is above the limit of 0.143"),
        ({"height": 1.6, "period": 3.2, "depth": 2}, [True, True, True], r"H/h = 0.8 is above the limit of 0.78"),
        ({"height": 1, "period": 12, "depth": 5}, [False, False, True], r"Ursell number Hλ²/h³ = 53.9 .* limit of 26"),
    ],
)
def test_limits_warn_once_at_the_caller_s_line(wave, exceeded, message):
    with pytest.warns(wf.ValidityWarning, match=message) as caught:
        sea = wf.Sea.regular(**wave)
    assert [warning.filename for warning in caught] == [__file__]
    assert [limit.exceeded for limit in sea.limits] == exceeded
    assert_allclose([limit.value for limit in sea.limits], [limit.value for limit in wf.Wave(**wave).limits])


def test_one_breaking_component_is_not_hidden_by_a_gentle_swell():
    with pytest.warns(wf.ValidityWarning, match="steepness"):
        wf.Sea.from_components(amplitude=[2, 0.3], omega=[0.3, 4.2])


@pytest.mark.parametrize(
    ("hs", "tp", "depth"),
    [(0.05, 1, 0.6), (0.5, 3, 5), (1, 8, 6), (2, 12, 12), (3, 9, 20), (6, 10, 30), (15, 15, 100), (16, 14, math.inf)],
)
def test_ordinary_seas_are_within_the_limits(hs, tp, depth):
    assert not any(limit.exceeded for limit in wf.jonswap(hs=hs, tp=tp, spread=25).realize(depth=depth).limits)


def test_a_measured_nearshore_record_is_within_the_limits(data):
    record = np.loadtxt(data / "records/anglet_A.csv", delimiter=",", skiprows=1, unpack=True)
    assert not any(limit.exceeded for limit in wf.Sea.from_record(*record, depth=7.238).limits)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"height": -1}, "height must be at least 0; got -1"),
        ({"height": math.nan}, "height must be finite; got nan"),
        ({"height": 1e30}, "height must be at most"),
        ({"height": "2"}, "height must be given as real numbers; got '2'"),
        ({"height": [1, 2]}, "height must be one number"),
        ({"period": 0}, "period must be above 0; got 0"),
        ({"period": 1e-9}, "period must be at least 0.001"),
        ({"depth": -5}, "depth must be above 0; got -5"),
        ({"depth": math.nan}, "depth must be a number"),
        ({"heading": 0, "coming_from": 270}, "heading or coming_from, not both"),
        ({"gravity": 0}, "gravity must be above 0"),
    ],
)
def test_bad_regular_waves(arguments, message):
    with pytest.raises(wf.InputError, match=message):
        wf.Sea.regular(**{"height": 1, "period": 8, **arguments})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"phase": [0, 1, 2]}, "amplitude has 2, omega has 2, phase has 3"),
        ({"omega": [1, 0]}, "omega must be above 0; got 0 at index 1"),
        ({"amplitude": []}, "amplitude is empty"),
        ({"amplitude": [1j, 1]}, "real numbers"),
        ({"heading": [[0, 1]]}, "1-D array"),
        ({"amplitude": np.zeros(1_000_001), "omega": 1}, "at most 1,000,000"),
    ],
)
def test_bad_components(arguments, message):
    with pytest.raises(wf.InputError, match=message):
        wf.Sea.from_components(**{"amplitude": [0.1, 0.1], "omega": [1, 2], **arguments})


@pytest.mark.parametrize("water", [{"depth": 30}, {"gravity": 9.81}, {"density": 1000}])
def test_only_seas_in_the_same_water_add(water):
    with pytest.raises(wf.InputError, match=f"same water.*{next(iter(water))}"):
        wf.Sea.regular(height=1, period=8) + wf.Sea.regular(height=1, period=8, **water)
