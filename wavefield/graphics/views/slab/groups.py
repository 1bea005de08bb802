"""What a section draws to explain wave groups: the parts of a sea, and its envelope with markers at c and c_g."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.evaluator import evaluator
from wavefield.graphics.views import legends
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.doppler import ground_group_speed

_MOST_PARTS = 4
_LEAST_PROGRESS = 0.5  # the mean wave number along the line over its mean size, under which nothing travels


class SeaPart(NamedTuple):
    label: str
    sea: Sea


def parts_of(sea: Sea) -> list[SeaPart]:
    """Seas that add up to this one, longest first: its components, or bands of like energy if there are many."""
    ranking = np.argsort(sea.omega, kind="stable")
    energy = sea.amplitude[ranking] ** 2 + 1e-300
    middle = (np.cumsum(energy) - energy / 2) / energy.sum()
    bands = np.arange(len(sea)) if len(sea) <= _MOST_PARTS else (_MOST_PARTS * middle).astype(int)
    parts = []
    for band in np.unique(bands):
        members = ranking[bands == band]
        shortest, longest = (legends.number(math.tau / sea.omega[members[end]], 2) for end in (-1, 0))
        own = np.isin(np.arange(len(sea)), members)
        label = f"T {shortest} s" if shortest == longest else f"T {shortest} to {longest} s"
        parts.append(SeaPart(label, replace(sea, amplitude=sea.amplitude * own)))
    return parts


class Marker(NamedTuple):
    """A point that moves steadily, and goes back by `lap` whenever it has gone that far. Lengths are in m."""

    start: float
    speed: float
    lap: float

    @classmethod
    def of(cls, start: float, speed: float, spacing: float, span: float, loop: float | None) -> "Marker":
        """A marker that goes back by a whole number of `spacing`s, so that it stays on a crest or on a group."""
        most = max(1, math.floor(span / spacing))
        if not loop or not speed:
            return cls(start, speed, min(most * spacing, span))
        travelled = abs(speed) * loop
        passed = max(1, round(travelled / spacing))
        return cls(start, speed, travelled / passed * max(n for n in range(1, min(most, 99) + 1) if passed % n == 0))

    def at(self, time: float) -> float:
        return (self.start + self.speed * time + self.lap / 2) % self.lap - self.lap / 2


class Envelope:
    """The envelope of the waves along a section, which is the size of their complex elevation."""

    def __init__(self, sea: Sea, line: Floats, loop: float | None) -> None:
        """`line` is x, in m."""
        self._surfaces = [evaluator(replace(sea, phase=sea.phase - lag), x=line) for lag in (0, 90)]
        modes, span = modes_of(sea), float(np.ptp(line))
        energy = modes.elevation**2 + 1e-300
        k, omega = (float(np.average(values, weights=energy)) for values in (modes.kx, modes.omega))
        self.markers: dict[str, Marker] = {}
        if abs(k) <= _LEAST_PROGRESS * np.average(modes.k, weights=energy):
            return
        # The slope of ω against k through all the components; a single frequency has only dω/dk itself.
        (scatter, together), (_, band) = np.cov([modes.k, modes.omega], aweights=energy, ddof=0)
        mean_k = float(np.average(modes.k, weights=energy))
        sigma = float(np.average(modes.intrinsic, weights=energy))
        own = ground_group_speed(mean_k, omega, sigma, sea.depth)
        group_speed = (together / scatter if band > (1e-6 * omega) ** 2 else own) * mean_k / k
        group_length = math.pi / max(math.sqrt(scatter) * abs(k) / mean_k, math.pi / span)
        first = self.complex_elevation(0.0)
        peak = int(np.argmax(np.abs(first) * (1 - 0.02 * np.abs(line) / span)))  # of equal groups, the middle one
        crest = line[peak] + np.angle(first[peak]) / k
        self.markers = {
            "c": Marker.of(crest, omega / k, math.tau / abs(k), span, loop),
            "c_g": Marker.of(line[peak], group_speed, group_length, span, loop),
        }

    def complex_elevation(self, time: float) -> np.ndarray:
        real, imaginary = (np.asarray(surface(time)["eta"]) for surface in self._surfaces)
        return real + 1j * imaginary
