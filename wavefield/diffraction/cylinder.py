"""An upright cylinder in a sea: the surface round it, the run-up on its wall, and its loads."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.diffraction.records import sum_records
from wavefield.diffraction.scattered import scattered_chunks
from wavefield.diffraction.solution import check_shortest, force_gains, force_level, incident_modes
from wavefield.errors import warn
from wavefield.evaluation.phases import check_reach
from wavefield.sampling.api import probe, sample
from wavefield.sampling.labels import grid_axes, label_grid
from wavefield.seas.sea import Sea
from wavefield.theory.modes import Modes

_ROUNDING = 1e-6  # of the radius: a place so little inside the wall is on it
_PLACES_AT_ONCE = 2**22
_ANGLE = {"units": "degree", "long_name": "angle round the wall, counter-clockwise from +x"}


@dataclass(frozen=True)
class Cylinder:
    """A fixed pile of `radius` m with its axis at (x, y), from the bed to above the crests.

    Results are MacCamy and Fuchs' linear diffraction solution, which has no drag. A sea with a current or of second
    order is refused.

    Results are float32 xarray objects. Pressure is summed up to still water, and two cylinders do not feel each other.
    Each wave takes about kR terms in `eta` and `runup`, so give a measured record a `cutoff`; `force` takes one.
    """

    radius: float
    x: float = 0.0
    y: float = 0.0

    def __post_init__(self) -> None:
        radius = checks.number("radius", self.radius, above=0, least=1e-6, most=1e9)
        self.__dict__.update(radius=radius, x=checks.number("x", self.x), y=checks.number("y", self.y))

    def eta(self, sea: Sea, *, x: ArrayLike, y: ArrayLike = 0.0, time: ArrayLike = 0.0) -> xr.DataArray:
        """The incident and scattered elevation together, in m, as (time, y, x). It is NaN inside the pile.

        Axes are as in `sample`, and a scalar drops its dimension.
        """
        modes = self._modes(sea)
        eta = sample(sea, x=x, y=y, time=time)["eta"]
        times, north, east = (np.atleast_1d(eta[name].values) for name in ("time", "y", "x"))
        surface = eta.values.reshape(len(times), len(north), len(east))
        for rows in even_slices(len(north), _PLACES_AT_ONCE / len(east)):
            offsets = (east - self.x) + 1j * (north[rows, None] - self.y)
            inside = np.abs(offsets) < self.radius * (1 - _ROUNDING)
            surface[:, rows][:, inside] = np.nan
            self._add_scattered(surface[:, rows], modes, offsets, ~inside, times)
        return eta.copy(data=surface.reshape(eta.shape))

    def runup(self, sea: Sea, *, angle: ArrayLike, time: ArrayLike = 0.0) -> xr.DataArray:
        """The elevation on the wall, in m, as (time, angle). `angle` is in degrees counter-clockwise from +x.

        Waves with heading 0 strike the wall at 180.
        """
        modes, degrees = self._modes(sea), checks.series("angle", angle)
        offsets = self.radius * np.exp(1j * np.radians(np.atleast_1d(degrees)))
        wall = np.stack([self.x + offsets.real, self.y + offsets.imag, np.zeros(len(offsets))], axis=1)
        eta = probe(sea, wall, time=time)["eta"].reset_coords(["x", "y", "z"], drop=True)
        times = np.atleast_1d(eta["time"].values)
        surface = eta.values.reshape(len(times), len(offsets))
        self._add_scattered(surface, modes, offsets, np.ones(len(offsets), bool), times)
        runup = eta.copy(data=surface.reshape(eta.shape)).rename("runup").rename(point="angle")
        runup.attrs = {"units": "m", "long_name": "elevation on the wall"}
        runup = runup.assign_coords(angle=("angle", np.atleast_1d(degrees), _ANGLE))
        return runup if degrees.ndim else runup.isel(angle=0)

    def force(self, sea: Sea, *, time: ArrayLike = 0.0) -> xr.Dataset:
        """`force_x` and `force_y` in N, and `moment_x` and `moment_y` in N m, about the foot of the pile on the bed.

        Moments follow the right hand, so a push along +x gives a positive `moment_y`. Deep water has no bed: there
        they are about still-water level, with a warning.
        """
        modes, labelled = incident_modes(sea, self.x, self.y), label_grid({}, grid_axes(0, 0, 0, time))["time"]
        check_reach(modes, x=self.x, y=self.y, time=labelled.values)
        pivot, about = -sea.depth, "the bed"
        if math.isinf(sea.depth):
            pivot, about = 0.0, "still-water level"
            warn(f"deep water has no bed, so the moments are about {about}; give the sea a depth to overturn the pile")
        push, arm = force_gains(modes, self.radius) / modes.k, force_level(modes) - pivot
        east, north = push * modes.kx, push * modes.ky
        loads = {
            "force_x": (east, "N", "wave force along x"),
            "force_y": (north, "N", "wave force along y"),
            "moment_x": (-arm * north, "N m", f"wave moment round x, about {about}"),
            "moment_y": (arm * east, "N m", f"wave moment round y, about {about}"),
        }
        variables = {}
        for name, (gains, units, meaning) in loads.items():
            series = sum_records(modes, gains[None], np.atleast_1d(labelled.values)).reshape(labelled.shape)
            variables[name] = (labelled.dims, series, {"units": units, "long_name": meaning})
        return xr.Dataset(variables, {"time": labelled.variable})

    def _modes(self, sea: Sea) -> Modes:
        """The incident modes, after refusing what the series cannot serve, so that no work is wasted."""
        modes = incident_modes(sea, self.x, self.y)
        check_reach(modes, x=self.x, y=self.y)
        check_shortest(modes, self.radius)
        return modes

    def _add_scattered(
        self, surface: np.ndarray, modes: Modes, offsets: np.ndarray, wet: np.ndarray, time: Floats
    ) -> None:
        """Add the scattered waves to `surface`, (time, *wet.shape), where it is `wet`.

        `offsets` from the axis are x + iy.
        """
        if not wet.any():
            return
        where, radii = np.nonzero(wet), np.maximum(np.abs(offsets[wet]), self.radius)
        for span, places, values in scattered_chunks(modes, self.radius, radii, np.angle(offsets[wet]), time):
            among: tuple[slice | np.ndarray, ...] = (span, *(index[places] for index in where))
            surface[among] += values
