"""Planes of waves that are sums and differences of a few others.

A pair's phase, its rates and its place in the wave-number plane all follow from its two members', so they are made on
the device as they are needed. A plane is built up a block of pairs at a time: `empty`, `added`, and then `plane`.
"""

import math
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from numpy.polynomial import chebyshev

from wavefield.base.shares import even_share
from wavefield.kernels import splines
from wavefield.kernels.axis import Axis
from wavefield.kernels.gridding import Gridding, kaiser_bessel, window_for, window_shape
from wavefield.kernels.numerics import Array, fold_in_batches, tuned_platform
from wavefield.kernels.phase import (
    Coordinate,
    Rate,
    cos_turns,
    phasor,
    sin_turns,
    split_coordinate,
    split_rate,
    step_for,
    wrap_turns,
)
from wavefield.kernels.separable import product, table

_DEGREES = {"float32": 8, "float64": 14}  # of the polynomials that give a window's weights
_WINDOWS_IN_CACHE = 1024


class Pairs(NamedTuple):
    """Each wave of `left` plus each of `right` that is not before it, and less the others. They run row by row.

    An index past the last wave stands for no wave, so `left` with only that is the waves themselves.
    """

    left: Array
    right: Array

    def members(self, values: Array) -> tuple[jax.Array, jax.Array]:
        """(..., waves) → (..., left) and (..., right)."""
        left, right = (jnp.take(values, side, axis=-1, mode="fill", fill_value=0) for side in self)
        return left, right

    def joined(self, left: jax.Array, right: jax.Array) -> jax.Array:
        """(..., left) and (..., right) → their sums and differences, (..., left, right)."""
        sign = jnp.where(self.right[None] >= self.left[:, None], 1, -1).astype(left.dtype)
        return left[..., :, None] + jnp.expand_dims(sign, range(left.ndim - 1)) * right[..., None, :]

    def of(self, values: Array) -> jax.Array:
        return self.joined(*self.members(values))


