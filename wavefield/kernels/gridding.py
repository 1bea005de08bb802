"""Gridding, a type-1 non-uniform FFT, for many components on even axes.

Each component is spread with a Kaiser–Bessel window onto the occupied part of an oversampled wave-number
half-plane. Two FFT passes follow, the first over the occupied lines only, and the window's transform is
divided out. Even and odd rows ride as the real and imaginary parts of one complex transform, which in XLA is
quicker than a real transform.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from scipy import special

from wavefield.base.checks import Floats
from wavefield.base.shares import even_share
from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import Array, complex_type, fold_in_batches, in_batches, tuned_platform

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
    correction: Floats  # per point: undoes the window


def _fft_length(least: float) -> int:
    """The next multiple of 4 with small factors only."""
    return min(base * 2 ** max(0, math.ceil(math.log2(least / base))) for base in (4, 12, 20, 36, 60, 100, 180))


def window_shape(width: int, points: int, length: int) -> float:
    """The Kaiser–Bessel β for `points` outputs of an FFT of this `length`."""
    return math.pi * math.sqrt((width * (1 - 0.5 * points / length)) ** 2 - 0.8)


def window_for(rows: Axis, columns: Axis, dtype: str) -> tuple[int, float]:
    return (_FOCUSED_WINDOW if rows.focused or columns.focused else _WINDOW)[dtype]


def kaiser_bessel(offsets: Floats, width: int, beta: float) -> Floats:
    """The window, at these numbers of cells from its centre."""
    return special.i0(beta * np.sqrt(np.maximum(1 - (2 * offsets / width) ** 2, 0))) / special.i0(beta)


def _corners(down: Array, across: Array, reach: int, width: int) -> list[Array]:
    return [across + width // 2, 2 * (down + reach)]


def _plan_line(per_point: Floats, axis: Axis, window: tuple[int, float]) -> _Line:
    """The line for components that gain `per_point` turns a point."""
    if axis.size == 1:
        return _Line(1, 0, np.zeros(len(per_point), int), np.ones((len(per_point), 1)), np.ones(1))
    width, oversampling = window
    length = _fft_length(max(oversampling * axis.size, 256 if axis.focused else 2 * width))
    beta = window_shape(width, axis.size, length)
    centre = -per_point * length
    first = np.ceil(centre - width / 2).astype(int)
    fastest = min(0.5, max(np.abs(per_point).max(), abs(axis.fastest * axis.step)))
    reach = math.ceil(next(band for band in _BANDS if band >= fastest) * length + width / 2)
    cells = first[:, None] + np.arange(width)
    # Alternating signs put the grid in the middle of the FFT's output.
    weights = kaiser_bessel(cells - centre[:, None], width, beta) * (1 - 2 * (cells & 1))
    root = np.sqrt(beta**2 - (math.pi * width * (np.arange(axis.size) - axis.size // 2) / length) ** 2)
    return _Line(length, reach, first, weights, root * special.i0(beta) / (width * np.sinh(root)))


def _transform(pieces: list[jax.Array], length: int, points: int) -> jax.Array:
    """Cells, side by side → the middle `points` of their FFT, along the rows. Cells past `length` wrap around."""
    extra = sum(piece.shape[1] for piece in pieces) - length
    if extra > 0:  # one concatenation takes XLA half the time of any padded sum
        if len(pieces) == 1 or min(pieces[0].shape[1], pieces[-1].shape[1]) < extra:
            pieces = jnp.split(jnp.concatenate(pieces, axis=1), [extra], axis=1)
        first, *middle, last = pieces
        pieces = [first[:, :extra] + last[:, -extra:], first[:, extra:], *middle, last[:, :-extra]]
    elif extra:
        pieces = [*pieces, jnp.zeros((len(pieces[0]), -extra), pieces[0].dtype)]
    wrapped = jnp.concatenate(pieces, axis=1)
    start = length // 2 - points // 2
    return (jnp.fft.fft(wrapped) if length > 1 else wrapped)[:, start : start + points]


def _unshifted(line: _Line) -> np.ndarray:
    """The correction, also undoing the shift of cell −reach to index 0."""
    outputs = np.arange(len(line.correction)) - len(line.correction) // 2 + line.length // 2
    return line.correction * np.exp(2j * math.pi * line.reach * outputs / line.length)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Gridding:
    centring: Array  # (components,) complex: moves the origin to the middle of the grid
    mirrored: Array  # (components,) −1 for those reflected into the half-plane, else 1
    corners: Array  # (components, 2)
    across_weights: Array
    down_weights: Array
    across_correction: Array  # (columns,) complex
    down_correction: Array  # (rows,) complex
    lengths: tuple[int, int] = field(metadata={"static": True})  # of the FFTs, down and across
    reaches: tuple[int, int] = field(metadata={"static": True})
    batch: int = field(metadata={"static": True})  # planes at once
    block: int = field(metadata={"static": True})  # components at once

    method = "gridding"

    @classmethod
    def plan(cls, rows: Axis, columns: Axis, dtype: str, memory: float, device: jax.Device) -> "Gridding":
        window = window_for(rows, columns, dtype)
        return jax.device_put(cls.on_host(rows, columns, window, dtype, memory, tuned_platform(device)), device)

    @classmethod
    def on_host(
        cls, rows: Axis, columns: Axis, window: tuple[int, float], dtype: str, memory: float, platform: str
    ) -> "Gridding":
        # Whole turns a point are invisible, so waves shorter than two cells fold back and stay exact.
        per_row, per_column = (a.rates * a.step - np.round(a.rates * a.step) for a in (rows, columns))
        mirrored = np.where(per_column > 0, -1.0, 1.0)
        down, across = _plan_line(mirrored * per_row, rows, window), _plan_line(mirrored * per_column, columns, window)
        width, size, complex_ = across.weights.shape[1], np.dtype(dtype).itemsize, complex_type(dtype)
        middle = per_row * (rows.size // 2) + per_column * (columns.size // 2)
        # On a CPU, work that stays in the cache beats larger batches.
        room, per_component = memory / 8, 2 * size * width * down.weights.shape[1]
        block = even_share(len(middle), (min(room, 2**20) if platform == "cpu" else room) / per_component)
        room = min(room, 2**25) if platform == "cpu" else room
        return cls(
            centring=(np.exp(2j * math.pi * middle) / 2).astype(complex_),
            mirrored=mirrored.astype(dtype),
            corners=np.stack(_corners(down.first, across.first, down.reach, width), axis=1).astype(np.int32),
            across_weights=across.weights.astype(dtype),
            down_weights=down.weights.repeat(2, axis=1).astype(dtype),
            across_correction=_unshifted(across).astype(complex_),
            down_correction=_unshifted(down).astype(complex_),
            lengths=(down.length, across.length),
            reaches=(down.reach, across.reach),
            batch=max(1, int(room / (4 * size * down.length * across.length + per_component * block))),
            block=block,
        )

    def planes(self, coefficients: jax.Array) -> jax.Array:
        """(planes, components) complex → (planes, rows, columns)."""
        if len(coefficients) == 1:
            return self._plane(coefficients[0])[None]
        if self.batch == 1:
            return jax.lax.map(self._plane, coefficients)
        return in_batches(jax.vmap(self._plane), coefficients, self.batch)

    def _plane(self, coefficients: jax.Array) -> jax.Array:
        strengths = coefficients * self.centring
        imaginary = np.arange(self.down_weights.shape[1])[None] % 2 == 1
        parts = jnp.where(imaginary, (strengths.imag * self.mirrored)[:, None], strengths.real[:, None])
        windows = self.corners, self.across_weights, self.down_weights * parts
        return self.transformed(fold_in_batches(self.scattered, self.empty_cells(), windows, self.block))

    def empty_cells(self) -> jax.Array:
        """(cells across, 2 × cells down). Interleaved real rows scatter faster than complex ones."""
        lines = self.reaches[1] + 1 + self.across_weights.shape[1] // 2
        return jnp.zeros((lines, 2 * max(self.lengths[0], 2 * self.reaches[0] + 1)), self.across_weights.dtype)

    def corners_of(self, down: Array, across: Array) -> list[Array]:
        """Where in those cells the windows start, given their first cells along each axis."""
        return _corners(down, across, self.reaches[0], self.across_weights.shape[1])

    @staticmethod
    def scattered(cells: jax.Array, windows: tuple[Array, ...]) -> jax.Array:
        """The cells with more windows added: their corners, and their weights across and down."""
        corners, across, down = windows
        spread = across[:, :, None] * down[:, None, :]
        return jax.lax.scatter_add(cells, corners, spread, _SCATTER, mode="promise_in_bounds")

    def transformed(self, cells: jax.Array) -> jax.Array:
        """The cells → the plane, (rows, columns)."""
        rows, columns = len(self.down_correction), len(self.across_correction)
        cells = cells.reshape(len(cells), -1, 2)
        lines = _transform([jax.lax.complex(cells[..., 0], cells[..., 1])], self.lengths[0], rows)
        lines = jnp.pad(lines.T * self.down_correction[:, None], ((0, rows % 2), (0, 0)))
        even, odd = lines[::2], lines[1::2]
        # A real field's other half-plane is the mirror image of this one; the two overlap around the axis.
        own, image = even + 1j * odd, (even.conj() + 1j * odd.conj())[:, ::-1]
        overlap = 2 * own.shape[1] - (2 * self.reaches[1] + 1)
        pieces = [image[:, :-overlap], image[:, -overlap:] + own[:, :overlap], own[:, overlap:]]
        packed = _transform(pieces, self.lengths[1], columns) * self.across_correction[None]
        return jnp.stack([packed.real, packed.imag], axis=1).reshape(-1, columns)[:rows]
