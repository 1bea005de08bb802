"""Phases in turns, exact far from the origin without float64 on the device.

A coordinate is a whole number of steps plus a remainder. The phase that a wave gains in one step is held
as a 32-bit fraction of a turn, so the integer product wraps around exactly where the phase does.
"""

import math
from typing import Annotated, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.kernels.numerics import Array

_WRAP = 2.0**32
# sin(2πt)/t as a polynomial in t², good to 1e-8 for |t| ≤ 1/4.
_SINE = (6.28318527379, -41.3416774784, 81.6022312427, -76.5749921820, 39.7109181438)


class Rate(NamedTuple):
    """Turns per unit of one coordinate, for each wave."""

    per_step: Array  # int32, in 2⁻³² turns
    rounding: Array  # what per_step leaves out, in turns
    per_unit: Array


class Coordinate(NamedTuple):
    wrapped: Array  # int32: the steps, modulo 2³²
    steps: Array
    remainder: Array


def step_for(rates: Floats) -> float:
    """A power of two, so that dividing by it is exact, under the shortest wavelength or period."""
    return 2.0 ** math.floor(-math.log2(max(float(np.abs(rates).max()), 2.0**-40)))


def split_rate(rates: Floats, step: float, dtype: str) -> Rate:
    whole = np.round(rates * step * _WRAP)
    return Rate(_wrap_to_int32(whole), (rates * step - whole / _WRAP).astype(dtype), rates.astype(dtype))


def split_coordinate(values: Array, step: Floats | float, dtype: str) -> Coordinate:
    """Derivatives pass through the remainder alone, since rounding has none."""
    steps = namespace_of(values).rint(values / step)
    return Coordinate(_wrap_to_int32(steps), steps.astype(dtype), (values - steps * step).astype(dtype))


def _wrap_to_int32(whole: Array) -> Array:
    return (whole - _WRAP * namespace_of(whole).floor(whole / _WRAP + 0.5)).astype(np.int32)


def turns_table(coordinates: tuple[Coordinate, ...], rates: tuple[Rate, ...]) -> Annotated[jax.Array, "points waves"]:
    """Σ coordinate × rate, up to whole turns."""
    pairs = list(zip(coordinates, rates, strict=True))
    exact = sum(c.wrapped[:, None] * r.per_step[None, :] for c, r in pairs)
    small = sum(c.steps[:, None] * r.rounding[None, :] + c.remainder[:, None] * r.per_unit[None, :] for c, r in pairs)
    return jnp.asarray(exact, rates[0].per_unit.dtype) * (1 / _WRAP) + small


def wrap_turns(turns: Floats, dtype: str) -> np.ndarray:
    """Bring float64 turns on the host within half a turn, before float32 sees them."""
    return (turns - np.rint(turns)).astype(dtype)


@jax.custom_jvp
def cos_turns(turns: jax.Array) -> jax.Array:
    """cos(2π·turns). On a CPU, sums with XLA's own cosine take 2 (jax 0.12) to 20 (0.10) times as long."""
    fraction = turns - jnp.round(turns)
    if turns.dtype == jnp.float64:
        return jnp.cos(2 * math.pi * fraction)
    t = 0.25 - jnp.abs(fraction)
    total: jax.Array | float = _SINE[-1]
    for coefficient in _SINE[-2::-1]:
        total = total * (t * t) + coefficient
    return t * total


@cos_turns.defjvp
def _cos_turns_jvp(primals: tuple[jax.Array], tangents: tuple[jax.Array]) -> tuple[jax.Array, jax.Array]:
    return cos_turns(*primals), -2 * math.pi * sin_turns(*primals) * tangents[0]


def sin_turns(turns: Array) -> jax.Array:
    return cos_turns(turns - 0.25)


def phasor(turns: Array) -> jax.Array:
    return jax.lax.complex(cos_turns(turns), sin_turns(turns))
