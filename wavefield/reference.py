"""The oracle: the textbook formulas in plain NumPy float64, one cosine for every point and component.

It shares argument checks and labels with the fast path, and none of its physics: no field table, no depth
profile, no pair's coefficients and no kernel. So it can catch their mistakes.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any, TypedDict, Unpack

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, DTypeLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.evaluation.request import Fields, Method, Request, Stretching
from wavefield.sampling.labels import grid_axes, label_grid, label_probe, probe_points
from wavefield.seas.sea import Sea, require_sea

__all__ = ["probe", "sample"]

_OF_THE_SURFACE = ("eta", "slope_x", "slope_y", "piston", "flap")


class _Tuning(TypedDict, total=False):
    dtype: DTypeLike
    method: Method
    memory: float


def sample(
    sea: Sea,
    *,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    z: ArrayLike = 0.0,
    time: ArrayLike = 0.0,
    fields: Fields = ("eta",),
    stretching: Stretching = "none",
    drift: bool = False,
    chunks: object = None,
    **tuning: Unpack[_Tuning],
) -> xr.Dataset:
    """As `wavefield.sample`, always eager and in float64; `dtype`, `method`, `memory` and `chunks` do nothing."""
    request = Request.from_arguments(fields, stretching, drift, **tuning).for_sea(require_sea(sea))
    axes = grid_axes(x, y, z, time)
    request.check_levels(axes["z"], sea.depth)
    return label_grid(_evaluate(sea, request, *np.ix_(*map(np.atleast_1d, axes.values()))), axes, sea.bed)


def probe(
    sea: Sea,
    points: ArrayLike,
    *,
    time: ArrayLike = 0.0,
    fields: Fields = ("eta",),
    stretching: Stretching = "none",
    drift: bool = False,
    **tuning: Unpack[_Tuning],
) -> xr.Dataset:
    """As `wavefield.probe`, always in float64; `dtype`, `method` and `memory` do nothing."""
    request = Request.from_arguments(fields, stretching, drift, **tuning).for_sea(require_sea(sea))
    places, times = probe_points(points), checks.series("time", time)
    request.check_points(places[..., 0], places[..., 2], sea.depth, sea.bed)
    x, y, z = np.atleast_2d(places).T
    return label_probe(_evaluate(sea, request, times.reshape(-1, 1), z, y, x), places, times)


def _evaluate(sea: Sea, request: Request, *time_z_y_x: Floats) -> dict[str, Floats]:
    coordinates = np.broadcast_arrays(*time_z_y_x)
    if sea.bed is not None and np.ptp(sea.bed.depth):
        return _evaluate_ashore(sea, request, *coordinates)
    results = {name: np.empty(coordinates[0].shape) for name in request.fields}
    block, write_out = (512, _steep_formulas) if sea.is_steep else (max(1, 2**17 // len(sea)), _formulas)
    for start in range(0, coordinates[0].size, block):
        formulas = write_out(sea, request, *(values.flat[start : start + block] for values in coordinates))
        for name, result in results.items():
            result.flat[start : start + block] = formulas[name]()
    return results


def _evaluate_ashore(sea: Sea, request: Request, t: Floats, z: Floats, y: Floats, x: Floats) -> dict[str, Floats]:
    """Along each contour the fields are those of a sea on a flat bed. Behind dry land that sea is calm."""
    assert sea.bed is not None
    results = {name: np.full(x.shape, np.nan) for name in request.fields}
    waves = dict(_waves_ashore(sea, np.unique(x)))
    land, ground = request.find_ground(sea.bed, x, z) or (np.zeros(x.shape, bool),) * 2
    for place in np.unique(x[~land]):
        here, h = x == place, float(sea.bed.depth_at(place))
        local = replace(sea, bed=None, depth=h, **waves.get(place, {"amplitude": 0 * sea.amplitude}))
        for name, values in _evaluate(local, request, t[here], np.maximum(z[here], -h), y[here], x[here]).items():
            results[name][here] = np.where(ground[here] & (name not in _OF_THE_SURFACE), np.nan, values)
    return results


def _waves_ashore(sea: Sea, places: Floats) -> Iterator[tuple[float, dict[str, Any]]]:
    """March up the bed to the shoreline. At each place, yield the components of the flat sea that is found there."""
    assert sea.bed is not None
    depth_at, heading = sea.bed.depth_at, np.radians(sea.heading)
    kx0, ky = sea.wavenumber * np.cos(heading), sea.wavenumber * np.sin(heading)

    def across(h: Floats) -> tuple[Floats, Floats]:
        """k_x and the energy flux over a², for each depth and component."""
        deep, column = sea.omega**2 / sea.gravity, h[..., None]
        k = np.hypot(deep, np.sqrt(deep / column))
        for _ in range(7):  # Newton's method for ω² = gk tanh kh
            tanh = np.tanh(k * column)
            k = k - (k * tanh - deep) / (tanh + k * column * (1 - tanh**2))
        kh, kx = np.minimum(k * column, 300), np.sqrt(np.maximum(k**2 - ky**2, 0))
        return kx, sea.omega / k * (0.5 + kh / np.sinh(2 * kh)) * kx / k

    # The tanh-sinh rule, whose nodes crowd towards the ends, where the shoreline may be near.
    steps = np.arange(-38, 39) / 12
    angles = np.pi / 2 * np.sinh(steps)
    nodes, weights = (1 + np.tanh(angles)) / 2, np.pi / 48 * np.cosh(steps) / np.cosh(angles) ** 2
    stops = np.unique(np.append(places, sea.bed.x))
    flux, is_regular = across(np.array(sea.depth))[1], np.ptp(sea.omega[sea.amplitude > 0] if sea.hs else 0) < 1e-12
    kept, merged = _merge_alike(sea, np.arange(len(sea)), np.exp(1j * np.radians(sea.phase))[None])
    last, integral, factor = stops[0], kx0 * stops[0], 1.0
    for x, h in zip(stops, depth_at(stops), strict=True):
        if h <= 1e-6 * sea.depth:
            return
        integral = integral + (x - last) * weights @ across(depth_at(last + (x - last) * nodes))[0]
        last, (kx, local_flux) = x, across(h)
        gain = np.sqrt(flux / local_flux)
        unbroken = 2 * np.abs(merged[0]) * gain[kept]
        if sea.breaking and unbroken.any():
            rms = np.linalg.norm(unbroken)
            factor = min(
                factor, 0.78 * h / unbroken.sum() if is_regular else math.sqrt(-math.expm1(-((0.78 * h / rms) ** 2)))
            )
        phase = sea.phase + np.degrees(kx * x - integral)
        yield x, {"amplitude": sea.amplitude * gain * factor, "heading": np.degrees(np.arctan2(ky, kx)), "phase": phase}


def _formulas(
    sea: Sea, request: Request, t: Floats, z: Floats, y: Floats, x: Floats
) -> dict[str, Callable[[], Floats]]:
    """The cosines and sines carry the strength of a sea that changes."""
    a, omega, k, h, g, rho = sea.amplitude, sea.omega, sea.wavenumber, sea.depth, sea.gravity, sea.density
    ex, ey = np.cos(np.radians(sea.heading)), np.sin(np.radians(sea.heading))
    theta = omega * t[:, None] - k * (ex * x[:, None] + ey * y[:, None]) + np.radians(sea.phase)
    strength = _strength(sea, t)
    cos, sin = strength * np.cos(theta), strength * np.sin(theta)
    shifted = (sea.current is not None and sea.doppler) or sea.lattice is not None
    sigma = np.sqrt(g * k * np.tanh(k * h)) if shifted else omega
    second = _SecondOrder(sea, sigma, strength * np.exp(1j * theta))
    eta = cos @ a + second.surface["eta"]

    wet = np.ones(len(z), bool) if request.stretching == "none" else z <= eta
    level = np.minimum(z, 0)
    if request.stretching == "wheeler":
        under = np.where(wet & (eta > -h), z - eta, 0)
        level = under if math.isinf(h) else h * under / np.where(eta > -h, h + eta, 1)
    P, C, S = _profiles(k, level, h)
    column = h + eta if request.stretching == "wheeler" else h
    share = np.ones(len(z)) if math.isinf(h) else np.clip((z + h) / np.where(column > 0, column, np.inf), 0, 1)
    bound = cache(lambda: second.flow(level))
    if request.stretching == "extrapolation":
        above, tanh = np.maximum(z, 0)[:, None], np.tanh(k * h)
        P, C, S = P + above * k * tanh, C + above * k, S + above * k / tanh

    def displacement(direction: Floats | None, angle: Floats = theta) -> Floats:
        _, horizontal, vertical = (strength * each for each in _profiles(k, z, h))
        return (vertical * np.cos(angle)) @ a if direction is None else (horizontal * np.sin(angle)) @ (a * direction)

    def drift(direction: Floats, trig: np.ufunc) -> Floats:
        if not request.drift:
            return np.zeros(len(z))
        _, horizontal, vertical = _profiles(k, z, h)  # cosh 2x = cosh² x + sinh² x
        kept, gathered = _integrate_energy(sea, t)
        stokes = ((horizontal**2 + vertical**2)[:, kept] / 2 * gathered) @ (sigma * k * direction)[kept]
        return stokes + t * _current(sea, trig, z, np.clip(1 + z / h, 0, 1))

    def orbit(direction: Floats | None) -> Floats:
        """The displacement at the place to which the particle has drifted."""
        east, north = drift(ex, np.cos)[:, None], drift(ey, np.sin)[:, None]
        return displacement(direction, theta - k * (ex * east + ey * north))

    def paddle(is_hinged: bool) -> Floats:
        kh = np.minimum(k * h, 300)
        lever = 1 - (np.cosh(kh) - 1) / np.sinh(kh) / (k * h) if is_hinged else 1
        return sin @ (a * ex * (np.sinh(2 * kh) + 2 * kh) / (4 * np.sinh(kh) ** 2 * lever))

    def pressure() -> Floats:
        return (P * cos) @ (rho * g * a) + bound()["pressure"]

    return {
        "eta": lambda: eta,
        "slope_x": lambda: sin @ (a * k * ex) + second.surface["slope_x"],
        "slope_y": lambda: sin @ (a * k * ey) + second.surface["slope_y"],
        "potential": lambda: wet * ((P * sin) @ (-a * g / sigma) + bound()["potential"]),
        "u": lambda: wet * ((C * cos) @ (a * sigma * ex) + bound()["u"] + _current(sea, np.cos, level, share)),
        "v": lambda: wet * ((C * cos) @ (a * sigma * ey) + bound()["v"] + _current(sea, np.sin, level, share)),
        "w": lambda: wet * ((S * sin) @ (-a * sigma) + bound()["w"]),
        "acceleration_x": lambda: wet * ((C * sin) @ (-a * sigma**2 * ex) + bound()["ax"]),
        "acceleration_y": lambda: wet * ((C * sin) @ (-a * sigma**2 * ey) + bound()["ay"]),
        "acceleration_z": lambda: wet * ((S * cos) @ (-a * sigma**2) + bound()["az"]),
        "dynamic_pressure": lambda: wet * pressure(),
        "total_pressure": lambda: wet * (pressure() - rho * g * z),
        "displacement_x": lambda: displacement(ex),
        "displacement_y": lambda: displacement(ey),
        "displacement_z": lambda: displacement(None),
        "position_x": lambda: x + drift(ex, np.cos) + orbit(ex),
        "position_y": lambda: y + drift(ey, np.sin) + orbit(ey),
        "position_z": lambda: z + orbit(None),
        "piston": lambda: paddle(False),
        "flap": lambda: paddle(True),
    }


def _steep_formulas(
    sea: Sea, request: Request, t: Floats, z: Floats, y: Floats, x: Floats
) -> dict[str, Callable[[], Floats]]:
    """The stream-function wave. Its coefficients are the product's own, which other tests hold to raschii's."""
    wave, h, g, rho, heading = sea._steep, sea.depth, sea.gravity, sea.density, math.radians(sea.heading[0])
    assert wave is not None
    n, ex, ey = np.arange(1, len(wave.elevations) + 1, dtype=np.float64), math.cos(heading), math.sin(heading)
    k, E, B = n * wave.wavenumber, wave.elevations, wave.potentials
    theta = np.outer(sea.omega[0] * t - k[0] * (ex * x + ey * y) + math.radians(sea.phase[0]), n)
    cos, sin, eta = np.cos(theta), np.sin(theta), np.cos(theta) @ E
    carried = np.dot(sea.current.velocity(), [ex, ey]) if sea.current is not None and sea.doppler else 0
    c, wet = sea.omega[0] / k[0] - carried, z <= eta
    P, _, S = _profiles(k, np.minimum(z, eta), h)
    Q, share = S * np.tanh(k * h), np.ones(len(z)) if math.isinf(h) else np.clip(1 + z / h, 0, 1)
    u, w, rate = (P * cos) @ (k * B), -(Q * sin) @ (k * B), -(P * sin) @ (c * k**2 * B)
    pressure = rho * (g * wave.head + c**2 / 2 - ((u - c) ** 2 + w**2) / 2)
    return {
        "eta": lambda: eta,
        "slope_x": lambda: sin @ (E * k * ex),
        "slope_y": lambda: sin @ (E * k * ey),
        "potential": lambda: wet * ((P * sin) @ -B),
        "u": lambda: wet * (u * ex + _current(sea, np.cos, np.minimum(z, 0), share)),
        "v": lambda: wet * (u * ey + _current(sea, np.sin, np.minimum(z, 0), share)),
        "w": lambda: wet * w,
        "acceleration_x": lambda: wet * rate * ex,
        "acceleration_y": lambda: wet * rate * ey,
        "acceleration_z": lambda: wet * ((Q * cos) @ (-c * k**2 * B)),
        "dynamic_pressure": lambda: wet * pressure,
        "total_pressure": lambda: wet * (pressure - rho * g * z),
    }


def _current(sea: Sea, trig: np.ufunc, z: Floats, share: Floats) -> Floats:
    """The current along x (cos) or y (sin), at levels that have this share of the water column under them."""
    total = np.zeros(len(z))
    for speed, heading, profile, reach in () if sea.current is None else sea.current.parts:
        shape = np.clip(1 + z / reach, 0, 1) if reach else share ** (1 / 7) if profile == "power" else 1
        total += speed * trig(math.radians(heading)) * shape
    return total


def _strength(sea: Sea, t: Floats) -> Floats:
    """√E for each time and component, where E is linear in time between a changing sea's records."""
    if sea._history is None:
        return np.ones((len(t), 1))
    return np.sqrt(_interpolate_rows(sea._history.time, sea._history.energy, t))


