"""Drifting particles. One that has been carried a distance D has the orbit of the place where it now is:

    position = x₀ + D + ξ(x₀ + D, z₀, t)

D depends on the level, so a drifting position is summed at each level for itself.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.evaluation.request import Request
from wavefield.theory.change import Change, History
from wavefield.theory.current import flow_at
from wavefield.theory.modes import Modes

Distance = Annotated[Any, "2 times places"]  # in m, along x and y


class Drift:
    """What carries the particles of some levels: the current, and a Stokes drift that follows the waves' energy."""

    def __init__(self, modes: Modes, z: Annotated[Floats, "places"]) -> None:
        self._modes, self._z, self._change = modes, z, modes.change or Change()
        self._current = flow_at(modes.current, z, modes.depth)
        self._origin = self._change.ramp.start if self._change.ramp else 0.0
        self._kept: dict[int, Annotated[Floats, "2 3 places"]] = {}
        self._steady = None if self._change.history else stokes_drift(modes, z)

    @classmethod
    def plan(cls, modes: Modes, request: Request, z: Annotated[Floats, "places"]) -> "Drift | None":
        """Return None if no field drifts."""
        return cls(modes, z) if request.drifts else None

    def distance(self, time: ArrayLike, places: Any = slice(None)) -> Distance:
        """How far the particles have come since t = 0. Under a ramp, the Stokes drift counts from its start."""
        now, history = np.ravel(time), self._change.history
        distance = self._current[:, None, places] * now[:, None]
        if self._steady is not None:
            return distance + self._steady[:, None, places] * self._change.integrate_ramp(self._origin, now)[0][:, None]
        assert history is not None
        index, weights = self._weigh_records(history, now)
        for record in np.unique(index).tolist():
            distance[:, index == record] += weights[index == record] @ self._tabulate(history, record)[..., places]
        return distance

    def _weigh_records(self, history: History, time: Floats) -> tuple[np.ndarray, Annotated[Floats, "times 3"]]:
        """The record that begins each time's interval, and what multiplies each row of its table."""
        index = history.locate(time)[0]
        begin, end = history.time[index], history.time[index + 1]
        whole, _ = self._change.integrate_ramp(begin, time)
        later = self._change.integrate_ramp(begin, np.clip(time, begin, end))[1] / (end - begin)
        later += self._change.integrate_ramp(end, np.maximum(time, end))[0]
        return index, np.column_stack([np.ones(len(time)), whole - later, later])

    def _tabulate(self, history: History, record: int) -> Annotated[Floats, "2 3 places"]:
        """The distance that has been gone by a record, and the Stokes drift at that record and at the next."""
        if (table := self._kept.get(record)) is None:
            seconds = self._seconds_at_records(history, history.time[record])
            seconds -= self._seconds_at_records(history, self._origin)
            energy = self._modes.energy_at_records
            rows = seconds @ energy, energy[record], energy[record + 1]
            table = np.stack([stokes_drift(self._modes, self._z, row) for row in rows], axis=1)
            self._kept = dict([*self._kept.items()][-1:]) | {record: table}
        return table

    def _seconds_at_records(self, history: History, time: float) -> Annotated[Floats, "records"]:
        """For how long each record's drift has acted, in effect, between the first record and this time."""
        (record,), (own,) = self._weigh_records(history, np.array([time]))
        begin, end = history.time[:record], history.time[1 : record + 1]
        whole, moment = self._change.integrate_ramp(begin, end)
        seconds = np.zeros(len(history.time))
        seconds[:record] += whole - moment / (end - begin)
        seconds[1 : record + 1] += moment / (end - begin)
        seconds[record : record + 2] += own[1:]
        return seconds


def stokes_drift(
    modes: Modes, z: Annotated[Floats, "places"], energy: Floats | None = None
) -> Annotated[Floats, "2 places"]:
    """The drift along x and y at each z. It is multiplied by long times, so it is found in float64 on the host."""
    levels, which = np.unique(np.clip(z, -modes.depth, 0), return_inverse=True)
    batches = even_slices(len(levels), 2**18 / len(modes)) if len(levels) else [slice(0)]
    energy = modes.energy if energy is None else energy
    return np.hstack([modes.stokes_drift(levels[batch], energy) for batch in batches])[:, which]
