"""WAVEWATCH III's text file of spectra at points."""

import math
import re

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.dates import parse_times
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import STILL_WATER, Archive, SpectrumReading, check_size, parse_numbers

_HEADER = re.compile(r"\s*'WAVEWATCH III SPECTRA'\s+(\d{1,9})\s+(\d{1,9})\s+(\d{1,9}).*")
_SECTION = re.compile(r"^[ \t]*(?:(\d{8} +\d{1,6})[ \t]*$|'(.*)'(.*))", re.MULTILINE)


def is_ww3(text: str) -> bool:
    return bool(_HEADER.match(text[:500]))


def ww3_archive(text: str) -> Archive:
    header = _HEADER.match(text)
    assert header is not None
    frequencies, directions, sites = map(int, header.groups())
    check_size(frequencies, directions)
    sections = list(_SECTION.finditer(text, header.end()))
    ends = [section.start() for section in sections] + [len(text)]
    axes = _parse_numbers(
        text[header.end() : ends[0]], frequencies + directions, "the list of frequencies and directions"
    )
    heading = 90 - _restore_even_spacing(np.degrees(axes[frequencies:]))  # from compass directions of travel

    stamps = [parse_times("{} {:0>6}".format(*section[1].split())) for section in sections if section[1]]
    spectra = [(section, end) for section, end in zip(sections, ends[1:], strict=True) if not section[1]]
    if not all(stamps) or not spectra or len(spectra) != len(stamps) * sites:
        raise InputError(f"it has {len(spectra):,} spectra for {len(stamps):,} times at {sites:,} sites; it is cut off")

    def read(record: int, site: int) -> SpectrumReading:
        section, end = spectra[record * sites + site]
        what = f"the spectrum of record {record} at site {site}"
        density = _parse_numbers(text[section.end() : end], frequencies * directions, what).reshape(
            directions, frequencies
        )
        station = _parse_station(section)
        assumed = {"current": STILL_WATER} if station[5:6].any() else {}
        return SpectrumReading(
            axes[:frequencies], density.T * math.radians(1), heading, depth=station[2], relative=True, assumed=assumed
        )

    read(len(stamps) - 1, sites - 1)  # a file that is cut off shows it here
    return Archive(
        times=[stamp[0].start for stamp in stamps],
        read=read,
        sites=sites,
        names=[section[2].strip() for section, _ in spectra[:sites]],
        positions=np.array([_parse_station(section)[:2] for section, _ in spectra[:sites]]),
    )


def _parse_numbers(text: str, count: int, what: str) -> Floats:
    # Fortran drops the E to fit a three-digit exponent.
    return parse_numbers(re.sub(r"(?<=\d)(?=[+-]\d{3}\b)", "E", text), count, what)


def _parse_station(section: re.Match[str]) -> Floats:
    """Return the latitude, longitude and depth, and then any speed and direction of the wind and of the current."""
    words = re.findall(r"-?\d*\.\d+", section[3])  # fixed widths let a negative longitude touch the latitude
    return parse_numbers(" ".join(words), max(len(words), 3), f"the line of site {section[2].strip()}")


def _restore_even_spacing(degrees: Floats) -> Floats:
    """The model's directions are evenly spaced, and the file rounds them to three digits."""
    step = 360 / len(degrees)
    offset = np.angle(np.exp(2j * np.pi * degrees / step).mean()) / (2 * np.pi) * step
    for start in (0, step / 2, offset):
        even = np.round((degrees - start) / step) * step + start
        if np.abs(even - degrees).max() < 0.35:
            return even
    return degrees
