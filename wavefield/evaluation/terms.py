"""The terms, or wave sums, that lie behind a request's fields, and the sequence in which they are summed."""

from collections.abc import Callable

import jax
import jax.numpy as jnp

from wavefield.evaluation.phases import Frames
from wavefield.evaluation.request import Request
from wavefield.theory.fields import FIELDS, Field
from wavefield.theory.pairs import Parents
from wavefield.theory.twins import merged_energy

Sums = dict[str, jax.Array]
# Sums the named terms over every block. It is handed η if any of them follows Wheeler's rule. Either all of
# them are adrift, or none is.
AddUp = Callable[[tuple[str, ...], jax.Array | None], Sums]

# The first-order velocity of the waves that pair, for the −½ρ|∇φ₁|² of the second-order pressure.
PAIRED_VELOCITY = {"paired_u": "u", "paired_v": "v", "paired_w": "w"}


def term_names(request: Request, second_order: bool) -> tuple[str, ...]:
    return request.sums + tuple(PAIRED_VELOCITY) * (second_order and "dynamic_pressure" in request.sums)


def field_of(term: str) -> Field:
    return FIELDS[PAIRED_VELOCITY.get(term, term)]


def follows_surface(request: Request, term: str) -> bool:
    return request.follows_surface(PAIRED_VELOCITY.get(term, term))


def extrapolates(request: Request, term: str) -> bool:
    """Whether the term's listed modes follow their tangent above still water. What is of second order never does."""
    return request.stretching == "extrapolation" and term not in PAIRED_VELOCITY


def has_bound_part(term: str) -> bool:
    """Particles move at first order."""
    return term in FIELDS and not FIELDS[term].of_particle


def complete_sums(request: Request, add_up: AddUp, parents: Parents | None, frames: Frames) -> Sums:
    """Return each of the request's sums. `parents` is None for a linear sea."""
    sums = add_up(("eta",), None) if request.follows_wheeler else {}
    if request.drifts:
        sums |= add_up(tuple(filter(request.is_adrift, request.sums)), None)
    others = tuple(term for term in term_names(request, parents is not None) if term not in sums)
    sums |= add_up(others, sums.get("eta")) if others else {}
    if parents is not None and "dynamic_pressure" in sums:
        velocity = [sums[term] for term in PAIRED_VELOCITY]
        sums["dynamic_pressure"] = _add_bernoulli_terms(sums["dynamic_pressure"], velocity, parents, frames)
    return {name: sums[name] for name in request.sums}


@jax.jit
def _add_bernoulli_terms(pressure: jax.Array, velocity: list[jax.Array], parents: Parents, frames: Frames) -> jax.Array:
    """The arrays have frames along their first axis, unless there is only one."""
    waves = frames.amplitudes()[:, : len(parents.twin)] * jnp.asarray(parents.amplitude)[None]
    mean = parents.mean_pressure(merged_energy(waves, parents.twin))
    mean = mean[0] if len(mean) == 1 else jnp.expand_dims(mean, range(1, pressure.ndim))
    if frames.envelope is not None:
        mean = mean * frames.envelope[None, None] ** 2
    return pressure + mean - parents.density / 2 * sum(part * part for part in velocity)
