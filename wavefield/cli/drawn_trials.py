"""What `wavefield check` draws on this machine."""

import time
from itertools import islice
from typing import NamedTuple

import numpy as np

import wavefield as wf
from wavefield.options.view import VIEWS, ViewName

_SIZE = (320, 180)
_FPS = 0.5
# Every view clears each of these several times over, so no sound driver should come near them.
_FEWEST_COLOURS = 100
_MOST_BLACK = 0.25
_LEAST_MOVING = 0.005
_MOST_GRAIN = 40.0  # the mean step from a pixel to the next, of 255; noise has 85
_VISIBLE_STEP = 8
TIMED_SIZE = (1280, 720)
_UNTIMED_FRAMES, _TIMED_FRAMES, _LONGEST_TIMING = 3, 120, 1.0  # the last in s


class Drawn(NamedTuple):
    renderer: str
    frame_rates: dict[str, float | None]  # None for a faulty view


def draw_each_view() -> Drawn:
    """Print how each view looks, and time the sound ones. With no OpenGL none is faulty: sampling needs none."""
    from wavefield.graphics.drawing.context import renderer_name

    try:
        drawn = Drawn(renderer_name(), {})
    except wf.InputError as error:
        print(f"\nOpenGL: none. {error}")
        return Drawn("none", {})
    print(f"\nOpenGL: {drawn.renderer}")
    sea = wf.load("sea")
    for view in VIEWS:
        fault, drawn.frame_rates[view] = _try_view(sea, view)
        print(f"{view:12}{'looks sound' if fault is None else f'FAULTY: {fault}'}")
    if None in drawn.frame_rates.values():
        print("Update the graphics driver; `wavefield render --view NAME -o test.png` shows what it draws.")
    return drawn


def _try_view(sea: wf.Sea, view: ViewName) -> tuple[str | None, float | None]:
    """Return the view's fault, or else its frame rate."""
    try:
        # Without labels, since lettering alone could make a blank frame pass.
        first, second = wf.frames(sea, view=view, size=_SIZE, duration=2 / _FPS, fps=_FPS, labels=False)
        fault = fault_in(first.astype(int), second.astype(int))
        return fault, None if fault else _measure_frame_rate(sea, view)
    except (RuntimeError, wf.InputError) as error:  # such as a shader that this driver will not compile
        return " ".join(str(error).split())[:200], None


def _measure_frame_rate(sea: wf.Sea, view: ViewName) -> float:
    frames = wf.frames(sea, view=view, size=TIMED_SIZE, duration=(_UNTIMED_FRAMES + _TIMED_FRAMES) / 60, fps=60)
    list(islice(frames, _UNTIMED_FRAMES))  # these compile
    started, count = time.perf_counter(), 0
    for _ in frames:
        count += 1
        if time.perf_counter() - started > _LONGEST_TIMING:
            break
    return count / (time.perf_counter() - started)


def fault_in(first: np.ndarray, second: np.ndarray) -> str | None:
    """What is wrong with two frames, (height, width, 3), between which the waves have moved."""
    for frame in (first, second):
        if (black := np.mean(frame.max(axis=-1) == 0)) > _MOST_BLACK:
            return f"{black:.0%} of the frame is black"
        if len(np.unique(frame.reshape(-1, 3), axis=0)) < _FEWEST_COLOURS:
            return "the frame is nearly blank"
        if np.abs(np.diff(frame, axis=1)).mean() > _MOST_GRAIN:
            return "the frame is noise"
    if np.mean(np.abs(second - first).max(axis=-1) >= _VISIBLE_STEP) < _LEAST_MOVING:
        return "the water does not move"
    return None
