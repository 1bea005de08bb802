"""A camera that is put anywhere, against the pinhole's own formulas; and one that moves."""

import math
from dataclasses import replace

import jax
import numpy as np
import pytest
from scipy import ndimage
from support import random_sea

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.graphics.drawing.context import offscreen_context
from wavefield.graphics.film.path import follow_keyframes
from wavefield.graphics.live.controls import Controls
from wavefield.graphics.live.state import Live
from wavefield.graphics.views.choice import make_view
from wavefield.kernels.gridding import Gridding
from wavefield.options.keyframes import with_keyframes
from wavefield.options.view import VIEWS, ViewSettings

pytestmark = pytest.mark.usefixtures("opengl")

SIZE = (402, 226)
BARE = {"labels": False, "sky": "noon", "background": "transparent"}
CALM = wf.Sea.regular(height=0, period=8)


def find_axes(look):
    """The camera's right, down and ahead, as the manual gives them."""
    heading, pitch, roll = np.radians(look)
    ahead = np.array([np.cos(heading) * np.cos(pitch), np.sin(heading) * np.cos(pitch), np.sin(pitch)])
    level = np.array([np.sin(heading), -np.cos(heading), 0])
    right = np.cos(roll) * level + np.sin(roll) * np.cross(ahead, level)
    return np.array([right, np.cross(ahead, right), ahead])


def project(point, eye, look, fov):
    seen = find_axes(look) @ np.subtract(point, eye)
    return np.divide(SIZE, 2) + SIZE[1] / 2 / math.tan(math.radians(fov) / 2) * seen[:2] / seen[2]


def cast_rays(look, fov):
    """The direction through the middle of each pixel, and the focal length in pixels."""
    focal = SIZE[1] / 2 / math.tan(math.radians(fov) / 2)
    x, y = np.meshgrid(*(np.arange(side) + 0.5 - side / 2 for side in SIZE))
    return np.stack([x / focal, y / focal, np.ones_like(x)], axis=-1) @ find_axes(look), focal


def plan(sea, view="ocean", **settings):
    """Return what draws the view with a camera."""
    from wavefield.graphics.drawing.painter import offscreen_painter

    chosen = ViewSettings(view=view, **BARE | settings)
    planned = make_view(sea, chosen, "", 0.7)

    def draw(**camera):
        picture = planned.picture(replace(chosen, **camera), SIZE)
        with offscreen_context():
            return offscreen_painter().pixels(picture, 2).astype(float)

    return draw


def test_the_horizon_falls_where_a_pinhole_puts_it():
    draw = plan(CALM, buoy=False)
    for height, look, fov in [
        (0.5, (0, 0.3, 0), 60),
        (12, (200, -14, 25), 75),
        (500, (-40, 9, -130), 110),
        (30, (10, -1, 4), 6),
    ]:
        rays, focal = cast_rays(look, fov)
        under = -rays[..., 2] * focal / math.cos(math.radians(look[1]))  # pixels under the horizon
        water = draw(eye=(7, -3, height), look=look, fov=fov)[..., 3] / 255
        assert (water[under > 0.6] == 1).all() and (water[under < -0.6] == 0).all()


def test_the_buoys_black_band_falls_where_a_pinhole_puts_it():
    draw = plan(CALM, centre=(1000, -50))
    for offset, look, fov in [((6, -8), (110, -4, 0), 40), ((-9, 2), (-5, 8, 35), 50), ((0, 60), (-91, 1, -100), 8)]:
        eye = (1000 + offset[0], -50 + offset[1], 1.85)
        expected, frame = project((1000, -50, 1.85), eye, look, fov), draw(eye=eye, look=look, fov=fov)
        patches, _ = ndimage.label((frame[..., :3].max(axis=-1) < 120) & (frame[..., 3] > 128))
        band = patches == patches[int(expected[1]), int(expected[0])]
        assert 30 < band.sum() < 200
        np.testing.assert_allclose(np.add(ndimage.center_of_mass(band)[::-1], 0.5), expected, atol=0.4)


