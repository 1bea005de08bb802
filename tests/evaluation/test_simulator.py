"""The evaluator at fixed and at moving points."""

import math
import pickle
from dataclasses import replace
from fractions import Fraction

import jax
import numpy as np
import pandas as pd
import pytest
from support import ALL_FIELDS, FLOW_FIELDS, ROOT, assert_matches, random_sea, run_python

import wavefield as wf
from wavefield.kernels import numerics

pytestmark = pytest.mark.usefixtures("device")

SEA = random_sea(depth=12.0)
TAU = Fraction("6.28318530717958647692528676655900577")


def scattered(count, top=0.0, seed=0):
    return np.random.default_rng(seed).uniform([-50, -50, -12], [50, 50, top], (count, 3))


@pytest.mark.parametrize(("dtype", "depth"), [("float32", 12.0), ("float64", math.inf)])
def test_every_field_at_planned_and_at_moved_points(dtype, depth):
    sea, options = random_sea(depth=depth), {"fields": ALL_FIELDS, "drift": True}
    fixed, moved = scattered(7), scattered(5, seed=1)
    step = wf.evaluator(sea, points=fixed, dtype=dtype, **options)
    for got, points in ((step(30.5, points=moved), moved), (step(30.5), fixed)):
        assert all(isinstance(values, jax.Array) and values.dtype == dtype for values in got.values())
        assert_matches(sea, got, wf.reference.probe(sea, points, time=30.5, **options), dtype)


@pytest.mark.parametrize("stretching", ["vertical", "extrapolation", "wheeler"])
def test_stretching(stretching):
    options = {"fields": ["u", "w", "total_pressure"], "stretching": stretching}
    points = scattered(40) * [1, 1, 0.1] + [0, 0, 0.5]
    expected = wf.reference.probe(SEA, points, time=3.0, **options)
    assert (expected.u == 0).any() and (expected.u[points[:, 2] > 0] != 0).any()
    step = wf.evaluator(SEA, points=points, **options)
    assert_matches(SEA, step(3.0), expected)
    assert_matches(SEA, step(3.0, points=points), expected)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_a_flume_on_a_unix_clock(dtype):
    """The oracle would round such a time, so it gets a sea whose phases were advanced in exact arithmetic."""
    sea, now = random_sea(depth=0.5, wavenumbers=(2, 2500), hs=1e-4), 1_800_000_000.123
    assert sea.omega.max() / math.tau > 20
    advanced = [float(Fraction(omega) * Fraction(now) / TAU % 1) for omega in sea.omega]
    points, fields = scattered(6) / 30, ["eta", "u"]
    expected = wf.reference.probe(replace(sea, phase=sea.phase + 360 * np.array(advanced)), points, fields=fields)
    step = wf.evaluator(sea, points=points, fields=fields, dtype=dtype)
    assert_matches(sea, step(now), expected, dtype)
    assert_matches(sea, step(now, points=points), expected, dtype)
    with pytest.raises(wf.InputError, match=r"time reaches 1.8e\+12.*nearer origin"):
        step(1000 * now)


@pytest.mark.parametrize("origin", [(500_000, 9_300_000), (-2e10, 2e10)])
def test_far_from_the_origin(origin):
    points, fields = np.add(scattered(6), [*origin, 0]), ["eta", "u"]
    expected = wf.reference.probe(SEA, points, time=1.8e9, fields=fields)
    step = wf.evaluator(SEA, points=points, fields=fields)
    assert_matches(SEA, step(1.8e9), expected)
    assert_matches(SEA, step(1.8e9, points=points), expected)


def test_positions_that_round_are_warned_of():
    step = wf.evaluator(SEA, points=scattered(2), fields="position_x")
    with pytest.warns(wf.ValidityWarning, match="position_x"):
        step(0, points=[[5e6, 0, 0]])
    with pytest.warns(wf.ValidityWarning, match="position_x"):
        wf.evaluator(SEA, points=[[5e6, 0, 0]], fields="position_x")


