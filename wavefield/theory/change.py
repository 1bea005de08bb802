"""Slow changes of the waves' amplitudes: a start from calm, and a sea that follows a series of records.

    strength(t) = r(t) √E(t)        r(t) = (1 − cos π(t − start)/duration) / 2, from 0 at the start to 1 at the end

Each mode has its own E, which is linear in time between records and is held outside them. At each instant the fields
are those of the sea whose amplitudes are multiplied by the strengths. So bound waves grow as their parents' product,
and stretching and the test for dry points follow the changed surface, while the current, hydrostatic pressure and rest
positions are as they would be anyway. The change is the same everywhere, and terms in its rate are left out.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.base.dates import format_date
from wavefield.errors import InputError

MAX_RECORDS = 2500
MAX_ENERGIES = 10_000_000  # records times components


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

    def integrate_square(self, time: Floats) -> tuple[Floats, Floats]:
        """∫r² dt from the start, and the integral of that in turn."""
        angle, scale = self._angle(time), self.duration / np.pi
        once = scale * (3 * angle / 8 - np.sin(angle) / 2 + np.sin(2 * angle) / 16)
        twice = scale**2 * (3 * angle**2 / 16 - np.sin(angle / 2) ** 2 + np.sin(angle) ** 2 / 16)
        after = np.maximum(time - self.start - self.duration, 0)
        return once + after, twice + after * (once + after / 2)

    def _angle(self, time: Floats) -> Floats:
        return np.pi * (np.clip(time - self.start, 0, self.duration) / self.duration)


@dataclass(frozen=True, eq=False)
class History:
    """The energy of each component at each record, as a share of its a². So a sea's amplitudes bound the changes."""

    time: Annotated[Floats, "records"]  # s, rising
    energy: Annotated[Floats, "records modes"]  # from 0 to 1
    start: dt.datetime | None = None  # the date of t = 0, in UTC

    @classmethod
    def from_table(cls, time: ArrayLike, energy: ArrayLike, start: dt.datetime | None) -> "History":
        """Check a history that comes from outside."""
        times, shares = check_record_times(time), checks.numbers("energy", energy, least=0, most=1)
        if shares.ndim != 2 or len(shares) != len(times):
            raise InputError(f"energy must have one row for each of {len(times):,} times; got shape {shares.shape}")
        check_record_count(*shares.shape)
        history = cls(times, shares, start)
        try:
            history.date_at(times[0]), history.date_at(times[-1])
        except OverflowError:
            raise InputError("the times of its records lie beyond the calendar") from None
        return history

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, History):
            return NotImplemented
        is_alike = np.array_equal(self.time, other.time) and np.array_equal(self.energy, other.energy)
        return is_alike and self.start == other.start

    def __hash__(self) -> int:
        return hash((self.time.tobytes(), self.start))

    def select(self, indices: Any) -> "History":
        return replace(self, energy=np.ascontiguousarray(self.energy[:, indices]))

    def find_highest(self, amplitude: Annotated[Floats, "modes"]) -> int:
        """The record at which modes of these amplitudes hold the most energy."""
        return int(np.argmax(self.energy @ amplitude**2))

    def locate(self, time: Annotated[Floats, "times"]) -> tuple[np.ndarray, Floats, Floats]:
        """The record that begins each time's interval, and the weights of that record and of the next."""
        index = np.searchsorted(self.time[1:-1], time, side="right")
        return index, *self.weigh_ends(index, time)

    def weigh_ends(self, index: np.ndarray | int, time: Floats) -> tuple[Floats, Floats]:
        before, after = self.time[index], self.time[index + 1]
        held = np.minimum(np.maximum(time, before), after)
        return (after - held) / (after - before), (held - before) / (after - before)

    def energy_at(self, time: ArrayLike) -> Annotated[Floats, "times modes"]:
        index, earlier, later = self.locate(np.ravel(time))
        first, last = (index[0], index[0]) if len(index) == 1 else (index.min(), index.max())
        if first == last:
            return np.array([earlier, later]).T @ self.energy[first : first + 2]
        return earlier[:, None] * self.energy[index] + later[:, None] * self.energy[index + 1]

    def sum_up(self, weights: Annotated[Floats, "sums modes"]) -> "History":
        """The history of some weighted sums of the energies, which are linear in time as those are."""
        return replace(self, energy=self.energy @ weights.T)

    def date_at(self, time: float) -> dt.datetime | None:
        return self.start and self.start + dt.timedelta(seconds=float(time))

    def describe_time(self, time: float) -> str:
        date = self.date_at(round(time))
        return f"t = {time:.10g} s" if date is None else format_date(date)


class Change(NamedTuple):
    """All that multiplies the amplitudes of a list of modes. It has a ramp, a history or both."""

    ramp: Ramp | None = None
    history: History | None = None

    def select(self, indices: Any) -> "Change":
        return self._replace(history=self.history and self.history.select(indices))

    def strength(self, time: ArrayLike) -> Annotated[Floats, "times modes"]:
        """There is one column if all the modes change alike."""
        if self.history is None:
            assert self.ramp is not None
            return self.ramp.strength(np.reshape(time, (-1, 1)))
        strength = np.sqrt(self.history.energy_at(time))
        return strength if self.ramp is None else strength * self.ramp.strength(np.reshape(time, (-1, 1)))

    def integrate_ramp(self, begin: Floats | float, end: Floats) -> tuple[Floats, Floats]:
        """∫r² dt and ∫r² (t − begin) dt between the two times. With those, ∫strength² dt is known in any interval."""
        if self.ramp is None:
            return end - begin, (end - begin) ** 2 / 2
        (before, twice_before), (once, twice) = (self.ramp.integrate_square(np.asarray(t)) for t in (begin, end))
        return once - before, once * (end - begin) - (twice - twice_before)


def check_record_times(time: ArrayLike) -> Floats:
    times = np.atleast_1d(checks.series("time", time, least=-1e12, most=1e12))
    if len(times) < 2:
        raise InputError("a sea that changes needs records at two times or more")
    if (steps := np.diff(times)).min() <= 0:
        late = int(np.argmax(steps <= 0)) + 1
        raise InputError(f"the times must rise, but record {late} is not later than record {late - 1}")
    return times


def check_record_count(records: int, components: int = 1) -> None:
    if records > MAX_RECORDS:
        raise InputError(f"a sea can follow at most {MAX_RECORDS:,} records, and this has {records:,}; take fewer")
    if records * components > MAX_ENERGIES:
        raise InputError(
            f"a sea that follows {records:,} records can have at most {MAX_ENERGIES // records:,} components; "
            f"got {components:,}"
        )


def join_histories(histories: Sequence[History | None], counts: Sequence[int]) -> History | None:
    """The history of several lists of modes, put end to end. A list that has none stays as it is."""
    if not (known := [history for history in histories if history]):
        return None
    if len(starts := {history.start for history in known} - {None}) > 1:
        raise InputError("only changing seas whose t = 0 falls on the same date add; draw one from the summed spectra")
    time = np.unique(np.concatenate([history.time for history in known]))
    check_record_count(len(time), sum(counts))
    parts = [h.energy_at(time) if h else np.ones((len(time), n)) for h, n in zip(histories, counts, strict=True)]
    return History(time, np.minimum(np.hstack(parts), 1), next(iter(starts), None))
