"""A steep wave's flow, tabled over one wavelength. The wave is steady, so the tables serve at every time.

Seen from the crest, each particle runs along a streamline. It lingers under the crests, which is its drift.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.theory.modes import Modes
from wavefield.theory.stream_function import harmonic_flows

Table = Annotated[Floats, "levels phases"]  # at even phases from 0 to one whole turn

_PHASES = 256


class Paths(NamedTuple):
    """The particles of some mean levels. A particle's phase is the wave's at its mean place, which drifts."""

    drift: Annotated[Floats, "levels"]  # in m/s, along the wave and without any current
    forward: Table  # from its mean place, in m
    up: Table
    u: Table
    w: Table


def trace_paths(modes: Modes, levels: Annotated[Floats, "levels"]) -> Paths:
    k, speed, theta = modes.k[0], modes.intrinsic[0] / modes.k[0], np.linspace(0, math.tau, _PHASES + 1)
    z = levels[:, None] + np.outer((1 + levels / modes.depth) * np.exp(k * levels), _surface(modes))
    for _ in range(8):  # Newton's method, for the streamlines that have these mean levels
        stream, u, w = _flow(modes, z)
        stream, slowness = stream - speed * z, 1 / (speed - u)
        value = (_mean(z + stream * slowness) - levels[:, None]) / _mean(slowness)
        z = z + (stream - value) * slowness
    elapsed = np.cumsum(np.pad(slowness[:, 1:] + slowness[:, :-1], ((0, 0), (1, 0))), axis=1)
    own_phase = math.tau * elapsed / elapsed[:, -1:]

    def by_own_phase(values: Table) -> Table:
        return np.array([np.interp(theta, phase, row) for phase, row in zip(own_phase, values, strict=True)])

    motion = (own_phase - theta) / k, z - levels[:, None], u, w
    return Paths(speed - 1 / _mean(slowness)[:, 0], *map(by_own_phase, motion))


def tabulate_pressure(modes: Modes, levels: Annotated[Floats, "levels"], *, following: bool) -> Table:
    """The dynamic pressure in Pa, which is 0 in the air. Levels that are `following` keep their share of the column."""
    assert modes.steep is not None
    eta = _surface(modes)[None]
    z = levels[:, None] + following * eta * (1 + levels[:, None] / modes.depth)
    _, u, w = _flow(modes, np.minimum(z, eta))
    head = modes.gravity * modes.steep.head + modes.intrinsic[0] / modes.k[0] * u - (u * u + w * w) / 2
    return np.where(z > eta + 1e-9, 0, modes.density * head)


def look_up(table: Table, rows: np.ndarray, turns: Floats) -> Floats:
    """Read a table at phases that are given in turns."""
    place = turns % 1 * _PHASES
    column = np.minimum(place.astype(int), _PHASES - 1)
    return table[rows, column] + (place - column) * (table[rows, column + 1] - table[rows, column])


def _surface(modes: Modes) -> Annotated[Floats, "phases"]:
    return np.cos(np.outer(np.linspace(0, math.tau, _PHASES + 1), np.arange(1, len(modes) + 1))) @ modes.elevation


def _flow(modes: Modes, z: Table) -> tuple[Table, Table, Table]:
    """The waves' stream function, u and w. The second half of the wave mirrors the first."""
    potentials, half = np.trim_zeros(modes.potential, "b"), z[:, : _PHASES // 2 + 1]
    theta = np.tile(np.linspace(0, math.pi, half.shape[1]), len(z))
    flows = harmonic_flows(modes.k[0], modes.depth, len(potentials), theta, half.ravel())
    stream, u, down, _ = ((part @ potentials).reshape(half.shape) for part in flows)
    return np.hstack([stream, stream[:, -2::-1]]), np.hstack([u, u[:, -2::-1]]), np.hstack([-down, down[:, -2::-1]])


def _mean(values: Table) -> Annotated[Floats, "levels 1"]:
    return values[:, :-1].mean(axis=1, keepdims=True)
