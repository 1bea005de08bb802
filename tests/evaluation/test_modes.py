"""The evaluation takes any modes, and not only free waves in still water."""

import math
import sys
from dataclasses import replace

import jax
import numpy as np
import pytest
from support import ALL_FIELDS, deviation, random_sea

import wavefield as wf
from wavefield.evaluation.host import GridSampler
from wavefield.evaluation.request import Request
from wavefield.graphics.views.choice import make_view
from wavefield.options.view import ViewSettings
from wavefield.sampling.job import PointsJob
from wavefield.seas.modes import modes_of
from wavefield.theory.modes import MODE_COLUMNS

METHODS = ["separable", "gridding", "record", "direct"]
X, Y, Z, TIME = np.arange(23) * 1.3, np.arange(9) * 0.9, np.array([0, -1.5, -12]), np.array([3.0, 3.5])


@pytest.mark.parametrize("method", METHODS)
def test_shifted_frequencies_give_the_sea_as_a_current_carries_it(method):
    sea, (east, north) = random_sea(depth=12.0), (0.8, -0.3)
    still = modes_of(sea)
    carried = replace(still, omega=still.omega + east * still.kx + north * still.ky)
    fields = [name for name in ALL_FIELDS if not name.startswith("position")]
    got = GridSampler(carried, Request.from_arguments(fields, method=method), X, Y, Z).sample(TIME)
    for frame, time in enumerate(TIME):
        expected = wf.reference.sample(sea, x=X - east * time, y=Y - north * time, z=Z, time=time, fields=fields)
        for name in fields:
            assert np.abs(got[name][frame] - expected[name].values).max() < 1e-4 * deviation(sea, name), name


@pytest.mark.parametrize("method", METHODS)
def test_a_bound_wave_gives_stokes_second_harmonic(method):
    free = modes_of(wf.Sea.regular(height=1, period=7, depth=12))
    a, k, omega, h = 0.5, free.k, free.omega, 12
    crest = k * a**2 / 4 * np.cosh(k * h) * (2 + np.cosh(2 * k * h)) / np.sinh(k * h) ** 3
    potential = 3 / 8 * a**2 * omega * np.cosh(2 * k * h) / np.sinh(k * h) ** 4
    bound = replace(free, omega=2 * omega, intrinsic=2 * omega, kx=2 * k, elevation=crest, potential=potential)
    got = GridSampler(bound, Request.from_arguments(["eta", "u", "w"], method=method), X, Y, Z).sample(TIME)
    time, z, _, x = np.ix_(TIME, Z, Y, X)
    theta, speed = 2 * (omega * time - k * x), 0.75 * a**2 * omega * k / np.sinh(k * h) ** 4
    for name, expected in {
        "eta": crest * np.cos(theta),
        "u": speed * np.cosh(2 * k * (z + h)) * np.cos(theta),
        "w": -speed * np.sinh(2 * k * (z + h)) * np.sin(theta),
    }.items():
        assert np.abs(got[name] - expected).max() < 1e-4 * np.abs(expected).max() / math.sqrt(2), name


SEA = random_sea(5, depth=14.0, wavenumbers=(0.05, 0.3))
# Its frequency, wave vector, elevation and potential obey no law of water waves.
MADE_UP = {"omega": 2.1, "intrinsic": 1.7, "kx": 0.12, "ky": -0.05, "phase": 0.3, "elevation": 0.25, "potential": -0.9}
SEAM_FIELDS = ["eta", "u", "w", "dynamic_pressure"]


@pytest.fixture
def made_up_mode(monkeypatch):
    """Every sea gains one more mode, in the one place that makes a sea's modes."""

    def with_one_more(sea):
        modes = modes_of(sea)
        return replace(modes, **{name: np.append(getattr(modes, name), MADE_UP[name]) for name in MODE_COLUMNS})

    for name, module in list(sys.modules.items()):
        if name.startswith("wavefield.") and vars(module).get("modes_of") is modes_of:
            monkeypatch.setattr(module, "modes_of", with_one_more)


