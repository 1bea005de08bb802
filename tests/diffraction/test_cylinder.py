"""A cylinder against its oracle, published values, capytaine and the laws that it must keep."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import h2vp, hankel2, jvp
from support import random_sea

import wavefield as wf
from wavefield.diffraction import records, reference, scattered
from wavefield.diffraction.polar import PolarWaves
from wavefield.diffraction.solution import highest_order, incident_modes

PILE = wf.Cylinder(radius=4, x=30, y=-7)
PLACED = PILE.radius, (PILE.x, PILE.y)
TIMES = np.array([0, 1.7, 86_400.3])


@pytest.fixture(params=["summed", "mesh"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(scattered, "_COMPILING_COST", math.inf if request.param == "summed" else -math.inf)


def assert_near(got, expected, deviation, limit=1e-4):
    assert_allclose(got, expected, rtol=0, atol=limit * deviation)


def amplitudes(series):
    """The complex amplitude, from values at t = 0 and a quarter of a period later."""
    return np.asarray(series[0] - 1j * series[1])


def unit_wave(period, **options):
    with warnings.catch_warnings(action="ignore", category=wf.ValidityWarning):
        return wf.Sea.regular(height=2, period=period, **options)


@pytest.mark.parametrize(
    ("period", "force", "runup"),
    [(8, 58_353 + 924_450j, [1.00102, 0.96946, 1.12154]), (4, 241_129 + 644_859j, [0.88683, 1.17479, 1.70608])],
)
def test_known_force_and_runup(period, force, runup):
    sea, pile, time = unit_wave(period, depth=20), wf.Cylinder(4), [0, period / 4]
    assert amplitudes(pile.force(sea, time=time).force_x) == pytest.approx(force, rel=2e-6)
    assert_allclose(np.abs(amplitudes(pile.runup(sea, angle=[0, 90, 180], time=time))), runup, atol=1e-5)


@pytest.mark.parametrize(("count", "kr"), [(24, (0.001, 50)), (1, (0.001, 0.001)), (1, (50, 50)), (400, (0.1, 1.5))])
def test_the_surface_matches_the_oracle(count, kr, either_way):
    sea = random_sea(count, wavenumbers=np.divide(kr, PILE.radius))
    x, y = PILE.x + np.array([-21, -4, -3.3, 0, 2.9, 4.01, 13]), PILE.y + np.array([9, 2.9, 0, -4, -4.6])
    expected = reference.eta(sea, *PLACED, x, y, TIMES)
    assert np.isnan(expected).sum() == 4 * len(TIMES)
    assert_near(PILE.eta(sea, x=x, y=y, time=TIMES), expected, sea.hs / 4)


def test_small_tables_give_the_same_surface(either_way, monkeypatch):
    sea, x, y = random_sea(12, wavenumbers=(0.3, 0.6)), np.linspace(-90, 60, 23), np.linspace(20, -30, 6)
    time = np.arange(5.0)
    for name, size in {"_MOST_VALUES": 2100, "_PLACES_AT_ONCE": 16, "_GAINS_AT_ONCE": 100}.items():
        monkeypatch.setattr(scattered, name, size)
    monkeypatch.setattr("wavefield.diffraction.cylinder._PLACES_AT_ONCE", 100)
    assert_near(PILE.eta(sea, x=x, y=y, time=time), reference.eta(sea, *PLACED, x, y, time), sea.hs / 4)


@pytest.mark.parametrize("kr", [1e-9, 0.001, 0.05, 1, 7, 50, 600])
def test_runup_and_loads_match_the_oracle(kr):
    sea, angle = random_sea(3, wavenumbers=(kr / 4.1, kr / 4), depth=25), [0, 33, 90, 180, 200, -45]
    assert_near(PILE.runup(sea, angle=angle, time=TIMES), reference.runup(sea, *PLACED, angle, TIMES), sea.hs / 4)
    loads = PILE.force(sea, time=TIMES)
    for name, expected in reference.force(sea, *PLACED, TIMES).items():
        assert_near(loads[name], expected, np.abs(expected).max(), 2e-5)


def test_the_series_is_long_enough():
    for kr in np.geomspace(1e-4, 3000, 300):
        m = highest_order(kr) + np.arange(1, 25)
        assert np.abs(2 * jvp(m, kr) / h2vp(m, kr) * hankel2(m, kr)).sum() < 2e-5


@pytest.mark.parametrize("planning", [math.inf, -math.inf], ids=["product", "record"])
def test_a_long_record_far_from_the_origin(planning, monkeypatch):
    monkeypatch.setattr(records, "_PLANNING_COST", planning)
    monkeypatch.setattr(records, "_MOST_VALUES", 50_000)
    sea, time, pile = random_sea(30), 1e6 + np.arange(5001) / 4, wf.Cylinder(4, 5e5, 6e6)
    loads = pile.force(sea, time=time)
    for name, expected in reference.force(sea, 4, (5e5, 6e6), time).items():
        assert_near(loads[name], expected, expected.std())
    assert_near(pile.runup(sea, angle=[10, 190], time=time), reference.runup(sea, 4, (5e5, 6e6), [10, 190], time), 0.25)


def test_no_water_flows_through_the_wall():
    """Each component's velocity goes as the gradient of its elevation."""
    sea, step = random_sea(10, wavenumbers=(0.2, 0.8)), 0.02
    for side in (-1, 1):
        x = PILE.x + side * (PILE.radius + step * np.arange(3))
        with_pile = PILE.eta(sea, x=x, y=PILE.y, time=TIMES).values
        without = wf.sample(sea, x=x, y=PILE.y, time=TIMES).eta.values
        assert np.abs(with_pile @ [-3, 4, -1]).max() < 2e-3 * np.abs(without @ [-3, 4, -1]).max()


