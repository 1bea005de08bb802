"""hs, tp, heading and depth in the function from `as_jax`."""

import itertools
import math
import re
import warnings

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from support import ALL_FIELDS, assert_matches, deviation, random_sea

import wavefield as wf
from wavefield.evaluation.request import DEFAULT_MEMORY
from wavefield.seas.adjust import adjust_sea

pytestmark = pytest.mark.usefixtures("device")

SEA = random_sea(wavenumbers=(0.02, 0.5))
CHANGES = {"hs": 1.5, "tp": float(np.float32(1.2 * SEA.tp)), "heading": 200.0, "depth": 12.0}
POINTS = np.random.default_rng(0).uniform([-40, -40, -6], [40, 40, 0], (30, 3)).astype("float32")
SPLASHED = POINTS * np.float32([1, 1, 0.2]) + np.float32([0, 0, 0.5])
STRETCHED = ["u", "w", "total_pressure"]  # one of each profile, and a steady part
RULES = [("none", ALL_FIELDS), ("wheeler", STRETCHED), ("extrapolation", STRETCHED), ("vertical", ["u"])]


def oracle(changes, points=POINTS, time=7.5, sea=SEA, **options):
    return wf.reference.probe(adjust_sea(sea, **changes), points, time=time, **options)


def assert_is_the_changed_sea(got, changes, points=POINTS, time=7.5, **options):
    expected = oracle(changes, points, time, **options)
    assert_matches(adjust_sea(SEA, **changes), {name: got[name] for name in expected}, expected)


@pytest.mark.parametrize(("stretching", "fields"), RULES)
def test_values_match_the_oracle_known_or_traced_and_in_deep_water(stretching, fields):
    options = {"fields": fields, "stretching": stretching, "drift": True}
    field, points = wf.as_jax(SEA, **options), POINTS if stretching == "none" else SPLASHED
    for changes, call in itertools.product((CHANGES, CHANGES | {"depth": math.inf}), (field, jax.jit(field))):
        assert_is_the_changed_sea(call(*points.T, 7.5, **changes), changes, points, **options)


@pytest.mark.parametrize("name", CHANGES)
def test_one_may_be_traced_among_known_ones(name):
    options = {"fields": ["w", "position_x"], "drift": True}
    field = wf.as_jax(SEA, **options)
    for others in (CHANGES, {"depth": math.inf}):
        got = jax.jit(lambda value, others=others: field(*POINTS.T, 7.5, **others | {name: value}))(CHANGES[name])
        assert_is_the_changed_sea(got, others | {name: CHANGES[name]}, **options)


def test_they_mean_what_the_flags_mean(tmp_path):
    rows = np.column_stack([SEA.amplitude, SEA.omega, SEA.heading, SEA.phase])
    np.savetxt(tmp_path / "sea.csv", rows, delimiter=",", header="amplitude,omega,heading,phase", comments="")
    with warnings.catch_warnings(action="ignore", category=wf.ValidityWarning):
        flagged = wf.load(tmp_path / "sea.csv", **CHANGES)
    expected = wf.reference.probe(flagged, POINTS, time=7.5)
    assert_matches(flagged, wf.as_jax(SEA)(*POINTS.T, 7.5, **CHANGES), expected)


def test_they_change_given_amplitudes_and_phases_as_they_would_the_seas_own():
    random, changed = np.random.default_rng(1), adjust_sea(SEA, **CHANGES)
    own = {"amplitude": SEA.amplitude * random.uniform(0, 1, len(SEA)), "phase": random.uniform(0, 360, len(SEA))}
    amplitude = own["amplitude"] * CHANGES["hs"] / SEA.hs
    sea = wf.Sea(amplitude=amplitude, omega=changed.omega, heading=changed.heading, phase=own["phase"], depth=12.0)
    options = {"fields": ["eta", "position_y"], "drift": True}
    field, expected = wf.as_jax(SEA, **options), wf.reference.probe(sea, POINTS, time=7.5, **options)
    for call in (field, jax.jit(field)):
        assert_matches(sea, call(*POINTS.T, 7.5, **own, **CHANGES), expected)


def differences(function, at, step):
    """Central differences along each parameter, which is the last axis of the result."""
    moves = np.diag(step * np.ones(len(at)))
    return np.stack([(function(at + move) - function(at - move)) / (2 * step) for move in moves], axis=-1)


