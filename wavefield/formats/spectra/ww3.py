"""WAVEWATCH III's text file of spectra at points."""

import math
import re

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import Archive, Reading, check_size, numbers_in
from wavefield.formats.tables.dates import moments

_HEADER = re.compile(r"\s*'WAVEWATCH III SPECTRA'\s+(\d{1,9})\s+(\d{1,9})\s+(\d{1,9}).*")
_BLOCK = re.compile(r"^[ \t]*(?:(\d{8} +\d{1,6})[ \t]*$|'(.*)'(.*))", re.MULTILINE)


def is_ww3(text: str) -> bool:
    return bool(_HEADER.match(text[:500]))


def ww3_archive(text: str) -> Archive:
    header = _HEADER.match(text)
    assert header is not None
    frequencies, directions, sites = map(int, header.groups())
    check_size(frequencies, directions)
    blocks = list(_BLOCK.finditer(text, header.end()))
    ends = [block.start() for block in blocks] + [len(text)]
    axes = _numbers(text[header.end() : ends[0]], frequencies + directions, "the list of frequencies and directions")
    heading = 90 - _even(np.degrees(axes[frequencies:]))  # the file has compass directions of travel, in radians

    stamps = [moments("{} {:0>6}".format(*block[1].split())) for block in blocks if block[1]]
    spectra = [(block, end) for block, end in zip(blocks, ends[1:], strict=True) if not block[1]]
    if not all(stamps) or not spectra or len(spectra) != len(stamps) * sites:
        raise InputError(f"it has {len(spectra):,} spectra for {len(stamps):,} times at {sites:,} sites; it is cut off")

    def read(record: int, site: int) -> Reading:
        block, end = spectra[record * sites + site]
        what = f"the spectrum of record {record} at site {site}"
        density = _numbers(text[block.end() : end], frequencies * directions, what).reshape(directions, frequencies)
        return Reading(axes[:frequencies], density.T * math.radians(1), heading, depth=_station(block)[2])

    read(len(stamps) - 1, sites - 1)  # a file that is cut off shows it here
    return Archive(
        times=[stamp[0].start for stamp in stamps],
        read=read,
        sites=sites,
        names=[block[2].strip() for block, _ in spectra[:sites]],
        positions=np.array([_station(block)[:2] for block, _ in spectra[:sites]]),
    )


def _numbers(text: str, count: int, what: str) -> Floats:
    # Fortran drops the E to fit a three-digit exponent.
    return numbers_in(re.sub(r"(?<=\d)(?=[+-]\d{3}\b)", "E", text), count, what)


def _station(block: re.Match[str]) -> Floats:
    """Latitude, longitude and depth. Fixed widths let a negative longitude touch the latitude."""
    return numbers_in(" ".join(re.findall(r"-?\d*\.\d+", block[3])[:3]), 3, f"the line of site {block[2].strip()}")


def _even(degrees: Floats) -> Floats:
    """The model's directions are evenly spaced, and the file rounds them to three digits."""
    step = 360 / len(degrees)
    offset = np.angle(np.exp(2j * np.pi * degrees / step).mean()) / (2 * np.pi) * step
    for start in (0, step / 2, offset):
        even = np.round((degrees - start) / step) * step + start
        if np.abs(even - degrees).max() < 0.35:
            return even
    return degrees