def _interpolate_rows(records: Floats, rows: Floats, t: Floats) -> Floats:
    """A row for each time: linear between the records, and held outside them."""
    after = np.clip(np.searchsorted(records, t), 1, len(records) - 1)
    since, until = np.maximum(t - records[after - 1], 0)[:, None], np.maximum(records[after] - t, 0)[:, None]
    return (until * rows[after - 1] + since * rows[after]) / (since + until)


def _integrate_energy(sea: Sea, t: Floats) -> tuple[np.ndarray, Floats]:
    """One of each set of alike components, and its ∫a² dt from 0 to each time, by the trapezoid rule."""
    records = np.array([0, 1.0]) if sea._history is None else sea._history.time
    kept, waves = _merge_alike(sea, np.arange(len(sea)), _strength(sea, records) * np.exp(1j * np.radians(sea.phase)))
    knots = np.unique(np.concatenate([[0], records, t]))
    energy = _interpolate_rows(records, np.abs(waves) ** 2, knots)
    total = np.cumsum(np.diff(knots, prepend=knots[0])[:, None] * (energy + np.roll(energy, 1, axis=0)) / 2, axis=0)
    return kept, total[np.searchsorted(knots, t)] - total[np.searchsorted(knots, 0)]


def _merge_alike(sea: Sea, among: np.ndarray, phasors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Components alike in frequency and heading are one wave. Return one of each, and its a exp(iθ) at each point."""
    keys = np.round(np.log(sea.omega[among]), 12) + 1j * (np.round(sea.heading[among] % 360, 10) % 360)
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    merged = np.zeros((len(first), len(phasors)), complex)
    np.add.at(merged, which, (sea.amplitude[among] * phasors[:, among]).T)
    return among[first], merged.T


class _SecondOrder:
    """Sharma and Dean's terms, summed over every ordered pair and both signs. A term that is absent reads as 0."""

    def __init__(self, sea: Sea, sigma: Floats, phasors: np.ndarray) -> None:
        self.sea, self.surface = sea, defaultdict[str, Floats | float](float)
        usual = math.sqrt(2 * sea.gravity / sea.hs) if sea.order == 2 and sea.hs else 0
        highest = usual if sea.pair_cutoff is None else 2 * math.pi * sea.pair_cutoff
        paired = np.flatnonzero(sigma <= highest * (1 + 1e-12))
        kept, self.waves = _merge_alike(sea, paired, phasors)
        self.sigma, self.k, heading = sigma[kept], sea.wavenumber[kept], np.radians(sea.heading[kept])
        self.kx, self.ky = self.k * np.cos(heading), self.k * np.sin(heading)
        for pair, _, Kx, Ky, _, E in self._pairs():
            self.surface["eta"] += pair.real @ E
            self.surface["slope_x"] += pair.imag @ (E * Kx)
            self.surface["slope_y"] += pair.imag @ (E * Ky)

    def _pairs(self) -> Iterator[tuple[np.ndarray, Floats, Floats, Floats, Floats, Floats]]:
        """For each wave and sign, with all the others: ai aj exp(iΘ), Ω, Kx, Ky, B and E."""
        g, h = self.sea.gravity, self.sea.depth
        r = self.sigma**3 / np.sinh(np.minimum(self.k * h, 300)) ** 2
        everyone = np.arange(len(r))
        for i in everyone:
            for s, j in ((1, everyone), (-1, np.delete(everyone, i))):
                wi, wj = self.sigma[i], self.sigma[j]
                Omega, Kx, Ky = wi + s * wj, self.kx[i] + s * self.kx[j], self.ky[i] + s * self.ky[j]
                K = np.hypot(Kx, Ky)
                q = g**2 * (self.kx[i] * self.kx[j] + self.ky[i] * self.ky[j]) / (wi * wj) - s * wi * wj
                B = (2 * Omega * q + r[i] + s * r[j]) / (4 * (Omega**2 - g * K * np.tanh(K * min(h, 1e100))))
                E = (Omega * B + (wi**2 + wj**2 - q) / 4) / g
                others = self.waves[:, j] if s == 1 else self.waves[:, j].conj()
                yield self.waves[:, i, None] * others, Omega, Kx, Ky, B, E

    def flow(self, z: Floats) -> dict[str, Floats | float]:
        """The terms under the surface, at levels of at most 0."""
        sums, g, rho, h = defaultdict[str, Floats | float](float), self.sea.gravity, self.sea.density, self.sea.depth
        if not len(self.k):
            return sums
        bed, level = min(h, 1e100), np.maximum(z, -h)[:, None]
        for pair, Omega, Kx, Ky, B, _ in self._pairs():
            K = np.hypot(Kx, Ky)
            down, up, scale = np.exp(K * level), np.exp(-K * (level + 2 * bed)), B / (1 + np.exp(-2 * K * bed))
            cosh, sinh = (down + up) * scale, (down - up) * scale
            sums["potential"] -= (cosh * pair.imag).sum(axis=1)
            sums["u"] += (cosh * pair.real) @ Kx
            sums["v"] += (cosh * pair.real) @ Ky
            sums["w"] -= (sinh * pair.imag) @ K
            sums["ax"] -= (cosh * pair.imag) @ (Omega * Kx)
            sums["ay"] -= (cosh * pair.imag) @ (Omega * Ky)
            sums["az"] -= (sinh * pair.real) @ (Omega * K)
            sums["pressure"] += (cosh * pair.real) @ (rho * Omega)
        _, C, S = _profiles(self.k, level[:, 0], h)
        u, v = ((C * self.waves.real) @ (self.sigma * along / self.k) for along in (self.kx, self.ky))
        w = (S * self.waves.imag) @ self.sigma
        mean = np.abs(self.waves) ** 2 @ (self.k / (2 * np.sinh(np.minimum(2 * self.k * h, 600))))
        sums["pressure"] += rho * g * mean - rho / 2 * (u**2 + v**2 + w**2)
        return sums


def _profiles(k: Floats, z: Floats, h: float) -> tuple[Floats, Floats, Floats]:
    """cosh k(z+h)/cosh kh, cosh k(z+h)/sinh kh and sinh k(z+h)/sinh kh, each (points, components)."""
    levels, which = np.unique(z, return_inverse=True)
    # A bed 300 e-foldings under a point is as good as none, so it is raised to there and nothing overflows.
    above_bed = np.minimum(k * (levels[:, None] + h), 300)
    column = np.minimum(above_bed - k * levels[:, None], 700)
    cosh, sinh = np.cosh(above_bed), np.sinh(above_bed)
    return (cosh / np.cosh(column))[which], (cosh / np.sinh(column))[which], (sinh / np.sinh(column))[which]
