"""Telling the kind of a file of points by its content, and checking what it holds."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError, PointError
from wavefield.formats.openfoam import find_plain_or_zipped, is_openfoam, open_stream
from wavefield.formats.points.centres import read_centres
from wavefield.formats.points.npy import NPY_MAGIC, read_npy_pieces
from wavefield.formats.points.spool import gather_pieces, pieces
from wavefield.formats.points.table import NotPlainError, read_plain_pieces, read_typed_points
from wavefield.formats.text import input_path, name_file_in_errors

# A table longer than this is streamed if it is plain; the reader of typed tables takes 30 times its size in memory.
_LARGE_BYTES = 4 * 10**6
_OPENING_BYTES = 4096


def read_points(
    path: str | os.PathLike[str],
    check_water: Callable[[Floats], None] = lambda _: None,
    *,
    patch: str | None = None,
    scratch: Path | None = None,
) -> tuple[Floats, list[str] | None]:
    """Points (n, 3) in m, and their names if a table has them. Millions are spooled to the folder `scratch`.

    `patch` chooses the face centres in an OpenFOAM field. A point that `check_water` refuses is named.
    """
    file = find_plain_or_zipped(input_path(path))
    with name_file_in_errors(file):
        with open_stream(file) as stream:
            head = stream.read(_LARGE_BYTES)
            stream.seek(0)
            points = None
            if is_openfoam(head):
                points = gather_pieces(read_centres(stream, patch), scratch)
            elif is_openfoam(head[:_OPENING_BYTES].decode("utf-16", errors="ignore").encode()):
                raise InputError("it is in UTF-16, which OpenFOAM does not read either; save it as UTF-8")
            elif patch is not None:
                raise InputError("it is not an OpenFOAM field, so it has no patches; leave out --patch")
            elif head.startswith(NPY_MAGIC):
                points = gather_pieces(read_npy_pieces(stream), scratch)
            elif len(head) == _LARGE_BYTES:
                try:
                    points = gather_pieces(read_plain_pieces(stream), scratch)
                except NotPlainError as error:
                    error.refuse_if_too_long(file)
        if points is None:
            return read_typed_points(file, check_water)
        _check_points(points, check_water)
    return points, None


def _check_points(points: Floats, check_water: Callable[[Floats], None]) -> None:
    if not len(points):
        raise InputError("it holds no points")
    for rows, some in pieces(points):
        try:
            if not (finite := np.isfinite(some).all(axis=1)).all():
                index = int(np.argmin(finite))
                raise PointError(f"x, y and z must be finite; got {some[index].tolist()}", index)
            check_water(some)
        except PointError as error:
            raise InputError(f"point {rows.start + error.index:,} (counted from 0): {error}") from None
