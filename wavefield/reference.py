"""The oracle: the textbook formulas in plain NumPy float64, one cosine for every point and component.

It shares argument checks and labels with the fast path, and none of its physics: no field table, no depth
profile and no kernel. So it can catch their mistakes.
"""

import math
from collections.abc import Callable
from typing import TypedDict, Unpack

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, DTypeLike

from wavefield import checks
from wavefield.checks import Floats
from wavefield.evaluation.request import Fields, Method, Request, Stretching
from wavefield.sampling.labels import grid_axes, label_grid, label_probe, probe_points
from wavefield.seas.sea import Sea, checked_sea

__all__ = ["probe", "sample"]


class _Tuning(TypedDict, total=False):
    dtype: DTypeLike
    method: Method
    memory: float


def sample(
    sea: Sea,
    *,
    x: ArrayLike,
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
    request = Request.checked(fields, stretching, drift, **tuning)
    axes = grid_axes(x, y, z, time)
    request.check_levels(axes["z"], checked_sea(sea).depth)
    return label_grid(_evaluate(sea, request, *np.ix_(*map(np.atleast_1d, axes.values()))), axes)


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
    request = Request.checked(fields, stretching, drift, **tuning)
    places, times = probe_points(points), checks.series("time", time)
    request.check_levels(places[..., 2], checked_sea(sea).depth)
    x, y, z = np.atleast_2d(places).T
    return label_probe(_evaluate(sea, request, times.reshape(-1, 1), z, y, x), places, times)


def _evaluate(sea: Sea, request: Request, *time_z_y_x: Floats) -> dict[str, Floats]:
    coordinates = np.broadcast_arrays(*time_z_y_x)
    results = {name: np.empty(coordinates[0].shape) for name in request.fields}
    block = max(1, 2**17 // len(sea))
    for start in range(0, coordinates[0].size, block):
        formulas = _formulas(sea, request, *(values.flat[start : start + block] for values in coordinates))
        for name, result in results.items():
            result.flat[start : start + block] = formulas[name]()
    return results


def _formulas(
    sea: Sea, request: Request, t: Floats, z: Floats, y: Floats, x: Floats
) -> dict[str, Callable[[], Floats]]:
    a, omega, k, h, g, rho = sea.amplitude, sea.omega, sea.wavenumber, sea.depth, sea.gravity, sea.density
    ex, ey = np.cos(np.radians(sea.heading)), np.sin(np.radians(sea.heading))
    theta = omega * t[:, None] - k * (ex * x[:, None] + ey * y[:, None]) + np.radians(sea.phase)
    cos, sin = np.cos(theta), np.sin(theta)
    eta = cos @ a

    wet = np.ones(len(z), bool) if request.stretching == "none" else z <= eta
    level = np.minimum(z, 0)
    if request.stretching == "wheeler":
        under = np.where(wet & (eta > -h), z - eta, 0)
        level = under if math.isinf(h) else h * under / np.where(eta > -h, h + eta, 1)
    P, C, S = _profiles(k, level, h)
    if request.stretching == "extrapolation":
        above, tanh = np.maximum(z, 0)[:, None], np.tanh(k * h)
        P, C, S = P + above * k * tanh, C + above * k, S + above * k / tanh

    def displacement(direction: Floats | None) -> Floats:
        _, horizontal, vertical = _profiles(k, z, h)
        return (vertical * cos) @ a if direction is None else (horizontal * sin) @ (a * direction)

    def drifted(direction: Floats) -> Floats:
        _, horizontal, vertical = _profiles(k, z, h)  # cosh 2x = cosh² x + sinh² x
        return request.drift * t * ((horizontal**2 + vertical**2) / 2 @ (a**2 * omega * k * direction))

    return {
        "eta": lambda: eta,
        "slope_x": lambda: sin @ (a * k * ex),
        "slope_y": lambda: sin @ (a * k * ey),
        "potential": lambda: wet * ((P * sin) @ (-a * g / omega)),
        "u": lambda: wet * ((C * cos) @ (a * omega * ex)),
        "v": lambda: wet * ((C * cos) @ (a * omega * ey)),
        "w": lambda: wet * ((S * sin) @ (-a * omega)),
        "acceleration_x": lambda: wet * ((C * sin) @ (-a * omega**2 * ex)),
        "acceleration_y": lambda: wet * ((C * sin) @ (-a * omega**2 * ey)),
        "acceleration_z": lambda: wet * ((S * cos) @ (-a * omega**2)),
        "dynamic_pressure": lambda: wet * ((P * cos) @ (rho * g * a)),
        "total_pressure": lambda: wet * ((P * cos) @ (rho * g * a) - rho * g * z),
        "displacement_x": lambda: displacement(ex),
        "displacement_y": lambda: displacement(ey),
        "displacement_z": lambda: displacement(None),
        "position_x": lambda: x + displacement(ex) + drifted(ex),
        "position_y": lambda: y + displacement(ey) + drifted(ey),
        "position_z": lambda: z + displacement(None),
    }


def _profiles(k: Floats, z: Floats, h: float) -> tuple[Floats, Floats, Floats]:
    """cosh k(z+h)/cosh kh, cosh k(z+h)/sinh kh and sinh k(z+h)/sinh kh, each (points, components)."""
    levels, which = np.unique(z, return_inverse=True)
    # A bed 300 e-foldings under a point is as good as none, so it is raised to there and nothing overflows.
    above_bed = np.minimum(k * (levels[:, None] + h), 300)
    column = np.minimum(above_bed - k * levels[:, None], 700)
    cosh, sinh = np.cosh(above_bed), np.sinh(above_bed)
    return (cosh / np.cosh(column))[which], (cosh / np.sinh(column))[which], (sinh / np.sinh(column))[which]
