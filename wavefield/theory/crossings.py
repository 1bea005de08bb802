"""The individual waves in an elevation record."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class Crossings:
    """Each whole wave's `start` and `period` (s), and its `height` and its `crest` above the mean level (m).

    `crest_time` (s) is that of the crest's sample.
    """

    start: Floats
    period: Floats
    height: Floats
    crest: Floats
    crest_time: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def significant_height(self) -> float:
        """H⅓, the mean of the highest third, in m."""
        return float(np.sort(self.height)[-max(1, round(len(self) / 3)) :].mean())

    @property
    def mean_period(self) -> float:
        """Tz, in s."""
        return float(self.period.mean())

    def __len__(self) -> int:
        return len(self.height)

    def __repr__(self) -> str:
        return (
            f"<Crossings: {len(self)} wave{'s' * (len(self) > 1)}, H⅓ {self.significant_height:.3g} m, "
            f"largest {self.height.max():.3g} m, Tz {self.mean_period:.3g} s>"
        )


def zero_crossings(time: ArrayLike, eta: ArrayLike, *, direction: str = "up") -> Crossings:
    """Cut a record into waves where `eta` (m) crosses its mean level going "up" or "down".

    `time` (s) rises, evenly or not. Crossing times are interpolated; crests and troughs are samples, so take 20
    or more to a wave.
    """
    rising = checks.choice("direction", direction, ("up", "down")) == "up"
    times, levels = np.atleast_1d(checks.series("time", time), checks.series("eta", eta))
    if times.shape != levels.shape:
        raise InputError(f"time has {times.size} values and eta has {levels.size}; they must match")
    if np.any(stalled := np.diff(times) <= 0):
        index = int(np.argmax(stalled)) + 1
        raise InputError(f"time must rise, but goes from {times[index - 1]:g} to {times[index]:g} s at index {index}")
    levels = levels - np.average(levels, weights=np.gradient(times) if len(times) > 1 else None)
    past = levels >= 0 if rising else levels <= 0
    before = np.flatnonzero(~past[:-1] & past[1:])
    if len(before) < 2:
        raise InputError(
            f"a whole wave needs 2 {direction}ward crossings of the mean level, and this record has {len(before)}; "
            "give a longer record"
        )
    after = before + 1
    moments = times[before] + (times[after] - times[before]) * levels[before] / (levels[before] - levels[after])
    crest, trough = (extreme.reduceat(levels, after)[:-1] for extreme in (np.maximum, np.minimum))
    at_crest = after[0] + np.flatnonzero(levels[after[0] : after[-1]] == crest.repeat(np.diff(after)))
    crest_time = times[at_crest[np.searchsorted(at_crest, after[:-1])]]
    return Crossings(moments[:-1], np.diff(moments), crest - trough, crest, crest_time)
