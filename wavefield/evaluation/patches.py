"""Covering scattered points with equal patches of a plane, and sorting the points by the cell that they fall in."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.kernels import splines

_IN_CACHE = 2**15  # points


class SortedPoints(NamedTuple):
    """Points in runs of equal length, each within one patch. All but `slots` and `corners` are (runs, length)."""

    corners: Floats  # (runs, 2): x and y of the patch's first cell
    members: np.ndarray  # each point's index as given; spare places repeat their run's last
    first: np.ndarray  # the flat index of its first cell
    fractions: tuple[np.ndarray, np.ndarray]  # of a cell, along x and y
    slots: np.ndarray  # (points,): where each point as given lies among the runs


class Patches:
    """A spline is read from patches of at most `most` cells, whose `steps` along x and y are in m."""

    def __init__(
        self, places: tuple[Floats, Floats], bounds: Floats, steps: Floats, spline_order: int, most: int, dtype: str
    ) -> None:
        """`bounds` are the lowest x and y, and then the highest."""
        self._places, self._low, self.steps, self.spline_order = places, bounds[0], steps, spline_order
        self._dtype = dtype
        whole = np.floor((bounds[1] - bounds[0]) / steps) + 2  # one spare, against rounding
        room = max(math.isqrt(most) - spline_order, spline_order)
        counts = np.ceil(whole / np.maximum(room, most // (whole[::-1] + spline_order) - spline_order))
        # The cells that a point may start in; few sizes, so that like sets of points share a compiled kernel.
        self._inner = np.array([_round_up(cells) for cells in np.ceil(whole / counts)])
        self.across_bounds = int(counts.prod())  # how many there would be if all had points
        self._single = self.across_bounds == 1
        self.columns, self.rows = (int(cells) + spline_order - 1 for cells in self._inner)

    @property
    def runs(self) -> int:
        return 1 if self._single else int(self._runs_of_patch.sum())

    def sort_points(self) -> SortedPoints:
        """Sort the points by cell. Neighbours then read the same memory, which is three times as quick."""
        (column, across), (row, down) = self._cells
        if not self._single:
            column, row = column % self._inner[0], row % self._inner[1]
        # A radix sort by band takes a tenth of the time of a full sort, and a band fits the cache.
        band = (row >> max(0, (self.rows - 1).bit_length() - 8)).astype(np.uint8)
        ranking = np.argsort(band, kind="stable")
        if self._single:
            slots = np.empty(len(ranking), np.int32)
            slots[ranking] = np.arange(len(ranking), dtype=np.int32)
            members, patches = ranking[None], np.zeros((1, 2))
        else:
            occupied, which = self._occupied
            members, slots = self._in_runs(ranking[np.argsort(which[ranking], kind="stable")])
            patches = occupied.repeat(self._runs_of_patch, axis=0)
        corners = self._low + (patches * self._inner - splines.cells_before(self.spline_order)) * self.steps
        first = row.astype(np.int32, copy=False) * self.columns + column.astype(np.int32, copy=False)
        return SortedPoints(corners, members, first.take(members), (across.take(members), down.take(members)), slots)

    @cached_property
    def _cells(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Along x and y, each point's cell and its fraction of one."""
        cells, whole_type = [], np.int32 if self._single else np.int64
        for values, low, step in zip(self._places, self._low, self.steps, strict=True):
            whole, fraction = np.empty(len(values), whole_type), np.empty(len(values), self._dtype)
            for part in even_slices(len(values), _IN_CACHE):
                scaled = (values[part] - low) * (1 / step)
                whole[part] = scaled
                fraction[part] = scaled - whole[part]
            cells.append((whole, fraction))
        return cells

    @cached_property
    def _occupied(self) -> tuple[np.ndarray, np.ndarray]:
        """The column and row of each patch that has points, and each point's index among those."""
        (columns, across), (rows, down) = (
            np.unique(cells // inner, return_inverse=True)
            for (cells, _), inner in zip(self._cells, self._inner, strict=True)
        )
        used, which = np.unique(down * len(columns) + across, return_inverse=True)
        return np.stack([columns[used % len(columns)], rows[used // len(columns)]], axis=1), which

    @cached_property
    def _length(self) -> int:
        """The length of a run is a patch's mean share, so that there are at most twice as many runs as patches."""
        return _round_up(1.05 * len(self._places[0]) / len(self._occupied[0]))

    @cached_property
    def _runs_of_patch(self) -> np.ndarray:
        return -(-np.bincount(self._occupied[1]) // self._length)

    def _in_runs(self, ranking: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """`members` and `slots`, for points that are ranked by patch."""
        sizes, places = np.bincount(self._occupied[1]), self._runs_of_patch * self._length
        spare_before = np.cumsum(places - sizes) - (places - sizes)
        taken = np.arange(len(ranking)) + spare_before.repeat(sizes)
        ranks = np.zeros(places.sum(), np.int64)
        ranks[taken] = np.arange(len(ranking))
        slots = np.empty(len(ranking), np.int32)
        slots[ranking] = taken
        return ranking[np.maximum.accumulate(ranks)].reshape(-1, self._length), slots


def _round_up(count: float) -> int:
    """Round up to four significant bits."""
    grain = 2 ** max(0, math.ceil(count).bit_length() - 4)
    return grain * math.ceil(count / grain)
