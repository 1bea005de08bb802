"""Waves over a sloping bed. Each mode keeps ω and k_y, and at each x

    ω² = gk tanh kh        k_x = √(k² − k_y²)        θ = ωt − ∫k_x dx − k_y y + ψ        a = a₀ √(F₀/F)

where F = c_g k_x/k. Breaking then multiplies every amplitude by one factor, the least so far on the way in of

    regular:  min(1, 0.78 h/H)          irregular:  √(1 − exp(−(0.78 h/H_rms)²))

k_x depends on x only through h, so it is tabled as Chebyshev series over a few ranges of depth, however many points
the bed has. Knots along x hold the phase so far, found in float64. From a knot to a point is then so few turns that
float32 will do. `shoal` reads these tables, with NumPy on the host or with JAX within a kernel.
"""

import math
from dataclasses import replace
from typing import Annotated, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.polynomial.chebyshev import chebpts1
from numpy.polynomial.legendre import leggauss

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.theory.bed import WetPart, wet_part_of
from wavefield.theory.chebyshev import chebyshev_series, chebyshev_terms
from wavefield.theory.dispersion import group_ratio, shoal_wavenumber
from wavefield.theory.limits import BREAKER_INDEX
from wavefield.theory.modes import Modes

_TERMS, _TERMS_IN_FLOAT32 = 16, 9
_TAIL = 1e-11  # the last term of a series, over k
_MOST_TURNS = 4  # between knots, beyond those of a flat bed
_MOST_ENTRIES = 6e7
_UNBROKEN = 10.0  # a margin beyond which breaking takes nothing, even in float64


class Knots(NamedTuple):
    """Places along the bed. From each to the next, the depth is linear and stays within one range."""

    x: Any
    depth: Any
    slope: Any  # dh/dx
    range: Any  # the index of the range of depth
    place: Any  # in that range, from −1 to 1
    pace: Any  # d place/dx
    margin: Any  # the least 0.78 h/H so far
    is_reached: Any  # by the waves; the shoreline is not
    lag: Annotated[Any, "knots modes"]  # ∫(k_x − k_x₀) dx, in turns, less whole ones


class Shoaling(NamedTuple):
    """What a bed does to each of a list of modes."""

    knots: Knots
    series: Annotated[Any, "ranges terms modes"]  # of k_x − k_x₀
    heights: Annotated[Any, "ranges terms"] | None  # the series of H or H_rms; None without breaking
    is_regular: Any
    rate_beyond: Any  # the turns in a metre that the level bed beyond the last knot adds to the first point's
    # At the first point:
    omega: Any
    kx: Any
    ky: Any
    flux: Any  # a₀ √F₀
    gravity: Any
    density: Any
    scale: Any  # how much higher the waves are than the tables know, which decides how they break

    def for_precision(self, dtype: str) -> "Shoaling":
        """Leave out the terms that a kernel would lose in rounding."""
        terms = slice(_TERMS_IN_FLOAT32 if dtype == "float32" else None)
        return self._replace(
            series=self.series[:, terms], heights=None if self.heights is None else self.heights[:, terms]
        )


class Stations(NamedTuple):
    """Where some points lie along the bed."""

    knot: Any
    offset: Any  # from that knot, in m; it is 0 where the bed is level, beyond either end


class Shoaled(NamedTuple):
    modes: Modes  # with arrays (points, modes) and a depth (points, 1), and phases that hold only the lag
    breaking: Annotated[Any, "points"]  # the factor by which it has lowered the waves


_KEPT = WeakKeyDictionary[Modes, Shoaling]()


def shoaling_of(modes: Modes) -> Shoaling | None:
    """The tables in float64, which are kept as long as the modes are; or None on a flat bed."""
    if modes.bed is not None and modes not in _KEPT:
        _KEPT[modes] = _tabulate(modes)
    return _KEPT.get(modes)


