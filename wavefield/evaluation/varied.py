"""Free waves whose period, heading or depth is traced, so that their tables must be made on the device."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.checks import Floats
from wavefield.errors import InputError
from wavefield.evaluation.points import Components
from wavefield.evaluation.request import ROUNDING_OF_DEPTH, Request
from wavefield.evaluation.results import Place
from wavefield.kernels.direct import Weights
from wavefield.kernels.numerics import Array
from wavefield.kernels.phase import Rate
from wavefield.theory.dispersion import DEEP_KH, OMEGA_RANGE, shoaled_wavenumber, shoaling_slopes
from wavefield.theory.fields import FIELDS
from wavefield.theory.modes import Modes

# A rate of phase made on the device is rounded there. Past this many turns, the phase is off by about a degree in
# float32, and by 1e-5 in float64.
_MOST_TURNS = {"float32": 1e4, "float64": 1e10}
_LEAST_DEPTH, _GREATEST_DEPTH = 1e-6, 1e12  # m, as for a sea


class FreeWaves(NamedTuple):
    """Waves before they are varied. All but the water's properties are (components,)."""

    omega: Array
    k: Array
    cosine: Array  # of the heading
    sine: Array
    elevation: Array
    steps: Array  # (3,): what x, y and time are split by
    gravity: Array
    density: Array

    @classmethod
    def of(cls, modes: Modes, steps: tuple[float, ...], dtype: str) -> "FreeWaves":
        directions = modes.kx / modes.k, modes.ky / modes.k
        columns = modes.omega, modes.k, *directions, modes.elevation, steps, modes.gravity, modes.density
        return cls(*(np.asarray(column, dtype) for column in columns))


class Changes(NamedTuple):
    """Single numbers, each None unless it is traced."""

    height: Array | None  # what the amplitudes are multiplied by
    pace: Array | None  # what the frequencies are multiplied by
    turn: Array | None  # degrees
    depth: Array | None  # m
    lowest: Array | None  # the least known z, which a traced depth must reach

    @property
    def of_space(self) -> bool:
        """Whether the wave vectors change."""
        return any(change is not None for change in (self.pace, self.turn, self.depth))


def check_varied_reach(modes: Modes, changes: Changes, dtype: str, **coordinates: Floats) -> None:
    """Refuse any known x, y or time at which rates of phase that are made on the device would not do."""
    for name, values in coordinates.items():
        if name == "time":
            rounded, rates, traced = changes.pace is not None, modes.omega, "tp"
        else:
            rounded, rates, traced = changes.of_space, modes.k, "tp, heading or depth"
        farthest, reach = np.abs(values).max(), math.tau * _MOST_TURNS[dtype] / rates.max()
        if rounded and farthest > reach:
            wider = ", or turn on JAX's x64 mode" if dtype == "float32" else ""
            raise InputError(
                f"{name} reaches {farthest:.4g}, beyond {reach:.4g}, where {dtype} loses the phase of this sea's "
                f"shortest wave if {traced} is traced; measure {name} from a nearer origin{wider}"
            )


@jax.custom_jvp
def _wavenumber(deep: jax.Array, depth: jax.Array) -> jax.Array:
    return jnp.asarray(shoaled_wavenumber(cast(Floats, deep), cast(Floats, depth), jnp))


@_wavenumber.defjvp
def _wavenumber_jvp(
    primals: tuple[Floats, Floats], tangents: tuple[jax.Array, jax.Array]
) -> tuple[jax.Array, jax.Array]:
    k = _wavenumber(*primals)  # so every higher derivative comes from this rule too
    by_deep, by_depth = shoaling_slopes(cast(Floats, k), *primals, jnp)
    return k, tangents[0] * by_deep + tangents[1] * by_depth


@dataclass(frozen=True, eq=False, kw_only=True)
class _TracedModes(Modes):
    """Modes of JAX's arrays, for the field table."""

    wavenumber: Floats

    @cached_property
    def k(self) -> Floats:
        return self.wavenumber

    @cached_property
    def vertical_k(self) -> Floats:
        return self.intrinsic**2 / self.gravity


