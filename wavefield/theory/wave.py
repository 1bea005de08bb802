"""The closed-form properties of a regular wave."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.theory.arrays import broadcast
from wavefield.theory.dispersion import DENSITY, GRAVITY, PERIOD_RANGE, group_ratio, solve_wavenumber
from wavefield.theory.limits import Limit, depth_regime, wave_limits
from wavefield.theory.profiles import profile

_VISCOSITY = 1e-6


@dataclass(frozen=True, eq=False, init=False)
class Wave:
    """A regular wave with ω² = g k tanh kh, for its properties; `Sea.regular` makes one to sample or draw.

    `period` (s), crest-to-trough `height` (m) and `depth` (m) are numbers or arrays that broadcast,
    and every property has their common shape.
    """

    period: Any
    height: Any
    depth: Any
    gravity: float
    density: float

    def __init__(
        self,
        *,
        period: ArrayLike,
        height: ArrayLike = 1.0,
        depth: ArrayLike = math.inf,
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> None:
        given = {
            "period": checks.numbers("period", period, above=0, least=PERIOD_RANGE[0], most=PERIOD_RANGE[1]),
            "height": checks.numbers("height", height, least=0, most=1e6),
            "depth": checks.numbers("depth", depth, above=0, least=1e-6, infinite=True),
        }
        self.__dict__.update(
            {
                name: array if array.ndim else float(array)
                for name, array in zip(given, broadcast(**given), strict=True)
            },
            gravity=checks.gravity(gravity),
            density=checks.number("density", density, above=0, most=1e6),
        )

    @property
    def omega(self) -> Any:
        """2π/T, in rad/s."""
        return 2 * math.pi / self.period

    @property
    def wavenumber(self) -> Any:
        """k, in rad/m."""
        return solve_wavenumber(self.omega, self.depth, self.gravity)[()]

    @property
    def wavelength(self) -> Any:
        """2π/k, in m."""
        return 2 * math.pi / self.wavenumber

    @property
    def phase_speed(self) -> Any:
        """c = ω/k, in m/s: the speed of the crests."""
        return self.omega / self.wavenumber

    @property
    def group_speed(self) -> Any:
        """(c/2)(1 + 2kh / sinh 2kh), in m/s: the speed of the energy."""
        return self.phase_speed * group_ratio(self.wavenumber * self.depth)

    @property
    def energy(self) -> Any:
        """ρgH²/8, in J/m²."""
        return self.density * self.gravity * self.height**2 / 8

    @property
    def energy_flux(self) -> Any:
        """Energy times group speed, in W a metre of crest."""
        return self.energy * self.group_speed

    @property
    def regime(self) -> Any:
        """One of "deep" (h > λ/2), "shallow" (h < λ/20) and "intermediate"."""
        return depth_regime(self.wavelength, self.depth)

    @property
    def limits(self) -> tuple[Limit, ...]:
        """Steepness, height over depth and Ursell number, each with its `value`, `threshold` and `exceeded`."""
        return wave_limits(self.height, self.wavelength, self.depth)

    def orbit(self, z: ArrayLike = 0.0) -> tuple[Any, Any]:
        """a cosh k(z+h) / sinh kh and a sinh k(z+h) / sinh kh: the horizontal and vertical semi-axes, in m.

        `z` (m) is the particle's rest level, from the bed up to 0.
        """
        level, bed = broadcast(z=checks.numbers("z", z, most=0), wave=-self.depth)
        if np.any(buried := level < bed):
            raise InputError(
                f"z = {level[buried][0]:g} m is below the bed at z = {bed[buried][0]:g} m; "
                "raise z, or give a greater depth"
            )
        k, amplitude = self.wavenumber, self.height / 2
        horizontal = amplitude * profile("cosh", k, level, self.depth) / np.tanh(k * self.depth)
        return horizontal, amplitude * np.abs(profile("sinh", k, level, self.depth))

    def decay_time(self, *, viscosity: float = _VISCOSITY) -> Any:
        """1 / (2νk² + k√(νω/2) / sinh 2kh): the time, in s, in which the amplitude falls by a factor e.

        The terms are the losses in the water and in a laminar layer on the bed; deep water gives g²/(2νω⁴).
        `viscosity` is kinematic, in m²/s.
        """
        nu, k = checks.number("viscosity", viscosity, above=0), self.wavenumber
        bed = k * np.sqrt(nu * self.omega / 2) / np.sinh(np.minimum(2 * k * self.depth, 700))
        return 1 / (2 * nu * k**2 + bed)
