"""Currents and bound waves by every method, against the oracle."""

import math
import pickle
import tracemalloc
from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from support import ALL_FIELDS, FLOW_FIELDS, assert_matches, quietly, random_sea

import wavefield as wf
from wavefield.seas.adjust import adjust_sea

TIDE = wf.Current(0.8, heading=170, profile="power") + wf.Current(0.4, heading=70, profile="linear", reach=20)
STILL = random_sea(24, hs=1.5, wavenumbers=(0.03, 0.8))
LINEAR = STILL.with_current(TIDE)
SECOND = LINEAR.second_order(0.35)
SOME = ["acceleration_z", "eta", "total_pressure", "u"]
GRID = {"x": 100 + np.arange(23) * 1.3, "y": np.arange(9) * 0.9}
POINTS = np.random.default_rng(0).uniform([-40, -20, -30], [40, 20, 0.5], (50, 3))
POINTS[:9, 2] = [-30, -29.999, 0, 0.1, 0.1, 0.2, 0.2, 0.3, 0.3]


@pytest.mark.parametrize(
    ("method", "stretching", "fields", "dtype"),
    [
        *(("gridding", rule, FLOW_FIELDS, "float32") for rule in ("vertical", "extrapolation", "wheeler")),
        ("gridding", "none", ALL_FIELDS, "float32"),
        ("gridding", "wheeler", SOME, "float64"),
        ("separable", "wheeler", FLOW_FIELDS, "float32"),
        ("record", "extrapolation", FLOW_FIELDS, "float32"),
        ("record", "wheeler", SOME, "float32"),
        ("direct", "extrapolation", SOME, "float32"),
    ],
)
def test_grids(method, stretching, fields, dtype, device):
    axes = {"x": [3.0, 9], "time": 1e5 + np.arange(31) / 2} if method == "record" else GRID | {"time": [3, 4e5]}
    z = np.linspace(-30, 0 if stretching == "none" else 0.4, 9)
    arguments = {"z": z, "fields": fields, "stretching": stretching, "drift": True, **axes}
    got = wf.sample(SECOND, method=method, dtype=dtype, **arguments)
    assert_matches(SECOND, got, wf.reference.sample(SECOND, **arguments), dtype)


@pytest.mark.parametrize(
    "axes",
    [
        {"x": np.arange(37) * 9.0, "y": -np.arange(6) * 14.0},  # the pairs fold over several times
        {"x": np.arange(300) * 0.01 + 5e6, "y": 3.0},
        {"x": 2.0, "y": np.arange(31.0)},
    ],
)
def test_coarse_fine_and_single_lines_in_deep_water(axes, planning):
    sea = random_sea(200, depth=math.inf).second_order(math.inf)
    assert_matches(sea, wf.sample(sea, method="gridding", **axes), wf.reference.sample(sea, **axes))


@pytest.mark.parametrize("method", ["interpolation", "direct"])
@pytest.mark.parametrize(("sea", "stretching"), [(SECOND, "wheeler"), (SECOND, "extrapolation"), (LINEAR, "wheeler")])
def test_points_fixed_and_moved(sea, stretching, method, device):
    options = {"fields": SOME, "stretching": stretching}
    step = pickle.loads(pickle.dumps(wf.evaluator(sea, points=POINTS, method=method, **options)))
    assert step.method == method
    assert_matches(sea, step(2.0), wf.reference.probe(sea, POINTS, time=2.0, **options))
    if method == "direct":
        assert_matches(sea, step(3.0, points=POINTS[::-1]), wf.reference.probe(sea, POINTS[::-1], time=3.0, **options))
        assert step(3.0, points=np.empty((0, 3)))["u"].shape == (0,)


@pytest.mark.parametrize("sea", [LINEAR, SECOND], ids=["linear", "second"])
def test_an_evaluator_of_a_grid_and_dask(sea, device):
    arguments = {"z": [-30, -4, 0], "fields": ["u", "dynamic_pressure", "position_y"], "drift": True, **GRID}
    assert_matches(sea, wf.evaluator(sea, **arguments)(9.0), wf.reference.sample(sea, time=9.0, **arguments))
    lazy = wf.sample(sea, time=[9.0, 10], chunks={"time": 1}, **arguments)
    assert_matches(sea, lazy.compute(), wf.reference.sample(sea, time=[9.0, 10], **arguments))


@pytest.mark.parametrize(("sea", "power"), [(LINEAR, 1.01), (SECOND, 1)], ids=["linear", "second"])
def test_wheelers_level_over_a_long_record_from_the_bed_to_the_air(sea, power):
    arguments = {"time": np.arange(300.0) ** power, "fields": ["u", "w"], "stretching": "wheeler"}
    points = np.vstack([POINTS[:4], [[3, 4, -7], [0, 0, 9], [3, 4, 0.1], [3, 4, -30], [3, 4, -7]]])
    assert_matches(sea, wf.probe(sea, points, **arguments), wf.reference.probe(sea, points, **arguments))


