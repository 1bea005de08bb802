"""What every reader of spectra gives: records at sites, each read only when it is asked for."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from wavefield.base.checks import Floats
from wavefield.errors import InputError

MAX_BINS = 1_000_000
MAX_FREQUENCIES = 20_000
STILL_WATER = "its frequencies are relative to the model's current; assumed still water; see --current"

Complexes = NDArray[np.complex128]


@dataclass(frozen=True)
class SpectrumReading:
    """One record at one site. NaN marks what is missing, and every angle is a heading."""

    frequency: Floats  # Hz
    density: Floats  # m²/Hz, or m²/Hz/degree with a column for each of `heading`
    heading: Floats | None = None
    first: Complexes | None = None  # the mean of exp(i·heading) at each frequency
    second: Complexes | None = None  # the mean of exp(2i·heading)
    depth: float | None = None
    relative: bool = False  # whether the frequencies are those seen when drifting with the current
    flagged: bool = False  # whether the file marks the whole record as bad
    notes: tuple[str, ...] = ()
    assumed: Mapping[str, str] = field(default_factory=dict)  # as in a Recipe
    # What the file itself gives for the whole spectrum, to check the reading against.
    stated_hs: float | None = None
    stated_heading: float | None = None

    @property
    def valid(self) -> bool:
        """Whether it has energy, and values at half of its frequencies or more."""
        missing = np.isnan(self.density).reshape(len(self.density), -1).all(axis=1)
        return bool((self.density > 0).any() and missing.mean() <= 0.5)


@dataclass(frozen=True, kw_only=True)
class Archive:
    times: Sequence[dt.datetime | None]  # in UTC, in the file's order
    read: Callable[[int, int], SpectrumReading | None]  # by record and site; None where there is nothing
    sites: int = 1
    names: Sequence[str] | None = None
    positions: Floats | None = None  # (site, 2): latitude and longitude, or x and y where not `spherical`
    spherical: bool = True
    # For large files, quick ways past what is empty: the sites that may have a record, and a site's records.
    live_sites: Callable[[int], Iterable[int]] | None = None
    live_records: Callable[[int], Iterable[int]] | None = None


def first_moment(heading: Floats, spread: Floats) -> Complexes:
    """The mean of exp(i·heading) for a mean heading and a circular spread, in degrees."""
    # The floor keeps the heading of a spread that is as wide as can be.
    return np.maximum(1 - np.radians(spread) ** 2 / 2, 1e-9) * np.exp(1j * np.radians(heading))


def check_size(frequencies: int, directions: int = 1) -> None:
    if not (2 <= frequencies <= MAX_FREQUENCIES and 1 <= directions <= MAX_BINS / frequencies):
        raise InputError(
            f"its spectra have {frequencies:,} frequencies and {directions:,} directions; "
            f"from 2 to {MAX_FREQUENCIES:,} frequencies can be read, and {MAX_BINS:,} bins in all"
        )


def parse_numbers(text: str, count: int, what: str) -> Floats:
    """Parse exactly `count` numbers that are separated by spaces."""
    words = text.split()
    if len(words) != count:
        raise InputError(f"{what} has {len(words):,} values where {count:,} belong; the file is cut off or damaged")
    try:
        return np.array(words, dtype=np.float64)
    except ValueError as error:
        raise InputError(f"{what} is damaged: {error!s:.80}") from None