class _Line(NamedTuple):
    """Where each wave lies along one axis of the wave-number plane, and how a pair is spread about its place."""

    cell: Array  # int32
    fraction: Array
    per_point: Array  # turns, before any folding
    polynomials: Array  # (degree + 1, window): the weights, in a fraction that runs from −1 to 1

    def centres(self, pairs: Pairs, length: int) -> tuple[jax.Array, jax.Array]:
        fraction = pairs.of(self.fraction)
        carried = jnp.floor(fraction)
        cell = pairs.of(self.cell) + carried.astype(jnp.int32)
        if length > 1:
            cell = jnp.where(cell >= length // 2, cell - length, jnp.where(cell < -length // 2, cell + length, cell))
        return cell, 2 * (fraction - carried) - 1


@cache
def _polynomials(width: int, points: int, length: int, dtype: str) -> np.ndarray:
    if length == 1:
        return np.ones((1, 1), dtype)
    nodes, taps = chebyshev.chebpts1(_DEGREES[dtype] + 1), np.arange(width)
    offsets = taps - width / 2 + (1 - nodes[:, None]) / 2
    weights = kaiser_bessel(offsets, width, window_shape(width, points, length)) * (-1) ** taps
    return np.linalg.solve(np.vander(nodes), weights).astype(dtype)


def _weights(polynomials: Array, fraction: jax.Array) -> jax.Array:
    total = jnp.broadcast_to(polynomials[:1], (len(fraction), polynomials.shape[1]))
    for power in range(1, len(polynomials)):
        total = total * fraction[:, None] + polynomials[power : power + 1]
    return total


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class PairGridding:
    """Gridding. Each axis's `fastest` must cover the pairs."""

    transform: Gridding
    down: _Line
    across: _Line
    centring: Array  # turns that move the origin to the middle of the grid
    block: int = field(metadata={"static": True})  # pairs at once
    spline: int = field(default=0, metadata={"static": True})  # the order of any spline that is to read the plane

    @classmethod
    def plan(cls, rows: Axis, columns: Axis, dtype: str, memory: float, device: jax.Device) -> "PairGridding":
        window, platform = window_for(rows, columns, dtype), tuned_platform(device)
        bands = (axis._replace(rates=np.zeros(1)) for axis in (rows, columns))
        transform = Gridding.on_host(next(bands), next(bands), window, dtype, memory, platform)
        lines, middle = [], np.zeros(len(rows.rates))
        for axis, length in zip((rows, columns), transform.lengths, strict=True):
            per_point = axis.rates * axis.step
            folded = per_point - np.round(per_point)
            cell, fraction = np.divmod(-folded * length, 1)
            polynomials = _polynomials(window[0], axis.size, length, dtype)
            lines.append(_Line(cell.astype(np.int32), fraction.astype(dtype), per_point.astype(dtype), polynomials))
            middle += folded * (axis.size // 2)
        fitting = max(1, int(memory / 16 / (2 * window[0] ** 2 * np.dtype(dtype).itemsize)))
        block = min(fitting, _WINDOWS_IN_CACHE) if platform == "cpu" else fitting
        return jax.device_put(cls(transform, lines[0], lines[1], wrap_turns(middle, dtype), block), device)

    def empty(self) -> jax.Array:
        return self.transform.empty_cells()

    def added(self, cells: jax.Array, pairs: Pairs, turns: Array, lag: Array, sizes: jax.Array) -> jax.Array:
        """With Σ size · cos 2π(turns − lag) more. `turns` are the waves', and `sizes` the pairs'."""
        most_rows = max(1, self.block // len(pairs.right))
        spare = -len(pairs.left) % even_share(len(pairs.left), most_rows)
        # All stays in rows until it is spread: XLA would divide for each element of a flattened square.
        sizes = jnp.pad(sizes.reshape(len(pairs.left), -1), ((0, spare), (0, 0)))
        pairs = pairs._replace(left=jnp.pad(pairs.left, (0, spare), mode="edge"))
        (row, down), (column, across) = (
            line.centres(pairs, length)
            for line, length in zip((self.down, self.across), self.transform.lengths, strict=True)
        )
        mirrored = column < 0  # into the half-plane that is kept
        sign = jnp.where(mirrored, -1, 1).astype(sizes.dtype)
        firsts = [
            jnp.where(mirrored, -1 - cell, cell) + 1 - width // 2 if width > 1 else jnp.zeros_like(cell)
            for cell, width in ((row, self.down.polynomials.shape[1]), (column, self.across.polynomials.shape[1]))
        ]
        sizes = sizes * (0.5 - ((firsts[0] + firsts[1]) & 1).astype(sizes.dtype))  # the cells alternate in sign
        for line in (self.down, self.across) if self.spline else ():
            sizes = sizes * splines.correction(pairs.of(line.per_point), self.spline, jnp)
        phase = pairs.of(turns + self.centring) - lag
        spread = (
            *self.transform.corners_of(*firsts),
            sign * across,
            sign * down,
            sizes * cos_turns(phase),
            sign * sizes * sin_turns(phase),
        )
        return fold_in_batches(self._spread, cells, spread, most_rows)

    def _spread(self, cells: jax.Array, block: tuple[Array, ...]) -> jax.Array:
        *starts, across, down, real, imaginary = (jnp.ravel(rows) for rows in block)
        corners = jnp.stack(starts, axis=1)
        interleaved = jnp.repeat(self.down.polynomials, 2, axis=1)
        parts = jnp.where(np.arange(interleaved.shape[1])[None] % 2 == 1, imaginary[:, None], real[:, None])
        weights = _weights(self.across.polynomials, across), _weights(interleaved, down) * parts
        # Without the barrier, jax 0.12 evaluates both polynomials again for each cell of a window.
        return Gridding.scattered(cells, (corners, *jax.lax.optimization_barrier(weights)))

    def plane(self, cells: jax.Array) -> jax.Array:
        return self.transform.transformed(cells)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class PairSeparable:
    """The separable product, for uneven axes and for very small grids."""

    coordinates: tuple[Coordinate, ...]
    rates: tuple[Rate, ...]
    block: int = field(metadata={"static": True})

    @classmethod
    def plan(cls, rows: Axis, columns: Axis, dtype: str, memory: float, device: jax.Device) -> "PairSeparable":
        steps = [(axis, step_for(axis.rates)) for axis in (rows, columns)]
        room = min(memory / 8, 2**23 if tuned_platform(device) == "cpu" else math.inf)
        planned = cls(
            tuple(split_coordinate(axis.offsets, step, dtype) for axis, step in steps),
            tuple(split_rate(axis.rates, step, dtype) for axis, step in steps),
            max(1, int(room / (4 * np.dtype(dtype).itemsize * (rows.size + columns.size)))),
        )
        return jax.device_put(planned, device)

    def empty(self) -> jax.Array:
        return jnp.zeros([len(axis.steps) for axis in self.coordinates], self.coordinates[0].steps.dtype)

    def added(self, total: jax.Array, pairs: Pairs, turns: Array, lag: Array, sizes: jax.Array) -> jax.Array:
        def add(total: jax.Array, block: tuple[jax.Array, tuple[Rate, ...]]) -> jax.Array:
            coefficients, rates = block
            return total + product(coefficients[None], *map(table, self.coordinates, rates))[0]

        turns, rates = jax.tree.map(lambda values: pairs.of(values).ravel(), (turns, self.rates))
        return fold_in_batches(add, total, (sizes * phasor(turns - lag), rates), self.block)

    def plane(self, total: jax.Array) -> jax.Array:
        return total


PairPlan = PairGridding | PairSeparable
PAIR_PLANS: dict[str, type[PairPlan]] = {"separable": PairSeparable, "gridding": PairGridding}
