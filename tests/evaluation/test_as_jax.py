import pickle

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from support import ALL_FIELDS, FLOW_FIELDS, assert_matches, deviation, random_sea, run_python

import wavefield as wf
from wavefield.evaluation.tracing import function

pytestmark = pytest.mark.usefixtures("device")

SEA = random_sea()


@pytest.mark.parametrize(
    ("fields", "stretching"), [(ALL_FIELDS, "none"), (FLOW_FIELDS, "wheeler"), (FLOW_FIELDS, "extrapolation")]
)
def test_it_matches_the_oracle_plain_and_under_jit_and_vmap(fields, stretching):
    points = np.random.default_rng(0).uniform([-40, -40, -6], [40, 40, 0.4 * (stretching != "none")], (50, 3))
    points = points.astype("float32")
    options = {"fields": fields, "stretching": stretching, "drift": True}
    expected, field = wf.reference.probe(SEA, points, time=7.5, **options), wf.as_jax(SEA, **options)
    for got in (field(*points.T, 7.5), jax.jit(jax.vmap(field, (0, 0, 0, None)))(*points.T, 7.5)):
        assert_matches(SEA, {name: got[name] for name in expected}, expected)


def test_it_holds_far_from_the_origin():
    field = wf.as_jax(SEA, fields=["eta", "u"])
    traced = 5e6 + np.arange(9) / 2  # float32 holds these exactly
    for x, time, call in ((traced, 1e6, jax.jit(field)), (traced + 0.123, 1e6 + 0.01, field)):
        expected = wf.reference.sample(SEA, x=x, y=-5e6, z=-1, time=time, fields=["eta", "u"])
        assert_matches(SEA, call(x, -5e6, -1.0, time), expected)


@pytest.mark.parametrize("z", [0.0, -2.0, -30.0])
def test_gradients_are_the_fields_that_theory_says(z):
    field = wf.as_jax(SEA, fields=["eta", "potential"])
    slopes = jax.jit(jax.jacrev(lambda place: field(*place)))(jnp.array([3.0, -4.0, z, 11.0]))
    true = wf.reference.probe(SEA, [3, -4, z], time=11.0, fields=ALL_FIELDS)
    got = dict(zip(("u", "v", "w"), slopes["potential"], strict=False))
    got |= {"dynamic_pressure": -1025 * slopes["potential"][3], "slope_x": slopes["eta"][0]}
    for name, value in got.items():
        assert float(value) == pytest.approx(float(true[name]), abs=1e-4 * deviation(SEA, name))


def test_the_potential_satisfies_laplace_in_float64():
    with jax.enable_x64():
        field = wf.as_jax(SEA, fields="potential")
        curvature = jax.hessian(lambda place: field(*place, 2.0)["potential"])(jnp.array([3.0, -4.0, -1.0]))
        assert curvature.dtype == "float64"
        assert abs(jnp.trace(curvature)) < 1e-12 * abs(curvature).max()
    assert field(0.0)["potential"].dtype == "float32"


def test_gradients_in_amplitude_and_phase():
    field = wf.as_jax(SEA)
    by_amplitude, by_phase = jax.grad(lambda a, p: field(0.0, time=2.0, amplitude=a, phase=p)["eta"], (0, 1))(
        jnp.asarray(SEA.amplitude), jnp.asarray(SEA.phase)
    )
    theta = 2 * SEA.omega + np.radians(SEA.phase)
    np.testing.assert_allclose(by_amplitude, np.cos(theta), atol=1e-5)
    np.testing.assert_allclose(by_phase, -np.radians(SEA.amplitude * np.sin(theta)), atol=1e-8)


def test_many_points_broadcast_and_go_in_blocks():
    sea, x, y = random_sea(3000), np.arange(41.0), np.arange(27.0)
    assert_matches(sea, wf.as_jax(sea)(x[None], y[:, None]), wf.reference.sample(sea, x=x, y=y))


def test_a_known_z_is_checked_and_a_traced_one_is_held_in_the_water():
    field = wf.as_jax(SEA, fields="u")
    with pytest.raises(wf.InputError, match="below the bed"):
        field(0.0, 0.0, -31.0)
    with pytest.raises(wf.InputError, match="40 components"):
        field(0.0, amplitude=np.ones(3))
    held = jax.jit(field)(0.0, 0.0, jnp.array([-1e4, -30, 0, 1e4]))["u"]
    assert held[0] == held[1] and held[2] == held[3] and jnp.isfinite(held).all()


def test_it_pickles_for_this_process_and_another(tmp_path):
    field = wf.as_jax(SEA, fields="position_x", drift=True)
    expected = float(field(1.0, 2.0, -3.0, 400.0, depth=12)["position_x"])
    (tmp_path / "field").write_bytes(pickle.dumps(field))
    assert pickle.loads(pickle.dumps(field))(1.0, 2.0, -3.0, 400.0, depth=12)["position_x"] == expected
    program = """
        import pathlib, pickle
        field = pickle.loads(pathlib.Path("field").read_bytes())
        print(float(field(1.0, 2.0, -3.0, 400.0, depth=12)["position_x"]))
    """
    assert float(run_python(program, cwd=tmp_path)) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("changes", [{}, {"hs": 2, "depth": 12}])
def test_the_tables_are_sent_once_even_if_the_first_call_is_under_jit(changes, monkeypatch, device):
    field, kernel, calls = wf.as_jax(SEA, fields=["eta", "u"]), function._traced_fields, []
    with jax.checking_leaks():
        first = jax.jit(lambda x: field(x, **changes))(1.0)
    monkeypatch.setattr(function, "_traced_fields", lambda *all_: calls.append(jax.tree.leaves(all_)) or kernel(*all_))
    for _ in range(2):
        eta = field(1.0, **changes)["eta"]
        assert abs(eta - first["eta"]) < 1e-6 and eta.devices() == {device}
    tables = [(earlier, later) for earlier, later in zip(*calls, strict=True) if np.shape(later) == (len(SEA),)]
    assert tables and all(isinstance(later, jax.Array) and later is earlier for earlier, later in tables)


def test_a_unix_clock_stays_exact_under_jit_if_the_phases_carry_it():
    field, now = jax.jit(wf.as_jax(SEA)), 1.8e9 + 0.3
    assert field(0.0, time=now)["eta"] == field(0.0, time=now + 30)["eta"]
    got = field(0.0, time=30.0, phase=(SEA.phase + np.degrees(SEA.omega * now)) % 360)
    assert_matches(SEA, got, wf.reference.sample(SEA, x=0.0, time=now + 30))
