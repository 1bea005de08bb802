"""`view`, `render` and `frames`. What draws is imported only when one of them is called."""

import os
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Protocol, Unpack, overload

import numpy as np

from wavefield.base import checks
from wavefield.base.atomic import output_path
from wavefield.base.preallocation import leave_memory_for_opengl
from wavefield.base.progress import progress_bar
from wavefield.errors import InputError
from wavefield.formats.load import open_source
from wavefield.options.declaration import list_in_signature
from wavefield.options.view import SETTINGS, CameraPath, QualityName, ViewOptions, ViewSettings
from wavefield.seas.sea import Sea, require_sea
from wavefield.sources.source import Source

if TYPE_CHECKING:
    from wavefield.graphics.live.notebook import NotebookView
    from wavefield.graphics.live.window import Window

Name = str | os.PathLike[str]


class QtWidget(Protocol):
    """A widget of any PySide or PyQt."""

    def isWidgetType(self) -> bool: ...


@overload
def view(
    sea: Sea | Name | Source | None = None,
    *,
    size: tuple[int, int] = (1280, 720),
    quality: QualityName | Literal["auto"] | None = None,
    title: str | None = None,
    panel: bool = True,
    fullscreen: bool = False,
    parent: None = None,
    **settings: Unpack[ViewOptions],
) -> "NotebookView | None": ...
@overload
def view(
    sea: Sea | Name | Source | None = None,
    *,
    size: tuple[int, int] = (1280, 720),
    quality: QualityName | Literal["auto"] | None = None,
    title: str | None = None,
    panel: bool = True,
    fullscreen: bool = False,
    parent: QtWidget,
    **settings: Unpack[ViewOptions],
) -> "Window": ...
@list_in_signature(SETTINGS)
def view(
    sea: Sea | Name | Source | None = None,
    *,
    size: tuple[int, int] = (1280, 720),
    quality: QualityName | Literal["auto"] | None = None,
    title: str | None = None,
    panel: bool = True,
    fullscreen: bool = False,
    parent: object = None,
    **settings: Unpack[ViewOptions],
) -> "Window | NotebookView | None":
    """Show a sea, a preset or a file live, until the window is closed.

    In Jupyter this returns a widget. With a Qt widget as `parent` it returns at once, and the result's `native`
    goes in a layout. `quality` is "low", "medium", "high" or "ultra", and adapts to the machine if left out.
    `panel=False` starts with the lecture panel folded away, and `fullscreen` with the window filling the screen.
    The other `settings` are those of `render`.
    """
    from wavefield.graphics.drawing.context import has_display, hidden_canvas
    from wavefield.graphics.drawing.picture import QUALITIES
    from wavefield.graphics.film.frames import check_frame_size
    from wavefield.graphics.live.controls import Controls
    from wavefield.graphics.live.layout import beside_panel
    from wavefield.graphics.live.state import Live
    from wavefield.graphics.live.window import QtWindow, open_window

    leave_memory_for_opengl()
    source = _source(sea)
    _, chosen, name = _scene(source, title, settings)
    size = check_frame_size(size)
    fixed = None if quality in (None, "auto") else checks.choice("quality", quality, QUALITIES)

    def controls(pixels: tuple[int, int]) -> Controls:
        return Controls(Live(source, chosen, name, fixed, beside_panel(pixels) if panel else pixels), panel=panel)

    if fullscreen and (parent is not None or _in_notebook()):
        raise InputError("fullscreen is for a window of its own; leave it out in a notebook or with a parent")
    if parent is None and _in_notebook():
        hidden_canvas()
        try:
            from wavefield.graphics.live.notebook import NotebookView
        except ImportError as error:
            raise InputError("a live view in Jupyter needs the notebook extra: pip install jupyter-rfb") from error
        return NotebookView(controls(size), size)
    if parent is None and not has_display():
        raise InputError("there is no display to open a window on; `render` writes a video or a picture instead")
    canvas = open_window(size, f"wavefield: {name}" if name else "wavefield", parent)
    try:
        if parent is not None:
            return QtWindow(canvas, controls(size))
        from wavefield.graphics.live.own_window import OwnWindow

        OwnWindow(canvas, controls(canvas.physical_size), fullscreen=fullscreen).run()
    except BaseException:
        canvas.close()
        raise
    return None


