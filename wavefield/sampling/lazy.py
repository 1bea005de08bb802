"""A grid as Dask arrays."""

import uuid
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, TypeVar

import numpy as np
import xarray as xr

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.sampling.job import GridJob

if TYPE_CHECKING:
    from dask.delayed import Delayed

Length = int | Literal["auto"] | tuple[int, ...] | list[int] | None
Chunking = Length | Sequence[Length] | Mapping[str, Length]
Value = TypeVar("Value")


def lazy_grid(job: GridJob, chunks: Chunking) -> xr.Dataset:
    """Make a lazy result, with one task for each field and chunk. All refer to one node, which holds the job."""
    import dask.array as da

    lengths = _chunk_lengths(job, chunks)
    shared = shared_task(job)
    token, arrays = uuid.uuid4().hex, {}
    for name, dims in job.field_dims.items():
        # Only the dimensions that the field keeps: slicing one off afterwards would list every chunk.
        indices = [part for dim in dims for part in (da.arange(job.sizes[dim], chunks=(lengths[dim],)), (dim,))]
        meta = np.empty((0,) * len(dims), job.request.result_dtype(name))
        arrays[name] = da.blockwise(
            _compute_chunk,
            dims,
            shared,
            None,
            name,
            None,
            *indices,
            name=f"{name}-{token}",
            meta=meta,
            align_arrays=False,
        )
    return job.outline.copy(data=arrays)


def shared_task(value: object) -> "Delayed":
    """A task that returns `value`, for many others to depend on.

    As bare data it would be lost with a worker that held it, and Dask would list every chunk before slicing.
    """
    from dask import delayed

    token = uuid.uuid4().hex
    return delayed(_identity)(delayed(value, name=f"sea-{token}", traverse=False), dask_key_name=f"job-{token}")


def _identity(value: Value) -> Value:
    return value


def _compute_chunk(job: GridJob, field: str, *indices: np.ndarray) -> np.ndarray:
    parts = {dim: slice(int(i[0]), int(i[-1]) + 1) for dim, i in zip(job.field_dims[field], indices, strict=True)}
    chunk = tuple(parts.get(dim, slice(0, 1)) for dim in job.sizes)
    return job.compute(chunk, field)[field].reshape([len(index) for index in indices])


def _chunk_lengths(job: GridJob, chunks: Chunking) -> dict[str, int | tuple[int, ...]]:
    """Read `chunks` as xarray does: a dimension that a mapping leaves out stays whole."""
    named: Mapping[str, Length]
    if isinstance(chunks, Mapping):
        named = chunks
    elif isinstance(chunks, Sequence) and not isinstance(chunks, str):
        dims = [dim for dim, values in job.axes.items() if values.ndim]
        if len(chunks) != len(dims):
            raise InputError(f"chunks has {len(chunks)} entries for the dimensions {dims}; name them, as {{'time': 1}}")
        named = dict(zip(dims, chunks, strict=True))
    else:
        named = dict.fromkeys(job.sizes, chunks)
    for dim in named:
        checks.choice("dimension in chunks", dim, job.sizes)
    suited = dict(zip(job.sizes, job.chunks().shape, strict=True))
    return {
        dim: _length(dim, named.get(dim) if named else "auto", job.axes[dim].size, suited[dim]) for dim in job.sizes
    }


def _length(dim: str, asked: Length, size: int, suited: int) -> int | tuple[int, ...]:
    name = f"the chunk length along {dim}"
    if isinstance(asked, tuple | list):
        listed = tuple(checks.whole_number(name, length, least=1) for length in asked)
        if sum(listed) != size:
            raise InputError(f"the chunks along {dim} add up to {sum(listed):,}, but {dim} has {size:,} values")
        return listed
    if isinstance(asked, str):
        if asked != "auto":
            raise InputError(f'{name} must be a whole number, -1 for all, or "auto"; got {asked!r:.60}')
        return suited
    if asked is None or (isinstance(asked, int | np.integer) and asked == -1):
        return size
    return checks.whole_number(name, asked, least=1)
