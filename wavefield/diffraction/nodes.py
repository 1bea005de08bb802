"""Nodes for Lagrange interpolation along a radius or a wave number: graded near zero, and even further out."""

import math
from dataclasses import dataclass
from functools import reduce
from operator import mul

import numpy as np
from scipy.special import wrightomega

from wavefield.base.checks import Floats
from wavefield.kernels.numerics import Array

TAPS = 8
LEAD = TAPS // 2 - 1  # taps before the node at or below a value
# Radians that a wave may turn between nodes. The error is 0.0011 times the eighth power of it.
FINE, COARSE = 0.55, 1.5
_LOG_STEP = 0.25  # near zero, the step in the logarithm for each of those radians


@dataclass(frozen=True)
class Nodes:
    """Even steps in u = v/knee + ln(v/knee), with room for every tap of a value between `least` and `most`."""

    least: float
    most: float
    rate: float  # the fastest that the function turns, in radians for each unit of v
    turn: float

    def __len__(self) -> int:
        return math.floor(self.position(self.most)) + TAPS + 1

    @property
    def values(self) -> Floats:
        u = self._grade(self.least) + (np.arange(len(self)) - LEAD) * self.turn * _LOG_STEP
        return self._knee * wrightomega(u)

    def position(self, values: Floats | float) -> Floats:
        """The whole part is the index of a value's first tap, and `tap_weights` takes the rest."""
        return np.maximum(self._grade(values) - self._grade(self.least), 0) / (self.turn * _LOG_STEP)

    @property
    def _knee(self) -> float:
        return 1 / (self.rate * _LOG_STEP)

    def _grade(self, values: Floats | float) -> Floats:
        return values / self._knee + np.log(values / self._knee)


def tap_weights(fraction: Array) -> list[Array]:
    """Each tap's weight, for values that lie `fraction` of a step beyond a node."""
    taps = range(-LEAD, TAPS - LEAD)
    return [reduce(mul, ((fraction - other) / (tap - other) for other in taps if other != tap)) for tap in taps]
