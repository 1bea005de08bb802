"""Fine ripples that shade the surface. They are never part of the sea, its shape or its data."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.views.currents import carry_modes, carrying_flow
from wavefield.graphics.views.scales import Scales
from wavefield.seas.adjust import loop_sea
from wavefield.seas.definition import MAX_AMPLITUDE, MAX_COMPONENTS, WATER
from wavefield.seas.draw import golden_sequence
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, summary_of
from wavefield.seas.spreading import cos2s_quantile
from wavefield.theory.change import Change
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
    in_a_storm: float = 0.0,
    gain: Floats | float = 1.0,
) -> Modes:
    """The sea's modes, `gain` times as high, and then `count` that fill out its tail to the `shortest` wavelength.

    Their `strength` grows by `in_a_storm` with the sea's storminess. They follow a sea that changes, record by record.
    """
    own = modes_of(sea)
    own = replace(own, elevation=np.minimum(own.elevation * gain, MAX_AMPLITUDE), potential=own.potential * gain)
    random = np.random.default_rng(0)
    low, high = math.log(4 * math.tau / scales.wavelength), math.log(math.tau / max(shortest, _SHORTEST))
    log_k = low + abs(high - low) * (np.arange(count) + random.random(count)) / count

    def find_slopes(record: Scales, energy: Floats | float) -> Floats:
        present, edges = np.histogram(np.log(own.k), 8, (low, log_k[-1]), weights=energy * slope_variance(own))
        missing = np.maximum(_SATURATION - np.interp(log_k, (edges[1:] + edges[:-1]) / 2, present / np.diff(edges)), 0)
        # They come in gradually, so that a regular wave or a swell keeps its own shape.
        onset = np.clip((log_k - math.log(4 * math.tau / record.wavelength)) / 3.0, 0, 1) ** 1.5
        variance = missing * onset * max(high - low, 0) / count * windiness(record) ** 2
        return (strength + in_a_storm * record.storminess) * np.sqrt(2 * variance)

    slopes = np.array(list(map(find_slopes, scales.at_records(), own.history.energy if own.history else [1.0])))
    k = np.exp(log_k)
    heading = summary_of(sea).heading + cos2s_quantile(np.float64(42), golden_sequence(count))
    ripples = still_water_ripples(sea, k, slopes.max(axis=0), heading, 360 * random.random(count), loop)
    added = carry_modes(ripples, carrying_flow(sea), loop)
    # The largest seas leave no room, so their faintest components give way.
    kept = np.sort(np.argsort(own.elevation)[count - MAX_COMPONENTS :])
    joined: dict[str, Any] = {name: np.append(getattr(own, name)[kept], getattr(added, name)) for name in MODE_COLUMNS}
    if own.history:
        energy = np.hstack([own.history.energy[:, kept], _shares_of_greatest(slopes)])
        joined["change"] = Change(history=replace(own.history, energy=energy))
    return replace(added, **joined)


def follow_wind(ripples: Modes, scales: Scales) -> Modes:
    """Scale ripples by the windiness of the sea, at each of its records if it changes."""
    winds = np.array([[windiness(record)] for record in scales.at_records()])
    ripples = replace(ripples, elevation=ripples.elevation * winds.max(), potential=ripples.potential * winds.max())
    if scales.trend is None:
        return ripples
    energy = np.broadcast_to(_shares_of_greatest(winds), (len(winds), len(ripples)))
    return replace(ripples, change=Change(history=replace(scales.trend.history, energy=energy)))


def _shares_of_greatest(amplitudes: Floats) -> Floats:
    """Each record's energy, over the greatest in its column."""
    return (amplitudes / np.maximum(amplitudes.max(axis=0), 1e-300)) ** 2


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
