"""The waves of a surface that is released from rest: η = Σ c(k) cos ωt · exp(ik·x), over a lattice of wave vectors.

The surface is padded with still water. The lattice is set half a step off zero, so there is no mode of zero frequency
and the mean level spreads as any wave does. Copies of the surface then stand one padded length apart, with
alternating signs.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError, log_note, warn
from wavefield.seas.definition import MAX_AMPLITUDE, MAX_COMPONENTS, SeaDefinition
from wavefield.theory.dispersion import angular_frequency, group_ratio

_TOLERANCE = 1e-6  # of the greatest |η|: what leaving out faint waves may change
_UNEVENNESS = 0.01  # of a step, as when coordinates were rounded
_STILL_EDGE = 0.02  # of the greatest |η|
# Padded over given length. Padding goes beyond the usual one only while the components and the FFT stay small.
_LEAST_PADDING, _USUAL_PADDING, _MOST_PADDING = 1.25, 2.0, 8.0
_FEW_COMPONENTS, _SMALL_FFT = 40_000, 2**22


class StandingWaves(NamedTuple):
    """Half of the lattice: each is a standing wave, 2|c| cos ωt cos(k·x + arg c)."""

    kx: Floats
    ky: Floats
    coefficient: np.ndarray

    def components(self, depth: float, gravity: float) -> dict[str, Any]:
        """The columns of a sea in which each standing wave is two opposed free waves of half its amplitude."""
        omega = angular_frequency(np.hypot(self.kx, self.ky), depth, gravity)
        heading, phase = np.degrees(np.arctan2(self.ky, self.kx)), np.degrees(np.angle(self.coefficient))
        return {
            "amplitude": np.tile(np.abs(self.coefficient), 2),
            "omega": np.tile(omega, 2),
            "heading": np.append(heading, heading + 180) % 360,
            "phase": np.append(-phase, phase) % 360,
        }


class ReleasedSurface(NamedTuple):
    waves: StandingWaves
    peak: float  # the greatest |η|, in m
    edge: float  # the greatest |η| on the edge of the grid, in m
    gap: float  # from the grid to its nearest copy, in m


@dataclass(frozen=True)
class PaddedAxis:
    """One even axis, with still water after it. An axis of one value is one that nothing varies along."""

    values: Floats
    padding: float

    @property
    def size(self) -> int:
        return 2 * math.ceil(self.padding * len(self.values) / 2) if len(self.values) > 1 else 1

    @property
    def step(self) -> float:
        return float(self.values[-1] - self.values[0]) / (len(self.values) - 1) if self.size > 1 else math.inf

    @property
    def gap(self) -> float:
        """The distance from the end of the axis to the start of its copy, in m."""
        return (self.size - len(self.values) + 1) * abs(self.step)

    @property
    def wavenumbers(self) -> Floats:
        """The wave numbers along the axis, arranged as the FFT gives them."""
        return math.tau * (np.fft.fftfreq(self.size) + 0.5 / self.size) / self.step

    @property
    def twist(self) -> np.ndarray:
        """The factor that moves an FFT half a step."""
        return np.exp(-1j * math.pi * np.arange(len(self.values)) / self.size)


def analyse_surface(x: ArrayLike, y: ArrayLike, eta: ArrayLike) -> ReleasedSurface:
    """Check the arguments of `Sea.from_surface`, and find the standing waves that add up to the surface."""
    east, north = _check_even_axis("x", x), _check_even_axis("y", y)
    surface = _check_surface(eta, x, y, (len(north), len(east)))
    padding, waves = _choose_padding(east, north, surface)
    edge = max(np.abs(surface.take([0, -1], axis)).max() for axis in (0, 1) if surface.shape[axis] > 1)
    gap = min(PaddedAxis(axis, padding).gap for axis in (east, north))
    return ReleasedSurface(waves, float(np.abs(surface).max()), edge, gap)


def report_release(surface: ReleasedSurface, sea: SeaDefinition) -> None:
    """Warn of a step at the grid's edge, and log how long the surface's sea holds before its waves come round."""
    if surface.edge > _STILL_EDGE * surface.peak:
        warn(
            f"eta reaches {surface.edge:.3g} m at the edge of its grid, and the water beyond is taken as still, so "
            "the step there makes waves too; widen the grid, or taper eta to 0"
        )
    longest = float(sea.wavenumber.min())
    fastest = float(sea.omega.min() / longest * group_ratio(longest * sea.depth))
    log_note(
        f"the released surface holds on its grid for about {surface.gap / fastest:.3g} s; the fastest waves then come "
        "round from the far side"
    )


def _check_even_axis(name: str, values: ArrayLike) -> Floats:
    axis = np.atleast_1d(checks.series(name, values))
    if len(axis) > 1:
        even, step = np.linspace(axis[0], axis[-1], len(axis), retstep=True)
        if not step or np.abs(axis - even).max() > _UNEVENNESS * abs(step):
            steps = np.diff(axis)
            raise InputError(
                f"{name} must rise or fall in even steps, but its steps run from {steps.min():.6g} to "
                f"{steps.max():.6g} m; interpolate the surface to an even grid"
            )
    return axis


def _check_surface(eta: ArrayLike, x: ArrayLike, y: ArrayLike, shape: tuple[int, int]) -> Floats:
    """Return the surface with shape (y, x). A DataArray is transposed if the names of its dimensions call for it."""
    surface = checks.numbers("eta", eta, least=-MAX_AMPLITUDE, most=MAX_AMPLITUDE)
    if getattr(eta, "dims", None) == (*getattr(x, "dims", ["x"]), *getattr(y, "dims", ["y"])):
        surface = surface.T
    if shape == (1, 1):
        raise InputError("a surface needs at least two values of x or of y")
    if surface.shape != shape and not (1 in shape and surface.shape == (max(shape),)):
        hint = "; transpose it" * (surface.shape == shape[::-1])
        raise InputError(f"eta must have shape (y, x), which is {shape}; got {surface.shape}{hint}")
    if not surface.any():
        raise InputError("eta is 0 everywhere, so it makes no waves")
    return surface.reshape(shape)


def _choose_padding(x: Floats, y: Floats, eta: Floats) -> tuple[float, StandingWaves]:
    """Choose as much padding as a reasonable number of components allows, and return it with its waves."""
    waves = standing_waves(x, y, eta, _LEAST_PADDING)
    root = 1 / np.count_nonzero(np.array(eta.shape) > 1)
    count = 2 * len(waves.kx)
    if count > MAX_COMPONENTS:
        raise InputError(
            f"this surface needs {count:,} components, and a sea holds at most {MAX_COMPONENTS:,}; take every second "
            "row and column, or smooth it"
        )
    cheap = min(_LEAST_PADDING * (_FEW_COMPONENTS / count) ** root, (_SMALL_FFT / eta.size) ** root, _MOST_PADDING)
    padding = max(cheap, _USUAL_PADDING)
    wider = standing_waves(x, y, eta, padding)
    return (padding, wider) if 2 * len(wider.kx) <= MAX_COMPONENTS else (_LEAST_PADDING, waves)


def standing_waves(x: Floats, y: Floats, eta: Floats, padding: float, tolerance: float = _TOLERANCE) -> StandingWaves:
    """The strongest waves that give `eta` at its nodes, to `tolerance` of its greatest size."""
    rows, columns = PaddedAxis(y, padding), PaddedAxis(x, padding)
    twisted = eta * rows.twist[:, None] * columns.twist
    spectrum = np.fft.fft2(twisted, (rows.size, columns.size), norm="forward")
    strength = np.abs(spectrum)
    faint = tolerance * strength.max()
    while True:
        left_out = np.fft.ifft2(np.where(strength < faint, spectrum, 0), norm="forward")
        if np.abs(left_out).max() <= tolerance * np.abs(eta).max():
            break
        faint /= 3

    row, column = np.nonzero(strength >= faint)
    kx, ky = columns.wavenumbers[column], rows.wavenumbers[row]
    coefficient = spectrum[row, column] * np.exp(-1j * (kx * x[0] + ky * y[0]))
    half = (kx if columns.size > 1 else ky) > 0
    return StandingWaves(kx[half], ky[half], coefficient[half])
