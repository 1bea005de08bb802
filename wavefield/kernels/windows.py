"""The Kaiser–Bessel window, with which gridding spreads each wave over a few cells of one axis of its plane."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Annotated, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.kernels.axis import Axis
from wavefield.kernels.numerics import Array

# The occupied part of the plane, in turns a point, comes in few sizes, so that like seas share a compiled kernel.
_BANDS = (0.03, 0.1, 0.17, 0.24, 0.33, 0.42, 0.5)
# Enough that few waves of a focused group add up, and round, in any one cell.
_FEWEST_FOCUSED_CELLS = 256


class Window(NamedTuple):
    width: int  # in cells
    oversampling: float  # the fewest cells for each point
    degree: int  # of the polynomials that give its weights

    def for_focus(self, is_focused: bool) -> "Window":
        """The error is a share of the highest crest nearby, so a focused group needs a finer plane."""
        return self._replace(oversampling=2.0) if is_focused else self


class Position(NamedTuple):
    """Where waves lie along one axis. A pair's position is the sum or the difference of its members'."""

    cell: Annotated[Array, "waves"]  # int32
    fraction: Annotated[Array, "waves"]  # of a cell
    per_point: Annotated[Array, "waves"]  # turns of phase


@dataclass(frozen=True)
class Line:
    """One axis of the transform, whose occupied cells run from −reach to reach."""

    points: int
    length: int  # of the FFT
    reach: int
    width: int
    degree: int

    @classmethod
    def for_axis(cls, axis: Axis, window: Window, fastest: float) -> "Line":
        """`fastest` is the most turns a point that any wave with a weight gains."""
        if axis.size == 1:
            return cls(points=1, length=1, reach=0, width=1, degree=0)
        fewest = _FEWEST_FOCUSED_CELLS if axis.focused else 2 * window.width
        length = _fft_length(max(window.oversampling * axis.size, fewest))
        band = next((band for band in _BANDS if band >= fastest), _BANDS[-1])
        return cls(axis.size, length, math.ceil(band * length + window.width / 2), window.width, window.degree)

    def locate(self, per_point: Annotated[Array, "waves"]) -> Position:
        """Whole turns a point are invisible, so waves shorter than two points fold back and stay exact."""
        xp = namespace_of(per_point)
        centre = (xp.round(per_point) - per_point) * self.length
        return Position(xp.floor(centre).astype(np.int32), centre - xp.floor(centre), per_point)

    def normalise(self, position: Position) -> tuple[Array, Array]:
        """Return each wave's cell within the plane, and its place in that cell, from −1 to 1."""
        xp, half = namespace_of(position.cell), self.length // 2
        carried = xp.floor(position.fraction)
        cell = position.cell + carried.astype(np.int32)
        if self.length > 1:
            cell = xp.where(cell >= half, cell - self.length, xp.where(cell < -half, cell + self.length, cell))
        return cell, 2 * (position.fraction - carried) - 1

    def first_cell(self, cell: Array) -> Array:
        """Where a window starts. A wave beyond the band has no weight, and is only kept within the plane."""
        return namespace_of(cell).clip(cell + 1 - self.width // 2, -self.reach, self.reach + 1 - self.width)

    def weights(self, place: Annotated[Array, "waves"], repeats: int = 1) -> Annotated[Array, "waves cells"]:
        """The window in each of its cells. Alternating signs put the grid in the middle of the FFT's output."""
        highest, *others = _polynomials(self).repeat(repeats, axis=1).astype(place.dtype)
        total = namespace_of(place).broadcast_to(highest, (len(place), len(highest)))
        for coefficients in others:
            total = total * place[:, None] + coefficients[None]
        return total

    def correction(self) -> Annotated[np.ndarray, "points"]:
        """The complex factor that undoes the window, and the shift of cell −reach to index 0."""
        if self.length == 1:
            return np.ones(1, complex)
        beta, offsets = _shape(self), np.arange(self.points) - self.points // 2
        root = np.sqrt(beta**2 - (math.pi * self.width * offsets / self.length) ** 2)
        shift = np.exp(2j * math.pi * self.reach * (offsets + self.length // 2) / self.length)
        return root * special.i0(beta) / (self.width * np.sinh(root)) * shift


def _fft_length(least: float) -> int:
    """The next multiple of 4 with small factors only."""
    return min(base * 2 ** max(0, math.ceil(math.log2(least / base))) for base in (4, 12, 20, 36, 60, 100, 180))


def _shape(line: Line) -> float:
    """The Kaiser–Bessel β."""
    return math.pi * math.sqrt((line.width * (1 - 0.5 * line.points / line.length)) ** 2 - 0.8)


@cache
def _polynomials(line: Line) -> Annotated[Floats, "powers cells"]:
    if line.length == 1:
        return np.ones((1, 1))
    nodes, cells, beta = chebyshev.chebpts1(line.degree + 1), np.arange(line.width), _shape(line)
    from_centre = cells - line.width / 2 + (1 - nodes[:, None]) / 2
    window = special.i0(beta * np.sqrt(1 - (2 * from_centre / line.width) ** 2)) / special.i0(beta)
    return np.linalg.solve(np.vander(nodes), window * (-1) ** cells)
