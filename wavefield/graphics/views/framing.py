"""How much water to show, and at what scales, so that any sea looks right with no settings."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wavefield.errors import InputError
from wavefield.graphics.views.scales import ACROSS, Scales
from wavefield.graphics.views.shore import Shore
from wavefield.options.view import ViewSettings, within_bounds
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.limits import BREAKER_INDEX

# The water is drawn at most this deep, for a length of 1; less where components are drawn above it.
_DRAWN_DEPTH, _DRAWN_DEPTH_UNDER_PARTS = 0.33, 0.2
# In wavelengths: the usual span, the span that shows groups, and the depth below which the water is still.
_SPAN, _SPAN_OF_GROUPS, _MOVING_DEPTH = 1.65, 7.5, 0.55
_SPAN_OF_NODES = 15 / 8  # so that a section's 15 columns of particles stand on nodes, on antinodes and half way between
_RADII_AROUND_A_PILE, _LEAST_SPAN = (14, 26), 1.0  # the span with a pile: in radii, and at least in wavelengths
# The least share of the drawn depth that the water fills, where the bed shows.
_FILLED = {"cutaway": 0.6, "cloud": 0.8, "section": 0.98}
SLABS = tuple(_FILLED)
# Over a sloping bed, as drawn: the greatest depth, the greatest height of the waves, and their greatest sway.
_DEPTH_ASHORE = {"cutaway": 0.16, "cloud": 0.19, "section": 0.25}
_HEIGHT_ASHORE, _SWAY_ASHORE = 0.05, 0.03
_STEEPEST_ASHORE = {"cutaway": 2.1, "section": 2.6, "cloud": 1.05}  # kH; or k times the sway, past which a cloud folds
_TALLER_GROUPS = 2.6  # so many waves are in the picture that each must be steeper to be seen
_SPAN_OF_RINGS = 13.0  # the wavelengths over which the rings of a splash are shown
_TALLEST_FREAK, _TALLEST_STEEP = 0.17, {"section": 0.1, "cutaway": 0.06}  # crests, as drawn

_ROUND = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
_TWO_FIGURES = np.arange(10, 101) / 10


def round_down(value: float, steps: np.ndarray = _ROUND) -> float:
    power = 10.0 ** math.floor(math.log10(value * (1 + 1e-9)))
    return float(f"{power * steps[steps * power <= value * (1 + 1e-8)][-1]:.3g}")


def tick_step(extent: float, most: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that cuts `extent` into at most `most` parts."""
    return 1 / round_down(max(most, 1) / extent, np.array([1, 2, 5]))


def column_spacing(sea: Sea, scales: Scales, span: float, lengths: tuple[float, float], usual: int) -> float:
    """The drawn distance between columns of particles, on walls of these drawn lengths along x and y.

    Columns that kept step with the nodes of opposed waves would all show the same motion, so more are then used.
    """
    heading = math.radians(summary_of(sea).heading)
    nodes = 2 * span / scales.wavelength * np.abs([math.cos(heading), math.sin(heading)]) * lengths

    def keeps_step(count: int) -> bool:
        columns = np.maximum(np.round(np.multiply(lengths, count)), 1)
        return bool(np.any(np.abs(nodes - columns * np.maximum(np.round(nodes / columns), 1)) < 0.75))

    return 1 / next((count for count in range(usual, 2 * usual) if not (scales.opposed and keeps_step(count))), usual)


