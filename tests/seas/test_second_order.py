"""Second-order seas against closed forms and the surface conditions, by the oracle."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import welch
from scipy.stats import skew
from support import FLOW_FIELDS, quietly, random_sea

import wavefield as wf
from wavefield.seas.modes import modes_of

G, RHO = 9.80665, 1025


def test_stokes_closed_form():
    a, h, sea = 0.6, 12, wf.Sea.regular(height=1.2, period=7, depth=12).second_order()
    k, omega, x, z = sea.wavenumber[0], sea.omega[0], np.arange(9) * 7.0, np.array([[0], [-3.0], [-12]])
    got = wf.reference.sample(sea, x=x, z=z[:, 0], time=1.3, fields=["eta", "u", "w", "dynamic_pressure"])
    theta, s, up = omega * 1.3 - k * x, np.sinh(k * h), k * (z + h)
    harmonic = k * a**2 / 4 * np.cosh(k * h) * (2 + np.cosh(2 * k * h)) / s**3
    speed, head = 0.75 * a**2 * omega * k / s**4, RHO * G * a**2 * k / (2 * np.sinh(2 * k * h))
    for name, expected in {
        "eta": a * np.cos(theta) + harmonic * np.cos(2 * theta),
        "u": a * omega * np.cosh(up) / s * np.cos(theta) + speed * np.cosh(2 * up) * np.cos(2 * theta),
        "w": -a * omega * np.sinh(up) / s * np.sin(theta) - speed * np.sinh(2 * up) * np.sin(2 * theta),
        "dynamic_pressure": RHO * G * a * np.cosh(up) / np.cosh(k * h) * np.cos(theta)
        + head * ((3 * np.cosh(2 * up) / s**2 - 1) * np.cos(2 * theta) - (np.cosh(2 * up) - 1)),
    }.items():
        assert_allclose(got[name], expected, rtol=0, atol=1e-12 * np.abs(expected).max(), err_msg=name)


@pytest.mark.parametrize("depth", [9.0, math.inf])
def test_the_surface_conditions_fail_only_at_third_order(depth):
    """On the moving surface the pressure is the air's, and the water moves with it."""
    unit, step = random_sea(7, depth=depth, wavenumbers=(0.08, 0.5)), 1e-4
    points = np.random.default_rng(2).uniform([-50, -50, 0], [50, 50, 0], (20, 3))

    def residuals(height, order):
        sea = replace(unit, amplitude=unit.amplitude * height, order=order, pair_cutoff=math.inf)
        at = wf.reference.probe(sea, points, time=[-step, 0, step], fields=FLOW_FIELDS)
        now, rate = at.isel(time=1), (at.eta[2] - at.eta[0]).values / (2 * step)
        # Only the first order's slope matters, which is what this rule adds. It does so above still water.
        above = wf.reference.probe(sea, np.add(points, [0, 0, 1e-9]), fields=FLOW_FIELDS, stretching="extrapolation")
        slope, crest = (above - now.drop_vars("time")) / 1e-9, now.eta.values > 1e-9
        dynamic = now.dynamic_pressure + now.eta * (RHO * -now.acceleration_z - RHO * G)
        kinematic = rate + now.u * now.slope_x + now.v * now.slope_y - now.w - now.eta * slope.w
        return np.array([np.abs(dynamic).max(), np.abs(kinematic[crest]).max()])

    assert_allclose(residuals(0.1, 1) / residuals(0.05, 1), 4, rtol=0.05)
    assert_allclose(residuals(0.1, 2) / residuals(0.05, 2), 8, rtol=0.05)


def test_the_mean_level_is_zero_and_the_bed_bears_the_waters_weight():
    sea = wf.jonswap(hs=1.5, tp=7, spread=30).realize(12, depth=9, repeat_period=70).second_order(math.inf)
    got = wf.reference.probe(sea, [3, 4, -9], time=np.arange(700) / 10, fields=["eta", "total_pressure"])
    assert abs(got.eta.mean()) < 1e-14
    assert float(got.total_pressure.mean()) == pytest.approx(RHO * G * 9, abs=1e-8)


@pytest.mark.parametrize("engine", [wf.reference, wf])
def test_a_standing_wave_presses_on_the_deep_sea_bed_at_twice_its_frequency(engine):
    """Longuet-Higgins's microseism, −2ρa²ω² cos 2ωt, and the steady pattern of equal frequencies."""
    sea = wf.Sea.from_components(amplitude=0.4, omega=1.0, heading=[0, 180]).second_order()
    time, x = np.arange(16) * math.tau / 16, np.array([0, 7.0, 19])
    got = engine.sample(sea, x=x, z=-2000, time=time, fields=["eta", "dynamic_pressure"])
    assert_allclose(got.dynamic_pressure[:, 1], -2 * RHO * 0.16 * np.cos(2 * time), atol=1e-3)
    assert_allclose(got.eta.mean("time"), 0.16 / G * np.cos(2 * x / G), atol=1e-6)


