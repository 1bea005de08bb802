"""Cutting a count into equal parts."""

import math


def even_share(count: int, most: float) -> int:
    """The size of the fewest equal parts, each at most `most`, that cover `count`."""
    return math.ceil(count / math.ceil(count / max(1, int(most))))


def even_slices(count: int, most: float) -> list[slice]:
    size = even_share(count, most)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
