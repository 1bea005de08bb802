"""A run of offscreen frames at even times."""

import math
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TypeVar, get_args

import numpy as np

from wavefield.base import checks
from wavefield.errors import InputError, warn
from wavefield.graphics.drawing.context import hidden_canvas, offscreen_context
from wavefield.graphics.drawing.picture import QUALITIES, Picture, Size
from wavefield.graphics.views.choice import detail_for, make_view, warn_if_probe_moved
from wavefield.options.view import CameraPath, QualityName, ViewSettings
from wavefield.seas.adjust import loop_sea
from wavefield.seas.sea import Sea, blocked_note, summary_of

Item = TypeVar("Item")
Result = TypeVar("Result")

_SMALLEST, _LONGEST_SIDE, _LARGEST_AREA = 16, 4096, 4096 * 2304
_MOST_FRAMES = 10_000_000
_ORBIT_SPEED = 6.0  # degrees a second
_NOTICEABLE_SHIFT = 0.05  # of frequency, rms by energy


def check_frame_size(size: Size) -> Size:
    try:
        width, height = size
    except (TypeError, ValueError):
        raise InputError(
            f"size must be a width and a height in pixels, such as (1280, 720); got {size!r:.60}"
        ) from None
    width, height = (checks.whole_number("size", side, least=_SMALLEST) for side in (width, height))
    if max(width, height) > _LONGEST_SIDE or width * height > _LARGEST_AREA:
        raise InputError(f"a frame of {width}x{height} is too large; the limit is 4K, 4096x2304 either way round")
    return width, height


@dataclass(frozen=True)
class Film:
    sea: Sea
    settings: ViewSettings
    title: str
    size: Size
    count: int
    fps: float
    quality: QualityName
    loop: bool
    orbit: bool

    @classmethod
    def from_arguments(
        cls,
        scene: tuple[Sea, ViewSettings, str],
        size: Size,
        duration: float,
        fps: float,
        quality: QualityName,
        loop: bool,
        camera: CameraPath,
    ) -> "Film":
        sea, settings, title = scene
        fps = checks.number("fps", fps, above=0, least=0.01, most=1000)
        frames = checks.number("duration", duration, above=0) * fps
        if not 0.5 < frames <= _MOST_FRAMES:
            raise InputError(f"{duration:g} s at {fps:g} fps is {frames:.3g} frames; give from 1 to {_MOST_FRAMES:,}")
        orbit = checks.choice("camera", camera, get_args(CameraPath)) == "orbit"
        if orbit and settings.view == "section":
            raise InputError('the section view is flat, so its camera cannot orbit; use camera "fixed"')
        if loop and settings.drift:
            raise InputError("drifting particles never come back, so a loop cannot have drift; drop one of the two")
        quality = checks.choice("quality", quality, QUALITIES)
        return cls(sea, settings, title, check_frame_size(size), round(frames), fps, quality, bool(loop), orbit)

    def frames(self, first: int = 0, count: int | None = None) -> Generator[np.ndarray, None, None]:
        """Yield frames as (height, width, 4) bytes.

        Three threads work at once: while the caller uses a frame, the next is drawn and the one after it is computed.
        """
        hidden_canvas()
        from wavefield.graphics.drawing.painter import offscreen_painter

        quality, period = QUALITIES[self.quality], self.count / self.fps
        sea = _closed_loop(self.sea, period, self.settings.time) if self.loop else self.sea
        view = make_view(sea, self.settings, self.title, detail_for(quality, self.size), period if self.loop else None)
        warn_if_probe_moved(self.settings, view)
        start = view.complete_settings(self.settings)
        turning = self.orbit * (360 / period if self.loop else _ORBIT_SPEED)

        def picture(index: int) -> Picture:
            elapsed = index / self.fps
            azimuth = (start.azimuth or 0) + turning * elapsed
            return view.picture(
                (replace(start, azimuth=azimuth) if turning else start).at(start.time + elapsed), self.size
            )

        def draw(picture: Picture) -> np.ndarray:
            with offscreen_context():
                return offscreen_painter().pixels(picture, quality.supersampling)

        with closing(map_ahead(picture, range(first, first + (count or self.count)))) as pictures:
            yield draw(next(pictures))  # at once, since it may be the only one that is wanted
            yield from map_ahead(draw, pictures)


def map_ahead(function: Callable[[Item], Result], items: Iterable[Item]) -> Generator[Result, None, None]:
    """Like `map`, but works one item ahead on another thread."""
    with ThreadPoolExecutor(1) as pool:
        waiting = None
        for item in items:
            waiting, ready = pool.submit(function, item), waiting
            if ready is not None:
                yield ready.result()
        if waiting is not None:
            yield waiting.result()


def _closed_loop(sea: Sea, period: float, start: float) -> Sea:
    closed = loop_sea(sea, period, start)
    if blocked := blocked_note(closed):
        warn(f"at the frequencies of a loop of {period:g} s, {blocked}")
    still = replace(sea, current=None, order=1, is_steep=False)
    energy, moved = sea.amplitude**2, loop_sea(still, period).omega
    shift = math.sqrt(energy @ (moved / sea.omega - 1) ** 2 / energy.sum()) if energy.any() else 0
    if shift > _NOTICEABLE_SHIFT:
        summary = summary_of(sea)
        remedy = f"a multiple of {summary.tp:.4g} s" if summary.regular else f"{math.ceil(7 * summary.te)} s or more"
        warn(
            f"a loop of {period:g} s is too short for this sea: it moves the frequencies by {shift:.0%}, "
            f"over the limit of {_NOTICEABLE_SHIFT:.0%}; give a duration of {remedy}"
        )
    return closed