@list_in_signature(SETTINGS)
def render(
    sea: Sea | Name | Source,
    path: Name,
    *,
    duration: float = 10.0,
    fps: float = 30.0,
    size: tuple[int, int] = (1280, 720),
    loop: bool = False,
    camera: CameraPath | None = None,
    quality: QualityName = "high",
    title: str | None = None,
    **settings: Unpack[ViewOptions],
) -> Path:
    """Write a sea, a preset or a file as .mp4, .webm, .gif, one .png, or PNGs numbered like `frame-%04d.png`.

    No display is needed. There are round(duration × fps) frames of `size` pixels. `loop` moves the frequencies
    to multiples of 2π/duration, so that the end meets the start. The path that is returned shows as the video or
    picture in a notebook.

    `camera` is "fixed", "orbit", a list of keyframes such as `{"time": 8, "zoom": 2}`, or a function from a time to
    such a dict without its "time". Left out, it follows a scene's keyframes. Times are the sea's, and a path moves
    `azimuth`, `elevation`, `zoom`, `pan`, `eye`, `look` and `fov`. Each passes smoothly through the keyframes that
    name it, never overshoots, and rests before the first and after the last. Headings and rolls turn the short way.

    `view` is "cutaway", "ocean", "section", "cloud" or "underwater". Its `settings` are the `time` of the first
    frame (s); the camera's `azimuth` and `elevation` (degrees), `zoom` and `pan`; the `centre` (x, y), `span` and
    `floor` of the water shown (m) and the waves' `exaggeration`; `probe` (x, y) and `body` (half-beam, draft) in m;
    and the switches `pressure`, `orbits`, `arrows`, `drift` and `labels`. The `background` is "dark", "light" or
    "transparent". Only .png and .webm can be transparent, and the ocean and underwater views then have no sky.

    The cloud also takes a number of `particles`, their `colour` ("speed" or "pressure") and the switch `dye`; the
    section, the switches `envelope` and `parts`; the ocean, the switch `buoy`. The ocean and underwater take a `sky`
    ("noon", "sunset" or "overcast") and the `sun` (azimuth, elevation) in degrees. The cutaway and the ocean take
    the radius (m) of a `pile`, which scatters the waves.

    In the ocean and underwater, `eye` (x, y, z) puts the camera at a place in m, and `look` (heading, pitch, roll)
    aims it in degrees: counter-clockwise from +x, up, and with its right side down. `fov` is its vertical angle, which
    `zoom` narrows further. Over the ocean, an eye with no `look` faces the centre, and a `look` with no `eye` rides
    the waves. An eye on the wrong side of still water is refused. A wave that reaches the eye pushes it along, with
    a warning.
    """
    from wavefield.graphics.film.frames import Film
    from wavefield.graphics.film.inline import RenderedPath
    from wavefield.graphics.film.video import output_kind, write_frames

    leave_memory_for_opengl()
    film = Film.from_arguments(_scene(sea, title, settings), size, duration, fps, quality, loop, camera)
    target = output_path(path)
    count = 1 if output_kind(target, film.size, film.fps, film.settings.background) == ".png" else film.count
    with progress_bar(f"rendering {target.name}", count) as advance, closing(film.frames(count=count)) as drawn:

        def frames_with_progress() -> Iterator[np.ndarray]:
            for frame in drawn:
                yield frame
                advance()

        write_frames(target, frames_with_progress(), film.size, film.fps, film.settings.background)
    return RenderedPath(target)


@list_in_signature(SETTINGS)
def frames(
    sea: Sea | Name | Source,
    *,
    duration: float = 10.0,
    fps: float = 30.0,
    size: tuple[int, int] = (1280, 720),
    loop: bool = False,
    camera: CameraPath | None = None,
    quality: QualityName = "high",
    title: str | None = None,
    **settings: Unpack[ViewOptions],
) -> Iterator[np.ndarray]:
    """The frames that `render` would write, one at a time, each a (height, width, 3) array of bytes.

    With a transparent `background` a fourth channel holds the opacity, and the colours are not multiplied by it.
    """
    from wavefield.graphics.film.frames import Film

    leave_memory_for_opengl()
    film = Film.from_arguments(_scene(sea, title, settings), size, duration, fps, quality, loop, camera)
    channels = 4 if film.settings.background == "transparent" else 3
    return (np.ascontiguousarray(frame[..., :channels]) for frame in film.frames())


def _source(sea: Sea | Name | Source | None) -> Sea | Source:
    return open_source(sea) if sea is None or isinstance(sea, str | os.PathLike) else sea


def _scene(sea: Sea | Name | Source | None, title: str | None, settings: ViewOptions) -> tuple[Sea, ViewSettings, str]:
    sea, saved, name = _source(sea), ViewSettings(), ""
    if isinstance(sea, Source):
        saved, name, sea = sea.view, sea.name, sea.sea
    return require_sea(sea), saved.with_overrides(settings), name if title is None else str(title)


def _in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")
