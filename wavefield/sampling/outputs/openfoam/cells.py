"""The water in a mesh's cells or faces: its share of each, and its velocity.

    alpha = clip(1/2 + (η − z)/height, 0, 1)

is the wet share of a cell of that height about z, so it changes smoothly as the surface crosses the cell.
"""

from dataclasses import replace
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.evaluation.request import Request
from wavefield.formats.points.spool import pieces
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.job import Arrays, PointsJob
from wavefield.seas.derive import highest_sea
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

VELOCITY, FRACTION = "U", "alpha.water"
_MEASURED_CELLS = 9
_FEWEST_FLOORS = 1024
_THINNEST = 1e-6  # m; a smaller step in z is rounding


class CellsJob(PointsJob):
    """Computes the water in a mesh's cells. `points` are the mesh's own, with still water at z = `water_level`."""

    def __init__(
        self,
        sea: Sea,
        request: Request,
        points: ArrayLike,
        *,
        time: ArrayLike,
        ramp: float | None,
        water_level: float,
        cell_height: float | None,
        return_flow: bool,
    ) -> None:
        self.water_level = water_level
        super().__init__(sea, replace(request, fields=("eta", "u", "v", "w")), points, time=time, ramp=ramp)
        self.lowest = min(float(some[:, 2].min()) for _, some in pieces(self.points))
        if cell_height is None:
            cell_height = _height_of_cells(self.points, water_level)
        self.cell_height = checks.number("--cell-height", cell_height, above=0)
        self.wave_flux = wave_flux(modes_of(highest_sea(sea)), request.stretching).sum(axis=0)
        self.return_flow = np.append(-self.wave_flux / sea.depth, 0) if return_flow else None  # m/s

    def reaches_the_bed(self) -> bool:
        """Whether the lowest point is about a cell from the sea's bed. Cells there may be far taller than others."""
        (step,) = _vertical_steps(self.points, _nearest_to_level(self.points, self.lowest)[:1], np.ones(1))
        gap = self.lowest - self.water_level + self.sea.depth
        return bool(gap <= 2 * self.cell_height or gap <= step < np.inf)

    def in_sea(self, points: Floats) -> Floats:
        return points - [0, 0, self.water_level]

    def compute(self, chunk: Chunk) -> Arrays:
        """U as (time, point, 3), which is 0 where there is no water, and alpha.water as (time, point)."""
        time, points = self.times_and_points(chunk)
        flow = self.probe(time, points)
        cover = flow["eta"] - points[:, 2]
        fraction = np.clip(0.5 + cover / self.cell_height, 0, 1).astype(self.request.dtype)
        velocity = np.stack([flow[part] for part in "uvw"], axis=-1)
        # Under a dry centre there may still be water, which moves as at the cell's floor.
        shallow = (cover < 0) & (fraction > 0)
        if len(which := np.flatnonzero(shallow.any(axis=0))):
            fewest = _FEWEST_FLOORS if self.sea.order == 1 else 1  # bound waves cost more than compiling
            padded = min(len(points), max(fewest, 1 << len(which).bit_length()))  # few sizes to compile
            floors = points[np.resize(which, padded)]
            floors[:, 2] = np.maximum(floors[:, 2] - self.cell_height / 2, -self.sea.depth)
            lower = self.probe(time, floors)
            under = np.stack([lower[part][:, : len(which)] for part in "uvw"], axis=-1)
            velocity[:, which] = np.where(shallow[:, which, None], under, velocity[:, which])
        if self.return_flow is not None:
            squares = np.broadcast_to(self._modes.strength(time) ** 2, (len(time), len(self._modes)))
            flux = squares @ wave_flux(self._modes, self.request.stretching)
            velocity[..., :2] -= (fraction > 0)[..., None] * flux[:, None] / self.sea.depth
        return {VELOCITY: velocity, FRACTION: fraction}


def wave_flux(modes: Modes, stretching: str) -> Annotated[Floats, "modes 2"]:
    """Each mode's mean of ∫u dz and ∫v dz from the bed to the surface, in m²/s, to second order and with no current.

    That is the mean of η times the velocity of the layer that η adds. The layer moves as the surface does, except
    under Wheeler's rule, which thickens the whole column and so gives it the column's mean velocity.
    """
    if modes.steep is not None:  # whose flux is exact
        return np.outer(np.arange(len(modes)) == 0, [modes.kx[0], modes.ky[0]]) * modes.steep.flux / modes.k[0]
    share = np.tanh(modes.k * modes.depth) / (modes.k * modes.depth) if stretching == "wheeler" else 1
    return np.column_stack([FIELDS[part].gain(modes.with_unit_height()) * share * modes.energy / 2 for part in "uv"])


def _height_of_cells(points: Floats, water_level: float) -> float:
    """The vertical step across still water, which is the same for a mesh's cells and for the faces beside them."""
    level = water_level + _THINNEST
    measured = _nearest_to_level(points, level)
    rise = level - measured[:, 2]
    steps = _vertical_steps(points, measured, np.sign(rise))
    steps = steps[np.isfinite(steps) & (steps > np.abs(rise))]
    if not len(steps):  # the points are all on one side
        steps = _vertical_steps(points, measured, -np.sign(rise))
    if np.isinf(steps).all():
        raise InputError(
            "no point near still water has another above or below it, so the cells' height is unknown; "
            "check that z is up, or give --cell-height"
        )
    return float(f"{np.median(steps[np.isfinite(steps)]):.6g}")


def _nearest_to_level(points: Floats, level: float) -> Floats:
    nearest = np.empty((0, 3))
    for _, some in pieces(points):
        candidates = np.concatenate([nearest, some])
        nearest = candidates[np.argsort(np.abs(candidates[:, 2] - level), kind="stable")[:_MEASURED_CELLS]]
    return nearest


def _vertical_steps(points: Floats, starts: Floats, directions: Floats) -> Floats:
    """How far the next point is above (direction 1) or below (−1) each start. It is infinite if there is none."""
    steps = np.full(len(starts), np.inf)
    for _, some in pieces(points):
        for index, (x, y, z) in enumerate(starts):
            step, aside = directions[index] * (some[:, 2] - z), np.abs(some[:, 0] - x) + np.abs(some[:, 1] - y)
            steps[index] = step[step > aside + _THINNEST].min(initial=steps[index])
    return steps
