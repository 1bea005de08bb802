"""The scattered waves on a polar mesh. They separate there: a frame is one product, and an FFT in angle."""

import math
from dataclasses import replace
from functools import partial
from typing import Annotated, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.diffraction.nodes import COARSE, Nodes, tap_weights
from wavefield.diffraction.solution import check_shortest, highest_order, incident_modes, terms
from wavefield.evaluation.phases import Frames
from wavefield.kernels.numerics import Array, available_devices, computing, contract, to_device
from wavefield.seas.sea import Sea
from wavefield.theory.modes import Modes

_CREEPING = 4  # radii: how much further than the straight way a wave may go, round the back of the pile
# Tables are padded to multiples of these, so that a like sea compiles nothing new.
_ORDERS_A_STEP, _WAVE_NUMBERS_A_STEP = 4, 32


class Shares(NamedTuple):
    """How the modes are shared among the wave numbers of the radial tables."""

    slots: Array  # (modes, taps): indices of wave numbers
    amplitudes: Array  # (modes, taps), in m
    bearings: Array  # (modes, 2, orders): cos mβ and −sin mβ


def share_out(modes: Modes, radius: float, reach: float, turn: float) -> tuple[Floats, Shares]:
    """Wave numbers that serve out to `reach`: the modes' own, or nodes to interpolate between if those are fewer."""
    k = np.minimum(modes.k, modes.k[modes.elevation > 0].max(initial=modes.k[0]))
    nodes = Nodes(k[0], k[-1], reach + _CREEPING * radius, turn)
    is_new = np.diff(k, prepend=0) > 1e-14 * k  # equal frequencies differ in k by rounding
    if np.count_nonzero(is_new) <= len(nodes):
        wavenumbers, slots, weights = k[is_new], np.cumsum(is_new)[:, None] - 1, np.ones((len(k), 1))
    else:
        first, fraction = np.divmod(nodes.position(k), 1)
        weights = np.stack(tap_weights(fraction), axis=1)
        wavenumbers, slots = nodes.values, first[:, None] + np.arange(weights.shape[1])
    orders = _round_up(highest_order(wavenumbers[-1] * radius) + 1, _ORDERS_A_STEP)
    angles = np.arctan2(modes.ky, modes.kx)[:, None] * np.arange(orders)
    bearings = np.stack([np.cos(angles), -np.sin(angles)], axis=1, dtype=np.float32)
    amplitudes = (weights * modes.elevation[:, None]).astype(np.float32)
    return wavenumbers, Shares(slots.astype(np.int32), amplitudes, bearings)


def radial_table(k: Floats, radius: float, radii: Floats, orders: int, *, slopes: bool = False) -> np.ndarray:
    """cₘHₘ(kr) as (orders, radii, wave numbers, real and imaginary). With `slopes`, as many rows of ∂/∂r follow."""
    rings = len(radii)
    table = np.zeros((orders, rings * (1 + slopes), _round_up(len(k), _WAVE_NUMBERS_A_STEP)), np.complex64)
    for term in terms(k, radius, radii):
        filled = table[term.m, :, : len(k)][:, term.needing]
        filled[:rings] = term.weight * term.hankel
        if slopes:
            filled[rings:] = term.weight * (k[term.needing] * term.before - term.m / radii[:, None] * term.hankel)
    return table.view(np.float32).reshape(*table.shape, 2)


def _round_up(count: int | np.ndarray, step: int) -> int:
    return math.ceil(count / step) * step


def harmonics(shares: Shares, table: Array, frames: Frames) -> Annotated[jax.Array, "frames rings orders"]:
    """The hₘ of Re Σ hₘ exp(imα), for each ring of the table."""
    orders, rows, count, _ = table.shape
    amplitudes = frames.amplitudes().T
    now = jnp.stack([amplitudes.real, -amplitudes.imag], axis=1)
    waves = now[:, :, :, None, None] * shares.bearings[:, None, None]
    spread = shares.amplitudes[:, :, None] * waves.reshape(len(waves), 1, -1)
    gathered = jnp.zeros((count, spread.shape[-1]), spread.dtype).at[shares.slots].add(spread)
    by_order = gathered.reshape(2 * count, -1, orders).transpose(2, 1, 0)
    sums = contract("mrk,mtk->mrt", table.reshape(orders, rows, -1), by_order).reshape(orders, rows, -1, 2)
    return jax.lax.complex(sums[..., 0], sums[..., 1]).transpose(2, 1, 0)


def sum_round_the_pile(series: jax.Array, angles: int) -> jax.Array:
    """Re Σ hₘ exp(imα) along the last axis, at α = 2πj/angles."""
    orders = series.shape[-1]
    finer = math.ceil(2 * orders / angles)  # the FFT must hold every order
    scale = np.where(np.arange(orders), 0.5, 1).astype(np.float32) * (finer * angles)
    return jnp.fft.irfft(series * jnp.broadcast_to(scale, series.shape), finer * angles)[..., ::finer]


@partial(jax.jit, static_argnames="angles")
def _polar_frame(shares: Shares, table: Array, radii: Array, frame: Frames, angles: int) -> jax.Array:
    height, outward = jnp.split(harmonics(shares, table, frame)[0], 2)
    sideways = height * (1j * jnp.arange(len(table), dtype=radii.dtype)[None] / radii[:, None])
    eta, outward, sideways = sum_round_the_pile(jnp.stack([height, outward, sideways]), angles)
    bearing = np.arange(angles)[None] * math.tau / angles
    cosine, sine = np.cos(bearing).astype(np.float32), np.sin(bearing).astype(np.float32)
    return jnp.stack([eta, outward * cosine - sideways * sine, outward * sine + sideways * cosine], axis=-1)


class PolarWaves:
    """What a pile at the origin adds to a sea, to about 1 %, planned once for pictures.

    Call it with a time for a device array (radii, angles, 3) of η, ∂η/∂x and ∂η/∂y. `radii` are in m, from the wall
    outwards, and angle j is 2πj/angles from +x. Waves under `shortest` m long are left out.
    """

    def __init__(self, sea: Sea, radius: float, radii: Floats, angles: int, *, shortest: float = 0.0) -> None:
        modes = incident_modes(sea)
        modes = replace(modes, elevation=np.where(modes.k * shortest <= math.tau, modes.elevation, 0))
        check_shortest(modes, radius)
        k, shares = share_out(modes, radius, radii.max(), COARSE)
        table = radial_table(k, radius, radii, shares.bearings.shape[-1], slopes=True)
        self._modes, self._angles, self._device = modes, angles, available_devices()[0]
        self._arrays = jax.device_put((shares, table, radii.astype(np.float32)), self._device)

    def __call__(self, time: float) -> jax.Array:
        with computing("float32"):
            frame = to_device(Frames.at(self._modes, time, "float32"), self._device)
            return _polar_frame(*self._arrays, frame, angles=self._angles)