def _tabulate(modes: Modes) -> Shoaling:
    assert modes.bed is not None
    wet, waves = wet_part_of(modes.bed), np.flatnonzero(modes.energy)
    is_regular = not len(waves) or np.ptp(modes.omega[waves]) <= 1e-12 * modes.omega[waves[0]]
    edges, series, heights = _fit_ranges(modes, wet, is_regular)
    knots = _place_knots(wet, edges, np.abs(series).sum(axis=1).max(axis=1), len(modes))

    lengths, lag = np.append(np.diff(knots.x), 0), np.zeros((len(knots.x), len(modes)))
    means = np.transpose(_mean_terms(knots.place, knots.pace * lengths, _TERMS))
    for index in range(len(lag) - 1):
        turns = lag[index] + lengths[index] / math.tau * means[index] @ series[knots.range[index]]
        lag[index + 1] = turns - np.rint(turns)
    height = np.einsum("kt,tk->k", heights[knots.range], chebyshev_terms(knots.place, _TERMS))
    margin = np.minimum.accumulate(_margin(knots.depth, height, np.inf))
    return Shoaling(
        knots._replace(margin=margin, lag=lag),
        series,
        heights if modes.breaking else None,
        np.asarray(is_regular),
        -(means[-1] @ series[knots.range[-1]]) / math.tau * knots.is_reached[-1],
        modes.omega,
        modes.kx,
        modes.ky,
        modes.elevation * np.sqrt(_flux(modes.kx, modes.k, modes.depth)),
        np.asarray(modes.gravity),
        np.asarray(modes.density),
        np.ones(()),
    )


def locate(knots: Annotated[Any, "knots"], x: Any) -> tuple[Stations, Any]:
    """Return the stations of any x, and how far each lies beyond the last knot."""
    xp = namespace_of(knots, x)
    knot = xp.maximum(xp.searchsorted(knots, x, side="right") - 1, 0)
    offset, is_beyond = x - knots[knot], x >= knots[-1]
    return Stations(knot, xp.where(is_beyond | (offset < 0), 0, offset)), xp.where(is_beyond, offset, 0)


def shoal(tables: Shoaling, stations: Stations) -> Shoaled:
    """The modes at each station."""
    (index, offset), knots, count = stations, tables.knots, tables.series.shape[1]
    xp, within, start = namespace_of(offset, tables.series), knots.range[index], knots.place[index]
    depth, moved = knots.depth[index] + knots.slope[index] * offset, knots.pace[index] * offset
    terms, rows = chebyshev_terms(start + moved, count), [tables.series[within, term] for term in range(count)]

    def add_rows(weights: list[Any]) -> Any:
        return sum(weight[:, None] * row for weight, row in zip(weights, rows, strict=True))

    kx = tables.kx[None] + add_rows(terms)
    lag = knots.lag[index] + offset[:, None] / math.tau * add_rows(_mean_terms(start, moved, count))
    breaking = xp.ones_like(depth)
    if tables.heights is not None:
        height = sum(term * tables.heights[within, order] for order, term in enumerate(terms))
        scale = xp.maximum(tables.scale, 1e-9)
        margin = xp.minimum(_margin(depth, height, knots.margin[index]), _UNBROKEN * scale) / scale
        breaking = xp.where(tables.is_regular, xp.minimum(margin, 1), xp.sqrt(-xp.expm1(-(margin**2) - 1e-30)))
    omega, ky, depth = tables.omega[None], tables.ky[None], depth[:, None]
    flux = _flux(kx, xp.sqrt(kx**2 + ky**2), depth)
    elevation = tables.flux[None] / xp.sqrt(flux) * (breaking * knots.is_reached[index])[:, None]
    modes = Modes(
        omega=omega,
        intrinsic=omega,
        kx=kx,
        ky=ky,
        phase=-lag,
        elevation=elevation,
        potential=tables.gravity / omega * elevation,
        depth=depth,
        gravity=tables.gravity,
        density=tables.density,
    )
    return Shoaled(modes, breaking)


def flat_modes_at(modes: Modes, x: float) -> Modes:
    """The modes on a flat bed that have the same fields all along the contour at this x."""
    tables = shoaling_of(modes)
    assert tables is not None
    station, beyond = locate(tables.knots.x, np.array([x]))
    local = shoal(tables, station).modes
    kx, elevation, potential = local.kx[0], local.elevation[0], local.potential[0]
    phase = modes.phase + local.phase[0] + beyond * tables.rate_beyond + (kx - modes.kx) * x / math.tau
    depth = float(np.ravel(local.depth)[0])
    return replace(modes, kx=kx, phase=phase % 1, elevation=elevation, potential=potential, depth=depth, bed=None)


def _flux(kx: Any, k: Any, depth: Any) -> Any:
    """F over ω."""
    return group_ratio(k * depth) * kx / k**2


