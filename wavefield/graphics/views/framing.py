"""How much water to show, and at what scales, so that any sea looks right with no settings."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.evaluation.phases import check_reach
from wavefield.graphics.views.shore import Shore
from wavefield.options.view import Pair, ViewSettings, within_bounds
from wavefield.seas.derive import highest_sea
from wavefield.seas.modes import modes_of
from wavefield.seas.physics import doppler_speed
from wavefield.seas.sea import Sea, summary_of
from wavefield.seas.timeline import Trend
from wavefield.theory.bed import Bed, is_sloping
from wavefield.theory.change import History
from wavefield.theory.current import Current
from wavefield.theory.dispersion import OMEGA_RANGE, solve_wavenumber
from wavefield.theory.doppler import ground_group_speed
from wavefield.theory.limits import BREAKER_INDEX
from wavefield.theory.modes import Modes

# The water is drawn at most this deep, for a length of 1; less where components are drawn above it.
_DRAWN_DEPTH, _DRAWN_DEPTH_UNDER_PARTS = 0.33, 0.2
# In wavelengths: the usual span, the span that shows groups, and the depth below which the water is still.
_SPAN, _SPAN_OF_GROUPS, _MOVING_DEPTH = 1.65, 7.5, 0.55
_SPAN_OF_NODES = 15 / 8  # so that a section's 15 columns of particles stand on nodes, on antinodes and half way between
_OPPOSED = 0.05  # the share of a random sea's energy that must run against the rest, for it to run both ways
_RADII_AROUND_A_PILE, _LEAST_SPAN = (14, 26), 1.0  # the span with a pile: in radii, and at least in wavelengths
# The least share of the drawn depth that the water fills, where the bed shows.
_FILLED = {"cutaway": 0.6, "cloud": 0.8, "section": 0.98}
SLABS = tuple(_FILLED)
# Over a sloping bed, as drawn: the greatest depth, the greatest height of the waves, and their greatest sway.
_DEPTH_ASHORE = {"cutaway": 0.16, "cloud": 0.19, "section": 0.25}
_HEIGHT_ASHORE, _SWAY_ASHORE = 0.05, 0.03
_STEEPEST_ASHORE = {"cutaway": 2.1, "section": 2.6, "cloud": 1.05}  # kH; or k times the sway, past which a cloud folds
_TALLER_GROUPS = 2.6  # so many waves are in the picture that each must be steeper to be seen
_FEW_WAVES, _STRONGEST = 8, 2048
# A focus whose spread is over this many degrees is a splash. Its rings are this share of its height, and are shown
# over this many wavelengths.
_ALL_ROUND, _RINGS_OF_A_SPLASH, _SPAN_OF_RINGS = 75.0, 0.1, 13.0
_TALLEST_FREAK, _TALLEST_STEEP = 0.17, {"section": 0.1, "cutaway": 0.06}  # crests, as drawn
# In significant heights: a crest that is given room of its own, one that may be a focus, and one that must be.
_FREAK, _FOCUS, _SURE_FOCUS = 1.0, 1.5, 2.5
_FAIR_HS, _STORM_HS = 2.0, 12.0  # m
_CALMEST = 0.01  # the height that a dead calm borrows, over that of the highest record

_ACROSS = np.linspace(-0.5, 0.5, 101)
_ROUND = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
_TWO_FIGURES = np.arange(10, 101) / 10


def round_down(value: float, steps: np.ndarray = _ROUND) -> float:
    power = 10.0 ** math.floor(math.log10(value * (1 + 1e-9)))
    return float(f"{power * steps[steps * power <= value * (1 + 1e-8)][-1]:.3g}")


def tick_step(extent: float, most: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that cuts `extent` into at most `most` parts."""
    return 1 / round_down(max(most, 1) / extent, np.array([1, 2, 5]))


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
    peaked: bool  # whether the period is the peak's; a few waves have no peak, and it is their mean
    freak: float  # a crest, such as a design crest, that towers over the typical wave at the origin; or 0
    current: Current | None
    following: float  # the speed at which the current carries the typical wave along, in m/s
    order: int
    radiating: bool  # whether it spreads all round from a focus, as a splash does
    opposed: bool  # whether some waves run against the rest, as in a standing wave
    reflection: float | None = None  # of the sea's wall
    steep_crest: float | None = None  # in m, if it is a steep wave
    trend: Trend | None = None  # of a sea that changes, whose other scales are those of its highest record
    slope_variance: History | None = None  # of such a sea
    wavelengths: tuple[float, ...] = ()  # at each of its records
    shore: Shore | None = None  # of a sea on a sloping bed, whose other scales are those at the bed's first point

    @classmethod
    def measure(cls, sea: Sea, settings: ViewSettings | None = None) -> "Scales":
        """Measure a sea. If `settings` are given, the sea must already have been moved to their centre."""
        if sea._history:
            scales, trend = cls.measure(highest_sea(sea), settings), Trend(sea, sea._history)
            variance = sea._history.sum_up(_visible_slopes(sea, scales.wavelength)[None] ** 2 / 2)
            omega = math.tau / np.nan_to_num(trend.records.tm01, nan=scales.period)
            k = solve_wavenumber(omega, sea.depth, sea.gravity)
            wavelengths = scales.wavelength * k[np.argmax(trend.records.hs)] / k
            return replace(scales, trend=trend, slope_variance=variance, wavelengths=tuple(wavelengths.tolist()))
        summary, time = summary_of(sea), settings.time if settings else 0.0
        peaked = summary.regular or len(sea) > _FEW_WAVES
        period = summary.tp if peaked else summary.tm01
        period, wavelength, following = _typical_wave(sea, period)
        # A focused group towers over its Hs, so look at what passes the origin.
        all_round = summary.spread > _ALL_ROUND and len(sea) > _FEW_WAVES
        # A splash is one wherever the view is centred, and so is a group that comes ashore.
        centre = settings.centre if settings and (all_round or is_sloping(sea.bed)) else None
        source = centre_sea(sea, np.negative(centre)) if centre else sea
        highest, share = _highest_elevation(source, 0.0)
        focus = highest if highest > (_FOCUS if share > 0.5 else _SURE_FOCUS) * summary.height else None
        radiating = all_round and focus is not None
        if focus:
            height, freak = (_RINGS_OF_A_SPLASH * focus, focus) if radiating else (1.5 * focus, 0.0)
        else:
            height = summary.height or min(wavelength, sea.depth) / 20
            freak = _highest_elevation(sea, time)[0] if time or source is not sea else highest
            freak *= 1 + (sea.order - 1) * min(math.tau / wavelength * freak, 0.5)  # with room for its bound waves
            freak *= freak > _FREAK * summary.height and not summary.regular
        slope = float(np.linalg.norm(_visible_slopes(sea, wavelength))) / 2**0.5
        energy, least = sea.amplitude**2, _OPPOSED * (len(sea) > _FEW_WAVES)
        reflection = None if sea._wall is None else sea._wall.reflection
        opposed = (reflection is not None or bool(energy @ runs_backward(sea) > least * energy.sum())) and not radiating
        shape = summary.regular, focus, peaked, freak
        ways = radiating, opposed, reflection, modes_of(sea).top if sea.is_steep else None
        scales = cls(height, period, wavelength, sea.depth, slope, *shape, sea.current, following, sea.order, *ways)
        return replace(scales, shore=Shore(sea, period, height)) if is_sloping(sea.bed) else scales

    def greatest_depth(self, span: float) -> float:
        """That within a span about the origin. Where all is land, it is the waves' height."""
        if self.shore is None:
            return self.depth
        return max(float(self.shore.depth_at(span * _ACROSS).max()), min(self.height, self.depth))

    def at(self, time: float) -> "Scales":
        """The scales with the height and the slope of this moment."""
        if not (self.trend and self.slope_variance):
            return self
        height = max(self.trend.at(np.array([time])).hs.item(), _CALMEST * self.height)
        return replace(self, height=height, slope=math.sqrt(self.slope_variance.energy_at(time).item()))

    def at_records(self) -> list["Scales"]:
        """The same at each record, and with its wavelength too. A steady sea has one record."""
        if self.trend is None:
            return [self]
        records = zip(self.trend.records.time, self.wavelengths, strict=True)
        return [replace(self.at(time), wavelength=wavelength) for time, wavelength in records]

    @property
    def phase_speed(self) -> float:
        return self.wavelength / self.period

    @property
    def group_speed(self) -> float:
        k, omega = math.tau / self.wavelength, math.tau / self.period
        return ground_group_speed(k, omega, omega - k * self.following, self.depth)

    @property
    def orbital_speed(self) -> float:
        return math.tau * self.sway * (1 / self.period - self.following / self.wavelength)

    @property
    def storminess(self) -> float:
        """0 in fair weather and 1 in a storm. No wind blows over a regular wave or a focused group."""
        return 0.0 if self.regular or self.focus else float(np.interp(self.height, [_FAIR_HS, _STORM_HS], [0, 1]))

    @property
    def sway(self) -> float:
        """How far a surface particle swings to either side."""
        return self.height / 2 / math.tanh(math.tau * self.depth / self.wavelength)

    @property
    def crest(self) -> float:
        """A height that crests seldom pass."""
        return self.steep_crest or self.height * (0.5 if self.regular else 0.7)


