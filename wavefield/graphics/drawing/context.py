"""Getting an OpenGL context, with or without a display, or else saying what is missing.

Drawing needs OpenGL 2.1 with float textures. With no display on Linux, offscreen frames use EGL. They may be drawn from
any thread, one at a time, but on macOS the first must be drawn on the main thread. Open a window from the main thread
everywhere. The tests run with Mesa's software renderer only.
"""

import logging
import os
import sys
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import TYPE_CHECKING

from wavefield.errors import InputError

if TYPE_CHECKING:
    from vispy.app import Canvas

_LINUX_REMEDY = (
    "On Debian or Ubuntu: sudo apt-get install libegl1 libgl1 libgl1-mesa-dri libfontconfig1. "
    "On Fedora: sudo dnf install mesa-libEGL mesa-libGL mesa-dri-drivers fontconfig."
)

# vispy has one current canvas for all threads, so they take turns.
DRAWING = threading.RLock()
# On Windows a window dies with the thread that made it. This one lasts as long as the program.
_LASTING_THREAD = ThreadPoolExecutor(1)


def has_display() -> bool:
    return sys.platform in ("darwin", "win32") or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


@contextmanager
def _explain_failure(wanted: str) -> Iterator[None]:
    """Turn whatever vispy, glfw or a missing library raises and logs into one message."""
    logger = logging.getLogger("vispy")
    quiet, logger.disabled = logger.disabled, True
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (ImportError, OSError, RuntimeError, IndexError, AttributeError) as error:
        cause = " ".join(str(error).split())[:200]
        remedy = _LINUX_REMEDY if sys.platform == "linux" else "Install or update the graphics driver."
        if "Failed to open display" in str(error):
            raise InputError(f"the display {os.environ.get('DISPLAY')} does not answer; check DISPLAY") from error
        raise InputError(f"OpenGL could not open {wanted} ({cause}). {remedy} Sampling needs none.") from error
    finally:
        logger.disabled = quiet


def open_canvas(backend: str, wanted: str, **options: object) -> "Canvas":
    """A vispy canvas that any thread can make current."""
    with DRAWING:
        canvas = _create_canvas(backend, wanted, **options)
    make_current = canvas.set_current

    def set_current_in_turn(event: object = None) -> None:
        with DRAWING:
            make_current()

    canvas.set_current = set_current_in_turn  # a toolkit calls it before each frame, even while another thread draws
    return canvas


def hidden_canvas() -> "Canvas":
    """The context that offscreen frames share: a hidden window where there is a display, and otherwise EGL."""
    with DRAWING:
        return _hidden_canvas()


@contextmanager
def offscreen_context() -> Iterator[None]:
    """Have the hidden canvas current on this thread, and free for any other afterwards."""
    with DRAWING:
        canvas = hidden_canvas()
        canvas.set_current()
        try:
            yield
        finally:
            _release(canvas)


def renderer_name() -> str:
    """The OpenGL renderer and version that draw offscreen frames."""
    with offscreen_context():
        return _require_renderer()


def _create_canvas(backend: str, wanted: str, **options: object) -> "Canvas":
    with _explain_failure(wanted):
        from vispy import app

        # EGL reads its platform once, as vispy loads it.
        with _environment_default("EGL_PLATFORM", "surfaceless") if backend == "egl" else nullcontext():
            application = app.Application(backend)
        canvas = app.Canvas(app=application, dpi=96, autoswap=True, **options)
        if options.get("parent") is None:  # a Qt widget has no context until it is shown
            canvas.set_current()
            _require_renderer()
            _release(canvas)
        return canvas


@contextmanager
def _environment_default(name: str, value: str) -> Iterator[None]:
    """Set an environment variable for the duration, unless the user has set it."""
    was_set = name in os.environ
    os.environ.setdefault(name, value)
    try:
        yield
    finally:
        if not was_set:
            del os.environ[name]


@cache
def _hidden_canvas() -> "Canvas":
    if threading.current_thread() is threading.main_thread():
        return _create_hidden_canvas()
    if sys.platform == "darwin":
        raise InputError("macOS lets only the main thread start OpenGL; draw one frame there, and then any thread can")
    return _LASTING_THREAD.submit(_create_hidden_canvas).result()


def _create_hidden_canvas() -> "Canvas":
    wanted = "an offscreen frame"
    if has_display():
        try:
            return _create_canvas("glfw", wanted, size=(16, 16), show=False)
        except InputError:
            if sys.platform != "linux":
                raise
    return _create_canvas("egl", wanted, size=(16, 16), show=False)


def _release(canvas: "Canvas") -> None:
    """Release the context from this thread. It can be current on only one, and vispy never lets go of it."""
    library = canvas.app.native
    if canvas.app.backend_name == "egl":
        display = canvas.app.backend_module._EGL_DISPLAY
        library.eglMakeCurrent(display, library.EGL_NO_SURFACE, library.EGL_NO_SURFACE, library.EGL_NO_CONTEXT)
    else:
        library.make_context_current(None)


def _require_renderer() -> str:
    from vispy.gloo import gl

    version = gl.glGetParameter(gl.GL_VERSION)
    if not version or version < "2.1":
        raise RuntimeError(f"version 2.1 is needed, and this is {version or 'none'}")
    return f"{gl.glGetParameter(gl.GL_RENDERER)}, OpenGL {version}"
