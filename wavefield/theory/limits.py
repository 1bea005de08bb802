"""Where linear theory ends: steepness, depth-limited breaking and the Ursell number."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

STEEPNESS_LIMIT = 1 / 7
BREAKER_INDEX = 0.78
URSELL_LIMIT = 26.0
# Beyond this share of the first harmonic, a Stokes wave's second one raises a false crest in the trough.
BOUND_SHARE_LIMIT = 0.25
STEEP_LIMIT = 0.9
SLOPE_LIMIT = 0.1


@dataclass(frozen=True)
class Limit:
    """One measure of a wave, the threshold that it should stay under, and what happens beyond.

    The numbers are arrays for an array of waves.
    """

    name: str
    value: Any
    threshold: Any
    beyond: str

    @property
    def exceeded(self) -> Any:
        return self.value > self.threshold

    def __str__(self) -> str:
        if np.ndim(self.value):
            return f"{self.name} is above its limit for {np.sum(self.exceeded)} of {np.size(self.value)} waves"
        side = "is above" if self.exceeded else "is within"
        consequence = f": {self.beyond}" if self.exceeded else ""
        return f"{self.name} = {self.value:.3g} {side} the limit of {self.threshold:.3g}{consequence}"


def wave_limits(height: Any, wavelength: Any, depth: Any) -> tuple[Limit, ...]:
    """Steepness H/λ against (1/7) tanh kh, H/h against 0.78, and Hλ²/h³ against 26."""
    steepest = STEEPNESS_LIMIT * np.tanh(2 * math.pi * depth / wavelength)
    ursell = height / depth * (wavelength / depth) ** 2
    rows = [
        ("steepness H/λ", height / wavelength, steepest, "real waves this steep break"),
        ("height over depth H/h", height / depth, BREAKER_INDEX, "real waves break in water this shallow"),
        ("Ursell number Hλ²/h³", ursell, URSELL_LIMIT, "real crests are sharper than linear theory's"),
    ]
    return tuple(Limit(name, _plain(value), _plain(threshold), beyond) for name, value, threshold, beyond in rows)


def bound_limit(share: float) -> Limit:
    """The standard deviation of the second-order elevation, over the first order's, against 1/4."""
    beyond = "the second-order part is no longer small, and the series gives false crests"
    return Limit("second order σ₂/σ₁", share, BOUND_SHARE_LIMIT, beyond)


def slope_limit(slope: float) -> Limit:
    beyond = "a bed this steep sends waves back and tilts their orbits, and the theory leaves out both"
    return Limit("steepest slope of bed", slope, SLOPE_LIMIT, beyond)


def highest_wave(wavelength: float, depth: float) -> float:
    """The height of the highest steady wave, by Fenton's fit to Williams's results."""
    length = wavelength / depth
    rising, falling = np.polyval([0.0077829, 0.0095721, 0.141063], length), [0.0093407, 0.0317567, 0.078834, 1]
    return float(wavelength * rising / np.polyval(falling, length))


def steep_limit(height: float, wavelength: float, depth: float) -> Limit:
    beyond = "so near breaking, the stream function's series converges slowly and real waves are unstable"
    return Limit("share of highest wave", height / highest_wave(wavelength, depth), STEEP_LIMIT, beyond)


def depth_regime(wavelength: Any, depth: Any) -> Any:
    """One of "deep" (h > λ/2), "shallow" (h < λ/20) and "intermediate"."""
    return _plain(np.select([depth > wavelength / 2, depth < wavelength / 20], ["deep", "shallow"], "intermediate"))


def _plain(values: Any) -> Any:
    """One value as Python's own type, which JSON can hold."""
    return values if np.ndim(values) else np.asarray(values).item()
