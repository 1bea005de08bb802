"""`sample` and `probe`."""

from collections.abc import Iterable

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, DTypeLike

from wavefield import checks
from wavefield.kernels.host import GridSampler, probe_arrays
from wavefield.sampling.labels import grid_axes, label_grid, label_probe, probe_points
from wavefield.seas.sea import Sea, checked_sea
from wavefield.theory.request import DEFAULT_MEMORY, Request


def sample(
    sea: Sea,
    *,
    x: ArrayLike,
    y: ArrayLike = 0.0,
    z: ArrayLike = 0.0,
    time: ArrayLike = 0.0,
    fields: str | Iterable[str] = ("eta",),
    stretching: str = "none",
    drift: bool = False,
    dtype: DTypeLike = "float32",
    method: str = "auto",
    memory: float = DEFAULT_MEMORY,
) -> xr.Dataset:
    """Fields on a grid, with dimensions (time, z, y, x), in SI units.

    A scalar argument drops its dimension, and surface fields have no z. Axes may be uneven or descending.
    `stretching` is "none", "vertical", "extrapolation" or "wheeler". `drift` adds Stokes drift to positions.
    `method` is "auto", "separable", "gridding", "record" or "direct". `memory` bounds the working memory
    beyond the result, in bytes. Positions and total pressure come in float64 whatever the `dtype`.
    """
    request = Request.checked(fields, stretching, drift, dtype, method, memory)
    axes = grid_axes(x, y, z, time)
    request.check_levels(axes["z"], checked_sea(sea).depth)
    times, levels, rows, columns = map(np.atleast_1d, axes.values())
    return label_grid(GridSampler(sea, request, columns, rows, levels).sample(times), axes)


def probe(
    sea: Sea,
    points: ArrayLike,
    *,
    time: ArrayLike = 0.0,
    fields: str | Iterable[str] = ("eta",),
    stretching: str = "none",
    drift: bool = False,
    dtype: DTypeLike = "float32",
    method: str = "auto",
    memory: float = DEFAULT_MEMORY,
) -> xr.Dataset:
    """Fields at `points`, an (n, 3) array of x, y, z in m, with dimensions (time, point).

    The options are those of `sample`; `method` is "auto", "record" or "direct".
    """
    request = Request.checked(fields, stretching, drift, dtype, method, memory)
    places, times = probe_points(points), checks.series("time", time)
    request.check_levels(places[..., 2], checked_sea(sea).depth)
    return label_probe(probe_arrays(sea, request, np.atleast_2d(places), np.atleast_1d(times)), places, times)
