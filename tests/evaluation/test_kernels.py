"""Every method against the oracle, on every device present, and as planned for a GPU."""

import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ALL_FIELDS, FLOW_FIELDS, assert_matches, random_sea

import wavefield as wf

pytestmark = pytest.mark.usefixtures("device")
# For the tests that are large enough, or short enough of memory, for sizes to matter; and one of every field.
also_as_a_gpu = pytest.mark.usefixtures("planning")

METHODS = ["separable", "gridding", "record", "direct"]
GRID = {"x": np.arange(23) * 1.3 - 7, "y": np.arange(9)[::-1] * 0.9, "time": [0.5, 1.25, 2.0]}
SOME = ["eta", "u", "w", "dynamic_pressure"]


def check_grid(sea, dtype="float32", **arguments):
    got = wf.sample(sea, dtype=dtype, **arguments)
    expected = wf.reference.sample(sea, **arguments)
    assert {name: got[name].dims for name in got} == {name: expected[name].dims for name in expected}
    wet_or_dry = True
    if "stretching" in arguments:  # a point within the error of the surface may fall on either side of it
        wet_or_dry = (abs(expected.z - expected.eta) > 1e-4 * sea.hs / 4).transpose(*expected.u.dims).values
    assert_matches(sea, got, expected, dtype, wet_or_dry)
    return got


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("depth", [12.0, math.inf])
@pytest.mark.parametrize("method", METHODS)
def test_every_field(method, depth, dtype):
    sea = random_sea(depth=depth)
    got = check_grid(sea, dtype, **GRID, z=[0, -1.5, -12], fields=ALL_FIELDS, method=method, drift=True)
    assert got.u.dtype == dtype
    assert got.position_x.dtype == got.total_pressure.dtype == "float64"


@pytest.mark.parametrize("method", METHODS)
@also_as_a_gpu
def test_far_from_the_origin_and_late(method):
    far = {"x": GRID["x"] + 5e6, "y": GRID["y"] - 5e6, "time": np.add(GRID["time"], 1e6)}
    check_grid(random_sea(), **far, z=[0, -1.5, -12], fields=ALL_FIELDS, method=method, drift=True)


@pytest.mark.parametrize("method", ["separable", "gridding", "direct"])
def test_a_grid_that_spans_an_ocean(method):
    check_grid(random_sea(), x=np.arange(23) * 2e5, y=np.arange(9) * -3e5, fields=["eta"], method=method)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("stretching", ["vertical", "extrapolation", "wheeler"])
@pytest.mark.parametrize("method", METHODS)
def test_stretching(method, stretching, dtype):
    sea = random_sea(depth=12.0 if dtype == "float32" else math.inf, hs=2)
    z = [1.0, 0.3, 0, -0.4, -3, -12]
    got = check_grid(sea, dtype, **GRID, z=z, fields=FLOW_FIELDS, method=method, stretching=stretching)
    dry = got.z > got.eta
    assert dry.any() and not got.total_pressure.where(dry, 0).any() and not got.u.where(dry, 0).any()


@also_as_a_gpu
def test_wheeler_leaves_particles_alone():
    check_grid(random_sea(), **GRID, z=[0, -2], fields=["eta", "u", "position"], stretching="wheeler")


@pytest.mark.parametrize("kh", [(0.01, 0.02), (5e3, 1e4), (0.01, 1e4)])
@pytest.mark.parametrize("method", METHODS)
def test_any_relative_depth(method, kh):
    sea = random_sea(depth=100.0, wavenumbers=np.divide(kh, 100), hs=0.004)
    check_grid(sea, **GRID, z=[0, -0.01, -100], fields=ALL_FIELDS, method=method)
    z = [0.001, 0, -0.01, -1, -50, -100]
    check_grid(sea, **GRID, z=z, fields=SOME, method=method, stretching="wheeler")


@pytest.mark.parametrize("shape", [(1, 1), (1, 17), (17, 1), (2, 3), (3, 2), (50, 35)])
@pytest.mark.parametrize("method", ["separable", "gridding"])
def test_odd_axes_and_waves_shorter_than_two_cells(method, shape):
    check_grid(random_sea(), x=np.arange(shape[1]) * 11.0, y=np.arange(shape[0]) * 7.0, method=method)


@pytest.mark.parametrize("method", METHODS)
def test_a_sea_with_no_energy_is_exactly_still(method):
    got = wf.sample(random_sea(hs=0), **GRID, z=np.linspace(-9, 0, 7), fields=SOME, method=method, stretching="wheeler")
    assert not any(got[name].any() for name in got)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_many_levels_share_a_few_planes(dtype):
    check_grid(random_sea(300), dtype, **GRID, z=np.linspace(-30, 0, 45), fields=SOME)


