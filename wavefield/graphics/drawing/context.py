"""Getting an OpenGL context, with or without a display, or else saying what is missing."""

import logging
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING
from unittest import mock

from wavefield.errors import InputError

if TYPE_CHECKING:
    from vispy.app import Canvas

_LINUX_REMEDY = (
    "On Debian or Ubuntu: sudo apt-get install libegl1 libgl1 libgl1-mesa-dri libfontconfig1. "
    "On Fedora: sudo dnf install mesa-libEGL mesa-libGL mesa-dri-drivers fontconfig."
)


def has_display() -> bool:
    return sys.platform in ("darwin", "win32") or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


@contextmanager
def _explained(wanted: str) -> Iterator[None]:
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
    """A vispy canvas with its context current."""
    with _explained(wanted):
        from vispy import app

        # EGL reads its platform once, as vispy loads it; the setting is taken back afterwards.
        platform = {"EGL_PLATFORM": os.environ.get("EGL_PLATFORM", "surfaceless")} if backend == "egl" else {}
        with mock.patch.dict(os.environ, platform):
            application = app.Application(backend)
        canvas = app.Canvas(app=application, dpi=96, autoswap=True, **options)
        if options.get("parent") is None:  # a Qt widget has no context until it is shown
            canvas.set_current()
            renderer_name()
        return canvas


@cache
def hidden_canvas() -> "Canvas":
    """The context that offscreen frames share: a hidden window where there is a display, and otherwise EGL."""
    wanted = "an offscreen frame"
    if has_display():
        try:
            return open_canvas("glfw", wanted, size=(16, 16), show=False)
        except InputError:
            if sys.platform != "linux":
                raise
    return open_canvas("egl", wanted, size=(16, 16), show=False)


def renderer_name() -> str:
    """The OpenGL renderer and version of the current context."""
    from vispy.gloo import gl

    version = gl.glGetParameter(gl.GL_VERSION)
    if not version or version < "2.1":
        raise RuntimeError(f"version 2.1 is needed, and this is {version or 'none'}")
    return f"{gl.glGetParameter(gl.GL_RENDERER)}, OpenGL {version}"
