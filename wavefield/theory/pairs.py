"""Second-order bound waves (Sharma and Dean). Each pair of free waves i and j makes a sum and a difference wave:

    Ω = σi ± σj        K = ki ± kj        q = g² (ki·kj)/(σi σj) ∓ σi σj        r = σ³ / sinh² kh
    B = (2Ωq + ri ± rj) / 4(Ω² − g|K| tanh |K|h)        E = (ΩB + (σi² + σj² − q)/4) / g

Its elevation is ai aj E and its potential ai aj B, twice over where i ≠ j. N waves make a square of N² such modes:
the sums stand on and above its diagonal, and the differences below. Arrays may be NumPy's or JAX's.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple

import numpy as np

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.errors import InputError
from wavefield.theory.modes import Modes, PerMode

MOST_PAIRED = 4096
_LEAST_K = 1e-14  # rad/m. Opposed waves make a mode with no wave number, which the depth profiles divide by
PAIRS_IN_CACHE = 2**14


def usual_cutoff(hs: Any, gravity: Any) -> Any:
    """√(2g/Hs), in rad/s. Shorter waves ride on the long ones, and a series about still water diverges for them."""
    xp = namespace_of(hs)
    return xp.sqrt(2 * gravity / xp.maximum(hs, 1e-30))


def paired_among(intrinsic: Floats, cutoff: float) -> np.ndarray:
    """The indices of the waves that form pairs, for a `cutoff` in rad/s."""
    paired = np.flatnonzero(intrinsic <= cutoff * (1 + 1e-12))  # a cutoff typed in Hz takes the wave right on it
    if len(paired) > MOST_PAIRED:
        fitting = np.partition(intrinsic, MOST_PAIRED)[MOST_PAIRED] / math.tau * (1 - 1e-3)
        raise InputError(
            f"second order would pair {len(paired):,} components, which makes {len(paired) ** 2:,} bound waves; the "
            f"limit is {MOST_PAIRED:,} and {MOST_PAIRED**2:,}. Use fewer components, or pair only those up to a "
            f"cutoff of {fitting:.4g} Hz or less"
        )
    return paired


class Closeness(NamedTuple):
    """What keeps the differences of nearly equal waves accurate, where the waves themselves are rounded to float32.

    A wave's place is its log ω and its heading in turns. It is held in two parts, the first of which is exact.
    """

    head: Annotated[Any, "modes 2"]
    rest: Annotated[Any, "modes 2"]
    slopes: Annotated[Any, "modes 4 2"] = None  # of σ, kx, ky and r, along those two coordinates

    @classmethod
    def find(cls, modes: Modes, dtype: str) -> "Closeness | None":
        """Return None if no two of the waves are so close that subtraction would lose its digits."""
        place = np.column_stack([np.log(modes.omega), np.arctan2(modes.ky, modes.kx) / math.tau])
        head = np.round(place * 2**16) / 2**16
        found, waves = cls(head, place - head), np.unique(modes.twins)
        for some in even_slices(len(waves), PAIRS_IN_CACHE / len(waves)):
            if np.count_nonzero(found.gaps(waves[some, None], waves[None], dtype)[1]) > some.stop - some.start:
                return found
        return None

    def gaps(self, i: Any, j: Any, dtype: Any) -> tuple[Annotated[Any, "rows columns 2"], Any]:
        """Return the differences in place between waves i and j, and which of those pairs are close."""
        xp, whole = namespace_of(self.head, i), self.head[i] - self.head[j]
        gaps = xp.where(np.array([[[False, True]]]), whole - xp.round(whole), whole) + (self.rest[i] - self.rest[j])
        # At this gap, rounding costs a subtraction as much as curvature costs the trapezoid rule.
        return gaps, xp.abs(gaps[..., 0]) + math.tau * xp.abs(gaps[..., 1]) < float(np.finfo(dtype).eps) ** (1 / 3)


class Parents(NamedTuple):
    """The free waves that pair, and the water that they are in."""

    twin: Annotated[np.ndarray, "modes"]
    sigma: PerMode
    kx: PerMode
    ky: PerMode
    amplitude: PerMode
    bed_term: PerMode  # r
    depth: float | None  # None in deep water
    gravity: float
    density: float
    closeness: Closeness | None = None

    @classmethod
    def from_modes(cls, modes: Modes, twins: np.ndarray | None = None) -> "Parents":
        """All of the modes pair. Give their `twins` if the arrays are JAX's."""
        xp, depth, bed_term = namespace_of(modes.k), modes.finite_depth, 0 * modes.k
        if depth is not None:
            bed_term = modes.intrinsic**3 * 4 * xp.exp(-2 * modes.k * depth) / xp.expm1(-2 * modes.k * depth) ** 2
        twins = modes.twins if twins is None else twins
        return cls(
            twins, modes.intrinsic, modes.kx, modes.ky, modes.elevation, bed_term, depth, modes.gravity, modes.density
        )

    @property
    def additive(self) -> tuple[PerMode, ...]:
        """What a pair has the sum or the difference of."""
        return self.sigma, self.kx, self.ky, self.bed_term

    def bound_modes(self, rows: Annotated[np.ndarray, "rows"]) -> Modes:
        """Some rows of the square, as arrays (rows, parents). A row beyond the square has no size.

        They carry no phase or ω of their own: those are the sum or the difference of their parents'.
        """
        xp, gravity, columns = namespace_of(rows, self.sigma), self.gravity, np.arange(len(self.sigma))[None]
        first = xp.minimum(rows, len(self.sigma) - 1)[:, None]
        i, j = self._pick(first), self._pick(None)
        one = xp.ones((), self.sigma.dtype)
        sign = xp.where(columns >= rows[:, None], one, -one)
        combined = [own + sign * other for own, other in zip(i.additive, j.additive, strict=True)]
        if (closeness := self.closeness) is not None:
            gaps, is_close = closeness.gaps(first, columns, one.dtype)
            steps = ((closeness.slopes[first] + closeness.slopes[columns]) * gaps[:, :, None]).sum(axis=-1) / 2
            combined = [xp.where(is_close & (sign < 0), steps[..., n], plain) for n, plain in enumerate(combined)]
        sigma, kx, ky, bed_term = combined
        k = xp.sqrt(kx * kx + ky * ky + _LEAST_K**2)
        vertical_k = k if self.depth is None else k * xp.tanh(k * self.depth)

        per_i, per_j = gravity / i.sigma, gravity / j.sigma
        q = (per_i * i.kx) * (per_j * j.kx) + (per_i * i.ky) * (per_j * j.ky) - sign * i.sigma * j.sigma
        steady = sigma == 0  # equal frequencies leave a pattern in η, and no flow
        detuning = xp.where(steady, 1, 4 * (sigma * sigma - gravity * vertical_k))
        potential = xp.where(steady, 0, 2 * sigma * q + bed_term) / detuning
        elevation = (sigma * potential + (i.sigma**2 + j.sigma**2 - q) / 4) / gravity

        # A component's difference with itself would shift the mean level, so we leave it out.
        count = xp.where(columns == rows[:, None], one, xp.where((j.twin == i.twin) & (sign < 0), 0, 2 * one))
        size = count * (i.amplitude * (rows[:, None] < len(self.sigma))) * j.amplitude
        bound = Modes(
            omega=sigma,
            intrinsic=sigma,
            kx=kx,
            ky=ky,
            phase=xp.zeros(()),
            elevation=size * elevation,
            potential=size * potential,
            depth=math.inf if self.depth is None else self.depth,
            gravity=gravity,
            density=self.density,
        )
        vars(bound).update(k=k, vertical_k=vertical_k)  # already known, and never quite 0
        return bound

    def mean_pressure(self, energy: Annotated[Any, "frames modes"]) -> Any:
        """ρg Σ a²k / (2 sinh 2kh), in Pa, with which the bed bears just the water's weight. `energy` is each a²."""
        return self.density * (energy * (self.bed_term / self.sigma)[None]).sum(axis=-1) / 4

    def _pick(self, index: Any) -> "Parents":
        return self._replace(**{name: getattr(self, name)[index] for name in self._fields[:6]})


def bound_rows(modes: Modes) -> Iterator[Modes]:
    """Yield the whole square, a few rows at a time."""
    parents = Parents.from_modes(modes.select(modes.paired))
    rows = np.arange(len(parents.sigma))
    for some in even_slices(len(rows), PAIRS_IN_CACHE / len(rows)):
        yield parents.bound_modes(rows[some])
