"""The blocked direct sum, for scattered points."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.checks import Floats
from wavefield.kernels.factors import Factors
from wavefield.kernels.numerics import contract, in_batches
from wavefield.kernels.phase import (
    Coordinate,
    Rate,
    cos_turns,
    sin_turns,
    split_coordinate,
    split_rate,
    step_for,
    turns_table,
)
from wavefield.theory.fields import FIELDS
from wavefield.theory.profiles import continued_profile, wheeler_level
from wavefield.theory.request import Request


class Components(NamedTuple):
    """Each sum is Σ weight · profile · cos θ, or the same with sin θ."""

    rates: tuple[Rate, ...]
    k: Any
    depth: Any
    of_cosine: dict[str, Any]
    of_sine: dict[str, Any]

    @classmethod
    def of(cls, factors: Factors, request: Request, rates: tuple[Floats, ...]) -> "Components":
        dtype = request.dtype
        gains = {name: factors.gain(name) for name in request.sums}
        return cls(
            tuple(split_rate(rate, step_for(rate), dtype) for rate in rates),
            factors.waves.k.astype(dtype),
            None if factors.depth is None else np.asarray(factors.depth, dtype),
            {name: gain.astype(dtype) for name, gain in gains.items() if np.isrealobj(gain)},
            {name: -gain.imag.astype(dtype) for name, gain in gains.items() if np.iscomplexobj(gain)},
        )


def block_points(request: Request, components: int, platform: str) -> int:
    """Points in one table: cache-sized on a CPU, and as many as the budget allows elsewhere."""
    return max(1, int(min(request.memory / 128, 2**20 if platform == "cpu" else 2**26) / components))


def _tables(request: Request, waves: Components, z: jax.Array, eta: Callable[[], Any]) -> dict[tuple[str, ...], Any]:
    """The depth profiles, (points, components), each with the sums that share it. η's comes first."""
    groups: dict[Any, list[str]] = {}
    for name in request.sums:
        follows_surface = request.stretching == "wheeler" and request.stretched(name)
        groups.setdefault((FIELDS[name].profile, follows_surface), []).append(name)
    tables = {}
    for (kind, follows_surface), names in groups.items():
        level = wheeler_level(z, eta(), waves.depth, jnp) if follows_surface else z
        tables[tuple(names)] = (
            continued_profile(kind, waves.k[None], level[:, None], waves.depth, request.stretching, jnp) if kind else 1
        )
    return tables


def instant_block(
    request: Request, waves: Components, phase: jax.Array, block: tuple[tuple[Coordinate, ...], jax.Array]
) -> dict[str, jax.Array]:
    """The sums at one block of points, for one set of phases: each (points,)."""
    coordinates, z = block
    turns = turns_table(coordinates, waves.rates) + phase[None]
    cosine, sine = cos_turns(turns), sin_turns(turns)
    sums = {}
    if request.needs_surface:
        sums["eta"] = contract("pn,n->p", cosine, waves.of_cosine["eta"])
    for names, profile in _tables(request, waves, z, lambda: sums["eta"]).items():
        for wave, weights in ((cosine, waves.of_cosine), (sine, waves.of_sine)):
            if sharing := [name for name in names if name in weights and name not in sums]:
                together = contract("pn,fn->pf", wave * profile, jnp.stack([weights[name] for name in sharing]))
                sums.update(zip(sharing, together.T, strict=True))
    return sums


def _series_block(
    request: Request, waves: Components, phases: jax.Array, block: tuple[tuple[Coordinate, ...], jax.Array]
) -> dict[str, jax.Array]:
    """The sums at many times, each (points, times): space and time separate, so the tables are built once."""
    coordinates, z = block
    turns = turns_table(coordinates, waves.rates)
    cosine, sine = cos_turns(turns), sin_turns(turns)
    cosine_now, sine_now = cos_turns(phases), sin_turns(phases)
    sums = {}
    for names, profile in _tables(request, waves, z, lambda: None).items():
        for name in names:
            if name in waves.of_cosine:
                weight, with_cosine, with_sine = waves.of_cosine[name], cosine_now, -sine_now
            else:
                weight, with_cosine, with_sine = waves.of_sine[name], sine_now, cosine_now
            first = contract("pn,tn->pt", cosine * profile, with_cosine * weight[None])
            sums[name] = first + contract("pn,tn->pt", sine * profile, with_sine * weight[None])
    return sums


@partial(jax.jit, static_argnames=("request", "block"))
def point_sums(waves: Components, points: Any, phases: jax.Array, request: Request, block: int) -> dict[str, jax.Array]:
    """Every sum for phases (times, components): each (times, points)."""
    if len(phases) > 1 and not (request.stretching == "wheeler" and request.needs_surface):
        sums = in_batches(partial(_series_block, request, waves, phases), points, block)
        return {name: values.T for name, values in sums.items()}
    return jax.lax.map(lambda phase: in_batches(partial(instant_block, request, waves, phase), points, block), phases)


class Direct:
    """A set of points, kept on a device."""

    def __init__(self, factors: Factors, request: Request, x: Floats, y: Floats, z: Floats, device: Any) -> None:
        rates = (factors.per_x, factors.per_y)
        coordinates = tuple(
            split_coordinate(values, step_for(rate), request.dtype) for values, rate in zip((x, y), rates, strict=True)
        )
        self.arrays = jax.device_put(
            (Components.of(factors, request, rates), (coordinates, z.astype(request.dtype))), device
        )
        self._options: dict[str, Any] = {
            "request": request,
            "block": block_points(request, len(factors), device.platform),
        }

    def sums(self, phases: Any) -> dict[str, jax.Array]:
        return point_sums(*self.arrays, phases, **self._options)
