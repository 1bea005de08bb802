"""A sea as the kernels see it: rates of phase, and the field table applied to its components. All float64."""

import math
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from wavefield.checks import Floats
from wavefield.errors import InputError
from wavefield.seas.sea import Sea
from wavefield.theory.fields import FIELDS, Waves

# Beyond this many turns, float64's rounding of the phase passes 1e-5.
_MOST_TURNS = 1e10


class Factors:
    """Phase in turns is `phase + per_x·x + per_y·y + per_time·t`."""

    def __init__(self, sea: Sea) -> None:
        k, heading = sea.wavenumber, np.radians(sea.heading)
        self.sea = sea
        self.depth = None if math.isinf(sea.depth) else sea.depth
        coth = 1 / np.tanh(k * sea.depth)
        self.waves = Waves(sea.omega, k, np.cos(heading), np.sin(heading), coth, sea.gravity, sea.density)
        self.per_x = -k * self.waves.east / math.tau
        self.per_y = -k * self.waves.north / math.tau
        self.per_time = sea.omega / math.tau
        self.phase = sea.phase / 360

    def __len__(self) -> int:
        return len(self.sea)

    def gain(self, name: str) -> np.ndarray:
        """A field's value at z = 0 for each component: real, or imaginary where it goes as sin θ."""
        return FIELDS[name].gain(self.waves) * self.sea.amplitude

    def turns(self, x: Any, y: Any, time: Any) -> Floats:
        """Phases at places and times that broadcast to one dimension: (places, components)."""
        x, y, time = (np.reshape(value, (-1, 1)) for value in (x, y, time))
        return self.phase + self.per_x * x + self.per_y * y + self.per_time * time

    def comes_into_phase(self, x: float, y: float) -> bool:
        """Whether the sea is a focused group near the origin or (x, y): there, waves alike in k are alike in phase."""
        if len(self) < 32:  # too few to peak at eight standard deviations
            return False
        vectors = np.stack([self.per_x, self.per_y], axis=1)
        tested = np.arange(0, len(self), max(1, len(self) // 2048))
        nearest = KDTree(vectors).query(vectors[tested], k=2)[1]
        phases = self.turns([0, x], [0, y], 0)
        agreement = np.cos(math.tau * (phases[:, nearest[:, 0]] - phases[:, nearest[:, 1]])).mean(axis=1)
        return bool(np.abs(agreement).max() > 4 / math.sqrt(len(tested)))

    def check_reach(self, **coordinates: Any) -> None:
        for name, values in coordinates.items():
            farthest, rate = np.abs(values).max(initial=0), np.abs(getattr(self, f"per_{name}")).max()
            if farthest * rate > _MOST_TURNS:
                raise InputError(
                    f"{name} reaches {farthest:.4g}, beyond {_MOST_TURNS / rate:.4g}, where even float64 loses "
                    f"the phase of this sea's shortest wave; measure {name} from a nearer origin"
                )
