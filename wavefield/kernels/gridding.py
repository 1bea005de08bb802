"""Gridding, a type-1 non-uniform FFT, for many waves on even axes.

Each wave is spread with a window onto the occupied part of an oversampled wave-number half-plane. Two FFT passes
follow, the first over the occupied lines only, and the window's transform is divided out. Even and odd rows ride as
the real and imaginary parts of one complex transform, which in XLA is quicker than a real transform.

On a GPU the additions have no fixed order, so the last bits may differ from run to run.
"""

from dataclasses import dataclass, field, replace
from typing import Annotated, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.arrays import namespace_of
from wavefield.base.shares import even_share
from wavefield.kernels import splines
from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import Array, cast_arrays, fold_in_batches, tuned_platform
from wavefield.kernels.pairs import Pairs
from wavefield.kernels.windows import Line, Position, Window

# Interleaved real and imaginary parts scatter faster than complex numbers.
Cells = Annotated[jax.Array, "across 2*down"]

# Less oversampling would amplify float32's rounding too much.
WINDOW = {"float32": Window(8, 1.4, 8), "float64": Window(14, 2.0, 14)}
_SCATTER = jax.lax.ScatterDimensionNumbers(
    update_window_dims=(1, 2), inserted_window_dims=(), scatter_dims_to_operand_dims=(0, 1)
)


