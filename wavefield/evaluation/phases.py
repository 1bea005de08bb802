"""What the phases of a set of modes allow: how far they stay exact, and whether they line up."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from wavefield.base.checks import Floats
from wavefield.errors import InputError, PointError
from wavefield.kernels.phase import wrap_turns
from wavefield.theory.modes import Modes

# Beyond this many turns, float64's rounding of the phase passes 1e-5.
_MOST_TURNS = 1e10
# A `Clock` adds no rounding, but beyond this many, float64 steps through time by over 1e-4 of a period.
_MOST_TURNS_OF_A_CLOCK = 1e12
_SLOWEST_RATE = 2.0**-40  # bounds even a coordinate that no wave varies along
# 2π as a part of 24 bits, and the rest to more digits than math.tau has.
_TAU_HEAD, _TAU_TAIL = 6.2831854820251465, -1.748455600074497e-07


def reach(modes: Modes, name: str) -> float:
    """How far x, y or time may lie from the origin."""
    return _MOST_TURNS / max(float(np.abs(getattr(modes, f"per_{name}")).max()), _SLOWEST_RATE)


def check_reach(modes: Modes, **coordinates: ArrayLike) -> None:
    """Refuse any of x, y and time that lies too far from the origin."""
    for name, values in coordinates.items():
        distances, limit = np.abs(values), reach(modes, name)
        if distances.max(initial=0) > limit:
            raise PointError(_too_far(name, distances.max(), limit), int(distances.argmax()))


def _too_far(name: str, distance: float, limit: float) -> str:
    return (
        f"{name} reaches {distance:.4g}, beyond {limit:.4g}, where even float64 loses "
        f"the phase of this sea's shortest wave; measure {name} from a nearer origin"
    )


class Clock:
    """The modes' phases at the origin, in turns, as exact at a Unix time as near t = 0.

    Frequencies and times are each split into 24 bits and a small rest. The product of the leading parts is then
    exact in float64, so its whole turns drop out with no loss.
    """

    def __init__(self, modes: Modes) -> None:
        self._start = modes.phase
        self._head = head = _leading_bits(modes.per_time)
        self._tail = (modes.omega - head * _TAU_HEAD - head * _TAU_TAIL) / math.tau
        self._reach = reach(modes, "time") * (_MOST_TURNS_OF_A_CLOCK / _MOST_TURNS)

    def phases(self, times: Floats, dtype: str) -> np.ndarray:
        """(times, modes), for times that are known to be within reach."""
        return wrap_turns(self._turns(times[:, None], _leading_bits(times)[:, None]), dtype)

    def phases_at(self, time: float, dtype: str) -> np.ndarray:
        """(modes,)"""
        if abs(time) > self._reach:
            raise InputError(_too_far("time", abs(time), self._reach))
        return wrap_turns(self._turns(time, float(np.float32(time))), dtype)

    def _turns(self, time: Floats | float, head: Floats | float) -> Floats:
        turns = self._head * head
        turns -= np.rint(turns)
        turns += self._head * (time - head)
        turns += self._tail * time
        turns += self._start
        return turns


def _leading_bits(values: Floats) -> Floats:
    return values.astype(np.float32).astype(np.float64)


def comes_into_phase(modes: Modes, x: float, y: float) -> bool:
    """Whether the modes are a focused group near the origin or (x, y): there, waves alike in k are alike in phase."""
    if len(modes) < 32:  # too few to peak at eight standard deviations
        return False
    vectors = np.stack([modes.per_x, modes.per_y], axis=1)
    tested = np.arange(0, len(modes), max(1, len(modes) // 2048))
    nearest = KDTree(vectors).query(vectors[tested], k=2)[1]
    phases = modes.turns([0, x], [0, y], 0)
    agreement = np.cos(math.tau * (phases[:, nearest[:, 0]] - phases[:, nearest[:, 1]])).mean(axis=1)
    return bool(np.abs(agreement).max() > 4 / math.sqrt(len(tested)))
