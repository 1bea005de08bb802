"""Frames at 1280 × 720 beside vispy's stock SurfacePlot, updated each frame. All are read back.

Then the host's share of a live frame, and the time to a first picture. `python -m benchmarks.graphics FOLDER` gives
those two alone, with the host's share as a ratio to that of the checkout in FOLDER.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

import wavefield as wf
from benchmarks.timing import once
from wavefield.graphics.drawing.context import hidden_canvas, offscreen_context, renderer_name
from wavefield.graphics.live.controls import Controls
from wavefield.graphics.live.state import Live
from wavefield.options.view import USED_BY, VIEWS, ViewSettings

SIZE = (1280, 720)
TARGETS = {"cutaway": 3, "ocean": 2, "cloud": 2.5, "underwater": 2}
STARTING_JAX = "import jax; jax.jit(lambda x: x + 1)(1.0).block_until_ready()"


def stock_frames(sea):
    """Its surfaces are computed beforehand, so it is charged for drawing alone."""
    from vispy import scene

    axis = np.linspace(-80, 80, 256)
    surfaces = wf.sample(sea, x=axis, y=axis, time=np.arange(5) / 30).eta.values
    canvas = scene.SceneCanvas(size=SIZE, show=False, app=hidden_canvas().app)
    view = canvas.central_widget.add_view()
    plot = scene.visuals.SurfacePlot(x=axis, y=axis, z=surfaces[0], color=(0.3, 0.5, 1, 1), parent=view.scene)
    view.camera = scene.TurntableCamera(fov=30, scale_factor=160)

    def run():
        for surface in surfaces:
            plot.set_data(z=surface)
            canvas.render()
        return len(surfaces)

    return run


def live_frames(sea, view, turning=False, **settings):
    from wavefield.graphics.drawing.painter import offscreen_painter

    live = Live(sea, ViewSettings(view=view, **settings), "Sea", "medium", SIZE)
    controls, painter = Controls(live), offscreen_painter()

    def run():
        controls.live.clock.set(paused=False)
        for _ in range(15):
            if turning:
                controls.drag(6, 0, pan=False)
            with offscreen_context():
                painter.pixels(controls.next_picture(SIZE, painter), controls.live.supersampling)
        controls.live.clock.set(paused=True)  # or the sea would leap ahead while the others take their turns
        return 15

    return run


def exported_frames(sea, view, folder):
    """Planning the view and finishing the file are included."""

    def run():
        wf.render(sea, Path(folder) / "sea.mp4", view=view, duration=3, title="Sea")
        return 90

    return run


def make_path(view):
    """Keyframes that keep every setting of a view's camera on the move, and the camera half way along them."""
    if view in USED_BY["eye"]:
        heights = (6, 30) if view == "ocean" else (-4, -8)
        ends = {"eye": [(30, -30, heights[0]), (10, -20, heights[1])], "look": [(135, 0, 0), (100, -15, 8)]}
    else:
        ends = {"zoom": [1.2, 1.6], "pan": [(0, 0), (0.1, 0)]}
        ends |= {"azimuth": [-70, -40], "elevation": [15, 30]} if view in USED_BY["azimuth"] else {}
    keyframes = [{"time": 2 * end, **{name: ends[name][end] for name in ends}} for end in (0, 1)]
    return keyframes, {name: np.mean(values, axis=0).tolist() for name, values in ends.items()}


def print_moving_cameras(sea, size=SIZE, clock=time.perf_counter):
    print(f"{'a film, ms a frame':28}{'still':>7}{'moving':>7}{'ratio':>7}{'target':>8}")
    for view in VIEWS:
        (keyframes, middle), seconds = make_path(view), np.zeros(2)
        film = partial(wf.frames, sea, view=view, size=size, duration=2, fps=10, title="Sea")
        for index, camera in [(0, middle), (1, {"camera": keyframes})] * 2:
            frames = film(**camera)
            next(frames)  # planning is left out
            start = clock()
            count = sum(1 for _ in frames)
            seconds[index] = min(seconds[index] or np.inf, (clock() - start) / count)
        still, moving = 1e3 * seconds
        print(f"{view:28}{still:7.1f}{moving:7.1f}{moving / still:7.2f}{'≤ 1.2':>8}", flush=True)


def python_seconds(*arguments, cache):
    command = [sys.executable, *arguments]
    return once(lambda: subprocess.run(command, check=True, capture_output=True, env=os.environ | cache))[1]


def first_frames(view):
    """Seconds from starting the command to a finished picture, with empty caches and full ones; and to start JAX."""
    with tempfile.TemporaryDirectory() as folder:
        render = "-m", "wavefield", "render", "--view", view, "-o", str(Path(folder) / "first.png")
        seconds = partial(python_seconds, cache={"XDG_CACHE_HOME": folder})
        cold = seconds(*render)
        return cold, *np.min([(seconds(*render), seconds("-c", STARTING_JAX)) for _ in range(4)], axis=0)


