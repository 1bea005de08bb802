"""Free waves whose period, heading or depth is traced, so that their tables must be made on the device."""

import math
from dataclasses import replace
from typing import Any, NamedTuple, cast

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.evaluation.request import ROUNDING_OF_DEPTH
from wavefield.kernels.numerics import Array
from wavefield.kernels.phase import Rate
from wavefield.theory.dispersion import DEEP_KH, OMEGA_RANGE, shoal_wavenumber, shoaling_slopes
from wavefield.theory.doppler import NEWTON_STEPS, first_guess, intrinsic_frequency, newton_step
from wavefield.theory.modes import Modes
from wavefield.theory.pairs import Parents

# A rate of phase made on the device is rounded there. Past this many turns, the phase is off by about a degree in
# float32, and by 1e-5 in float64.
_MOST_TURNS = {"float32": 1e4, "float64": 1e10}
_LEAST_DEPTH, _GREATEST_DEPTH = 1e-6, 1e12  # m, as for a sea


class Changes(NamedTuple):
    """Single numbers, each None unless it is traced."""

    height: Array | None  # what the amplitudes are multiplied by
    pace: Array | None  # what the frequencies are multiplied by
    turn: Array | None  # degrees
    depth: Array | None  # m
    lowest: Array | None  # the least known z, which a traced depth must reach

    @property
    def moves_wave_vectors(self) -> bool:
        """Whether the wave vectors change."""
        return any(change is not None for change in (self.pace, self.turn, self.depth))


def check_varied_reach(modes: Modes, changes: Changes, dtype: str, **coordinates: Floats) -> None:
    """Refuse any known x, y or time at which rates of phase that are made on the device would not do."""
    for name, values in coordinates.items():
        if name == "time":
            rounded, rates, traced = changes.pace is not None, modes.omega, "tp"
        else:
            rounded, rates, traced = changes.moves_wave_vectors, modes.k, "tp, heading or depth"
        farthest, reach = np.abs(values).max(), math.tau * _MOST_TURNS[dtype] / rates.max()
        if rounded and farthest > reach:
            wider = ", or turn on JAX's x64 mode" if dtype == "float32" else ""
            raise InputError(
                f"{name} reaches {farthest:.4g}, beyond {reach:.4g}, where {dtype} loses the phase of this sea's "
                f"shortest wave if {traced} is traced; measure {name} from a nearer origin{wider}"
            )


@jax.custom_jvp
def _wavenumber(deep: jax.Array, depth: jax.Array) -> jax.Array:
    return jnp.asarray(shoal_wavenumber(cast(Floats, deep), cast(Floats, depth)))


@_wavenumber.defjvp
def _wavenumber_jvp(
    primals: tuple[Floats, Floats], tangents: tuple[jax.Array, jax.Array]
) -> tuple[jax.Array, jax.Array]:
    k = _wavenumber(*primals)  # so every higher derivative comes from this rule too
    by_deep, by_depth = shoaling_slopes(cast(Floats, k), *primals)
    return k, tangents[0] * by_deep + tangents[1] * by_depth


class Varied(NamedTuple):
    """The modes after the changes."""

    modes: Modes
    rates: tuple[Rate, ...]
    height: Array | float  # what each amplitude is multiplied by: 0 for a wave that the current blocks
    validity: jax.Array | float  # a factor for the fields: 1, or NaN for what would be refused


def vary_modes(
    unchanged: Varied, changes: Changes, steps: Array, current: Array | None, where: tuple[Array, ...]
) -> Varied:
    """`where` holds x, y, z and time, and `current` is the surface current if it shifts the waves."""
    x, y, _, time = where
    validity = jnp.where(_is_allowed(unchanged.modes, changes), 1, jnp.nan)
    # The factor goes on both ends of the sum, so that no derivative escapes it.
    changes = jax.tree.map(lambda change: change * validity, changes)
    height = 1.0 if changes.height is None else changes.height
    if not changes.moves_wave_vectors:
        return unchanged._replace(height=height, validity=validity)

    modes, travels = _remake_free_waves(unchanged.modes, changes, current)
    rates = (
        _inexact_rate(modes.per_x, steps[0]),
        _inexact_rate(modes.per_y, steps[1]),
        unchanged.rates[2] if changes.pace is None else _inexact_rate(modes.per_time, steps[2]),
    )
    radians = jnp.maximum(_farthest(x), _farthest(y)) * modes.k.max()
    if changes.pace is not None:
        radians = jnp.maximum(radians, _farthest(time) * modes.omega.max())
    refused = (radians > math.tau * _MOST_TURNS[modes.k.dtype.name]) | ~travels.any()
    return Varied(modes, rates, height * travels, jnp.where(refused, jnp.nan, validity))


