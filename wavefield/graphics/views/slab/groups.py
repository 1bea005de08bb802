"""What a section draws to explain wave groups: the parts of a sea, and its envelope with markers at c and c_g."""

import math
from dataclasses import replace
from typing import NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.views import legends
from wavefield.graphics.views.scales import Scales, runs_backward
from wavefield.graphics.views.shore import plan_grid
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.doppler import ground_group_speed

_MOST_PARTS, _MOST_MARKS, _MOST_NAMED_MARKS = 4, 40, 4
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
        if len(members) == 1 and runs_backward(sea).any():
            label += f" to {round(sea.heading[members[0]]) % 360}°"
        parts.append(SeaPart(label, replace(sea, amplitude=sea.amplitude * own)))
    return parts


class Marker(NamedTuple):
    """A train of marks, `lap` apart, that moves steadily through the picture. Lengths are in m."""

    start: float
    speed: float
    lap: float

    @classmethod
    def space_out(cls, start: float, speed: float, spacing: float, span: float, loop: float | None) -> "Marker":
        """Marks about a span apart, and a whole number of `spacing`s, so that each is on a crest or on a group.

        In a loop, each must end where another began.
        """
        if not loop or not speed:
            return cls(start, speed, max(1, math.floor(span / spacing)) * spacing)
        travelled = abs(speed) * loop
        halves = max(1, round(2 * travelled / spacing))  # in one beat of two waves, a crest gains half a wavelength
        passed = halves // math.gcd(halves, 2)
        laps = (travelled / passed * count for count in range(1, 100) if passed % count == 0)
        return cls(start, speed, min(laps, key=lambda lap: max(lap / span, span / lap)))

    def places(self, time: float, span: float) -> Floats:
        """The marks that are in the picture; none, if they would be too close to tell apart."""
        first = (self.start + self.speed * time + span / 2) % self.lap - span / 2
        return np.arange(first, span / 2, self.lap) if span < _MOST_MARKS * self.lap else np.empty(0)


class Envelope:
    """The envelope of the waves along a section, which is the size of their complex elevation."""

    def __init__(self, sea: Sea, line: Floats, loop: float | None) -> None:
        """`line` is x, in m."""
        self._surfaces = [plan_grid(replace(sea, phase=sea.phase - lag), x=line) for lag in (0, 90)]
        modes = modes_of(sea)
        self._span = span = float(np.ptp(line))
        energy = modes.elevation**2 + 1e-300
        self.markers: dict[str, Marker] = {}
        if modes.bed:  # over which no speed holds
            return
        if abs(energy @ modes.kx) <= _LEAST_PROGRESS * (energy @ modes.k) or Scales.measure(sea).opposed:
            return
        energy = np.where(runs_backward(sea), 0, energy)  # a faint reflection does not speed up the crests
        k, omega = (float(np.average(values, weights=energy)) for values in (modes.kx, modes.omega))
        # The slope of ω against k through all the components; a single frequency has only dω/dk itself.
        (scatter, together), (_, band) = np.cov([modes.k, modes.omega], aweights=energy, ddof=0)
        mean_k = float(np.average(modes.k, weights=energy))
        sigma = float(np.average(modes.intrinsic, weights=energy))
        own = ground_group_speed(mean_k, omega, sigma, sea.depth)
        group_speed = (together / scatter if band > (1e-6 * omega) ** 2 else own) * mean_k / k
        group_length = math.pi / max(math.sqrt(scatter) * abs(k) / mean_k, math.pi / span)
        real, imaginary = jax.device_get(self.launch(0.0))
        first = real + 1j * imaginary
        peak = int(np.argmax(np.abs(first) * (1 - 0.02 * np.abs(line) / span)))  # of equal groups, the middle one
        crest = line[peak] + np.angle(first[peak]) / k
        self.markers = {
            "c": Marker.space_out(crest, omega / k, math.tau / abs(k), span, loop),
            "c_g": Marker.space_out(line[peak], group_speed, group_length, span, loop),
        }

    @property
    def has_crowded_markers(self) -> bool:
        """Whether there are too many marks, as in a short loop, to write a name beside each."""
        return any(_MOST_NAMED_MARKS * marker.lap < self._span for marker in self.markers.values())

    def launch(self, time: float) -> list[jax.Array]:
        """The real and imaginary parts of the complex elevation."""
        return [surface(time)["eta"] for surface in self._surfaces]
