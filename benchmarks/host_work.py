"""The CPU time of a live frame that no GPU can shorten: kernels are replayed, and OpenGL's calls do nothing.

This is a script, so that it measures whichever `wavefield` is on PYTHONPATH. It prints seconds a frame as JSON.
"""

import json
import sys
import time
from collections import defaultdict, deque
from concurrent.futures import Future

import jax

SIZE, FRAMES, WARMING, ROUNDS = (1280, 720), 60, 4, 4


class Tape:
    """Stands in for `jax.jit`. It notes what each kernel gives, and later gives the same again in the same order."""

    def __init__(self):
        self._jit, self._noted, self._left = jax.jit, None, None

    def jit(self, function, **options):
        kernel = self._jit(function, **options)

        def call(*arguments, **keywords):
            if self._left is not None:
                return self._left[call].popleft()
            result = kernel(*arguments, **keywords)
            if self._noted is not None:
                self._noted[call].append(result)
            return result

        return call

    def record(self, run):
        noted = self._noted = defaultdict(list)
        run()
        self._noted = None
        jax.block_until_ready(list(noted.values()))
        return noted

    def replay(self, run, noted):
        self._left = {kernel: deque(results) for kernel, results in noted.items()}
        started = time.process_time()
        run()
        seconds = time.process_time() - started
        assert not any(self._left.values()), "the replay took another course"
        self._left = None
        return seconds


def start_tape():
    """Call this before any kernel is imported. Plans are those for a GPU, whatever the device."""
    tape = Tape()
    jax.jit = tape.jit
    from wavefield.kernels import numerics

    numerics._PLANNED_AS_CPU = set()
    return tape


class InLine:
    """An executor with no thread, so that frames come in a fixed order."""

    def submit(self, function, *arguments):
        future = Future()
        future.set_result(function(*arguments))
        return future


def plan_frames(view, panel):
    """Return what goes back to the start, and what then draws steady frames at 60 a second."""
    import wavefield as wf
    from wavefield.graphics.drawing.context import hidden_canvas, offscreen_context
    from wavefield.graphics.live.controls import Controls
    from wavefield.graphics.live.layout import beside_panel
    from wavefield.graphics.live.state import Live, ViewSettings  # whose own module has moved since 0.1

    canvas, clock = hidden_canvas(), [0.0]
    from wavefield.graphics.live.screen import ScreenPainter

    live = Live(wf.load("sea"), ViewSettings(view=view), "Sea", "medium", beside_panel(SIZE) if panel else SIZE)
    live._computer, live.clock.now, live.governor.record = InLine(), lambda: clock[0], lambda interval: None
    controls, painter = Controls(live, panel=panel), ScreenPainter(canvas)

    def draw(frames=FRAMES):
        for _ in range(frames):
            clock[0] += 1 / 60
            painter.draw(controls.next_picture(SIZE, painter), live.supersampling)

    def rewind():
        for start in (100.0, 0.0):  # far apart, so that no trail remembers the last round
            clock[0] = start
            draw(1)
        draw(WARMING)

    with offscreen_context():
        draw(WARMING)
    # From here on no context is current, and OpenGL ignores every call.
    return rewind, draw


def measure(tape, view, panel):
    rewind, draw = plan_frames(view, panel)
    rewind()
    noted = tape.record(draw)
    seconds = []
    for _ in range(ROUNDS):
        rewind()
        seconds.append(tape.replay(draw, noted))
    return min(seconds) / FRAMES


if __name__ == "__main__":
    tape = start_tape()
    print(json.dumps({view: [measure(tape, view, panel) for panel in (True, False)] for view in sys.argv[1:]}))