def ours_and_the_oracles(points, **options):
    """Two functions from the four parameters to (fields, points), in standard deviations."""
    field, names = wf.as_jax(SEA, **options), options["fields"]
    scale = np.array([deviation(SEA, name) for name in names])[:, None]

    def ours(values):
        fields = field(*points.T, 7.5, **dict(zip(CHANGES, values, strict=True)))
        return jnp.stack([fields[name] for name in names]) / scale

    def exact(values):
        fields = oracle(dict(zip(CHANGES, values, strict=True)), points, **options)
        return np.stack([fields[name].values for name in names]) / scale

    return ours, exact


@pytest.mark.parametrize(("stretching", "fields"), RULES[:2])
def test_gradients_match_differences_of_the_oracle(stretching, fields):
    points = (POINTS if stretching == "none" else SPLASHED)[:8]
    ours, exact = ours_and_the_oracles(points, fields=fields, stretching=stretching, drift=True)
    at = np.array(list(CHANGES.values()))
    expected, mix = differences(exact, at, 1e-5), np.random.default_rng(2).normal(size=(len(fields), len(points)))
    forward, reverse = jax.jit(jax.jacfwd(ours)), jax.jit(jax.grad(lambda values: jnp.sum(mix * ours(values))))
    size = np.abs(expected).max(axis=(0, 1))
    np.testing.assert_allclose(forward(at) / size[None, None], expected / size, atol=1e-4)
    np.testing.assert_allclose(reverse(at) / size, np.tensordot(mix, expected) / size, atol=3e-4)

    deep = np.array([*at[:3], math.inf])
    expected = differences(lambda three: exact([*three, math.inf]), at[:3], 1e-5)
    np.testing.assert_allclose(forward(deep)[..., :3] / size[None, None, :3], expected / size[:3], atol=1e-4)
    np.testing.assert_allclose(reverse(deep)[:3] / size[:3], np.tensordot(mix, expected) / size[:3], atol=3e-4)
    assert not forward(deep)[..., 3].any() and reverse(deep)[3] == 0


@pytest.mark.parametrize("stretching", ["wheeler", "extrapolation"])
def test_second_derivatives_match_differences_of_the_oracle(stretching):
    ours, exact = ours_and_the_oracles(SPLASHED[:4], fields=["w"], stretching=stretching)
    at, curvature = np.array(list(CHANGES.values())), jax.jit(jax.hessian(lambda values: ours(values).sum()))
    expected = differences(lambda near: differences(lambda values: exact(values).sum(), near, 3e-4), at, 3e-4)
    np.testing.assert_allclose(curvature(at), expected, rtol=1e-3, atol=1e-5)
    deep = curvature(np.array([*at[:3], math.inf]))
    assert np.isfinite(deep).all() and deep[:3, :3].any() and not deep[3].any()


@pytest.mark.parametrize(("dtype", "tolerance"), [("float32", 1e-5), ("float64", 1e-12)])
def test_the_wave_numbers_slopes_are_the_closed_forms(dtype, tolerance):
    field = wf.as_jax(wf.Sea.regular(height=2, period=8, phase=90), fields="slope_x")
    depths = np.array([0.01, 0.5, 5, 20, 60, 150, 1e3])

    def wavenumber(tp, depth):
        return field(0.0, tp=tp, depth=depth)["slope_x"]  # ak sin θ

    with jax.enable_x64(dtype == "float64"):
        k, (by_tp, by_depth) = jax.jit(jax.vmap(jax.value_and_grad(wavenumber, (0, 1)), (None, 0)))(8.0, depths)
    waves = [wf.Wave(period=8, depth=depth) for depth in depths]
    true = np.array([wave.wavenumber for wave in waves])
    np.testing.assert_allclose(k, true, rtol=tolerance)
    np.testing.assert_allclose(-math.tau / 8**2 / np.asarray(by_tp), [w.group_speed for w in waves], rtol=tolerance)
    closed_form = -2 * true**2 / (2 * true * depths + np.sinh(2 * true * depths))
    np.testing.assert_allclose(by_depth, closed_form, rtol=tolerance, atol=1e-30)


