"""Changing a sea while keeping its components, so that the result is recognisably the same sea."""

import math
from dataclasses import replace

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.seas.draw import golden_sequence
from wavefield.seas.sea import Sea, summary_of
from wavefield.seas.spreading import checked_spread, cos2s_quantile
from wavefield.seas.summary import mean_direction
from wavefield.theory.current import turn_current


def adjust_sea(
    sea: Sea,
    *,
    hs: float | None = None,
    tp: float | None = None,
    heading: float | None = None,
    spread: float | None = None,
    depth: float | None = None,
) -> Sea:
    """The sea scaled and turned to the given bulk values, with its phases as they are.

    This raises no ValidityWarning; pass the result to `warned` for one.
    """
    summary = summary_of(sea)
    amplitude, omega, headings = sea.amplitude, sea.omega, sea.heading
    if hs is not None and checks.number("hs", hs, least=0) != summary.hs:
        if not summary.hs:
            raise InputError(f"a sea with no energy cannot be scaled to Hs {hs:g} m")
        amplitude = amplitude * (hs / summary.hs)
    if tp is not None:
        omega = omega * (summary.tp / checks.number("tp", tp, above=0))
    if spread is not None:
        headings = summary.heading + _offsets(sea, checks.number("spread", checked_spread(spread)))
    if heading is not None:
        headings = headings + (checks.number("heading", heading) - summary.heading)
    water_depth = sea.depth if depth is None else depth
    return replace(sea, amplitude=amplitude, omega=omega, heading=headings, depth=water_depth)


def loop_sea(sea: Sea, period: float, time: float = 0.0) -> Sea:
    """The sea with each frequency moved to the nearest multiple of 2π/period; wave numbers follow."""
    step = 2 * math.pi / checks.number("period", period, above=0)
    omega = np.maximum(np.round(sea.omega / step), 1) * step
    lost = np.degrees((sea.omega - omega) * checks.number("time", time))
    return replace(sea, omega=omega, phase=sea.phase + lost % 360)


def turn_sea(sea: Sea, degrees: float) -> Sea:
    """The sea and its current, turned counter-clockwise about the origin."""
    return replace(sea, heading=sea.heading + degrees, current=sea.current and turn_current(sea.current, degrees))


def _offsets(sea: Sea, spread: float) -> Floats:
    """Each component's angle from the mean heading, widened or narrowed to the given spread."""
    from scipy.optimize import brentq  # slow to import

    summary = summary_of(sea)
    offsets = (sea.heading - summary.heading + 180) % 360 - 180
    if len(sea) == 1 or spread == 0 or not summary.hs:
        return 0 * offsets
    if summary.spread < 1e-3:
        offsets = cos2s_quantile(np.float64(10), golden_sequence(len(sea)))
    share = sea.amplitude**2 / np.sum(sea.amplitude**2)

    def resultant(scale: float) -> complex:
        return complex(share @ np.exp(1j * np.radians(scale * offsets)))

    scales = np.concatenate([[0], np.geomspace(1e-3, 1e5, 60)])
    spreads = np.array([mean_direction(resultant(scale))[1] for scale in scales])
    scale = scales[np.argmax(spreads)]
    if spreads.max() >= spread:
        wide = int(np.argmax(spreads >= spread))
        scale = brentq(lambda s: mean_direction(resultant(s))[1] - spread, scales[wide - 1], scales[wide])
    return scale * offsets - math.degrees(np.angle(resultant(scale)))
