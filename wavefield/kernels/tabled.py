"""Gridding along y alone, for waves whose change along x is any table.

Waves are sorted by their cell, so that a bundle of neighbours is spread by one small matrix product. One FFT follows
for each pair of columns: the left and right halves of the plane ride as real and imaginary parts, so each wave is
spread together with its mirror image.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Annotated

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.kernels.axis import Axis
from wavefield.kernels.gridding import WINDOW, fastest_rate, transform_rows
from wavefield.kernels.numerics import Array, cast_arrays, contract, tuned_platform
from wavefield.kernels.pairs import Pairs
from wavefield.kernels.separable import Table
from wavefield.kernels.windows import Line

_BUNDLE = 16  # waves
_BUNDLES_ROUNDED_TO = 8  # so that like seas share a compiled kernel
_SCATTER = jax.lax.ScatterDimensionNumbers(
    update_window_dims=(1, 2), inserted_window_dims=(), scatter_dims_to_operand_dims=(1,)
)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class TabledGridding:
    """A `PlaneSum` whose total is the cells along y of each pair of columns."""

    line: Line = field(metadata={"static": True})
    columns: int = field(metadata={"static": True})
    planes_at_once: int = field(metadata={"static": True})
    members: Annotated[Array, "bundles waves"]  # indices among the waves and then their images
    windows: Annotated[Array, "bundles waves cells"]
    starts: Annotated[Array, "bundles"]  # the first cell of each
    correction: Annotated[Array, "rows"]
    centring: Annotated[Array, "waves"]
    table: Annotated[jax.Array, "bundles halves 2*waves"] | None = None
    sizes: Annotated[jax.Array, "columns"] | None = None  # what the table's columns were divided by

    waves_at_once = _BUNDLE

    @classmethod
    def plan(cls, rows: Axis, columns: Axis, dtype: str, memory: float, device: jax.Device) -> "TabledGridding":
        line = Line.for_axis(rows, WINDOW[dtype].for_focus(rows.focused), fastest_rate(rows, 0))
        per_row = rows.rates * rows.step
        members, windows, starts = _bundle_waves(line, np.append(per_row, -per_row))
        to_middle = per_row * (line.points // 2)
        per_plane = np.dtype(dtype).itemsize * columns.size * (windows[:, 0].size + 4 * line.length)
        at_once = 1 if tuned_platform(device) == "cpu" else max(1, int(memory / 8 / per_plane))
        plan = cls(
            line, columns.size, at_once, members, windows, starts, line.correction(), to_middle - np.round(to_middle)
        )
        return jax.device_put(cast_arrays(plan, dtype), device)

    def with_columns(self, table: Table) -> "TabledGridding":
        """Return the plan for waves that change along x as this table says."""
        bundled, sizes = _bundle_table(table, self.members)
        return replace(self, table=bundled, sizes=sizes)

    def empty(self) -> Annotated[jax.Array, "halves 2*cells"]:
        return jnp.zeros((math.ceil(self.columns / 2), 2 * _width_of(self.line)), self.windows.dtype)

    def add(self, total: jax.Array, coefficients: jax.Array, pairs: Pairs | None = None) -> jax.Array:
        assert pairs is None and self.table is not None
        own = jnp.append(coefficients, coefficients.conj())[self.members]
        spread = jnp.concatenate([own, 1j * own], axis=1)[..., None] * jnp.tile(self.windows, (1, 2, 1))
        parts = jnp.stack([spread.real, spread.imag], axis=-1).reshape(*spread.shape[:2], -1)
        slabs = contract("bhw,bwc->bhc", self.table, parts)
        return jax.lax.scatter_add(
            total, 2 * jnp.asarray(self.starts)[:, None], slabs, _SCATTER, mode="promise_in_bounds"
        )

    def finish(self, total: jax.Array) -> Annotated[jax.Array, "rows columns"]:
        assert self.sizes is not None
        cells = total.reshape(len(total), -1, 2)
        packed = (transform_rows([jax.lax.complex(cells[..., 0], cells[..., 1])], self.line) * self.correction[None]).T
        return jnp.concatenate([packed.real, packed.imag], axis=1)[:, : self.columns] * self.sizes[None]


def _width_of(line: Line) -> int:
    return max(line.length, 2 * line.reach + 1, 2 * line.width)


def _bundle_waves(line: Line, per_row: Floats) -> tuple[np.ndarray, Floats, np.ndarray]:
    """Return the members, windows and first cell of each bundle. A bundle covers two windows' worth of cells."""
    cell, place = line.normalise(line.locate(per_row))
    first, span = line.first_cell(cell), 2 * line.width
    order = np.argsort(first, kind="stable")
    weights, first = (line.weights(place) * (0.5 - (first & 1))[:, None])[order], first[order] + line.reach
    heads = [0]
    while (head := heads[-1]) < len(order):
        heads.append(min(head + _BUNDLE, int(np.searchsorted(first, first[head] + line.width, "right"))))

    count = _BUNDLES_ROUNDED_TO * math.ceil((len(heads) - 1) / _BUNDLES_ROUNDED_TO)
    members, windows, starts = np.zeros((count, _BUNDLE), int), np.zeros((count, _BUNDLE, span)), np.zeros(count, int)
    bundle = np.repeat(np.arange(len(heads) - 1), np.diff(heads))
    slot = np.arange(len(order)) - np.take(heads, bundle)
    starts[: len(heads) - 1] = np.minimum(first[heads[:-1]], _width_of(line) - span)
    members[bundle, slot] = order
    windows[bundle[:, None], slot[:, None], (first - starts[bundle])[:, None] + np.arange(line.width)] = weights
    return members, windows, starts


@jax.jit
def _bundle_table(table: Table, members: jax.Array) -> tuple[jax.Array, jax.Array]:
    """Columns are brought to one size, or the rounding of a large one would swamp the other of its pair."""
    sizes = jnp.abs(table).max(axis=(1, 2))
    table = table / jnp.where(sizes > 0, sizes, 1)[:, None, None]
    left, right = jnp.split(jnp.pad(table, [(0, len(table) % 2), (0, 0), (0, 0)]), 2)
    real = jnp.concatenate([left[:, 0] - right[:, 1], left[:, 0] + right[:, 1]], axis=1)
    imaginary = jnp.concatenate([right[:, 0] + left[:, 1], right[:, 0] - left[:, 1]], axis=1)
    return jnp.concatenate([real[:, members], imaginary[:, members]], axis=2).transpose(1, 0, 2), sizes
