"""Where linear theory ends: steepness, depth-limited breaking and the Ursell number."""

import math
from dataclasses import dataclass

STEEPNESS_LIMIT = 1 / 7
BREAKER_INDEX = 0.78
URSELL_LIMIT = 26.0


@dataclass(frozen=True)
class Limit:
    """One measure of a wave, the threshold that it should stay under, and what happens beyond."""

    name: str
    value: float
    threshold: float
    beyond: str

    @property
    def exceeded(self) -> bool:
        return self.value > self.threshold

    def __str__(self) -> str:
        side = "is above" if self.exceeded else "is within"
        consequence = f": {self.beyond}" if self.exceeded else ""
        return f"{self.name} = {self.value:.3g} {side} the limit of {self.threshold:.3g}{consequence}"


def wave_limits(height: float, wavelength: float, depth: float) -> tuple[Limit, ...]:
    """Steepness H/λ against (1/7) tanh kh, H/h against 0.78, and Hλ²/h³ against 26."""
    steepest = STEEPNESS_LIMIT * math.tanh(2 * math.pi * depth / wavelength)
    ursell = height / depth * (wavelength / depth) ** 2
    return (
        Limit("steepness H/λ", height / wavelength, steepest, "real waves this steep break"),
        Limit("height over depth H/h", height / depth, BREAKER_INDEX, "real waves break in water this shallow"),
        Limit("Ursell number Hλ²/h³", ursell, URSELL_LIMIT, "real crests are sharper than linear theory's"),
    )


def depth_regime(wavelength: float, depth: float) -> str:
    """ "deep" for h > λ/2, "shallow" for h < λ/20, and "intermediate" between."""
    if depth > wavelength / 2:
        return "deep"
    return "shallow" if depth < wavelength / 20 else "intermediate"
