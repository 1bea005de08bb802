"""Zero crossings against closed forms and a real record, and extremes against SciPy and simulation."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import wavefield as wf
from wavefield.statistics import Weibull, rayleigh, zero_crossings


@pytest.mark.parametrize(("direction", "first"), [("up", 6), ("down", 2)])
def test_a_cosine_about_a_mean_level(direction, first):
    time = np.arange(0, 80, 0.01)
    waves = zero_crossings(time, 5 + 1.5 * np.cos(2 * math.pi * time / 8), direction=direction)
    assert_allclose(waves.start, first + 8 * np.arange(9), atol=1e-6)
    assert_allclose([waves.height, waves.period, waves.crest], np.outer([3, 8, 1.5], np.ones(9)), atol=1e-6)
    assert repr(waves) == "<Crossings: 9 waves, H⅓ 3 m, largest 3 m, Tz 8 s>"


def test_up_and_down_pair_a_crest_with_different_troughs():
    eta = [-1, 1, -2, 3, -4, 2, -1, 2]
    assert zero_crossings(range(8), eta).height.tolist() == [3, 7, 3]
    assert zero_crossings(range(8), eta, direction="down").height.tolist() == [5, 6]
    assert zero_crossings(range(8), eta).significant_height == 7


def test_uneven_times():
    time = np.linspace(0, 1, 4000) ** 1.5 * 50
    assert_allclose(zero_crossings(time, np.sin(2 * math.pi * time / 5 + 1)).period, 5, atol=1e-3)


def test_a_measured_record_agrees_with_its_spectrum(data):
    time, eta = np.loadtxt(data / "records/anglet_A.csv", delimiter=",", skiprows=1, unpack=True)
    waves = zero_crossings(time, eta)
    assert 0.85 < waves.significant_height / (4 * eta.std()) < 1
    assert waves.period.sum() == pytest.approx(time[-1], abs=30)
    assert waves.height.max() < rayleigh(hs=4 * eta.std()).largest(len(waves), risk=0.01)


def test_rayleigh_in_closed_form():
    heights = rayleigh(hs=4)
    assert_allclose(heights.exceedance([-1, 0, 4, 8]), [1, 1, math.exp(-2), math.exp(-8)])
    assert_allclose(heights.return_value([1, 1000]), [0, 4 * math.sqrt(math.log(1000) / 2)])


def test_the_largest_of_many_against_simulation():
    largest = np.random.default_rng(0).rayleigh(2, (4000, 200)).max(axis=1)
    for risk in (0.05, 0.5):
        assert np.mean(largest > rayleigh(hs=4).largest(200, risk=risk)) == pytest.approx(risk, abs=0.02)


def test_weibull_against_scipy():
    ours, theirs = Weibull(shape=1.3, scale=2.1, location=0.6), stats.weibull_min(1.3, 0.6, 2.1)
    assert_allclose(ours.exceedance([0, 1, 9]), theirs.sf([0, 1, 9]))
    assert ours.return_value(292_200) == pytest.approx(theirs.isf(1 / 292_200))
    assert ours.largest(1e12, risk=1e-6) == pytest.approx(theirs.isf(1e-18))


@pytest.mark.parametrize("shape", [0.9, 1.4, 2, 5])
def test_a_fit_has_the_sample_s_moments_and_finds_the_parameters(shape):
    sample = stats.weibull_min(shape, 0.6, 2.1).ppf((np.arange(100_000) + 0.5) / 100_000)
    fit = Weibull.fit(sample)
    moments = stats.weibull_min(fit.shape, fit.location, fit.scale).stats("mvs")
    assert_allclose(moments, [sample.mean(), sample.var(), stats.skew(sample)], rtol=1e-8)
    assert_allclose([fit.shape, fit.location, fit.scale], [shape, 0.6, 2.1], rtol=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: zero_crossings([0, 1], [1, 2, 3]), "time has 2 values and eta has 3"),
        (lambda: zero_crossings([0, 1, 1], [1, 2, 3]), "time must rise.*index 2"),
        (lambda: zero_crossings([0, 1, 2], [1, math.nan, 3]), "eta must be finite; got nan at index 1"),
        (lambda: zero_crossings(range(9), np.ones(9)), "this record has 0"),
        (lambda: zero_crossings(0, 1), "this record has 0"),
        (lambda: zero_crossings([0, 1], [0, 1], direction="dwon"), "Did you mean 'down'"),
        (lambda: Weibull.fit([2, 2, 2]), "at least 3 different heights"),
        (lambda: Weibull.fit([0, 4.9, *[5] * 20]), "skewness"),
        (lambda: Weibull(shape=2, scale=0), "scale must be above 0"),
        (lambda: rayleigh(hs=2).return_value(0.5), "count must be at least 1"),
        (lambda: rayleigh(hs=2).largest(10, risk=5), "risk must be below 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(wf.InputError, match=message):
        call()