@dataclass(frozen=True)
class Framing:
    """How much water a slab shows, and at what scales. Drawn lengths have the slab's length as their unit."""

    span: float  # m
    floor: float  # m
    exaggeration: float
    drawn_depth: float = _DRAWN_DEPTH  # of the floor
    true_along: bool = False  # whether only heights are exaggerated, which keeps particles on a sharp crest
    orbits: float | None = None  # their own exaggeration, on the walls over a sloping bed

    @classmethod
    def choose(cls, scales: Scales, settings: ViewSettings) -> "Framing":
        if scales.shore:
            return cls._choose_ashore(scales, scales.shore, settings)
        wavelengths = _SPAN_OF_RINGS if scales.radiating else _SPAN_OF_GROUPS if _explains(settings) else _SPAN
        usual, figures = wavelengths * scales.wavelength, 2
        if nodes := scales.opposed and _explains(settings):
            usual, figures = _SPAN_OF_NODES * scales.wavelength, 3
        if settings.pile and settings.view == "cutaway":
            least, most = np.multiply(_RADII_AROUND_A_PILE, settings.pile)
            usual = max(least, min(usual, max(most, _LEAST_SPAN * scales.wavelength)))
        span = settings.span or within_bounds("span", float(f"{usual:.{figures}g}"))
        drawn_depth = _DRAWN_DEPTH_UNDER_PARTS if settings.parts and settings.view == "section" else _DRAWN_DEPTH
        # Depth is stretched until the water that moves fills the picture.
        moving = min(scales.depth / _FILLED[settings.view], _MOVING_DEPTH * scales.wavelength)
        steps = _TWO_FIGURES if settings.view == "section" else _ROUND
        stretch = round_down(max(1.0, drawn_depth * span / moving), steps)
        steepness = scales.height / span
        # A hull keeps its true draft, so waves around one are exaggerated as little as they can be.
        drawn_height = 0.015 if settings.body else 0.045 if nodes else 0.04 if settings.view == "section" else 0.052
        wanted = max(stretch, drawn_height * (1 if scales.regular else 1.3) / steepness)
        # Beyond these, neighbouring orbits would tangle and short waves would stand up in spikes.
        tangling = min(0.078 * scales.wavelength / scales.sway, 0.4 / max(scales.slope, 1e-9))
        if scales.steep_crest:  # whose sway is drawn to scale
            tangling = _TALLEST_STEEP[settings.view] * span / scales.steep_crest
        wanted = min(wanted, tangling * _extra_steepness(scales, settings))
        wanted = min(wanted, _TALLEST_FREAK * span / scales.freak) if scales.freak else wanted
        worthwhile = 2 if settings.view == "section" else 1.5  # true scale is worth more than a little height
        wanted = wanted if wanted >= worthwhile else max(1, min(wanted, stretch))
        exaggeration = settings.exaggeration or (stretch if wanted == stretch else round_down(wanted))
        # Depth is stretched no more than the waves were asked to be, so that an exaggeration of 1 is true scale.
        least = 1.0 if settings.exaggeration else stretch
        floor = settings.floor or within_bounds("floor", drawn_depth * span / min(stretch, max(exaggeration, least)))
        framing = cls(span, floor, exaggeration, drawn_depth, true_along=scales.steep_crest is not None)
        most = framing.grounding_exaggeration(scales)
        if settings.exaggeration is None:
            exaggeration = exaggeration if exaggeration <= most else round_down(most)
            return replace(framing, exaggeration=within_bounds("exaggeration", exaggeration))
        _refuse_grounding(exaggeration, most)
        return framing

    @staticmethod
    def span_ashore(shore: Shore, settings: ViewSettings) -> float:
        return settings.span or within_bounds("span", float(f"{shore.usual_span:.2g}"))

    @classmethod
    def _choose_ashore(cls, scales: Scales, shore: Shore, settings: ViewSettings) -> "Framing":
        span = cls.span_ashore(shore, settings)
        drawn_depth = _DEPTH_ASHORE[settings.view] * (0.7 if settings.parts and settings.view == "section" else 1)
        stretch = round_down(max(1.0, drawn_depth * span / scales.greatest_depth(span)), _TWO_FIGURES)
        stretch = min(stretch, max(settings.exaggeration or math.inf, 1))
        floor = settings.floor or within_bounds("floor", drawn_depth * span / stretch * (1 + 1e-9))
        stretch = float(f"{drawn_depth * span / floor:.6g}")

        course, k = shore.follow(span * ACROSS), shore.wavenumber(span * ACROSS)
        # Waves that may not break grow without bound at the shoreline, so they are judged as if they did.
        height = np.maximum(course.height, scales.height * bool(scales.focus))
        height = np.maximum(np.minimum(height, BREAKER_INDEX * course.depth), 1e-9 * scales.height)
        sway = height / 2 / np.tanh(k * np.maximum(course.depth, shore.wet.film))
        wanted = min(stretch, _HEIGHT_ASHORE * span / float(height.max()), 0.6 / max(scales.slope, 1e-9))
        crowding = k * (sway if settings.view == "cloud" else height)
        wanted = min(wanted, _STEEPEST_ASHORE[settings.view] / float(crowding.max()))
        wanted = stretch if wanted > 0.85 * stretch else round_down(max(wanted, min(1, stretch)))
        exaggeration = settings.exaggeration or within_bounds("exaggeration", wanted)
        widest = _SWAY_ASHORE * (1 if scales.regular else 1.1 if settings.view == "section" else 1.4) * span
        orbits = min(exaggeration, round_down(max(1.0, widest / float(sway.max()))))
        framing = cls(span, floor, exaggeration, drawn_depth, orbits=None if settings.view == "cloud" else orbits)
        _refuse_grounding(exaggeration, framing.grounding_exaggeration(scales))
        return framing

    @property
    def stretch(self) -> float:
        """How many times too large depth is drawn."""
        return self.drawn_depth * self.span / self.floor

    @property
    def per_depth(self) -> float:
        """Drawn length for a metre of depth."""
        return self.drawn_depth / self.floor

    @property
    def per_motion(self) -> float:
        """Drawn length for a metre of wave motion."""
        return self.exaggeration / self.span

    @property
    def per_orbit(self) -> tuple[float, float]:
        """The same for the motion of a particle on a wall: along the water, and up."""
        up = (self.orbits or self.exaggeration) / self.span
        return 1 / self.span if self.true_along else up, up

    @property
    def per_metre(self) -> tuple[float, float, float]:
        """The drawn lengths of a metre along the water, of a metre of depth, and of a metre of wave motion."""
        return 1 / self.span, self.per_depth, self.per_motion

    def grounding_exaggeration(self, scales: Scales) -> float:
        """The exaggeration at which troughs are drawn close to the bed."""
        return self.stretch * (1.5 if scales.shore else max(1.0, 0.75 * scales.depth / scales.crest))

    def bottom(self, depth: float) -> float:
        """The drawn height at which the picture of the water, and of any bed under it, ends."""
        return -min(self.drawn_depth, depth * self.per_depth) - 0.035

    def apply_to(self, settings: ViewSettings) -> ViewSettings:
        return replace(settings, span=self.span, floor=self.floor, exaggeration=self.exaggeration)

    @property
    def brief(self) -> str:
        return f"waves ×{self.exaggeration:g}" * (self.exaggeration != 1)

    @property
    def caption(self) -> str:
        motion, depth = (f"×{float(f'{factor:.3g}'):g}" for factor in (self.exaggeration, self.stretch))
        if self.orbits not in (None, self.exaggeration):
            heights = f"Vertical exaggeration {motion}" if motion == depth else f"Waves {motion}; depth {depth}"
            return f"{heights}; orbits ×{self.orbits:g}, in their true shape"
        if motion == depth:
            orbits = "" if self.true_along else "; orbits keep their shape"
            return "True scale" if motion == "×1" else f"Vertical exaggeration {motion}{orbits}"
        moving = "Heights" if self.true_along else "Waves and orbits"
        return f"{moving} exaggerated {motion}; depth " + ("to scale" if depth == "×1" else depth)


