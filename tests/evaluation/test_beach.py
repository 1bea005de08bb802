"""Waves over a sloping bed: the kernels against the oracle, and both against laws, SWAN and a flume."""

import pickle
import tracemalloc
from dataclasses import replace

import jax
import numpy as np
import pytest
from support import LIMIT, deviation, quietly, random_sea

import wavefield as wf
from wavefield.seas.modes import modes_of
from wavefield.theory.ashore import follow_ashore
from wavefield.theory.change import History
from wavefield.theory.fields import FIELDS

pytestmark = pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")

# A bar, a trough, a level terrace, dry land, and a lagoon behind it.
BARRED = wf.Bed([-20, 200, 240, 270, 300, 330, 400, 420, 450], [12, 3, 1.5, 3.5, 2, 2, -0.5, -0.5, 1])
SHELF = wf.Bed([10, 300], [12, 2])
SEA = quietly(lambda: random_sea(61, depth=12, wavenumbers=(0.03, 1.2), hs=2.5).with_bed(BARRED))
GRID = {"x": np.linspace(-45, 460, 23), "y": np.linspace(-30, 50, 5), "time": [0.0, 1e4 + 0.3]}
SOME = ["eta", "slope_x", "u", "w", "total_pressure", "position_y"]
DEEP = [-11, -3.3, -1.9, -1.1, -0.4, 0]


def assert_agrees(sea, got, expected, dtype="float32"):
    for name in expected:
        bound = LIMIT[dtype] * deviation(sea, name)
        np.testing.assert_allclose(got[name], expected[name], rtol=0, atol=bound, err_msg=name)


def check_grid(sea, dtype="float32", method="auto", memory=None, **arguments):
    got = wf.sample(sea, dtype=dtype, method=method, memory=memory, **arguments)
    assert_agrees(sea, got, wf.reference.sample(sea, **arguments), dtype)


def points_in_water(bed, count, highest=0.0):
    random = np.random.default_rng(count)
    x = random.uniform(-60, 385, count)
    return np.column_stack([x, random.uniform(-500, 500, count), random.uniform(-bed.depth_at(x), highest)])


def test_every_field_on_a_grid_and_at_points():
    check_grid(SEA, **GRID, z=-1.2, fields=list(FIELDS))
    arguments = {"points": points_in_water(BARRED, 31), "time": GRID["time"], "fields": list(FIELDS)}
    assert_agrees(SEA, wf.probe(SEA, **arguments), wf.reference.probe(SEA, **arguments))


@pytest.mark.parametrize(("method", "dtype"), [("gridding", "float32"), ("gridding", "float64"), ("direct", "float64")])
def test_each_method_on_many_levels(method, dtype, planning):
    check_grid(SEA, dtype, method, **GRID | {"y": np.linspace(90, -9, 37)}, z=DEEP, fields=SOME[::3])


@pytest.mark.parametrize("stretching", ["vertical", "extrapolation", "wheeler"])
@pytest.mark.parametrize(
    ("method", "z"), [("separable", [-1, 0.2]), ("separable", [*DEEP, 0.5]), ("direct", [-1, 0.2])]
)
def test_stretching(stretching, method, z):
    check_grid(SEA, method=method, **GRID, z=z, fields=["u", "w"], stretching=stretching)


@pytest.mark.parametrize("method", ["separable", "gridding", "direct"])
def test_tiles_uneven_axes_and_a_far_origin(method):
    sea = random_sea(900, depth=12).with_bed(wf.Bed(SHELF.x + 1e6, SHELF.depth), breaking=False)
    x = 1e6 + np.append(np.linspace(0, 330, 28) ** 1.01, [-4e4, 5e4])
    check_grid(sea, method=method, memory=1e6, x=x, y=5e6 + np.arange(7.0), z=-1, fields=["eta", "acceleration_x"])


@pytest.mark.parametrize("heading", [0, -60, 89.5])
@pytest.mark.parametrize("breaking", [True, False])
def test_one_wave_up_to_the_shoreline_of_a_long_shelf(heading, breaking):
    bed = wf.Bed([0, 100, 2e4, 6e4, 60200], [40, 30, 4, 3.9, 0])
    sea = wf.Sea.regular(height=1, period=6, heading=heading).with_bed(bed, breaking=breaking)
    x = np.append([0, 1e-3, 0.5, 20], 60200 - np.geomspace(1, 6e4, 19))
    check_grid(sea, x=x, y=[0, 7], time=3, fields=["eta", "w"])


