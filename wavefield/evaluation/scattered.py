"""Fields at many scattered points."""

import jax

from wavefield.checks import Floats
from wavefield.evaluation.points import Direct
from wavefield.evaluation.request import Request
from wavefield.theory.modes import Modes


def plan_points(modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, device: jax.Device) -> Direct:
    """Fixed points, planned for the quickest method. `sums(phases)` takes (times, modes) and gives (times, points)."""
    return Direct(modes, request, x, y, z, device)
