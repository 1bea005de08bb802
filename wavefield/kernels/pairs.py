"""Waves that are sums and differences of a few others, and so need no tables of their own."""

from typing import Annotated, NamedTuple

import jax
import jax.numpy as jnp

from wavefield.kernels.numerics import Array


class Pairs(NamedTuple):
    """Some rows of the square of pairs that the first few of a list of waves make.

    Row i holds wave i plus each wave that is not before it, and wave i less each of the others.
    """

    rows: Annotated[Array, "rows"]  # indices of waves
    columns: Annotated[Array, "columns"]  # 0, 1, 2 and so on, for all the waves that pair

    def combine(self, values: Annotated[Array, "... waves"]) -> Annotated[jax.Array, "... rows columns"]:
        """Give each pair the sum or difference of its members' values, as for a phase or a wave number."""
        first, second, is_sum = self._members(values)
        return first + jnp.where(is_sum, second, -second)

    def multiply(self, values: Annotated[Array, "... waves"]) -> Annotated[jax.Array, "... rows columns"]:
        """Give each pair the product of its members' amplitudes. A difference takes the second one's conjugate."""
        first, second, is_sum = self._members(values)
        return first * jnp.where(is_sum, second, second.conj())

    def _members(self, values: Array) -> tuple[jax.Array, Array, jax.Array]:
        first = jnp.take(values, self.rows, axis=-1, mode="clip")[..., None]
        is_sum = jnp.expand_dims(self.columns[None] >= self.rows[:, None], range(values.ndim - 1))
        return first, values[..., None, : len(self.columns)], is_sum