def varied(
    unit_waves: Components, free: FreeWaves, changes: Changes, place: Place, request: Request
) -> tuple[Components, Place, jax.Array]:
    """The waves and their drift after the changes, and a factor for the fields: 1, or NaN for what would be refused."""
    validity = jnp.where(_allowed(free, changes), 1, jnp.nan)
    # The factor goes on both ends of the sum, so that no derivative escapes it.
    changes = jax.tree.map(lambda change: change * validity, changes)
    height = 1 if changes.height is None else changes.height
    if not changes.of_space:
        weights = jax.tree.map(lambda unit: unit * height, unit_waves.weights)
        drift_x, drift_y = place.drift_x * height**2, place.drift_y * height**2
        return unit_waves._replace(weights=weights), place._replace(drift_x=drift_x, drift_y=drift_y), validity

    modes, depth = _modes(free, changes, free.elevation * height, unit_waves.depth)
    rates = (
        _rate(modes.per_x, free.steps[0]),
        _rate(modes.per_y, free.steps[1]),
        unit_waves.rates[2] if changes.pace is None else _rate(modes.per_time, free.steps[2]),
    )
    weights = Weights.of({name: FIELDS[name].gain(modes) for name in request.sums}, request.dtype)
    drift = modes.elevation**2 * modes.intrinsic
    radians = jnp.maximum(_farthest(place.x), _farthest(place.y)) * modes.k.max()
    if changes.pace is not None:
        radians = jnp.maximum(radians, _farthest(place.time) * modes.omega.max())
    return (
        Components(rates, modes.k, depth, weights),
        place._replace(drift_x=drift * modes.kx, drift_y=drift * modes.ky),
        jnp.where(radians > math.tau * _MOST_TURNS[request.dtype], jnp.nan, validity),
    )


def _allowed(free: FreeWaves, changes: Changes) -> jax.Array:
    height, pace, turn, depth, lowest = changes
    rules = [jnp.asarray(True)]
    if height is not None:
        rules += [jnp.isfinite(height), jnp.greater_equal(height, 0)]
    if pace is not None:
        rules += [jnp.min(free.omega * pace) >= OMEGA_RANGE[0], jnp.max(free.omega * pace) <= OMEGA_RANGE[1]]
    if turn is not None:
        rules += [jnp.isfinite(turn)]
    if depth is not None:
        rules += [jnp.greater_equal(depth, _LEAST_DEPTH)]
        if lowest is not None:
            rules += [jnp.less_equal(-lowest, depth * (1 + ROUNDING_OF_DEPTH))]
    return jnp.stack(rules).all()


def _modes(free: FreeWaves, changes: Changes, elevation: Array, depth: Array | None) -> tuple[Modes, Array | None]:
    """The changed modes, and their depth as the profiles take it."""
    omega = free.omega if changes.pace is None else free.omega * changes.pace
    deep = jnp.square(omega) / free.gravity
    if changes.depth is not None:
        # Infinity would make NaN of derivatives. No wave feels a bed this far down, so it gives the same fields.
        bottomless = jax.lax.stop_gradient(jnp.maximum(_GREATEST_DEPTH, DEEP_KH / deep.min()))
        depth = jnp.where(changes.depth > bottomless, bottomless, changes.depth)
    k = free.k
    if changes.pace is not None or changes.depth is not None:
        k = deep if depth is None else _wavenumber(deep, depth)
    cosine, sine = free.cosine, free.sine
    if changes.turn is not None:
        angle = jnp.radians(jnp.fmod(changes.turn, 360))  # the remainder is exact
        cosine, sine = cosine * jnp.cos(angle) - sine * jnp.sin(angle), sine * jnp.cos(angle) + cosine * jnp.sin(angle)
    columns = {
        "omega": omega,
        "intrinsic": omega,
        "wavenumber": k,
        "kx": k * cosine,
        "ky": k * sine,
        "phase": jnp.zeros_like(omega),
        "elevation": elevation,
        "potential": free.gravity / omega * elevation,
    }
    water = {"depth": math.inf if depth is None else depth, "gravity": free.gravity, "density": free.density}
    return _TracedModes(**columns, **water), depth  # type: ignore[arg-type]  # Modes is typed for the host


def _rate(turns: Array, step: Array) -> Rate:
    """A rate with no exact part."""
    return Rate(jnp.zeros(turns.shape, jnp.int32), turns * step, turns)


def _farthest(values: Array) -> jax.Array:
    return jnp.max(jnp.abs(values), initial=0)
