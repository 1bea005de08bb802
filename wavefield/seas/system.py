"""A wave system: one frequency spectrum with its spreading. A Spectrum is a sum of these."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.seas.spreading import (
    Cos2s,
    MeasuredSpreading,
    ShiftedSpreading,
    Spreading,
    check_spread,
    constant,
    value_in_band,
)


@dataclass(frozen=True, eq=False)
class WaveSystem:
    # S(f) in m²/Hz, up to a constant that `variance` settles.
    shape: Callable[[Floats], Floats]
    # Bands narrow enough for S to be constant in each, covering all of the energy.
    edges: Floats
    variance: float
    spreading: Spreading
    # Components are drawn up to this frequency.
    highest: float
    # Where to look for the peak: a table's own frequencies, or a formula's peak.
    peaks: Floats

    @cached_property
    def middles(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2

    @cached_property
    def _area(self) -> float:
        return float(self.shape(self.middles) @ np.diff(self.edges)) or 1.0

    def unit_density(self, frequency: Floats) -> Floats:
        """S(f) for a variance of 1."""
        inside = (frequency >= self.edges[0]) & (frequency <= self.edges[-1])
        return inside * self.shape(np.clip(frequency, self.edges[0], self.edges[-1])) / self._area

    @cached_property
    def shares(self) -> Floats:
        """The share of the variance in each band."""
        return self.unit_density(self.middles) * np.diff(self.edges)

    @cached_property
    def resultant(self) -> complex:
        """The energy-weighted mean of exp(i·heading)."""
        return complex(self.shares @ self.spreading.resultant(self.middles))

    def with_spread(self, spread: float) -> "WaveSystem":
        """This system with cos-2s spreading of this many degrees about its mean heading."""
        heading = round(float(np.angle(self.resultant, deg=True)), 10)
        return replace(self, spreading=Cos2s(partial(constant, heading), partial(constant, spread)))

    def shift(self, rate: float, turn: float) -> "WaveSystem":
        """This system with its frequencies multiplied by `rate` and its headings turned by `turn` degrees."""
        return replace(
            self,
            shape=partial(stretch_shape, self.shape, rate),
            edges=self.edges * rate,
            highest=self.highest * rate,
            peaks=self.peaks * rate,
            spreading=ShiftedSpreading(self.spreading, rate, turn),
        )


def stretch_shape(shape: Callable[[Floats], Floats], factor: float, frequency: Floats) -> Floats:
    """The value at `frequency` of a shape whose frequencies have all been multiplied by `factor`."""
    return shape(frequency / factor)


def tabulated_system(
    frequency: ArrayLike, density: ArrayLike, heading: ArrayLike, spread: ArrayLike | None
) -> WaveSystem:
    """A system that is constant over each band of a table; see `Spectrum.from_table`."""
    listed = np.atleast_1d(checks.series("frequency", frequency, least=0, most=1e3))
    table = checks.numbers("density", density, least=0, most=1e12)
    if len(listed) < 2 or len(np.unique(listed)) < len(listed):
        raise InputError("a spectrum table needs at least two frequencies, each listed once")
    if table.ndim not in (1, 2) or len(table) != len(listed):
        raise InputError(f"density must have one row for each of {len(listed)} frequencies; got {table.shape}")
    ranking = np.argsort(listed)
    centres, table = listed[ranking], table[ranking]
    between = (centres[1:] + centres[:-1]) / 2
    lowest = max(2 * centres[0] - between[0], between[0] / 100)
    edges = np.concatenate([[lowest], between, [2 * centres[-1] - between[-1]]])

    spreading: Spreading
    if table.ndim == 2:
        if spread is not None:
            raise InputError("a table by frequency and direction has its own spread; leave spread out")
        sectors, energy = _split_into_sectors(checks.series("heading", heading), table)
        table = energy.sum(axis=1)
        shares = (energy + (table == 0)[:, None]) / np.where(table > 0, table, energy.shape[1])[:, None]
        spreading = MeasuredSpreading(edges, sectors, shares)
    else:
        columns = {
            "heading": checks.series("heading", heading),
            "spread": check_spread(0 if spread is None else spread),
        }
        for name, values in columns.items():
            if values.shape not in ((), centres.shape):
                raise InputError(f"{name} must be one number, or one for each of {len(centres)} frequencies")
        spreading = Cos2s(
            *(partial(value_in_band, edges, np.broadcast_to(v, len(ranking))[ranking]) for v in columns.values())
        )
    variance = float(table @ np.diff(edges))
    # With no energy there is no shape; a flat one keeps the periods finite.
    shape = partial(value_in_band, edges, table if variance else np.ones_like(table))
    return WaveSystem(shape, edges, variance, spreading, edges[-1], centres[centres > 0])


def _split_into_sectors(heading: Floats, table: Floats) -> tuple[Floats, Floats]:
    """Sector edges that cover exactly one turn, and the energy (m²/Hz) in each sector."""
    if heading.shape != table.shape[1:]:
        raise InputError(f"density has {table.shape[1]} columns, so give that many directions; got {heading.size}")
    centres, first = np.unique(np.round(heading % 360, 9) % 360, return_index=True)  # 0° and 360° are one
    if len(centres) < 2:
        raise InputError("a table by frequency and direction needs at least two different directions")
    gaps = np.diff(centres, append=centres[0] + 360)
    start = int(np.argmax(gaps)) + 1
    usual = float(np.median(np.delete(gaps, start - 1)))
    open_fan = gaps.max() > 2.5 * usual
    ranking = np.roll(np.arange(len(centres)), -start)
    centres = centres[ranking[0]] + (centres[ranking] - centres[ranking[0]]) % 360
    # A table that covers part of the circle has nothing in the rest, so its end sectors keep their width.
    ends = np.diff(centres)[[0, -1]] / 2 if open_fan else np.full(2, gaps.max() / 2)
    sectors = np.concatenate([[centres[0] - ends[0]], (centres[1:] + centres[:-1]) / 2, [centres[-1] + ends[1]]])
    energy = table[:, first[ranking]] * np.diff(sectors)
    if open_fan:
        return np.append(sectors, sectors[0] + 360), np.pad(energy, ((0, 0), (0, 1)))
    return sectors, energy
