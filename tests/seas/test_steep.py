"""The stream-function wave: against raschii, against its surface conditions, and through every method."""

import math
import pickle

import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose
from raschii import FentonWave
from support import FLOW_FIELDS, assert_matches

import wavefield as wf
from wavefield.evaluation.request import Request
from wavefield.sampling.job import GridJob, PointsJob

pytestmark = pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")

# H, T and h; then λ, the crest, and u at the crest and on the bed under it, from raschii 2.0.
RASCHII = [
    (24, 14.5, 120, 337.918, 13.575, 6.649, 1.066),
    (14, 12, 50, 213.686, 8.144, 5.209, 1.679),
    (6, 12, 10, 128.443, 4.801, 6.002, 2.747),
    (7, 12, 10, 131.310, 5.822, 8.245, 2.877),
    (13, 8, 500, 113.622, 7.952, 7.439, 0),
    (3, 20, 5, 164.856, 2.732, 4.383, 2.411),
]


def steep(height=6, period=9, depth=12, **more):
    return wf.Sea.regular(height=height, period=period, depth=depth, **more).steep()


def on_surface(sea, x, time, fields):
    eta = wf.reference.sample(sea, x=x, time=time).eta.values
    return eta, wf.reference.probe(sea, np.column_stack([x, 0 * x, eta - 1e-10]), time=time, fields=fields)


@pytest.mark.parametrize(("height", "period", "depth", "length", "crest", "top", "bed"), RASCHII)
def test_it_gives_raschiis_figures(height, period, depth, length, crest, top, bed):
    sea = steep(height, period, depth)
    (eta,), flow = on_surface(sea, np.zeros(1), 0, "u")
    under = wf.reference.probe(sea, [0, 0, -depth], fields="u").u.item()
    assert (math.tau / sea.wavenumber[0], eta, flow.u.item(), under) == pytest.approx(
        (length, crest, top, bed), rel=3e-4, abs=5e-4
    )


def test_it_gives_raschiis_flow_throughout():
    sea = steep(14, 12, 50)
    peer = FentonWave(14, 50, math.tau / sea.wavenumber[0], N=12, g=sea.gravity)
    x, z = (axis.ravel() for axis in np.meshgrid(np.linspace(-100, 90, 13), np.linspace(-50, 8, 9)))
    got = wf.reference.probe(sea, np.column_stack([x, 0 * x, z]), time=1.3, fields="eta u w")
    assert_allclose(got.eta + 50, peer.surface_elevation(x, 1.3), atol=1e-3)
    assert_allclose(np.column_stack([got.u, got.w]), peer.velocity(x, z + 50, 1.3), atol=1e-3)


@pytest.mark.parametrize("current", [0, 1.2, -0.8])
@pytest.mark.parametrize(("height", "period", "depth"), [(13, 8, math.inf), (12, 8, 30), (3.1, 10, 5), (2.8, 30, 5)])
def test_the_surface_moves_with_the_water_and_has_the_airs_pressure(height, period, depth, current):
    sea = steep(height, period, depth, phase=20).with_current(wf.Current(abs(current), heading=180 * (current < 0)))
    length = math.tau / sea.wavenumber[0]
    x = length * (np.arange(1024) / 1024 + 20 / 360)
    eta, flow = on_surface(sea, x, 0, ["u", "w", "slope_x", "total_pressure"])
    assert (eta.mean(), np.ptp(eta)) == pytest.approx((0, height), abs=1e-5 * height)
    assert np.abs(flow.total_pressure).max() < 1e-4 * sea.density * sea.gravity * height
    assert_allclose((flow.u - length / period) * flow.slope_x, flow.w, atol=1e-3 * np.abs(flow.w).max())


def test_its_fields_are_derivatives_of_one_another_and_obey_eulers_equation():
    sea, point, step = steep(heading=30), np.array([4.0, 1, 1.5, 0.4]), 1e-4

    def at(offset=0):
        *place, time = point + offset
        return wf.reference.probe(sea, place, time=time, fields=FLOW_FIELDS)

    here, rates = at(), [(at(step * unit) - at(-step * unit)) / (2 * step) for unit in np.eye(4)]
    assert here.u > 1
    for rate, axis, part in zip(rates, "xyz", "uvw", strict=False):
        local, carried = (
            here[f"acceleration_{axis}"],
            sum(here[a] * r[part] for a, r in zip("uvw", rates, strict=False)),
        )
        assert_allclose([rate.potential, rates[3][part]], [here[part], local], rtol=1e-6)
        assert_allclose(-rate.dynamic_pressure / sea.density, local + carried, rtol=1e-6)


def test_a_low_wave_is_airys_and_a_calm_one_is_still():
    low, options = wf.Sea.regular(height=1e-5, period=9, depth=12), {"x": [0, 20.0], "z": -3, "fields": FLOW_FIELDS}
    assert_matches(low, wf.reference.sample(low.steep(), **options), wf.reference.sample(low, **options))
    assert not wf.sample(steep(0), x=[0, 1], fields="eta u dynamic_pressure").to_dataarray().any()


