"""Arguments that may be known or traced. The known are checked, and stay in float64 on the host."""

from collections.abc import Callable, Mapping
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_batching import custom_vmap
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.kernels.numerics import Array

_PARAMETER_CHECKS: dict[str, Callable[[object], float]] = {
    "hs": partial(checks.number, "hs", least=0),
    "tp": partial(checks.number, "tp", above=0),
    "heading": partial(checks.number, "heading"),
    "depth": checks.water_depth,
}


def is_traced(value: object) -> bool:
    return any(isinstance(leaf, jax.core.Tracer) for leaf in jax.tree.leaves(value))


def known_or_traced(name: str, value: ArrayLike, dtype: str, *, infinite: bool = False) -> Array:
    """Return a JAX array of `dtype` if the value is traced, and otherwise a NumPy array of float64."""
    return jnp.asarray(value, dtype) if is_traced(value) else checks.numbers(name, value, infinite=infinite)


def per_component(name: str, value: ArrayLike, count: int, dtype: str) -> Array:
    values = known_or_traced(name, value, dtype)
    if values.shape != (count,):
        raise InputError(f"{name} needs one value for each of the sea's {count} components; got shape {values.shape}")
    return values


def split_parameters(dtype: str, **given: ArrayLike | None) -> tuple[dict[str, float], dict[str, jax.Array]]:
    """Split those of hs, tp, heading and depth that were given into the known and the traced."""
    known, traced = {}, {}
    for name, value in given.items():
        if value is None:
            continue
        number = known_or_traced(name, value, dtype, infinite=True)
        if number.ndim:
            raise InputError(f"{name} must be one number; got shape {number.shape}. For many seas, use jax.vmap")
        if isinstance(number, np.ndarray):
            known[name] = _PARAMETER_CHECKS[name](float(number))
        else:
            traced[name] = number
    return known, traced


def common_shape(coordinates: Mapping[str, Array]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(values.shape for values in coordinates.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in coordinates.items())
        raise InputError(f"the coordinates must broadcast together, but their shapes are {shapes}") from None


def is_mapped(arrays: object) -> jax.Array:
    """Whether vmap maps over any array of a pytree.

    Python cannot tell, since vmap may come after tracing. The answer is a constant by the time XLA compiles, so a
    `cond` on it costs nothing.
    """
    return _is_mapped(jax.lax.stop_gradient(arrays))


@custom_vmap
def _is_mapped(arrays: object) -> jax.Array:
    return jnp.asarray(False)


@_is_mapped.def_vmap
def _is_mapped_under_vmap(size: int, mapped: list[object], arrays: object) -> tuple[jax.Array, bool]:
    return jnp.asarray(True), False
