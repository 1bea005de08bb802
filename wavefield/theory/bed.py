"""A sloping bed whose contours run along y."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError

MOST_POINTS = 100_000
SLOPE_RANGE = (1e-6, 1.0)
# Water thinner than this share of the first depth counts as land, since k grows without bound at the shoreline.
_FILM = 1e-6
# A wave within this angle of the contours, in radians, does not come ashore.
_ALONG_THE_SHORE = 1e-4


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Bed:
    """The still-water `depth` at each `x`, both in m. It is linear between these points and level beyond them.

    x rises towards the shore, and the first point is the deepest. Bars and troughs may follow. A depth of 0 or less is
    dry land, and any water behind it is calm.
    """

    x: Floats
    depth: Floats

    def __init__(self, x: ArrayLike, depth: ArrayLike) -> None:
        x = checks.series("the bed's x", x, least=-1e9, most=1e9)
        depth = checks.series("the bed's depth", depth, least=-1e6, most=1e6)
        if x.shape != depth.shape or not 2 <= x.size <= MOST_POINTS:
            raise InputError(
                f"a bed needs from 2 to {MOST_POINTS:,} points, each with an x and a depth; got {x.size:,} values of x "
                f"and {depth.size:,} of depth"
            )
        if (backwards := np.diff(x) <= 0).any():
            after = int(np.argmax(backwards))
            raise InputError(f"the bed's x must rise from point to point, but {x[after + 1]:g} follows {x[after]:g}")
        if depth.max() <= 0:
            raise InputError("the bed has no water; depths are positive below still water, so change their sign")
        if depth[0] < depth.max():
            deepest = int(np.argmax(depth))
            remedy = "start the bed there" if depth[-1] < depth[0] else "if x runs seaward, change its sign"
            raise InputError(
                f"waves come ashore along +x from the bed's first point, which must be its deepest, but the depth is "
                f"{depth[0]:g} m at x = {x[0]:g} m and {depth[deepest]:g} m at x = {x[deepest]:g} m; {remedy}"
            )
        checks.water_depth(depth[0])
        # An array over bytes cannot be made writable again. Adding 0 makes −0 hash as 0 does.
        self.__dict__.update(x=np.frombuffer((x + 0.0).tobytes()), depth=np.frombuffer((depth + 0.0).tobytes()))

    def depth_at(self, x: ArrayLike) -> Floats:
        """The depth at any x, in m. It is 0 or less on land."""
        return np.interp(checks.numbers("x", x), self.x, self.depth)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Bed):
            return NotImplemented
        return np.array_equal(self.x, other.x) and np.array_equal(self.depth, other.depth)

    def __hash__(self) -> int:
        return hash((self.x.tobytes(), self.depth.tobytes()))

    def __reduce__(self) -> tuple[type, tuple[Floats, Floats]]:
        return type(self), (self.x, self.depth)

    def __repr__(self) -> str:
        return (
            f"<Bed: {len(self.x):,} points, from {self.depth[0]:g} m deep at x = {self.x[0]:g} m "
            f"to {self.depth[-1]:g} m at x = {self.x[-1]:g} m>"
        )

    @cached_property
    def _wet(self) -> "WetPart":
        film = _FILM * self.depth[0]
        if self.depth.min() > film:
            return WetPart(self.x, self.depth, film, math.inf)
        dry = int(np.argmax(self.depth <= film))
        shoreline = float(np.interp(film, self.depth[[dry, dry - 1]], self.x[[dry, dry - 1]]))
        return WetPart(np.append(self.x[:dry], shoreline), np.append(self.depth[:dry], film), film, shoreline)


class WetPart(NamedTuple):
    """The points of a bed that the waves reach."""

    x: Floats
    depth: Floats
    film: float  # the depth at which land begins
    shoreline: float  # its x, which is infinite if there is no land

    @property
    def steepest(self) -> float:
        return float(np.abs(np.diff(self.depth) / np.diff(self.x)).max())


def wet_part_of(bed: Bed) -> WetPart:
    return bed._wet


def is_sloping(bed: Bed | None) -> bool:
    """A level bed changes nothing, so it is treated as the flat bed that every sea has."""
    return bed is not None and bool(np.ptp(bed.depth))


def plane_beach(depth: float, slope: float) -> Bed:
    """The bed that rises from this depth at x = 0 to the shoreline."""
    if math.isinf(depth):
        raise InputError("a slope rises from the sea's depth, and this sea is in deep water; give --depth")
    return Bed([0, depth / slope], [depth, 0])


def travels_ashore(heading: Floats) -> np.ndarray:
    return np.cos(np.radians(heading)) > _ALONG_THE_SHORE
