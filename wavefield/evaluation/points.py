"""Fields at scattered points, by the direct sum."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.request import Request
from wavefield.kernels.direct import Envelopes, Weights, block_points, instant_sums, series_sums
from wavefield.kernels.numerics import Array, in_batches, tuned_platform
from wavefield.kernels.phase import Coordinate, Rate, split_coordinate, split_rate, step_for, turns_table
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes
from wavefield.theory.profiles import Profile, continued_profile, wheeler_level

Points = tuple[tuple[Coordinate, ...], jax.Array]  # the coordinates that turn the phase, and z


class Components(NamedTuple):
    """Modes as the direct sum takes them."""

    rates: tuple[Rate, ...]
    k: Array
    depth: Array | None
    weights: Weights

    @classmethod
    def of(cls, modes: Modes, request: Request, rates: tuple[Floats, ...]) -> "Components":
        dtype = request.dtype
        return cls(
            tuple(split_rate(rate, step_for(rate), dtype) for rate in rates),
            modes.k.astype(dtype),
            None if modes.finite_depth is None else np.asarray(modes.depth, dtype),
            Weights.of({name: FIELDS[name].gain(modes) for name in request.sums}, dtype),
        )


def split_places(modes: Modes, x: Floats, y: Floats, dtype: str) -> tuple[Coordinate, ...]:
    return split_coordinate(x, step_for(modes.per_x), dtype), split_coordinate(y, step_for(modes.per_y), dtype)


def split_points(modes: Modes, x: Floats, y: Floats, z: Floats, dtype: str) -> tuple[tuple[Coordinate, ...], Array]:
    return split_places(modes, x, y, dtype), np.maximum(z, -modes.depth).astype(dtype)  # z may round to under the bed


def _profiles(request: Request, waves: Components, z: jax.Array, known: dict[str, jax.Array]) -> Envelopes:
    """The depth profiles, (points, components), of the sums that are not yet `known`."""
    groups: dict[tuple[Profile | None, bool], list[str]] = {}
    for name in request.sums:
        if name not in known:
            groups.setdefault((FIELDS[name].profile, request.follows_surface(name)), []).append(name)
    tables = {}
    for (kind, follows_surface), names in groups.items():
        level = wheeler_level(z, known["eta"], waves.depth, jnp) if follows_surface else z
        tables[tuple(names)] = (
            continued_profile(kind, waves.k[None], level[:, None], waves.depth, request.stretching, jnp) if kind else 1
        )
    return tables


def instant_block(request: Request, waves: Components, phase: Array, block: Points) -> dict[str, jax.Array]:
    """The sums at one block of points, for one set of phases: each (points,)."""
    coordinates, z = block
    turns = turns_table(coordinates, waves.rates) + phase[None]
    surface = instant_sums(turns, waves.weights, {("eta",): 1}) if request.needs_surface else {}
    return surface | instant_sums(turns, waves.weights, _profiles(request, waves, z, surface))


def _series_block(request: Request, waves: Components, phases: jax.Array, block: Points) -> dict[str, jax.Array]:
    coordinates, z = block
    return series_sums(turns_table(coordinates, waves.rates), phases, waves.weights, _profiles(request, waves, z, {}))


@partial(jax.jit, static_argnames=("request", "block"))
def point_sums(
    waves: Components, points: Points, phases: jax.Array, request: Request, block: int
) -> dict[str, jax.Array]:
    """Every sum for phases (times, components): each (times, points)."""
    if len(phases) > 1 and not request.follows_wheeler:
        sums = in_batches(partial(_series_block, request, waves, phases), points, block)
        return {name: values.T for name, values in sums.items()}
    return jax.lax.map(lambda phase: in_batches(partial(instant_block, request, waves, phase), points, block), phases)


class Direct:
    """A set of points, kept on a device."""

    method = "direct"

    def __init__(self, modes: Modes, request: Request, x: Floats, y: Floats, z: Floats, device: jax.Device) -> None:
        waves = Components.of(modes, request, (modes.per_x, modes.per_y))
        self.arrays = jax.device_put((waves, split_points(modes, x, y, z, request.dtype)), device)
        self._request, self._block = request, block_points(request.memory, len(modes), tuned_platform(device))

    def sums(self, phases: Array) -> dict[str, jax.Array]:
        return point_sums(*self.arrays, phases, request=self._request, block=self._block)
