"""What a plot of a sea shows, as plain values. This module does not import matplotlib."""

import datetime as dt
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

from wavefield.base.checks import Floats
from wavefield.theory.ashore import Approach
from wavefield.theory.current import Current


class PlottedWaves(NamedTuple):
    """A set of components, with their own peak period and spread."""

    amplitude: Floats  # m
    omega: Floats  # rad/s
    heading: Floats  # degrees
    tp: float
    spread: float


@dataclass(frozen=True, kw_only=True)
class Separation:
    """How the waves at a row of gauges divide into incident and reflected."""

    x: Floats  # of the gauges, in m
    coefficient: float | None  # reflected over incident height; None if most of the energy cannot be separated
    incident_hs: float
    reflected_hs: float
    unseparated: tuple[tuple[float, float], ...]  # ranges in Hz, as far as the bands go
    unseparated_beyond: bool  # whether there are more such ranges above the bands
    unseparated_share: float  # of the energy
    misfit_share: float | None  # of the energy, which neither wave explains; two gauges always fit
    # By band, up to where the waves end:
    frequency: Floats  # of its energy, in Hz
    incident: Floats  # m²/Hz
    reflected: Floats  # NaN where a band cannot be separated
    coefficients: Floats  # NaN where a band has too little separated energy


class Figures(NamedTuple):
    time: Floats  # s
    hs: Floats
    tm01: Floats
    heading: Floats


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """How a sea changes."""

    start: dt.datetime | None  # the date of t = 0
    records: Figures
    between: Figures  # at those times and many more
    frequency: Floats  # Hz
    density: Floats  # m²/Hz, by the times of `between` and by frequency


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
    blocked_share: float = 0.0  # of the energy, which the current or the bed dropped
    assumed: Collection[str] = ()  # those of heading, spread and depth that the source did not state
    # Where the waves were drawn from a spectrum: its density by frequency, and very many more waves drawn from it.
    density: Callable[[Floats], Floats] | None = None
    dense_waves: PlottedWaves | None = None
    separation: Separation | None = None  # if the waves came from several gauges; it is drawn in the spectrum's place
    approach: Approach | None = None  # over a sloping bed; it is drawn in the spectrum's place
    timeline: Timeline | None = None  # if the sea changes; it too is drawn in the spectrum's place
    shows_sea: bool = True  # if not, the components and the depth are left out, and only the spectrum is shown