@pytest.mark.parametrize("method", METHODS)
def test_a_focused_group_keeps_its_accuracy(method):
    sea = wf.jonswap(hs=3, tp=9, spread=25).focus(5.0, x=-7, depth=30)
    check_grid(sea, **GRID, z=np.linspace(-30, 0, 12), fields=SOME, method=method)


@pytest.mark.parametrize("method", METHODS)
@also_as_a_gpu
def test_a_crest_of_seventy_deviations_is_limited_by_float32_rounding_alone(method):
    sea = wf.jonswap(hs=3, tp=9, spread=25).focus(5.0, x=-7, components=4096, depth=30)
    error = wf.sample(sea, **GRID, method=method).eta - wf.reference.sample(sea, **GRID).eta
    assert abs(error).max() < 2e-6 * 5.0


@cache
def tiled_case(uneven):
    sea, x = random_sea(700), np.arange(67.0) ** (1.1 if uneven else 1)
    arguments = {"x": x, "y": np.arange(41.0), "z": np.linspace(-9, 0, 10), "fields": ["eta", "position_z"]}
    return sea, arguments, wf.reference.sample(sea, time=3.0, **arguments)


@pytest.mark.parametrize("uneven", [False, True])
@pytest.mark.parametrize("method", ["auto", "separable", "direct"])
@also_as_a_gpu
def test_tiles_under_a_small_budget_leave_no_seam(method, uneven):
    sea, arguments, expected = tiled_case(uneven)
    assert_matches(sea, wf.sample(sea, time=3.0, method=method, memory=1e6, **arguments), expected)
    assert_matches(sea, wf.evaluator(sea, method=method, memory=1e6, **arguments)(3.0), expected)


@pytest.mark.parametrize("stretching", ["none", "wheeler", "extrapolation"])
@pytest.mark.parametrize("times", [1, 7])
@pytest.mark.parametrize("method", ["direct", "record"])
def test_scattered_points(method, times, stretching):
    sea, random = random_sea(), np.random.default_rng(1)
    points = random.uniform([-5e6, -5e6, -8], [5e6, 5e6, 0 if stretching == "none" else 0.5], (31, 3))
    points[::3, 2] = -2
    fields = ALL_FIELDS if stretching == "none" else FLOW_FIELDS
    arguments = {
        "time": 1e6 + np.arange(times) / 4,
        "fields": fields,
        "stretching": stretching,
        "drift": True,
    }
    got = wf.probe(sea, points, method=method, **arguments)
    assert got.u.dims == ("time", "point")
    assert_matches(sea, got, wf.reference.probe(sea, points, **arguments))


@also_as_a_gpu
def test_points_and_uneven_times_in_blocks():
    sea, random = random_sea(500), np.random.default_rng(2)
    points, time = random.uniform(-30, 0, (1201, 3)), random.uniform(0, 99, 11)
    got = wf.probe(sea, points, time=time, fields=SOME, memory=1e6)
    assert_matches(sea, got, wf.reference.probe(sea, points, time=time, fields=SOME))


@pytest.mark.parametrize(("components", "memory"), [(4096, 1e9), (30, 1e7)])
@also_as_a_gpu
def test_three_hours_at_twenty_hertz(components, memory):
    sea = wf.jonswap(hs=3, tp=9, spread=25).realize(components, depth=40)
    time, points = np.arange(216_000) * 0.05, [[10, -20, -3]]
    got = wf.probe(sea, points, time=time, fields=["eta", "u"], memory=memory).isel(time=slice(None, None, -997))
    assert_matches(sea, got, wf.reference.probe(sea, points, time=got.time, fields=["eta", "u"]))


@also_as_a_gpu
def test_a_large_grid_by_gridding():
    sea, x, y = random_sea(3000), np.arange(1301.0), np.arange(1203.0)
    step = wf.evaluator(sea, x=x, y=y)
    assert step.method == "gridding"
    assert_matches(sea, {"eta": step(2)["eta"][::601, ::20]}, wf.reference.sample(sea, x=x[::20], y=y[::601], time=2))


@settings(max_examples=12)
@given(
    seed=st.integers(0, 999),
    count=st.sampled_from([1, 2, 37]),
    columns=st.integers(1, 40),
    rows=st.integers(1, 12),
    step=st.floats(0.01, 50),
    origin=st.floats(-5e6, 5e6),
    depth=st.sampled_from([0.7, 25.0, 4000.0, math.inf]),
    field=st.sampled_from(ALL_FIELDS),
)
def test_all_methods_agree_with_the_oracle(seed, count, columns, rows, step, origin, depth, field):
    sea = random_sea(count, seed=seed, depth=depth, hs=0.1)
    axes = {
        "x": origin + step * np.arange(columns),
        "y": -step * np.arange(rows),
        "z": -0.3,
        "time": abs(origin) / 5,
    }
    for method in METHODS:
        check_grid(sea, **axes, fields=[field], method=method)
