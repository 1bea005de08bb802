"""Scaling and turning a sea or a spectrum so that it is recognisably the same. Heights and periods change only here."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.seas.derive import change_sea, restore_wall, without_wall
from wavefield.seas.draw import golden_sequence
from wavefield.seas.sea import Sea, summary_of
from wavefield.seas.spectrum import Spectrum
from wavefield.seas.spreading import check_spread, cos2s_quantile
from wavefield.seas.summary import FEW_WAVES, mean_direction
from wavefield.theory.current import turn_current
from wavefield.theory.features import check_features


class Factors(NamedTuple):
    """A change to every component alike. Each is a number, or a JAX tracer if the wanted value was one."""

    height: Any  # multiplies the amplitudes
    frequency: Any  # multiplies the frequencies
    turn: Any  # is added to the headings, in degrees


def factors_to_reach(waves: Sea | Spectrum, *, hs: Any = None, tp: Any = None, heading: Any = None) -> Factors:
    """The factors that give the waves this Hs, peak period and mean heading. None leaves one as it is.

    The wanted values are not checked and meet only arithmetic, so they may be traced. Waves with no energy stay calm.
    """
    now = summary_of(waves) if isinstance(waves, Sea) else waves
    return Factors(
        height=1.0 if hs is None or not now.hs else hs / now.hs,
        frequency=1.0 if tp is None else now.tp / tp,
        turn=0.0 if heading is None else heading - now.heading,
    )


def adjust_sea(
    sea: Sea,
    *,
    hs: float | None = None,
    tp: float | None = None,
    heading: float | None = None,
    spread: float | None = None,
    depth: float | None = None,
) -> Sea:
    """Scale and turn the sea to the given bulk values, and keep its phases.

    This raises no ValidityWarning; pass the result to `warn_about_limits` for one.
    """
    if hs is not None and (hs := checks.number("hs", hs, least=0)) and not sea.hs:
        raise InputError(f"a sea with no energy cannot be scaled to Hs {hs:g} m")
    tp = None if tp is None else checks.number("tp", tp, above=0)
    headings = (
        sea.heading if spread is None else summary_of(sea).heading + _offsets_for_spread(sea, _check_one_spread(spread))
    )
    factors = factors_to_reach(sea, hs=hs, tp=tp, heading=_check_heading(heading))
    return change_sea(
        sea,
        amplitude=sea.amplitude * factors.height,
        omega=sea.omega * factors.frequency,
        heading=headings if heading is None else headings + factors.turn,
        depth=sea.depth if depth is None else depth,
    )


def adjust_spectrum(
    spectrum: Spectrum,
    *,
    hs: float | None = None,
    tp: float | None = None,
    heading: float | None = None,
    spread: float | None = None,
) -> Spectrum:
    """Scale and turn any spectrum, measured or summed, to the given bulk values, and keep its shape.

    `spread` gives each wave system cos-2s spreading about its own mean heading.
    """
    if spread is not None:
        width = _check_one_spread(spread)
        spectrum = replace(spectrum, _systems=tuple(system.with_spread(width) for system in spectrum._systems))
    if hs is not None:
        if not spectrum.hs:
            raise InputError(f"a spectrum with no energy cannot be scaled to Hs {hs!r:.20} m")
        gain = factors_to_reach(spectrum, hs=checks.number("hs", hs, least=0, most=1e4)).height ** 2
        spectrum = replace(spectrum, _systems=tuple(replace(s, variance=s.variance * gain) for s in spectrum._systems))
    if tp is not None or heading is not None:
        tp = None if tp is None else checks.number("tp", tp, above=0, least=0.01, most=1e6)
        _, rate, turn = factors_to_reach(spectrum, tp=tp, heading=_check_heading(heading))
        spectrum = replace(spectrum, _systems=tuple(system.shift(rate, turn) for system in spectrum._systems))
    return spectrum


def scale_height(sea: Sea, now: float, wanted: float) -> Sea:
    """Scale the sea so that one of its heights, such as that of a focused crest, goes from `now` to `wanted`."""
    return change_sea(sea, amplitude=sea.amplitude / now * wanted)  # dividing first keeps one wave's height exact


def set_period(sea: Sea, period: float) -> Sea:
    """Give a sea of one frequency exactly this period."""
    return change_sea(sea, omega=sea.omega / sea.omega[np.argmax(sea.amplitude)] * (2 * math.pi / period))


def loop_sea(sea: Sea, period: float, time: float = 0.0) -> Sea:
    """The sea with each frequency moved to the nearest multiple of 2π/period; wave numbers follow."""
    check_features(sea, "loop")
    step, waves = 2 * math.pi / checks.number("period", period, above=0), without_wall(sea)
    omega = np.maximum(np.round(waves.omega / step), 1) * step
    if len(waves) > FEW_WAVES and np.ptp(waves.omega) and not np.ptp(omega) and waves.hs:
        # With one frequency a random sea would be taken for a regular wave, as high as all its components together.
        omega[np.argmin(np.where(waves.amplitude > 0, waves.amplitude, np.inf))] += step
    lost = np.degrees((waves.omega - omega) * checks.number("time", time))
    return restore_wall(replace(waves, omega=omega, phase=waves.phase + lost % 360), sea)


def turn_sea(sea: Sea, degrees: float) -> Sea:
    """The sea and its current, turned counter-clockwise about the origin."""
    return replace(sea, heading=sea.heading + degrees, current=sea.current and turn_current(sea.current, degrees))


def _check_heading(heading: float | None) -> float | None:
    return None if heading is None else checks.number("heading", heading)


def _check_one_spread(spread: float) -> float:
    return checks.number("spread", check_spread(spread))


def _offsets_for_spread(sea: Sea, spread: float) -> Floats:
    """Each component's angle from the mean heading, widened or narrowed to the given spread."""
    from scipy.optimize import brentq  # slow to import

    summary = summary_of(sea)
    offsets = (sea.heading - summary.heading + 180) % 360 - 180
    if len(sea) == 1 or spread == 0 or not summary.hs:
        return 0 * offsets
    if summary.spread < 1e-3:
        offsets = cos2s_quantile(np.float64(10), golden_sequence(len(sea)))
    share = sea._amplitude_at(sea._highest_time) ** 2
    share /= share.sum()

    def resultant(scale: float) -> complex:
        return complex(share @ np.exp(1j * np.radians(scale * offsets)))

    scales = np.concatenate([[0], np.geomspace(1e-3, 1e5, 60)])
    spreads = np.array([mean_direction(resultant(scale))[1] for scale in scales])
    scale = scales[np.argmax(spreads)]
    if spreads.max() >= spread:
        wide = int(np.argmax(spreads >= spread))
        scale = brentq(lambda s: mean_direction(resultant(s))[1] - spread, scales[wide - 1], scales[wide])
    return scale * offsets - math.degrees(np.angle(resultant(scale)))
