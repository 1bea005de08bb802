"""The real arrays in a MATLAB file of versions 5 to 7. SciPy's reader crashes the process on some damaged files."""

import struct
import zlib
from collections.abc import Iterator

import numpy as np

from wavefield.errors import InputError

_HEADER, _TAG = 128, 8
# The types of an element, and the classes of an array.
_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED = 14, 15
_STRUCT, _NUMERIC, _OBJECT = 2, range(6, 16), 17
_COMPLEX = 0x800
_MAX_VARIABLES = 10_000

Variable = tuple[str, np.ndarray | None]


def matlab_variables(content: bytes, max_bytes: int) -> dict[str, np.ndarray | None]:
    """Read the variables by name, with a struct's fields as `name.field`. One that is not a real array is None."""
    byte_order = "<" if content[_HEADER - 2 : _HEADER] == b"IM" else ">"
    variables: dict[str, np.ndarray | None] = {}
    room = max_bytes
    for kind, data in _read_elements(memoryview(content)[_HEADER:], byte_order):
        if kind == _COMPRESSED:
            unzipped = zlib.decompressobj().decompress(data, room + 1)
            if (room := room - len(unzipped)) < 0:
                raise InputError(f"it is over {max_bytes / 1e6:.0f} MB once unzipped; save the part that you need")
            kind, data = next(_read_elements(memoryview(unzipped), byte_order))
        for name, array in _read_arrays(data, byte_order) if kind == _MATRIX else ():
            variables[name] = array
            if len(variables) > _MAX_VARIABLES:
                raise InputError(f"it has over {_MAX_VARIABLES:,} variables; save those that you need")
    variables.pop("", None)  # MATLAB's own store for objects
    return variables


def _read_elements(data: memoryview, byte_order: str) -> Iterator[tuple[int, memoryview]]:
    """Each element's type and bytes."""
    start = 0
    while start < len(data):
        kind, size = struct.unpack_from(f"{byte_order}II", data, start)
        if kind >> 16:  # up to four bytes share the tag, whose first half also holds their size
            yield kind & 0xFFFF, data[start + 4 : start + 4 + (kind >> 16)]
            start += _TAG
            continue
        if not kind or start + _TAG + size > len(data):
            raise ValueError("a variable is incomplete")
        yield kind, data[start + _TAG : start + _TAG + size]
        start += _TAG + size + (0 if kind == _COMPRESSED else -size % _TAG)


def _read_arrays(matrix: memoryview, byte_order: str, field: str = "") -> Iterator[Variable]:
    if not matrix:
        return
    parts = _read_elements(matrix, byte_order)

    def numbers() -> np.ndarray:
        kind, data = next(parts)
        return np.frombuffer(data, byte_order + _NUMBERS[kind])

    flags = int(numbers()[0])
    kind = flags & 0xFF
    shape = () if kind == _OBJECT else tuple(numbers().tolist())
    own_name = _decode_text(next(parts)[1])
    name = field or own_name
    if kind in _NUMERIC and not flags & _COMPLEX:
        yield name, numbers().reshape(shape, order="F").squeeze()
    elif kind == _STRUCT and shape == (1, 1):
        width, names = int(numbers()[0]), next(parts)[1]
        for start in range(0, len(names), width):
            yield from _read_arrays(next(parts)[1], byte_order, f"{name}.{_decode_text(names[start : start + width])}")
    else:
        yield name, None


def _decode_text(data: memoryview) -> str:
    return bytes(data).partition(b"\0")[0].decode("ascii", errors="replace")
