"""Fine ripples that shade the surface. They are never part of the sea, its shape or its data."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.views.currents import carry_modes, carrying_flow
from wavefield.graphics.views.framing import Scales
from wavefield.seas.adjust import loop_sea
from wavefield.seas.definition import MAX_AMPLITUDE, MAX_COMPONENTS
from wavefield.seas.draw import golden_sequence
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import WATER, Sea, summary_of
from wavefield.seas.spreading import cos2s_quantile
from wavefield.theory.dispersion import OMEGA_RANGE, angular_frequency
from wavefield.theory.modes import MODE_COLUMNS, Modes

# Slope variance for each e-fold of wave number in a wind sea's saturated tail.
_SATURATION = 0.0048
# Shorter ripples would beat too fast for a video to follow.
_SHORTEST = 0.025


def with_ripples(
    sea: Sea,
    scales: Scales,
    *,
    shortest: float,
    count: int,
    loop: float | None,
    strength: float = 1.0,
    gain: Floats | float = 1.0,
) -> Modes:
    """The sea's modes, `gain` times as high, and then `count` that fill out its tail to the `shortest` wavelength."""
    own = modes_of(sea)
    own = replace(own, elevation=np.minimum(own.elevation * gain, MAX_AMPLITUDE), potential=own.potential * gain)
    random = np.random.default_rng(0)
    low, high = math.log(4 * math.tau / scales.wavelength), math.log(math.tau / max(shortest, _SHORTEST))
    log_k = low + abs(high - low) * (np.arange(count) + random.random(count)) / count
    present, edges = np.histogram(np.log(own.k), 8, (low, log_k[-1]), weights=slope_variance(own))
    missing = np.maximum(_SATURATION - np.interp(log_k, (edges[1:] + edges[:-1]) / 2, present / np.diff(edges)), 0)
    # They come in gradually, so that a regular wave or a swell keeps its own shape.
    variance = missing * np.minimum((log_k - low) / 3.0, 1) ** 1.5 * max(high - low, 0) / count
    variance *= windiness(scales) ** 2
    k = np.exp(log_k)
    heading = summary_of(sea).heading + cos2s_quantile(np.float64(42), golden_sequence(count))
    ripples = still_water_ripples(sea, k, strength * np.sqrt(2 * variance), heading, 360 * random.random(count), loop)
    added = carry_modes(ripples, carrying_flow(sea), loop)
    # The largest seas leave no room, so their faintest components give way.
    kept = np.sort(np.argsort(own.elevation)[count - MAX_COMPONENTS :])
    joined: dict[str, Any] = {name: np.append(getattr(own, name)[kept], getattr(added, name)) for name in MODE_COLUMNS}
    return replace(added, **joined)


def still_water_ripples(
    sea: Sea, k: Floats, slope: Floats | float, heading: Floats, phase: Floats, loop: float | None
) -> Modes:
    """Free waves of these wave numbers and slopes in the sea's water, moved so that they repeat after any `loop`."""
    ripples = Sea(
        **{name: getattr(sea, name) for name in WATER},
        amplitude=np.minimum(slope / k, MAX_AMPLITUDE),
        omega=np.clip(angular_frequency(k, sea.depth, sea.gravity), *OMEGA_RANGE),
        heading=heading,
        phase=phase,
    )
    return modes_of(loop_sea(ripples, loop) if loop else ripples)


def amplify_sea(sea: Sea, gain: np.ndarray | float) -> Sea:
    """The sea's free waves as they are drawn. They stop at the largest that a sea may have."""
    return replace(sea, amplitude=np.minimum(sea.amplitude * gain, MAX_AMPLITUDE), order=1)


def longest_of(modes: Modes, count: int) -> Modes:
    return modes.select(np.argsort(modes.k)[:count])


def windiness(scales: Scales) -> float:
    """The height of ripples, up to 1. A sea too gentle to have any wind over it is glassy."""
    focus = 0 if scales.radiating else scales.focus or 0
    return math.sqrt(min(1, max(scales.slope, 2 * focus / scales.wavelength) / 0.03))


def slope_variance(modes: Modes) -> np.ndarray:
    return (modes.elevation * modes.k) ** 2 / 2
