"""Keeping time in a live view: the sea's clock, and a quality that the machine can sustain.

The sea keeps wall-clock time at any frame rate. The quality starts at `medium`, steps up while it keeps pace with the
screen, and drops to `low` under 14 frames a second. A window follows its screen's refresh rate, at 60 Hz or more.
"""

import statistics
import time

from wavefield.graphics.drawing.picture import QUALITIES
from wavefield.options.view import QualityName

_LEVELS = list(QUALITIES)
_FRAMES_TO_JUDGE = 15
USUAL_REFRESH_RATE = 60.0  # Hz
# As shares of the screen's rate: frames that keep pace with it, and those that are too slow for luxury.
_KEEPING_PACE, _SMOOTH = 52 / 60, 35 / 60
_LAGGING = 14  # frames a second


class Clock:
    """The sea's time. It follows the wall clock, whatever the frame rate, from the first reading on."""

    def __init__(self, start: float) -> None:
        self.speed, self.paused = 1.0, False
        self._reading = start
        self._read_at: float | None = None

    def now(self) -> float:
        wall = time.perf_counter()  # on Windows, monotonic ticks only every 16 ms
        if self._read_at is not None and not self.paused:
            self._reading += self.speed * (wall - self._read_at)
        self._read_at = wall
        return self._reading

    def set(self, *, paused: bool, speed: float | None = None, reading: float | None = None) -> None:
        now = self.now()
        self._reading = now if reading is None else reading
        self.paused, self.speed = paused, speed or self.speed


class Governor:
    """Steps the quality down when frames are slow, and up while they keep pace with the screen."""

    def __init__(self, fixed: QualityName | None) -> None:
        self.quality: QualityName = fixed or "medium"
        self._fixed = fixed is not None
        self.interval = 1 / 30  # the typical time between frames, in s
        self.refresh_rate = USUAL_REFRESH_RATE
        self._intervals: list[float] = []
        self._ceiling = len(_LEVELS) - 1

    def restart(self) -> None:
        """Forget what was too slow, since the work has changed."""
        self._intervals, self._ceiling = [], len(_LEVELS) - 1

    def record(self, interval: float) -> None:
        self._intervals.append(interval)
        if len(self._intervals) < _FRAMES_TO_JUDGE:
            return
        self.interval, self._intervals = statistics.median(self._intervals), []
        if self._fixed:
            return
        level = _LEVELS.index(self.quality)
        # Luxury must not cost smoothness, but blur is worth having only when frames really lag.
        if level > 0 and self.interval > 1 / (
            _SMOOTH * self.refresh_rate if level > _LEVELS.index("medium") else _LAGGING
        ):
            self._ceiling = level = level - 1
        elif level < self._ceiling and self.interval < 1 / (_KEEPING_PACE * self.refresh_rate):
            level += 1
        self.quality = _LEVELS[level]
