"""The sums behind the fields of a second-order sea, and how they go together."""

from collections.abc import Callable
from typing import Any

import jax

from wavefield.evaluation.request import Request
from wavefield.kernels.numerics import Array
from wavefield.theory.fields import FIELDS, Field

Sums = dict[str, jax.Array]
# Gives the named sums. Where any of them follows Wheeler's rule, it is handed η.
Summed = Callable[[tuple[str, ...], jax.Array | None], Sums]

# The first-order velocity of the waves that pair, for the pressure's −½ρ|∇φ₁|².
PAIRED_VELOCITY = {"paired_u": "u", "paired_v": "v", "paired_w": "w"}


def term_names(request: Request) -> tuple[str, ...]:
    return request.sums + tuple(PAIRED_VELOCITY) * ("dynamic_pressure" in request.sums)


def field_of(name: str) -> Field:
    return FIELDS[PAIRED_VELOCITY.get(name, name)]


def follows_surface(request: Request, name: str) -> bool:
    return request.follows_surface(PAIRED_VELOCITY.get(name, name))


def has_bound_part(name: str) -> bool:
    return name in FIELDS and not FIELDS[name].of_particle


def rule_above(request: Request, name: str, bound: bool) -> str:
    """How a term goes on above still water: only the first order follows its tangent."""
    return "vertical" if bound or name in PAIRED_VELOCITY else request.stretching


def whole_sums(request: Request, summed: Summed, density: Array | float, mean_pressure: Array | float) -> Sums:
    """Each of the request's sums, to second order."""
    sums = summed(("eta",), None) if request.follows_wheeler else {}
    sums |= summed(tuple(name for name in term_names(request) if name not in sums), sums.get("eta"))
    if "dynamic_pressure" in sums:
        velocity = [sums[name] for name in PAIRED_VELOCITY]
        sums["dynamic_pressure"] = _bernoulli(sums["dynamic_pressure"], velocity, density, mean_pressure)
    return {name: sums[name] for name in request.sums}


@jax.jit
def _bernoulli(pressure: jax.Array, velocity: list[jax.Array], density: Any, mean: Any) -> jax.Array:
    return pressure + mean - density / 2 * sum(part * part for part in velocity)