def made_up_fields(x, y, z, time):
    omega, sigma, kx, ky, phase, elevation, potential = MADE_UP.values()
    theta, k = omega * time - kx * x - ky * y + math.tau * phase, math.hypot(kx, ky)
    cosh, sinh = (potential * wave(k * (z + 14)) / np.cosh(k * 14) for wave in (np.cosh, np.sinh))
    fields = elevation * np.cos(theta), kx * cosh * np.cos(theta), -k * sinh * np.sin(theta)
    return dict(zip(SEAM_FIELDS, (*fields, 1025 * sigma * cosh * np.cos(theta)), strict=True))


def ramped(sea, points):
    """Half-way up a ramp, the waves have half their height."""
    job = PointsJob(sea, Request.from_arguments(SEAM_FIELDS), points, time=[1, 3.0], ramp=4)
    return {name: 2 * values[1] for name, values in job.compute(job.whole).items()}


LINE = {"x": X, "y": 2.0, "z": -1.5, "fields": SEAM_FIELDS}
ENTRY_POINTS = {
    **{
        f"sample, {method}": lambda sea, _, method=method: wf.sample(sea, **LINE, time=TIME, method=method).isel(time=0)
        for method in METHODS
    },
    **{
        f"probe, {method}": lambda sea, points, method=method: wf.probe(
            sea, points, time=TIME, fields=SEAM_FIELDS, method=method
        ).isel(time=0)
        for method in ("direct", "record", "interpolation")
    },
    "Dask": lambda sea, _: wf.sample(sea, **LINE, time=3.0, chunks="auto").compute(),
    "ramp": ramped,
    "evaluator of a grid": lambda sea, _: wf.evaluator(sea, **LINE)(3.0),
    "evaluator of points": lambda sea, points: wf.evaluator(sea, points=points, fields=SEAM_FIELDS)(3.0),
    "moving points": lambda sea, points: wf.evaluator(sea, points=points[:1], fields=SEAM_FIELDS)(3.0, points=points),
    "as_jax": lambda sea, points: wf.as_jax(sea, fields=SEAM_FIELDS)(*points.T, 3.0),
    "as_jax under jit": lambda sea, points: jax.jit(wf.as_jax(sea, fields=SEAM_FIELDS))(*points.T, 3.0, hs=sea.hs),
    "as_jax with a depth": lambda sea, points: wf.as_jax(sea, fields=SEAM_FIELDS)(*points.T, 3.0, depth=14),
}


@pytest.mark.parametrize(
    ("entry", "order"), [*((entry, 1) for entry in ENTRY_POINTS), ("sample, gridding", 2), ("as_jax", 2)]
)
def test_a_made_up_mode_gives_the_same_answer_at_every_entry_point(entry, order, made_up_mode):
    sea, points = replace(SEA, order=order), np.column_stack([X, 0 * X + 2, 0 * X - 1.5])
    got, own = ENTRY_POINTS[entry](sea, points), wf.reference.probe(sea, points, time=3.0, fields=SEAM_FIELDS)
    for name, added in made_up_fields(*points.T, 3.0).items():
        assert np.abs(added).max() > 0.1 * deviation(SEA, name)
        assert np.abs(np.asarray(got[name]) - own[name].values - added).max() < 1e-4 * deviation(SEA, name), name


def test_the_views_draw_a_made_up_mode_too(made_up_mode):
    settings = ViewSettings(view="cutaway", time=3, span=120, exaggeration=3, orbits=False)
    picture = make_view(SEA, settings, "", 0.5).picture(settings, (640, 360))
    walls = next(layer for layer in picture.layers if layer.shaders[1] == "wall.frag").attributes
    x, y, _ = 120 * walls["a_position"][3::14].T
    own = wf.reference.probe(SEA, np.column_stack([x, y, 0 * x]), time=3).eta.values
    assert walls["a_wall"][3::14, 0] * 120 / 3 == pytest.approx(own + made_up_fields(x, y, 0, 3)["eta"], abs=1e-3)


@pytest.mark.parametrize("given", [{"depth": 9.0}, {"amplitude": np.ones(5)}])
def test_as_jax_refuses_to_remake_modes_that_are_not_free_waves(given, made_up_mode):
    with pytest.raises(wf.InputError, match="more than its free waves"):
        jax.jit(wf.as_jax(SEA))(0.0, **given)
