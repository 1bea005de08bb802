"""How the bulk figures of a sea that changes run with time."""

import math
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.seas.sea import Sea
from wavefield.theory.change import History
from wavefield.theory.dispersion import solve_wavenumber


class Moment(NamedTuple):
    height: float  # Hs, in m
    period: float  # Tm01, in s
    slope: float  # rms


class Course:
    """The sums behind these figures are linear in time between records, so each moment's are exact."""

    def __init__(self, sea: Sea, history: History, slopes: Floats) -> None:
        """`slopes` is the steepness that each component is taken to have at its greatest."""
        variance = sea.amplitude**2 / 2
        self.history = history.sum_up(np.array([variance, variance * sea.omega / math.tau, slopes**2 / 2]))
        self._when_calm = math.tau / float(sea.omega.mean())
        self.records = [self._measure(*row) for row in self.history.energy.tolist()]
        k = solve_wavenumber(math.tau / np.array([each.period for each in self.records]), sea.depth, sea.gravity)
        self.lengths = (
            k[np.argmax(self.history.energy[:, 0])] / k
        )  # each record's typical wavelength, over the highest record's
        highest = max(each.height for each in self.records)
        self.decimals = max(0, 2 - math.floor(math.log10(highest or 1)))  # that give it three figures

    def at(self, time: float) -> Moment:
        return self._measure(*self.history.energy_at(time)[0].tolist())

    def _measure(self, m0: float, m1: float, slope_variance: float) -> Moment:
        return Moment(4 * math.sqrt(m0), m0 / m1 if m1 else self._when_calm, math.sqrt(slope_variance))
