"""The water's displacement on a lattice of rest positions, from which any particle's is interpolated."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.terms import Sums
from wavefield.graphics.views.bound import BoundGrid, first_order
from wavefield.graphics.views.currents import drawn_drift
from wavefield.graphics.views.shore import plan_grid
from wavefield.graphics.views.slab.ground import Ground
from wavefield.kernels.numerics import cast_arrays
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

    def __init__(self, sea: Sea, slab: Slab, shape: tuple[int, int, int], ground: Ground | None = None) -> None:
        """A sea on a sloping bed needs its `ground`."""
        self.slab, self.shape = slab, shape
        lift, sea = BoundSquares.from_modes(modes_of(sea), sway=1), first_order(sea)
        levels, rows, columns = shape
        self.x, self.y = slab.length * np.linspace(-0.5, 0.5, columns), slab.width * np.linspace(-0.5, 0.5, rows)
        self.z = slab.top + (slab.bottom - slab.top) * np.linspace(0, 1, levels) ** 2
        x, y, z = self.x / slab.per_span, self.y / slab.per_span, np.maximum(self.z / slab.per_depth, -sea.depth)
        cells = math.tau / sea.wavenumber / max(x[1] - x[0], y[1] - y[0])
        if ground and ground.shore:  # whose rows are far apart, since crests turn to lie along them
            cells = math.tau / np.maximum(sea.wavenumber * (x[1] - x[0]), np.abs(modes_of(sea).ky) * (y[1] - y[0]))
        resolved = replace(sea, amplitude=sea.amplitude * np.clip((cells - _GONE) / (_WHOLE - _GONE), 0, 1))
        breaking = tilt = None
        if ground and ground.shore:
            # Waves that are left out would change how the rest break, so these take the true sea's factor.
            resolved, breaking = replace(resolved, breaking=False), ground.shore.follow(x).breaking[None, None]
            tilt = ground.tilt(self.x, self.z[:, None])[:, None]
        self._evaluator = cache(partial(plan_grid, resolved, x=x, y=y, z=z))
        modes = modes_of(sea)
        self._drift = drawn_drift(sea, z, slab.per_motion, slab.per_span)
        sway = np.hypot(*(np.abs(FIELDS[name].gain(modes)) for name in ("displacement_x", "displacement_y")))
        decay = profile("cosh", modes.k[None], z[:, None], modes.finite_depth)
        self.orbits = np.linalg.norm(decay * sway, axis=1) * slab.per_motion  # typical radii
        # At second order the surface's particles rise to it, and those below follow as under a Stokes wave.
        self._lift = lift and BoundGrid(lift, x, y)
        typical_k = np.average(modes.k, weights=modes.elevation**2 + 1e-300)
        lift_by_level = profile("sinh", 2 * typical_k, z, modes.finite_depth)[:, None, None]
        self._gains = jax.device_put(cast_arrays((np.array(slab.per_motion), lift_by_level, breaking, tilt), "float32"))

    def launch(self, time: float, colour: Colouring | None = None) -> jax.Array:
        """The drawn displacement, and the speed or pressure if it is asked for, as (levels × rows, columns, 4)."""
        fields = self._evaluator(fields=("displacement", _COLOURED_BY[colour]) if colour else "displacement")(time)
        return _pack_lattice(fields, self._lift and self._lift.launch(time), *self._gains)

    def drift(self, z: Floats) -> Floats:
        """The Stokes drift and the current at rest heights, as drawn in a second: (points, 2)."""
        return np.stack([np.interp(-z, -self.z, along) for along in self._drift], axis=1)

    def locate(self, rest: Floats) -> np.ndarray:
        """The level, row and column, (3, points), of rest positions (points, 3), as lattice.glsl finds them."""
        slab, (x, y, z) = self.slab, rest.T
        shares = np.sqrt((slab.top - z) / (slab.top - slab.bottom)), y / slab.width + 0.5, x / slab.length + 0.5
        return np.array([share * (count - 1) for share, count in zip(shares, self.shape, strict=True)], np.float32)

    def wrap(self, places: Floats) -> Floats:
        """Bring particles that have drifted out of one side of the slab back in at the other."""
        return (places + self.slab.sides / 2) % self.slab.sides - self.slab.sides / 2


@jax.jit
def _pack_lattice(
    fields: Sums,
    lift: jax.Array | None,
    per_motion: jax.Array,
    lift_by_level: jax.Array,
    breaking: jax.Array | None,
    tilt: jax.Array | None,
) -> jax.Array:
    fields = fields if breaking is None else {name: field * breaking for name, field in fields.items()}
    x, y, z = (fields[f"displacement_{name}"] for name in "xyz")
    z = z if lift is None else z + lift_by_level * lift[None]
    z = z if tilt is None else z + tilt * x
    felt = fields.get("dynamic_pressure", jnp.zeros_like(z))
    if "w" in fields:
        felt = jnp.sqrt(sum(fields[name] ** 2 for name in "uvw"))
    return jnp.stack([x * per_motion, y * per_motion, z * per_motion, felt], axis=-1).reshape(-1, z.shape[2], 4)
