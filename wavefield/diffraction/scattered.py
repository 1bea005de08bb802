"""The scattered elevation at any places: summed at each, or read from a polar mesh where that is quicker."""

import math
from collections.abc import Iterator
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from scipy.fft import next_fast_len

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.diffraction.nodes import FINE, LEAD, TAPS, Nodes, tap_weights
from wavefield.diffraction.polar import Shares, harmonics, radial_table, share_out, sum_round_the_pile
from wavefield.diffraction.records import sum_records
from wavefield.diffraction.solution import highest_order, scattered_gains
from wavefield.errors import warn
from wavefield.evaluation.phases import Frames
from wavefield.kernels.numerics import Array, computing, pad_rows
from wavefield.theory.modes import Modes

Chunk = tuple[slice, np.ndarray, np.ndarray]  # a slice of the times, indices of places, and (times, places) in m

_MOST_VALUES = 2**23  # in any one table
_GAINS_AT_ONCE = 2**18  # the recurrence holds ten complex tables of this size
_PLACES_AT_ONCE, _TIMES_AT_ONCE = 2**13, 16
# Rough nanoseconds: for a term of the series on the host, a term of a product, a read of the mesh, and compiling.
_TERM_COST, _PRODUCT_COST, _READ_COST, _COMPILING_COST = 15, 0.1, 50, 5e8
_SLOW, _SHORT_KR = 1.2e11, 50  # work beyond the first is warned of, if waves beyond the second are to blame


def scattered_chunks(modes: Modes, radius: float, radii: Floats, angles: Floats, time: Floats) -> Iterator[Chunk]:
    """Yield parts that add up to the elevation at `radii` (m) and `angles` (radians) from the axis."""
    meshed, is_summed, cost = [], np.zeros(len(modes), bool), 0.0
    for band in _bands(modes, radius):
        orders, products = highest_order(modes.k[band] * radius) + 1, len(time) * len(band) * _PRODUCT_COST
        rings = Nodes(radii.min(), radii.max(), modes.k[band[-1]], FINE)
        series = _TERM_COST * orders.sum()
        by_sums = len(radii) * (series + products)
        by_mesh = _COMPILING_COST + len(rings) * (series + products * orders[-1]) + len(radii) * len(time) * _READ_COST
        if by_mesh < by_sums:
            meshed.append((band, rings))
        else:
            is_summed[band] = True
        cost += min(by_sums, by_mesh)
    if cost > _SLOW and modes.k[-1] * radius > _SHORT_KR:
        warn(
            f"this may take {cost / 6e10:.0f} minutes or more, as the sea's shortest waves have kR = "
            f"{modes.k[-1] * radius:.0f} and need that many terms; cut them off, as with a record's cutoff, to be quick"
        )
    for band, rings in meshed:
        yield from _interpolate_from_mesh(modes.select(band), radius, rings, radii, angles, time)
    if is_summed.any():
        yield from _sum_at_each_place(modes.select(is_summed), radius, radii, angles, time)


def _bands(modes: Modes, radius: float) -> Iterator[np.ndarray]:
    """Indices of the waves that have any height, from the shortest, in groups whose tables fit."""
    rest = np.flatnonzero(modes.elevation)
    while len(rest):
        count = _MOST_VALUES // (4 * TAPS * int(highest_order(modes.k[rest[-1]] * radius)))
        yield rest[-count:]
        rest = rest[:-count]


def _sum_at_each_place(modes: Modes, radius: float, radii: Floats, angles: Floats, time: Floats) -> Iterator[Chunk]:
    places = np.arange(len(radii))
    for group in even_slices(len(places), min(_MOST_VALUES / 4 / len(modes), 4 * _MOST_VALUES / len(time))):
        members = places[group]
        pieces = (members[piece] for piece in even_slices(len(members), _GAINS_AT_ONCE / len(modes)))
        gains = np.vstack([scattered_gains(modes, radius, radii[piece], angles[piece]) for piece in pieces])
        yield slice(None), members, sum_records(modes, gains, time)


@partial(jax.jit, static_argnames="angles")
def _make_mesh(shares: Shares, table: Array, frames: Frames, angles: int) -> jax.Array:
    """(rings, angles, times), with the angles running on round the pile far enough for every tap."""
    mesh = sum_round_the_pile(harmonics(shares, table, frames), angles).transpose(1, 2, 0)
    return jnp.pad(mesh, ((0, 0), (LEAD, TAPS - LEAD), (0, 0)), mode="wrap")


@jax.jit
def _read_mesh(mesh: jax.Array, corners: Array, fractions: Array) -> jax.Array:
    """(places, times), from each place's first taps and fractions of a step, which are (places, 2)."""
    patches = jax.vmap(lambda at: jax.lax.dynamic_slice(mesh, (*at, 0), (TAPS, TAPS, mesh.shape[2])))(corners)
    outward, sideways = (jnp.stack(tap_weights(fraction), axis=1) for fraction in fractions.T)
    return jnp.sum(patches * (outward[:, :, None] * sideways[:, None, :])[..., None], axis=(1, 2))


def _interpolate_from_mesh(
    modes: Modes, radius: float, rings: Nodes, radii: Floats, angles: Floats, time: Floats
) -> Iterator[Chunk]:
    """Take an annulus at a time, so that each radial table is built once."""
    k, shares = share_out(modes, radius, rings.most, FINE)
    orders = shares.bearings.shape[-1]
    spokes = next_fast_len(math.ceil(math.tau * orders / FINE), real=True)
    batches = even_slices(len(time), min(_TIMES_AT_ONCE, _MOST_VALUES / (4 * orders * shares.slots.size)))
    values_a_ring = max(2 * orders * len(k), spokes * batches[0].stop)
    annuli = even_slices(len(rings) - TAPS, max(TAPS, _MOST_VALUES / values_a_ring))
    ring_radii, ring = rings.values, rings.position(radii)

    for annulus in annuli:
        places = np.flatnonzero((ring >= annulus.start) & (ring < annulus.stop))
        if not len(places):
            continue
        spoke = angles[places] / math.tau % 1 * spokes
        corners, fractions = np.divmod(np.stack([ring[places] - annulus.start, spoke], axis=1), 1)
        corners, fractions = corners.astype(np.int32), fractions.astype(np.float32)
        own = pad_rows(ring_radii[annulus.start : annulus.stop + TAPS], annuli[0].stop + TAPS)
        with computing("float32"):
            tables = jax.device_put((shares, radial_table(k, radius, own, orders)))
        for batch in batches:
            with computing("float32"):
                mesh = _make_mesh(
                    *tables, Frames.at(modes, pad_rows(time[batch], batches[0].stop), "float32"), angles=spokes
                )
                values = _read_in_runs(mesh, corners, fractions)
            yield batch, places, values.T[: batch.stop - batch.start]


def _read_in_runs(mesh: jax.Array, corners: np.ndarray, fractions: np.ndarray) -> np.ndarray:
    """The runs have one length, so that only one is compiled."""
    padding = (0, -len(corners) % _PLACES_AT_ONCE), (0, 0)
    runs = (np.pad(each, padding).reshape(-1, _PLACES_AT_ONCE, 2) for each in (corners, fractions))
    return np.concatenate([_read_mesh(mesh, *run) for run in zip(*runs, strict=True)])[: len(corners)]
