"""The water's displacement on a lattice of rest positions, from which any particle's is interpolated."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from wavefield.base.checks import Floats
from wavefield.evaluation.evaluator import evaluator
from wavefield.graphics.views.bound import BoundGrid, first_order
from wavefield.graphics.views.currents import drawn_drift
from wavefield.options.view import Colouring
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.bound_squares import BoundSquares
from wavefield.theory.fields import FIELDS, FieldName
from wavefield.theory.profiles import profile

# Waves fade from whole to nothing between these numbers of cells a wavelength; shorter ones would alias.
_WHOLE, _GONE = 3.0, 2.0
_COLOURED_BY: dict[Colouring, FieldName] = {"speed": "velocity", "pressure": "dynamic_pressure"}


class Slab(NamedTuple):
    """The slab of water that particles fill, centred on the z axis. Lengths are as drawn."""

    length: float
    width: float
    top: float
    bottom: float
    per_span: float  # the drawn length of a metre along x or y
    per_depth: float
    per_motion: float

    @property
    def sides(self) -> Floats:
        return np.array([self.length, self.width])


class Lattice:
    """Displacements at rest positions of a `shape` (levels, rows, columns). Levels crowd towards the surface."""

    def __init__(self, sea: Sea, slab: Slab, shape: tuple[int, int, int]) -> None:
        self.slab, self.shape = slab, shape
        lift, sea = BoundSquares.from_modes(modes_of(sea), sway=1), first_order(sea)
        levels, rows, columns = shape
        self.x, self.y = slab.length * np.linspace(-0.5, 0.5, columns), slab.width * np.linspace(-0.5, 0.5, rows)
        self.z = slab.top + (slab.bottom - slab.top) * np.linspace(0, 1, levels) ** 2
        x, y, z = self.x / slab.per_span, self.y / slab.per_span, np.maximum(self.z / slab.per_depth, -sea.depth)
        cells = math.tau / sea.wavenumber / max(x[1] - x[0], y[1] - y[0])
        resolved = replace(sea, amplitude=sea.amplitude * np.clip((cells - _GONE) / (_WHOLE - _GONE), 0, 1))
        self._evaluator = cache(partial(evaluator, resolved, x=x, y=y, z=z))
        modes = modes_of(sea)
        self._drift = drawn_drift(sea, z, slab.per_motion, slab.per_span)
        sway = np.hypot(*(np.abs(FIELDS[name].gain(modes)) for name in ("displacement_x", "displacement_y")))
        decay = profile("cosh", modes.k[None], z[:, None], modes.finite_depth)
        self.orbits = np.linalg.norm(decay * sway, axis=1) * slab.per_motion  # typical radii
        # At second order the surface's particles rise to it, and those below follow as under a Stokes wave.
        self._lift = lift and BoundGrid(lift, x, y)
        typical_k = np.average(modes.k, weights=modes.elevation**2 + 1e-300)
        self._lift_by_level = profile("sinh", 2 * typical_k, z, modes.finite_depth)[:, None, None] * slab.per_motion

    def at(self, time: float, colour: Colouring | None = None) -> np.ndarray:
        """The drawn displacement, and the speed or pressure if it is asked for, as (levels, rows, columns, 4)."""
        moved = self._evaluator(fields="displacement")(time)
        felt = self._evaluator(fields=_COLOURED_BY[colour])(time) if colour else {}
        values = np.zeros((*self.shape, 4), np.float32)
        for axis, name in enumerate("xyz"):
            values[..., axis] = np.asarray(moved[f"displacement_{name}"]) * np.float32(self.slab.per_motion)
        if self._lift:
            values[..., 2] += self._lift_by_level * self._lift(time)
        if parts := [np.asarray(part) for part in felt.values()]:
            values[..., 3] = np.sqrt(sum(part * part for part in parts)) if colour == "speed" else parts[0]
        return values

    def drift(self, z: Floats) -> Floats:
        """The Stokes drift and the current at rest heights, as drawn in a second: (points, 2)."""
        return np.stack([np.interp(-z, -self.z, along) for along in self._drift], axis=1)

    def interpolate(self, values: np.ndarray, rest: Floats) -> np.ndarray:
        """Interpolate `values` from `at` to rest positions (points, 3), as lattice.glsl does on the graphics card."""
        slab, (x, y, z) = self.slab, rest.T
        shares = np.sqrt((slab.top - z) / (slab.top - slab.bottom)), y / slab.width + 0.5, x / slab.length + 0.5
        cells = [share * (count - 1) for share, count in zip(shares, self.shape, strict=True)]
        channels = np.moveaxis(values, -1, 0)
        return np.stack([ndimage.map_coordinates(each, cells, order=1, mode="nearest") for each in channels], axis=1)

    def wrap(self, places: Floats) -> Floats:
        """Bring particles that have drifted out of one side of the slab back in at the other."""
        return (places + self.slab.sides / 2) % self.slab.sides - self.slab.sides / 2