def print_first_frames():
    print(f"{'first picture, in s':28}{'cold':>7}{'warm':>7}{'JAX':>7}{'ratio':>7}{'target':>8}")
    for view in VIEWS:
        cold, warm, bare = first_frames(view)
        print(f"{view:28}{cold:7.1f}{warm:7.2f}{bare:7.2f}{warm / bare:7.2f}{'≤ 2' * (view == VIEWS[0]):>8}")


def host_seconds(checkout):
    """The host's CPU time for a steady live frame of each view, with the panel open and folded."""
    command = [sys.executable, Path(__file__).with_name("host_work.py"), *VIEWS]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(checkout)})
    return list(json.loads(printed).values())


def print_host_work(other=None):
    if sys.platform == "darwin":  # where a call to OpenGL with no context would crash
        return
    checkouts = [Path(wf.__file__).parents[1], *filter(None, [other])]
    print(f"{'host work, ms a frame':28}{'here':>7}" + f"{'there':>7}{'ratio':>7}" * bool(other))
    turns = [[host_seconds(checkout) for checkout in checkouts] for _ in range(3 if other else 1)]
    for view, times in zip(VIEWS, 1e3 * np.min(turns, axis=0).transpose(1, 2, 0), strict=True):
        for panel, (ours, *theirs) in zip(("open", "folded"), times, strict=True):
            compared = "".join(f"{each:7.2f}{ours / each:7.2f}" for each in theirs)
            print(f"{f'{view}, panel {panel}':28}{ours:7.2f}{compared}", flush=True)


def main():
    sea = wf.load("sea")
    hidden_canvas()
    print(f"\n{renderer_name()}; {len(sea):,} components, physics included; second order is on a current")
    with tempfile.TemporaryDirectory() as folder:
        runs = {"stock SurfacePlot, 256²": (stock_frames(sea), "")}
        runs |= {f"live {v}": (live_frames(sea, v), TARGETS.get(v, "")) for v in VIEWS}
        runs |= {f"live {v}, turning": (live_frames(sea, v, turning=True), TARGETS[v]) for v in ("cutaway", "ocean")}
        design = sea.with_current(wf.Current(1, profile="power")).second_order()
        runs |= {f"live {v}, 2nd order": (live_frames(design, v), "") for v in VIEWS}
        runs |= {f"live {v}, pile": (live_frames(sea, v, pile=4), "") for v in USED_BY["pile"]}
        shores = {
            "beach": wf.load("beach"),
            "beach, flat": wf.load("beach", slope=0),
            "shelf": wf.load("sea", slope=0.01),
        }
        runs |= {f"live {v}, {n}": (live_frames(each, v), "") for v in USED_BY["floor"] for n, each in shores.items()}
        runs |= {f"{v} to MP4": (exported_frames(sea, v, folder), 1) for v in VIEWS}
        times = {label: [] for label in runs}
        for turn in range(13):
            for label, (run, _target) in runs.items():
                if "MP4" not in label or turn % 4 == 2:
                    frames, seconds = once(run)
                    times[label] += [seconds / frames] * (turn > 0)  # the first turn warms up
        print(f"{'medians of turns':28}{'ms a frame':>11}{'fps':>7}{'ratio':>7}{'target':>8}")
        medians = {label: np.median(seconds) for label, seconds in times.items()}
        for label, seconds in medians.items():
            stock = next(iter(medians.values()))
            print(f"{label:28}{seconds * 1e3:11.1f}{1 / seconds:7.1f}{stock / seconds:7.1f}{runs[label][1]:>8}")
        for view in USED_BY["pile"]:
            share = medians[f"live {view}"] / medians[f"live {view}, pile"]
            print(f"with a pile the {view} keeps {share:.2f} of its frame rate; target 0.67")
        for view in USED_BY["floor"]:
            beach = medians[f"live {view}, beach, flat"] / medians[f"live {view}, beach"]
            shelf = medians[f"live {view}"] / medians[f"live {view}, shelf"]
            print(
                f"the {view} keeps {beach:.2f} of its frame rate on the beach, and {shelf:.2f} on a shelf; target 0.67"
            )
    print_moving_cameras(sea)
    print_host_work()
    print_first_frames()
    print(f"wavefield --help: {min(python_seconds('-m', 'wavefield', '--help', cache={}) for _ in range(3)):.2f} s")


if __name__ == "__main__":
    print_host_work(*(Path(folder).resolve(strict=True) for folder in sys.argv[1:]))
    print_first_frames()
