"""Wheeler stretching at fixed points over many times, against the oracle."""

import math
import tracemalloc

import numpy as np
import pytest
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.evaluation import costs, wheeler

pytestmark = pytest.mark.usefixtures("device")

TIMES = np.arange(600) * 0.7
FIELDS = ["eta", "u", "v", "acceleration_z", "total_pressure"]


def nodes(bed, top, count=12):
    return np.column_stack([np.linspace(0, 9, count), np.linspace(5, -3, count), np.linspace(bed, top, count)])


@pytest.fixture
def height_counts(monkeypatch):
    """The mean number of heights for a point, for each set that is found."""
    counts, find = [], wheeler._plan_heights

    def counted(*arguments):
        direct, mixing = find(*arguments)
        counts.append(np.asarray(mixing.series).any(axis=0).sum() / len(mixing.z))
        return direct, mixing

    monkeypatch.setattr(wheeler, "_plan_heights", counted)
    return counts


def check(sea, points, time=TIMES, fields=FIELDS, dtype="float32", **options):
    arguments = {"time": time, "fields": fields, "stretching": "wheeler"}
    got = wf.probe(sea, points, dtype=dtype, method="direct", **arguments, **options)
    expected = wf.reference.probe(sea, points, **arguments)
    assert_matches(sea, got, expected, dtype, np.abs(points[:, 2] - expected.eta.values) > 1e-4 * sea.hs / 4)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("depth", [0.8, 30.0, math.inf])
def test_from_the_bed_to_above_the_crests(depth, dtype, height_counts):
    """In the shallowest water, troughs lay the bed bare."""
    sea = random_sea(depth=depth, hs=2, wavenumbers=(0.02, 30))
    check(sea, np.vstack([nodes(-min(depth, 500), -0.5), nodes(-0.5, 3)]), dtype=dtype)
    assert height_counts


def test_a_focused_group(height_counts):
    sea = random_sea(300, hs=0.5)
    focused = wf.Sea(amplitude=sea.amplitude, omega=sea.omega, heading=np.zeros(300), phase=np.zeros(300), depth=30)
    check(focused, nodes(-6, 3) * [0, 1, 1], time=(TIMES[:300] - TIMES[150]) / 20)
    assert height_counts


def test_particles_are_not_stretched():
    check(random_sea(), nodes(-30, 0), fields=["eta", "w", "position_x", "slope_y"])


def test_a_usual_sea_needs_few_heights(height_counts):
    sea = wf.jonswap(hs=3, tp=9, spread=25).realize(256, depth=40)
    check(sea, nodes(-40, 3, 20), fields=["eta", "u"])
    assert 1 < max(height_counts) < costs.USUAL_WHEELER_PLANES


def test_a_small_budget_cuts_points_and_times_and_is_kept(height_counts):
    sea, points, memory = random_sea(200), nodes(-3, 1, 53), 1e6
    times = np.sort(np.random.default_rng(0).uniform(0, 1e5, 701))
    options = {"time": times, "fields": ["eta", "u"], "memory": memory}
    check(sea, points, **options)
    assert len(height_counts) > 3
    tracemalloc.start()
    result = wf.probe(sea, points, stretching="wheeler", method="direct", **options)  # compiled by now
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < memory + result.nbytes
