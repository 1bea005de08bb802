"""Points in NumPy's .npy, read a piece at a time. Nothing is unpickled."""

from collections.abc import Iterator
from tokenize import TokenError
from typing import BinaryIO

import numpy as np
from numpy.lib import format as npy

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.points.spool import PIECE

NPY_MAGIC = b"\x93NUMPY"


def read_npy_pieces(stream: BinaryIO) -> Iterator[Floats]:
    """Yield the points of an array of shape (n, 3) or (3,), or of n records with x, y and z, in pieces."""
    try:
        read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, by_columns, dtype = read_header(stream)
    except (ValueError, TypeError, SyntaxError, TokenError) as error:
        raise InputError(f"its header is cut off or damaged ({error!s:.80}); save it again") from None
    records = len(shape) == 1 and {"x", "y", "z"} <= set(dtype.names or ())
    if dtype.hasobject or any(part.kind not in "iuf" for part in ([dtype[n] for n in "xyz"] if records else [dtype])):
        raise InputError(f"it holds {dtype!s:.60}, and points are real numbers")
    if not records and (len(shape) not in (1, 2) or shape[-1] != 3):
        remedy = "save its transpose" if len(shape) == 2 and shape[0] == 3 else "a row of x, y, z for each"
        raise InputError(f"its shape is {shape}, and points have shape (n, 3); {remedy}")
    count, start = shape[0] if records or len(shape) == 2 else 1, stream.tell()

    def values(first: int, length: int) -> np.ndarray:
        stream.seek(start + first * dtype.itemsize)
        if len(content := stream.read(length * dtype.itemsize)) < length * dtype.itemsize:
            raise InputError(f"it is cut off before the last of its {count:,} points; save or copy it again")
        return np.frombuffer(content, dtype)

    for first in range(0, count, PIECE):
        length = min(PIECE, count - first)
        if records:
            rows = values(first, length)
            yield np.stack([rows[axis] for axis in "xyz"], axis=1, dtype=np.float64)
        elif by_columns:
            yield np.stack([values(axis * count + first, length) for axis in range(3)], axis=1, dtype=np.float64)
        else:
            yield values(3 * first, 3 * length).reshape(-1, 3).astype(np.float64)
