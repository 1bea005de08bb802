"""Turning a spectrum into components, checked statistically and pinned."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal, stats

import wavefield as wf
from wavefield.seas.sea import summary_of

WIND_SEA = wf.jonswap(hs=3, tp=9, heading=30, spread=25)
SWELL = wf.swell(hs=1.5, tp=16, width=0.03, heading=140, spread=8)
OPPOSED = wf.jonswap(hs=3, tp=9, spread=25) + wf.jonswap(hs=2.9, tp=8, heading=175, spread=25)


def as_measured(spectrum):
    """A coarse and noisy table, as a buoy gives."""
    frequency, heading = np.linspace(0.03, 0.5, 48), np.arange(0, 360, 10)
    noise = np.random.RandomState(0).exponential(size=(48, 36))  # NumPy never changes this generator
    return wf.Spectrum.from_table(frequency, spectrum.density(frequency[:, None], heading) * noise, heading=heading)


SPECTRA = {
    "wind sea": WIND_SEA,
    "long-crested": wf.bretschneider(hs=2, tp=11, heading=-17.3),
    "nearly uniform": wf.bretschneider(hs=2, tp=11, heading=200, spread=80.5),
    "mitsuyasu": wf.jonswap(hs=3, tp=9, spread=30, spreading="mitsuyasu"),
    "crossing": WIND_SEA + SWELL,
    "opposed": OPPOSED,
    "measured": as_measured(WIND_SEA + SWELL),
    "measured and opposed": as_measured(OPPOSED),
}


def record(sea, time, x=0.0, y=0.0):
    return wf.probe(sea, [x, y, 0], time=time).eta.values


@pytest.fixture(scope="module")
def three_hours():
    time = np.arange(43_200) / 4
    return time, record(SPECTRA["crossing"].realize(), time)


@pytest.mark.parametrize("name", SPECTRA)
def test_height_heading_and_spread_are_exact_for_every_seed(name):
    spectrum = SPECTRA[name]
    for seed in range(12):
        sea = spectrum.realize(seed=seed)
        summary = summary_of(sea)
        assert (summary.hs, summary.heading) == pytest.approx((spectrum.hs, spectrum.heading), abs=1e-7)
        assert summary.spread == pytest.approx(spectrum.spread, abs=1e-4)
        assert summary.te == pytest.approx(spectrum.te, rel=0.005)
        assert len(np.unique(sea.omega)) == len(sea) == 1024


@pytest.mark.parametrize(
    "name",
    [
        "ndbc_realtime/41010.data_spec",
        "ndbc_historical/41010w2019part.txt.gz",
        "swan/P1.SP1",
        "ww3/ww3station.spec",
        "era5/era5file.nc",
        "spotter/spotter_20180214.json",
        "triaxys/triaxys.DIRSPEC",
    ],
)
def test_real_spectra_keep_their_bulk_values_within_the_limits(data, name):
    spectrum = wf.read_spectrum(data / "spectra" / name)
    for seed in range(4):
        summary = summary_of(sea := spectrum.realize(seed=seed))
        assert (summary.hs, summary.heading, summary.spread) == pytest.approx(
            (spectrum.hs, spectrum.heading, spectrum.spread), abs=1e-6
        )
        assert not any(limit.exceeded for limit in sea.limits)


def test_a_long_crested_heading_stays_as_typed():
    assert set(SPECTRA["long-crested"].realize().heading) == {-17.3}


@pytest.mark.parametrize("name", ["crossing", "measured", "measured and opposed"])
def test_energy_is_where_the_spectrum_has_it(name):
    sea, spectrum = SPECTRA[name].realize(), SPECTRA[name]
    bands, sectors = np.arange(0, 0.71, 0.025), np.arange(0, 361, 45)
    got = np.histogram2d(sea.omega / (2 * math.pi), sea.heading % 360, [bands, sectors], weights=sea.amplitude**2 / 2)
    density = spectrum.density((np.arange(28 * 50)[:, None] + 0.5) * 5e-4, np.arange(360) + 0.5)
    expected = density.reshape(28, 50, 8, 45).sum(axis=(1, 3)) * 5e-4
    assert_allclose(got[0], expected, atol=0.005 * expected.sum())


def test_short_waves_carry_their_slope_and_acceleration():
    frequency = np.linspace(0, 6 / 9, 20_001)
    fourth_moment = np.trapezoid(WIND_SEA.density(frequency) * (2 * math.pi * frequency) ** 4, frequency)
    across = (1 - (s := 2 / math.radians(25) ** 2 - 1) * (s - 1) / ((s + 1) * (s + 2))) / 2
    for seed in range(5):
        sea = WIND_SEA.realize(seed=seed)
        slopes = (sea.amplitude * sea.wavenumber) ** 2 / 2
        assert sea.amplitude**2 / 2 @ sea.omega**4 == pytest.approx(fourth_moment, rel=0.005)
        assert slopes.sum() == pytest.approx(fourth_moment / 9.80665**2, rel=0.005)
        assert slopes @ np.sin(np.radians(sea.heading - 30)) ** 2 / slopes.sum() == pytest.approx(across, rel=0.05)
        assert slopes.max() < 0.02 * slopes.sum()


def test_a_long_record_gives_the_spectrum_back(three_hours):
    frequency, density = signal.welch(three_hours[1], fs=4, nperseg=4096)
    bands = [0.05, 0.075, 0.1, 0.12, 0.15, 0.2, 0.3, 0.6]
    got, expected = (
        np.histogram(frequency, bands, weights=values)[0]
        for values in (density, SPECTRA["crossing"].density(frequency))
    )
    assert_allclose(got, expected, rtol=0.1)
    swell, gap, wind = np.interp([1 / 16, 0.073, 1 / 9], frequency, density)
    assert gap < 0.05 * min(swell, wind)


def test_the_sea_is_gaussian_and_does_not_repeat(three_hours):
    eta = three_hours[1]
    assert abs(stats.skew(eta)) < 0.05 and abs(stats.kurtosis(eta)) < 0.3
    start = eta[:4800]
    likeness = signal.correlate(eta, start, "valid") / (start @ start)
    assert np.abs(likeness[400:]).max() < 0.4


def test_heights_in_a_narrow_sea_are_rayleigh():
    time = np.arange(43_200) / 2
    waves = wf.statistics.zero_crossings(time, record(wf.swell(hs=2, tp=10).realize(), time))
    heights = np.array([0.5, 1, 1.5, 2, 2.5])
    exceeded = (waves.height[:, None] > heights).mean(axis=0)
    assert_allclose(exceeded, wf.statistics.rayleigh(hs=2).exceedance(heights), atol=0.025)
    assert (waves.significant_height, waves.mean_period) == pytest.approx((2, 10), rel=0.025)


def test_variance_is_the_same_from_place_to_place():
    points = np.random.default_rng(0).uniform(-2000, 2000, (16, 3)) * [1, 1, 0]
    eta = wf.probe(WIND_SEA.realize(), points, time=np.arange(43_200)).eta
    assert_allclose(eta.var("time"), (3 / 4) ** 2, rtol=0.02)


@pytest.mark.parametrize("period", [20, 60, 600, 36_000])
def test_repeat_period(period):
    sea = SPECTRA["crossing"].realize(repeat_period=period, seed=3)
    harmonics = sea.omega * period / (2 * math.pi)
    assert_allclose(harmonics, np.round(harmonics), atol=1e-9)
    assert len(np.unique(np.round(harmonics))) == len(sea) >= min(1024, period / 2)
    assert sea.hs == pytest.approx(SPECTRA["crossing"].hs)


@st.composite
def any_spectrum(draw):
    direction = {"heading": draw(st.floats(-720, 720)), "spread": draw(st.sampled_from([0, 1e-4, 0.5, 40, 81.03]))}
    hs, tp = draw(st.sampled_from([0, 1e-6, 0.3, 12])), draw(st.floats(0.3, 25))
    sparse = np.reshape(draw(st.lists(st.sampled_from([0, 0, 1e-9, 1]), min_size=12, max_size=12)), (3, 4))
    frequency = np.array([draw(st.sampled_from([0, 0.9])), 1, 1.3]) / tp
    builders = [
        lambda: wf.jonswap(hs=hs, tp=tp, gamma=30, spreading="mitsuyasu", **direction),
        lambda: wf.swell(hs=hs, tp=tp, width=1e-4, **direction),
        lambda: wf.tma(hs=hs, tp=tp, depth=2, **direction),
        lambda: wf.ochi_hubble(hs=[hs, hs], tp=[tp, tp / 3], shape=[100, 0.3], **direction),
        lambda: wf.Spectrum.from_table(frequency, sparse[:, 0], **direction),
        lambda: wf.Spectrum.from_table(frequency, sparse, heading=[0, 90, 180, 270]),
    ]
    return draw(st.sampled_from(builders))()


@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning", "error::RuntimeWarning")
@settings(max_examples=150)
@given(any_spectrum(), st.none() | any_spectrum(), st.sampled_from([1, 2, 3, 17, 300]), st.sampled_from([None, 1e3]))
def test_any_spectrum_keeps_its_height(spectrum, other, components, repeat_period):
    spectrum = spectrum if other is None else spectrum + other
    sea = spectrum.realize(components, repeat_period=repeat_period)
    assert sea.hs == pytest.approx(spectrum.hs, rel=1e-12)
    assert len(np.unique(sea.omega)) == len(sea) <= components
    assert repeat_period or len(sea) == components
    assert np.isfinite([spectrum.tp, spectrum.te, spectrum.tm02, spectrum.heading, *summary_of(sea)]).all()


def test_rayleigh_amplitudes():
    fixed, random = (WIND_SEA.realize(4096, amplitudes=kind) for kind in ("fixed", "rayleigh"))
    assert (fixed.omega == random.omega).all() and (fixed.phase == random.phase).all()
    assert stats.kstest(random.amplitude / fixed.amplitude, stats.rayleigh(scale=math.sqrt(0.5)).cdf).pvalue > 0.01
    assert stats.kstest(fixed.phase / 360, "uniform").pvalue > 0.01


@pytest.mark.parametrize("depth", [40, math.inf])
def test_a_focused_group(depth):
    group = WIND_SEA.focus(2.5, x=120, y=-40, time=30, depth=depth)
    peak = wf.reference.probe(group, [120, -40, 0], time=30, fields=["eta", "slope_x", "slope_y", "w"])
    assert_allclose(peak.to_dataarray(), [2.5, 0, 0, 0], atol=1e-12)
    # NewWave's shape in time is the sea's autocorrelation.
    lag, frequency = np.arange(0, 40.0), np.linspace(0, 1, 5001)
    shape = np.cos(2 * math.pi * np.outer(lag, frequency)) @ WIND_SEA.density(frequency)
    assert_allclose(wf.reference.probe(group, [120, -40, 0], time=30 + lag).eta, 2.5 * shape / shape[0], atol=0.005)
    with pytest.warns(wf.ValidityWarning, match="steepness"):
        WIND_SEA.focus(9, depth=depth)


PINNED = {
    ("wind sea",): [1024, 0.384075035, -0.005221031],
    ("long-crested", ("seed", 7), ("components", 100)): [100, 0.020402328, 0.556776553],
    ("mitsuyasu", ("amplitudes", "rayleigh")): [1024, -0.274673266, 1.264413129],
    ("crossing", ("seed", 1), ("repeat_period", 600)): [368, -2.090013270, -1.156556118],
    ("measured", ("depth", 40)): [1024, -1.412590793, -0.240507356],
}


@pytest.mark.parametrize("case", PINNED)
def test_a_seed_gives_the_same_sea_in_every_release(case):
    """Users rely on these. If this fails, mend the code and leave the numbers alone."""
    name, *options = case
    sea = SPECTRA[name].realize(**dict(options))
    eta = wf.reference.probe(sea, [[0, 0, 0], [310, -75, 0]], time=100).eta
    assert_allclose([len(sea), *eta.values], PINNED[case], rtol=0, atol=1e-7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: WIND_SEA.realize(0), "components must be at least 1"),
        (lambda: WIND_SEA.realize(10**9), "at most 1,000,000"),
        (lambda: WIND_SEA.realize(seed=-1), "seed must be at least 0"),
        (lambda: WIND_SEA.realize(seed=1.5), "seed must be a whole number"),
        (lambda: WIND_SEA.realize(depth=0), "depth must be above 0"),
        (lambda: WIND_SEA.realize(repeat_period=5), "shorter than the peak period, 9 s"),
        (lambda: WIND_SEA.realize(amplitudes="raleigh"), "Did you mean 'rayleigh'"),
        (lambda: wf.jonswap(hs=0, tp=8).focus(1), "no energy"),
        (lambda: wf.sample(WIND_SEA, x=0), r"call .realize\(\)"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(wf.InputError, match=message):
        call()
