"""Missing samples and pauses in a record, and the unbroken stretches between them."""

import re

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.records.times import longest_uneven_step
from wavefield.formats.tables.table import Table

_MISSING_MARKS = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 32767.0, 32768.0)
_PAUSE = 1.75  # steps; rounded times may differ by 1.5
_CLOCKED_SIZES = 2  # that an even step may take once its times are rounded


def find_missing_markers(typed: Floats) -> np.ndarray:
    """Loggers write -999 and the like. In millimetres that can be a real value, but then its neighbours are near."""
    marked = np.isin(np.abs(typed), _MISSING_MARKS)
    others = typed[~marked & (np.abs(typed) < 1e100)]
    return marked & (np.abs(typed - others.mean()) > 2 * np.ptp(others)) if others.size else marked


def find_stretches(time: Floats, levels: Floats) -> list[slice]:
    """Split the record at each pause and each NaN. A solver's varying step is no pause while it follows the waves."""
    steps, missing = np.diff(time), np.isnan(levels)
    usual = np.quantile(steps, 0.5, method="lower") if steps.size else 0
    longest = _PAUSE * usual if usual > 0 else np.inf
    if len(np.unique(np.round(20 * steps[steps <= longest] / longest))) > _CLOCKED_SIZES:
        longest = max(longest, longest_uneven_step(time, levels))
    joined = ~missing[1:] & ~missing[:-1] & (steps <= longest)
    starts, ends = (np.flatnonzero(~missing & apart) for apart in (np.r_[True, ~joined], np.r_[~joined, True]))
    return [slice(start, end + 1) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]


def choose_stretch(table: Table, index: int, time: Floats, found: list[slice], asked: object) -> slice:
    """Return the only stretch, or the one `asked` for. Otherwise raise an error that locates the first gap."""
    if not found:
        raise InputError("every sample is missing")
    if len(found) == 1:
        return found[0]
    longest = max(range(len(found)), key=lambda number: found[number].stop - found[number].start)
    word = str(asked).strip().lower()
    number = int(word) if re.fullmatch(r"-?\d{1,7}", word) else {"first": 0, "last": -1}.get(word, len(found))
    if -len(found) <= number < len(found):
        return found[number]
    first, after = found[0].stop, found[1].start
    fault = f"there is a gap at {table.place(after)}"
    if after > first:
        typed = table.words(index)[first]
        fault = f"{table.place(first)} has {f'{typed!r:.30}' if typed else 'no value'}"
    if after > first + 1:
        fault += f", and {after - first:,} samples are missing up to {table.place(after - 1)}"
    if asked is not None:
        fault = f"there is no record {word:.40}, and {fault}"
    start, end = time[found[longest]][[0, -1]]
    raise InputError(
        f"{fault}: it has nothing between t = {time[first - 1]:.12g} and {time[after]:.12g} s. Fill that in, or take "
        f"one of its {len(found):,} unbroken stretches, counted from 0: the longest is --record {longest}, "
        f"from {start:.12g} to {end:.12g} s"
    )
