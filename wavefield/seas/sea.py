"""A sea: a set of linear wave components in one body of water."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wavefield import checks
from wavefield.checks import Floats
from wavefield.errors import InputError, warn
from wavefield.seas.band import Cutoff
from wavefield.seas.record import record_components
from wavefield.seas.summary import Summary, summarize
from wavefield.theory.dispersion import DENSITY, GRAVITY, OMEGA_RANGE, PERIOD_RANGE, solve_wavenumber
from wavefield.theory.limits import Limit, wave_limits

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_COMPONENTS = 1_000_000
COLUMNS = ("amplitude", "omega", "heading", "phase")
WATER = ("depth", "gravity", "density")

MAX_AMPLITUDE = 1e6  # keeps every field within float32's range


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sea:
    """η = Σ a cos(ωt − k(x cos β + y sin β) + ψ), over a flat bed at z = −depth.

    `amplitude` (m), `omega` (rad/s), `wavenumber` (rad/m), `heading` and `phase` (degrees) are read-only
    float64 arrays, one value a component. Build a sea with `regular`, `from_components`, `from_record`,
    `Spectrum.realize` or `wavefield.load`.
    """

    amplitude: Floats
    omega: Floats
    heading: Floats
    phase: Floats
    depth: float = math.inf
    gravity: float = GRAVITY
    density: float = DENSITY
    wavenumber: Floats = field(init=False)

    def __post_init__(self) -> None:
        lowest, highest = OMEGA_RANGE
        columns = {
            "amplitude": checks.series("amplitude", self.amplitude, least=0, most=MAX_AMPLITUDE),
            "omega": checks.series("omega", self.omega, above=0, least=lowest, most=highest),
            "heading": checks.series("heading", self.heading),
            "phase": checks.series("phase", self.phase),
        }
        lengths = {name: len(values) for name, values in columns.items() if values.ndim}
        if len(set(lengths.values())) > 1:
            listed = ", ".join(f"{name} has {length}" for name, length in lengths.items())
            raise InputError(f"the component arrays must have the same length, but {listed}")
        count = checks.whole_number("components", max(lengths.values(), default=1), most=MAX_COMPONENTS)
        depth = checks.water_depth(self.depth)
        gravity = checks.number("gravity", self.gravity, above=0, least=1e-3, most=1e4)
        density = checks.number("density", self.density, above=0, most=1e6)
        columns["wavenumber"] = solve_wavenumber(columns["omega"], depth, gravity)
        # An array over bytes cannot be made writable again.
        frozen = {key: np.frombuffer(np.broadcast_to(row, count).tobytes()) for key, row in columns.items()}
        self.__dict__.update(frozen, depth=depth, gravity=gravity, density=density)

    @classmethod
    def from_components(
        cls,
        *,
        amplitude: ArrayLike,
        omega: ArrayLike,
        heading: ArrayLike | None = None,
        coming_from: ArrayLike | None = None,
        phase: ArrayLike = 0.0,
        depth: float = math.inf,
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> "Sea":
        """A sea from arrays of one length: m, rad/s and degrees. A single number serves every component."""
        towards = checks.travel_heading(heading, coming_from)
        columns: dict[str, Any] = {"amplitude": amplitude, "omega": omega, "heading": towards, "phase": phase}
        return warned(cls(**columns, depth=depth, gravity=gravity, density=density))

    @classmethod
    def regular(
        cls,
        *,
        height: float,
        period: float,
        heading: float | None = None,
        coming_from: float | None = None,
        phase: float = 0.0,
        depth: float = math.inf,
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> "Sea":
        """One wave of crest-to-trough `height` (m) and `period` (s)."""
        return cls.from_components(
            amplitude=checks.number("height", height, least=0, most=2 * MAX_AMPLITUDE) / 2,
            omega=2 * math.pi / checks.number("period", period, above=0, least=PERIOD_RANGE[0], most=PERIOD_RANGE[1]),
            heading=checks.number("heading", checks.travel_heading(heading, coming_from)),
            phase=checks.number("phase", phase),
            depth=depth,
            gravity=gravity,
            density=density,
        )

    @classmethod
    def from_record(
        cls,
        time: ArrayLike,
        eta: ArrayLike,
        *,
        heading: float | None = None,
        coming_from: float | None = None,
        cutoff: Cutoff | None = None,
        depth: float = math.inf,
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> "Sea":
        """The long-crested sea that passes through every sample of a gauge at the origin, mean level aside.

        `time` (s) is evenly spaced. Frequencies above `cutoff` (Hz) are dropped as noise; a pair (low, high) also
        drops those below, such as a tide.
        """
        amplitude, omega, phase = record_components(time, eta, cutoff)
        return cls.from_components(
            amplitude=amplitude,
            omega=omega,
            phase=phase,
            heading=checks.number("heading", checks.travel_heading(heading, coming_from)),
            depth=depth,
            gravity=gravity,
            density=density,
        )

    @property
    def hs(self) -> float:
        """Significant height 4√m0, in m."""
        return self._summary.hs

    @property
    def tp(self) -> float:
        """The period at which the components' energy is densest, in s: near that of a spectrum they were drawn from."""
        return self._summary.tp

    @property
    def limits(self) -> tuple[Limit, ...]:
        """Steepness, height over depth and Ursell number against their thresholds.

        A single wave is judged by its height and period, any other sea by Hs and its mean period Tm01.
        Steepness is that of the steepest component where this is nearer to breaking.
        """
        return self._limits(self._summary.height)

    def plot(self) -> "Figure":
        """A matplotlib figure of the sea's spectrum by frequency and by direction, with its components."""
        from wavefield.graphics.plots.shown import shown_figure

        return shown_figure(self)

    def _limits(self, height: float) -> tuple[Limit, ...]:
        k = float(solve_wavenumber(2 * math.pi / self._summary.tm01, self.depth, self.gravity))
        bulk, *others = wave_limits(height, 2 * math.pi / k, self.depth)
        index = np.argmax(self.amplitude * self.wavenumber / np.tanh(self.wavenumber * self.depth))
        single = wave_limits(2 * self.amplitude[index], 2 * math.pi / self.wavenumber[index], self.depth)[0]
        return (max(bulk, single, key=lambda limit: limit.value / limit.threshold), *others)

    @cached_property
    def _summary(self) -> Summary:
        return summarize(self.amplitude, self.omega, self.heading, self.phase)

    def __add__(self, other: "Sea") -> "Sea":
        if not isinstance(other, Sea):
            return NotImplemented
        for name in WATER:
            ours, theirs = getattr(self, name), getattr(other, name)
            if ours != theirs:
                raise InputError(
                    f"only seas in the same water add, but one has {name} {ours:g} and the other {theirs:g}"
                )
        joined = {name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in COLUMNS}
        return Sea.from_components(**joined, depth=self.depth, gravity=self.gravity, density=self.density)

    def __len__(self) -> int:
        return len(self.amplitude)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sea):
            return NotImplemented
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in COLUMNS + WATER)

    def __hash__(self) -> int:
        return hash((self.omega.tobytes(), self.depth))

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in COLUMNS + WATER}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()

    def __repr__(self) -> str:
        summary = self._summary
        return (
            f"<Sea: {len(self)} component{'s' * (len(self) > 1)}, Hs {summary.hs:.3g} m, Tp {summary.tp:.3g} s, "
            f"heading {round(summary.heading) % 360}°, depth {self.depth:g} m>"
        )


def summary_of(sea: Sea) -> Summary:
    """The sea's height, periods, mean heading and spread."""
    return sea._summary


def warned(sea: Sea, height: float | None = None) -> Sea:
    """The same sea, after one warning that lists the limits it exceeds, judged by `height` if given."""
    limits = sea.limits if height is None else sea._limits(height)
    if exceeded := [str(limit) for limit in limits if limit.exceeded]:
        warn("this sea is beyond linear theory: " + "; ".join(exceeded))
    return sea


def checked_sea(sea: object) -> Sea:
    if not isinstance(sea, Sea):
        remedy = "call .realize() on it" if hasattr(sea, "realize") else "wavefield.load reads presets and files"
        raise InputError(f"expected a Sea but got {type(sea).__name__}; {remedy}")
    return sea
