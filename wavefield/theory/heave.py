"""A floating rectangular section in heave."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.theory.arrays import broadcast
from wavefield.theory.dispersion import DENSITY, GRAVITY, OMEGA_RANGE, solve_wavenumber
from wavefield.theory.features import SeaPhysics, check_features
from wavefield.theory.profiles import profile

if TYPE_CHECKING:
    import xarray as xr

Complexes = NDArray[np.complex128]

# Of critical damping. A section as deep as its half-beam then peaks at a little over twice the wave.
_DAMPING_RATIO = 0.05


@runtime_checkable
class _Sea(SeaPhysics, Protocol):
    """What `motion` reads from a `Sea`, which this package cannot import."""

    @property
    def amplitude(self) -> Floats: ...
    @property
    def omega(self) -> Floats: ...
    @property
    def wavenumber(self) -> Floats: ...
    @property
    def phase(self) -> Floats: ...
    @property
    def depth(self) -> float: ...
    @property
    def gravity(self) -> float: ...
    @property
    def density(self) -> float: ...


@dataclass(frozen=True, init=False)
class FloatingSection:
    """(m + A) ξ″ + B ξ′ + K ξ = F_incident + F_diffraction, for a metre of a long box that lies along y.

    `half_beam` b and `draft` T are in m. `added_mass` A (kg/m) defaults to ρπb²/2, half a cylinder's, and
    `damping` B (kg/m/s) to 5 % of critical. Both are constants: they do not follow frequency, heading or depth.

    The incident force is K a P(−T) cos θ · sin(kb cos β)/(kb cos β), where P is the pressure's profile. The diffraction
    force holds for waves much longer than the section. The section neither rolls nor drifts, and leaves the sea
    undisturbed.
    """

    half_beam: float
    draft: float
    added_mass: float
    damping: float
    gravity: float
    density: float

    def __init__(
        self,
        *,
        half_beam: float,
        draft: float,
        added_mass: float | None = None,
        damping: float | None = None,
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> None:
        given = {"half_beam": half_beam, "draft": draft, "gravity": gravity, "density": density}
        for name, value in given.items():
            self.__dict__[name] = checks.number(name, value, above=0, least=1e-6, most=1e6)
        if added_mass is None:
            added_mass = self.density * math.pi * self.half_beam**2 / 2
        self.__dict__["added_mass"] = checks.number("added_mass", added_mass, least=0, most=1e30)
        if damping is None:
            damping = 2 * _DAMPING_RATIO * math.sqrt(self.stiffness * (self.mass + self.added_mass))
        self.__dict__["damping"] = checks.number("damping", damping, least=0, most=1e30)

    @property
    def mass(self) -> float:
        """m = 2ρbT, in kg/m."""
        return 2 * self.density * self.half_beam * self.draft

    @property
    def stiffness(self) -> float:
        """K = 2ρgb, in N/m a metre of heave."""
        return 2 * self.density * self.gravity * self.half_beam

    @property
    def resonance(self) -> float:
        """√(K / (m + A)): the undamped natural frequency, in rad/s."""
        return math.sqrt(self.stiffness / (self.mass + self.added_mass))

    @property
    def null(self) -> float:
        """The lowest frequency, in rad/s, at which the wave forces cancel, for deep water and heading 0."""
        from scipy.optimize import brentq  # slow to import

        def force(kb: float) -> float:  # over K exp(−kT/2), which leaves it falling steadily from 1
            k = kb / self.half_beam
            return np.sinc(kb / math.pi) * math.exp(-k * self.draft / 2) - k * self.gravity * inertia

        inertia = self.added_mass / self.stiffness
        kb = math.pi if force(math.pi) >= 0 else brentq(force, 0, math.pi, xtol=1e-300)
        return math.sqrt(self.gravity * kb / self.half_beam)

    def transfer(self, omega: ArrayLike, *, heading: ArrayLike = 0.0, depth: float = math.inf) -> Complexes:
        """H = ξ/η: a wave a cos(ωt + ψ) at the centreline heaves the section by Re(H a exp(i(ωt + ψ))).

        `omega` (rad/s) and `heading` (degrees; 0 meets the section on its beam) broadcast. `depth` is in m.
        """
        return self._responses(omega, heading, depth)["heave"]

    def forces(self, omega: ArrayLike, *, heading: ArrayLike = 0.0, depth: float = math.inf) -> dict[str, Complexes]:
        """The upward forces in N/m for a wave of unit amplitude, complex as in `transfer`. They sum to mξ″.

        "incident" is the undisturbed pressure over the bottom, "diffraction" is A ∂w/∂t at half the draft,
        "radiation" is −Aξ″, "damping" is −Bξ′ and "hydrostatic" is −Kξ.
        """
        responses = self._responses(omega, heading, depth)
        return {name.removesuffix("_force"): value for name, value in responses.items() if name.endswith("_force")}

    def motion(self, sea: _Sea, *, time: ArrayLike, x: float = 0.0, y: float = 0.0) -> "xr.Dataset":
        """The steady response to a sea at `time` (s), with the centreline held at (x, y) in m.

        Gives `eta`, `heave`, `heave_velocity`, `heave_acceleration`, and each of `forces` as `<name>_force`.
        """
        if not isinstance(sea, _Sea):
            raise InputError(f"expected a Sea but got {type(sea).__name__}; realize a spectrum, or load a file")
        if (sea.gravity, sea.density) != (self.gravity, self.density):
            raise InputError(
                f"the section floats in other water than the sea's; build it with gravity={sea.gravity!r}, "
                f"density={sea.density!r}"
            )
        check_features(sea, "FloatingSection")
        times, towards = checks.series("time", time, least=-1e12, most=1e12), np.radians(sea.heading)
        east, north = (checks.number(name, value, least=-1e12, most=1e12) for name, value in (("x", x), ("y", y)))
        along = east * np.cos(towards) + north * np.sin(towards)
        phasor = sea.amplitude * np.exp(1j * (np.radians(sea.phase) - sea.wavenumber * along))
        responses = self._responses(sea.omega, sea.heading, sea.depth)
        weights = np.array([response * phasor for response in responses.values()])
        stretches = np.array_split(times.ravel(), 1 + times.size * len(phasor) // 2**20)
        angles = (np.outer(sea.omega, stretch) for stretch in stretches)
        sums = np.hstack([weights.real @ np.cos(angle) - weights.imag @ np.sin(angle) for angle in angles])
        units = {"eta": "m", "heave": "m", "heave_velocity": "m s-1", "heave_acceleration": "m s-2"}
        dims = ("time",) * times.ndim
        variables = {
            name: (dims, row.reshape(times.shape), {"units": units.get(name, "N m-1")})
            for name, row in zip(responses, sums, strict=True)
        }
        import xarray as xr  # slow to import, and the views need only `transfer`

        return xr.Dataset(variables, coords={"time": (dims, times, {"units": "s"})})

    def _responses(self, omega: ArrayLike, heading: ArrayLike, depth: float) -> dict[str, Complexes]:
        asked = checks.numbers("omega", omega, least=0, most=OMEGA_RANGE[1])
        omega, heading = broadcast(omega=np.maximum(asked, OMEGA_RANGE[0]), heading=checks.numbers("heading", heading))
        if (depth := checks.water_depth(depth)) <= self.draft:
            raise InputError(f"a draft of {self.draft:g} m is aground in {depth:g} m of water; give a smaller draft")
        k, bed = solve_wavenumber(omega, depth, self.gravity), None if math.isinf(depth) else depth
        across = np.sinc(k * self.half_beam * np.cos(np.radians(heading)) / math.pi)
        incident = self.stiffness * across * profile("cosh", k, -self.draft, bed) + 0j
        diffraction = -self.added_mass * omega**2 * profile("sinh", k, -self.draft / 2, bed) + 0j
        impedance = (self.mass + self.added_mass) * (self.resonance**2 - omega**2) + 1j * omega * self.damping
        if np.any(impedance == 0):
            raise InputError(f"with no damping, heave is unbounded at {self.resonance:.6g} rad/s; give some damping")
        heave = (incident + diffraction) / impedance
        return {
            "eta": np.ones_like(heave),
            "heave": heave,
            "heave_velocity": 1j * omega * heave,
            "heave_acceleration": -(omega**2) * heave,
            "incident_force": incident,
            "diffraction_force": diffraction,
            "radiation_force": self.added_mass * omega**2 * heave,
            "damping_force": -1j * omega * self.damping * heave,
            "hydrostatic_force": -self.stiffness * heave,
        }