def _refuse_grounding(exaggeration: float, most: float) -> None:
    if exaggeration > 1.3 * most:
        raise InputError(f"exaggeration {exaggeration:g} would draw troughs through the bed; use at most {most:.3g}")


def _explains(settings: ViewSettings) -> bool:
    return settings.view == "section" and bool(settings.envelope or settings.parts)


def shows_groups(scales: Scales, settings: ViewSettings) -> bool:
    """Whether the picture is of groups, many waves long. The envelope of opposed waves shows their nodes instead."""
    return _explains(settings) and not scales.opposed


def _extra_steepness(scales: Scales, settings: ViewSettings) -> float:
    return _TALLER_GROUPS if scales.radiating or shows_groups(scales, settings) else 1


def drop_unfit_scales(sea: Sea, settings: ViewSettings) -> ViewSettings:
    """Drop from the settings any scale that no longer suits a changed sea. The others stay, so the change shows."""
    scales = Scales.measure(sea)
    if not settings.span:
        return settings
    least = 0.03 if scales.radiating else 0.07
    least = 0.02 if scales.shore else least
    if not least < scales.wavelength / settings.span < 1.5 or scales.depth < 0.08 * (settings.floor or 0):
        return replace(settings, span=None, floor=None, exaggeration=None)
    if settings.view not in _FILLED or not (settings.floor and settings.exaggeration):
        return settings
    if scales.shore:  # whose depth is drawn to another scale than a flat bed's
        framing = Framing(settings.span, settings.floor, settings.exaggeration, _DEPTH_ASHORE[settings.view])
        return settings if framing.exaggeration <= 1.01 * framing.stretch else replace(settings, exaggeration=None)
    framing = Framing(settings.span, settings.floor, settings.exaggeration)
    steepest = 0.16 * _extra_steepness(scales, settings)
    steep = framing.exaggeration * scales.sway > steepest * scales.wavelength
    return (
        replace(settings, exaggeration=None)
        if steep or framing.exaggeration > framing.grounding_exaggeration(scales)
        else settings
    )