def test_a_million_pairs_on_a_record_and_under_a_focused_crest():
    sea = wf.jonswap(hs=6, tp=11, spread=25).realize(depth=40).second_order(math.inf).with_crest(6.5, time=100)
    time, options = np.arange(4000) / 4, {"fields": ["eta", "u", "potential"]}
    got = wf.probe(sea, [0, 0, 0], time=time, **options).isel(time=[0, 399, 400, -1])
    assert_matches(sea, got, wf.reference.probe(sea, [0, 0, 0], time=got.time, **options))


def test_a_small_budget_streams_the_pairs_and_keeps_few():
    sea, budget = random_sea(700).second_order(math.inf), 5e6
    arguments = {"x": np.arange(40.0), "y": np.arange(30.0), "z": -1, "fields": ["u", "v"]}
    wf.evaluator(sea, memory=budget, **arguments)(0.0)  # compiling takes memory of its own
    before = {id(array): array for array in jax.live_arrays()}
    tracemalloc.start()
    step = wf.evaluator(sea, memory=budget, **arguments)
    got = jax.device_get(step(3.0))
    on_the_host = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    on_the_device = sum(array.nbytes for array in jax.live_arrays() if id(array) not in before)
    assert on_the_host < 0.6 * budget and on_the_device < 0.4 * budget < 4 * len(sea) ** 2 * 3
    expected = wf.reference.sample(sea, **arguments | {"x": [0, 39], "y": [0, 29]}, time=3.0)
    assert_matches(sea, {name: got[name][::29, ::39] for name in expected}, expected)


def test_as_jax_takes_amplitudes_and_phases(device):
    options, other = {"fields": SOME, "stretching": "wheeler"}, random_sea(24, seed=5)
    got = wf.as_jax(SECOND, **options)(*POINTS.T, 2.0, amplitude=other.amplitude, phase=other.phase)
    changed = replace(SECOND, amplitude=other.amplitude, phase=other.phase)
    assert_matches(changed, got, wf.reference.probe(changed, POINTS, time=2.0, **options))


def test_as_jax_changes_a_sea_as_the_flags_do_whether_they_are_known_or_traced():
    sea, fields = LINEAR.second_order(), ["dynamic_pressure", "eta", "position_x", "v"]
    changes = {"hs": 2.4, "tp": 0.62 * sea.tp, "heading": 20.0, "depth": 33.0}
    changed = replace(adjust_sea(STILL, **changes), current=TIDE, order=2)
    assert len(changed) < len(sea) and np.any(changed.omega > math.sqrt(2 * 9.8 / 2.4))
    points = POINTS[9:20] * [0.2, 0.2, 0.3] - [0, 0, 0.2]
    expected = wf.reference.probe(changed, points, time=2.0, fields=fields, drift=True)
    field = wf.as_jax(sea, fields=fields, drift=True)
    with pytest.warns(wf.ValidityWarning, match="the current blocks"):
        assert_matches(changed, field(*points.T, 2.0, **changes), expected)
    assert_matches(changed, jax.jit(lambda given: field(*points.T, 2.0, **given))(changes), expected)


def test_derivatives_through_the_doppler_shift_and_the_pairs():
    still = wf.Sea.from_components(
        amplitude=[0.4, 0.3, 0.3, 0.01], omega=[0.7, 1, 1, 3], heading=[0, 20, 200, 0], depth=9
    )
    sea = quietly(lambda: still.with_current(TIDE).second_order(math.inf))
    start = np.array([1.5, 0.8 * sea.tp, 10, 9.0, -2])

    def exact(hs, tp, heading, depth, z):
        changed = adjust_sea(replace(sea, current=None), hs=hs, tp=tp, heading=heading, depth=depth)
        return float(wf.reference.probe(replace(changed, current=TIDE), [3, 1, z], time=2.0, fields="u").u)

    def traced(values):
        hs, tp, heading, depth, z = values
        return wf.as_jax(sea, fields="u")(3.0, 1.0, z, 2.0, hs=hs, tp=tp, heading=heading, depth=depth)["u"]

    expected = [(exact(*start + step) - exact(*start - step)) / 2e-5 for step in 1e-5 * np.eye(5)]
    np.testing.assert_allclose(jax.jit(jax.grad(traced))(jnp.asarray(start)), expected, rtol=2e-3)


def test_a_sea_that_the_current_blocks_wholly_is_refused_or_nan():
    field = wf.as_jax(wf.Sea.regular(height=0.1, period=9).with_current(wf.Current(1, heading=180)))
    with pytest.raises(wf.InputError, match="blocks every wave"):
        field(0.0, tp=2)
    assert list(jnp.isnan(jax.vmap(lambda tp: field(0.0, tp=tp)["eta"])(jnp.array([2.0, 5.0])))) == [True, False]
