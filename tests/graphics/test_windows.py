"""The live view in a real window, in Qt and in a notebook widget."""

import base64
import contextlib
import ctypes
import io
import subprocess
import sys
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor

import imageio.v3 as iio
import numpy as np
import pytest
from PIL import Image
from support import run_python

import wavefield as wf
from wavefield.graphics.live import layout
from wavefield.graphics.live.dials import DIALS
from wavefield.graphics.live.state import Live
from wavefield.options.view import ViewSettings

pytestmark = pytest.mark.usefixtures("opengl")

SIZE = (800, 500)


@pytest.fixture(scope="module")
def places():
    """The middle of each of the panel's controls, by its command."""
    live = Live(wf.load("regular"), ViewSettings(), "", "low", SIZE)
    parts = layout.lay_out_panel(live, dict.fromkeys(DIALS, 1), SIZE, can_fill_screen=True)
    parts += layout.lay_out_clock(live, SIZE)
    live.close()
    return {part.command: tuple(map(round, part.box.centre)) for part in parts if part.command}


class Viewer:
    """`wavefield view regular` on a virtual screen."""

    def __init__(self, process, screen, folder):
        self.process, self.screen, self.folder = process, screen, folder
        self.window = self.xdotool("search", "--sync", "--onlyvisible", "--name", "wavefield")
        self.xdotool("windowmove", self.window, 0, 0, "mousemove", 300, 250, "windowfocus", "--sync", self.window)

    def xdotool(self, *words):
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self.screen, capture_output=True, text=True, timeout=90).stdout.strip()

    def saved(self, key, suffix):
        """Press until a new file appears: a change on its way refuses the save."""
        before, deadline = set(self.folder.glob(f"*{suffix}")), time.monotonic() + 90
        while not (new := set(self.folder.glob(f"*{suffix}")) - before):
            assert time.monotonic() < deadline and self.process.poll() is None
            self.xdotool("key", key, "sleep", 0.4)
        return max(new)

    def scene(self):
        return tomllib.loads(self.saved("w", ".toml").read_text())

    def await_size(self, size):
        deadline = time.monotonic() + 60
        while not self.xdotool("getwindowgeometry", self.window).endswith("{}x{}".format(*size)):
            assert time.monotonic() < deadline and self.process.poll() is None
            time.sleep(0.1)

    def press_close_button(self):
        """Send the message that a window manager sends."""
        x11, pointer = ctypes.CDLL("libX11.so.6"), ctypes.c_void_p
        x11.XOpenDisplay.restype = pointer
        display, window = pointer(x11.XOpenDisplay(self.screen["DISPLAY"].encode())), int(self.window)
        protocols, delete = (x11.XInternAtom(display, name, 0) for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW"))
        client_message = (ctypes.c_long * 24)(33, 0, 0, 0, window, protocols, 32, delete)
        x11.XSendEvent(display, ctypes.c_ulong(window), 0, ctypes.c_long(0), client_message)
        x11.XCloseDisplay(display)


# Says so if a window is destroyed while glfw is calling back, which may crash.
WATCHED = """
import sys, traceback, glfw
from wavefield.cli import main

def destroy(window, destroy=glfw.destroy_window):
    if any(frame.name == "poll_events" for frame in traceback.extract_stack()):
        print("destroyed inside a callback", file=sys.stderr)
    destroy(window)

glfw.destroy_window = destroy
main()
"""


@contextlib.contextmanager
def viewing(screen, folder, *flags):
    command = [sys.executable, "-c", WATCHED, "view", "regular", "--size", "800x500", "--quality", "low", *flags]
    with subprocess.Popen(command, cwd=folder, env=screen, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield Viewer(process, screen, folder)
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert (process.returncode, errors) == (0, "")


def test_a_real_window_obeys_keys_and_mouse(screen, tmp_path):
    with viewing(screen, tmp_path, "--no-panel", "--fullscreen") as viewer:
        viewer.await_size((1400, 900))
        viewer.xdotool("key", "Escape")  # this leaves full screen, and does not quit
        viewer.await_size(SIZE)
        viewer.xdotool("windowmove", viewer.window, 0, 0, "mousemove", 400, 250, "sleep", 0.3)
        first = viewer.scene()["view"]
        viewer.xdotool("mousedown", 1, "mousemove", 450, 270, "mouseup", 1, "click", 4)
        viewer.xdotool("keydown", "shift", "sleep", 0.2, "mousedown", 1, "mousemove", 400, 270, "mouseup", 1)
        viewer.xdotool("keyup", "shift", "key", "space", "p", "shift+h", "d")
        viewer.xdotool("keydown", "Right", "sleep", 1, "keyup", "Right")
        viewer.xdotool("windowsize", viewer.window, 900, 600, "sleep", 0.5)
        scene, picture = viewer.scene(), iio.imread(viewer.saved("c", ".png"))
        viewer.xdotool("key", "3", *["KP_Add"] * 7, "KP_Subtract", "0", "space", "sleep", 0.5, "key", "space")
        last = viewer.scene()["view"]
        viewer.xdotool("key", "question", "Escape", "Escape")  # the first only closes the help
    view = scene["view"]
    assert (view["azimuth"], *view["pan"]) == pytest.approx((first["azimuth"] - 20, -0.1, 0))
    assert view["zoom"] > 1 and not view["pressure"] and view["probe"][0] > first["probe"][0] + 2.5 * view["span"] / 40
    assert view["time"] > first["time"] and last["view"] == "section"
    assert last["time"] > 3  # half a second, at 32 times the pace
    assert (scene["waves"]["height"], scene["water"]["depth"]) == pytest.approx((3 * 1.15, 25 * 0.85))
    assert picture.shape == (600, 900, 3) and picture.std() > 10


def test_a_lecturer_drives_the_panel_in_a_real_window(screen, tmp_path, places):
    def click(*command):
        viewer.xdotool("mousemove", *places[command], "click", 1)

    with viewing(screen, tmp_path) as viewer:
        viewer.scene()
        click("do", "pause")
        click("switch", "orbits")
        click("type", "period")
        viewer.xdotool("type", "8,0 s\n")
        click("type", "depth")
        viewer.xdotool("key", "q", "BackSpace", "1", "0", "KP_Enter")
        viewer.xdotool("mousemove", *places["slide", "heading"], "mousedown", 1, "mousemove", 900, 0, "mouseup", 1)
        viewer.scene()
        viewer.xdotool("mousemove", *places["slide", "time"], "mousedown", 1, "mousemove", 5, 5, "mouseup", 1)
        scene = viewer.scene()
        click("do", "fullscreen")
        viewer.await_size((1400, 900))
        viewer.press_close_button()
    assert scene["waves"] == {"height": 3, "period": 8, "heading": 180, "phase": 0} and scene["water"]["depth"] == 10
    assert scene["view"]["time"] == 0 and not scene["view"]["orbits"] and scene["view"]["pan"] == [0, 0]


def test_it_embeds_in_qt_at_hidpi(screen, tmp_path, places):
    program = f"""
        import gc, os, time
        import numpy as np
        from PySide6 import QtCore, QtGui, QtTest, QtWidgets
        import wavefield as wf

        application, window = QtWidgets.QApplication([]), QtWidgets.QDialog()
        QtGui.QScreen.refreshRate = lambda screen: 144.0
        view = wf.view("regular", parent=window, quality="low")
        widget, timer = view.native, view._timer
        del view
        gc.collect()
        QtWidgets.QVBoxLayout(window).addWidget(widget)
        window.layout().setContentsMargins(0, 0, 0, 0)
        window.resize(400, 250)
        window.show()

        def grabbed():
            until = time.monotonic() + 0.5
            while time.monotonic() < until:
                application.processEvents()
                time.sleep(0.01)
            image = widget.grabFramebuffer()
            return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., 2::-1].astype(int)

        def click(*command):
            x, y = {places}[command]
            QtTest.QTest.mouseClick(widget, QtCore.Qt.LeftButton, pos=QtCore.QPoint(x // 2, y // 2))

        moving, moved = grabbed(), grabbed()
        click("switch", "pressure")
        grabbed()
        warm = lambda frame: (frame[..., 0] > frame[..., 2] + 90).mean()
        print(moving.shape, np.abs(moving - moved).mean() > 0.3, warm(moving) > 0.002, warm(grabbed()) == 0)
        for name, text, last in (("period", "8", "Return"), ("depth", "10 m", "Enter"), ("height", "1", "Escape")):
            click("type", name)
            QtTest.QTest.keyClicks(widget, text)
            QtTest.QTest.keyClick(widget, getattr(QtCore.Qt, "Key_" + last))
        while not os.listdir():
            grabbed()
            QtTest.QTest.keyClick(widget, "w")
        click("do", "fullscreen")
        print(window.isVisible(), window.isFullScreen(), 144 <= 1 / timer.interval < 200)
        window.close()
    """
    printed = run_python(program, cwd=tmp_path, env=screen, QT_SCALE_FACTOR="2", QT_QPA_PLATFORM="xcb")
    assert printed == "(500, 800, 3) True True True\nTrue True True\n"
    assert wf.load(tmp_path / "wavefield-1.toml") == wf.Sea.regular(height=3, period=8, depth=10)


def test_it_shows_in_a_notebook(monkeypatch, tmp_path, places):
    import IPython

    def pointer(kind, x, y):
        widget.handle_event({"type": f"pointer_{kind}", "x": x / 2, "y": y / 2, "button": 1, "modifiers": []})

    def keys(*names):
        for name in names:
            widget.handle_event({"type": "key_down", "key": name})

    monkeypatch.setattr(IPython, "get_ipython", lambda: type("Shell", (), {"kernel": None}))
    with pytest.raises(wf.InputError, match="a window of its own"):
        wf.view("regular", fullscreen=True)
    widget = wf.view("regular", size=SIZE)
    monkeypatch.undo()
    monkeypatch.chdir(tmp_path)
    assert widget.css_width == "min(800px, 100%)"
    widget.handle_event({"type": "resize", "width": 400, "height": 250, "ratio": 2})
    keys(" ")
    frame = widget.get_frame()
    with ThreadPoolExecutor(1) as other:  # as JupyterLab does
        assert frame.shape == (500, 800, 3) and np.array_equal(frame, other.submit(widget.get_frame).result())
    shown, _ = widget._repr_mimebundle_()  # what a notebook keeps, and shows once it is converted to HTML
    kept = np.asarray(Image.open(io.BytesIO(base64.b64decode(shown["image/jpeg"]))), float)
    assert np.abs(kept - frame).mean() < 3 and "0x" not in shown["text/plain"]
    for kind, x in (("down", 200), ("move", 230), ("up", 260)):
        pointer(kind, x, 180)
    assert np.abs(frame.astype(int) - widget.get_frame()).mean() > 1
    for kind in ("down", "up"):
        pointer(kind, *places["type", "depth"])
    keys("Shift", *"Deep", "Enter")
    deadline = time.monotonic() + 60
    while not list(tmp_path.iterdir()) and time.monotonic() < deadline:
        widget.get_frame()
        keys("w")
    widget.handle_event({"type": "close"})
    assert wf.load("wavefield-1.toml") == wf.Sea.regular(height=3, period=7)
