"""SeaState's own grid: choosing one for a sea, and how well SeaState will interpolate on it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.exports.design_crest import duration_with_crest
from wavefield.formats.exports.harmonics import repeat_period
from wavefield.formats.exports.seastate_grid import midway_gain
from wavefield.sampling.outputs.spacing import even_step, relative_size, round_below
from wavefield.seas.sea import Sea, design_crest_of
from wavefield.theory.modes import Modes

# What a chosen spacing or step may each cost between nodes, as a share of the elevation's standard deviation.
_AIMED_ERROR = 0.01
_STEPS_A_WAVE = 16  # at least, in a mean wavelength or period, which leaves room for second harmonics
_USUAL_HALF_WIDTH, _USUAL_CELLS = 30.0, 9  # m, and cells on each side of the origin, as in OpenFAST's sample files
_USUAL_DURATION, _LONGEST_REPEAT = 600.0, 4 * 3600.0  # s
_TOP_GAP = 0.25  # between the two highest levels, in spacings
_LONG_SHARE = 0.05  # of the variance, in waves that reach below a chosen grid
# A power-law current falls to 0 so near the bed that a level on the bed would slow all the water up to the next one.
_OFF_THE_BED = 0.98  # of the depth
_MOST_NODES = 18_000  # on each side; a longer row overflows the line that SeaState reads
_MOST_STEPS = 20_000_000
_LONGEST_STEP = 1000.0  # m or s


@dataclass(frozen=True, kw_only=True)
class SeaStateGrid:
    """A grid in SeaState's own terms. Lengths are in m and times in s, and SeaState's time 0 is the sea's `start`."""

    x_half_width: float
    y_half_width: float
    z_depth: float
    nx: int
    ny: int
    nz: int
    start: float
    duration: float
    steps: int

    @classmethod
    def to_cover(cls, sea: Sea, modes: Modes, asked: Mapping[str, Floats]) -> "SeaStateGrid":
        """The least grid that holds the axes asked for, at their steps. What they leave open suits the sea."""
        dx, dy, dt = fine_steps(modes)
        x_half_width, nx = _half_axis("x", asked.get("x"), dx, min(dx, dy))
        y_half_width, ny = _half_axis("y", asked.get("y"), dy, min(dx, dy))
        z_depth, nz = _levels(asked.get("z"), modes, min(dx, dy))
        start, duration, steps = _record(asked.get("time"), sea, dt)
        widths = {"x_half_width": x_half_width, "y_half_width": y_half_width, "z_depth": z_depth}
        return cls(**widths, nx=nx, ny=ny, nz=nz, start=start, duration=duration, steps=steps)

    @property
    def spacings(self) -> tuple[float, float]:
        return self.x_half_width / (self.nx - 1), self.y_half_width / (self.ny - 1)

    @property
    def time_step(self) -> float:
        step = float(f"{self.duration / self.steps:.15g}")
        while self.duration / step > self.steps:  # SeaState rounds this up, and then stops
            step = math.nextafter(step, math.inf)
        return step

    def axes(self) -> dict[str, Floats]:
        """The axes as the files have them: z rises from the deepest level, and the last time is one whole record on."""
        return {
            "x": np.linspace(-self.x_half_width, self.x_half_width, 2 * self.nx - 1),
            "y": np.linspace(-self.y_half_width, self.y_half_width, 2 * self.ny - 1),
            "z": self.levels(np.arange(self.nz)),
            "time": self.start + np.linspace(0, self.duration, self.steps + 1),
        }

    def levels(self, places: ArrayLike) -> Floats:
        """The z of levels by their number from the deepest. A fraction is a place between two."""
        return self.z_depth * (np.sin(np.divide(places, self.nz - 1) * math.pi / 2) - 1)

    def errors_in_z(self, values_at: Callable[[Floats], Floats], places: Floats) -> Floats:
        """What SeaState's interpolation adds at these places to a function of z, whose first axis is z.

        It takes cubics in the levels' numbers, and parabolas at the two ends.
        """
        from scipy.interpolate import CubicHermiteSpline  # slow to import

        nodes = np.arange(self.nz)
        values = values_at(self.levels(nodes))
        slopes = np.gradient(values, axis=0, edge_order=2 if self.nz > 2 else 1)
        return CubicHermiteSpline(nodes, values, slopes)(places) - values_at(self.levels(places))


