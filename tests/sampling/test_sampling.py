"""The shapes, choices and refusals of `sample`, `probe` and `evaluator`."""

import jax
import numpy as np
import pandas as pd
import pytest
from support import ALL_FIELDS, assert_matches, random_sea, run_python

import wavefield as wf
from wavefield.evaluation.host import GridSampler, probe_method
from wavefield.evaluation.request import Request
from wavefield.seas.modes import modes_of

SEA = random_sea()
X = np.arange(7.0)


def test_scalars_drop_their_dimensions_and_surface_fields_have_no_z():
    grid = wf.sample(SEA, x=X, y=[0, 2, 5], z=[0, -1], time=[0.0], fields=["eta", "velocity"])
    assert list(grid) == ["eta", "u", "v", "w"]
    assert (grid.eta.dims, grid.u.dims) == (("time", "y", "x"), ("time", "z", "y", "x"))
    assert grid.u.attrs["units"] == "m s-1"
    assert wf.sample(SEA, x=1.0, fields="u").u.dims == ()
    assert wf.probe(SEA, [[0, 0, 0]]).eta.dims == ("point",)
    assert wf.probe(SEA, [0, 0, 0], time=[0, 1]).eta.dims == ("time",)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("method", ["separable", "gridding", "direct"])
def test_an_evaluator_gives_every_field(method, dtype, device):
    options = {"x": X[::-1], "y": [0, 2, 4], "z": [0, -1], "fields": ALL_FIELDS, "drift": True}
    step = wf.evaluator(SEA, method=method, dtype=dtype, **options)
    frame = step(12.5)
    assert step.method == method
    assert all(isinstance(field, jax.Array) and field.dtype == dtype for field in frame.values())
    assert_matches(SEA, frame, wf.reference.sample(SEA, time=12.5, **options), dtype)
    assert not jax.config.jax_enable_x64


def test_a_table_of_points_is_read_by_its_column_names():
    assert wf.probe(SEA, pd.DataFrame({"z": [-5.0], "y": [1.0], "x": [-20.0]})).equals(wf.probe(SEA, [[-20, 1, -5]]))


def test_an_evaluator_drops_dimensions_and_stretches():
    options = {"x": X, "z": -0.5, "fields": ["u"], "stretching": "wheeler"}
    assert_matches(SEA, wf.evaluator(SEA, **options)(1), wf.reference.sample(SEA, time=1, **options))


def test_an_evaluator_warns_where_float32_cannot_hold_a_position():
    with pytest.warns(wf.ValidityWarning, match="position_x only to 0.5 m"):
        wf.evaluator(SEA, x=5e6 + X, fields="position")


def test_the_method_follows_the_shape_of_the_work():
    even, many, request = np.arange(512.0), random_sea(4096), Request(("eta",))
    with jax.default_device("cpu"):
        assert wf.evaluator(SEA, x=even, y=even).method == "separable"
        assert wf.evaluator(many, x=even, y=even).method == "gridding"
        assert wf.evaluator(many, x=even, y=even**1.01).method == "separable"
        times = np.arange(50_000) / 20
        assert GridSampler(modes_of(many), request, X[:1], X[:1], X[:1]).method(times) == "record"
        assert probe_method(modes_of(many), request, np.zeros((3, 3)), times) == "record"
        assert probe_method(modes_of(many), request, np.zeros((3, 3)), times**1.01) == "direct"
        assert probe_method(modes_of(many), request, np.zeros((100_000, 3)), times[:300]) == "direct"
        assert probe_method(modes_of(many), request, np.linspace([0, 0, -9], 0, 200), times[:2000]) == "direct"