def test_unbroken_waves_at_the_shoreline_spoil_no_other_column():
    sea, axes = SEA.with_bed(wf.Bed([0, 300], [12, 0]), breaking=False), {"y": np.arange(64.0), "fields": "u"}
    grid = wf.sample(sea, x=[0, 299.999], method="gridding", **axes)
    assert_agrees(sea, grid.isel(x=0), wf.reference.sample(sea, x=0, **axes))


def test_records_at_a_few_places():
    time, points = np.arange(300) * 0.25, points_in_water(BARRED, 2)
    arguments = {"time": time, "fields": ["eta", "u"], "stretching": "wheeler"}
    assert_agrees(
        SEA, wf.probe(SEA, points, method="record", **arguments), wf.reference.probe(SEA, points, **arguments)
    )
    check_grid(SEA, method="record", x=[250, 410, 445], z=[-0.5, -3], time=time, fields=["eta", "w"])


def test_evaluators_and_lazy_results(planning):
    axes, fields = {"x": GRID["x"], "y": GRID["y"], "z": DEEP}, ["eta", "u"]
    expected = wf.reference.sample(SEA, **axes, time=5, fields=fields)
    assert_agrees(SEA, pickle.loads(pickle.dumps(wf.evaluator(SEA, **axes, fields=fields)))(5), expected)
    lazy = wf.sample(SEA, **axes, time=5, fields=fields, chunks={"x": 12})
    assert_agrees(SEA, lazy.compute(), expected)
    np.testing.assert_array_equal(lazy.depth, np.interp(GRID["x"], BARRED.x, BARRED.depth))
    fixed, moved = np.split(points_in_water(BARRED, 10), 2)
    step = wf.evaluator(SEA, points=fixed, fields=fields)
    assert_agrees(SEA, step(5), wf.reference.probe(SEA, fixed, time=5, fields=fields))
    assert_agrees(SEA, step(5, moved), wf.reference.probe(SEA, moved, time=5, fields=fields))


def test_a_sea_that_changes_comes_ashore_unbroken():
    flat = random_sea(9, depth=12)
    changing = replace(flat, _history=History(np.array([0, 20.0]), np.random.default_rng(1).uniform(0, 1, (2, 9))))
    sea, axes = changing.with_bed(SHELF, breaking=False), {"x": [100, 290], "z": DEEP[1:], "fields": ["eta", "u"]}
    assert_agrees(
        sea, wf.sample(sea, **axes, time=7), wf.sample(changing.at(7).with_bed(SHELF, breaking=False), **axes, time=7)
    )
    check_grid(sea, **axes, time=np.arange(300) * 0.1)
    with pytest.raises(wf.InputError, match="Breaking is found for one sea state"):
        changing.with_bed(SHELF)


def test_a_grid_is_nan_only_in_the_ground_and_calm_behind_land():
    grid = wf.sample(SEA, **GRID, z=DEEP, fields=["eta", "u"])
    assert (grid.eta.isnull() == (grid.depth <= 0)).all()
    assert (grid.u.isnull() == ((grid.z < -grid.depth) | (grid.depth <= 0))).all()
    assert not grid.eta.sel(x=slice(440, None)).any()
    assert wf.probe(SEA, [240, 0, -1.5], fields="w").w == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("point", "where"), [([240, 0, -1.6], r"below the bed.*-1\.5 m"), ([410, 0, 0], "on dry land")]
)
def test_a_point_in_the_ground_is_refused_by_its_index(point, where):
    points = np.array([[0, 0, -1.0], point])
    step = wf.evaluator(SEA, points=points[:1])
    for call in (wf.probe, lambda sea, p: wf.evaluator(sea, points=p), lambda sea, p: step(0, p)):
        with pytest.raises(wf.InputError, match=rf"points\[1\].*{where}"):
            call(SEA, points)
    with pytest.raises(wf.InputError, match=f"point 1.*{where}"):
        wf.as_jax(SEA)(*points.T)


