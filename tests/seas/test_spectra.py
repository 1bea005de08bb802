"""The standard spectra against closed forms and wavespectra, and spectra from tables."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from wavespectra.construct import direction as their_spreading
from wavespectra.construct import frequency as theirs

import wavefield as wf

G = 9.80665
F = np.linspace(0.05, 0.9, 200)
OMEGA = 2 * math.pi * F
HEADINGS = np.arange(0.0, 360)


def test_bretschneider_and_its_periods():
    spectrum = wf.bretschneider(hs=3, tp=8)
    assert_allclose(spectrum.density(F), 5 / 16 * 9 * 8.0**-4 * F**-5 * np.exp(-1.25 * (8 * F) ** -4), rtol=1e-6)
    mean_power = {n: 1.25 ** (n / 4) * math.gamma(1 - n / 4) / 8**n for n in (-1, 1, 2)}
    periods = [8, mean_power[-1], 1 / mean_power[1], mean_power[2] ** -0.5]
    assert_allclose([spectrum.tp, spectrum.te, spectrum.tm01, spectrum.tm02], periods, rtol=2e-6)
    assert (spectrum.hs, spectrum.density(0)) == (3, 0)


def test_pierson_moskowitz():
    per_radian = 0.0081 * G**2 * OMEGA**-5 * np.exp(-0.74 * (G / (18 * OMEGA)) ** 4)
    assert_allclose(wf.pierson_moskowitz(wind_speed=18).density(F), 2 * math.pi * per_radian, rtol=1e-6)


def test_jonswap_from_wind_and_fetch():
    alpha, peak = 0.076 * (20**2 / (2e5 * G)) ** 0.22, 22 * (G**2 / (20 * 2e5)) ** (1 / 3)
    boost = 3.3 ** np.exp(-((OMEGA - peak) ** 2) / (2 * np.where(peak >= OMEGA, 0.07, 0.09) ** 2 * peak**2))
    per_radian = alpha * G**2 * OMEGA**-5 * np.exp(-1.25 * (peak / OMEGA) ** 4) * boost
    assert_allclose(wf.jonswap_from_wind(wind_speed=20, fetch=2e5).density(F), 2 * math.pi * per_radian, rtol=1e-6)
    assert wf.jonswap_from_wind(wind_speed=20, fetch=1e9).tp == pytest.approx(20 / (0.13 * G))


def test_ochi_hubble():
    expected = 0
    for hs, tp, shape in [(2, 14, 3), (1.5, 6, 0.9)]:
        scale = (shape + 0.25) * (2 * math.pi / tp) ** 4
        expected += scale**shape / math.gamma(shape) * hs**2 / 4 * OMEGA ** -(4 * shape + 1) * np.exp(-scale / OMEGA**4)
    spectrum = wf.ochi_hubble(hs=[2, 1.5], tp=[14, 6], shape=[3, 0.9])
    assert_allclose(spectrum.density(F), 2 * math.pi * expected, rtol=1e-6)
    assert (spectrum.hs, spectrum.tp) == pytest.approx((2.5, 14))


FINE = np.arange(0.02, 4, 5e-4)


@pytest.mark.parametrize(
    ("ours", "their", "tolerance"),
    [
        (wf.jonswap(hs=3, tp=9, gamma=5), lambda: theirs.jonswap(FINE, 1 / 9, gamma=5, hs=3), 1e-5),
        (wf.swell(hs=2, tp=14, width=0.1), lambda: theirs.gaussian(FINE, 2, 1 / 14, 0.1 / 14), 1e-5),
        # wavespectra approximates the wave number, to a few parts in a thousand.
        (wf.tma(hs=1, tp=9, depth=3), lambda: theirs.tma(FINE, 1 / 9, 3, hs=1), 2e-3),
    ],
)
def test_shapes_against_wavespectra(ours, their, tolerance):
    expected = their().values
    assert_allclose(ours.density(FINE), expected, atol=tolerance * expected.max())


def test_tma_carries_its_depth_and_is_jonswap_in_deep_water():
    assert wf.tma(hs=1, tp=7, depth=9).realize(8).depth == 9
    assert_allclose(wf.tma(hs=1, tp=7, depth=math.inf).density(F), wf.jonswap(hs=1, tp=7).density(F))


@pytest.mark.parametrize("spread", [5, 30, 60])
def test_cos2s_against_wavespectra(spread):
    spectrum = wf.jonswap(hs=2, tp=10, heading=340, spread=spread)
    shares = spectrum.density(0.12, HEADINGS) / spectrum.density(0.12)
    assert_allclose(shares, their_spreading.cartwright(HEADINGS, 340, spread), rtol=1e-4, atol=1e-12)
    assert (spectrum.heading, spectrum.coming_from, spectrum.spread) == pytest.approx((340, 290, spread))


@pytest.mark.parametrize(("ratio", "power"), [(0.8, 5), (1, 0), (2, -2.5)])
def test_mitsuyasu_spreading(ratio, power):
    spectrum = wf.jonswap(hs=2, tp=10, spread=math.degrees(math.sqrt(2 / 26)), spreading="mitsuyasu")
    shares = np.cos(np.radians(HEADINGS - 180) / 2) ** (2 * 25 * ratio**power)
    assert_allclose(spectrum.density(ratio / 10, HEADINGS - 180) / spectrum.density(ratio / 10), shares / shares.sum())


def test_spectra_add_and_pickle():
    sea, swell = wf.jonswap(hs=3, tp=7, heading=0), wf.swell(hs=3, tp=15, heading=90)
    both = pickle.loads(pickle.dumps(sea + swell))
    assert_allclose(both.density(F), sea.density(F) + swell.density(F))
    assert (both.hs, both.tp, both.heading) == pytest.approx((math.sqrt(18), 15, 45))


def test_a_table_by_frequency():
    table = {"frequency": [0.3, 0.1, 0.2], "density": [1, 2, 4], "coming_from": [270, 180, 180], "spread": 10}
    spectrum = wf.Spectrum.from_table(**table, depth=50)
    assert (spectrum.hs, spectrum.tp, spectrum.tm01) == pytest.approx((4 * math.sqrt(0.7), 5, 7 / 1.3))
    assert spectrum.heading == pytest.approx(math.degrees(math.atan2(6, 1)))
    assert_allclose(spectrum.density([0.04, 0.06, 0.24, 0.26, 0.36]), [0, 2, 4, 1, 0])
    assert spectrum.realize(32).depth == 50
    assert spectrum.realize(32, depth=math.inf).depth == math.inf


@pytest.mark.parametrize(
    "columns",
    [np.arange(0, 360, 10), np.arange(0, 361, 10), np.arange(175, -180, -10), np.arange(-70, 111, 5)],
    ids=["plain", "north twice", "descending", "half a turn"],
)
def test_a_table_by_frequency_and_direction(columns):
    source, frequency = wf.jonswap(hs=2, tp=9, heading=20, spread=18), np.arange(0.04, 1.2, 0.002)
    density = source.density(frequency[:, None], columns)
    spectrum = wf.Spectrum.from_table(frequency, density, heading=columns)
    assert (spectrum.hs, spectrum.heading, spectrum.spread) == pytest.approx((2, 20, 18), rel=1e-3)
    assert wf.Spectrum.from_table(frequency, density, coming_from=columns).coming_from == pytest.approx(20, rel=1e-3)
    assert spectrum.density(frequency[40], HEADINGS + 0.25).sum() == pytest.approx(
        spectrum.density(frequency[40]), rel=1e-5
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wf.jonswap(hs=-1, tp=8), "hs must be at least 0; got -1"),
        (lambda: wf.jonswap(hs=1, tp=0), "tp must be above 0"),
        (lambda: wf.jonswap(hs=1, tp=8, gamma=0.5), "gamma must be at least 1"),
        (lambda: wf.jonswap(hs=1, tp=8, spread=120), "spread must be at most 82"),
        (lambda: wf.jonswap(hs=1, tp=8, spred=20), "Did you mean 'spread'"),
        (lambda: wf.jonswap(hs=1, tp=8).density([0.1, 0.2], [0, 1, 2]), "must broadcast"),
        (lambda: wf.jonswap_from_wind(wind_speed=10, fetch=0), "fetch must be above 0"),
        (lambda: wf.ochi_hubble(hs=[1, 2], tp=[8, 9], shape=1), "one value for each peak"),
        (lambda: wf.tma(hs=1, tp=8, depth=5) + wf.tma(hs=1, tp=8, depth=6), "one depth"),
        (lambda: wf.Spectrum.from_table([0.1, 0.1], [1, 1]), "each listed once"),
        (lambda: wf.Spectrum.from_table([0.1, 0.2], [1, -1]), "density must be at least 0"),
        (lambda: wf.Spectrum.from_table([0.1, 0.2], [1, 1, 1]), "one row for each of 2"),
        (lambda: wf.Spectrum.from_table([0.1, 0.2], np.ones((2, 4))), "4 columns"),
        (lambda: wf.Spectrum.from_table([0.1, 0.2], [1, 1], spread=[1, 2, 3]), "spread must be one number, or"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(wf.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("hs", "tp", "density"),  # from waveresponse 1.4.1
    [
        (6, 10, [4.4846, 12.898, 42.096, 16.168, 3.3701]),
        (3, 14, [3.0261, 10.935, 3.6679, 3.3355, 0.92198]),
        (4, 6, [2.3919, 6.4195, 4.9821, 3.697, 3.1391]),
    ],
)
def test_torsethaugen_agrees_with_waveresponse(hs, tp, density):
    """The paper's fitted factor gives the primary peak up to 3.5 % too much energy; here Hs is exact."""
    spectrum, frequency = wf.torsethaugen(hs=hs, tp=tp), np.array([0.06, 0.075, 0.1, 0.125, 0.2])
    peaks = np.column_stack([system.variance * system.unit_density(frequency) for system in spectrum._systems])
    primary, secondary = factors = np.linalg.lstsq(peaks, density)[0]
    assert_allclose(peaks @ factors, density, rtol=1e-4)
    assert 1 < primary < 1.035 and secondary == pytest.approx(1, abs=0.002)
    assert spectrum.hs == pytest.approx(hs)


@pytest.mark.parametrize(("hs", "tp"), [(1, 6.6), (1, 6.61), (0.01, 30), (8, 13.2), (15, 3), (50, 26)])
def test_torsethaugen_keeps_its_height_and_direction_at_the_edges_of_its_fit(hs, tp):
    spectrum = wf.torsethaugen(hs=hs, tp=tp, heading=30, spread=20)
    assert (spectrum.hs, spectrum.heading, spectrum.spread) == pytest.approx((hs, 30, 20))
    assert np.isfinite(spectrum.density(F)).all()
