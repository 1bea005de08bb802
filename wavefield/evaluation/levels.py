"""The planes that one field needs at a set of depths, and how to mix them into its levels.

Depth profiles are smooth, so a few planes serve many levels: singular vectors where the levels are fixed,
and Chebyshev terms under Wheeler stretching, where the level differs from point to point.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from scipy import fft

from wavefield.base.checks import Floats
from wavefield.evaluation.request import Request
from wavefield.kernels.numerics import Array, complex_type, contract
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import Profile, continued_profile, profile, wheeler_level

# What dropped planes may add up to, over the field's standard deviation, even with every wave in phase.
DROPPED = {"float32": 4e-5, "float64": 1e-10}
_FEWEST_TO_MIX = 6


class FixedLevels(NamedTuple):
    rows: Array  # (planes, components) complex
    mix: Array | None = None  # (levels, planes), or None where each plane is a level

    def expand(self, planes: jax.Array, eta: jax.Array | None) -> jax.Array:
        if self.mix is None:
            return planes
        # One plain product a frame: a batched one would transpose its result.
        frames = planes.reshape(*planes.shape[:2], -1)
        mixed = partial(contract, "zr,rp->zp", self.mix)
        levels = mixed(frames[0]) if len(frames) == 1 else jax.lax.map(mixed, frames)
        return levels.reshape(len(planes), -1, *planes.shape[2:])


class WheelerLevels(NamedTuple):
    """Chebyshev terms in log(1 − scale·z), which spends them near the surface where short waves live."""

    rows: Array
    z: Array
    depth: Array | None
    scale: Array
    span: Array
    top: Array | None = None  # the level that z is then measured from, if none above it is needed

    def expand(self, planes: jax.Array, eta: jax.Array | None) -> jax.Array:
        level = wheeler_level(self.z[None, :, None, None], eta, self.depth, jnp)
        if self.top is not None:
            level = jnp.minimum(level - self.top, 0)
        terms = [planes[:, term, None] for term in range(planes.shape[1])]
        return chebyshev_sum(terms, _chebyshev_place(level, self.scale, self.span))


class PointLevels(NamedTuple):
    """For points that each have a depth of their own: a plane's weight is a Chebyshev series as in `WheelerLevels`,
    with a last term that grows with the height above still water."""

    rows: tuple[Array, ...]
    mixes: tuple[Array, ...] = ()  # each plane's terms; none for one plane that all the points lie in
    depth: Array | None = None
    scale: Array | None = None
    span: Array | None = None

    def place(self, z: Array, eta: jax.Array | None) -> jax.Array:
        """The series' variable at each point. With `eta`, the points follow Wheeler's rule."""
        assert self.scale is not None and self.span is not None
        level = jnp.minimum(z, 0) if eta is None else wheeler_level(z, eta, self.depth, jnp)
        return _chebyshev_place(level, self.scale, self.span)

    @staticmethod
    def weight(mix: jax.Array, place: jax.Array, z: Array) -> jax.Array:
        *terms, rising = mix
        return chebyshev_sum(terms, place) + rising * jnp.maximum(z, 0)


def _chebyshev_place(level: Array, scale: Array, span: Array) -> jax.Array:
    return jnp.minimum(jnp.log1p(-scale * level) * (2 / span) - 1, 1)


def chebyshev_sum(terms: Sequence[Array], s: jax.Array) -> jax.Array:
    nearer, farther = jnp.zeros_like(s), jnp.zeros_like(s)
    for term in terms[:0:-1]:  # Clenshaw's recurrence
        nearer, farther = 2 * s * nearer + term - farther, nearer
    return s * nearer + terms[0] - farther


Levels = FixedLevels | WheelerLevels


def plan_levels(modes: Modes, request: Request, z: Floats, device: jax.Device) -> dict[str, Levels]:
    z = np.maximum(z, -modes.depth)  # rounding may put it just under the bed
    return {name: jax.device_put(_field_levels(modes, name, z, request), device) for name in request.sums}


def _field_levels(modes: Modes, name: str, z: Floats, request: Request) -> Levels:
    gain, kind, dtype = FIELDS[name].gain(modes), FIELDS[name].profile, request.dtype
    if kind is None:
        return FixedLevels(gain[None].astype(complex_type(dtype)))
    if request.follows_surface(name):
        return _wheeler_levels(modes, kind, gain, z, dtype)
    profiles = continued_profile(kind, modes.k, z[:, None], modes.finite_depth, request.stretching)
    if len(z) >= _FEWEST_TO_MIX and gain.any():
        weighted = profiles * np.abs(gain)
        right, values, left = np.linalg.svd(weighted.T, full_matrices=False)
        sizes = np.abs(left) * (values * np.abs(right).sum(axis=0))[:, None]
        strongest = min(np.linalg.norm(weighted, axis=1).max(), np.linalg.norm(gain))
        rank = _terms_needed(sizes, DROPPED[dtype] * strongest / np.sqrt(2))
        if rank <= 0.8 * len(z):
            mix = np.pad(left[:rank].T, ((0, 0), (0, max(0, rank - len(left)))))
            return FixedLevels(((mix.T @ profiles) * gain).astype(complex_type(dtype)), mix.astype(dtype))
    return FixedLevels((profiles * gain).astype(complex_type(dtype)))


def _terms_needed(sizes: Floats, allowed: float) -> int:
    """How many leading rows leave at most `allowed` in every column; even, so similar seas share a kernel."""
    tails = np.cumsum(sizes[::-1], axis=0)[::-1].max(axis=1)
    needed = max(1, int(np.count_nonzero(tails > allowed)))
    return needed + needed % 2


def _wheeler_levels(modes: Modes, kind: Profile, gain: np.ndarray, z: Floats, dtype: str) -> WheelerLevels:
    terms, scale, span = _terms_of(modes, kind, gain, _deepest_wheeler(modes, z), DROPPED[dtype])
    rows = (terms * gain).astype(complex_type(dtype))
    return WheelerLevels(rows, z.astype(dtype), *series_scales(modes.finite_depth, scale, span, dtype))


def series_scales(depth: float | None, scale: float, span: float, dtype: str) -> tuple[Array | None, Array, Array]:
    return None if depth is None else np.asarray(depth, dtype), np.asarray(scale, dtype), np.asarray(span, dtype)


def point_levels(modes: Modes, name: str, z: Floats, request: Request, factor: Floats) -> PointLevels:
    """The planes for one sum at points of these heights. Each mode's coefficient is multiplied by `factor`."""
    gain, kind, dtype, depth = FIELDS[name].gain(modes), FIELDS[name].profile, request.dtype, modes.finite_depth
    if kind is None or not gain.any():
        return PointLevels(((gain * factor).astype(complex_type(dtype)),))
    wheeler = request.follows_surface(name)
    lowest, highest = np.maximum([z.min(), z.max()], -modes.depth)
    at = partial(continued_profile, kind, modes.k, depth=depth, stretching=request.stretching)
    if lowest == highest and not wheeler:
        return PointLevels(((at(lowest) * gain * factor).astype(complex_type(dtype)),))
    deepest = _deepest_wheeler(modes, z) if wheeler else min(lowest, 0)
    terms, scale, span = _terms_of(modes, kind, gain, deepest, DROPPED[dtype] / 2)
    height = highest if highest > 0 else 1.0
    basis = np.vstack([terms, at(max(highest, 0)) - at(0.0)])
    # Fewer planes than terms serve, as for fixed levels.
    right, values, left = np.linalg.svd((basis * np.abs(gain)).T, full_matrices=False)
    sizes = np.abs(left).sum(axis=1) * values * np.abs(right).sum(axis=0)
    mix = left[: _terms_needed(sizes[:, None], DROPPED[dtype] * float(np.linalg.norm(gain)) / np.sqrt(2))]
    return PointLevels(
        tuple(((mix @ basis) * gain * factor).astype(complex_type(dtype))),
        tuple(np.column_stack([mix[:, :-1], mix[:, -1] / height]).astype(dtype)),
        *series_scales(depth, scale, span, dtype),
    )


