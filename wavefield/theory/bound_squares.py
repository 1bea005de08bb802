"""The elevation of the bound waves, approximated by the squares of a few first-order sums.

    η₂ = cos θᵀ A cos θ + sin θᵀ B sin θ

A and B hold the elevations of every pair, and have few large eigenvalues. Each that is kept costs one sum over N waves,
where the exact surface takes N².
"""

from typing import Annotated

import numpy as np

from wavefield.base.checks import Floats
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import bound_rows

# What is left out may have this share of the standard deviation of η, and this share of the bound waves' own.
_OF_SURFACE, _OF_ITSELF = 0.01, 0.15
_PLANES = (4, 8, 12, 16, 24)  # few counts, so that like seas share a compiled kernel
_SEARCHED = 32  # directions, among which the largest eigenvectors are sought


class BoundSquares:
    """η₂ = mean + Σ weight · plane², in m, where each plane is Re Σ gain · exp(iθ) over the modes that pair."""

    weights: Annotated[Floats, "planes"]
    gains: Annotated[np.ndarray, "planes modes"]

    def __init__(self, modes: Modes, sway: float) -> None:
        self.modes = modes.select(modes.paired)
        square = np.concatenate([rows.elevation for rows in bound_rows(modes)])
        of_sines = np.tril(square, -1) - np.triu(square)
        if sway:
            slopes = self.modes.elevation * np.array([self.modes.kx, self.modes.ky])
            of_sines += sway * (slopes / self.modes.vertical_k).T @ slopes  # ξ·∇η
        forms = [(half + half.T) / 2 for half in (square, of_sines)]
        (cosines, along_cosines), (sines, along_sines) = map(_largest_eigenpairs, forms)
        values, gains = np.append(cosines, sines), np.concatenate([along_cosines, -1j * along_sines])
        ranking = np.argsort(-np.abs(values))

        variance = sum(np.vdot(form, form) for form in forms) / 2
        allowed = min(_OF_SURFACE**2 * np.sum(modes.elevation**2) / 2, _OF_ITSELF**2 * variance)
        enough = (count for count in _PLANES if variance - np.sum(values[ranking[:count]] ** 2) / 2 <= allowed)
        kept = ranking[: next(enough, _PLANES[-1])]
        self.weights, self.gains = values[kept], gains[kept]
        self.mean = float(sum(map(np.trace, forms)) - self.weights.sum()) / 2  # of what is left out

    @classmethod
    def from_modes(cls, modes: Modes, sway: float = 0.0) -> "BoundSquares | None":
        """The squares for these modes, or None if they make no bound waves.

        A surface that is drawn through its particles has sharp crests already. If `sway` is the share of their
        horizontal motion that it shows, the result is the lift that it still lacks at each particle's rest position.
        """
        return None if modes.paired is None else cls(modes, sway)

    def height(self, planes: Annotated[np.ndarray, "... planes"]) -> np.ndarray:
        """η₂ from the values of the planes."""
        return self.mean + np.einsum("...p,p", np.square(planes), self.weights.astype(planes.dtype))

    def at(self, x: Floats, y: Floats, time: float) -> Floats:
        """η₂ at a few points, by summing the planes directly."""
        waves = self.modes.strength(time) * np.exp(2j * np.pi * self.modes.turns(x, y, time))
        return self.height((waves @ self.gains.T).real)


def _largest_eigenpairs(form: Annotated[Floats, "modes modes"]) -> tuple[Floats, Annotated[Floats, "searched modes"]]:
    """The largest eigenvalues of a symmetric matrix and their vectors, by subspace iteration from a fixed start."""
    basis = np.random.default_rng(0).standard_normal((len(form), _SEARCHED))
    for _ in range(3):
        basis = np.linalg.qr(form @ basis)[0]
    values, vectors = np.linalg.eigh(basis.T @ form @ basis)
    return values, (basis @ vectors).T