def _margin(depth: Any, height: Any, least: Any) -> Any:
    xp = namespace_of(depth, height)
    return xp.minimum(BREAKER_INDEX * depth / xp.maximum(height, 1e-12 * depth), least)


def _mean_terms(start: Any, moved: Any, count: int) -> list[Any]:
    """The mean of each Chebyshev polynomial from `start` to `start + moved`, which holds even if that is no way."""
    nodes, weights = (values.astype(start.dtype)[:, None] for values in leggauss(math.ceil(count / 2)))
    terms = chebyshev_terms(start[None] + moved[None] * ((nodes + 1) / 2), count)
    return [(term * (weights / 2)).sum(axis=0) for term in terms]


def _fit_ranges(modes: Modes, wet: WetPart, is_regular: bool) -> tuple[Floats, Floats, Floats]:
    """Return the edges of the ranges of depth, rising, with the series of k_x − k_x₀ and of H over each.

    A range is halved until its series converges. That grades them towards the shoreline, and towards the first point
    for waves that start almost along the contours.
    """
    least, most, count = wet.depth.min(), wet.depth[0], _TERMS
    edges = np.geomspace(most, least, 1 + math.ceil(math.log2(most / least)))
    pending, fitted = list(zip(edges[1:], edges[:-1], strict=True)), list[tuple[float, Floats, Floats]]()
    deep, flux = modes.omega**2 / modes.gravity, _flux(modes.kx, modes.k, most)
    first = shoal_wavenumber(deep, most)
    while pending:
        _refuse_large_tables((len(fitted) + len(pending)) * count, len(modes))
        low, high = pending.pop()
        depth = (low + (high - low) * (1 - chebpts1(count)) / 2)[:, None]
        k = shoal_wavenumber(deep, depth)
        kx = np.sqrt(modes.kx**2 + np.maximum(k - first, 0) * (k + first))
        series = chebyshev_series(kx - modes.kx)
        if (np.abs(series[-2:]) > _TAIL * k[-1]).any() and high - low > 1e-12 * high:
            pending += [((low + high) / 2, high), (low, (low + high) / 2)]
            continue
        energy = modes.energy * flux / _flux(kx, k, depth)
        height = 2 * (np.sqrt(energy).sum(axis=1) if is_regular else np.sqrt(energy.sum(axis=1)))
        fitted.append((low, series, chebyshev_series(height)))
    lows, all_series, heights = map(np.array, zip(*fitted, strict=True))
    return np.append(lows, most), all_series, heights


def _place_knots(wet: WetPart, edges: Floats, fastest: Annotated[Floats, "ranges"], modes: int) -> Knots:
    """Knots at the bed's points, where it crosses an edge, and between those. `fastest` bounds k_x − k_x₀."""

    def ranges_after(depth: Floats) -> np.ndarray:
        middle = (depth + np.append(depth[1:], depth[-1])) / 2
        return np.clip(np.searchsorted(edges, middle) - 1, 0, len(fastest) - 1)

    slopes, crossings = np.diff(wet.depth) / np.diff(wet.x), []
    for edge in edges[1:-1]:
        (over,) = np.nonzero((wet.depth[:-1] - edge) * (wet.depth[1:] - edge) < 0)
        crossings.append(wet.x[over] + (edge - wet.depth[over]) / slopes[over])
    x = np.unique(np.concatenate([wet.x, *crossings]))
    turns = np.diff(x) * fastest[ranges_after(np.interp(x, wet.x, wet.depth))[:-1]] / math.tau
    numbers = np.append(0, np.cumsum(np.ceil(turns / _MOST_TURNS + 1e-9)))
    _refuse_large_tables(numbers[-1], modes)
    x = np.interp(np.arange(numbers[-1] + 1), numbers, x)

    depth = np.interp(x, wet.x, wet.depth)
    slope, within = np.append(slopes, 0)[np.searchsorted(wet.x, x, side="right") - 1], ranges_after(depth)
    per_metre = 2 / np.diff(edges)[within]
    place = (depth - edges[within]) * per_metre - 1
    return Knots(x, depth, slope, within, place, slope * per_metre, None, x < wet.shoreline, None)


def _refuse_large_tables(rows: float, modes: int) -> None:
    if rows * modes > _MOST_ENTRIES:
        raise InputError(
            f"{modes:,} components over this bed need tables of more than {8e-6 * _MOST_ENTRIES:.0f} MB; use fewer "
            "components, a lower cutoff, or a shorter bed with fewer points"
        )
