"""What a slab's sides show of a steep wave, read from its tables in place of an evaluator's sums."""

import numpy as np

from wavefield.base.checks import Floats
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.current import flow_at
from wavefield.theory.streamlines import look_up, tabulate_pressure, trace_paths


class SteepCut:
    """The pressure on some cuts along x, as (z, y, x). Its levels follow the surface, as the walls' shader has them."""

    def __init__(self, sea: Sea, *, x: Floats, y: list[float], z: Floats) -> None:
        modes = modes_of(sea)
        self._table, self._rows = tabulate_pressure(modes, z, following=True), np.arange(len(z))[:, None, None]
        self._wave = modes.select(np.arange(1))
        self._turns = np.add.outer(np.multiply(y, modes.per_y[0]), x * modes.per_x[0])

    def __call__(self, time: float) -> dict[str, np.ndarray]:
        turns = self._turns + self._wave.turns_at_origin(time)
        return {"dynamic_pressure": look_up(self._table, self._rows, turns).astype(np.float32)}


class SteepParticles:
    """The true motion of particles whose mean levels are `z`, and then the pressure at the `probed` levels."""

    def __init__(self, sea: Sea, z: Floats, probed: Floats) -> None:
        modes, (levels, self._rows) = modes_of(sea), np.unique(z, return_inverse=True)
        self._paths, self._pressure = trace_paths(modes, levels), tabulate_pressure(modes, probed, following=False)
        self._wave, self._current = modes.select(np.arange(1)), flow_at(sea.current, z, sea.depth)
        self._along = np.array([modes.kx[:1], modes.ky[:1]]) / modes.k[0]
        self.drift = self._along * self._paths.drift[self._rows] + self._current  # in m/s, along x and y

    def __call__(self, time: float, points: Floats) -> dict[str, np.ndarray]:
        """`points` are the particles' mean places, and then the probe's."""
        turns, probed = np.split(self._wave.turns(points[:, 0], points[:, 1], time)[:, 0], [len(self._rows)])
        forward, up, u, w = (look_up(table, self._rows, turns) for table in self._paths[1:])
        names = "displacement_x", "displacement_y", "displacement_z", "u", "v", "w", "dynamic_pressure"
        pressure = look_up(self._pressure, np.arange(len(probed)), probed)
        values = *self._along * forward, up, *self._along * u + self._current, w, pressure
        return dict(zip(names, values, strict=True))
