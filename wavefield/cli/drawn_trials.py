"""What `wavefield check` draws on this machine."""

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


def draw_each_view() -> int:
    """Print how each view looks, and return how many are faulty. With no OpenGL none is: sampling needs none."""
    from wavefield.graphics.drawing.context import renderer_name

    try:
        print(f"\nOpenGL: {renderer_name()}")
    except wf.InputError as error:
        print(f"\nOpenGL: none. {error}")
        return 0
    sea, faulty = wf.load("sea", components=128), 0
    for view in VIEWS:
        fault = _fault_of(sea, view)
        faulty += fault is not None
        print(f"{view:12}{'looks sound' if fault is None else f'FAULTY: {fault}'}")
    if faulty:
        print("Update the graphics driver; `wavefield render --view NAME -o test.png` shows what it draws.")
    return faulty


def _fault_of(sea: wf.Sea, view: ViewName) -> str | None:
    try:
        # Without labels, since lettering alone could make a blank frame pass.
        first, second = wf.frames(sea, view=view, size=_SIZE, duration=2 / _FPS, fps=_FPS, labels=False)
    except (RuntimeError, wf.InputError) as error:  # such as a shader that this driver will not compile
        return " ".join(str(error).split())[:200]
    return fault_in(first.astype(int), second.astype(int))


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
