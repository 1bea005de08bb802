"""How much water to show, and at what scales, so that any sea looks right with no settings."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wavefield.errors import InputError
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.dispersion import solve_wavenumber
from wavefield.view_settings import ViewSettings

# The water is drawn at most this deep, for a length of 1.
DRAWN_DEPTH = 0.33

_ROUND = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])


def rounded_down(value: float, steps: np.ndarray = _ROUND) -> float:
    power = 10.0 ** math.floor(math.log10(value * (1 + 1e-9)))
    return float(f"{power * steps[steps * power <= value * (1 + 1e-8)][-1]:.3g}")


def tick_step(extent: float, most: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that cuts `extent` into at most `most` parts."""
    return 1 / rounded_down(max(most, 1) / extent, np.array([1, 2, 5]))


@dataclass(frozen=True)
class Scales:
    """A sea's typical wave. A calm sea borrows a height, so that nothing divides by zero."""

    height: float
    period: float
    wavelength: float
    depth: float
    slope: float  # rms
    regular: bool
    focus: float | None  # the crest of a focused group

    @classmethod
    def of(cls, sea: Sea) -> "Scales":
        summary = summary_of(sea)
        wavelength = math.tau / float(solve_wavenumber(math.tau / summary.tp, sea.depth, sea.gravity))
        # A focused group towers over its Hs, so look at what passes the origin.
        strongest = np.argsort(sea.amplitude)[-2048:]
        amplitude, omega, phase = (values[strongest] for values in (sea.amplitude, sea.omega, np.radians(sea.phase)))
        times = summary.tp * np.arange(-80, 320) / 8
        for _ in range(2):  # the second pass looks closely around the first one's highest
            eta = np.abs(np.cos(omega * times[:, None] + phase) @ amplitude)
            times = times[np.argmax(eta)] + summary.tp * np.linspace(-1, 1, 33) / 16
        focus = float(eta.max()) if eta.max() > 1.5 * summary.height else None
        height = 1.5 * focus if focus else summary.height or min(wavelength, sea.depth) / 20
        slope = float(np.linalg.norm(sea.amplitude * np.minimum(sea.wavenumber, 40 * math.tau / wavelength))) / 2**0.5
        return cls(height, summary.tp, wavelength, sea.depth, slope, summary.regular, focus)

    @property
    def sway(self) -> float:
        """How far a surface particle swings to either side."""
        return self.height / 2 / math.tanh(math.tau * self.depth / self.wavelength)

    @property
    def crest(self) -> float:
        """A height that crests seldom pass."""
        return self.height * (0.5 if self.regular else 0.7)


@dataclass(frozen=True)
class Framing:
    """Drawn lengths have the block's length as their unit."""

    span: float  # m
    floor: float  # m
    exaggeration: float

    @classmethod
    def of(cls, scales: Scales, settings: ViewSettings) -> "Framing":
        span = settings.span or float(f"{1.65 * scales.wavelength:.2g}")
        # A shallow sea has its depth stretched until there is room to see under it.
        stretch = rounded_down(max(1.0, 0.2 * span / scales.depth))
        steepness = scales.height / span
        # A hull keeps its true draft, so waves around one are exaggerated as little as they can be.
        drawn_height = 0.015 if settings.body else 0.04 if settings.view == "section" else 0.052
        wanted = max(stretch, drawn_height * (1 if scales.regular else 1.3) / steepness)
        # Beyond these, neighbouring orbits would tangle and short waves would stand up in spikes.
        wanted = min(wanted, 0.078 * scales.wavelength / scales.sway, 0.4 / max(scales.slope, 1e-9))
        worthwhile = 2 if settings.view == "section" else 1.5  # true scale is worth more than a little height
        exaggeration = settings.exaggeration or rounded_down(
            wanted if wanted >= worthwhile else max(1, min(wanted, stretch))
        )
        # Depth is stretched no more than the waves are, unless that would leave only a sliver of water.
        least = 1.0 if settings.exaggeration else rounded_down(max(1.0, stretch / 2))
        floor = settings.floor or DRAWN_DEPTH * span / min(stretch, max(exaggeration, least))
        framing = cls(span, floor, exaggeration)
        most = framing.grounding(scales)
        if settings.exaggeration is None:
            return replace(framing, exaggeration=rounded_down(min(exaggeration, most)))
        if exaggeration > 1.3 * most:
            raise InputError(
                f"exaggeration {exaggeration:g} would draw troughs through the bed; use at most {most:.3g}"
            )
        return framing

    @property
    def stretch(self) -> float:
        """How many times too large depth is drawn."""
        return DRAWN_DEPTH * self.span / self.floor

    @property
    def per_depth(self) -> float:
        """Drawn length for a metre of depth."""
        return DRAWN_DEPTH / self.floor

    @property
    def per_motion(self) -> float:
        """Drawn length for a metre of wave motion."""
        return self.exaggeration / self.span

    def grounding(self, scales: Scales) -> float:
        """The exaggeration at which troughs are drawn close to the bed."""
        return self.stretch * max(1.0, 0.75 * scales.depth / scales.crest)

    def bottom(self, depth: float) -> float:
        """The drawn height at which the picture of the water, and of any bed under it, ends."""
        return -min(DRAWN_DEPTH, depth * self.per_depth) - 0.035

    def applied(self, settings: ViewSettings) -> ViewSettings:
        return replace(settings, span=self.span, floor=self.floor, exaggeration=self.exaggeration)

    @property
    def brief(self) -> str:
        return f"waves ×{self.exaggeration:g}" * (self.exaggeration != 1)

    @property
    def caption(self) -> str:
        motion, depth = (f"×{float(f'{factor:.3g}'):g}" for factor in (self.exaggeration, self.stretch))
        if motion == depth:
            return "True scale" if motion == "×1" else f"Vertical exaggeration {motion}; orbits keep their shape"
        return f"Waves and orbits exaggerated {motion}; depth " + ("to scale" if depth == "×1" else depth)


def still_fitting(sea: Sea, settings: ViewSettings) -> ViewSettings:
    """The settings less whatever scales no longer suit a changed sea. The rest stay, so the change shows."""
    scales = Scales.of(sea)
    if not settings.span:
        return settings
    if not 0.12 < scales.wavelength / settings.span < 1.5 or scales.depth < 0.08 * (settings.floor or 0):
        return replace(settings, span=None, floor=None, exaggeration=None)
    if settings.view == "ocean" or not (settings.floor and settings.exaggeration):
        return settings
    framing = Framing(settings.span, settings.floor, settings.exaggeration)
    steep = framing.exaggeration * scales.sway > 0.16 * scales.wavelength
    return (
        replace(settings, exaggeration=None) if steep or framing.exaggeration > framing.grounding(scales) else settings
    )
