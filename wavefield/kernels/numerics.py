"""Precision and placement, settled in one place for every kernel."""

import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache, reduce
from typing import Annotated, Any, TypeVar

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.shares import even_share, even_slices
from wavefield.errors import explain_device_memory

Array = jax.Array | np.ndarray  # a table is built on the host, and then put on a device
Packing = tuple[Any, tuple[tuple[tuple[int, ...], np.dtype], ...]]  # a pytree's structure, shapes and types
Tree = TypeVar("Tree")
Rows = TypeVar("Rows")
Result = TypeVar("Result")
Class = TypeVar("Class", bound=type)
_TERMS_A_RUN, _MOST_RUNS = 2048, 4
_PLANNED_AS_CPU = {"cpu"}


def contract(subscripts: str, *operands: Array) -> jax.Array:
    """einsum at full precision: a GPU would otherwise run float32 products as TF32, with errors of 2e-4."""
    return jnp.einsum(subscripts, *operands, precision=jax.lax.Precision.HIGHEST)


def row_products(left: Annotated[Array, "i terms"], right: Annotated[Array, "j terms"]) -> Annotated[jax.Array, "i j"]:
    """A long sum is taken in a few runs, since some CPUs add its terms one by one, and rounding then builds up."""
    terms = left.shape[1]
    runs = even_slices(terms, max(_TERMS_A_RUN, math.ceil(terms / _MOST_RUNS)))
    return reduce(jnp.add, (contract("ik,jk->ij", left[:, run], right[:, run]) for run in runs))


def precision(dtype: str) -> AbstractContextManager[object]:
    """A context in which JAX has float64 exactly when it was asked for; the global flag is left alone."""
    return jax.enable_x64(dtype == "float64")


@contextmanager
def computing(dtype: str) -> Iterator[None]:
    """The context of a call that runs kernels: their precision, and a plain error where a device cannot serve."""
    refuse_if_forked()
    with precision(dtype), explain_device_memory():
        yield


@cache
def _first_process() -> int:
    """The process that first ran a kernel. A forked one inherits the answer."""
    return os.getpid()


def refuse_if_forked() -> None:
    """A forked process has none of JAX's threads, and would wait on them for ever."""
    if _first_process() != os.getpid():
        raise RuntimeError(
            "this process was forked from one that had already used JAX, and would hang; start workers afresh, "
            'as with multiprocessing.get_context("spawn").Pool()'
        )


def tuned_platform(device: jax.Device) -> str:
    """Which sizes and costs suit the device: those for a "cpu", or those for a "gpu", which serve any other."""
    return "cpu" if device.platform in _PLANNED_AS_CPU else "gpu"


def memory_of(device: jax.Device) -> float | None:
    """The bytes that JAX may use on a device that has a memory of its own."""
    return None if device.platform == "cpu" else (device.memory_stats() or {}).get("bytes_limit")


def as_pytree(*arrays: str, static: tuple[str, ...] = ()) -> Callable[[Class], Class]:
    """Let kernels take objects of a class. Within a kernel, an object has only the attributes that are named here."""

    def register(cls: Class) -> Class:
        def flatten(planned: object) -> tuple[list[Any], tuple[Any, ...]]:
            return [getattr(planned, name) for name in arrays], tuple(getattr(planned, name) for name in static)

        def unflatten(fixed: tuple[Any, ...], traced: Iterable[Any]) -> object:
            planned: Any = object.__new__(cls)
            vars(planned).update(zip(static + arrays, (*fixed, *traced), strict=True))
            return planned

        jax.tree_util.register_pytree_node(cls, flatten, unflatten)
        return cls

    return register


def to_device(values: Tree, device: jax.Device) -> Tree:
    """Send a frame's small arrays. A CPU's kernel reads them where they are, which spares a tenth of a 1024² frame."""
    return values if tuned_platform(device) == "cpu" else jax.device_put(values, device)


def cast_arrays(tree: Tree, dtype: str) -> Tree:
    """Give every number in a pytree the type that a kernel of this precision takes. Integers become int32."""
    types: dict[str, Any] = {"f": dtype, "c": np.result_type(dtype, np.complex64), "i": np.int32, "b": bool}
    return jax.tree.map(lambda leaf: (array := np.asarray(leaf)).astype(types[array.dtype.kind], copy=False), tree)


def pack_arrays(tree: object) -> tuple[np.ndarray, Packing]:
    """Join a pytree's arrays of 32 or 64 bits into one, since a transfer costs as much as a small kernel."""
    leaves, structure = jax.tree.flatten(tree)
    words = np.frombuffer(b"".join([leaf.tobytes() for leaf in leaves]), np.int32)
    return words, (structure, tuple([(leaf.shape, leaf.dtype) for leaf in leaves]))


def unpack_arrays(words: jax.Array, packing: Packing) -> Any:
    """Undo `pack_arrays` within a kernel, which takes the packing as static."""
    leaves, (structure, kinds) = [], packing
    for shape, dtype in kinds:
        own, words = jnp.split(words, [math.prod(shape) * dtype.itemsize // 4])
        leaves.append(own.view(dtype).reshape(shape))
    return jax.tree.unflatten(structure, leaves)


def available_devices() -> list[jax.Device]:
    """The device chosen with `jax.default_device`, or else every local one."""
    refuse_if_forked()
    chosen = jax.config.values["jax_default_device"]
    if chosen is None:
        return jax.local_devices()
    return jax.local_devices(backend=chosen) if isinstance(chosen, str) else [chosen]


@cache
def reuse_freed_memory() -> None:
    """glibc hands freed blocks back to the system, and faults them in again each frame, until it has seen a larger one
    freed. This block is never touched, so it costs nothing."""
    np.empty(31 * 2**20, np.uint8)


def in_batches(function: Callable[[Rows], Result], rows: Rows, most: int) -> Result:
    """Apply `function` to at most `most` rows of a pytree at a time. Equal batches need one compiled body."""
    count = len(jax.tree.leaves(rows)[0])
    if count <= most:
        return function(rows)
    results = jax.lax.map(function, _split_into_batches(rows, even_share(count, most)))
    return jax.tree.map(lambda result: result.reshape(-1, *result.shape[2:])[:count], results)


def fold_in_batches(step: Callable[[Result, Rows], Result], start: Result, rows: Rows, most: int) -> Result:
    """Fold `step` over at most `most` rows of a pytree at a time. The last batch is filled out with zeros."""
    size = even_share(len(jax.tree.leaves(rows)[0]), most)
    return jax.lax.scan(lambda total, batch: (step(total, batch), None), start, _split_into_batches(rows, size))[0]


def scan_items(step: Callable[[Result, Any], tuple[Result, Any]], carried: Result, items: Any) -> tuple[Result, Any]:
    """`lax.scan` over a pytree's rows, or a loop in Python over a list. The outputs come in the same form."""
    if not isinstance(items, list):
        return jax.lax.scan(step, carried, items)
    outputs = []
    for item in items:
        carried, output = step(carried, item)
        outputs.append(output)
    return carried, outputs


def _split_into_batches(rows: Rows, size: int) -> Rows:
    def split(leaf: jax.Array) -> jax.Array:
        padded = jnp.pad(leaf, [(0, -len(leaf) % size)] + [(0, 0)] * (leaf.ndim - 1))
        return padded.reshape(-1, size, *leaf.shape[1:])

    return jax.tree.map(split, rows)


def pad_rows(values: np.ndarray, size: int) -> np.ndarray:
    """Repeat the last row up to `size`, so that a short last batch compiles nothing new."""
    return values if len(values) == size else values[np.minimum(np.arange(size), len(values) - 1)]
