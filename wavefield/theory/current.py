"""Steady horizontal currents, as sums of three profiles."""

import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.errors import InputError

CurrentProfile = Literal["uniform", "power", "linear"]

_EXPONENT = 1 / 7
_FASTEST = 1e3  # m/s


class Part(NamedTuple):
    """One profile of a current, as `Current` takes it."""

    speed: float
    heading: float
    profile: CurrentProfile
    reach: float | None


@dataclass(frozen=True, init=False, repr=False)
class Current:
    """U(z) = speed × 1 ("uniform"), (1 + z/depth)^(1/7) ("power") or max(1 + z/reach, 0) ("linear").

    `speed` (m/s) is at still-water level, `heading` (degrees) is where the water goes to, counter-clockwise from +x,
    and `reach` is in m. Currents add with `+`, as vectors; `parts` lists what was added.

    Wheeler's rule takes a current at the stretched level. It is zero in the air, and adds nothing to the potential or
    the pressure.
    """

    parts: tuple[Part, ...]

    def __init__(
        self, speed: float, *, heading: float = 0.0, profile: CurrentProfile = "uniform", reach: float | None = None
    ) -> None:
        profile = checks.choice("current profile", profile, get_args(CurrentProfile))
        if profile == "linear" and reach is None:
            raise InputError('a "linear" current needs its reach: the depth, in m, at which it has fallen to nothing')
        if profile != "linear" and reach is not None:
            raise InputError(f'only a "linear" current has a reach, and this one is "{profile}"')
        part = Part(
            checks.number("current speed", speed, least=0, most=_FASTEST),
            checks.number("current heading", heading),
            profile,
            None if reach is None else checks.number("current reach", reach, above=0, least=1e-6, most=1e12),
        )
        self.__dict__["parts"] = (part,)

    @property
    def speed(self) -> float:
        """At still-water level, in m/s."""
        return math.hypot(*self.velocity())

    @property
    def heading(self) -> float:
        """At still-water level, in degrees. Where nothing flows there, it is the first part's."""
        u, v = self.velocity()
        return round(math.degrees(math.atan2(v, u)) if u or v else self.parts[0].heading, 10) % 360

    def velocity(self, z: ArrayLike = 0.0, *, depth: float = math.inf) -> tuple[Any, Any]:
        """u and v (m/s) at `z` (m), in water of this `depth`. Above still water they keep their value there."""
        depth = checks.water_depth(depth)
        level = np.minimum(checks.numbers("z", z, least=-depth), 0)
        flow = Flow.from_current(self)
        return flow.along(0, level, 1 + level / depth), flow.along(1, level, 1 + level / depth)

    def __add__(self, other: "Current") -> "Current":
        if not isinstance(other, Current):
            return NotImplemented
        return _join_parts(self.parts + other.parts)

    def __repr__(self) -> str:
        return " + ".join(
            f"Current(speed={speed:g}, heading={heading:g}, profile={profile!r}{f', reach={reach:g}' if reach else ''})"
            for speed, heading, profile, reach in self.parts
        )


def _join_parts(parts: tuple[Part, ...]) -> Current:
    current = object.__new__(Current)
    current.__dict__["parts"] = parts
    return current


def flow_at(current: Current | None, z: Floats, depth: float) -> Floats:
    """The velocity along x and y, (2, heights), of a current or of none. Under the bed it is the bed's."""
    if current is None:
        return np.zeros((2, len(z)))
    return np.array(current.velocity(np.maximum(z, -depth), depth=depth))


def turn_current(current: Current, degrees: float) -> Current:
    return _join_parts(tuple(part._replace(heading=part.heading + degrees) for part in current.parts))


class Flow(NamedTuple):
    """A current as arrays, which may be JAX's. A velocity is its value at still-water level, along x and y."""

    uniform: Floats  # (2,)
    power: Floats  # (2,)
    linear: Floats  # (parts, 2)
    reach: Floats  # (parts,)

    @classmethod
    def from_current(cls, current: Current) -> "Flow":
        speed, heading, profile, _ = (np.array(column) for column in zip(*current.parts, strict=True))
        vectors = (speed * [np.cos(np.radians(heading)), np.sin(np.radians(heading))]).T
        uniform, power = (vectors[profile == name].sum(axis=0) for name in ("uniform", "power"))
        reach = np.array([part.reach for part in current.parts if part.reach], float)
        return cls(uniform, power, vectors[profile == "linear"], reach)

    def along(self, axis: int, level: Any, share: Any) -> Any:
        """The velocity along x (0) or y (1) at a `level` of at most 0, which has this `share` of the water under it.

        The share is given apart because the power law is so steep at the bed that 1 + z/h may not be rounded there.
        """
        xp, afloat = namespace_of(level, share), share > 0
        power = xp.where(afloat, xp.where(afloat, share, 1) ** _EXPONENT, 0)  # this keeps derivatives finite
        total = self.uniform[axis] + self.power[axis] * power
        for vector, reach in zip(self.linear, self.reach, strict=True):
            total = total + vector[axis] * xp.maximum(1 + level / reach, 0)
        return total