def fine_steps(modes: Modes) -> tuple[float, float, float]:
    """Round steps in x, y and time that suit the sea. Along the crests of a long-crested one, the step is long."""
    return _fine_step(modes, modes.kx), _fine_step(modes, modes.ky), _fine_step(modes, modes.omega)


def _fine_step(modes: Modes, rate: Floats) -> float:
    mean = float(np.average(np.abs(rate), weights=_variances(modes)))
    step = round_below(min(math.tau / _STEPS_A_WAVE / (mean or 1e-30), _LONGEST_STEP))
    while relative_size(modes.elevation, 1 - midway_gain(rate * step)) > _AIMED_ERROR:
        step = round_below(0.99 * step)
    return step


def _variances(modes: Modes) -> Floats:
    return modes.elevation**2 if modes.elevation.any() else np.ones(len(modes))


def _cells(extent: float, step: float) -> int:
    return max(1, math.ceil(min(extent / step, 1e18) - 1e-6))


def _half_axis(name: str, values: Floats | None, spacing: float, finest: float) -> tuple[float, int]:
    """The half-width, and the nodes from the origin out to it."""
    if values is None:
        extent = min(_USUAL_HALF_WIDTH, _USUAL_CELLS * finest)
    elif values.size == 1:
        extent = abs(values.item()) or finest
    else:
        spacing = even_step(name, values)
        extent = spacing * _cells(float(np.abs(values).max()), spacing)
    cells = _cells(extent, spacing)
    if cells > _MOST_NODES:
        raise InputError(
            f"SeaState's grid is centred on the origin, and --{name} would need {cells:,} nodes of {spacing:g} m on "
            f"each side of it; give at most {_MOST_NODES:,}"
        )
    return float(f"{extent:.12g}"), cells + 1


def _levels(values: Floats | None, modes: Modes, spacing: float) -> tuple[float, int]:
    """The depth of the grid, and its levels. SeaState places them itself, closest at the surface."""
    if values is None:
        depth = _moving_depth(modes)
    elif values.max() > 0 or values.min() == 0:
        raise InputError(
            "SeaState's grid goes down from still water, and it stretches the flow above that itself; give --z as the "
            "lowest level, such as -40, or as a range that stays at or below 0"
        )
    else:
        depth = -float(values.min())
        if values.size > 1:
            return depth, np.union1d(values, [0]).size
    # The highest gap is depth · (1 − cos angle), or nearly depth · angle²/2.
    angle = math.sqrt(2 * _TOP_GAP * spacing / depth)
    return depth, max(4, _cells(math.pi / 2, angle) + 1)


def _moving_depth(modes: Modes) -> float:
    """How deep the grid must go: to the bed, or to a wavelength down, where a wave has 0.2 % of its motion."""
    ranking = np.argsort(modes.k)
    variance = np.cumsum(_variances(modes)[ranking])
    depth = math.tau / modes.k[ranking][np.searchsorted(variance, _LONG_SHARE * variance[-1])]
    if modes.current is not None and math.isfinite(modes.depth):
        has_power_law = any(part.profile == "power" for part in modes.current.parts)
        return float(f"{_OFF_THE_BED * modes.depth:.6g}") if has_power_law else modes.depth
    if modes.current is not None:
        depth = max(depth, *(part.reach or 0 for part in modes.current.parts))
    return min(modes.depth, float(f"{depth:.2g}"))


def _record(values: Floats | None, sea: Sea, step: float) -> tuple[float, float, int]:
    """The start, the duration and the count of steps. A range leaves out its stop, which is where SeaState wraps."""
    if values is not None and values.size > 1:
        return float(values.min()), float(f"{values.size * even_step('time', values):.11g}"), values.size
    if values is None:
        period = repeat_period(sea.omega)
        duration = (
            period
            if period and period <= _LONGEST_REPEAT
            else duration_with_crest(_USUAL_DURATION, sea, design_crest_of(sea))
        )
    elif (duration := values.item()) <= 0:
        raise InputError("for SeaState, --time is the record's length, such as 600, or a range, such as 0:600:0.25")
    if (steps := _cells(duration, step)) > _MOST_STEPS:
        raise InputError(f"a record of {duration:g} s has over {_MOST_STEPS:,} steps of {step:g} s; shorten --time")
    return 0.0, duration, steps
