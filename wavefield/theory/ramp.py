"""Starting a sea from calm.

    r(t) = (1 − cos π(t − start)/duration) / 2, from 0 at the start to 1 at the end

At each instant the fields are those of the sea whose amplitudes are r times as large. So bound waves grow as r², and
stretching and the test for dry points follow the ramped surface, while the current, hydrostatic pressure and rest
positions are as they would be anyway. Terms in dr/dt are left out.

With stretching, each time within the ramp is computed on its own, which is slower.
"""

from dataclasses import dataclass

import numpy as np

from wavefield.base.checks import Floats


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

    def drifting_time(self, time: Floats) -> Floats:
        """∫r² dt: the seconds in which the full sea's Stokes drift would carry a particle as far."""
        angle = self._angle(time)
        rising = self.duration / np.pi * (3 * angle / 8 - np.sin(angle) / 2 + np.sin(2 * angle) / 16)
        return rising + np.maximum(time - self.start - self.duration, 0)

    def _angle(self, time: Floats) -> Floats:
        return np.pi * (np.clip(time - self.start, 0, self.duration) / self.duration)