def runs_backward(sea: Sea) -> np.ndarray:
    """Whether each component runs against the sea's mean heading."""
    return np.cos(np.radians(sea.heading - summary_of(sea).heading)) < 0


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


def centre_sea(sea: Sea, centre: Pair) -> Sea:
    """The sea moved so that `centre` is its origin."""
    modes, (x, y) = modes_of(sea), centre
    check_reach(modes, x=np.array([x]), y=np.array([y]))
    bed = sea.bed and Bed(sea.bed.x - x, sea.bed.depth)
    moved = replace(sea, phase=360 * (modes.turns(x, y, 0)[0, : len(sea)] % 1), bed=bed)
    moved.__dict__["_wall"] = sea._wall and sea._wall._replace(x=sea._wall.x - x)
    return moved


def _visible_slopes(sea: Sea, wavelength: float) -> Floats:
    return sea.amplitude * np.minimum(sea.wavenumber, 40 * math.tau / wavelength)


def _typical_wave(sea: Sea, period: float) -> tuple[float, float, float]:
    """The period, length and following current of a wave of this period on the mean heading."""
    if sea.is_steep:
        return period, math.tau / sea.wavenumber[0], doppler_speed(sea, sea.heading[0])
    strongest = np.argmax(sea.amplitude)  # it stands in if a current blocks that wave
    omega = np.clip([math.tau / period, sea.omega[strongest]], *OMEGA_RANGE)
    heading = np.array([summary_of(sea).heading, sea.heading[strongest]])
    waves = replace(sea, amplitude=np.zeros(2), omega=omega, heading=heading, phase=np.zeros(2), order=1, lattice=None)
    frequency, intrinsic, k = (float(each[0]) for each in (waves.omega, modes_of(waves).intrinsic, waves.wavenumber))
    return period if len(waves) == 2 else math.tau / frequency, math.tau / k, (frequency - intrinsic) / k


def _highest_elevation(sea: Sea, time: float) -> tuple[float, float]:
    """The greatest linear |η| at the origin in fifty periods about `time`, and its share of the most possible."""
    modes, period = modes_of(sea), summary_of(sea).tp
    strongest = modes.select(np.argsort(modes.elevation)[-_STRONGEST:])
    times = time + period * np.arange(-80, 320) / 8
    for _ in range(2):  # the second pass looks closely around the first one's highest
        best = times[np.argmax(_linear_swing(strongest, times))]
        times = best + period * np.linspace(-1, 1, 33) / 16
    whole = _linear_swing(modes, best).item()
    return whole, whole / (float(sea.amplitude.sum()) or 1)


def _linear_swing(modes: Modes, times: Floats) -> Floats:
    """The linear |η| at the origin, summed on the host because framing comes before any kernel is planned."""
    return np.abs(np.cos(math.tau * modes.turns(0, 0, times)) @ modes.elevation)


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

        course, k = shore.follow(span * _ACROSS), shore.wavenumber(span * _ACROSS)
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