@pytest.mark.parametrize("engine", [wf.reference, wf])
def test_identical_components_are_one_wave(engine):
    whole = wf.Sea.from_components(amplitude=[0.5, 0.2], omega=[0.9, 1.2], heading=[10, 50], depth=10)
    split = wf.Sea.from_components(
        amplitude=[0.5, 0.2, 0.5], omega=[0.9, 1.2, 0.9], heading=[10, 50, 370], phase=[60, 0, -60], depth=10
    )
    options = {"x": [0, 5.0, 17], "z": -2, "time": 3.0, "fields": ["eta", "dynamic_pressure"]}
    got, expected = engine.sample(split.second_order(), **options), wf.reference.sample(whole.second_order(), **options)
    assert_allclose(got.eta, expected.eta, atol=1e-6)
    assert_allclose(got.dynamic_pressure, expected.dynamic_pressure, atol=1e-2)


def test_waves_above_the_cutoff_stay_at_first_order_as_do_particles():
    sea, options = random_sea(30, hs=3, wavenumbers=(0.03, 1.2)), {"x": [0, 9.0], "z": -1, "time": 5.0}
    usual = sea.omega <= math.sqrt(2 * G / 3)
    assert 0 < usual.sum() < 30 and list(modes_of(replace(sea, order=2)).paired) == list(np.flatnonzero(usual))
    long, short = (
        replace(sea, **{n: getattr(sea, n)[part] for n in ("amplitude", "omega", "heading", "phase")})
        for part in (usual, ~usual)
    )
    second, long = replace(sea, order=2), replace(long, order=2, pair_cutoff=math.inf)
    fields = ["eta", "u", "dynamic_pressure"]
    whole, *halves = (wf.reference.sample(part, fields=fields, **options) for part in (second, long, short))
    assert_allclose(whole.to_dataarray(), (halves[0] + halves[1]).to_dataarray(), rtol=1e-12)
    assert wf.sample(second, fields="displacement", **options).equals(wf.sample(sea, fields="displacement", **options))
    with pytest.warns(wf.ValidityWarning, match="stays linear"):
        unpaired = sea.second_order(1e-3)
    assert wf.sample(unpaired, **options).equals(wf.sample(sea, **options))


def test_too_many_pairs_are_refused_with_a_cutoff_that_fits():
    sea = wf.jonswap(hs=2, tp=9).realize(9000)
    with pytest.raises(wf.InputError, match=r"pair 9,000 components.* the limit is 4,096") as refusal:
        sea.second_order(math.inf)
    fitting = float(str(refusal.value).split("cutoff of ")[1].split()[0])
    assert 4050 < len(modes_of(replace(sea, order=2, pair_cutoff=fitting)).paired) <= 4096
    for bad in (0, -1, math.nan, "high"):
        with pytest.raises(wf.InputError, match="cutoff"):
            sea.second_order(bad)


def test_it_warns_where_the_second_harmonic_passes_a_quarter_of_the_first():
    sea = quietly(lambda: wf.Sea.regular(height=1, period=10, depth=4))
    with pytest.warns(wf.ValidityWarning, match="second-order part is no longer small"):
        second = sea.second_order()
    crest = float(wf.reference.sample(second, x=0).eta)
    assert second.limits[-1].value == pytest.approx((crest - 0.5) / 0.5)
    assert len(sea.limits) == 3 and "second order" in repr(second)


def test_the_anglet_record_is_more_skewed_than_second_order_can_make_its_spectrum(data):
    """The sea is too shallow for the series, which says so. Long-crested, its set-down even turns the sign."""
    time, eta = np.loadtxt(data / "records/anglet_A.csv", delimiter=",", skiprows=1, unpack=True)
    frequency, density = welch(eta, 4, nperseg=1024)
    waves, found = (frequency > 0.04) & (frequency < 0.5), []
    for spread in (0, 20):
        linear = wf.Spectrum.from_table(frequency[waves], density[waves], spread=spread).realize(512, depth=7.238)
        with pytest.warns(wf.ValidityWarning, match="no longer small"):
            second = linear.second_order()
        found += [skew(wf.probe(sea, [0, 0, 0], time=time).eta) for sea in (linear, second)]
    assert skew(eta) == pytest.approx(0.54, abs=0.01)
    assert_allclose(found, [0, -0.27, 0, 0.29], atol=0.08)
