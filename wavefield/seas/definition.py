"""The values that define a sea. `Sea` adds their checks and its methods, and the modules that it uses take these."""

import math
from dataclasses import dataclass, field
from functools import cached_property

from wavefield.base.checks import Floats
from wavefield.seas.physics import Physics
from wavefield.seas.summary import Summary, summarize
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
    wavenumber: Floats = field(init=False)
    _steep: SteepWave | None = field(init=False, default=None)
    _wall: Wall | None = field(init=False, default=None)  # if `with_wall` made it

    @cached_property
    def _summary(self) -> Summary:
        return summarize(self.amplitude, self.omega, self.heading, self.phase)
