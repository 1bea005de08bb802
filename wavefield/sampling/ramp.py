"""Starting a sea from calm.

    r(t) = (1 − cos π(t − start)/duration) / 2, from 0 at the start to 1 at the end

At each instant the fields are those of the sea whose amplitudes are r times as large. So bound waves grow as r², and
stretching and the test for dry points follow the ramped surface, while the current, hydrostatic pressure and rest
positions are as they would be anyway. Terms in dr/dt are left out.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.request import Request
from wavefield.evaluation.results import stokes_drift
from wavefield.theory.modes import Modes

Arrays = dict[str, np.ndarray]
Evaluate = Callable[[Modes, Floats], Arrays]


@dataclass(frozen=True)
class Ramp:
    start: float  # s
    duration: float

    def __str__(self) -> str:
        return (
            f"the waves rise from calm at t = {self.start:.12g} s to their full height {self.duration:.12g} s later, "
            "by half a cosine; any current is steady"
        )

    def strength(self, time: Floats) -> Floats:
        return (1 - np.cos(self._angle(time))) / 2

    def fields(self, evaluate: Evaluate, modes: Modes, request: Request, z: Floats, time: Floats) -> Arrays:
        """What `evaluate` gives, with time first, for the ramped sea. `z` broadcasts against one time of it."""
        strength = self.strength(time)
        arrays: Arrays = {}
        for when, some in _by_strength(evaluate, modes, request, strength, time):
            for name, values in some.items():
                if len(when) == len(time):
                    arrays[name] = values
                    continue
                if name not in arrays:
                    arrays[name] = np.empty((len(time), *values.shape[1:]), values.dtype)
                arrays[name][when] = values
        if request.drift:
            self._correct_drift(arrays, modes, request, z, time)
        return arrays

    def _correct_drift(self, arrays: Arrays, modes: Modes, request: Request, z: Floats, time: Floats) -> None:
        """A steady sea's particles have drifted for r²t seconds' worth, and a ramped one's for ∫r² dt."""
        angle = self._angle(time)
        rising = self.duration / np.pi * (3 * angle / 8 - np.sin(angle) / 2 + np.sin(2 * angle) / 16)
        seconds = rising + np.maximum(time - self.start - self.duration, 0) - self.strength(time) ** 2 * time
        drifts = zip(stokes_drift(modes, z, request), stokes_drift(_scaled(modes, 0), z, request), strict=True)
        for name, (full, calm) in zip(("position_x", "position_y"), drifts, strict=True):
            if name in arrays:
                arrays[name] += np.multiply.outer(seconds, full - calm)

    def _angle(self, time: Floats) -> Floats:
        return np.pi * (np.clip(time - self.start, 0, self.duration) / self.duration)


def _by_strength(
    evaluate: Evaluate, modes: Modes, request: Request, strength: Floats, time: Floats
) -> Iterator[tuple[np.ndarray, Arrays]]:
    """Indices of times, and the fields then. Unstretched, they are quadratic in r, so three seas give them all."""
    shares, rising = np.unique(strength), np.flatnonzero(strength < 1)
    if not request.needs_surface and len(np.unique(strength[rising])) > 3:
        calm, half, full = (evaluate(_scaled(modes, share), time[rising]) for share in (0, 0.5, 1))
        for name, values in calm.items():
            r = strength[rising].reshape(-1, *[1] * (values.ndim - 1))
            values += 4 * r * (1 - r) * (half[name] - values) + r * (2 * r - 1) * (full[name] - values)
        yield rising, calm
        shares = shares[shares == 1]
    for share in shares:
        when = np.flatnonzero(strength == share)
        yield when, evaluate(_scaled(modes, share), time[when])


def _scaled(modes: Modes, share: float) -> Modes:
    if share == 1:
        return modes  # whose tables may be kept
    return replace(modes, elevation=share * modes.elevation, potential=share * modes.potential)
