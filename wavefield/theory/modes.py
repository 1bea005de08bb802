"""Modes: what the physics hands to the evaluation.

    η = Σ elevation · cos θ        φ = −Σ potential · cosh k(z+h)/cosh kh · sin θ        θ = Ωt − K·x + ψ

Nothing here ties Ω to K or the potential to the elevation, so a mode may be a free wave, a wave on a current or
a bound wave.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.theory.bed import Bed
from wavefield.theory.change import Change, History, Ramp
from wavefield.theory.current import Current
from wavefield.theory.profiles import drift_profile, profile
from wavefield.theory.stream_function import SteepWave
from wavefield.theory.twins import group_twins, merged_energy

PerMode = Annotated[Floats, "modes"]

MODE_COLUMNS = ("omega", "intrinsic", "kx", "ky", "phase", "elevation", "potential")

# Beyond this many turns, float64's rounding of a phase passes 1e-5.
_MOST_TURNS = 1e10
_SLOWEST_RATE = 2.0**-40  # bounds even a coordinate that no wave varies along
# 2π as a part of 24 bits, and the rest to more digits than math.tau has.
_TAU_HEAD, _TAU_TAIL = 6.2831854820251465, -1.748455600074497e-07


@dataclass(frozen=True, eq=False, kw_only=True)
class Modes:
    """A list of modes, and the water that they share. The arrays are float64, or else JAX's within a kernel."""

    omega: PerMode  # Ω, in rad/s, at a fixed point
    intrinsic: PerMode  # the same as felt when drifting with the water
    kx: PerMode  # rad/m
    ky: PerMode
    phase: PerMode  # ψ, in turns
    elevation: PerMode  # m
    potential: PerMode  # m²/s, at z = 0
    depth: float  # m; infinite in deep water
    gravity: float
    density: float
    current: Current | None = None  # which adds to the velocity; any Doppler shift is already in the modes
    paired: np.ndarray | None = None  # at second order, the indices of the modes that make bound waves (pairs.py)
    change: Change | None = None  # which multiplies the amplitudes, by at most 1
    steep: SteepWave | None = None  # the wave whose harmonics these are, if they are not free
    bed: Bed | None = None  # which slopes; the modes and the depth are then those at its first point (shoaling.py)
    breaking: bool = True  # on that bed

    def __len__(self) -> int:
        return len(self.omega)

    @property
    def count(self) -> int:
        """The number of modes, with the bound waves."""
        return len(self) + (0 if self.paired is None else len(self.paired) ** 2)

    def greatest(self, rates: PerMode) -> float:
        """A bound on the size of a rate of phase, over these modes and their bound waves."""
        sizes = np.abs(rates)
        return float(max(sizes.max(), 0 if self.paired is None else 2 * sizes[self.paired].max()))

    def select(self, indices: np.ndarray | None) -> "Modes":
        """Return some of the modes, with no bound waves."""
        columns = {name: getattr(self, name)[indices] for name in MODE_COLUMNS}
        return replace(self, paired=None, change=self.change and self.change.select(indices), **columns)

    @property
    def history(self) -> History | None:
        return None if self.change is None else self.change.history

    def with_ramp(self, ramp: Ramp | None) -> "Modes":
        return self if ramp is None else replace(self, change=Change(ramp, self.history))

    def strength(self, time: ArrayLike) -> Annotated[Floats, "times modes"]:
        """What multiplies the amplitudes. An axis along which it does not vary may have length 1."""
        return np.ones((1, 1)) if self.change is None else self.change.strength(time)

    @property
    def top(self) -> float:
        """The z up to which the depth profiles hold."""
        return 0.0 if self.steep is None else self.steep.crest

    def measure_from_top(self) -> "Modes":
        """Return the same flow with z counted from `top`, so that every profile is at most 1."""
        if not (top := self.top):
            return self
        potential = self.potential * profile("cosh", self.k, np.asarray(top), self.finite_depth)
        return replace(self, potential=potential, depth=self.depth + top)

    def with_unit_height(self) -> "Modes":
        """Return the same free waves, each with an amplitude of 1 m."""
        return replace(self, elevation=np.ones(len(self)), potential=self.gravity / self.intrinsic)

    @cached_property
    def k(self) -> PerMode:
        return abs(self.kx + 1j * self.ky)  # JAX's hypot has wrong second derivatives at 45°

    @cached_property
    def vertical_k(self) -> PerMode:
        """k tanh kh: the vertical gradient of the potential at z = 0, over the potential."""
        return self.k if self.finite_depth is None else self.k * namespace_of(self.k).tanh(self.k * self.depth)

    @cached_property
    def twins(self) -> Annotated[np.ndarray, "modes"]:
        """For each mode, the index of the first that is the same wave."""
        first, which = group_twins(self.omega, np.degrees(np.arctan2(self.ky, self.kx)))
        return first[which]

    @cached_property
    def energy(self) -> PerMode:
        """Each wave's a². That of twins stands with the first of them."""
        if (self.twins == np.arange(len(self))).all():
            return self.elevation**2
        return merged_energy(self.elevation * np.exp(1j * math.tau * self.phase), self.twins)

    @cached_property
    def energy_at_records(self) -> Annotated[Floats, "records modes"]:
        """The same at each record of the history."""
        assert self.history is not None
        if (self.twins == np.arange(len(self))).all():
            return self.history.energy * self.elevation**2
        phasors = self.elevation * np.exp(1j * math.tau * self.phase)
        return merged_energy(np.sqrt(self.history.energy) * phasors, self.twins)

    @property
    def finite_depth(self) -> float | None:
        """The depth as the profiles take it, which is None in deep water."""
        return None if isinstance(self.depth, float) and math.isinf(self.depth) else self.depth

    @cached_property
    def per_x(self) -> PerMode:
        """The turns of phase in a metre."""
        return -self.kx / math.tau

    @cached_property
    def per_y(self) -> PerMode:
        return -self.ky / math.tau

    @cached_property
    def per_time(self) -> PerMode:
        return self.omega / math.tau

    def reach(self, coordinate: str) -> float:
        """How far "x", "y" or "time" may lie from the origin before float64 loses the phases."""
        return _MOST_TURNS / max(float(np.abs(getattr(self, f"per_{coordinate}")).max()), _SLOWEST_RATE)

    def turns(self, x: ArrayLike, y: ArrayLike, time: ArrayLike) -> Annotated[Floats, "places modes"]:
        """θ in turns, less some whole ones, at places and times that broadcast to one dimension."""
        in_space = self.per_x * np.reshape(x, (-1, 1)) + self.per_y * np.reshape(y, (-1, 1))
        return self.turns_at_origin(time) + in_space

    def turns_at_origin(self, time: ArrayLike) -> Annotated[Floats, "times modes"]:
        """The same at x = y = 0. It is as exact at a Unix time as near t = 0.

        Frequencies and times are each split into 24 bits and a small rest. The product of the leading parts is then
        exact in float64, so its whole turns drop out with no loss.
        """
        (head, tail), now = self._split_frequencies, np.asarray(time, float).reshape(-1, 1)
        leading = _leading_bits(now)
        turns = head * leading
        turns -= np.rint(turns)
        turns += head * (now - leading)
        turns += tail * now
        turns += self.phase
        return turns

    def stokes_drift(self, z: Annotated[Any, "levels"], energy: PerMode) -> Annotated[Any, "2 levels"]:
        """Σ a²σK · cosh 2k(z+h) / (2 sinh² kh), along x and y, in m/s. `energy` is each wave's a²."""
        decay = drift_profile(self.k[None], z[:, None], self.finite_depth)
        size = energy * self.intrinsic
        return namespace_of(decay).stack([(decay * (size * along)[None]).sum(axis=1) for along in (self.kx, self.ky)])

    @cached_property
    def _split_frequencies(self) -> tuple[PerMode, PerMode]:
        head = _leading_bits(self.per_time)
        return head, (self.omega - head * _TAU_HEAD - head * _TAU_TAIL) / math.tau


def _leading_bits(values: Floats) -> Floats:
    return values.astype(np.float32).astype(np.float64)