@pytest.mark.parametrize("height", [2.2, 7, 60])
def test_a_fixed_eye_sees_the_buoy_go_round_its_orbit(height):
    sea, centre = wf.Sea.regular(height=2, period=7, heading=20), (300.0, -40.0)
    eye, look = (303, -55, height), (100, -math.degrees(math.atan2(height, 15)), 12)
    settings = ViewSettings(view="ocean", centre=centre, eye=eye, look=look, fov=50)
    view = make_view(sea, settings, "", 0.7)
    for time in (0, 2, 4.5):
        uniforms = view.picture(settings.at(time), SIZE).layers[0].uniforms
        x, y, _, w = np.append(uniforms["u_buoy"][:3], 1) @ uniforms["u_camera"]
        true = wf.reference.probe(sea, [[*centre, 0]], time=time, fields="position").to_dataarray().values.ravel()
        ripples = 0.06 * cast_rays(look, 50)[1] / math.dist(eye, true)  # they move it by some cm; this is in pixels
        drawn = np.multiply([1 + x / w, 1 - y / w], SIZE) / 2
        np.testing.assert_allclose(drawn, project(true, eye, look, 50), atol=ripples)


@pytest.mark.filterwarnings("ignore:.*pushes it along")
def test_the_water_is_whole_and_sharp_from_any_height_at_any_angle():
    draw = plan(wf.load("sea", components=256), buoy=False)
    for height in (0.5, 4, 40, 500):
        for look, fov in [((0, -90, 0), 60), ((70, -50, 140), 120), ((200, -25, -60), 20)]:
            frame, (rays, _) = draw(eye=(20, 30, height), look=look, fov=fov), cast_rays(look, fov)
            below = rays[..., 2] < -0.2 * np.linalg.norm(rays, axis=-1)
            assert (frame[below, 3] == 255).all(), (height, look)
            green = frame[..., 1]
            fine = np.abs(green - ndimage.gaussian_filter(green, 2))
            assert fine[below].mean() > 0.25, (height, look)


def test_snells_window_is_round_the_zenith_for_any_look():
    draw, critical = plan(CALM, "underwater", orbits=False), math.asin(1 / 1.333)
    for eye, look, fov in [((0, 0, -5), (30, 90, 0), 115), ((40, 9, -3), (200, 35, 50), 70)]:
        rays, focal = cast_rays(look, fov)
        beyond = focal * (np.arccos(rays[..., 2] / np.linalg.norm(rays, axis=-1)) - critical)  # at most, in pixels
        opacity = draw(eye=eye, look=look, fov=fov)[..., 3]
        assert (opacity[beyond > 1] == 255).all() and (opacity[(beyond < -1.5) & (beyond > -3)] < 255).mean() > 0.99


@pytest.mark.parametrize(("view", "z", "remedy"), [("ocean", 0.6, "raise"), ("underwater", -0.6, "lower")])
def test_a_wave_that_reaches_the_eye_pushes_it_along_aloud(view, z, remedy):
    draw = plan(wf.Sea.regular(height=2, period=8, phase=90 - 150 * z), view, eye=(0, 0, z), fov=20)
    with pytest.warns(wf.ValidityWarning, match=f"pushes it along.*{remedy} the eye"):
        frame = draw(look=(90, -150 * z, 0), **{"buoy": False} if z > 0 else {})  # straight at the surface
    assert (frame[..., 3] == 255).all() if view == "ocean" else (frame[..., 3] < 128).mean() > 0.9


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"view": "ocean", "eye": (0, 0, -1)}, "above still water.*underwater view"),
        ({"view": "underwater", "eye": (0, 0, 0)}, "below still water.*ocean view"),
        ({"view": "underwater", "eye": (0, 0, -40)}, "under the bed"),
        ({"view": "ocean", "look": (0, 100, 0)}, "pitch in look"),
        ({"view": "ocean", "eye": (0, 0, 5), "azimuth": 3}, "azimuth has no effect"),
        ({"eye": (0, 0, 5)}, "eye does not apply to the cutaway"),
        ({"camera": 3}, "list of keyframes or a function"),
        ({"camera": [{"zoom": 2}]}, "in keyframe 1, give a time"),
        ({"camera": [{"time": 0, "zom": 2}]}, "Did you mean 'zoom'"),
        ({"camera": [{"time": 0, "span": 2}]}, "a path cannot change span"),
        ({"camera": [{"time": 1, "zoom": 2}, {"time": 1, "zoom": 3}]}, "keyframe 2, .* same time"),
        ({"camera": [{"time": 0, "azimuth": 2}], "view": "section"}, "azimuth does not apply"),
        ({"camera": [{"time": 0, "eye": (0, 0, 9)}, {"time": 1, "pan": (0, 1)}], "view": "ocean"}, "pan has no effect"),
        ({"camera": lambda time: {"zoom": 5 - time}}, "path at 5 s, zoom must be"),
        ({"camera": lambda time: 2}, "must be a dict"),
    ],
)
def test_a_camera_that_cannot_be_is_refused(settings, words):
    with pytest.raises(wf.InputError, match=words):
        next(wf.frames(wf.Sea.regular(height=1, period=8, depth=30), size=SIZE, **settings))