def test_known_parameters_and_a_traced_hs_hold_far_from_the_origin():
    field, far, now = wf.as_jax(SEA, fields="u"), POINTS + np.array([5e6, -5e6, 0]), 1.8e9 + 0.3
    for call in (
        lambda hs: field(*far.T, now, **CHANGES | {"hs": hs}),
        jax.jit(lambda hs: field(*far.T, now, **CHANGES | {"hs": hs})),
    ):
        assert_is_the_changed_sea(call(CHANGES["hs"]), CHANGES, far, now, fields="u")


def test_a_traced_heading_and_depth_keep_a_unix_clock():
    field, changes, now = wf.as_jax(SEA), {"heading": 200.0, "depth": 12.0}, 1.8e9 + 0.3
    assert_is_the_changed_sea(jax.jit(lambda kept: field(*POINTS.T, now, **kept))(changes), changes, time=now)


@pytest.mark.parametrize(("dtype", "near", "a_turn"), [("float32", 1e-4, 2e-6), ("float64", 1e-9, 1e-14)])
def test_with_traced_parameters_the_error_grows_as_the_manual_says(dtype, near, a_turn):
    sea, names = wf.jonswap(hs=2, tp=9, spread=25).realize(256, depth=40), ["eta", "slope_x", "acceleration_z"]
    field, random = jax.jit(wf.as_jax(sea, fields=names)), np.random.default_rng(3)
    for turns in (10, 100, 1000, 9000):
        changes = dict(zip(CHANGES, random.uniform([1, 5, -360, 8], [2, 14, 360, 80]).astype("float32"), strict=True))
        changed = adjust_sea(sea, **{name: float(value) for name, value in changes.items()})
        points = np.float32(POINTS * [1, 1, 0] / 40 * turns * math.tau / changed.wavenumber.max())
        time = float(np.float32(turns * math.tau / changed.omega.max()))
        with jax.enable_x64(dtype == "float64"):
            got = field(*points.T, time, **changes)
        expected = wf.reference.probe(changed, points, time=time, fields=names)
        for name in names:
            error = np.abs(np.asarray(got[name]) - expected[name].values).max()
            assert error < (near + a_turn * turns) * deviation(changed, name)


def test_where_traced_parameters_lose_the_phase_a_known_place_is_refused_and_a_traced_one_is_nan():
    field = wf.as_jax(SEA)
    with pytest.raises(wf.InputError, match=r"time reaches 1.8e\+09.*tp is traced.*x64"):
        jax.jit(lambda tp: field(0.0, time=1.8e9, tp=tp))(9.0)
    with pytest.raises(wf.InputError, match=r"y reaches 5e\+06.*nearer origin"):
        jax.jit(lambda depth: field(0.0, 5e6, depth=depth))(9.0)
    assert np.isnan(jax.jit(field)(0.0, time=1e6, tp=9.0)["eta"])
    assert np.isnan(jax.jit(field)(5e6, heading=9.0)["eta"])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"hs": -1}, "hs must be at least 0"),
        ({"hs": 1e30}, r"cannot take hs=1e\+30"),
        ({"tp": 0}, "tp must be above 0"),
        ({"tp": 1e-9}, "cannot take tp=1e-09"),
        ({"tp": "nine"}, "tp must be given as real numbers"),
        ({"heading": math.inf}, "heading must be finite"),
        ({"depth": math.nan}, "depth must be a number"),
        ({"depth": -5}, "depth must be above 0"),
        ({"depth": 2}, "below the bed at z = -2"),
        ({"hs": [1, 2]}, "hs must be one number.*vmap"),
    ],
)
def test_a_bad_known_parameter_is_refused(changes, cause):
    with pytest.raises(wf.InputError, match=cause):
        wf.as_jax(SEA)(0.0, 0.0, -3.0, **changes)


def test_a_calm_sea_cannot_be_scaled():
    field = wf.as_jax(adjust_sea(SEA, hs=0))
    assert field(0.0, hs=0)["eta"] == 0
    for call in (field, jax.jit(field)):
        with pytest.raises(wf.InputError, match="no energy"):
            call(0.0, hs=1.0)


