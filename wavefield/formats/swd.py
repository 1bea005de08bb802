"""DNV's spectral wave data, shape 6: a list of linear components, with this project's signs.

The file holds amplitudes, wave numbers, headings and phases, with the depth and gravity, but no density. Single
precision moves each frequency by under 1e-7 of itself, which is 0.001 rad of phase after three hours for a wave of 6 s.
"""

import datetime
import math
import os
import struct

import numpy as np

from wavefield.base import atomic, checks
from wavefield.errors import InputError
from wavefield.formats.text import name_file_in_errors
from wavefield.seas.definition import MAX_COMPONENTS
from wavefield.seas.sea import Sea
from wavefield.theory.dispersion import angular_frequency

_MAGIC = 37.0221
_VERSION = 100
_SHAPE = 6
# magic, version, shape, amplitude kind, program, date, and the length of the description that follows
_OPENING = struct.Struct("<fiii30s20si")
# gravity, length scale, steps stripped, steps, time step, order, components, depth
_SETTINGS = struct.Struct("<ffiifiif")
_COMPONENT_BYTES = 16


def is_swd(head: bytes) -> bool:
    """Whether a file opens with SWD's magic number, in either byte order."""
    return head[:4] in (struct.pack("<f", _MAGIC), struct.pack(">f", _MAGIC))


def read_swd(content: bytes, name: str) -> Sea:
    """The sea in an SWD file. The file holds wave numbers; frequencies follow from its depth and gravity."""
    with name_file_in_errors(f"{name} as SWD"):
        return Sea.from_components(**_parse_swd(content))


def write_swd(path: str | os.PathLike[str], sea: Sea) -> Sea:
    """Write the sea, and return it as a reader will find it: the format keeps single precision."""
    description = repr(sea).strip("<>").replace("°", " deg").encode("ascii") + b"\0"
    date = datetime.datetime.now(datetime.UTC).strftime("%Y:%m:%d %H:%M:%S").encode("ascii")
    depth = -1.0 if sea.depth > 1e30 else sea.depth
    angles = np.radians([sea.heading % 360, sea.phase % 360])
    content = (
        _OPENING.pack(_MAGIC, _VERSION, _SHAPE, 1, b"wavefield", date, len(description))
        + description
        + _SETTINGS.pack(sea.gravity, 1.0, 0, 0, -1.0, 0, len(sea), depth)
        + np.column_stack([sea.amplitude, sea.wavenumber, *angles]).astype("<f4").tobytes()
    )
    written = Sea(**_parse_swd(content), density=sea.density)
    with atomic.replacing(path) as scratch:
        scratch.write_bytes(content)
    return written


def _parse_swd(content: bytes) -> dict:
    if not is_swd(content):
        raise InputError(f"it does not open with the number {_MAGIC}")
    if content[:4] != struct.pack("<f", _MAGIC):
        raise InputError("it is big-endian, and the format is little-endian; write it again in that order")
    _require_length(content, _OPENING.size)
    _, version, shape, _, _, _, described = _OPENING.unpack_from(content)
    if version != _VERSION:
        raise InputError(f"its format version is {version}, and only {_VERSION} is known")
    if shape != _SHAPE:
        raise InputError(f"it has shape {shape}, and only shape {_SHAPE}, a list of linear components, can be read")
    start = _OPENING.size + checks.whole_number("the length of its description", described) + _SETTINGS.size
    _require_length(content, start)
    gravity, _, _, _, _, _, count, depth = _SETTINGS.unpack_from(content, start - _SETTINGS.size)
    checks.whole_number("its component count", count, least=1, most=MAX_COMPONENTS)
    end = start + count * _COMPONENT_BYTES
    _require_length(content, end)
    if len(content) > end:
        raise InputError(f"its header describes {end:,} bytes but it has {len(content):,}; it is damaged")
    with np.errstate(invalid="ignore"):  # widening a signalling NaN
        table = np.frombuffer(content, "<f4", offset=start).reshape(count, 4).astype(np.float64)
    amplitude, wavenumber, heading, phase = table.T
    gravity = checks.number("gravity", _shortest_decimal(gravity), above=0)
    depth = math.inf if depth < 0 else checks.water_depth(_shortest_decimal(depth))
    return {
        "amplitude": np.abs(amplitude),
        "omega": angular_frequency(checks.numbers("wave number", wavenumber, above=0), depth, gravity),
        "heading": np.degrees(checks.numbers("heading", heading)),
        "phase": np.degrees(checks.numbers("phase", phase)) + 180 * (amplitude < 0),
        "depth": depth,
        "gravity": gravity,
    }


def _require_length(content: bytes, size: int) -> None:
    if len(content) < size:
        raise InputError(f"it is cut off at {len(content):,} bytes, of at least {size:,}; copy or write it again")


def _shortest_decimal(single: float) -> float:
    """The shortest decimal with this single-precision value, so that 9.80665 comes back as itself."""
    return float(str(np.float32(single)))
