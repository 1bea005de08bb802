"""Drawing from any thread."""

import os

import pytest
from support import run_python

import wavefield as wf
from wavefield.graphics.drawing import context

PROGRAM = """
    from concurrent.futures import ThreadPoolExecutor
    import numpy as np
    import wavefield as wf
    from wavefield.graphics.drawing.context import hidden_canvas

    def film(time=0):
        return np.array(list(wf.frames("regular", view="section", size=(96, 54), duration=0.2, time=time)))

    with ThreadPoolExecutor(1) as gone:
        first = gone.submit(film).result()
    expected = [film(0), film(2)]
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(film, (0, 2)))
    assert first.std() > 10 and not np.array_equal(*expected)
    print(hidden_canvas().app.backend_name, np.array_equal([first, *together], [expected[0], *expected]))
"""


def test_threads_take_turns_with_egl(screen):
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    assert run_python(PROGRAM, env=bare) == "egl True\n"


def test_threads_take_turns_with_a_hidden_window(screen):
    assert run_python(PROGRAM, env=screen) == "Glfw True\n"


def test_on_macos_a_thread_is_told_that_it_cannot_start_opengl(monkeypatch):
    monkeypatch.setattr(context.sys, "platform", "darwin")
    monkeypatch.setattr(context.threading, "main_thread", object)
    with pytest.raises(wf.InputError, match="only the main thread"):
        context._hidden_canvas.__wrapped__()
