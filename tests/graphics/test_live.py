"""The live view: its controls without a window, then in a real one, in Qt and in a notebook widget."""

import math
import subprocess
import sys
import time
import tomllib

import imageio.v3 as iio
import numpy as np
import pytest
from support import run_python

import wavefield as wf
from wavefield.graphics.live import pacing
from wavefield.graphics.live.controls import Controls
from wavefield.graphics.live.state import Live
from wavefield.seas.sea import summary_of
from wavefield.view_settings import ViewSettings

pytestmark = pytest.mark.usefixtures("opengl")

SIZE = (640, 360)


@pytest.fixture
def controls(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sea = wf.jonswap(hs=2, tp=8, spread=20).realize(64, depth=40)
    live = Live(sea, ViewSettings(time=100.0), "", "medium", SIZE)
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
    return offscreen_painter().pixels(controls.live.next_picture(SIZE), 1)[..., :3]


def test_changing_the_sea_keeps_it_the_same_sea(controls):
    def eta_at_origin():
        return float(wf.reference.probe(controls.live.sea, [0, 0, 0], time=100.0).eta)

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


@pytest.mark.parametrize("view", "123")
def test_a_saved_scene_renders_the_same_picture(controls, view):
    settled(controls, view + "dH.vk")
    controls.drag(40, 10, pan=False)
    controls.drag(9, -7, pan=True)
    controls.scroll(1)
    controls.point((300, 150))
    seen = settled(controls, "w")
    rendered = next(wf.frames("wavefield-1.toml", size=SIZE, quality="medium", title=""))
    assert np.array_equal(seen, rendered)


def test_the_clock_keeps_wall_time(monkeypatch):
    wall = iter([0, 2, 2, 3, 3, 50])
    monkeypatch.setattr(pacing, "time", type("Time", (), {"monotonic": wall.__next__}))
    clock = pacing.Clock(10)
    assert (clock.now(), clock.now()) == (10, 12)
    clock.set(paused=False, speed=4)
    assert clock.now() == 16
    clock.set(paused=True, step=0.5)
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


def test_a_real_window_obeys_keys_and_mouse(screen, tmp_path):
    def xdotool(*words):
        done = subprocess.run(["xdotool", *map(str, words)], env=screen, capture_output=True, text=True, timeout=90)
        return done.stdout.strip()

    def saved(key, suffix):
        """Press until a new file appears: a change on its way refuses the save."""
        before, deadline = set(tmp_path.glob(f"*{suffix}")), time.monotonic() + 90
        while not (new := set(tmp_path.glob(f"*{suffix}")) - before):
            assert time.monotonic() < deadline and viewer.poll() is None
            xdotool("key", key, "sleep", 0.7)
        return max(new)

    command = [sys.executable, "-m", "wavefield", "view", "regular", "--size", "800x500", "--quality", "medium"]
    with subprocess.Popen(command, cwd=tmp_path, env=screen, stderr=subprocess.PIPE, text=True) as viewer:
        try:
            window = xdotool("search", "--sync", "--onlyvisible", "--name", "wavefield")
            xdotool("windowmove", window, 0, 0, "mousemove", 400, 250, "windowfocus", "--sync", window, "sleep", 0.5)
            first = tomllib.loads(saved("w", ".toml").read_text())["view"]
            xdotool("mousedown", 1, "mousemove", 450, 270, "mouseup", 1, "click", 4)
            xdotool("key", "space", "p", "Right", "shift+h", "d")
            xdotool("windowsize", window, 900, 600, "sleep", 0.5)
            scene = saved("w", ".toml")
            picture = iio.imread(saved("c", ".png"))
            xdotool("key", "3")
            last = tomllib.loads(saved("w", ".toml").read_text())["view"]
            xdotool("key", "question", "Escape", "Escape")  # the first only closes the help
            errors = viewer.communicate(timeout=60)[1]
        finally:
            viewer.kill()
    assert (viewer.returncode, errors) == (0, "")
    view, sea = tomllib.loads(scene.read_text())["view"], wf.load(scene)
    assert view["azimuth"] == pytest.approx(first["azimuth"] - 20)
    assert view["zoom"] > 1 and not view["pressure"] and view["probe"][0] > first["probe"][0]
    assert view["time"] > first["time"] and last["time"] == view["time"] and last["view"] == "section"
    assert (2 * sea.amplitude[0], sea.depth) == pytest.approx((3 * 1.15, 25 * 0.85))
    assert picture.shape == (600, 900, 3) and picture.std() > 10


def test_it_embeds_in_qt_at_hidpi(screen):
    program = """
        import gc, time
        import numpy as np
        from PySide6 import QtCore, QtTest, QtWidgets
        import wavefield as wf

        application, window = QtWidgets.QApplication([]), QtWidgets.QMainWindow()
        window.setCentralWidget(wf.view("regular", parent=window, quality="high").native)
        gc.collect()
        window.resize(500, 300)
        window.show()

        def grabbed():
            until = time.monotonic() + 1
            while time.monotonic() < until:
                application.processEvents()
            image = window.centralWidget().grabFramebuffer()
            return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., 2::-1].astype(int)

        moving, moved = grabbed(), grabbed()
        QtTest.QTest.keyClick(window.centralWidget(), "p")
        grabbed()
        warm = lambda frame: (frame[..., 0] > frame[..., 2] + 90).mean()
        print(moving.shape, np.abs(moving - moved).mean() > 0.5, warm(moving) > 0.005, warm(grabbed()) == 0)
        window.close()
    """
    assert (
        run_python(program, env=screen, QT_SCALE_FACTOR="2", QT_QPA_PLATFORM="xcb") == "(600, 1000, 3) True True True\n"
    )


def test_it_shows_in_a_notebook(monkeypatch):
    import IPython

    monkeypatch.setattr(IPython, "get_ipython", lambda: type("Shell", (), {"kernel": None}))
    widget = wf.view("regular", size=SIZE)
    monkeypatch.undo()
    widget.handle_event({"type": "resize", "width": 320, "height": 180, "ratio": 2})
    widget.handle_event({"type": "key_down", "key": " "})
    frame = widget.get_frame()
    assert frame.shape == (360, 640, 3) and np.array_equal(frame, widget.get_frame())
    for kind, x in (("pointer_down", 100), ("pointer_move", 130)):
        widget.handle_event({"type": kind, "x": x, "y": 90, "buttons": [1], "modifiers": []})
    assert np.abs(frame.astype(int) - widget.get_frame()).mean() > 2
    widget.handle_event({"type": "close"})
