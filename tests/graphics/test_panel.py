"""The lecture panel, by pointer and keys, without a window."""

import itertools
import math
import time
import tomllib
from pathlib import Path

import numpy as np
import pytest

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.graphics.drawing.context import hidden_canvas, offscreen_context
from wavefield.graphics.live import layout, overlay, widgets
from wavefield.graphics.live.controls import Controls
from wavefield.graphics.live.dials import DIALS
from wavefield.graphics.live.state import Live
from wavefield.options.view import ViewSettings

SIZE = (800, 500)


class Lecturer:
    def __init__(self, source):
        self.live = Live(source, ViewSettings(view="section", time=5), source.name, "low", layout.beside_panel(SIZE))
        self.live.clock.set(paused=True, reading=5)
        self.controls = Controls(self.live, panel=True)
        self.wait()

    def wait(self, size=SIZE):
        self.controls.next_picture(size, None)
        while self.live.busy:
            time.sleep(0.01)
            self.controls.next_picture(size, None)
        return self.controls.next_picture(size, None)

    def widget(self, *command):
        return next(widget for widget in self.controls.panel.widgets if widget.command == command)

    def offered(self, kind):
        return [each.command[1] for each in self.controls.panel.widgets if each.command and each.command[0] == kind]

    def click(self, *command):
        self.controls.button_down(self.widget(*command).box.centre, 1)
        self.controls.button_up()
        self.wait()

    def type(self, name, text, last="Enter"):
        self.click("type", name)
        assert all(self.controls.press(key) for key in (*text, last))
        self.wait()

    def slide(self, name, *shares, release=True):
        slider = self.widget("slide", name)
        left, right = widgets.track(slider, layout.unit_for(SIZE))
        self.controls.button_down(slider.box.centre, 1)
        for share in shares:
            self.controls.move((left + share * (right - left), 0))
            self.wait()
        if release:
            self.controls.button_up()


@pytest.fixture
def lecturer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lecturer = Lecturer(open_source("regular", height=2))
    yield lecturer
    lecturer.live.close()


def test_typed_values_are_exact_and_the_waves_carry_on(lecturer):
    def eta():
        return float(wf.reference.probe(lecturer.live.sea, [0, 0, 0], time=lecturer.live.clock.now()).eta)

    before = eta()
    lecturer.type("period", "8,0 s")
    lecturer.type("depth", ["1", "9", "Backspace", "0"])
    assert lecturer.live.sea == wf.Sea.regular(height=2, period=8, depth=10) and eta() == pytest.approx(before)
    lecturer.controls.press("w")
    scene = tomllib.loads(Path("wavefield-1.toml").read_text())
    assert (scene["version"], scene["name"], scene["waves"]["period"]) == (1, "regular", 8)
    lecturer.type("depth", "deep")
    assert lecturer.live.sea.depth == math.inf and lecturer.widget("type", "depth").text == "deep"


def test_a_bad_value_changes_nothing_and_can_be_typed_again(lecturer):
    sea = lecturer.live.sea
    lecturer.type("depth", "whdq 2")  # each of these is also a key of its own
    assert "'whdq 2' is not a depth" in lecturer.live.notice and not list(Path().iterdir())
    assert lecturer.live.sea is sea and lecturer.controls.panel.is_typing
    lecturer.type("depth", "12", last="Escape")
    assert lecturer.live.sea is sea and not lecturer.controls.panel.is_typing
    lecturer.type("depth", "1", last="2")
    lecturer.click("do", "restart")
    assert lecturer.live.sea.depth == 12


def test_sliders_reach_round_values_and_sliding_back_undoes_the_lowering(lecturer):
    lecturer.slide("period", DIALS["period"].share(8) + 0.004)
    lecturer.slide("depth", 0, release=False)
    assert lecturer.live.sea.depth == 0.2 and lecturer.live.sea.amplitude[0] < 0.39 * 0.2
    lecturer.controls.move((SIZE[0] + 50, 0))
    lecturer.controls.button_up()
    assert lecturer.live.sea == wf.Sea.regular(height=2, period=8)
    assert lecturer.live.present().pan == (0, 0) and "spread" not in lecturer.offered("slide")


def test_the_water_fills_the_picture_at_each_new_depth_once_the_slider_is_let_go(lecturer):
    def filled():
        return lecturer.live.sea.depth / lecturer.live.present().floor

    lecturer.type("depth", "10")
    assert 0.9 < filled() < 1
    lecturer.slide("depth", DIALS["depth"].share(4), release=False)
    assert filled() < 0.4
    lecturer.controls.button_up()
    lecturer.wait()
    assert 0.9 < filled() < 1
    lecturer.type("depth", "20")
    assert 0.9 < filled() < 1


