"""The standard spectra.

Each takes `heading` or `coming_from` (degrees), `spread` (degrees; 0 is long-crested) and `spreading`:
"constant", or "mitsuyasu" for a spread that is `spread` at the peak and wider away from it.

Spreading goes as cos^2s((β − β₀)/2). In Mitsuyasu's, s goes as (f/fp)⁵ below the peak and as (f/fp)^−2.5 above it.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, TypedDict, Unpack

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.seas.spectrum import Spectrum
from wavefield.seas.spreading import Cos2s, check_spread, constant, mitsuyasu_spread
from wavefield.seas.system import WaveSystem, stretch_shape
from wavefield.theory.dispersion import GRAVITY, group_ratio, solve_wavenumber

# Components reach six times the peak frequency: waves 36 times shorter than the peak's in deep water.
_HIGHEST = 6.0


class Direction(TypedDict, total=False):
    heading: float | None
    coming_from: float | None
    spread: float
    spreading: Literal["constant", "mitsuyasu"]


def jonswap(*, hs: float, tp: float, gamma: float = 3.3, **direction: Unpack[Direction]) -> Spectrum:
    """S ∝ f⁻⁵ exp(−1.25 (fp/f)⁴) γ^exp(−(f − fp)² / 2σ²fp²), scaled to `hs` (m), with its peak at `tp` (s).

    σ is 0.07 below the peak and 0.09 above.
    """
    return Spectrum((_make_system(partial(_jonswap_shape, _check_gamma(gamma)), hs, tp, **direction),))


def bretschneider(*, hs: float, tp: float, **direction: Unpack[Direction]) -> Spectrum:
    """S = (5/16) Hs² fp⁴ f⁻⁵ exp(−1.25 (fp/f)⁴): the two-parameter Pierson–Moskowitz spectrum."""
    return jonswap(hs=hs, tp=tp, gamma=1.0, **direction)


def pierson_moskowitz(*, wind_speed: float, gravity: float = GRAVITY, **direction: Unpack[Direction]) -> Spectrum:
    """S(ω) = 0.0081 g² ω⁻⁵ exp(−0.74 (g/Uω)⁴): a fully developed sea, for the wind (m/s) at 19.5 m."""
    wind, g = _check_wind(wind_speed), checks.number("gravity", gravity, above=0)
    peak = (0.74 / 1.25) ** 0.25 * g / wind
    return bretschneider(hs=2 * math.sqrt(0.0081 / 0.74) * wind**2 / g, tp=2 * math.pi / peak, **direction)


def jonswap_from_wind(
    *,
    wind_speed: float,
    fetch: float,
    gamma: float = 3.3,
    gravity: float = GRAVITY,
    **direction: Unpack[Direction],
) -> Spectrum:
    """JONSWAP with α = 0.076 χ^−0.22 and ωp = 22 (g/U) χ^−⅓, where χ = g·fetch/U².

    `wind_speed` (m/s) is at 10 m and `fetch` is in m. Growth stops at full development, fp = 0.13 g/U.
    """
    wind, g = _check_wind(wind_speed), checks.number("gravity", gravity, above=0)
    developed = (22 / (2 * math.pi * 0.13)) ** 3
    reach = min(g * checks.number("fetch", fetch, above=0, least=1) / wind**2, developed)
    peak = 22 / (2 * math.pi) * g / wind * reach ** (-1 / 3)
    ratio = _band_edge_ratios()
    area = np.trapezoid(_jonswap_shape(_check_gamma(gamma), ratio), ratio)
    variance = 0.076 * reach**-0.22 * g**2 * (2 * math.pi * peak) ** -4 * area
    return jonswap(hs=4 * math.sqrt(variance), tp=1 / peak, gamma=gamma, **direction)


def tma(
    *,
    hs: float,
    tp: float,
    depth: float,
    gamma: float = 3.3,
    gravity: float = GRAVITY,
    **direction: Unpack[Direction],
) -> Spectrum:
    """JONSWAP times Kitaigorodskii's depth factor tanh² kh / (1 + 2kh / sinh 2kh), scaled to `hs`.

    The factor moves the peak to a slightly shorter period than `tp`.
    """
    depth, g = checks.water_depth(depth), checks.number("gravity", gravity, above=0)
    shape = partial(_tma_shape, _check_gamma(gamma), 2 * math.pi / _check_period(tp), depth, g)
    return Spectrum((_make_system(shape, hs, tp, **direction),), depth)


def ochi_hubble(
    *,
    hs: float | Sequence[float],
    tp: float | Sequence[float],
    shape: float | Sequence[float],
    **direction: Unpack[Direction],
) -> Spectrum:
    """A sum of peaks S ∝ f^−(4λ+1) exp(−(λ + ¼)(fp/f)⁴), with one `hs`, `tp` and `shape` λ for each."""
    columns = [
        checks.series("hs", hs),
        checks.series("tp", tp),
        checks.series("shape", shape, least=0.3, most=100),
    ]
    if len({column.size for column in columns}) > 1:
        raise InputError(f"hs, tp and shape need one value for each peak; got {[c.size for c in columns]} values")
    peaks = zip(*(column.ravel() for column in columns), strict=True)
    return Spectrum(tuple(_make_system(partial(_ochi_shape, sharp), h, t, **direction) for h, t, sharp in peaks))


def torsethaugen(*, hs: float, tp: float, **direction: Unpack[Direction]) -> Spectrum:
    """Torsethaugen and Haver's simplified spectrum of 2004: a wind sea and a swell, each ∝ f⁻⁴ exp(−(fp/f)⁴).

    `hs` (m) is that of both. The primary peak is at `tp` (s): a wind sea's up to 6.6 Hs^⅓, and a swell's beyond.
    The fit is to Norwegian seas, in metres and seconds, so it does not scale to a flume.

    It is scaled so that Hs is exact, which moves it by up to 3.5 % from the waveresponse package's.
    """
    hs, tp = checks.number("hs", hs, above=0, least=1e-6, most=50), _check_period(tp)
    developed = _developed_period(hs)
    if tp <= developed:
        youth = min((developed - tp) / (developed - 2 * math.sqrt(hs)), 1)
        share = 0.7 + 0.3 * math.exp(-((youth / 0.5) ** 2))
        gamma, other_tp = _gamma_from_steepness(share * hs, tp), developed + 2
    else:
        age = min((tp - developed) / (25 - developed), 1)
        share = 0.6 + 0.4 * math.exp(-((age / 0.3) ** 2))
        gamma = _gamma_from_steepness(hs, developed) * (1 + 6 * age)
        other_tp = _developed_period(hs * math.sqrt(1 - share**2))
    peaks = [(max(gamma, 1), share * hs, tp)]
    if 1 - share > 1e-6:  # a fully developed sea has one peak
        peaks.append((1, hs * math.sqrt(1 - share**2), other_tp))
    return Spectrum(tuple(_make_system(partial(_torsethaugen_shape, g), h, t, **direction) for g, h, t in peaks))


def swell(*, hs: float, tp: float, width: float = 0.07, **direction: Unpack[Direction]) -> Spectrum:
    """A narrow Gaussian peak, whose standard deviation is `width` times the peak frequency."""
    width = checks.number("width", width, least=1e-4, most=0.18)
    ratios = 1 + width * np.linspace(-5, 5, 2001)
    return Spectrum((_make_system(partial(_gaussian_shape, width), hs, tp, ratios, **direction),))


def _make_system(
    shape: Callable[[Floats], Floats],
    hs: float,
    tp: float,
    ratios: Floats | None = None,
    /,
    **direction: Unpack[Direction],
) -> WaveSystem:
    """A system from its shape as a function of f/fp."""
    for key in direction:
        checks.choice("argument", key, Direction.__annotations__)
    variance = (checks.number("hs", hs, least=0, most=1e4) / 4) ** 2
    peak = 1 / _check_period(tp)
    heading = checks.number("heading", checks.travel_heading(direction.get("heading"), direction.get("coming_from")))
    spread = checks.number("spread", check_spread(direction.get("spread", 0.0)))
    law = checks.choice("spreading", direction.get("spreading", "constant"), ("constant", "mitsuyasu"))
    spreads = partial(constant, spread) if law == "constant" else partial(mitsuyasu_spread, spread, peak)
    edges = peak * (_band_edge_ratios() if ratios is None else ratios)
    return WaveSystem(
        shape=partial(stretch_shape, shape, peak),
        edges=edges,
        variance=variance,
        spreading=Cos2s(partial(constant, heading), spreads),
        highest=min(peak * _HIGHEST, edges[-1]),
        peaks=peak * (1 + np.arange(-200, 201) / 1000),
    )


def _band_edge_ratios() -> Floats:
    """Band edges over the peak frequency: fine where components are drawn, then a long tail for the moments."""
    return np.concatenate([np.geomspace(0.4, _HIGHEST, 8000, endpoint=False), np.geomspace(_HIGHEST, 600, 2000)])


def _check_gamma(gamma: float) -> float:
    return checks.number("gamma", gamma, least=1, most=100)


def _check_period(tp: float) -> float:
    return checks.number("tp", tp, above=0, least=0.01, most=1e6)


def _check_wind(wind_speed: float) -> float:
    return checks.number("wind_speed", wind_speed, above=0, least=0.1, most=150)


def _ochi_shape(sharpness: float, ratio: Floats) -> Floats:
    return np.exp(-(4 * sharpness + 1) * np.log(ratio) - (sharpness + 0.25) * ratio**-4.0)


def _jonswap_shape(gamma: float, ratio: Floats) -> Floats:
    return _ochi_shape(1.0, ratio) * _peak_enhancement(gamma, ratio)


def _peak_enhancement(gamma: float, ratio: Floats) -> Floats:
    sigma = np.where(ratio < 1, 0.07, 0.09)
    return gamma ** np.exp(-0.5 * ((ratio - 1) / sigma) ** 2)


def _torsethaugen_shape(gamma: float, ratio: Floats) -> Floats:
    return _ochi_shape(0.75, ratio) * _peak_enhancement(gamma, ratio)


def _developed_period(hs: float) -> float:
    """The peak period of a fully developed sea, in s, over a fetch of 370 km."""
    return 6.6 * hs ** (1 / 3)


def _gamma_from_steepness(hs: float, tp: float) -> float:
    return 35 * (2 * math.pi * hs / (GRAVITY * tp**2)) ** (6 / 7)


def _tma_shape(gamma: float, peak_omega: float, depth: float, gravity: float, ratio: Floats) -> Floats:
    kh = solve_wavenumber(peak_omega * ratio, depth, gravity) * depth
    return _jonswap_shape(gamma, ratio) * np.tanh(kh) ** 2 / (2 * group_ratio(kh))


def _gaussian_shape(width: float, ratio: Floats) -> Floats:
    return np.exp(-0.5 * ((ratio - 1) / width) ** 2)
