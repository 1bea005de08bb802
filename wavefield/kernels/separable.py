"""The separable product: exp(i(px + qy)) splits, so a plane is one real matrix product. Axes may be uneven."""

from dataclasses import dataclass, field, replace
from typing import Annotated

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import fold_in_batches, row_products, tuned_platform
from wavefield.kernels.pairs import Pairs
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

Plane = Annotated[jax.Array, "rows columns"]
Table = Annotated[jax.Array, "points 2 waves"]  # cosines and sines

_FEWEST_IN_A_PRODUCT = 64  # waves; with fewer, the time goes on adding up the planes


@jax.jit
def _table(coordinate: Coordinate, rate: Rate) -> Table:
    turns = turns_table((coordinate,), (rate,))
    return jnp.stack([cos_turns(turns), sin_turns(turns)], axis=1)


def _product(coefficients: Annotated[jax.Array, "waves"], rows: Table, columns: Table) -> Plane:
    """Re Σ c · row · column. The coefficients scale the shorter table."""
    if len(rows) > len(columns):
        return _product(coefficients, columns, rows).T
    real, imaginary = coefficients.real, coefficients.imag
    left = jnp.stack([real, -imaginary])[None] * rows[:, :1] + jnp.stack([-imaginary, -real])[None] * rows[:, 1:]
    return row_products(left.reshape(len(rows), -1), columns.reshape(len(columns), -1))


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Separable:
    """A `PlaneSum` whose total is the plane itself. Whatever comes in twos is for the rows and then the columns."""

    planes_at_once: int = field(metadata={"static": True})
    waves_at_once: int = field(metadata={"static": True})  # of those whose tables are made as they are needed
    coordinates: tuple[Coordinate, ...]
    rates: tuple[Rate, ...]
    tables: tuple[Table, ...] | None  # of the plan's own waves, if they fit the budget

    centring = None

    @classmethod
    def plan(cls, rows: Axis, columns: Axis, dtype: str, memory: float, device: jax.Device) -> "Separable":
        count, size, on_cpu = len(rows.rates), np.dtype(dtype).itemsize, tuned_platform(device) == "cpu"
        per_wave = 2 * size * (rows.size + columns.size)
        in_cache = max(2**22 / per_wave, _FEWEST_IN_A_PRODUCT) if on_cpu else np.inf
        waves_at_once = max(1, int(min(memory / 16 / per_wave, in_cache)))
        fits = count * per_wave <= memory / 3
        scaled = 2 * max(count * fits, waves_at_once * (not fits)) * min(rows.size, columns.size)
        planes_at_once = max(
            1, int(min(memory / 4, 2**24 if on_cpu else memory) / size / (scaled + rows.size * columns.size))
        )
        coordinates = tuple(split_coordinate(axis.offsets, step_for(axis.rates), dtype) for axis in (rows, columns))
        rates = tuple(split_rate(axis.rates, step_for(axis.rates), dtype) for axis in (rows, columns))
        coordinates, rates = jax.device_put((coordinates, rates), device)
        tables = tuple(map(_table, coordinates, rates)) if fits else None
        return cls(planes_at_once, waves_at_once, coordinates, rates, tables)

    def with_columns(self, table: Table) -> "Separable":
        """Return the plan for waves that change along x as this table says."""
        return replace(
            self, tables=(self.tables[0] if self.tables else _table(self.coordinates[0], self.rates[0]), table)
        )

    def empty(self) -> Plane:
        return jnp.zeros([len(axis.steps) for axis in self.coordinates], self.coordinates[0].steps.dtype)

    def add(self, total: Plane, coefficients: jax.Array, pairs: Pairs | None = None) -> Plane:
        def add_some(total: Plane, waves: tuple[jax.Array, tuple[Rate, ...]]) -> Plane:
            return total + _product(waves[0], *map(_table, self.coordinates, waves[1]))

        if pairs is None and self.tables is not None:
            return total + _product(coefficients, *self.tables)
        rates = self.rates if pairs is None else jax.tree.map(lambda part: pairs.combine(part).ravel(), self.rates)
        return fold_in_batches(add_some, total, (coefficients.ravel(), rates), self.waves_at_once)

    def finish(self, total: Plane) -> Plane:
        return total
