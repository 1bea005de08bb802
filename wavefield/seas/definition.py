"""The values that define a sea. `Sea` adds their checks and its methods, and the modules that it uses take these."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wavefield.base.checks import Floats
from wavefield.seas.physics import Physics
from wavefield.seas.summary import Summary, summarize
from wavefield.theory.change import History
from wavefield.theory.dispersion import DENSITY, GRAVITY
from wavefield.theory.stream_function import SteepWave
from wavefield.theory.wall import Wall

MAX_COMPONENTS = 1_000_000
MAX_AMPLITUDE = 1e6  # keeps every field within float32's range


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SeaDefinition(Physics):
    """The components, the water that they are in, and the physics that they obey."""

    amplitude: Floats
    omega: Floats
    heading: Floats
    phase: Floats
    depth: float = math.inf
    gravity: float = GRAVITY
    density: float = DENSITY
    _history: History | None = None  # if it changes with time; `amplitude` is then the greatest that each reaches
    _next_record: float | None = None  # if it is one record of a file, the seconds from one to the next there
    wavenumber: Floats = field(init=False)
    _steep: SteepWave | None = field(init=False, default=None)
    _wall: Wall | None = field(init=False, default=None)  # if `with_wall` made it

    @cached_property
    def _summary(self) -> Summary:
        """That of the highest record, for a sea that changes."""
        amplitude = self.amplitude if self._history is None else self._amplitude_at(self._highest_time)
        return summarize(amplitude, self.omega, self.heading, self.phase)

    @cached_property
    def _highest_time(self) -> float:
        return float(self._history.time[np.argmax(self._history.energy @ self.amplitude**2)]) if self._history else 0.0

    def _amplitude_at(self, time: float) -> Floats:
        return self.amplitude * self._history.energy_at(time)[0] ** 0.5 if self._history else self.amplitude
