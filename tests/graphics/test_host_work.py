"""What a frame asks of the host: counts of reads, uploads and OpenGL's calls."""

import gc
import threading
import weakref
from collections import Counter
from dataclasses import replace

import jax
import numpy as np
import pytest
from support import random_sea, run_python

import wavefield as wf
from wavefield.graphics.drawing.context import hidden_canvas, offscreen_context
from wavefield.graphics.drawing.picture import Picture
from wavefield.graphics.drawing.sketch import Sketch
from wavefield.graphics.live.controls import Controls
from wavefield.graphics.live.layout import beside_panel
from wavefield.graphics.live.pacing import Governor
from wavefield.graphics.live.state import Live
from wavefield.graphics.views.choice import make_view
from wavefield.graphics.views.section import Section
from wavefield.options.view import USED_BY, VIEWS, ViewSettings

pytestmark = pytest.mark.usefixtures("opengl")

SIZE, WINDOW = (640, 360), (800, 450)
# In a steady frame, with the panel open: the buffers and textures that move with the sea, and the most calls in all.
STEADY = {
    "cutaway": (4, 3, 190),
    "ocean": (0, 3, 190),
    "section": (3, 1, 120),
    "cloud": (4, 3, 200),
    "underwater": (1, 5, 200),
}


@pytest.fixture
def gl_calls(monkeypatch):
    from vispy.gloo import gl

    calls = Counter()

    def count(name, function):
        return lambda *arguments: calls.update([name]) or function(*arguments)

    for name in [name for name in vars(gl) if name.startswith("gl") and name[2].isupper()]:
        monkeypatch.setattr(gl, name, count(name, getattr(gl, name)))
    return calls


def make_painter():
    from wavefield.graphics.live.screen import ScreenPainter

    return ScreenPainter(hidden_canvas())


def draw(painter, picture):
    with offscreen_context():
        return painter.pixels(picture, 1)


def sea_on_a_beach():
    sea = random_sea().towards(0)
    return sea.with_bed(wf.Bed([0, 30 * sea.depth], [sea.depth, 0]))


@pytest.mark.parametrize(
    ("make_sea", "view"), [(random_sea, view) for view in VIEWS] + [(sea_on_a_beach, view) for view in USED_BY["floor"]]
)
def test_a_steady_frame_sends_only_what_moves(make_sea, view, gl_calls):
    live = Live(make_sea(), ViewSettings(view=view), "Sea", "low", beside_panel(WINDOW))
    controls, painter = Controls(live, panel=True), make_painter()
    for frame in range(4):
        live.clock.set(paused=True, reading=1.011 + frame / 1e4)
        gl_calls.clear()
        draw(painter, controls.next_picture(WINDOW, painter))
    live.close()
    buffers, textures, most = STEADY[view]
    textures -= bool(live.sea.bed) and view == "cutaway"  # which then has no motes
    assert (gl_calls["glBufferData"], gl_calls["glTexSubImage2D"]) == (buffers, textures)
    assert not [name for name in gl_calls if name.startswith(("glCreate", "glDelete", "glTexImage"))]
    assert sum(count for name, count in gl_calls.items() if name.startswith("glUniform")) <= 8
    assert gl_calls.total() <= most


def design_sea():
    return random_sea().with_current(wf.Current(0.1, profile="power")).second_order()


@pytest.mark.parametrize(
    ("make_sea", "settings"),
    [(design_sea, {"view": view}) for view in VIEWS if view != "section"]
    + [(sea_on_a_beach, {"view": view}) for view in USED_BY["floor"]]
    + [(random_sea, {"view": view, "pile": 2}) for view in ("cutaway", "ocean")]
    + [
        (design_sea, {"view": "section", "envelope": True, "parts": True}),
        (random_sea, {"view": "section", "body": (2, 1)}),
    ],
)
def test_a_frame_reads_back_once_and_depends_on_its_time_alone(make_sea, settings, monkeypatch):
    def list_arrays(picture):
        parts = [part for layer in picture.layers for part in (*layer.attributes.values(), *layer.textures.values())]
        parts += [strip for sketch in picture.sketches for strip in sketch.strips]
        return [leaf for leaf in jax.tree.leaves(parts) if hasattr(leaf, "shape")]

    chosen = ViewSettings(**settings)
    view = make_view(make_sea(), chosen, "", 0.49)
    first = list_arrays(view.picture(chosen.at(2), SIZE))
    reads, read = [], jax.device_get
    monkeypatch.setattr(jax, "device_get", lambda arrays: reads.append(arrays) or read(arrays))
    for count, time in enumerate((50, 3, 1, 2), 1):  # the trails lack all of their steps, and then some
        again = list_arrays(view.picture(chosen.at(time), SIZE))
        assert len(reads) == count
    assert all(type(array) is np.ndarray for array in again)
    for before, after in zip(first, again, strict=True):
        np.testing.assert_array_equal(before, after)
    parts = [weakref.ref(part) for part in (view, *vars(view).values()) if hasattr(part, "launch") or part is view]
    del view
    assert not any(part() for part in parts)  # at once, since a slider discards many views a second


