"""The ways of summing one request on one device. Grids, records and points ask for them here, whatever the order."""

from dataclasses import replace
from typing import Any, Protocol

import jax

from wavefield.base.checks import Floats
from wavefield.evaluation import planes, scattered
from wavefield.evaluation.bound.summation import BoundSummation
from wavefield.evaluation.levels import Levels, plan_levels
from wavefield.evaluation.patches import Patches
from wavefield.evaluation.points import Direct
from wavefield.evaluation.request import Request
from wavefield.kernels import methods
from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import Array, tuned_platform
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

Shapes = dict[str, tuple[int, ...]]


class PlannedPoints(Protocol):
    method: str

    def sums(self, phases: Array) -> dict[str, jax.Array]:
        """For phases (times, modes): each (times, points)."""


class Summation(Protocol):
    modes: Modes
    request: Request
    device: jax.Device

    def frames_at_once(self, levels: int, points: int) -> int: ...

    def plan(self, method: str, rows: Axis, columns: Axis) -> Any:
        """A pytree for `plane_sums`, as is the result of `levels`."""

    def levels(self, z: Floats, *, read_back: bool = False) -> Any:
        """With `read_back`, a sum may wait for η on the host, if that saves work."""

    def plane_sums(self, plan: Any, levels: Any, turns: Array, shapes: Shapes | None = None) -> dict[str, jax.Array]:
        """Each sum for phases (frames, modes): (frames, levels, rows, columns), or else its entry in `shapes`."""

    def direct(self, x: Floats, y: Floats, z: Floats) -> PlannedPoints: ...

    def weighed(self, highest: float) -> scattered.Weighed: ...

    def interpolation(self, patches: Patches, z: Floats) -> PlannedPoints: ...


class _FreeSummation:
    def __init__(self, modes: Modes, request: Request, device: jax.Device) -> None:
        self.modes, self.request, self.device = modes, request, device

    def frames_at_once(self, levels: int, points: int) -> int:
        return planes.frames_at_once(self.request, levels, points, len(self.modes), tuned_platform(self.device))

    def plan(self, method: str, rows: Axis, columns: Axis) -> methods.Plan:
        return methods.PLANS[method].plan(rows, columns, self.request.dtype, self.request.memory, self.device)

    def levels(self, z: Floats, *, read_back: bool = False) -> dict[str, Levels]:
        return plan_levels(self.modes, self.request, z, self.device)

    def plane_sums(
        self, plan: methods.Plan, levels: dict[str, Levels], turns: Array, shapes: Shapes | None = None
    ) -> dict[str, jax.Array]:
        return planes.plane_sums(plan, levels, turns, self.device, shapes)

    def direct(self, x: Floats, y: Floats, z: Floats) -> Direct:
        return Direct(self.modes, self.request, x, y, z, self.device)

    def weighed(self, highest: float) -> scattered.Weighed:
        return scattered.weighed(self.modes, self.request, highest)

    def interpolation(self, patches: Patches, z: Floats) -> scattered.Interpolation:
        return scattered.Interpolation(self.modes, self.request, patches, z, self.device)


def summation_of(modes: Modes, request: Request, device: jax.Device) -> Summation:
    if modes.paired is not None and all(FIELDS[name].of_particle for name in request.sums):
        modes = replace(modes, paired=None)  # particles move at first order
    return (_FreeSummation if modes.paired is None else BoundSummation)(modes, request, device)


def interpolation_of(summation: Summation, x: Floats, y: Floats, z: Floats, times: int) -> PlannedPoints | None:
    """A plan for these points, unless the direct sum is to be taken."""
    modes, request, platform = summation.modes, summation.request, tuned_platform(summation.device)
    patches = scattered.covering(modes, request, (x, y, z), platform, times, summation.weighed)
    return None if patches is None else summation.interpolation(patches, z)