def test_as_jax_is_differentiable_in_place_and_time():
    field, points = wf.as_jax(SEA, fields=["eta", "u"]), points_in_water(BARRED, 6, -0.01)
    expected = wf.reference.probe(SEA, points, time=2, fields=["eta", "u"])
    assert_agrees(SEA, field(*points.T, 2.0), expected)
    assert_agrees(
        SEA, jax.jit(field)(*points.T, 2.0), wf.reference.probe(SEA, points.astype("f"), time=2, fields="eta u")
    )
    places, step = np.column_stack([points, np.full(6, 2.0)]), 1e-4
    slopes = jax.jit(jax.vmap(jax.grad(lambda at: field(*at)["u"])))
    for at, got in zip(places, slopes(places), strict=True):
        ends = [
            [float(wf.reference.probe(SEA, end[:3], time=end[3], fields="u").u) for end in (at - move, at + move)]
            for move in step * np.eye(4)
        ]
        np.testing.assert_allclose(got, np.diff(ends).ravel() / (2 * step), atol=5e-4)
    assert not np.any(slopes(np.tile([410.0, 0, 0, 0], (6, 1))))  # on land, where there is no NaN to spoil a sum


def test_a_traced_height_breaks_as_a_known_one_does():
    field, x = wf.as_jax(SEA), np.linspace(150, 380, 7)
    higher = replace(SEA, amplitude=SEA.amplitude * 3 / SEA.hs)
    assert_agrees(higher, jax.jit(lambda hs: field(x, hs=hs))(3.0), wf.reference.sample(higher, x=x))
    with pytest.raises(wf.InputError, match="breaking is tabled"):
        field(x, amplitude=SEA.amplitude)


def phasors(sea, fields, **axes):
    """The complex amplitudes of one wave, from two instants a quarter of a period apart."""
    both = wf.sample(sea, time=[0, np.pi / 2 / sea.omega[0]], fields=fields, dtype="float64", **axes)
    return both.isel(time=0) - 1j * both.isel(time=1)


def test_snells_law_holds_for_the_crests():
    sea, x, step = wf.Sea.regular(height=0.2, period=8, heading=50).with_bed(SHELF), np.linspace(20, 290, 7), 1e-3
    here, east, north = (
        phasors(sea, "eta", x=x + dx, y=dy).eta.values for dx, dy in ((-step, 0), (step, 0), (-step, 2 * step))
    )
    kx, ky = (np.angle(here / other) / (2 * step) for other in (east, north))
    waves = [wf.Wave(period=8, depth=depth) for depth in (12, *SHELF.depth_at(x))]
    speeds = np.array([wave.wavelength / 8 for wave in waves])
    np.testing.assert_allclose(ky / np.hypot(kx, ky) / speeds[1:], np.sin(np.radians(50)) / speeds[0], rtol=1e-6)


def test_greens_law_holds_for_long_waves():
    sea, x = wf.Sea.regular(height=0.01, period=1000).with_bed(SHELF), np.linspace(0, 320, 7)
    np.testing.assert_allclose(abs(phasors(sea, "eta", x=x).eta), 0.005 * (12 / SHELF.depth_at(x)) ** 0.25, rtol=1e-4)


def test_the_work_of_the_pressure_carries_the_same_energy_past_every_contour():
    sea = wf.Sea.regular(height=1, period=5, heading=40).with_bed(BARRED, breaking=False)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    fluxes = []
    for x in (-30, 100, 240, 270, 375):
        depth = float(BARRED.depth_at(x))
        wave = phasors(sea, ["u", "dynamic_pressure"], x=x, z=depth * (nodes - 1) / 2)
        fluxes.append(depth / 2 * weights @ np.real(wave.u * wave.dynamic_pressure.conj()).values / 2)
    first = wf.Wave(period=5, depth=12)
    np.testing.assert_allclose(fluxes, 1025 * 9.80665 / 8 * first.group_speed * np.cos(np.radians(40)), rtol=1e-8)


