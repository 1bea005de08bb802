"""A run of offscreen frames at even times."""

import math
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar, get_args

import numpy as np

from wavefield.base import checks
from wavefield.errors import InputError, warn
from wavefield.graphics.drawing.context import hidden_canvas, offscreen_context
from wavefield.graphics.drawing.picture import QUALITIES, Picture, Size
from wavefield.graphics.film.path import circle_centre, follow_keyframes
from wavefield.graphics.views.choice import detail_for, make_view, warn_if_probe_moved
from wavefield.options.keyframes import with_camera, with_keyframes
from wavefield.options.view import CAMERA, CameraFunction, CameraName, CameraPath, Keyframe, QualityName, ViewSettings
from wavefield.seas.adjust import loop_sea
from wavefield.seas.sea import Sea, summary_of
from wavefield.seas.validity import blocked_note

Item = TypeVar("Item")
Result = TypeVar("Result")

_SMALLEST, _LONGEST_SIDE, _LARGEST_AREA = 16, 4096, 4096 * 2304
_MOST_FRAMES = 10_000_000
_ORBIT_SPEED = 6.0  # degrees a second
_SURVEYED = 65  # times at which a function of time is tried before the first frame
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
    plan_path: Callable[[ViewSettings], CameraFunction]  # from the settings that the view starts with

    @classmethod
    def from_arguments(
        cls,
        scene: tuple[Sea, ViewSettings, str],
        size: Size,
        duration: float,
        fps: float,
        quality: QualityName,
        loop: bool,
        camera: CameraPath | None,
    ) -> "Film":
        sea, settings, title = scene
        fps = checks.number("fps", fps, above=0, least=0.01, most=1000)
        frames = checks.number("duration", duration, above=0) * fps
        if not 0.5 < frames <= _MOST_FRAMES:
            raise InputError(f"{duration:g} s at {fps:g} fps is {frames:.3g} frames; give from 1 to {_MOST_FRAMES:,}")
        settings, plan_path = _choose_path(settings, camera, round(frames) / fps, bool(loop))
        if loop and settings.drift:
            raise InputError("drifting particles never come back, so a loop cannot have drift; drop one of the two")
        quality = checks.choice("quality", quality, QUALITIES)
        return cls(sea, settings, title, check_frame_size(size), round(frames), fps, quality, bool(loop), plan_path)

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
        path, still = self.plan_path(start), replace(self.settings, keyframes=())
        if self.loop and not _is_same_camera(*(_move_camera(still, path, start.time + at) for at in (0, period))):
            warn(f"the camera's path does not end where it began, so the loop will jump after {period:g} s")

        def picture(index: int) -> Picture:
            return view.picture(_move_camera(still, path, start.time + index / self.fps), self.size)

        def draw(picture: Picture) -> np.ndarray:
            with offscreen_context():
                return offscreen_painter().pixels(picture, quality.supersampling)

        with closing(map_ahead(picture, range(first, first + (count or self.count)))) as pictures:
            yield draw(next(pictures))  # at once, since it may be the only one that is wanted
            yield from map_ahead(draw, pictures)


def _choose_path(
    settings: ViewSettings, camera: CameraPath | None, duration: float, loop: bool
) -> tuple[ViewSettings, Callable[[ViewSettings], CameraFunction]]:
    """The settings with keyframes along the path, which tell a view where the camera will go; and what plans it."""
    if callable(camera):
        return _survey_path(settings, camera, duration), lambda start: camera
    if isinstance(camera, str):
        settings = replace(settings, keyframes=())
        if checks.choice("camera", camera, get_args(CameraName)) == "orbit":
            if settings.view == "section":
                raise InputError('the section view is flat, so its camera cannot orbit; use camera "fixed"')
            orbit = partial(circle_centre, speed=360 / duration if loop else _ORBIT_SPEED)
            return _survey_path(settings, orbit(settings), duration), orbit
    elif isinstance(camera, Sequence):
        settings = with_keyframes(settings, camera)
    elif camera is not None:
        raise InputError(
            f'camera must be "fixed", "orbit", a list of keyframes or a function of time; got {camera!r:.60}'
        )
    times = [keyframe.time for keyframe in settings.keyframes]
    if len(times) > 1 and (times[-1] < settings.time or times[0] > settings.time + duration):
        warn(
            f"the keyframes run from {times[0]:g} to {times[-1]:g} s of the sea's time and the film starts at "
            f"{settings.time:g} s, so the camera stands still"
        )
    return settings, lambda start: follow_keyframes(start.keyframes)


def _survey_path(settings: ViewSettings, path: CameraFunction, duration: float) -> ViewSettings:
    """Try a path all along, so that a mistake in it shows at once, and keep the cameras that it passes."""
    times = np.unique(settings.time + np.linspace(0, duration, _SURVEYED)[:-1]).tolist()
    cameras = [_move_camera(settings, path, time) for time in times]
    passed = (Keyframe(at.time, tuple(each for each in at.table().items() if each[0] in CAMERA)) for at in cameras)
    return replace(settings, keyframes=tuple(passed))


def _move_camera(settings: ViewSettings, path: CameraFunction, time: float) -> ViewSettings:
    camera = path(time)
    try:
        return (settings if isinstance(camera, dict) and not camera else with_camera(settings, camera)).at(time)
    except InputError as error:
        raise InputError(f"on the camera's path at {time:g} s, {error}") from None


def _is_same_camera(one: ViewSettings, other: ViewSettings) -> bool:
    for name in CAMERA:
        change = np.subtract(getattr(one, name) or 0, getattr(other, name) or 0)
        if np.abs((change + 180) % 360 - 180 if name in ("azimuth", "look") else change).max() > 1e-3:
            return False
    return True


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
