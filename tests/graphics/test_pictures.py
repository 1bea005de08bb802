"""The pictures tell the truth: what is read back from a frame is compared with the oracle."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import wavefield as wf
from wavefield.graphics.drawing.colours import HULL, PRESSURE_COLOURS
from wavefield.graphics.drawing.lettering import image_of
from wavefield.graphics.film.frames import Film
from wavefield.graphics.views.choice import make_view
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.slab.walls import pressure_limit
from wavefield.options.view import VIEWS, ViewSettings

pytestmark = pytest.mark.usefixtures("opengl")

SIZE = (900, 500)
BARE = {"labels": False, "orbits": False, "arrows": False}


def shot(sea, size=SIZE, **settings):
    """A frame, and the map from metres to its pixels."""
    chosen = ViewSettings(**settings)
    frame = next(wf.frames(sea, size=size, quality="medium", **settings))
    view = make_view(sea, chosen, "", 1.0)
    span = view.complete_settings(chosen).span
    return frame, lambda *xyz: view.camera(chosen, size).pixels(np.stack(np.broadcast_arrays(*xyz), axis=-1) / span)


def colours_at(frame, pixels):
    columns, rows = np.moveaxis(pixels - 0.5, -1, 0)
    return np.stack(
        [ndimage.map_coordinates(frame[..., c].astype(float), [rows, columns], order=1) for c in range(3)], -1
    )


def as_pressure(colours, sea):
    nearest = np.linalg.norm(colours[..., None, :] - 255 * PRESSURE_COLOURS[:, :3], axis=-1).argmin(axis=-1)
    return np.linspace(-1, 1, len(PRESSURE_COLOURS))[nearest] * pressure_limit(sea, Scales.measure(sea))


@pytest.mark.parametrize("depth", [30.0, math.inf])
@pytest.mark.parametrize(
    ("view", "azimuth", "x", "y"),
    [("cutaway", -60, None, -45), ("cutaway", -30, 75, None), ("cutaway", 120, None, 45), ("section", None, None, 0)],
)
def test_wall_colours_are_the_oracles_pressure(view, azimuth, x, y, depth):
    sea = wf.jonswap(hs=3, tp=8, heading=35, spread=25).realize(256, depth=depth, seed=3)
    frame, to_pixels = shot(sea, view=view, azimuth=azimuth, time=4.0, span=150, exaggeration=1, **BARE)
    x, y = np.linspace(-70, 70, 29) if x is None else [x], np.linspace(-40, 40, 17) if y is None else [y]
    z = np.linspace(-27, -3.5, 9)
    true = wf.reference.sample(sea, x=x, y=y, z=z, time=4.0, fields="dynamic_pressure", stretching="wheeler")
    limit = pressure_limit(sea, Scales.measure(sea))
    seen = as_pressure(colours_at(frame, to_pixels(*np.ix_(z, y, x)[::-1])), sea)
    assert np.ptp(true.dynamic_pressure.values) > 0.4 * limit
    np.testing.assert_allclose(seen, true.dynamic_pressure.clip(-limit, limit), atol=0.02 * limit)


@pytest.mark.parametrize("heading", [0, 180, 90, 270])
def test_crests_move_along_the_heading(heading):
    sea, along = wf.Sea.regular(height=2, period=8, heading=heading), np.linspace(-40, 40, 161)
    place = (along, -45, -5) if heading in (0, 180) else (75, along, -5)
    crests = []
    for time in (0.0, 1.0):
        frame, to_pixels = shot(sea, time=time, span=150, exaggeration=1, azimuth=-45, **BARE)
        pressure = as_pressure(colours_at(frame, to_pixels(*place)), sea)
        crests.append(along[pressure > 0.95 * pressure.max()].mean())
    speed = 9.80665 * 8 / math.tau
    assert crests[1] - crests[0] == pytest.approx(speed if heading < 180 else -speed, abs=0.7)


@pytest.mark.parametrize("heading", [0, 180])
def test_orbits_have_the_right_axes_and_sense(heading):
    sea = wf.Sea.regular(height=2.4, period=8, depth=24, heading=heading)
    settings = {"view": "section", "span": 90, "exaggeration": 1, "pressure": False, "arrows": False, "labels": False}
    _, to_pixels = shot(sea, (1200, 500), **settings)
    per_metre = to_pixels(1, 0, 0)[0] - to_pixels(0, 0, 0)[0]
    rest = -0.95 * 24 * 2 / 6  # the third of seven rows, in the middle column
    (column, row), reach = np.round(to_pixels(0, 0, rest)).astype(int), 22
    path = []
    for frame in wf.frames(sea, size=(1200, 500), duration=8, fps=1.5, quality="medium", **settings):
        patch = frame[row - reach : row + reach, column - reach : column + reach].min(axis=-1)
        down, across = ndimage.center_of_mass(patch == 255)  # only a particle is pure white
        path.append(np.array([column - reach + across + 0.5, row - reach + down + 0.5]) - to_pixels(0, 0, rest))
    x, z = (np.array(path) * [1, -1] / per_metre).T
    k, theta = sea.wavenumber[0], math.tau * np.arange(12) / 12
    sideways, upward = 1.2 * np.array([np.cosh(k * (rest + 24)), np.sinh(k * (rest + 24))]) / np.sinh(k * 24)
    forward = 1 if heading == 0 else -1
    np.testing.assert_allclose(x, forward * sideways * np.sin(theta), atol=0.6 / per_metre)
    np.testing.assert_allclose(z, upward * np.cos(theta), atol=0.6 / per_metre)
    assert np.sign(np.sum(x * np.roll(z, -1) - z * np.roll(x, -1))) == -forward  # clockwise when travelling right


def test_the_body_rides_by_its_transfer_function():
    sea, times = wf.Sea.regular(height=1.5, period=6.0), np.arange(6.0)
    true = wf.FloatingSection(half_beam=4, draft=4).motion(sea, time=times).heave.values
    settings = {"view": "section", "span": 60, "exaggeration": 1, "body": (4, 4), **BARE}
    _, to_pixels = shot(sea, **settings)
    column, still = to_pixels(0, 0, 0)
    decks = []
    for frame in wf.frames(sea, size=SIZE, duration=6, fps=1, quality="medium", **settings):
        topsides = np.abs(frame[:, int(column)] - 255 * 0.86 * np.array(HULL[:3])).max(axis=-1) < 3
        decks.append((still - np.argmax(topsides)) / 15)
    assert np.ptp(true) > 2
    np.testing.assert_allclose(decks - np.mean(decks), true - true.mean(), atol=0.08)


@pytest.mark.parametrize("view", VIEWS)
def test_a_frame_depends_on_its_time_alone_and_a_loop_closes(view):
    scene = wf.jonswap(hs=1, tp=4, spread=25).realize(64), ViewSettings(view=view), ""
    film = Film.from_arguments(scene, (320, 180), 40, 0.1, "high", True, "fixed" if view == "section" else "orbit")
    start, second, *_ = film.frames()
    change = np.abs(start.astype(int) - second).mean()
    assert change > 1
    # The same loop, run on for one more frame, is back at its start.
    assert np.abs(start.astype(int) - next(film.frames(first=film.count))).mean() < 0.03 * change
    assert np.array_equal(second, next(film.frames(first=1)))


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("preset", ["flume", "storm"])
def test_labels_are_neither_clipped_nor_overlapping(preset, view):
    settings = ViewSettings(view=view, time=1234.5)
    planned = make_view(wf.load(preset), settings, "A long title " * 20, 1.0)
    for size in [(480, 270), (640, 360), (700, 400), (880, 496), (800, 600), (1280, 720), (720, 1280), (3840, 2160)]:
        boxes = []
        for words, x, y, _ in (label for sketch in planned.picture(settings, size).sketches for label in sketch.labels):
            rows, columns = np.nonzero(image_of(words) > 64)
            top = y - len(image_of(words)) // 2
            boxes.append((words.text, x - 1 + columns.min(), top + rows.min(), x + columns.max(), top + rows.max() + 1))
        assert len(boxes) >= 9
        for index, (text, left, top, right, bottom) in enumerate(boxes):
            assert left >= 0 and top >= 0 and right <= size[0] and bottom <= size[1], (size, text)
            for other, l2, t2, r2, b2 in boxes[:index]:
                assert right <= l2 or r2 <= left or bottom <= t2 or b2 <= top, (size, text, other)


def test_exaggeration_is_stated():
    sea, settings = wf.load("flume"), ViewSettings(exaggeration=3)
    for view in VIEWS:
        chosen = replace(settings, view=view)
        sketches = make_view(sea, chosen, "", 1.0).picture(chosen, (1280, 720)).sketches
        assert any("×3" in words.text for sketch in sketches for words, *_ in sketch.labels)
