"""Time series of sums that give each mode a complex gain: Re Σ gain · exp(i(ωt + ψ))."""

import math
from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.diffraction.solution import Complexes
from wavefield.evaluation.host import probe_arrays
from wavefield.evaluation.record import record_cost
from wavefield.evaluation.request import Request
from wavefield.kernels.methods import product_cost
from wavefield.kernels.numerics import Array, available_devices, computing, pad_rows, row_products, tuned_platform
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
from wavefield.theory.modes import Modes

_MOST_VALUES = 2**22  # in a table of phases, or a batch of results
_PLANNING_COST = 3e6  # nanoseconds, on the scale of `record_cost`


@jax.jit
def _gained_sums(time: Coordinate, rate: Rate, gains: Array) -> jax.Array:
    turns = turns_table((time,), (rate,))
    return row_products(cos_turns(turns), jnp.real(gains)) - row_products(sin_turns(turns), jnp.imag(gains))


def records(modes: Modes, gains: Complexes, time: Floats) -> np.ndarray:
    """(times, sums) in float32, for gains (sums, modes)."""
    platform, request = tuned_platform(available_devices()[0]), Request(("eta",), method="record")
    at_once = len(time) * len(modes) * (2 + len(gains) * product_cost(platform))
    if len(gains) * (record_cost(modes, request, time, 1, 1, platform) + _PLANNING_COST) < at_once:
        gauges = (
            replace(modes, elevation=np.abs(gain), phase=modes.phase + np.angle(gain) / math.tau) for gain in gains
        )
        return np.hstack([probe_arrays(gauge, request, np.zeros((1, 3)), time)["eta"] for gauge in gauges])

    sums, step = np.empty((len(time), len(gains)), np.float32), step_for(modes.per_time)
    batches = even_slices(len(time), _MOST_VALUES / max(gains.shape))
    with computing("float32"):
        started = (gains * np.exp(1j * math.tau * modes.phase)).astype(np.complex64)
        arrays = jax.device_put((split_rate(modes.per_time, step, "float32"), started))
        for batch in batches:
            times = split_coordinate(pad_rows(time[batch], batches[0].stop), step, "float32")
            sums[batch] = np.asarray(_gained_sums(times, *arrays))[: batch.stop - batch.start]
    return sums
