"""The separable product: exp(i(px + qy)) splits, so a grid is one real matrix product. Axes may be uneven."""

from dataclasses import dataclass, field

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import in_batches, row_products, tuned_platform
from wavefield.kernels.phase import (
    Coordinate,
    Rate,
    cos_turns,
    sin_turns,
    split_coordinate,
    split_rate,
    step_for,
    turns_table,
)


@jax.jit
def table(coordinate: Coordinate, rate: Rate) -> jax.Array:
    """Cosines and sines: (points, 2, components)."""
    turns = turns_table((coordinate,), (rate,))
    return jnp.stack([cos_turns(turns), sin_turns(turns)], axis=1)


def product(coefficients: jax.Array, rows: jax.Array, columns: jax.Array) -> jax.Array:
    """Re Σ c · row · column. The coefficients scale the shorter table."""
    flipped = len(rows) > len(columns)
    scaled, other = (columns, rows) if flipped else (rows, columns)
    real, imaginary = coefficients.real, coefficients.imag
    with_cos, with_sin = jnp.stack([real, -imaginary], axis=1), jnp.stack([-imaginary, -real], axis=1)
    left = with_cos[:, None] * scaled[None, :, :1] + with_sin[:, None] * scaled[None, :, 1:]
    flat = row_products(left.reshape(-1, other[0].size), other.reshape(len(other), -1))
    planes = flat.reshape(len(coefficients), len(scaled), len(other))
    return planes.transpose(0, 2, 1) if flipped else planes


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Separable:
    """Tables kept on the device; or, when they would not fit, what builds them a block at a time."""

    tables: tuple[jax.Array, ...] | None
    coordinates: tuple[Coordinate, ...] | None
    rates: tuple[Rate, ...] | None  # (blocks, components a block)
    batch: int = field(metadata={"static": True})

    method = "separable"

    @classmethod
    def plan(cls, rows: Axis, columns: Axis, dtype: str, memory: float, device: jax.Device) -> "Separable":
        count, size = len(rows.rates), np.dtype(dtype).itemsize
        block = min(count, max(1, int(memory / 3 / (2 * size * (rows.size + columns.size)))))
        per_plane = size * (2 * block * min(rows.size, columns.size) + rows.size * columns.size)
        batch = max(1, int(min(memory / 4, 2**24 if tuned_platform(device) == "cpu" else memory) / per_plane))
        coordinates, rates = [], []
        for axis in (rows, columns):
            step = step_for(axis.rates)
            blocked = np.pad(axis.rates, (0, -count % block)).reshape(-1, block)
            coordinates.append(jax.device_put(split_coordinate(axis.offsets, step, dtype), device))
            rates.append(jax.device_put(split_rate(blocked if block < count else axis.rates, step, dtype), device))
        if block < count:
            return cls(None, tuple(coordinates), tuple(rates), batch)
        return cls(tuple(map(table, coordinates, rates)), None, None, batch)

    def planes(self, coefficients: jax.Array) -> jax.Array:
        """(planes, components) complex → (planes, rows, columns)."""
        return in_batches(self._batch, coefficients, self.batch)

    def _batch(self, coefficients: jax.Array) -> jax.Array:
        if self.tables is not None:
            return product(coefficients, *self.tables)
        assert self.coordinates is not None and self.rates is not None
        coordinates = self.coordinates
        blocks, block = self.rates[0].per_unit.shape
        padded = jnp.pad(coefficients, ((0, 0), (0, blocks * block - coefficients.shape[1])))

        def add_block(total: jax.Array, part: tuple[jax.Array, tuple[Rate, ...]]) -> tuple[jax.Array, None]:
            return total + product(part[0], *map(table, coordinates, part[1])), None

        empty = jnp.zeros((len(padded), *(len(c.steps) for c in coordinates)), padded.real.dtype)
        return jax.lax.scan(add_block, empty, (padded.reshape(-1, blocks, block).swapaxes(0, 1), self.rates))[0]