def test_a_thin_pile_feels_morisons_inertia_term():
    sea, pile = random_sea(8, wavenumbers=(0.03, 0.2), depth=20), wf.Cylinder(0.05, 3, 4)
    nodes, weights = np.polynomial.legendre.leggauss(16)
    flow = wf.reference.sample(sea, x=3, y=4, z=10 * (nodes - 1), time=TIMES, fields="acceleration")
    along_x, along_y = (
        2 * sea.density * math.pi * 0.05**2 * flow[name].values * 10 * weights for name in list(flow)[:2]
    )
    height = 10 * (nodes + 1)
    expected = [along_x.sum(axis=1), along_y.sum(axis=1), -along_y @ height, along_x @ height]
    for got, morison in zip(pile.force(sea, time=TIMES).values(), expected, strict=True):
        assert_near(got, morison, np.abs(morison).max(), 1e-3)


def test_capytaine_gives_the_same_loads_and_surface():
    import capytaine as cpt

    period, depth, heading, places = 4.0, 6.0, 30.0, np.array([-9.0, 7.0])
    mesh = cpt.mesh_vertical_cylinder(length=depth, radius=4, center=(0, 0, -depth / 2), resolution=(0, 48, 10))
    body = cpt.FloatingBody(mesh, dofs=cpt.rigid_body_dofs(rotation_center=(0, 0, -depth)))
    sea, pile, time = unit_wave(period, depth=depth, heading=heading), wf.Cylinder(4), [0, period / 4]
    water = {"water_depth": depth, "g": sea.gravity, "rho": sea.density}
    problem = cpt.DiffractionProblem(body=body, period=period, wave_direction=math.radians(heading), **water)
    solver = cpt.BEMSolver(
        green_function=cpt.Delhommeau(tabulation_nr=100, tabulation_nz=60, tabulation_cache_dir=None)
    )
    result, incident = solver.solve(problem), cpt.bem.airy_waves.froude_krylov_force(problem)
    # Its time goes as exp(−iωt).
    for ours, theirs in zip(pile.force(sea, time=time).values(), ("Surge", "Sway", "Roll", "Pitch"), strict=True):
        assert amplitudes(ours) == pytest.approx(np.conj(result.forces[theirs] + incident[theirs]), rel=0.03)
    added = pile.eta(sea, x=places, time=time) - wf.sample(sea, x=places, time=time).eta
    theirs = solver.compute_free_surface_elevation(np.outer(places, [1, 0]), result)
    assert_allclose(amplitudes(added), np.conj(theirs), atol=0.02)