@pytest.mark.parametrize("depth", [12, math.inf])
def test_every_method_holds_up_to_the_crest_and_is_dry_above(depth):
    sea = steep(depth=depth, heading=25, phase=10).with_current(wf.Current(0.5, heading=70, profile="power"))
    axes = {"x": np.arange(13) * 7.3, "y": np.arange(5) * 3.0, "z": np.linspace(-12, 5, 14), "time": [0, 0.7, 1.4]}
    expected = wf.reference.sample(sea, **axes, fields=FLOW_FIELDS)
    assert (expected.u.sel(z=2.9, method="nearest") > 2).any() and not expected.u.sel(z=5).any()
    assert_matches(sea, wf.sample(sea, **axes, fields=FLOW_FIELDS, stretching="wheeler"), expected)
    some = ["eta", "w", "total_pressure"]
    for method in ("gridding", "record", "direct"):
        assert_matches(sea, wf.sample(sea, **axes, fields=some, method=method), expected[some])
    assert_matches(sea, wf.sample(sea, **axes, fields=some, chunks="auto").compute(), expected[some])
    grid = wf.evaluator(sea, **{name: axes[name] for name in "xyz"}, fields=some)
    assert_matches(sea, grid(0.7), expected[some].isel(time=1))

    points = np.random.default_rng(0).uniform([-60, -60, -12], [60, 60, 5], (200, 3))
    expected = wf.reference.probe(sea, points, time=0.7, fields=[*some, "u"])
    options = {"fields": list(expected)}
    for got in (
        wf.probe(sea, points, time=0.7, method="interpolation", **options),
        wf.evaluator(sea, points=points[:1], **options)(0.7, points=points),
        wf.as_jax(sea, **options)(*points.T, 0.7),
    ):
        assert_matches(sea, {name: got[name] for name in expected}, expected)


def test_as_jax_differentiates_it_in_place_and_refuses_to_scale_its_harmonics():
    sea = steep()
    waves = wf.as_jax(sea, fields=["potential", "w"])
    assert_allclose(jax.grad(lambda z: waves(5.0, z=z)["potential"])(2.0), waves(5.0, z=2.0)["w"], rtol=1e-4)
    with pytest.raises(wf.InputError, match="more than its free waves"):
        jax.jit(lambda hs: waves(0.0, hs=hs))(2.0)


def test_a_ramp_starts_it_from_calm_on_a_grid_as_at_points():
    sea, request, time = steep(), Request.from_arguments("eta dynamic_pressure"), np.arange(300) / 25
    grid = GridJob(sea, request, x=3, y=0, z=-5, time=time, ramp=8)
    point = PointsJob(sea, Request.from_arguments(request.fields, method="direct"), [3, 0, -5], time=time, ramp=8)
    on_grid, at_point = (job.compute(job.whole)["dynamic_pressure"].ravel() for job in (grid, point))
    assert on_grid[0] == 0
    assert_allclose(on_grid, at_point, atol=1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: steep(30, 8, 20), r"cannot exist: it would break at about 11\.\d m"),
        (lambda: steep(16.3, 8, math.inf), "in deep water is too near breaking"),
        (lambda: wf.load("sea", steep=True), "one regular wave, and this sea has 1,024 components"),
        (lambda: steep() + steep(), "one regular wave"),
        (lambda: steep().second_order(), "is of second order"),
        (lambda: steep().with_crest(5), "a design crest cannot take"),
        (lambda: steep().with_wall(), "steep waves do not add"),
        (lambda: wf.load("regular", steep=True, tile=300), "a tile cannot take"),
        (lambda: wf.probe(steep(), [0, 0, 0], fields="position"), "closed orbits"),
        (lambda: wf.as_jax(steep(), fields="piston"), "paddle"),
    ],
)
def test_what_it_cannot_be_is_refused_with_the_reason(make, message):
    with pytest.raises(wf.InputError, match=message):
        make()


def test_only_a_wave_near_the_highest_warns():
    assert [limit.exceeded for height in (6, 7) for limit in steep(height, 12, 10).limits] == [False, True]


@pytest.mark.parametrize("name", ["wave.toml", "wave.nc", "wave.zarr", "wave.npz"])
def test_it_is_stored_and_comes_back(cli, tmp_path, name):
    flags, path, sea = ["--height", 6, "--period", 9, "--depth", 12, "--steep"], tmp_path / name, steep()
    command = ["export"] if name.endswith("toml") else ["sample", "--x", 0, "--z", 4, "--fields", "u"]
    done = cli(*command, *flags, "-o", path)
    assert done.status == 0 and "warning" not in done.err
    assert wf.load(path) == sea == pickle.loads(pickle.dumps(sea)) != wf.load(path, steep=False)
    assert wf.load(path, height=5) == steep(5)


def test_an_inlet_states_its_flux_which_is_that_of_its_flow(cli, tmp_path):
    sea, x = steep(0.25, 2, 0.5), np.arange(200) / 200
    flow = wf.reference.sample(sea, x=x * math.tau / sea.wavenumber[0], z=np.arange(-0.4995, 0.25, 0.001), fields="u")
    flags = ["--height", 0.25, "--period", 2, "--depth", 0.5, "--steep", "--z", "-0.49:0.3:0.02", "--time", "0,1"]
    done = cli("sample", *flags, "--format", "openfoam", "-o", tmp_path / "inlet")
    stated = float((done.out + done.err).partition("mean flux of (")[2].split()[0])
    assert stated == pytest.approx(flow.u.mean("x").sum().item() * 0.001, rel=0.01)


def test_info_gives_its_own_wavelength_and_crest(cli):
    shown = cli("info", "--height", 6, "--period", 12, "--depth", 10, "--steep").out
    assert "128.4 m" in shown and "crest 4.801 m, trough -1.199 m" in shown and "Group speed" not in shown
