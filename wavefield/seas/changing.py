"""Drawing one set of components that follows a series of spectra.

A seed must give the same sea in every release, so nothing here may change a result; a test pins it.

1. The components are drawn from the sum of all the spectra, each taken with the same variance, so that a calm is
   served as well as a storm.
2. At record r, a component has its energy in that sum times Sᵣ/ΣS at its frequency and heading.
3. Those energies are tilted a little, to the record's own mean period, heading and spread, and scaled to its Hs.
"""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Annotated, Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.base.dates import to_utc
from wavefield.errors import InputError
from wavefield.seas.definition import MAX_COMPONENTS
from wavefield.seas.draw import draw_components, golden_sequence
from wavefield.seas.spreading import Cos2s, constant, value_in_band
from wavefield.seas.system import WaveSystem
from wavefield.theory.change import History, check_record_count, check_record_times

_MOST_BANDS = 4096  # of the summed spectrum
_CANDIDATES = 16  # headings for each component
_TILTS, _STEEPEST_TILT = 6, 1.4  # how often the energies are tilted, and by what factor at most each time
_PERIOD_WITHIN, _HEADING_WITHIN = 0.02, 2.0  # beyond these there is a note
_FEWEST_WAVES = 12  # that carry a record's energy, for it to look random


@runtime_checkable
class RecordSpectrum(Protocol):
    """What is needed here of a `Spectrum`."""

    @property
    def _systems(self) -> tuple[WaveSystem, ...]: ...
    @property
    def depth(self) -> float | None: ...
    @property
    def hs(self) -> float: ...
    @property
    def tm01(self) -> float: ...


class ChangingComponents(NamedTuple):
    columns: dict[str, Any]  # as a Sea takes them
    notes: tuple[str, ...]  # on the records that they follow badly


def check_spectra(spectra: Iterable[RecordSpectrum]) -> list[RecordSpectrum]:
    listed = list(spectra) if isinstance(spectra, Iterable) else [None]
    if not all(isinstance(spectrum, RecordSpectrum) for spectrum in listed):
        raise InputError(f"spectra must be a list with one Spectrum for each time; got {spectra!r:.60}")
    return listed


def average_depth(depths: Iterable[float | None]) -> tuple[float | None, tuple[str, ...]]:
    """The one depth for records that may state several, as a tide makes them; and a note if they do."""
    stated = [depth for depth in depths if depth is not None]
    if len(set(stated)) < 2:
        return next(iter(stated), None), ()
    mean = float(np.mean(stated))
    return mean, (f"the records' depths run from {min(stated):.5g} to {max(stated):.5g} m; took their mean throughout",)


def seconds_and_start(time: Any) -> tuple[Floats, dt.datetime | None]:
    """Seconds stay as they are. Dates, which are in UTC unless they have a zone, count from the earliest."""
    listed = list(np.asarray(time) if hasattr(time, "dtype") else time) if np.iterable(time) else [time]
    if not (dates := [date for date in map(to_utc, listed) if isinstance(date, dt.datetime)]):
        return checks.series("time", listed), None
    if len(dates) < len(listed):
        raise InputError("the times must be all dates or all seconds, with none missing")
    start = min(dates)
    return np.array([(date - start).total_seconds() for date in dates]), start


def draw_changing_components(
    time: Floats, start: dt.datetime | None, spectra: Sequence[RecordSpectrum], components: int, seed: int
) -> ChangingComponents:
    time = check_record_times(time)
    if len(spectra) != len(time):
        raise InputError(f"give one spectrum for each of the {len(time):,} times; got {len(spectra):,}")
    count = checks.whole_number("components", components, least=1, most=MAX_COMPONENTS)
    check_record_count(len(time), count)
    variances = np.array([(spectrum.hs / 4) ** 2 for spectrum in spectra])
    if not variances.any():
        raise InputError("none of the spectra has any energy; give one an Hs above 0")
    records = [
        [(system.variance / variance, system) for system in spectrum._systems if system.variance]
        for spectrum, variance in zip(spectra, variances, strict=True)
    ]
    weighted = [pair for record in records for pair in record]
    drawn = draw_components([(1.0, _pool_systems(weighted))], count, checks.whole_number("seed", seed), None)
    frequency, heading = drawn.frequency, _draw_headings(weighted, drawn.frequency)

    shares = drawn.variance * _density_ratios(records, frequency, heading)
    misses = np.zeros((len(time), 3))
    for index in np.flatnonzero(variances).tolist():
        if not shares[index].any():
            raise InputError(
                f"none of {len(frequency):,} components lies within the spectrum of record {index}; ask for more"
            )
        relative = frequency * spectra[index].tm01
        resultant = sum(share * system.resultant for share, system in records[index])
        shares[index] = tilted = _tilt_shares(shares[index], relative, heading, resultant)
        turn = np.angle(tilted @ np.exp(1j * np.radians(heading)) / resultant, deg=True) if abs(resultant) > 1e-3 else 0
        misses[index] = np.abs(np.array([1 / (tilted @ relative) - 1, turn, tilted @ tilted]))

    energy = 2 * shares * variances[:, None]
    greatest = energy.max(axis=0)
    history = History.from_table(time, energy / np.where(greatest > 0, greatest, 1), start)
    columns = {"amplitude": np.sqrt(greatest), "omega": math.tau * frequency, "heading": heading, "phase": drawn.phase}
    return ChangingComponents(columns | {"_history": history}, _note_misses(history, misses))


