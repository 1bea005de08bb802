"""What a spectrum plot shows, as plain values. This module does not import matplotlib."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

from wavefield.base.checks import Floats
from wavefield.theory.current import Current


class PlottedWaves(NamedTuple):
    """A set of components, with their own peak period and spread."""

    amplitude: Floats  # m
    omega: Floats  # rad/s
    heading: Floats  # degrees
    tp: float
    spread: float


@dataclass(frozen=True, kw_only=True)
class PlotContent:
    name: str
    waves: PlottedWaves
    # The bulk values are the spectrum's, if there is one.
    hs: float
    tp: float
    heading: float
    spread: float
    regular_height: float | None = None  # if the waves have one frequency
    depth: float
    current: Current | None
    doppler: bool
    order: int
    design_crest: float | None
    focused_crest: float | None = None
    blocked_share: float = 0.0  # of the energy, which the current stopped
    assumed: Collection[str] = ()  # those of heading, spread and depth that the source did not state
    # Where the waves were drawn from a spectrum: its density by frequency, and very many more waves drawn from it.
    density: Callable[[Floats], Floats] | None = None
    dense_waves: PlottedWaves | None = None
    shows_sea: bool = True  # if not, the components and the depth are left out, and only the spectrum is shown