class _Footprints(NamedTuple):
    """How waves are spread over the cells."""

    corners: Annotated[Array, "waves 2"]
    across: Annotated[Array, "waves width"]
    down: Annotated[Array, "waves 2*width"]
    of_real: Annotated[Array, "waves"]  # the factor for a coefficient's real part
    of_imaginary: Annotated[Array, "waves"]


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Gridding:
    """A `PlaneSum` whose total is the wave-number plane. Whatever comes in twos is for down and then across."""

    lines: tuple[Line, Line] = field(metadata={"static": True})
    planes_at_once: int = field(metadata={"static": True})
    waves_at_once: int = field(metadata={"static": True})
    spline_order: int = field(metadata={"static": True})  # of the spline that is to read the plane, or else 0
    corrections: tuple[Array, ...]
    positions: tuple[Position, ...] = ()
    footprints: _Footprints | None = None
    centring: Array | None = None

    @classmethod
    def plan(
        cls,
        rows: Axis,
        columns: Axis,
        dtype: str,
        memory: float,
        device: jax.Device,
        *,
        window: Window | None = None,
        spline_order: int = 0,
    ) -> "Gridding":
        window = (window or WINDOW[dtype]).for_focus(rows.focused or columns.focused)
        down, across = (Line.for_axis(axis, window, fastest_rate(axis, spline_order)) for axis in (rows, columns))
        size = np.dtype(dtype).itemsize
        room, per_wave = memory / 8, 2 * size * down.width * across.width
        # On a CPU, work that stays in the cache beats larger batches.
        for_waves, for_planes = (
            (min(room, 2**19), min(room, 2**22)) if tuned_platform(device) == "cpu" else (room, room)
        )
        waves_at_once = max(1, int(for_waves / per_wave))
        per_plane = 4 * size * down.length * across.length + per_wave * even_share(len(rows.rates), waves_at_once)
        corrections = down.correction(), across.correction()
        plan = cls((down, across), max(1, int(for_planes / per_plane)), waves_at_once, spline_order, corrections)
        return jax.device_put(
            cast_arrays(plan.tune(rows.rates * rows.step, columns.rates * columns.step), dtype), device
        )

    def tune(self, per_row: Annotated[Array, "waves"], per_column: Annotated[Array, "waves"]) -> "Gridding":
        """Return the plan for waves that gain these turns a point. Any that lie beyond its band must have no size."""
        xp, (down, across) = namespace_of(per_row), self.lines
        positions = down.locate(per_row), across.locate(per_column)
        to_middle = per_row * (down.points // 2) + per_column * (across.points // 2)
        centring = to_middle - xp.round(to_middle)
        return replace(self, positions=positions, footprints=self._footprints_at(positions), centring=centring)

    def empty(self) -> Cells:
        down, across = self.lines
        shape = across.reach + 1 + across.width // 2, 2 * max(down.length, 2 * down.reach + 1)
        return jnp.zeros(shape, self.positions[0].fraction.dtype)

    def add(self, total: Cells, coefficients: jax.Array, pairs: Pairs | None = None) -> Cells:
        if pairs is None:
            return fold_in_batches(_spread, total, (self.footprints, coefficients), self.waves_at_once)
        footprints = self._footprints_at(jax.tree.map(pairs.combine, self.positions))
        return _spread(total, (footprints, coefficients.ravel()))

    def finish(self, total: Cells) -> Annotated[jax.Array, "rows columns"]:
        return self._finish_rows(transform_rows([_to_complex(total)], self.lines[0]).T * self.corrections[0][:, None])

    def spread_lines(self, coefficients: Annotated[jax.Array, "lines waves"]) -> Cells:
        """For a plan of one row: the totals of several sets of coefficients, side by side. They share the work."""

        def add_some(total: Cells, waves: tuple[_Footprints | None, jax.Array]) -> Cells:
            footprints, some = waves
            assert footprints is not None
            parts = some.real * footprints.of_real[:, None], some.imag * footprints.of_imaginary[:, None]
            return _add_windows(total, footprints, jnp.stack(parts, axis=2).reshape(len(some), -1))

        empty = jnp.tile(self.empty(), (1, len(coefficients)))
        at_once = max(1, self.waves_at_once // len(coefficients))
        return fold_in_batches(add_some, empty, (self.footprints, coefficients.T), at_once)

    def finish_lines(self, totals: Cells) -> Annotated[jax.Array, "lines columns"]:
        return self._finish_rows(_to_complex(totals).T)

    def _finish_rows(self, rows: Annotated[jax.Array, "rows cells"]) -> Annotated[jax.Array, "rows columns"]:
        across, lines = self.lines[1], jnp.pad(rows, ((0, len(rows) % 2), (0, 0)))
        even, odd = lines[::2], lines[1::2]
        # A real field's other half-plane is the mirror image of this one; the two overlap around the axis.
        own, image = even + 1j * odd, (even.conj() + 1j * odd.conj())[:, ::-1]
        overlap = 2 * own.shape[1] - (2 * across.reach + 1)
        pieces = [image[:, :-overlap], image[:, -overlap:] + own[:, :overlap], own[:, overlap:]]
        packed = transform_rows(pieces, across) * self.corrections[1][None]
        return jnp.stack([packed.real, packed.imag], axis=1).reshape(-1, across.points)[: len(rows)]

    def _footprints_at(self, positions: tuple[Position, ...]) -> _Footprints:
        """Lay out the windows, on the host for the plan's own waves and on the device for pairs."""
        xp, (down, across) = namespace_of(positions[0].cell), self.lines
        (row, within_row), (column, within_column) = down.normalise(positions[0]), across.normalise(positions[1])
        mirrored = column < 0  # into the half-plane that is kept
        sign = xp.where(mirrored, -1, 1).astype(within_row.dtype)
        first_row = down.first_cell(xp.where(mirrored, -1 - row, row))
        first_column = across.first_cell(xp.where(mirrored, -1 - column, column))
        factor = 0.5 - ((first_row + first_column) & 1).astype(sign.dtype)  # the cells alternate in sign
        for position in positions if self.spline_order else ():
            factor = factor * splines.correction(position.per_point, self.spline_order)
        return _Footprints(
            xp.stack([first_column + across.width // 2, 2 * (first_row + down.reach)], axis=-1).reshape(-1, 2),
            across.weights((sign * within_column).ravel()),
            down.weights((sign * within_row).ravel(), repeats=2),
            factor.ravel(),
            (sign * factor).ravel(),
        )


def fastest_rate(axis: Axis, spline_order: int) -> float:
    """The most turns a point that a wave with any weight gains, once it is folded back."""
    per_point = axis.rates * axis.step
    if spline_order:
        return min(max(np.abs(per_point).max(), axis.fastest * axis.step), splines.FASTEST)
    return max(np.abs(per_point - np.round(per_point)).max(), abs(axis.fastest * axis.step))


def _spread(cells: Cells, waves: tuple[_Footprints | None, jax.Array]) -> Cells:
    footprints, coefficients = waves
    assert footprints is not None
    real, imaginary = coefficients.real * footprints.of_real, coefficients.imag * footprints.of_imaginary
    parts = jnp.where(np.arange(footprints.down.shape[1])[None] % 2 == 1, imaginary[:, None], real[:, None])
    return _add_windows(cells, footprints, footprints.down * parts)


def _add_windows(cells: Cells, footprints: _Footprints, down: Annotated[Array, "waves cells"]) -> Cells:
    # Without the barrier, XLA may evaluate the weights again for each cell of a window.
    across, down = jax.lax.optimization_barrier((footprints.across, down))
    windows = across[:, :, None] * down[:, None, :]
    return jax.lax.scatter_add(cells, footprints.corners, windows, _SCATTER, mode="promise_in_bounds")


def _to_complex(total: Cells) -> jax.Array:
    cells = total.reshape(len(total), -1, 2)
    return jax.lax.complex(cells[..., 0], cells[..., 1])


def transform_rows(pieces: list[jax.Array], line: Line) -> jax.Array:
    """Join cells side by side, and return the middle of their FFT along the rows. Cells past its length wrap around."""
    extra = sum(piece.shape[1] for piece in pieces) - line.length
    if extra > 0:  # one concatenation takes XLA half the time of any padded sum
        if len(pieces) == 1 or min(pieces[0].shape[1], pieces[-1].shape[1]) < extra:
            pieces = jnp.split(jnp.concatenate(pieces, axis=1), [extra], axis=1)
        first, *middle, last = pieces
        pieces = [first[:, :extra] + last[:, -extra:], first[:, extra:], *middle, last[:, :-extra]]
    elif extra:
        pieces = [*pieces, jnp.zeros((len(pieces[0]), -extra), pieces[0].dtype)]
    wrapped = jnp.concatenate(pieces, axis=1)
    start = line.length // 2 - line.points // 2
    return (jnp.fft.fft(wrapped) if line.length > 1 else wrapped)[:, start : start + line.points]