@pytest.mark.parametrize("sample", [wf.sample, wf.reference.sample])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"z": -31}, r"z = -31 m is below the bed at z = -30 m"),
        ({"z": -31, "stretching": "wheeler"}, "below the bed"),
        ({"z": 0.1, "fields": "u"}, '"vertical", "extrapolation" or "wheeler"'),
        ({"z": 0.1, "fields": "position", "stretching": "wheeler"}, "no particle rests"),
        ({"fields": ["presure"]}, "unknown field 'presure'"),
        ({"fields": []}, "fields is empty"),
        ({"stretching": "weeler"}, "Did you mean 'wheeler'"),
        ({"x": [0, np.nan]}, "x must be finite; got nan at index 1"),
        ({"x": []}, "x is empty"),
        ({"x": np.zeros((2, 2))}, "1-D array"),
        ({"time": "soon"}, "time must be given as real numbers"),
        ({"dtype": "float16"}, "unknown dtype"),
        ({"method": "fft"}, "unknown method"),
    ],
)
def test_bad_input_is_named(sample, arguments, message):
    with pytest.raises(wf.InputError, match=message):
        sample(SEA, **{"x": X, **arguments})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wf.sample(wf.jonswap(hs=1, tp=8), x=X), r"call \.realize\(\)"),
        (lambda: wf.sample(SEA, x=X**2, method="gridding"), "evenly spaced x and y"),
        (lambda: wf.sample(SEA, x=X, time=X**2, method="record"), "evenly spaced times"),
        (lambda: wf.Sea.regular(height=1, period=8, depth=1e39), "For deep water give inf"),
        (lambda: jax.jit(wf.evaluator(SEA, x=X))(1.0), "use wavefield.as_jax"),
        (lambda: wf.sample(SEA, x=1e300), "nearer origin"),
        (lambda: wf.probe(SEA, [[0, 0]]), r"shape \(n, 3\)"),
        (lambda: wf.probe(SEA, [[0, 0, 0]], method="gridding"), "is for grids"),
        (lambda: wf.evaluator(SEA, x=X)(np.inf), "time must be finite"),
    ],
)
def test_impossible_work_is_refused(call, message):
    with pytest.raises(wf.InputError, match=message):
        call()


@pytest.mark.posix
def test_working_memory_stays_within_the_budget():
    program = """
        import resource, sys, numpy as np, wavefield as wf

        def peak():
            return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

        sea, small = wf.jonswap(hs=3, tp=9, spread=25).realize(8192, depth=40), 1e8
        wf.sample(sea, x=np.arange(99.0), y=np.arange(99.0), method="gridding")
        before = peak()
        # Unblocked, these would need 0.8, 3.3 and 1 GB.
        wf.sample(sea, x=np.arange(12_000.0) ** 1.01, y=[0, 1], memory=small)
        wf.probe(sea, np.random.default_rng(0).uniform(-40, 0, (100_000, 3)), memory=small)
        result = wf.sample(sea, x=np.arange(5000.0), y=np.arange(5000.0), memory=small)
        print(peak() - before - result.nbytes)
    """
    compiler = 1.5e8
    assert float(run_python(program, JAX_PLATFORMS="cpu")) < 1e8 + compiler


@pytest.mark.parametrize("method", ["separable", "record", "direct"])
def test_a_level_that_only_rounding_puts_outside_the_water_is_taken(method):
    sea, options = random_sea(), {"x": [0, 3], "time": [0, 1], "fields": ["velocity", "position"], "drift": True}
    got = wf.sample(sea, z=[-30 - 1e-7, 1e-15], method=method, **options)
    assert_matches(sea, got, wf.reference.sample(sea, z=[-30, 0], **options))
    assert not got.w[:, 0].any()


def test_short_waves_do_not_grow_in_the_rounding_under_a_deep_bed():
    sea = random_sea(depth=4000.0, wavenumbers=(1e4, 2e4), hs=1e-6)
    assert not wf.probe(sea, [0, 0, -4000.015], fields="u").u


def test_a_point_that_is_really_under_the_bed_is_named():
    with pytest.raises(wf.InputError, match=r"points\[1\]: z = -30.001 m is below the bed"):
        wf.probe(random_sea(), [[0, 0, -30.0000001], [0, 0, -30.001]], fields="u")
