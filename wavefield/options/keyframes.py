"""Checks of a camera's path: its keyframes, and what it gives for one time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from wavefield.base import checks
from wavefield.errors import InputError, prefix_errors
from wavefield.options.view import CAMERA, SETTINGS, Keyframe, ViewSettings

MOST_KEYFRAMES = 10_000


def with_camera(settings: ViewSettings, camera: object) -> ViewSettings:
    """The settings with what a camera's path gives for one time, and with no keyframes."""
    if not isinstance(camera, Mapping):
        raise InputError(f'a camera must be a dict of settings, such as {{"zoom": 2}}; got {camera!r:.60}')
    for name in camera:
        if name in SETTINGS and name not in CAMERA:
            raise InputError(f"a path cannot change {name}; it moves {', '.join(CAMERA)}")
        checks.choice("camera setting", name, CAMERA)
    still = settings.at(settings.time)
    still.__dict__["keyframes"] = ()
    return still.with_overrides(camera)


def with_keyframes(settings: ViewSettings, tables: Sequence[object]) -> ViewSettings:
    """The settings with a path through these keyframes, each with a time and some of the `CAMERA` settings."""
    if len(tables) > MOST_KEYFRAMES:
        raise InputError(f"a path has at most {MOST_KEYFRAMES:,} keyframes; got {len(tables):,}")
    cameras: dict[float, dict[str, Any]] = {}
    for number, table in enumerate(tables, 1):
        with prefix_errors(f"in keyframe {number}, "):
            if not isinstance(table, Mapping) or "time" not in table or len(table) < 2:
                raise InputError(f"give a time and at least one of {', '.join(CAMERA)}; got {table!r:.60}")
            if (time := checks.number("time", table["time"])) in cameras:
                raise InputError(f"an earlier keyframe has the same time, {time:g} s")
            camera = {name: value for name, value in table.items() if name != "time" and value is not None}
            checked = with_camera(settings, camera)
            cameras[time] = {name: getattr(checked, name) for name in camera}
    with_camera(settings, {name: value for camera in cameras.values() for name, value in camera.items()})
    return replace(settings, keyframes=tuple(Keyframe(time, tuple(cameras[time].items())) for time in sorted(cameras)))
