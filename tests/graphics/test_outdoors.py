"""The ocean and the underwater view, against the oracle and against optics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage
from support import random_sea

import wavefield as wf
from wavefield.graphics.drawing.colours import BACKDROP
from wavefield.graphics.drawing.context import hidden_canvas, offscreen_context
from wavefield.graphics.drawing.glsl import shader
from wavefield.graphics.views.choice import make_view
from wavefield.graphics.views.outdoors.caustics import brightness
from wavefield.graphics.views.outdoors.fan import FOCAL
from wavefield.graphics.views.textures import GridStack, Layout
from wavefield.kernels.gridding import Gridding
from wavefield.options.view import ViewSettings
from wavefield.seas.modes import modes_of
from wavefield.theory.fields import FIELDS

pytestmark = pytest.mark.usefixtures("opengl")

SIZE = (640, 360)


def frames(sea, view, **settings):
    return wf.frames(sea, view=view, size=SIZE, labels=False, quality="medium", **settings)


@pytest.mark.parametrize("turn", [0, 37, 200])
def test_turned_grids_match_the_oracle(turn):
    sea, origin, names = random_sea(), np.array([4e5, -7e3]), ["slope_x", "slope_y", "eta"]
    modes = modes_of(sea)
    step = math.tau / modes.k.max() / 5 * np.array([[1.0, 0.7]])
    stack = GridStack(modes, np.array([FIELDS[name].gain(modes) for name in names]), (23, 37))
    got = np.asarray(stack.place(Layout(np.array([[-3.0, 8.0]]), step, step), origin, turn)(1e4))[0]
    rotation = np.exp(1j * math.radians(turn))
    places = (-3 + step[0, 0] * np.arange(37) + 1j * (8 + step[0, 1] * np.arange(23))[:, None]).ravel() * rotation
    points = np.stack([places.real + origin[0], places.imag + origin[1], 0 * places.real], axis=1)
    true = wf.reference.probe(sea, points, time=1e4, fields=names)
    slope = (true.slope_x.values + 1j * true.slope_y.values) / rotation
    for field, expected in zip(got.reshape(-1, 3).T, (slope.real, slope.imag, true.eta.values), strict=True):
        np.testing.assert_allclose(field, expected, atol=0.05 * expected.std())


def test_turning_the_camera_plans_nothing_and_sends_no_mesh(monkeypatch):
    settings = ViewSettings(view="ocean")
    view = make_view(random_sea(), settings, "", 0.7)
    before = view.picture(settings, SIZE)
    monkeypatch.setattr(Gridding, "plan", lambda *_, **__: pytest.fail("planned again"))
    after = view.picture(replace(settings, azimuth=77.0), SIZE)
    for old, new in zip(before.layers, after.layers, strict=True):
        assert old.indices is new.indices
        assert all(old.attributes[name] is values for name, values in new.attributes.items())
    assert not np.array_equal(before.layers[0].textures["u_motion"], after.layers[0].textures["u_motion"])


@pytest.mark.parametrize("settings", [{}, {"elevation": 30, "zoom": 5}, {"elevation": 1, "azimuth": 100, "zoom": 0.1}])
def test_the_ocean_has_no_holes(settings):
    for frame in frames("storm", "ocean", duration=15, fps=0.4, **settings):
        assert not (frame == np.round(255 * np.array(BACKDROP[:3]))).all(axis=-1).any()


def test_only_a_high_sea_hides_the_horizon():
    def skyline(hs, tp):
        """How far the water rises over the horizon, in pixels, at its highest in a few frames."""
        sea = wf.jonswap(hs=hs, tp=tp, spread=25).realize(128)
        sky = next(frames(replace(sea, amplitude=1e-9 * sea.amplitude), "ocean", span=50, sky="noon", buoy=False))
        horizon = 180 - FOCAL * 360 * math.tan(math.radians(3))
        shots = frames(sea, "ocean", duration=3 * tp, fps=2 / tp, sky="noon", buoy=False)
        return horizon - min(np.argmax((np.abs(frame - sky.astype(int)) > 30).any(axis=(1, 2))) for frame in shots)

    chop, gale, storm = skyline(1, 5), skyline(4, 8.5), skyline(15, 15.5)
    assert chop < 2 < gale < storm
    assert storm > 15


def test_the_buoy_is_four_metres_tall_and_rides_the_wave():
    sea, times = wf.Sea.regular(height=1, period=9, heading=90), np.arange(6) * 1.5
    tops = []
    for frame in frames(sea, "ocean", duration=9, fps=1 / 1.5, azimuth=-90, sky="noon"):
        red, _, blue = np.moveaxis(frame.astype(int), -1, 0)
        tops.append(np.argmax((red > blue + 40).any(axis=1)))
    behind = 14 * 2.0
    moved = wf.reference.probe(sea, [[0, 0, 0], [0, -behind, 0]], time=times, fields="displacement")
    rise, away = (moved[name].values @ [1, -1] for name in ("displacement_z", "displacement_y"))
    true = 180 - FOCAL * 360 * np.tan(np.arctan2(4 - 2 + rise, behind + away) + math.radians(3))
    assert np.ptp(true) > 15
    np.testing.assert_allclose(tops, true, atol=3)


def test_the_sun_stands_where_it_is_put_and_overcast_hides_it():
    settings = {"azimuth": -90, "sun": (80, 10), "buoy": False}
    sunny, dull = (next(frames("regular", "ocean", sky=sky, **settings))[:140] for sky in ("sunset", "overcast"))
    row, column = ndimage.center_of_mass(sunny[..., 1] >= sunny[..., 1].max() - 2)
    assert column == pytest.approx(320 + FOCAL * 360 * math.tan(math.radians(10)), abs=4)
    assert row == pytest.approx(180 - FOCAL * 360 * math.tan(math.radians(13)), abs=4)
    assert dull.max() < 200


def test_the_sky_does_not_depend_on_a_drivers_rounding(monkeypatch):
    from wavefield.graphics.drawing import painter

    settings = ViewSettings(view="ocean", sky="noon", labels=False)
    picture = make_view(random_sea(), settings, "", 0.7).picture(settings, SIZE)

    def draw_with_error(error):
        """The picture from a driver whose `mod`, which finds the corners of the clouds' cells, is out by `error`."""
        faults = {"clouds.frag": f"#define mod(x, y) (mod(x, y) {error})\n"}
        monkeypatch.setattr(painter, "shader", lambda name: faults.get(name, "") + shader(name))
        with offscreen_context():
            return painter.Painter(hidden_canvas()).pixels(picture, 1).astype(int)

    exact, rounded, a_cell_out = map(draw_with_error, ("", "* 1.0000005 + 0.0002", "+ 1.0"))
    assert np.abs(a_cell_out - exact).max() > 30  # so the error does reach the clouds
    assert np.abs(rounded - exact).max() <= 1