def test_a_broken_wave_keeps_to_the_depth_and_does_not_recover_in_a_trough():
    wave, x = wf.Sea.regular(height=2, period=9), np.array([100, 230, 240, 270, 380])
    broken, whole = (2 * abs(phasors(wave.with_bed(BARRED, breaking=b), "eta", x=x).eta.values) for b in (True, False))
    np.testing.assert_allclose(broken[[1, 2, 4]], 0.78 * BARRED.depth_at(x[[1, 2, 4]]), rtol=1e-9)
    np.testing.assert_allclose(broken[[0, 3]] / whole[[0, 3]], [1, broken[2] / whole[2]], rtol=1e-9)


def test_a_level_bed_changes_nothing():
    flat, axes = random_sea(depth=12), GRID | {"z": DEEP, "fields": ["eta", "u"]}
    assert_agrees(flat, wf.sample(flat.with_bed(wf.Bed([5, 90], [12, 12])), **axes), wf.reference.sample(flat, **axes))
    onshore = flat.towards(0)
    for bed in (wf.Bed([5, 90], [12, 12 - 1e-9]), wf.Bed([500, 900], [12, 0])):
        assert_agrees(onshore, wf.sample(onshore.with_bed(bed), **axes), wf.reference.sample(onshore, **axes))


def test_planning_stays_within_the_budget_on_a_surveyed_bed():
    x = np.linspace(0, 900, 2001)
    bed = wf.Bed(x, 20 - x / 44 - 1.5 * np.sin(x / 40) ** 2)
    sea = wf.jonswap(hs=2, tp=10, heading=20, spread=15).realize(512).with_bed(bed)
    wf.evaluator(sea, x=x[::200], memory=5e7)
    tracemalloc.start()
    step = wf.evaluator(sea, x=x[::200], memory=5e7)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e7
    few = replace(sea, **{name: getattr(sea, name)[::64] for name in ("amplitude", "omega", "heading", "phase")})
    check_grid(few, x=x[::200] + 0.1)
    assert np.isfinite(step(0)["eta"][:-1]).all()


def test_swan_gives_the_same_sea_over_a_bar(data):
    x, depth, hs, heading, spread, bed_speed = np.loadtxt(data / "beach/swan.csv", delimiter=",", skiprows=1).T
    bed = wf.Bed([0, 600, 700, 780, 900], [20, 4, 2.5, 4.5, 1])
    sea = wf.jonswap(hs=1, tp=10, heading=30, spread=20).realize(1024, depth=20).with_bed(bed, breaking=False)
    points = np.column_stack([x, 0 * x, -bed.depth_at(x)])
    # Far apart in time, so that the components are independent.
    time = np.random.default_rng(0).uniform(0, 1e7, 60_000)
    sampled = wf.probe(sea, points, time=time, fields=["eta", "u", "v"]).std("time")
    np.testing.assert_allclose(4 * sampled.eta, hs, rtol=0.01)
    np.testing.assert_allclose(np.sqrt(2) * np.hypot(sampled.u, sampled.v), bed_speed, rtol=0.01)
    course = follow_ashore(modes_of(sea), x)
    np.testing.assert_allclose([course.height, course.depth], [hs, depth], rtol=0.01)
    np.testing.assert_allclose([course.heading, course.spread], [heading, spread], atol=0.5)


def test_mase_and_kirbys_flume_follows_from_its_first_gauge(data):
    time, first, *gauges = np.loadtxt(data / "beach/mase_kirby.csv", delimiter=",", skiprows=1).T
    sea = wf.Sea.from_record(time, first / 100, cutoff=(0.2, 3), depth=0.47).with_bed(wf.Bed([0, 9.4], [0.47, 0]))
    found = 100 * wf.sample(sea, x=[3.4, 5.4, 7.4, 8.4], time=time).eta.values.T
    excess = found.std(axis=1) / np.std(gauges, axis=1) - 1
    likeness = [
        np.corrcoef(ours[time >= 20], theirs[time >= 20])[0, 1] for ours, theirs in zip(found, gauges, strict=True)
    ]
    assert (np.round(100 * np.abs(excess)) <= [2, 4, 8, 12]).all()
    assert (np.round(likeness, 2) >= [0.86, 0.83, 0.70, 0.35]).all()
