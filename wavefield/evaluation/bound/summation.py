"""Every way of summing a second-order sea, behind the interface of `Summation`."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.bound.blocks import Blocks
from wavefield.evaluation.bound.direct import BoundDirect
from wavefield.evaluation.bound.levels import Heights, PlaneLevels, Pool, plain_levels, pools_of
from wavefield.evaluation.bound.planes import Planes, expanded
from wavefield.evaluation.bound.terms import PAIRED_VELOCITY, Sums, follows_surface, term_names, whole_sums
from wavefield.evaluation.levels import PointLevels
from wavefield.evaluation.patches import Patches
from wavefield.evaluation.points import Components
from wavefield.evaluation.request import Request
from wavefield.evaluation.scattered import Interpolation, Run, Weighed, corner_turns
from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import Array
from wavefield.kernels.pairs import PAIR_PLANS, PairGridding, PairPlan
from wavefield.theory.modes import Modes

_Levels = PlaneLevels | Callable[[np.ndarray], PlaneLevels]  # or what plans them once η is known


class BoundSummation:
    def __init__(self, modes: Modes, request: Request, device: jax.Device) -> None:
        self.modes, self.request, self.device = modes, request, device
        self.blocks = Blocks(modes, request, device)

    @cached_property
    def _waves(self) -> Components:
        return jax.device_put(
            Components.of(self.modes, self.request, (self.modes.per_x, self.modes.per_y)), self.device
        )

    @cached_property
    def planes(self) -> Planes:
        return Planes(self.blocks, self._waves.depth)

    @cached_property
    def _pools(self) -> dict[str, Pool]:
        return pools_of(self.blocks)

    def heights(self, name: str) -> Heights:
        return Heights(self.blocks, self._pools, name)

    def frames_at_once(self, levels: int, points: int) -> int:
        return 1

    def plan(self, method: str, rows: Axis, columns: Axis) -> PairPlan:
        return PAIR_PLANS[method].plan(rows, columns, self.request.dtype, self.request.memory, self.device)

    def levels(self, z: Floats, *, read_back: bool = False) -> dict[str, _Levels]:
        z = np.maximum(z, -self.modes.depth)  # rounding may put it just under the bed

        def planned(name: str) -> _Levels:
            if read_back and follows_surface(self.request, name):
                return partial(self.heights(name).for_grid, z)
            return plain_levels(self.blocks, name, z) or self.heights(name).for_grid(z)

        return {name: planned(name) for name in term_names(self.request)}

    def plane_sums(
        self,
        plan: PairPlan,
        levels: dict[str, _Levels],
        turns: Array,
        shapes: dict[str, tuple[int, ...]] | None = None,
    ) -> Sums:
        def field(name: str, eta: jax.Array | None) -> jax.Array:
            planned = levels[name]
            heights, steps = planned(np.asarray(eta)) if callable(planned) else planned
            planes = [self.planes.plane(plan, turns, name, height) for height in heights]
            shape = shapes["dynamic_pressure" if name in PAIRED_VELOCITY else name] if shapes else None
            return expanded(planes, steps, eta, shape)

        def summed(names: tuple[str, ...], eta: jax.Array | None) -> Sums:
            return {name: field(name, eta) for name in names}

        return whole_sums(self.request, summed, *self.blocks.pressure_terms)

    def direct(self, x: Floats, y: Floats, z: Floats) -> BoundDirect:
        return BoundDirect(self.blocks, self._waves, x, y, z)

    def weighed(self, highest: float) -> Weighed:
        """A pooled wave may run along either axis."""
        level = np.array([0.0 if self.request.stretching == "wheeler" else highest])
        rates = np.concatenate([pool.k for pool in self._pools.values()]) / math.tau
        sizes = [
            pool.sizes * self.heights(name).decay(level)[0] / (pool.deviation or 1)
            for name, pool in self._pools.items()
        ]
        return (rates, rates), np.concatenate(sizes)

    def interpolation(self, patches: Patches, z: Floats) -> Interpolation:
        return _BoundInterpolation(self, patches, z)


class _BoundInterpolation(Interpolation):
    def __init__(self, summation: BoundSummation, patches: Patches, z: Floats) -> None:
        self._summation = summation
        super().__init__(summation.modes, summation.request, patches, z, summation.device)

    def _planned(self, modes: Modes, down: Axis, across: Axis, z: Floats, device: jax.Device) -> dict[str, PointLevels]:
        request, z = self._request, np.maximum(z, -modes.depth)
        down, across = (axis._replace(fastest=modes.greatest(axis.rates)) for axis in (down, across))
        plan = PairGridding.plan(down, across, request.dtype, request.memory, device)
        self._pair_plan = replace(plan, spline=self._order)
        return {name: self._summation.heights(name).for_points(z) for name in term_names(request)}

    def _plane(self, run: Run, name: str, phase: Array, row: Array) -> jax.Array:
        turns = corner_turns(self._rates, run.corner, phase)
        return self._summation.planes.plane(self._pair_plan, turns, name, row)

    def _run_sums(self, run: Run, phase: Array) -> Sums:
        def summed(names: tuple[str, ...], eta: jax.Array | None) -> Sums:
            return {n: self._sum(run, n, phase, eta if follows_surface(self._request, n) else None) for n in names}

        return whole_sums(self._request, summed, *self._summation.blocks.pressure_terms)
