"""Second-order bound waves (Sharma and Dean). Each pair of free waves i and j makes a sum and a difference wave:

    Ω = σi ± σj        K = ki ± kj        q = g² (ki·kj)/(σi σj) ∓ σi σj        r = σ³ / sinh² kh
    B = (2Ωq + ri ± rj) / 4(Ω² − g|K| tanh |K|h)        E = (ΩB + (σi² + σj² − q)/4) / g

Its elevation is ai aj E and its potential ai aj B, twice over where i ≠ j. N waves make a square of N² such modes:
the sums stand on and above its diagonal, and the differences below. `xp` is numpy or jax.numpy.
"""

import math
from collections.abc import Iterator
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.errors import InputError
from wavefield.theory.modes import Modes, StatedModes

MOST_PAIRED = 4096
_LEAST_K = 1e-14  # rad/m. Opposed waves make a mode with no wave number, which the depth profiles divide by
_IN_CACHE = 2**14  # pairs


def usual_cutoff(hs: Any, gravity: Any, xp: ModuleType = np) -> Any:
    """√(2g/Hs), in rad/s. Shorter waves ride on the long ones, and a series about still water diverges for them."""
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


def twins_of(modes: Modes) -> np.ndarray:
    """For each mode, the index of the first that has its frequency and heading. Twins are one wave."""
    heading = np.round(np.arctan2(modes.ky, modes.kx) / math.tau, 12) % 1
    keys = np.round(np.log(modes.omega), 12) + 1j * np.round(heading, 12)
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return first[which]


class Parents(NamedTuple):
    """Free waves, as pairs need them."""

    position: Any  # among the sea's components
    twin: Any
    sigma: Any
    kx: Any
    ky: Any
    amplitude: Any
    bed_term: Any  # r

    @classmethod
    def of(cls, modes: Modes, twins: Any, depth: Any, xp: ModuleType = np) -> "Parents":
        """`depth` is None in deep water."""
        bed_term = 0 * modes.k
        if depth is not None:
            bed_term = modes.intrinsic**3 * 4 * xp.exp(-2 * modes.k * depth) / xp.expm1(-2 * modes.k * depth) ** 2
        return cls(xp.arange(len(modes)), twins, modes.intrinsic, modes.kx, modes.ky, modes.elevation, bed_term)

    def taken(self, indices: Any) -> "Parents":
        return Parents(*(column[indices] for column in self))


def bound_modes(left: Parents, right: Parents, depth: Any, gravity: Any, density: Any, xp: ModuleType = np) -> Modes:
    """Some rows of the square, (left, right). They carry no phase or ω: those are their parents', summed or less."""
    i, j = Parents(*(column[:, None] for column in left)), Parents(*(column[None] for column in right))
    one = xp.ones((), left.sigma.dtype)
    sign = xp.where(j.position >= i.position, one, -one)
    sigma, kx, ky = i.sigma + sign * j.sigma, i.kx + sign * j.kx, i.ky + sign * j.ky
    k = xp.sqrt(kx * kx + ky * ky + _LEAST_K**2)
    vertical_k = k if depth is None else k * xp.tanh(k * depth)

    per_i, per_j = gravity / i.sigma, gravity / j.sigma
    q = (per_i * i.kx) * (per_j * j.kx) + (per_i * i.ky) * (per_j * j.ky) - sign * i.sigma * j.sigma
    steady = sigma == 0  # equal frequencies leave a pattern in η, and no flow
    detuning = xp.where(steady, 1, 4 * (sigma * sigma - gravity * vertical_k))
    potential = xp.where(steady, 0, 2 * sigma * q + i.bed_term + sign * j.bed_term) / detuning
    elevation = (sigma * potential + (i.sigma**2 + j.sigma**2 - q) / 4) / gravity

    # A wave less itself is left out, so the mean level stays at 0.
    count = xp.where(j.position == i.position, one, xp.where((j.twin == i.twin) & (sign < 0), 0, 2 * one))
    size = count * i.amplitude * j.amplitude
    return StatedModes(
        omega=sigma,
        intrinsic=sigma,
        kx=kx,
        ky=ky,
        phase=xp.zeros(()),
        elevation=size * elevation,
        potential=size * potential,
        wavenumber=k,
        vertical_wavenumber=vertical_k,
        depth=math.inf if depth is None else depth,
        gravity=gravity,
        density=density,
    )


def paired_parents(modes: Modes) -> Parents:
    return Parents.of(modes, twins_of(modes), modes.finite_depth).taken(modes.paired)


def bound_rows(modes: Modes) -> Iterator[Modes]:
    """The whole square, a few rows at a time."""
    parents = paired_parents(modes)
    count = len(parents.position)
    for rows in even_slices(count, _IN_CACHE / count):
        yield bound_modes(parents.taken(rows), parents, modes.finite_depth, modes.gravity, modes.density)


def mean_pressure(parents: Parents, energy: Any, density: Any) -> Any:
    """ρg Σ a²k / (2 sinh 2kh), in Pa, with which the bed bears just the water's weight. `energy` is each wave's a²."""
    return density * (energy * parents.bed_term / parents.sigma).sum() / 4
