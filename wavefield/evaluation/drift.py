"""Drifting particles. One that has been carried a distance D has the orbit of the place where it now is:

    position = x₀ + D + ξ(x₀ + D, z₀, t)

D depends on the level, so a drifting position is summed at each level for itself.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.evaluation.request import Request
from wavefield.theory.current import flow_at
from wavefield.theory.modes import Modes

Distance = Annotated[Any, "2 times places"]  # in m, along x and y


class Drift(NamedTuple):
    """The steady velocities that carry the particles of some levels, in m/s."""

    modes: Modes
    stokes: Annotated[Floats, "2 places"]
    current: Annotated[Floats, "2 places"]

    @classmethod
    def plan(cls, modes: Modes, request: Request, z: Annotated[Floats, "places"]) -> "Drift | None":
        """Return None if no field drifts."""
        if not request.drifts:
            return None
        return cls(modes, stokes_drift(modes, z), flow_at(modes.current, z, modes.depth))

    def distance(self, time: ArrayLike, places: Any = slice(None)) -> Distance:
        """How far the particles have come since t = 0. Under a ramp the Stokes drift grows with the waves."""
        now, ramp = np.reshape(time, (-1, 1)), self.modes.ramp
        stokes, current = self.stokes[:, None, places], self.current[:, None, places]
        return stokes * (now if ramp is None else ramp.drifting_time(now)) + current * now


def stokes_drift(modes: Modes, z: Annotated[Floats, "places"]) -> Annotated[Floats, "2 places"]:
    """The drift along x and y at each z. It is multiplied by long times, so it is found in float64 on the host."""
    levels, which = np.unique(np.clip(z, -modes.depth, 0), return_inverse=True)
    batches = even_slices(len(levels), 2**18 / len(modes)) if len(levels) else [slice(0)]
    return np.hstack([modes.stokes_drift(levels[batch], modes.energy) for batch in batches])[:, which]