def test_a_bad_traced_parameter_makes_nan_of_that_sea_alone():
    field = wf.as_jax(SEA, fields="u", stretching="wheeler")
    bad = {"hs": [-1, math.inf], "tp": [0, -9, 1e-9, math.inf], "heading": [math.inf], "depth": [0, -5, -math.inf, 2]}
    seas = [CHANGES, *(CHANGES | {name: value} for name in bad for value in [math.nan, *bad[name]])]
    columns = {name: np.array([sea[name] for sea in seas]) for name in CHANGES}
    values, slopes = jax.jit(jax.vmap(jax.value_and_grad(lambda sea: field(1.0, 2.0, -3.0, **sea)["u"])))(columns)
    for result in (values, *slopes.values()):
        assert np.isfinite(result[0]) and np.isnan(result[1:]).all()


def working_memory(jitted, *arguments):
    return jitted.lower(*arguments).compile().memory_analysis().temp_size_in_bytes


def test_a_thousand_seas_compile_once_and_fit_the_memory_budget():
    sea = wf.jonswap(hs=2, tp=9, spread=25).realize(256, depth=40)
    field, random, traces = wf.as_jax(sea, fields="u", stretching="wheeler"), np.random.default_rng(4), []

    def flow(changes, points):
        traces.append(changes)
        return field(*points.T, 7.5, **changes)["u"]

    many = jax.jit(jax.vmap(flow, (0, None)))
    for _ in range(2):
        seas = dict(zip(CHANGES, random.uniform([1, 7, 0, 10], [2, 14, 360, 80], (1000, 4)).T, strict=True))
        got = many(seas, np.tile(POINTS, (2, 1)))
        for index in (0, 500, 999):
            changed = adjust_sea(sea, **{name: column[index] for name, column in seas.items()})
            expected = wf.reference.probe(changed, POINTS, time=7.5, fields="u", stretching="wheeler")
            assert_matches(changed, {"u": got[index, 30:]}, expected)
    assert len(traces) == 1

    mesh = np.zeros((4000, 3))  # one table of all its points, components and seas would take 4 GB
    for mapped in (seas, {"phase": np.zeros((1000, len(sea)))}):
        assert working_memory(many, mapped, mesh) < DEFAULT_MEMORY
    flows, backward = jax.eval_shape(lambda: jax.vjp(lambda mapped: many(mapped, mesh), seas))
    assert working_memory(jax.jit(lambda pull, weights: pull(weights)), backward, flows) < DEFAULT_MEMORY


def test_blocks_change_no_derivative_under_nested_transforms():
    sea, x = random_sea(2000, wavenumbers=(0.02, 0.5)), np.arange(10.0)
    field, depths = wf.as_jax(sea), np.array([[8.0, 12.0]])
    curvature = jax.grad(jax.grad(lambda depth: field(x, depth=depth)["eta"].sum()))
    expected = [
        np.diff(
            [wf.reference.sample(adjust_sea(sea, depth=depth + move), x=x).eta.sum() for move in (-1e-3, 0, 1e-3)], 2
        )
        for depth in depths[0]
    ]
    np.testing.assert_allclose(jax.vmap(jax.vmap(curvature))(depths), np.transpose(expected) / 1e-6, rtol=1e-3)
    assert curvature(8.0) == pytest.approx(expected[0][0] / 1e-6, rel=1e-3)


def test_it_lowers_for_cuda_without_float64():
    field = wf.as_jax(SEA, fields=ALL_FIELDS, stretching="wheeler", drift=True)
    slopes = jax.jit(jax.grad(lambda changes: sum(field(*POINTS.T, **changes).values()).sum()))
    text = slopes.trace(CHANGES).lower(lowering_platforms=("cuda",)).as_text()
    products = [line for line in text.splitlines() if "dot_general" in line]
    assert products and all("precision = [HIGHEST, HIGHEST]" in line for line in products)
    assert not re.search(r"[<x]f64>", text)


def test_nearly_equal_waves_keep_their_set_down_at_a_traced_depth():
    sea = wf.Sea.from_components(amplitude=0.4, omega=[2 * math.pi / 9, 0.698132], phase=[0, 40], depth=20)
    waves = wf.as_jax(sea.second_order())
    eta, gradient = jax.jit(jax.value_and_grad(lambda depth: waves(0.0, depth=depth)["eta"]))(12.0)
    assert (eta, gradient) == pytest.approx((0.7389, -0.0040), abs=5e-5)
