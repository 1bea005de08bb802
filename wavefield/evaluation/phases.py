"""Frames: all that the sums know of time. Also what the phases of a set of modes allow."""

import math
from functools import reduce
from typing import Annotated, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from wavefield.base.checks import Floats
from wavefield.errors import PointError
from wavefield.kernels.numerics import Array
from wavefield.kernels.phase import Coordinate, phasor, split_coordinate, step_for, wrap_turns
from wavefield.theory.modes import Modes


class Blend(NamedTuple):
    """How a record of a sea that changes is mixed from those of a few moments; see moments.py.

    Each span of time has as many frames as the others, one after another.
    """

    strengths: Annotated[Array, "spans moments modes"]
    weights: Annotated[Array, "spans moments columns"]  # or, with `energies`, the two shares that they are made from
    energies: Annotated[Array, "moments 2"] | None = None

    def weigh(self, lines: Annotated[Array, "moments columns"], span: Array | int) -> Annotated[jax.Array, "columns"]:
        weights = jnp.asarray(self.weights)[span]
        if self.energies is not None:
            weights = jnp.sqrt(self.energies[:, :1] * weights[:1] + self.energies[:, 1:] * weights[1:])
        return reduce(jnp.add, lines * weights)


class Frames(NamedTuple):
    """A frame is one complex number for each listed mode, in polar form. A bound wave's is its parents' product."""

    turns: Annotated[Array, "frames modes"]
    strength: Annotated[Array, "frames modes"] | None = None  # None stands for 1
    # A record's plane is time itself, so there a ramp is a factor for each point of the plane.
    envelope: Annotated[Array, "rows columns"] | None = None
    blend: Blend | None = None  # for a record along one row
    # How far the particles have drifted along x and y, as arrays (frames, places). A plane's places are its levels.
    drift: tuple[Coordinate, ...] | None = None

    @classmethod
    def at(
        cls, modes: Modes, time: ArrayLike, dtype: str, place: tuple[ArrayLike, ArrayLike] | None = None
    ) -> "Frames":
        """The frames at these times, with phases counted from x and y in `place`, or else from the origin."""
        turns = wrap_turns(modes.turns_at_origin(time) if place is None else modes.turns(*place, time), dtype)
        if modes.change is None:
            return cls(turns)
        strength = np.empty_like(turns)
        strength[:] = modes.change.strength(time)
        return cls(turns, strength)

    def with_drift(self, modes: Modes, distance: Annotated[Floats, "2 frames places"] | None) -> "Frames":
        if distance is None:
            return self
        return self._replace(drift=split_places(modes, distance[0], distance[1], self.turns.dtype.name))

    def split_blend(self) -> list["Frames"]:
        """The steady frames that the blend of one frame mixes."""
        assert self.blend is not None
        return [Frames(self.turns, strength[None]) for strength in self.blend.strengths[0]]

    def amplitudes(self, shift: Annotated[Array, "modes"] | None = None) -> Annotated[jax.Array, "frames modes"]:
        """The complex numbers, with `shift` more turns of phase."""
        phasors = phasor(self.turns if shift is None else self.turns + shift[None])
        return phasors if self.strength is None else phasors * self.strength


def split_places(modes: Modes, x: Floats, y: Floats, dtype: str) -> tuple[Coordinate, ...]:
    return split_coordinate(x, step_for(modes.per_x), dtype), split_coordinate(y, step_for(modes.per_y), dtype)


def check_reach(modes: Modes, **coordinates: ArrayLike) -> None:
    """Refuse any of x, y and time that lies too far from the origin."""
    for name, values in coordinates.items():
        check_distance(name, values, modes.reach(name))


def check_distance(name: str, values: ArrayLike, limit: float) -> None:
    distances = np.abs(values)
    if distances.max(initial=0) > limit:
        raise PointError(
            f"{name} reaches {distances.max():.4g}, beyond {limit:.4g}, where even float64 loses "
            f"the phase of this sea's shortest wave; measure {name} from a nearer origin",
            int(distances.argmax()),
        )


def comes_into_phase(modes: Modes, x: float | Floats, y: float | Floats) -> bool:
    """Whether the modes are a focused group near the origin or (x, y): there, waves alike in k are alike in phase."""
    if len(modes) < 32:  # too few to peak at eight standard deviations
        return False
    vectors = np.stack([modes.per_x, modes.per_y], axis=1)
    tested = np.arange(0, len(modes), max(1, len(modes) // 2048))
    nearest = KDTree(vectors).query(vectors[tested], k=2)[1]
    phases = modes.turns(np.append(0, x), np.append(0, y), 0)
    agreement = np.cos(math.tau * (phases[:, nearest[:, 0]] - phases[:, nearest[:, 1]])).mean(axis=1)
    return bool(np.abs(agreement).max() > 4 / math.sqrt(len(tested)))