def test_deep_water_gives_moments_about_still_water_and_says_so():
    sea = random_sea(5, depth=math.inf)
    with pytest.warns(wf.ValidityWarning, match="no bed, so the moments are about still-water level"):
        loads = PILE.force(sea, time=TIMES)
    assert "still-water" in loads.moment_y.long_name
    for name, expected in reference.force(sea, *PLACED, TIMES).items():
        assert_near(loads[name], expected, np.abs(expected).max())


def test_results_are_labelled_and_scalars_drop_their_dimension():
    sea = random_sea(5)
    assert PILE.eta(sea, x=[0], y=[0], time=[0]).dims == ("time", "y", "x")
    assert PILE.runup(sea, angle=[0], time=[0]).dims == ("time", "angle")
    assert [load.units for load in PILE.force(sea).values()] == ["N", "N", "N m", "N m"]
    north = PILE.runup(sea, angle=90, time=2)
    assert north.shape == PILE.force(sea).force_x.shape == ()
    assert north.item() == pytest.approx(PILE.eta(sea, x=30, y=-3, time=2).item(), abs=1e-6)
    assert np.isnan(PILE.eta(sea, x=PILE.x, y=PILE.y))
    assert not PILE.runup(replace(sea, amplitude=0), angle=0).any()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"current": wf.Current(speed=0.1)}, "has a current"),
        ({"current": wf.Current(speed=0.1), "doppler": False}, "has a current"),
        ({"order": 2}, "second order"),
    ],
)
def test_a_sea_beyond_the_solution_is_refused(change, reason):
    sea = replace(random_sea(5), **change)
    for call in (lambda: PILE.eta(sea, x=0), lambda: PILE.runup(sea, angle=0), lambda: PILE.force(sea)):
        with pytest.raises(wf.InputError, match=reason):
            call()


def test_slow_work_on_very_short_waves_is_warned_of_before_it_starts():
    sea, axis = random_sea(10_000, wavenumbers=(1, 100)), np.linspace(5, 600, 50_000)
    with pytest.raises(wf.ValidityWarning, match=r"minutes or more.*cutoff"):  # warnings are errors here
        next(scattered.scattered_chunks(incident_modes(sea), 4, axis, 0 * axis, TIMES))


def test_bad_input_is_refused():
    sea = random_sea(5)
    for call, reason in (
        (lambda: wf.Cylinder(0), "radius must be above 0"),
        (lambda: wf.Cylinder(4, x=math.nan), "x must be finite"),
        (lambda: PILE.force(wf.jonswap(hs=1, tp=8)), "realize"),
        (lambda: PILE.force(sea, time=1e30), "time reaches"),
        (lambda: PILE.runup(sea, angle=[]), "angle is empty"),
        (lambda: wf.Cylinder(1e6).runup(sea, angle=0), "summed only up to"),
    ):
        with pytest.raises(wf.InputError, match=reason):
            call()


@pytest.mark.parametrize(("count", "angles"), [(6, 12), (300, 45)])
def test_the_polar_mesh_has_the_scattered_surface_and_its_slopes(count, angles):
    sea, radii, step = random_sea(count, wavenumbers=(0.05, 1)), np.array([4.001, 5, 40]), 1e-4
    too_short = wf.Sea.regular(height=0.1, period=1, depth=sea.depth)
    frame = np.asarray(PolarWaves(sea + too_short, 4, radii, angles, shortest=2)(7.0))
    assert not np.any(PolarWaves(too_short, 4, radii, 12, shortest=2)(7.0))
    assert frame.shape == (3, angles, 3)
    for ring, spoke in ((0, 0), (0, 5), (1, 11), (2, 2)):
        place = radii[ring] * np.exp(2j * math.pi * spoke / angles)
        x, y = np.add.outer([place.real, place.imag], [0, step])
        added = reference.eta(sea, 4, (0, 0), x, y, 7.0)[0] - wf.reference.sample(sea, x=x, y=y, time=7.0).eta.values
        slopes = (np.array([added[0, 1], added[1, 0]]) - added[0, 0]) / step
        assert_near(frame[ring, spoke, 0], added[0, 0], sea.hs / 4, 0.01)
        assert_near(frame[ring, spoke, 1:], slopes, np.linalg.norm(sea.amplitude * sea.wavenumber) / 2, 0.01)