@pytest.mark.parametrize("axis", [0, 1])
def test_caustics_follow_the_curvature_and_keep_the_light(axis):
    amplitude, k, depth = 1.0, math.tau / 120, 540.0
    slopes = np.zeros((331, 327, 2), np.float32)
    np.moveaxis(slopes[..., 1 - axis], axis, -1)[:] = -amplitude * k * np.sin(k * np.arange(slopes.shape[axis]))
    light = np.moveaxis(np.asarray(brightness(slopes, depth)), axis, -1)[60]
    focusing = (1 - 1 / 1.333) * depth * amplitude * k**2
    crest, trough = ndimage.gaussian_filter1d(light, 2)[[120, 180]]  # over a few rays each
    assert [crest, trough] == pytest.approx([1 / (1 - focusing), 1 / (1 + focusing)], rel=0.03)
    assert light[60:300].mean() == pytest.approx(1, rel=1e-3)


def test_snells_window_opens_at_the_critical_angle():
    calm = wf.Sea.regular(height=0, period=8)
    frame = next(frames(calm, "underwater", elevation=45, sky="overcast", orbits=False))
    column = np.median(frame[:, 310:330, 2], axis=1)
    edge = np.argmax(column[:-3] - column[3:]) + 2
    from_zenith = 45 + math.degrees(math.atan((edge - 180) / (0.6 * 360)))
    assert from_zenith == pytest.approx(math.degrees(math.asin(1 / 1.333)), abs=1.5)


def test_only_a_shallow_bed_shows_caustics():
    def contrast(depth):
        frame = next(frames(wf.load("shallow", depth=depth), "underwater", elevation=5, orbits=False))
        lowest = ndimage.median_filter(frame[-70:, :, 1].astype(float), 3)
        return (lowest - ndimage.gaussian_filter(lowest, 6)).std()

    assert contrast(5) > 5 * contrast(200)
