"""Records that become a sea only once the water is settled: a pressure sensor's, or those of several gauges."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol

from wavefield.plots.content import Separation
from wavefield.seas.gauges import GaugeWaves, separate_waves
from wavefield.seas.sea import Sea


class MeasuredSea(NamedTuple):
    sea: Sea
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    separation: Separation | None = None


class Measurement(Protocol):
    kind: ClassVar[str]  # for a message

    @property
    def heading(self) -> float | None:
        """Where its waves travel, in degrees; None if they go both ways along x, and so cannot be turned."""

    def surface(self, depth: float, gravity: float, density: float, along: float) -> MeasuredSea:
        """Its waves in this water, on a current of `along` m/s in their direction."""


@dataclass(frozen=True)
class GaugeRecords:
    """The readings of several gauges along a flume."""

    waves: GaugeWaves
    kind: ClassVar[str] = "a record of several gauges"
    heading = None

    def surface(self, depth: float, gravity: float, density: float, along: float) -> MeasuredSea:
        found = separate_waves(self.waves, depth, gravity, along)
        sea = Sea(**found.components, depth=depth, gravity=gravity, density=density)
        return MeasuredSea(sea, found.notes, found.doubts, found.separation)
