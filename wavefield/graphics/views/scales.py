"""Measuring a sea for the views: its typical wave, and what sets it apart."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.phases import check_reach
from wavefield.graphics.views.shore import Shore
from wavefield.options.view import Pair, ViewSettings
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
from wavefield.theory.modes import Modes

_OPPOSED = 0.05  # the share of a random sea's energy that must run against the rest, for it to run both ways
_FEW_WAVES, _STRONGEST = 8, 2048
# A focus whose spread is over this many degrees is a splash. Its rings are this share of its height.
_ALL_ROUND, _RINGS_OF_A_SPLASH = 75.0, 0.1
# In significant heights: a crest that is given room of its own, one that may be a focus, and one that must be.
_FREAK, _FOCUS, _SURE_FOCUS = 1.0, 1.5, 2.5
_FAIR_HS, _STORM_HS = 2.0, 12.0  # m
_CALMEST = 0.01  # the height that a dead calm borrows, over that of the highest record
ACROSS = np.linspace(-0.5, 0.5, 101)  # places along a span about the origin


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
            wavelengths = scales.wavelength * k[sea._history.find_highest(sea.amplitude)] / k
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
        return max(float(self.shore.depth_at(span * ACROSS).max()), min(self.height, self.depth))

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