def _drawn_density(share: float, system: WaveSystem, frequency: Floats) -> Floats:
    return share * system.unit_density(frequency) * (frequency < system.highest)


def _pool_systems(weighted: Sequence[tuple[float, WaveSystem]]) -> WaveSystem:
    """One long-crested system with the frequency spectrum of them all."""
    edges = np.unique(np.concatenate([system.edges[system.edges <= system.highest] for _, system in weighted]))
    edges = np.append(edges[: -1 : math.ceil(len(edges) / _MOST_BANDS)], edges[-1])
    middles = (edges[1:] + edges[:-1]) / 2
    density = np.zeros_like(middles)
    for share, system in weighted:
        density += _drawn_density(share, system, middles)
    along_x = Cos2s(partial(constant, 0.0), partial(constant, 0.0))
    return WaveSystem(partial(value_in_band, edges, density), edges, 1.0, along_x, edges[-1], middles)


def _draw_headings(weighted: Sequence[tuple[float, WaveSystem]], frequency: Floats) -> Floats:
    """Draw several headings from the mixture at each frequency, and keep one, by a golden-ratio sequence of ranks.

    Any run of neighbouring frequencies then covers the directions evenly, however many systems there are.
    """
    count = len(frequency)
    total = sum(_drawn_density(share, system, frequency) for share, system in weighted)
    places = (np.arange(_CANDIDATES)[:, None] + (np.arange(1, count + 1) * math.sqrt(2)) % 1) / _CANDIDATES * total
    candidates, floor = np.zeros(places.shape), np.zeros(count)
    for share, system in weighted:
        density = _drawn_density(share, system, frequency)
        rank, which = np.nonzero((places >= floor) & (places < floor + density))
        quantile = np.minimum((places[rank, which] - floor[which]) / density[which], 1)
        candidates[rank, which] = system.spreading.quantile(frequency[which], quantile)
        floor += density
    mean = np.angle(sum(share * system.resultant for share, system in weighted), deg=True)
    ranking = np.argsort((candidates - mean + 180) % 360, axis=0, kind="stable")
    components = np.arange(count)
    return candidates[ranking[(golden_sequence(count) * _CANDIDATES).astype(int), components], components]


def _density_ratios(
    records: Sequence[Sequence[tuple[float, WaveSystem]]], frequency: Floats, heading: Floats
) -> Annotated[Floats, "records components"]:
    densities = np.zeros((len(records), len(frequency)))
    for row, record in zip(densities, records, strict=True):
        for share, system in record:
            row += _drawn_density(share, system, frequency) * system.spreading.density(frequency, heading)
    total = densities.sum(axis=0)
    return densities / np.where(total > 0, total, 1)


def _tilt_shares(shares: Floats, frequency: Floats, heading: Floats, resultant: complex) -> Floats:
    """The shares after the least change that gives a sum of 1, a mean `frequency` of 1 and this resultant."""
    unit = np.exp(1j * np.radians(heading)) - resultant
    offsets, shares = np.array([frequency - 1, unit.real, unit.imag]), shares / shares.sum()
    for _ in range(_TILTS):
        miss = offsets @ shares
        centred = offsets - miss[:, None]
        # The small ridge leaves alone what the components cannot change, such as a long-crested sea's heading.
        slope = np.linalg.solve(centred * shares @ centred.T + 1e-6 * np.eye(3), -miss)
        shares = shares * np.clip(1 + slope @ centred, 1 / _STEEPEST_TILT, _STEEPEST_TILT)
        shares /= shares.sum()
    return shares


def _note_misses(history: History, misses: Annotated[Floats, "records 3"]) -> tuple[str, ...]:
    """The columns are the misses in period and in heading, and the inverse of the number of waves that count."""
    limits = (_PERIOD_WITHIN, _HEADING_WITHIN, 1 / _FEWEST_WAVES)
    period, heading, crowding = misses.max(axis=0)
    faults = (
        f"the mean period is off by up to {100 * period:.1f} %",
        f"the mean heading is off by up to {heading:.1f}°",
        f"as few as {1 / crowding:.0f} components carry the energy",
    )
    return tuple(
        f"at {np.sum(column > limit):,} of {len(column):,} records {fault}, worst at "
        f"{history.describe_time(history.time[np.argmax(column)])}; more components would help"
        for fault, column, limit in zip(faults, misses.T, limits, strict=True)
        if column.max() > limit
    )
