"""The terms, or wave sums, that lie behind a request's fields, and the sequence in which they are summed."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from wavefield.evaluation.phases import Frames
from wavefield.evaluation.request import Request
from wavefield.theory.fields import FIELDS, Field
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import Parents
from wavefield.theory.twins import merged_energy

Sums = dict[str, jax.Array]
# Sums the named terms over every block. It is handed η if any of them follows Wheeler's rule. Either all of
# them are adrift, or none is.
AddUp = Callable[[tuple[str, ...], jax.Array | None], Sums]

# The velocity for Bernoulli's −½ρ|∇φ|²: that of the free waves that pair, or all of a steep wave's.
PAIRED_VELOCITY = {"paired_u": "u", "paired_v": "v", "paired_w": "w"}


class SteadyPressure(NamedTuple):
    """The constant in a steep wave's pressure. At second order, `Parents` gives it."""

    density: Any
    mean: Any  # Pa

    @classmethod
    def from_modes(cls, modes: Modes) -> "SteadyPressure | None":
        return modes.steep and cls(modes.density, modes.density * modes.gravity * modes.steep.head)


Bernoulli = Parents | SteadyPressure | None  # None for a linear sea


def term_names(request: Request, nonlinear: bool) -> tuple[str, ...]:
    return request.sums + tuple(PAIRED_VELOCITY) * (nonlinear and "dynamic_pressure" in request.sums)


def field_of(term: str) -> Field:
    return FIELDS[PAIRED_VELOCITY.get(term, term)]


def follows_surface(request: Request, term: str) -> bool:
    return request.follows_surface(PAIRED_VELOCITY.get(term, term))


def extrapolates(request: Request, term: str) -> bool:
    """Whether the term's listed modes follow their tangent above still water. What is of second order never does."""
    return request.stretching == "extrapolation" and term not in PAIRED_VELOCITY


def has_bound_part(term: str) -> bool:
    return term in FIELDS and not FIELDS[term].is_first_order


def complete_sums(request: Request, add_up: AddUp, bernoulli: Bernoulli, frames: Frames) -> Sums:
    """Return each of the request's sums."""
    sums = add_up(("eta",), None) if request.follows_wheeler else {}
    if request.drifts:
        sums |= add_up(tuple(filter(request.is_adrift, request.sums)), None)
    others = tuple(term for term in term_names(request, bernoulli is not None) if term not in sums)
    sums |= add_up(others, sums.get("eta")) if others else {}
    if bernoulli is not None and "dynamic_pressure" in sums:
        velocity = [sums[term] for term in PAIRED_VELOCITY]
        sums["dynamic_pressure"] = _add_bernoulli_terms(sums["dynamic_pressure"], velocity, bernoulli, frames)
    return {name: sums[name] for name in request.sums}


@jax.jit
def _add_bernoulli_terms(
    pressure: jax.Array, velocity: list[jax.Array], source: Parents | SteadyPressure, frames: Frames
) -> jax.Array:
    """The arrays have frames along their first axis, unless there is only one."""
    if isinstance(source, Parents):
        phasors = frames.amplitudes() if frames.blend is None else frames.amplitudes() * frames.blend.strengths[0]
        waves = phasors[:, : len(source.twin)] * jnp.asarray(source.amplitude)[None]
        mean = source.mean_pressure(merged_energy(waves, source.twin))
    else:
        mean = source.mean * (jnp.ones(1, pressure.dtype) if frames.strength is None else frames.strength[:, 0] ** 2)
    if frames.blend is not None:
        mean = frames.blend.weigh(mean[:, None], 0)[None, None, None]
    else:
        mean = mean[0] if len(mean) == 1 else jnp.expand_dims(mean, range(1, pressure.ndim))
    if frames.envelope is not None:
        mean = mean * frames.envelope[None, None] ** 2
    return pressure + mean - source.density / 2 * sum(part * part for part in velocity)
