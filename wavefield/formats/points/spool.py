"""Points that are too many for memory: an array over a temporary file, which is read a piece at a time."""

import mmap
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices

MOST_IN_MEMORY = 2**21
PIECE = 2**19  # rows


class _Spool(mmap.mmap):
    """Tells our mapping from a user's, whose pages might hold changes."""


def gather_pieces(pieces: Iterable[Floats], folder: Path | None) -> Floats:
    """Join pieces of shape (n, 3) into one array. A large one is read-only, and lies in a nameless file in `folder`."""
    pieces, held, count = iter(pieces), [np.empty((0, 3))], 0
    for rows in pieces:
        held.append(rows)
        if (count := count + len(rows)) > MOST_IN_MEMORY:
            break
    else:
        return np.concatenate(held)
    with tempfile.TemporaryFile(dir=folder) as file:
        for rows in chain(held, pieces):
            file.write(np.ascontiguousarray(rows, np.float64).data)
        file.flush()
        spool = _Spool(file.fileno(), 0, access=mmap.ACCESS_READ)
    return np.ndarray((len(spool) // 24, 3), np.float64, spool)


def is_spooled(values: object) -> bool:
    return _spool_of(values) is not None


def piece(values: np.ndarray, rows: slice) -> np.ndarray:
    """Return `values[rows]`, without keeping the rest of a spooled array in this process's memory."""
    if (spool := _spool_of(values)) is None:
        return values[rows]
    copy = values[rows].copy()
    if hasattr(mmap, "MADV_DONTNEED"):
        spool.madvise(mmap.MADV_DONTNEED)
    return copy


def pieces(values: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    for rows in even_slices(len(values), PIECE):
        yield rows, piece(values, rows)


def _spool_of(values: object) -> _Spool | None:
    while isinstance(values, np.ndarray):
        values = values.base
    return values if isinstance(values, _Spool) else None
