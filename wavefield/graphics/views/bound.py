"""The bound waves of a second-order sea, as the squares of a few first-order planes.

    η₂ = cos θᵀ A cos θ + sin θᵀ B sin θ

A and B hold the elevations of every pair, and have few large eigenvalues. Each that is kept costs one sum over N waves,
where the exact surface takes N².
"""

from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
from scipy.interpolate import CubicSpline

from wavefield.base.checks import Floats
from wavefield.graphics.views.textures import GridStack, Layout
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.pairs import bound_rows

# What is left out may have this share of the standard deviation of η, and this share of the bound waves' own.
_OF_SURFACE, _OF_ITSELF = 0.01, 0.15
_PLANES = (4, 8, 12, 16, 24)  # few counts, so that like seas share a compiled kernel
_SEARCHED = 32  # directions, among which the largest eigenvectors are sought


def first_order(sea: Sea) -> Sea:
    return sea if sea.order == 1 else replace(sea, order=1)


class Bound:
    """η₂ = `level` + Σ `weights` · plane², in m. `gains` are the planes', (planes, modes)."""

    def __init__(self, sea: Sea, sway: float) -> None:
        modes = modes_of(sea)
        self.modes = modes.taken(modes.paired)
        square = np.concatenate([rows.elevation for rows in bound_rows(modes)])
        of_sines = np.tril(square, -1) - np.triu(square)
        if sway:
            slopes = self.modes.elevation * np.array([self.modes.kx, self.modes.ky])
            of_sines += sway * (slopes / self.modes.vertical_k).T @ slopes  # ξ·∇η
        forms = [(half + half.T) / 2 for half in (square, of_sines)]
        (cosines, along_cosines), (sines, along_sines) = map(_largest_eigenpairs, forms)
        values, gains = np.append(cosines, sines), np.concatenate([along_cosines, -1j * along_sines])
        order = np.argsort(-np.abs(values))

        variance = sum(np.vdot(form, form) for form in forms) / 2
        allowed = min((_OF_SURFACE * sea.hs / 4) ** 2, _OF_ITSELF**2 * variance)
        enough = (count for count in _PLANES if variance - np.sum(values[order[:count]] ** 2) / 2 <= allowed)
        kept = order[: next(enough, _PLANES[-1])]
        self.weights, self.gains = values[kept], gains[kept]
        self.level = float(sum(map(np.trace, forms)) - self.weights.sum()) / 2  # the mean of what is left out

    @classmethod
    def of(cls, sea: Sea, sway: float = 0.0) -> "Bound | None":
        """None for a sea that has no bound waves.

        A surface that is drawn through its particles has sharp crests already. Give it the share of their `sway` that
        it shows, and this is the lift that it still lacks, at each particle's rest position.
        """
        return None if sea.order == 1 or modes_of(sea).paired is None else cls(sea, sway)

    def height(self, planes: np.ndarray) -> np.ndarray:
        """`planes` has them along its last axis."""
        return self.level + np.einsum("...p,p", np.square(planes), self.weights.astype(planes.dtype))

    def at(self, x: Floats, y: Floats, time: float) -> Floats:
        """At a few points."""
        return self.height((np.exp(2j * np.pi * self.modes.turns(x, y, time)) @ self.gains.T).real)

    def stack(self, shape: tuple[int, int]) -> GridStack:
        """Grids of planes, for `height`."""
        return GridStack(self.modes, self.gains, shape, vector=False)


class BoundGrid:
    """On even axes, in m. `y` may be a single place."""

    def __init__(self, bound: Bound, x: Floats, y: Floats) -> None:
        self._bound, self._rows = bound, len(y)
        self._stack = bound.stack((max(len(y), 2), len(x)))
        steps = np.array([[x[1] - x[0], np.ptp(y[:2])]])
        self._layout = Layout(np.array([[x[0], y[0]]]), steps, steps)

    def __call__(self, time: float, origin: Floats | None = None) -> np.ndarray:
        planes = self._stack(self._layout, np.zeros(2) if origin is None else origin, 0.0, time)
        return self._bound.height(np.asarray(planes)[0, : self._rows])


class FineSlopes:
    """The slopes of heights that are known on the axes `x` and `y`, on a finer grid of this `shape` over them."""

    def __init__(self, x: Floats, y: Floats, shape: tuple[int, int]) -> None:
        self._splines = jax.device_put([_spline_weights(at, count) for at, count in zip((y, x), shape, strict=True)])

    def __call__(self, heights: np.ndarray) -> np.ndarray:
        """(rows, columns, 2)."""
        return np.asarray(_spline_slopes(heights.astype(np.float32), *self._splines))


def _spline_weights(axis: Floats, count: int) -> np.ndarray:
    """For the value and for the slope at `count` even places: (2, count, points of the axis)."""
    spline, places = CubicSpline(axis, np.eye(len(axis))), np.linspace(axis[0], axis[-1], count)
    return np.array([spline(places), spline(places, 1)], np.float32)


@jax.jit
def _spline_slopes(heights: np.ndarray, down: jax.Array, across: jax.Array) -> jax.Array:
    with jax.default_matmul_precision("highest"):
        return jnp.stack([down[0] @ heights @ across[1].T, down[1] @ heights @ across[0].T], axis=-1)


def _largest_eigenpairs(form: Floats) -> tuple[Floats, Floats]:
    """By subspace iteration from a fixed start. The vectors are rows."""
    basis = np.random.default_rng(0).standard_normal((len(form), _SEARCHED))
    for _ in range(3):
        basis = np.linalg.qr(form @ basis)[0]
    values, vectors = np.linalg.eigh(basis.T @ form @ basis)
    return values, (basis @ vectors).T