def test_any_number_of_moved_points_compiles_once_for_each():
    options = {"fields": FLOW_FIELDS[:5], "memory": 1e6}
    step, compiled = wf.evaluator(SEA, points=scattered(3), **options), []
    assert {values.shape for values in step(0, points=np.empty((0, 3))).values()} == {(0,)}
    for count in (1, 4001):
        points = scattered(count)
        assert_matches(SEA, step(2, points=points), wf.reference.probe(SEA, points, time=2, **options))
    step(0)

    def listen(event, duration, **_):
        compiled.append(event)

    jax.monitoring.register_event_duration_secs_listener(listen)
    try:
        step(1e9), step(7.5, points=[[1e6, 2, -3]]), step(np.float32(8), points=scattered(4001).astype("float32"))
    finally:
        jax.monitoring.unregister_event_duration_listener(listen)
    assert not compiled


def test_a_planned_frame_moves_only_the_phases(monkeypatch, device):
    monkeypatch.setattr(numerics, "_PLANNED_AS_CPU", set())  # a CPU's kernels read the host's arrays where they are
    step = wf.evaluator(SEA, points=scattered(500), fields=["eta", "total_pressure"], stretching="wheeler")
    step(0.0)
    moved, put = [], jax.device_put
    monkeypatch.setattr(jax, "device_put", lambda frame, device: moved.append(frame.turns.nbytes) or put(frame, device))
    with jax.transfer_guard("disallow"):
        frame = step(1.0)
    assert moved == [4 * len(SEA)]
    assert all(values.devices() == {device} for values in frame.values())


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ([[0, 0, 0], [0, np.nan, 0]], r"points\[1\] must be finite; got \[0.0, nan, 0.0\]"),
        ([[0, 0, 0], [0, 0, 0], [0, 0, -np.inf]], r"points\[2\] must be finite"),
        ([[0, 0, 0], [0, 0, -12.1]], r"points\[1\]: z = -12.1 m is below the bed"),
        ([[0, 0, 0.1], [0, 0, 0]], r"points\[0\]: z = 0.1 m is above still water"),
        ([[0, 0, 0], [0, -1e300, 0]], r"points\[1\]: y reaches 1e\+300"),
        ([[0.0, 0.0]], r"shape \(n, 3\).*\(1, 2\)"),
        ([0.0, 0.0, 0.0], r"shape \(n, 3\).*\(3,\)"),
        ([["a", "b", "c"]], "real numbers"),
    ],
)
def test_bad_points_are_named(bad, message):
    sea = wf.Sea.regular(height=0.5, period=5, depth=12)
    step = wf.evaluator(sea, points=[[0, 0, 0]], fields="u")
    for points in (bad, np.array(bad)):
        with pytest.raises(wf.InputError, match=message):
            step(0, points=points)
        with pytest.raises(wf.InputError, match=message):
            wf.evaluator(sea, points=points, fields="u")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "give x"),
        ({"points": [[0, 0, 0]], "x": 0}, "not both"),
        ({"points": [[0, 0, 0]], "z": -5}, "not both"),
        ({"points": np.empty((0, 3))}, "empty"),
        ({"points": [[0, 0, 0]], "method": "record"}, '"auto", "interpolation" or "direct"'),
    ],
)
def test_bad_plans(arguments, message):
    with pytest.raises(wf.InputError, match=message):
        wf.evaluator(SEA, **arguments)


def test_points_are_taken_as_probe_takes_them():
    points = np.array([[1, 2, -12 - 1e-7], [3, 4, 1e-7]])  # only rounding puts them outside the water
    expected = wf.reference.probe(SEA, points, fields="u")
    step = wf.evaluator(SEA, points=points, fields="u")
    assert_matches(SEA, step(0, points=pd.DataFrame(points[:, ::-1], columns=list("zyx"))), expected)
    assert_matches(SEA, step(0, points=points), expected)


def test_evaluators_pickle_for_another_process(tmp_path):
    points, options = scattered(4), {"fields": ["eta", "u"], "stretching": "wheeler", "dtype": "float64"}
    steps = [wf.evaluator(SEA, points=points, **options), wf.evaluator(SEA, x=[0, 1, 2], z=[-1, -2], **options)]
    points += 1  # the caller's array is not the evaluator's
    (tmp_path / "steps").write_bytes(pickle.dumps(steps))
    program = f"""
        import pathlib, pickle
        steps = pickle.loads(pathlib.Path({str(tmp_path / "steps")!r}).read_bytes())
        print([step(2.5)["u"].tolist() for step in steps])
    """
    assert run_python(program, cwd=ROOT) == f"{[step(2.5)['u'].tolist() for step in steps]}\n"
