"""Every way of summing a sea that changes, against the oracle."""

from dataclasses import replace

import numpy as np
import pytest
from support import LIMIT, assert_matches, deviation, random_sea

import wavefield as wf
from wavefield.evaluation.moments import Moments
from wavefield.evaluation.request import Request
from wavefield.sampling.job import PointsJob
from wavefield.theory.change import History, Ramp

pytestmark = pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")

RECORDS = np.array([20, 170, 320, 700.0])


def changing(sea, seed=0):
    """Energies that range over many decades, with calms among them."""
    random = np.random.default_rng(seed)
    energy = random.random((len(RECORDS), len(sea))) ** 8 * (random.random((len(RECORDS), len(sea))) > 0.2)
    energy[1] = 0
    energy[random.choice([0, 2, 3], len(sea)), np.arange(len(sea))] = 1
    return replace(sea, _history=History(RECORDS, energy))


SEA = changing(random_sea(40, wavenumbers=(0.02, 0.6)))
PAIRED = changing(random_sea(12, wavenumbers=(0.03, 0.3), hs=2)).second_order(0.22)
POINTS = np.array([[3, 4, -2], [-30, 8, -2], [50, -9, -2.0]])
TIME = np.arange(0, 800, 0.5)
FIELDS = ["eta", "u", "dynamic_pressure"]


@pytest.mark.parametrize(
    ("sea", "time", "options"),
    [
        (SEA, TIME, {}),
        (SEA, TIME[::-1] + 1e-6, {"dtype": "float64"}),
        (SEA, TIME + 0.2, {"stretching": "wheeler", "memory": 4e6}),
        (PAIRED, TIME, {}),
    ],
    ids=["linear", "backwards in float64", "Wheeler", "second order"],
)
def test_a_long_record_through_calms(sea, time, options):
    got, expected = (
        e.probe(sea, POINTS, time=time, fields=FIELDS, method="record", **options) for e in (wf, wf.reference)
    )
    assert_matches(sea, got, expected, options.get("dtype", "float32"))


@pytest.mark.parametrize("count", [1, 3, 300])
def test_a_few_moments_give_every_strength(count):
    time, random = np.arange(0, 3600, 0.5), np.random.default_rng(count)
    for _ in range(10):
        energy = np.array([np.ones(count), np.exp(-random.uniform(0, 20) * random.uniform(0.9, 1, count))])
        history = History(np.array([-(random.random() ** 8), 3600]), random.permutation(energy))
        blend = Moments.choose(history, time, [np.ones(count)], "float32", False).blend(history, time[None], "float32")
        miss = np.sqrt(blend.energies @ blend.weights[0]).T @ blend.strengths[0] - np.sqrt(history.energy_at(time))
        assert np.sqrt(np.mean(miss**2, axis=1)).max() < 3e-5


def test_grids_evaluators_and_dask():
    axes = {"x": np.arange(0, 33, 3.0), "y": np.arange(7.0), "z": np.linspace(-20, 0, 6)}
    time = np.array([-50, 100, 170, 170.001, 500, 900])
    expected = wf.reference.sample(SEA, **axes, time=time, fields="eta u")
    assert_matches(SEA, wf.sample(SEA, **axes, time=time, fields="eta u", chunks={"time": 2}).compute(), expected)
    assert_matches(SEA, wf.evaluator(SEA, **axes, fields="eta u")(100), expected.isel(time=1))
    moved = wf.evaluator(SEA, points=POINTS[:1], fields="eta u")(500, points=POINTS)
    assert_matches(SEA, moved, wf.reference.probe(SEA, POINTS, time=500, fields="eta u"))


def test_the_drift_is_the_integral_of_each_moments():
    sea, time = (SEA + SEA).with_current(wf.Current(0.1, heading=40)), [-300, 0, 90, 320, 500, 2000]
    options = {"time": time, "fields": "position", "drift": True, "dtype": "float64"}
    assert_matches(sea, wf.probe(sea, POINTS, **options), wf.reference.probe(sea, POINTS, **options), "float64")


@pytest.mark.parametrize("sea", [SEA, PAIRED], ids=["linear", "second order"])
def test_a_ramp_multiplies_the_change(sea):
    job = PointsJob(sea, Request.from_arguments(FIELDS, method="record"), POINTS[:1], time=TIME, ramp=250)
    got = job.compute(job.whole)
    for index in (100, 341, 450, 1200):
        moment = sea.at(TIME[index])
        ramped = replace(moment, amplitude=moment.amplitude * Ramp(0, 250).strength(TIME[index]))
        expected = wf.reference.probe(ramped, POINTS[0], time=TIME[index], fields=FIELDS)
        for name in FIELDS:
            assert abs(got[name][index, 0] - expected[name]) < LIMIT["float32"] * deviation(sea, name)


def test_the_drift_under_a_ramp_is_that_of_the_ramped_energy():
    """One wave along x has no orbit along y, and its orbit along x is known, so the rest is drift."""
    wave = wf.Sea.regular(height=1, period=6)
    sea = replace(wave, _history=History(RECORDS, np.array([[0.3], [1], [0], [0.6]])))
    time, fine = np.array([5, 100, 200, 400, 900.0]), np.linspace(5, 900, 179_001)
    request = Request.from_arguments("position_x", drift=True, dtype="float64")
    job = PointsJob(sea, request, [[0, 0, 0]], time=time, ramp=250)
    energy = np.interp(fine, RECORDS, [0.3, 1, 0, 0.6]) * Ramp(5, 250).strength(fine) ** 2 * 0.5**2
    k, omega = wave.wavenumber[0], wave.omega[0]
    drift = np.array([np.trapezoid(energy[fine <= t + 1e-9], dx=0.005) for t in time]) * omega * k
    orbit = np.sqrt(np.interp(time, fine, energy)) * np.sin(omega * time - k * drift)
    np.testing.assert_allclose(job.compute(job.whole)["position_x"][:, 0], drift + orbit, atol=1e-6)


@pytest.mark.parametrize("method", ["record", "direct"])
def test_over_a_bed_without_breaking(method):
    sea = SEA.with_bed(wf.Bed(x=[-50, 200], depth=[30, 6]), breaking=False)
    got, expected = (
        e.probe(sea, POINTS[::2], time=TIME[::4], fields="eta u", method=method) for e in (wf, wf.reference)
    )
    assert_matches(sea, got, expected)