def test_a_path_is_smooth_turns_the_short_way_zooms_in_ratio_and_never_overshoots():
    keyframes = [
        {"time": 9, "azimuth": 10, "zoom": 16, "pan": (1, 0)},
        {"time": 1, "azimuth": 350, "zoom": 1, "pan": (0, 0)},
        {"time": 2, "pan": (0.9, 0.5)},
        {"time": 7, "pan": (0.95, 0.5)},
    ]
    path = follow_keyframes(with_keyframes(ViewSettings(), keyframes).keyframes)
    assert path(5)["azimuth"] == pytest.approx(360) and path(5)["zoom"] == pytest.approx(4)
    assert path(-3) == {"azimuth": 350, "zoom": 1, "pan": [0, 0]} and path(50)["zoom"] == 16
    assert path(2)["pan"] == [0.9, 0.5]
    right, up = np.array([path(time)["pan"] for time in np.arange(0, 10, 0.01)]).T
    assert (np.diff(right) >= 0).all() and right.max() == 1 and up.max() == 0.5 and (up[200:700] == 0.5).all()
    assert np.abs(np.diff(right, 2)).max() < 6 * 0.01**2  # a corner in the path would give a hundred times more
    assert right[201] - right[199] > 0  # it does not stop at a keyframe that it passes through
    turning = [{"time": 0, "look": (-170, -80, 179)}, {"time": 2, "look": (170, 80, -179)}]
    path = follow_keyframes(with_keyframes(ViewSettings(view="ocean"), turning).keyframes)
    assert path(1)["look"] == pytest.approx([-180, 0, 180])


MOVES = {
    "ocean": {"eye": [(9, 0, 3), (-400, 90, 500)], "look": [(0, 30, 0), (170, -90, 40)], "fov": [100, 20]},
    "underwater": {"eye": [(9, 0, -3), (-40, 9, -19)], "look": [(0, 90, 0), (170, -60, 40)], "fov": [100, 20]},
    "section": {"zoom": [1, 3], "pan": [(0, 0), (0.2, 0.1)]},
}


@pytest.mark.parametrize("view", VIEWS)
def test_a_moving_camera_plans_and_compiles_nothing_new(view, monkeypatch, caplog):
    from wavefield.graphics.drawing import painter

    ends = MOVES.get(view, {"azimuth": [-60, 100], "elevation": [5, 89], **MOVES["section"]})
    keyframes = [{"time": end, **{name: ends[name][end] for name in ends}} for end in (0, 1)]
    monkeypatch.setattr("wavefield.graphics.film.frames.map_ahead", lambda work, items: (work(each) for each in items))
    frames = wf.frames(
        replace(random_sea(), depth=20), view=view, size=SIZE, duration=1.2, fps=5, camera=keyframes, quality="low"
    )
    first = next(frames)
    monkeypatch.setattr(Gridding, "plan", lambda *_, **__: pytest.fail("planned again"))
    monkeypatch.setattr(painter, "Program", lambda *_: pytest.fail("compiled a shader"))
    with jax.log_compiles():
        *_, last = frames
    assert not caplog.records
    assert np.abs(last.astype(int) - first).mean() > 5


def test_keyframes_a_function_and_an_orbit_are_the_still_cameras_that_they_pass():
    def draw_second(**settings):
        film = {"view": "ocean", "size": SIZE, "duration": 2, "fps": 1, "time": 4, "centre": (5, 0), "quality": "low"}
        return list(wf.frames(sea, **film, **settings))[1].astype(int)

    sea, there = random_sea(), (5 + 20 * math.cos(math.radians(6)), 20 * math.sin(math.radians(6)), 9)
    still = draw_second(eye=there)
    for moving in (
        draw_second(eye=(25, 0, 9), camera="orbit"),
        draw_second(camera=[{"time": 4, "eye": (0, 0, 50)}, {"time": 5, "eye": there}]),
        draw_second(camera=lambda time: {"eye": (*there[:2], 4 + time)}),
    ):
        assert np.abs(moving - still).mean() < 0.01


