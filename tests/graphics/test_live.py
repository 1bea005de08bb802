"""The live view: its keys, its clock and its quality, without a window."""

import math
import time

import numpy as np
import pytest

import wavefield as wf
from wavefield.graphics.drawing.context import offscreen_context
from wavefield.graphics.live import pacing
from wavefield.graphics.live.controls import Controls
from wavefield.graphics.live.state import Live
from wavefield.options.view import VIEWS, ViewSettings
from wavefield.seas.sea import summary_of

pytestmark = pytest.mark.usefixtures("opengl")

SIZE = (640, 360)


@pytest.fixture
def controls(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sea = wf.jonswap(hs=2, tp=8, spread=20).realize(64, depth=40)
    live = Live(sea, ViewSettings(time=100.0), "A title", "medium", SIZE)
    live.clock.set(paused=True)
    yield Controls(live)
    live.close()


def settled(controls, keys=""):
    """The frame once every key has taken effect."""
    from wavefield.graphics.drawing.painter import offscreen_painter

    for key in keys:
        controls.press(key)
    while controls.live.busy:
        controls.live.next_picture(SIZE)
        time.sleep(0.01)
    with offscreen_context():
        return offscreen_painter().pixels(controls.live.next_picture(SIZE), 1)[..., :3]


def test_changing_the_sea_keeps_it_the_same_sea(controls):
    def eta_at_origin():
        return float(wf.reference.probe(controls.live.sea, [0, 0, 0], time=controls.live.clock.now()).eta)

    before, eta, span = summary_of(controls.live.sea), eta_at_origin(), controls.live.present().span
    frame = settled(controls)
    assert not np.array_equal(frame, settled(controls, "HtASd"))
    after = summary_of(controls.live.sea)
    assert (after.hs, after.tp) == pytest.approx((1.15 * before.hs, before.tp / 1.08))
    assert (after.heading, after.spread, controls.live.sea.depth) == pytest.approx((10, 25, 34), abs=0.2)
    assert eta_at_origin() == pytest.approx(1.15 * eta)
    assert controls.live.present().span == span


def test_the_oceans_camera_stays_put_as_the_waves_grow(controls):
    settled(controls, "2")
    span = controls.live.present().span
    settled(controls, "HT")
    assert controls.live.present().span == span


def test_the_bed_rises_until_the_waves_would_break_and_falls_to_deep_water(controls):
    settled(controls, "d" * 40)
    assert 2.5 < controls.live.sea.depth < 3.5
    assert "broken" in controls.live.notice
    settled(controls, "D" * 40)
    assert controls.live.sea.depth == math.inf


def test_the_old_view_keeps_drawing_while_a_new_one_is_planned(controls):
    view = controls.live.view
    controls.press("2")
    controls.live.next_picture(SIZE)
    assert controls.live.busy and controls.live.view is view
    settled(controls)
    assert controls.live.present().view == "ocean"


@pytest.mark.parametrize("view", "12345"[: len(VIEWS)])
def test_a_saved_scene_renders_the_same_picture(controls, view):
    settled(controls, view + "dH.vk")
    controls.drag(40, 10, pan=False)
    controls.drag(9, -7, pan=True)
    controls.scroll(1)
    controls.point((300, 150))
    seen = settled(controls, "w")
    rendered = next(wf.frames("wavefield-1.toml", size=SIZE, quality="medium"))
    # XLA's FFT rounds differently as its threads share out the lines, which now and then tips a pixel.
    assert np.count_nonzero((seen != rendered).any(axis=-1)) <= 3


def test_a_held_key_repeats_only_what_goes_by_steps(controls):
    probe = controls.live.present().probe
    for key in ("Right", " ", "w", "p"):
        controls.press(key, repeated=True)
    now = controls.live.present()
    assert now.probe[0] > probe[0] and controls.live.clock.paused and now.pressure and not controls.live.notice


def test_the_clock_keeps_wall_time(monkeypatch):
    wall = iter([0, 2, 2, 3, 3, 50])
    monkeypatch.setattr(pacing, "time", type("Time", (), {"perf_counter": wall.__next__}))
    clock = pacing.Clock(10)
    assert (clock.now(), clock.now()) == (10, 12)
    clock.set(paused=False, speed=4)
    assert clock.now() == 16
    clock.set(paused=True, reading=16.5)
    assert clock.now() == 16.5


@pytest.mark.parametrize(
    ("fixed", "intervals", "settles"),
    [
        (None, [0.1, 0.2, 0.4, 0.8], "low"),
        (None, [0.02, 0.04, 0.08, 0.2], "medium"),
        (None, [1 / 60, 1 / 60, 1 / 60, 0.05], "high"),
        (None, [1 / 60] * 4, "ultra"),
        ("ultra", [1] * 4, "ultra"),
    ],
)
def test_quality_adapts_and_then_holds(fixed, intervals, settles):
    governor, seen = pacing.Governor(fixed), []
    for _ in range(200):
        governor.record(dict(zip(("low", "medium", "high", "ultra"), intervals, strict=True))[governor.quality])
        seen.append(governor.quality)
    assert set(seen[100:]) == {settles}
