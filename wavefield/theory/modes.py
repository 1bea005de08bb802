"""Modes: what the physics hands to the evaluation.

    η = Σ elevation · cos θ        φ = −Σ potential · cosh k(z+h)/cosh kh · sin θ        θ = Ωt − K·x + ψ

Nothing here ties Ω to K or the potential to the elevation, so a mode may be a free wave, a wave on a current or
a bound wave.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.checks import Floats
from wavefield.theory.current import Current

MODE_COLUMNS = ("omega", "intrinsic", "kx", "ky", "phase", "elevation", "potential")


@dataclass(frozen=True, eq=False, kw_only=True)
class Modes:
    """Float64 arrays with one value a mode, and the water that they share."""

    omega: Floats  # Ω, in rad/s, at a fixed point
    intrinsic: Floats  # the same as felt when drifting with the water
    kx: Floats  # rad/m
    ky: Floats
    phase: Floats  # ψ, in turns
    elevation: Floats  # m
    potential: Floats  # m²/s, at z = 0
    depth: float  # m; infinite in deep water
    gravity: float
    density: float
    current: Current | None = None  # which adds to the velocity; any Doppler shift is already in the modes
    paired: np.ndarray | None = None  # at second order, the modes whose bound waves (pairs.py) are added, in order

    def __len__(self) -> int:
        return len(self.omega)

    @property
    def count(self) -> int:
        """With the bound waves."""
        return len(self) + (0 if self.paired is None else len(self.paired) ** 2)

    def greatest(self, rates: Floats) -> float:
        """A bound on the size of a rate of phase, over these modes and their bound waves."""
        sizes = np.abs(rates)
        return float(max(sizes.max(), 0 if self.paired is None else 2 * sizes[self.paired].max()))

    def taken(self, indices: np.ndarray | None) -> "Modes":
        """Some of the modes, with no bound waves."""
        return replace(self, paired=None, **{name: getattr(self, name)[indices] for name in MODE_COLUMNS})

    def of_unit_height(self) -> "Modes":
        """The same free waves, each with an amplitude of 1 m."""
        return replace(self, elevation=np.ones(len(self)), potential=self.gravity / self.intrinsic)

    @cached_property
    def k(self) -> Floats:
        return np.hypot(self.kx, self.ky)

    @cached_property
    def vertical_k(self) -> Floats:
        """k tanh kh: the vertical gradient of the potential at z = 0, over the potential."""
        return self.k * np.tanh(self.k * self.depth)

    @property
    def finite_depth(self) -> float | None:
        """The depth as the profiles take it: None in deep water."""
        return None if math.isinf(self.depth) else self.depth

    @cached_property
    def per_x(self) -> Floats:
        """Turns of phase a metre."""
        return -self.kx / math.tau

    @cached_property
    def per_y(self) -> Floats:
        return -self.ky / math.tau

    @cached_property
    def per_time(self) -> Floats:
        return self.omega / math.tau

    def turns(self, x: ArrayLike, y: ArrayLike, time: ArrayLike) -> Floats:
        """θ in turns, at places and times that broadcast to one dimension: (places, modes)."""
        east, north, now = (np.reshape(value, (-1, 1)) for value in (x, y, time))
        return self.phase + self.per_x * east + self.per_y * north + self.per_time * now


@dataclass(frozen=True, eq=False, kw_only=True)
class StatedModes(Modes):
    """Modes for the field table that bring their own wave numbers, so that their arrays may be JAX's."""

    wavenumber: Floats
    vertical_wavenumber: Floats

    @cached_property
    def k(self) -> Floats:
        return self.wavenumber

    @cached_property
    def vertical_k(self) -> Floats:
        return self.vertical_wavenumber
