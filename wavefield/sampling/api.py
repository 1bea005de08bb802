"""`sample` and `probe`."""

import xarray as xr
from numpy.typing import ArrayLike, DTypeLike

from wavefield.evaluation.request import Fields, Method, Request, Stretching
from wavefield.sampling.job import GridJob, PointsJob
from wavefield.sampling.lazy import Chunking, lazy_grid
from wavefield.sampling.room import check_memory
from wavefield.seas.sea import Sea


def sample(
    sea: Sea,
    *,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    z: ArrayLike = 0.0,
    time: ArrayLike = 0.0,
    fields: Fields = ("eta",),
    stretching: Stretching = "none",
    drift: bool = False,
    dtype: DTypeLike = "float32",
    method: Method = "auto",
    memory: float | None = None,
    chunks: Chunking | None = None,
) -> xr.Dataset:
    """Fields on a grid, with dimensions (time, z, y, x), in SI units.

    A scalar argument drops its dimension, and surface fields have no z. Axes may be uneven or descending.
    `stretching` is "none", "vertical", "extrapolation" or "wheeler". `drift` lets positions drift with the water.
    `method` is "auto", "separable", "gridding", "record" or "direct". `memory` bounds the working memory
    beyond the result, in bytes; None is 1 GB on a CPU, and a quarter of what JAX may use on a GPU. Positions and total
    pressure come in float64 whatever the `dtype`.

    With `chunks`, such as "auto" or {"time": 10}, the result is lazy: Dask computes a chunk when it is used.

    `chunks` may also be one length for every dimension, or a tuple of lengths. In a mapping, a dimension left out stays
    whole. The graph holds the sea once, and each Dask thread has its own `memory` budget. Without `chunks`, a result
    that would not fit in free memory is refused, counting a container's or batch job's limit.

    A z below the bed is refused, and so is a particle's field above still water. Rounding is allowed for: 1 µm at the
    surface, and at the bed that or 5e-6 of the depth, whichever is more. With stretching, a point within the error of
    the surface may be counted wet by one method and dry by another. Over a sloping bed, z may go down to the deepest
    point, fields are NaN in the ground, and the result has `depth` along x.

    A device that runs out of memory raises MemoryError; lower `memory`. JAX does not survive a fork, so start worker
    processes with `multiprocessing.get_context("spawn")`.
    """
    request = Request.from_arguments(fields, stretching, drift, dtype, method, memory)
    job = GridJob(sea, request, x=x, y=y, z=z, time=time)
    request.warn_about_stretching(sea.order)
    job.note_other_records()
    if chunks is not None:
        return lazy_grid(job, chunks)
    remedy = 'pass chunks="auto" for a lazy result, or stream it to a file with `wavefield sample`'
    check_memory(job.nbytes, request.memory, remedy)
    return job.label(job.compute(job.whole))


def probe(
    sea: Sea,
    points: ArrayLike,
    *,
    time: ArrayLike = 0.0,
    fields: Fields = ("eta",),
    stretching: Stretching = "none",
    drift: bool = False,
    dtype: DTypeLike = "float32",
    method: Method = "auto",
    memory: float | None = None,
) -> xr.Dataset:
    """Fields at `points`, an (n, 3) array of x, y, z in m, with dimensions (time, point).

    The options are those of `sample`; `method` is "auto", "record", "interpolation" or "direct".
    """
    request = Request.from_arguments(fields, stretching, drift, dtype, method, memory)
    job = PointsJob(sea, request, points, time=time)
    request.warn_about_stretching(sea.order)
    job.note_other_records()
    remedy = "take fewer times in each call, or stream it to a file with `wavefield sample --points`"
    check_memory(job.nbytes, request.memory, remedy)
    return job.label(job.compute(job.whole))
