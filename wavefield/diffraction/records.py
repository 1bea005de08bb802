"""Time series of sums that give each mode a complex gain: Re Σ gain · exp(i(ωt + ψ))."""

import math
from dataclasses import replace
from typing import Annotated

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.diffraction.solution import Complexes
from wavefield.evaluation.blocks import Blocks
from wavefield.evaluation.costs import UNIT_COSTS, record_cost
from wavefield.evaluation.direct import Direct
from wavefield.evaluation.host import probe_arrays
from wavefield.evaluation.phases import Frames
from wavefield.evaluation.request import Request
from wavefield.kernels.numerics import available_devices, computing, pad_rows, tuned_platform
from wavefield.kernels.phase import wrap_turns
from wavefield.theory.modes import Modes

_MOST_VALUES = 2**22  # in a batch of results
_PLANNING_COST = 3e6  # nanoseconds, on the scale of `record_cost`


def sum_records(
    modes: Modes, gains: Annotated[Complexes, "sums modes"], time: Floats
) -> Annotated[np.ndarray, "times sums"]:
    device, request = available_devices()[0], Request(("eta",), method="record")
    platform, phases = tuned_platform(device), modes.phase + np.angle(gains) / math.tau
    at_once = len(time) * len(modes) * (2 + len(gains) * UNIT_COSTS[platform].product)
    if len(gains) * (record_cost(modes, request, time, 1, 1, platform) + _PLANNING_COST) < at_once:
        gauges = (
            replace(modes, elevation=np.abs(gain), phase=phase) for gain, phase in zip(gains, phases, strict=True)
        )
        return np.hstack([probe_arrays(gauge, request, np.zeros((1, 3)), time)["eta"] for gauge in gauges])

    # For the direct sum, time stands in for x, and each set of gains is a frame.
    along_time = replace(modes, kx=-modes.omega, ky=0 * modes.ky, elevation=np.ones(len(modes)))
    sums, batches = np.empty((len(time), len(gains)), np.float32), even_slices(len(time), _MOST_VALUES / len(gains))
    with computing("float32"):
        blocks = Blocks(along_time, request, device)
        frames = blocks.upload(Frames(wrap_turns(phases, "float32"), np.abs(gains)))
        for batch in batches:
            times = pad_rows(time[batch], batches[0].stop)
            values = Direct(blocks, times, 0 * times, 0 * times).sums(frames)["eta"]
            sums[batch] = np.asarray(values).T[: batch.stop - batch.start]
    return sums