def test_a_path_that_misses_the_film_or_breaks_its_loop_is_warned_of():
    sea, path = wf.Sea.regular(height=1, period=4), [{"time": 0, "zoom": 1}, {"time": 4, "zoom": 2}]
    with pytest.warns(wf.ValidityWarning, match="stands still"):
        wf.frames(sea, camera=path, time=100)
    with pytest.warns(wf.ValidityWarning, match="loop will jump"):
        next(wf.frames(sea, camera=path, view="section", size=SIZE, duration=4, loop=True))


def test_the_live_view_turns_a_fixed_eye_and_keeps_one_kind_of_camera_to_a_path():
    live = Live(CALM, ViewSettings(view="ocean", eye=(20, 0, 20)), "", "low", SIZE)
    controls = Controls(live)
    live.clock.set(paused=True, reading=0)
    controls.drag(SIZE[1] / 4, 0, pan=False)
    controls.press("n")
    assert live.settings.keyframes[0].table() == {"time": 0, "zoom": 1, "eye": (20, 0, 20), "look": (190, -45, 0)}
    live.change(eye=None, look=None)
    live.clock.set(paused=True, reading=2)
    controls.press("n")
    assert "has no effect" in live.notice and len(live.settings.keyframes) == 1
    live.close()


def test_the_live_view_saves_its_keyframes_and_plays_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    live = Live(wf.Sea.regular(height=1, period=4), ViewSettings(view="section"), "", "low", SIZE)
    controls = Controls(live)
    for time, zoom in ((3, 1), (7, 9), (7, 4)):  # the last takes the place of the one before
        live.clock.set(paused=True, reading=time)
        live.change(zoom=zoom)
        controls.press("n")
    controls.press("w")
    controls.press("0")
    assert (live.present().time, live.present().zoom, live.present(5).zoom) == pytest.approx((3, 1, 2))
    controls.drag(5, 0, pan=True)  # takes the camera off its path, from where it is
    assert live.present(5).zoom == 1
    live.close()

    text, saved = (tmp_path / "wavefield-1.toml").read_text(), open_source("wavefield-1.toml").view
    assert text.count("[[keyframe]]") == 2 and "version = 4" in text
    assert saved.time == 3 and saved.keyframes == live.settings.keyframes
    film = {"size": SIZE, "duration": 4, "fps": 0.5, "quality": "low"}
    _, followed = wf.frames("wavefield-1.toml", **film)
    _, overridden = wf.frames("wavefield-1.toml", zoom=2, **film)
    _, fixed = wf.frames("wavefield-1.toml", camera="fixed", **film)
    assert np.array_equal(followed, overridden) and not np.array_equal(followed, fixed)


def test_only_a_camera_that_needs_them_pays_for_the_finest_ripples():
    def find_defines(view, **camera):
        settings = ViewSettings(view=view, **camera)
        return make_view(CALM, settings, "", 0.7).picture(settings, SIZE).layers[0].defines

    assert find_defines("ocean") == find_defines("underwater") == ()
    assert find_defines("ocean", zoom=0.1) == find_defines("ocean", eye=(9, 0, 2)) == ("TWO_TILES",)


def test_the_surface_is_sharp_just_over_an_eye_under_water():
    sea = wf.Sea.regular(height=2, period=6)
    draw = plan(sea, "underwater", eye=(0, 0, -0.3), orbits=False, background="dark", time=1.5)
    green = draw(look=(90, 40, 0), fov=30)[..., 1]
    assert np.abs(green - ndimage.gaussian_filter(green, 2)).mean() > 3


def test_an_eye_inside_the_pile_is_warned_of_and_one_on_its_deck_is_not():
    settings = ViewSettings(view="ocean", pile=4)
    view = make_view(wf.Sea.regular(height=1, period=8), settings, "", 0.7)
    for eye in ((3.5, 0, 10), (4.5, 0, 5), (0, 0, 200)):  # the deck is 8 m up
        view.picture(replace(settings, eye=eye), SIZE)
    for eye in ((3.5, 0, 5), (1, 1, 30)):
        with pytest.warns(wf.ValidityWarning, match="inside the pile.*deck is 8 m up"):
            view.picture(replace(settings, eye=eye), SIZE)
