"""A camera's path: a function from the sea's time to the camera's settings."""

import bisect
import cmath
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from wavefield.base.checks import Floats
from wavefield.options.view import CameraFunction, Keyframe, ViewSettings

# Which numbers of a setting are angles that go all round, in degrees.
_ALL_ROUND = {"azimuth": [0], "look": [0, 2]}
# A lens moves in equal ratios of its magnification. These go to that scale and back.
_Scale = Callable[[Floats], Floats]
_AS_IT_IS: tuple[_Scale, _Scale] = (np.asarray, np.asarray)
_SCALES: dict[str, tuple[_Scale, _Scale]] = {
    "zoom": (np.log, np.exp),
    "fov": (lambda fov: np.log(np.tan(np.radians(fov) / 2)), lambda log: 2 * np.degrees(np.arctan(np.exp(log)))),
}


class _Track:
    """One setting's course: a monotone cubic through its keyframes, at rest at the first and the last."""

    def __init__(self, name: str, times: Sequence[float], given: Sequence[Any]) -> None:
        values = np.array(given, float).reshape(len(times), -1)
        angles = _ALL_ROUND.get(name, [])
        values[:, angles] = np.unwrap(values[:, angles], period=360, axis=0)
        to_scale, self._from_scale = _SCALES.get(name, _AS_IT_IS)
        self._times, self._values, self._scaled = times, values, to_scale(values)
        spans = np.diff(times)[:, None]
        rates = np.diff(self._scaled, axis=0) / spans
        # A weighted harmonic mean of the rates on either side is never steep enough to overshoot.
        before, after = 2 * spans[1:] + spans[:-1], spans[1:] + 2 * spans[:-1]
        product, self._slopes = rates[:-1] * rates[1:], np.zeros_like(values)
        weights = before * rates[1:] + after * rates[:-1]
        np.divide((before + after) * product, weights, out=self._slopes[1:-1], where=product > 0)

    def at(self, time: float) -> Any:
        times, index = self._times, bisect.bisect_right(self._times, time)
        if index in (0, len(times)) or time == times[index - 1]:
            return self._values[max(index - 1, 0)].squeeze().tolist()
        ends, span = np.s_[index - 1 : index + 1], times[index] - times[index - 1]
        (start, end), (leaving, arriving), s = (
            self._scaled[ends],
            span * self._slopes[ends],
            (time - times[index - 1]) / span,
        )
        scaled = start + (end - start) * s * s * (3 - 2 * s) + s * (1 - s) * (leaving * (1 - s) - arriving * s)
        return self._from_scale(scaled).clip(*np.sort(self._values[ends], axis=0)).squeeze().tolist()


def follow_keyframes(keyframes: Sequence[Keyframe]) -> CameraFunction:
    """Each setting passes through the keyframes that name it, and holds still before and after them."""
    named: dict[str, dict[float, Any]] = {}
    for time, camera in keyframes:
        for name, value in camera:
            named.setdefault(name, {})[time] = value
    tracks = {name: _Track(name, list(values), list(values.values())) for name, values in named.items()}
    return lambda time: {name: track.at(time) for name, track in tracks.items()}


def circle_centre(start: ViewSettings, speed: float) -> CameraFunction:
    """Carry the camera counter-clockwise round the centre of the view, at `speed` degrees a second."""

    def camera_at(time: float) -> dict[str, Any]:
        turned, camera = speed * (time - start.time), dict[str, Any]()
        if start.look:
            camera["look"] = start.look[0] + turned, *start.look[1:]
        if start.eye:
            centre = complex(*start.centre or (0, 0))
            place = centre + (complex(*start.eye[:2]) - centre) * cmath.rect(1, math.radians(turned))
            camera["eye"] = place.real, place.imag, start.eye[2]
        elif not (start.look and start.view == "underwater"):
            camera["azimuth"] = (start.azimuth or 0) + turned
        return camera

    return camera_at
