"""Cutting a result into chunks that are quick to compute, quick to write and small in memory.

A chunk is a fourteenth of the memory budget and at most 67 MB, and three to five are alive at once.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from wavefield.base.shares import even_share

Chunk = tuple[slice, ...]

_LARGEST = 2**26
# Whole frames are batched only up to here, because a Zarr reader loads a chunk to see one frame of it.
_LARGEST_BATCH = 2**24
# A plane much thinner or smaller than these spends its time on the components rather than on the points.
_FEWEST_ROWS = 64
_FEWEST_POINTS = 256**2


@dataclass(frozen=True)
class Chunks:
    """Equal chunks of `shape` over an array of `sizes`; those at the far edges may be short."""

    sizes: tuple[int, ...]
    shape: tuple[int, ...]
    # Otherwise time runs fastest, so that one tile's tables serve all its frames.
    time_slowest: bool = False

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(-(-size // length) for size, length in zip(self.sizes, self.shape, strict=True))

    def __len__(self) -> int:
        return math.prod(self.counts)

    def __iter__(self) -> Iterator[Chunk]:
        dims = list(reversed(range(len(self.sizes))))
        fastest_first = dims if self.time_slowest else [0, *dims[:-1]]
        counts = self.counts
        for number in range(len(self)):
            chunk = [slice(None)] * len(dims)
            for dim in fastest_first:
                number, place = divmod(number, counts[dim])
                start = place * self.shape[dim]
                chunk[dim] = slice(start, min(start + self.shape[dim], self.sizes[dim]))
            yield tuple(chunk)


def chunk_bytes(memory: float) -> float:
    """The bytes that one chunk may take. A few are alive at once, beside the kernels' working arrays."""
    return min(memory / 14, _LARGEST)


def grid_chunk_shape(sizes: tuple[int, ...], surface: int, submerged: int, budget: float) -> tuple[int, ...]:
    """The shape of a chunk of (time, z, y, x), where a point takes `surface` bytes and `submerged` more a level.

    Levels stay together, since they share planes, and so do rows, since they are adjacent in the file.
    """
    times, levels, rows, columns = sizes
    if submerged:
        levels = even_share(levels, (budget / min(rows * columns, _FEWEST_POINTS) - surface) / submerged)
    each = surface + submerged * levels
    points = max(1, int(budget / each))
    if points >= rows * columns:
        return even_share(times, min(budget, _LARGEST_BATCH) / (each * rows * columns)), levels, rows, columns
    columns = even_share(columns, points / min(rows, _FEWEST_ROWS, math.isqrt(points)))
    return 1, levels, even_share(rows, points / columns), columns


def record_chunk_shape(sizes: tuple[int, ...], each: int, budget: float, most: float) -> tuple[int, ...]:
    """The shape of a chunk that holds whole records, since part of a record costs as much as all of it.

    It has at most `most` places, and a place takes `each` bytes a time.
    """
    times, levels, rows, columns = sizes
    places = min(most, budget / (each * times))
    return even_share(times, budget / each), levels, even_share(rows, places / columns), even_share(columns, places)


def points_chunk_shape(sizes: tuple[int, ...], each: int, budget: float) -> tuple[int, ...]:
    """The shape of a chunk of (time, point). Points are split only at one time, so chunks come in row order."""
    times, points = sizes
    return even_share(times, budget / (each * points)), even_share(points, budget / each)
