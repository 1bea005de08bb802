"""Gridding, a type-1 non-uniform FFT, for many components on even axes.

Each component is spread with a Kaiser–Bessel window onto the occupied part of an oversampled wave-number
half-plane. Two FFT passes follow, the first over the occupied lines only, and the window's transform is
divided out. Even and odd rows ride as the real and imaginary parts of one complex transform, which in XLA is
quicker than a real transform.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from scipy import special

from wavefield.checks import Floats
from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import complex_type, in_batches

# Window width in cells, and least oversampling. Less would amplify float32's rounding too much.
_WINDOW = {"float32": (8, 1.4), "float64": (14, 2.0)}
# The error is a share of the highest crest nearby, so a focused group needs a finer plane; and enough
# cells that few components add up, and round, in any one.
_FOCUSED_WINDOW = {"float32": (8, 2.0), "float64": (14, 2.0)}
# The occupied part of the plane, in turns a point, comes in few sizes, so that like seas share a compiled kernel.
_BANDS = (0.03, 0.1, 0.17, 0.24, 0.33, 0.42, 0.5)
_SCATTER = jax.lax.ScatterDimensionNumbers(
    update_window_dims=(1, 2), inserted_window_dims=(), scatter_dims_to_operand_dims=(0, 1)
)


class _Line(NamedTuple):
    """One axis of the transform. Its occupied cells run from −reach to reach."""

    length: int
    reach: int
    first: np.ndarray  # each component's first cell
    weights: Floats  # (components, window)
    correction: np.ndarray  # per point: undoes the window, and the shift of cell −reach to index 0


def _fft_length(least: float) -> int:
    """The next multiple of 4 with small factors only."""
    return min(base * 2 ** max(0, math.ceil(math.log2(least / base))) for base in (4, 12, 20, 36, 60, 100, 180))


def _plan_line(per_point: Floats, axis: Axis, packed: int, dtype: str) -> _Line:
    """The line for components that gain `per_point` turns a point, with `packed` points to an FFT output."""
    points = axis.size
    if points == 1:
        return _Line(packed, 0, np.zeros(len(per_point), int), np.ones((len(per_point), 1)), np.ones(packed))
    width, oversampling = (_FOCUSED_WINDOW if axis.focused else _WINDOW)[dtype]
    outputs = -(-points // packed)
    length = _fft_length(max(oversampling * outputs * packed, 256 if axis.focused else 2 * width))
    beta = math.pi * math.sqrt((width * (1 - 0.5 * outputs * packed / length)) ** 2 - 0.8)
    centre = -per_point * length
    first = np.ceil(centre - width / 2).astype(int)
    fastest = min(0.5, max(np.abs(per_point).max(), abs(axis.fastest * axis.step)))
    reach = math.ceil(next(band for band in _BANDS if band >= fastest) * length + width / 2)
    inside = np.maximum(1 - (2 * (first[:, None] + np.arange(width) - centre[:, None]) / width) ** 2, 0)
    offset = np.arange(outputs * packed) - outputs // 2 * packed
    root = np.sqrt(beta**2 - (math.pi * width * offset / length) ** 2)
    window = width * np.sinh(root) / root / special.i0(beta)
    shift = np.exp(2j * math.pi * reach * (offset // packed * packed) / length)
    return _Line(length, reach, first, special.i0(beta * np.sqrt(inside)) / special.i0(beta), shift / window)


def _transform(cells: jax.Array, length: int, points: int) -> jax.Array:
    """Cells → the middle `points` of their FFT, along the last axis. Cells past `length` wrap around."""
    pieces = [cells[..., start : start + length] for start in range(0, cells.shape[-1], length)]
    edges = [(0, 0)] * (cells.ndim - 1)
    wrapped: Any = sum(jnp.pad(piece, [*edges, (0, length - piece.shape[-1])]) for piece in pieces)
    start = length // 2 - points // 2
    return (jnp.fft.fft(wrapped) if length > 1 else wrapped)[..., start : start + points]


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Gridding:
    centring: Any  # (components,) complex: moves the origin to the middle of the grid
    mirrored: Any  # (components,) −1 for those reflected into the half-plane, else 1
    corners: Any  # (components, 2)
    across_weights: Any
    down_weights: Any
    packing: Any  # (cells down,) complex
    across_correction: Any  # (columns,) complex
    down_correction: Any  # (pairs of rows, 2) complex
    lengths: tuple[int, int] = field(metadata={"static": True})  # of the FFTs down and across
    reach: int = field(metadata={"static": True})  # across
    rows: int = field(metadata={"static": True})
    batch: int = field(metadata={"static": True})

    method = "gridding"

    @classmethod
    def plan(cls, rows: Axis, columns: Axis, dtype: str, memory: float, device: Any) -> "Gridding":
        return jax.device_put(cls.on_host(rows, columns, dtype, memory, device.platform), device)

    @classmethod
    def on_host(cls, rows: Axis, columns: Axis, dtype: str, memory: float, platform: str) -> "Gridding":
        # Whole turns a point are invisible, so waves shorter than two cells fold back and stay exact.
        per_row, per_column = (a.rates * a.step - np.round(a.rates * a.step) for a in (rows, columns))
        mirrored = np.where(per_column > 0, -1.0, 1.0)
        down = _plan_line(mirrored * per_row, rows, 2, dtype)
        across = _plan_line(mirrored * per_column, columns, 1, dtype)
        width = across.weights.shape[1]
        middle = per_row * ((rows.size + 1) // 4 * 2) + per_column * (columns.size // 2)
        cells = np.arange(-down.reach, down.reach + 1)
        # Alternating signs put the grid in the middle of each FFT's output.
        across_signs = 1 - 2 * ((across.first[:, None] + np.arange(width) + across.reach) & 1)
        packing = (1 - 2 * ((cells + down.reach) & 1)) * (1 + 1j * np.exp(-2j * math.pi * cells / down.length))
        per_plane = np.dtype(dtype).itemsize * (4 * down.length * across.length + 2 * width**2 * len(per_row))
        most = min(memory / 4, 2**20 if platform == "cpu" else memory)
        complex_ = complex_type(dtype)
        return cls(
            centring=(np.exp(2j * math.pi * middle) / 2).astype(complex_),
            mirrored=mirrored.astype(dtype),
            corners=np.stack([across.first + width // 2, 2 * (down.first + down.reach)], axis=1).astype(np.int32),
            across_weights=(across.weights * across_signs).astype(dtype),
            down_weights=down.weights.repeat(2, axis=1).astype(dtype),
            packing=packing.astype(complex_),
            across_correction=across.correction.astype(complex_),
            # The odd row is the imaginary part: the real part of −i times the output.
            down_correction=(down.correction.reshape(-1, 2) * [1, -1j]).astype(complex_),
            lengths=(down.length // 2, across.length),
            reach=across.reach,
            rows=rows.size,
            batch=max(1, int(most / per_plane)),
        )

    def planes(self, coefficients: jax.Array) -> jax.Array:
        """(planes, components) complex → (planes, rows, columns)."""
        if len(coefficients) == 1:
            return self._plane(coefficients[0])[None]
        if self.batch == 1:  # one plane at a time stays in a CPU's cache
            return jax.lax.map(self._plane, coefficients)
        return in_batches(jax.vmap(self._plane), coefficients, self.batch)

    def _plane(self, coefficients: jax.Array) -> jax.Array:
        half = self._spread(coefficients * self.centring)
        half = jnp.pad(half, ((2 * self.reach + 1 - len(half), 0), (0, 0)))
        cells = (half + half[::-1, ::-1].conj()) * self.packing[None]
        pairs, columns = len(self.down_correction), len(self.across_correction)
        lines = _transform(cells, self.lengths[0], pairs).T
        packed = _transform(lines, self.lengths[1], columns) * self.across_correction[None]
        factor = self.down_correction[:, :, None]
        grid = packed.real[:, None] * factor.real - packed.imag[:, None] * factor.imag
        return grid.reshape(-1, columns)[: self.rows]

    def _spread(self, strengths: jax.Array) -> jax.Array:
        """(components,) → (cells across, cells down). Interleaved real rows scatter faster than complex ones."""
        imaginary = np.arange(self.down_weights.shape[1])[None] % 2 == 1
        parts = jnp.where(imaginary, (strengths.imag * self.mirrored)[:, None], strengths.real[:, None])
        lines = self.reach + 1 + self.across_weights.shape[1] // 2
        cells = jax.lax.scatter_add(
            jnp.zeros((lines, 2 * len(self.packing)), parts.dtype),
            self.corners,
            self.across_weights[:, :, None] * (self.down_weights * parts)[:, None, :],
            _SCATTER,
            mode="promise_in_bounds",
        ).reshape(lines, -1, 2)
        return jax.lax.complex(cells[..., 0], cells[..., 1])