def test_buttons_step_reset_and_save_and_say_so(lecturer):
    for button in ("forward", "forward", "back"):
        lecturer.click("do", button)
    assert lecturer.live.clock.now() == pytest.approx(5 + 7 / 32)
    lecturer.live.change(zoom=3)
    lecturer.click("do", "reset")
    lecturer.click("do", "save")
    assert open_source("wavefield-1.toml").view.zoom == 1
    lecturer.controls.move(lecturer.widget("do", "screenshot").box.centre)
    assert "screenshot" in lecturer.controls.panel.hint


def test_a_slow_change_shows_a_sign_until_it_comes(lecturer, monkeypatch):
    def signed(picture):
        return any("preparing" in words.text for words, *_ in picture.view.sketches[-1].labels)

    monkeypatch.setattr(overlay, "_PATIENCE", 0)
    lecturer.controls.press("r")
    assert signed(lecturer.controls.next_picture(SIZE, None)) and not signed(lecturer.wait())


def test_the_old_view_stays_as_it_was_while_another_is_on_its_way(lecturer):
    lecturer.live.change(zoom=2, markers=True)
    before = lecturer.live.present()
    lecturer.live.switch_view("ocean")
    assert lecturer.live.present() == before


def test_the_time_bar_scrubs_and_restarts(lecturer):
    clock = lecturer.live.clock
    assert layout.time_range(lecturer.live) == (0, 80)
    lecturer.click("do", "pause")
    lecturer.slide("time", 2, 0.25, release=False)
    assert clock.paused and clock.now() == pytest.approx(20)
    lecturer.controls.button_up()
    assert not clock.paused
    lecturer.click("do", "pause")
    lecturer.type("time", "10 min")
    assert clock.now() == 600 and layout.time_range(lecturer.live) == (560, 640)
    lecturer.click("do", "faster")
    lecturer.click("do", "restart")
    assert (clock.now(), clock.speed) == (5, 2)


def test_a_preset_starts_afresh_and_the_opened_sea_can_be_had_back(lecturer):
    live = lecturer.live
    opened, span = live.sea, live.present().span
    lecturer.click("sea", "flume")
    assert live.sea == wf.load("flume") and live.clock.now() == 0 and live.present().span < span / 10
    assert live.present().view == "section" and lecturer.widget("sea", "flume").on
    lecturer.type("height", "3 cm")
    lecturer.controls.press("w")
    scene = tomllib.loads(Path("wavefield-1.toml").read_text())
    assert (scene["name"], scene["spectrum"]["hs"]) == ("flume", 0.03) and not lecturer.widget("sea", "flume").on
    lecturer.click("sea", "opened")
    assert (live.sea, live.clock.now(), live.present().span) == (opened, 5, span)


def test_each_view_offers_its_own_switches(lecturer):
    assert {"envelope", "parts"} < set(lecturer.offered("switch")) and not lecturer.offered("sky")
    view = lecturer.live.view
    lecturer.click("switch", "arrows")
    assert lecturer.live.present().arrows is False and lecturer.live.view is view
    lecturer.click("switch", "parts")
    assert lecturer.live.present().parts and lecturer.widget("switch", "parts").on and lecturer.live.view is not view
    lecturer.click("view", "ocean")
    lecturer.click("sky", "sunset")
    assert lecturer.live.present().sky == "sunset" and {"buoy", "parts"} & set(lecturer.offered("switch")) == {"buoy"}


def test_the_view_has_the_rest_of_the_window_and_all_of_it_when_the_panel_folds(lecturer, opengl):
    from wavefield.graphics.live.screen import ScreenPainter

    painter, size = ScreenPainter(hidden_canvas()), lecturer.live.size
    with offscreen_context():
        whole, alone = (painter.pixels(each, 1.5) for each in (lecturer.wait(), lecturer.live.next_picture(size)))
    assert np.array_equal(whole[:, : size[0]], alone) and whole[:, size[0] :, :3].std() > 20
    lecturer.click("do", "fold")
    assert lecturer.live.size == SIZE and len(lecturer.controls.panel.widgets) == 1
    lecturer.click("do", "fold")
    assert lecturer.live.size == size
    lecturer.wait((400, 300))
    lecturer.controls.press("m")
    assert lecturer.live.size == (400, 300) and "larger window" in lecturer.live.notice


@pytest.mark.parametrize("size", [(600, 408), (1280, 720), (700, 1200), (3840, 1080)])
def test_the_parts_lie_apart_and_within_the_panel(lecturer, size):
    parts = layout.lay_out_panel(lecturer.live, dict.fromkeys(DIALS, 1), size, can_fill_screen=True)
    assert len(lecturer.live.seas) > 12  # the presets, and the opened sea
    boxes = np.array([part.box for part in parts if part.command or part.look is widgets.heading])
    assert (boxes[:, :2] >= (layout.beside_panel(size)[0], 0)).all() and (boxes[:, 2:] <= size).all()
    for one, other in itertools.combinations(boxes, 2):
        assert min(np.minimum(one[2:], other[2:]) - np.maximum(one[:2], other[:2])) <= 1