def test_painters_share_a_context_and_free_what_they_held(gl_calls):
    def count_held():
        kinds = "Buffer", "Texture", "Framebuffer", "Renderbuffer", "Program"
        return sum(gl_calls[f"glCreate{kind}"] - gl_calls[f"glDelete{kind}"] for kind in kinds)

    chosen = [ViewSettings(view=view) for view in ("section", "cloud")]
    pictures = [make_view(random_sea(), each, "", 0.49).picture(each, SIZE) for each in chosen]
    lasting, nothing = make_painter(), Picture(SIZE, [], [])
    gc.collect()
    alone = draw(lasting, pictures[0])
    held, passing = count_held(), make_painter()
    for picture in (*pictures, *pictures, replace(nothing, size=(32, 32))):
        draw(passing, picture)
    assert count_held() > held
    del passing
    gc.collect()
    np.testing.assert_array_equal(draw(lasting, pictures[0]), alone)
    assert count_held() == held


def test_kept_text_outlasts_a_full_texture_of_lettering():
    def write(text, y):
        sketch = Sketch(1)
        sketch.text(text, 0, y, (1, 1, 1, 1), 100)
        return sketch

    painter, kept = make_painter(), write("kept", 80)
    frames = [draw(painter, Picture(SIZE, [], [write(f"{n} more words", 280), kept]))[:170] for n in range(16)]
    assert frames[0][..., 0].max() == 255
    assert all(np.array_equal(frame, frames[0]) for frame in frames)


def test_later_frames_are_computed_and_drawn_while_one_is_in_use(monkeypatch):
    from wavefield.graphics.drawing.painter import Painter

    computed, drawn, picture, pixels = threading.Semaphore(0), threading.Semaphore(0), Section.picture, Painter.pixels
    monkeypatch.setattr(Section, "picture", lambda *arguments: computed.release() or picture(*arguments))
    monkeypatch.setattr(Painter, "pixels", lambda *arguments: drawn.release() or pixels(*arguments))
    frames = wf.frames(random_sea(), view="section", size=(64, 36))
    next(frames)
    next(frames)
    assert all(stage.acquire(timeout=60) for stage in [computed] * 4 + [drawn] * 3)
    frames.close()
    assert not computed.acquire(blocking=False) and not drawn.acquire(blocking=False)


@pytest.mark.parametrize(("refresh_rate", "settles"), [(60, "ultra"), (144, "high")])
def test_the_quality_keeps_pace_with_the_screen(refresh_rate, settles):
    governor, most = Governor(None), {"medium": 300, "high": 150, "ultra": 70}
    governor.refresh_rate = refresh_rate
    for _ in range(200):
        governor.record(1 / min(refresh_rate, most[governor.quality]))
    assert governor.quality == settles


def test_drawing_leaves_opengl_its_memory_unless_that_is_settled():
    program = """
        import os
        for name in [name for name in os.environ if "_CLIENT_" in name]:
            del os.environ[name]
        import jax, wavefield as wf

        def after_drawing(**chosen):
            os.environ.update(chosen)
            wf.frames("regular")
            value = os.environ.pop("XLA_PYTHON_CLIENT_PREALLOCATE", None)
            for name in chosen:
                os.environ.pop(name, None)
            return value

        print(os.environ.get("XLA_PYTHON_CLIENT_PREALLOCATE"), after_drawing())
        print(after_drawing(XLA_PYTHON_CLIENT_PREALLOCATE="true"), after_drawing(XLA_PYTHON_CLIENT_MEM_FRACTION=".5"))
        jax.devices()
        print(after_drawing())
    """
    assert run_python(program).split() == ["None", "false", "true", "None", "None"]