def parent_slopes(free: Modes, changes: Changes, current: Array | None, twins: np.ndarray) -> jax.Array:
    """Return the slopes that `Closeness` takes, for the waves that pair once they are changed."""
    pace, turn = 1 if changes.pace is None else changes.pace, 0 if changes.turn is None else changes.turn

    def nudge_waves(step: jax.Array) -> jax.Array:
        nudged = changes._replace(pace=pace * (1 + step[0]), turn=turn + 360 * step[1])
        return jnp.stack(Parents.from_modes(_remake_free_waves(free, nudged, current)[0], twins).additive, axis=1)

    return jax.jacfwd(nudge_waves)(jnp.zeros(2, free.omega.dtype))


def _is_allowed(free: Modes, changes: Changes) -> jax.Array:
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


def _remake_free_waves(free: Modes, changes: Changes, current: Array | None) -> tuple[Modes, jax.Array]:
    """Return the changed modes, and which of them can travel."""
    depth: Any = free.finite_depth
    omega = free.omega if changes.pace is None else free.omega * changes.pace
    deep = jnp.square(omega) / free.gravity
    if changes.depth is not None:
        # Infinity would make NaN of derivatives. No wave feels a bed this far down, so it gives the same fields.
        bottomless = jax.lax.stop_gradient(jnp.maximum(_GREATEST_DEPTH, DEEP_KH / deep.min()))
        depth = jnp.where(changes.depth > bottomless, bottomless, changes.depth)
    k: Any = free.k
    if changes.pace is not None or changes.depth is not None:
        k = deep if depth is None else _wavenumber(deep, depth)
    cosine, sine = free.kx / free.k, free.ky / free.k
    if changes.turn is not None:
        angle = jnp.radians(jnp.fmod(changes.turn, 360))  # the remainder is exact
        cosine, sine = cosine * jnp.cos(angle) - sine * jnp.sin(angle), sine * jnp.cos(angle) + cosine * jnp.sin(angle)
    intrinsic, travels = omega, jnp.asarray(True)
    if current is not None:
        k, travels = _shift_by_current(k, omega, cosine * current[0] + sine * current[1], depth, free.gravity)
        intrinsic = intrinsic_frequency(k, depth, free.gravity)
    changed: dict[str, Any] = {"omega": omega, "intrinsic": intrinsic, "kx": k * cosine, "ky": k * sine}
    potential = free.gravity / intrinsic * free.elevation
    return replace(free, **changed, potential=potential, depth=free.depth if depth is None else depth), travels


def _shift_by_current(
    still: Array, omega: Array, along: Array, depth: Array | None, gravity: float
) -> tuple[Array, jax.Array]:
    """Return the wave numbers on a current, and which waves travel. The others keep those of still water."""
    known = jax.lax.stop_gradient((omega, along, depth, gravity))
    start = first_guess(*known), jnp.ones(omega.shape, bool)
    k, travels = jax.lax.fori_loop(0, NEWTON_STEPS, lambda _, last: newton_step(last[0], *known), start)
    k, along = jnp.where(travels, k, jax.lax.stop_gradient(still)), jnp.where(travels, along, 0)
    for _ in range(2):  # from the root itself, two more steps carry the exact first and second derivatives
        k, _ = newton_step(k, omega, along, depth, gravity)
    return k, travels


def _inexact_rate(turns: Array, step: Array) -> Rate:
    return Rate(jnp.zeros(turns.shape, jnp.int32), turns * step, turns)


def _farthest(values: Array) -> jax.Array:
    return jnp.max(jnp.abs(values), initial=0)
