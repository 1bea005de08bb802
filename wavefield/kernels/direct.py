"""The direct sum, for scattered points: Σ weight · decay · cos θ, or the same with sin θ."""

from collections.abc import Mapping
from typing import Annotated, NamedTuple

import jax
import numpy as np

from wavefield.kernels.numerics import Array, row_products
from wavefield.kernels.phase import cos_turns, sin_turns

# A factor for each point and wave, under the names of the sums that share it.
Decays = Mapping[tuple[str, ...], Annotated[jax.Array, "points waves"] | float]


class Weights(NamedTuple):
    """Each named sum's weights, one for each wave."""

    of_cosine: dict[str, Array]
    of_sine: dict[str, Array]

    @classmethod
    def from_gains(cls, gains: Mapping[str, Array]) -> "Weights":
        """The weights of the sums Re Σ gain · exp(iθ), where each array of gains is either real or imaginary."""
        return cls(
            {name: gain for name, gain in gains.items() if np.isrealobj(gain)},
            {name: -gain.imag for name, gain in gains.items() if np.iscomplexobj(gain)},
        )


def points_in_a_table(memory: float, waves: int, platform: str) -> int:
    """A table is cache-sized on a CPU, and as large as the budget allows elsewhere."""
    return max(1, int(min(memory / 128, 2**20 if platform == "cpu" else 2**26) / waves))


def instant_sums(
    turns: Annotated[jax.Array, "points waves"], weights: Weights, decays: Decays
) -> dict[str, Annotated[jax.Array, "points"]]:
    """Sum the waves for θ = `turns`."""
    sums: dict[str, jax.Array] = {}
    waves = (cos_turns(turns), weights.of_cosine), (sin_turns(turns), weights.of_sine)
    for names, decay in decays.items():
        for wave, rows in waves:
            table = wave * decay
            # A product for each sum is quicker than one with a few rows.
            sums.update({name: row_products(table, rows[name][None])[:, 0] for name in names if name in rows})
    return sums


def series_sums(
    turns: Annotated[jax.Array, "points waves"],
    amplitudes: Annotated[jax.Array, "times waves"],
    weights: Weights,
    decays: Decays,
) -> dict[str, Annotated[jax.Array, "points times"]]:
    """Sum the waves for many sets of complex amplitudes. Space and time separate, so the tables are built once."""
    cosine, sine, real, imaginary = cos_turns(turns), sin_turns(turns), amplitudes.real, amplitudes.imag
    sums = {}
    for names, decay in decays.items():
        for name in names:
            if name in weights.of_cosine:
                weight, with_cosine, with_sine = weights.of_cosine[name], real, -imaginary
            else:
                weight, with_cosine, with_sine = weights.of_sine[name], imaginary, real
            first = row_products(cosine * decay, with_cosine * weight[None])
            sums[name] = first + row_products(sine * decay, with_sine * weight[None])
    return sums