def _deepest_wheeler(modes: Modes, z: Floats) -> float:
    """The lowest still-water level that any z maps to: it is under the highest crest."""
    return float(wheeler_level(z.min(), modes.elevation.sum(), modes.finite_depth))


def _terms_of(
    modes: Modes, kind: Profile, gain: np.ndarray, deepest: float, dropped: float
) -> tuple[Floats, float, float]:
    allowed = dropped * float(np.linalg.norm(gain)) / np.sqrt(2)
    return chebyshev_terms(kind, modes.k, modes.finite_depth, np.abs(gain), deepest, allowed)


def chebyshev_terms(
    kind: Profile, k: Floats, depth: float | None, sizes: Floats, deepest: float, allowed: float, top: float = 0.0
) -> tuple[Floats, float, float]:
    """The profiles from `top` down to `deepest` as (terms, modes), with the scale and the span of their variable."""
    scale = k.max() / 2
    span = max(float(np.log1p(scale * (top - deepest))), 1e-6 * min(1, scale * (depth or math.inf)))
    for nodes in (16, 32, 64, 128, 256):
        terms = chebyshev_series(profile(kind, k, top + chebyshev_levels(nodes, scale, span)[:, None], depth))
        needed = _terms_needed((np.abs(terms) @ sizes)[:, None], allowed)
        if needed <= nodes - 4:
            break
    return terms[:needed], scale, span


def chebyshev_levels(count: int, scale: float, span: float) -> Floats:
    s = np.cos(np.pi * (np.arange(count) + 0.5) / count)
    return -np.expm1(span * (s + 1) / 2) / scale


def chebyshev_series(at_levels: Floats) -> Floats:
    """Values at those levels → the terms of the series through them, along the first axis."""
    terms = fft.dct(at_levels, axis=0) / len(at_levels)
    terms[0] /= 2
    return terms
