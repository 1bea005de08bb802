"""Particles are read back from a frame of the cloud, and compared with the oracle."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import wavefield as wf
from wavefield.graphics.drawing.colours import BACKDROP, PARTICLE_COLOURS
from wavefield.graphics.drawing.context import offscreen_context
from wavefield.graphics.views.choice import make_view
from wavefield.options.view import ViewSettings

pytestmark = pytest.mark.usefixtures("opengl")

SIZE, SPAN, FLOOR, EXAGGERATION = (1201, 700), 150.0, 49.5, 2.0


def cloud(sea, **settings):
    chosen = ViewSettings(view="cloud", span=SPAN, floor=FLOOR, exaggeration=EXAGGERATION, labels=False, **settings)
    return make_view(sea, chosen, "", 1.0), chosen


def light_of(view, settings, shader, which=0):
    """What one layer of the frame adds to the backdrop, from 0 to 1."""
    from wavefield.graphics.drawing.painter import offscreen_painter

    picture = view.picture(settings, SIZE)
    layer = [layer for layer in picture.layers if layer.shaders[0] == shader][which]
    with offscreen_context():
        frame = offscreen_painter().pixels(replace(picture, layers=[layer], sketches=[]), 1)[..., :3] / 255
    backdrop = np.round(255 * np.array(BACKDROP[:3])) / 255
    return (frame - backdrop) / (1 - backdrop)


def true_pixels(sea, view, settings, rest, time):
    """Where the oracle puts particles that rest at these drawn places, and its fields there."""
    points = rest * SPAN + [*(settings.centre or (0, 0)), 0]
    fields = wf.reference.probe(sea, points, time=time, fields=["displacement", "velocity", "dynamic_pressure"])
    moved = np.stack([fields[f"displacement_{axis}"] for axis in "xyz"], axis=-1)
    return view.camera(settings, SIZE).pixels(rest + EXAGGERATION * moved / SPAN), fields


def dots_near(light, pixels, reach=5):
    """The middle and the colour of the dot near each pixel; NaN where it is too faint to place."""
    found = np.full((len(pixels), 5), np.nan)
    for index, (column, row) in enumerate(np.round(pixels).astype(int)):
        patch = light[row - reach : row + reach, column - reach : column + reach]
        if patch.max() > 0.15:
            down, across = ndimage.center_of_mass(patch.sum(axis=-1))
            found[index] = column - reach + across + 0.5, row - reach + down + 0.5, *patch.sum(axis=(0, 1))
    return found[:, :2], found[:, 2:]


@pytest.mark.parametrize(
    ("depth", "colour", "settings"),
    [(30.0, "speed", {}), (math.inf, "pressure", {"azimuth": 140, "elevation": 35, "centre": (5e6, -3e5)})],
)
def test_particles_stand_where_the_oracle_puts_them_in_its_colours(depth, colour, settings):
    sea = wf.jonswap(hs=3, tp=8, heading=35, spread=25).realize(256, depth=depth, seed=3)
    sea = replace(
        sea, amplitude=sea.amplitude * (sea.wavenumber < math.tau * 16 / SPAN)
    )  # the cloud blurs shorter waves
    view, chosen = cloud(sea, particles=40, colour=colour, time=1e5, **settings)
    true, fields = true_pixels(sea, view, chosen, view.rest, 1e5)
    seen, colours = dots_near(light_of(view, chosen, "dot.vert"), true)
    alone = np.sort(np.linalg.norm(true[:, None] - true, axis=-1), axis=1)[:, 1] > 12
    shown = np.isfinite(seen[:, 0]) & alone
    assert shown.sum() >= 25
    assert np.linalg.norm(true - view.camera(chosen, SIZE).pixels(view.rest), axis=1)[shown].max() > 10
    np.testing.assert_allclose(seen[shown], true[shown], atol=0.6)

    felt = np.sqrt(fields.u**2 + fields.v**2 + fields.w**2) if colour == "speed" else fields.dynamic_pressure / 1000
    bar, palette = view.bars[colour], PARTICLE_COLOURS[colour][:, :3]
    expected = palette[np.interp(felt, [bar.low, bar.high], [0, len(palette) - 1]).round().astype(int)]
    hues = [rgb / rgb.sum(axis=1, keepdims=True) for rgb in (colours[shown], expected[shown])]
    assert np.ptp(hues[1], axis=0).max() > 0.2
    np.testing.assert_allclose(*hues, atol=0.04)


def test_a_trail_lies_along_its_particles_past():
    sea = wf.Sea.regular(height=3, period=8, depth=40, heading=20)
    view, chosen = cloud(sea, particles=300, time=13.1)
    light = light_of(view, chosen, "trail.vert").max(axis=-1)
    past, _ = true_pixels(sea, view, chosen, view.trailing, 13.1 - np.linspace(0, 8.5, 400))
    lit = np.argwhere(light > 0.1)[:, ::-1] + 0.5
    assert len(lit) > 150
    assert np.linalg.norm(lit[:, None] - past.reshape(-1, 2), axis=-1).min(axis=1).max() < 1.6


def test_particles_drift_at_stokes_speed():
    sea, time = wf.Sea.regular(height=3, period=8), 40.0  # five periods
    view, chosen = cloud(sea, particles=40, drift=True, time=time)
    k, omega = sea.wavenumber[0], sea.omega[0]
    drift = 1.5**2 * omega * k * np.exp(2 * k * view.rest[:, 2] * SPAN) * time * EXAGGERATION / SPAN
    true, _ = true_pixels(sea, view, chosen, view.rest + np.outer(drift, [1, 0, 0]), time)
    seen, _ = dots_near(light_of(view, chosen, "dot.vert"), true)
    shown = np.isfinite(seen[:, 0]) & (view.rest[:, 0] + drift < 0.48)
    assert shown.sum() >= 20 and drift[shown].max() > 0.03
    assert np.quantile(np.abs(seen - true)[shown], 0.9) < 0.6


def test_dye_starts_upright_and_the_drift_leans_it_over():
    view, chosen = cloud(wf.Sea.regular(height=1.5, period=8), drift=True, azimuth=-90, elevation=1, particles=4000)
    widths = []
    for time in (0.0, 200.0):
        lit = light_of(view, replace(chosen, time=time), "dot.vert", -1).max(axis=-1) > 0.2
        widths.append(lit.any(axis=0).sum())
    assert widths[1] > 1.6 * widths[0] > 0


def test_a_new_frame_sends_only_the_newest_step_and_no_rest_position():
    view, chosen = cloud(wf.Sea.regular(height=2, period=8), particles=500)
    before, after = (view.picture(replace(chosen, time=time), SIZE).layers for time in (1.0, 1.3))
    for old, new in zip(before[1:4], after[1:4], strict=True):
        assert all(old.attributes[name] is values for name, values in new.attributes.items())
    rows = zip(before[2].textures["u_past"], after[2].textures["u_past"], strict=True)
    assert sum(old is not new for old, new in rows) == 2  # that step, and the present


def test_a_million_particles_are_drawn():
    def count_and_coverage(particles):
        """How many different dots go to the graphics card, and the share of the picture that they light."""
        view, chosen = cloud(wf.load("regular"), particles=particles)
        dots = next(layer for layer in view.picture(chosen, SIZE).layers if layer.shaders[0] == "dot.vert")
        x, y, *_ = dots.attributes["a_rest"].T
        return len(np.unique(x + 1j * y)), (light_of(view, chosen, "dot.vert").max(axis=-1) > 0.01).mean()

    (usual, usual_coverage), (most, most_coverage) = map(count_and_coverage, (None, 1_000_000))
    assert (usual, most) == (50_000, 1_000_000)
    assert most_coverage > 1.7 * usual_coverage > 0.2


def test_a_million_particles_keep_the_brightness_and_more_are_refused():
    usual, most = (next(wf.frames("regular", view="cloud", size=(320, 180), particles=n)) for n in (None, 1_000_000))
    assert most.mean() == pytest.approx(usual.mean(), rel=0.35)
    with pytest.raises(wf.InputError, match=r"particles must be at most 1,?000,?000|1e\+06"):
        wf.frames("regular", view="cloud", particles=1_000_001)
