"""The cutoff of a record's frequencies, as users write it and as a band."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from wavefield.base import checks
from wavefield.errors import InputError

# The highest frequency to keep, or the lowest and the highest: (0.02, 0.5), (0.02, None) or "0.02:0.5". In Hz.
Cutoff = float | str | Sequence[float | None]


class Band(NamedTuple):
    low: float = 0.0  # Hz
    high: float = math.inf


def parse_cutoff(cutoff: Cutoff | None) -> Band:
    ends: list[object] = list(cutoff) if isinstance(cutoff, list | tuple) else [cutoff]
    try:
        if isinstance(cutoff, str):
            ends = [float(end) if end.strip() else None for end in cutoff.split(":")]
        low, high = [None, *ends] if len(ends) == 1 else ends
    except ValueError:
        raise InputError(
            f"cutoff must be the highest frequency to keep, or the lowest and highest, as 0.02:0.5; got {cutoff!r:.60}"
        ) from None
    lowest = 0.0 if low is None else checks.number("cutoff", low, least=0)
    return Band(lowest, math.inf if high is None else checks.number("cutoff", high, above=lowest, infinite=True))


def spell_cutoff(band: Band) -> str:
    """How to ask for this band, on the command line and in Python."""
    high = f"{band.high:g}" if band.high < math.inf else ""
    flag, keyword = (f"{band.low:g}:{high}", f"({band.low:g}, {high or None})") if band.low else (high, high)
    return f"--cutoff {flag} (cutoff={keyword} in Python)"
