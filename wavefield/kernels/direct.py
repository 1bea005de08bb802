"""The direct sum, for scattered points: Σ weight · envelope · cos θ, or the same with sin θ."""

from collections.abc import Mapping
from typing import NamedTuple

import jax
import numpy as np

from wavefield.kernels.numerics import Array, row_products
from wavefield.kernels.phase import cos_turns, sin_turns

# A factor for each point and component, under the names of the sums that share it.
Envelopes = Mapping[tuple[str, ...], jax.Array | float]


class Weights(NamedTuple):
    """Each named sum's weights, (components,)."""

    of_cosine: dict[str, Array]
    of_sine: dict[str, Array]

    @classmethod
    def of(cls, coefficients: Mapping[str, np.ndarray], dtype: str) -> "Weights":
        """For the sums Re Σ c · exp(iθ), where each array of c is either real or imaginary."""
        return cls(
            {name: c.astype(dtype) for name, c in coefficients.items() if np.isrealobj(c)},
            {name: -c.imag.astype(dtype) for name, c in coefficients.items() if np.iscomplexobj(c)},
        )


def block_points(memory: float, components: int, platform: str) -> int:
    """Points in one table: cache-sized on a CPU, and as many as the budget allows elsewhere."""
    return max(1, int(min(memory / 128, 2**20 if platform == "cpu" else 2**26) / components))


def instant_sums(turns: jax.Array, weights: Weights, envelopes: Envelopes) -> dict[str, jax.Array]:
    """The sums for phases (points, components): each (points,)."""
    sums: dict[str, jax.Array] = {}
    waves = (cos_turns(turns), weights.of_cosine), (sin_turns(turns), weights.of_sine)
    for names, envelope in envelopes.items():
        for wave, rows in waves:
            table = wave * envelope
            # A product for each sum is quicker than one with a few rows.
            sums.update({name: row_products(table, rows[name][None])[:, 0] for name in names if name in rows})
    return sums


def series_sums(turns: jax.Array, phases: jax.Array, weights: Weights, envelopes: Envelopes) -> dict[str, jax.Array]:
    """The sums for θ = turns (points, components) + phases (times, components): each (points, times).

    Space and time separate, so the tables are built once.
    """
    cosine, sine = cos_turns(turns), sin_turns(turns)
    cosine_now, sine_now = cos_turns(phases), sin_turns(phases)
    sums = {}
    for names, envelope in envelopes.items():
        for name in names:
            if name in weights.of_cosine:
                weight, with_cosine, with_sine = weights.of_cosine[name], cosine_now, -sine_now
            else:
                weight, with_cosine, with_sine = weights.of_sine[name], sine_now, cosine_now
            first = row_products(cosine * envelope, with_cosine * weight[None])
            sums[name] = first + row_products(sine * envelope, with_sine * weight[None])
    return sums
