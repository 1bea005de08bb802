"""A directional wave spectrum."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError, ValidityWarning
from wavefield.plots.content import PlotContent
from wavefield.seas.definition import MAX_COMPONENTS
from wavefield.seas.draw import DrawnComponents, draw_components
from wavefield.seas.plot import plot_content_of
from wavefield.seas.sea import Sea
from wavefield.seas.summary import mean_direction
from wavefield.seas.system import WaveSystem, tabulated_system
from wavefield.seas.validity import warn_about_limits
from wavefield.theory.arrays import broadcast
from wavefield.theory.dispersion import DENSITY, GRAVITY, solve_wavenumber

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_COMPONENTS = 1024


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum:
    """Variance density by frequency and heading. Spectra add with `+`.

    Build one with `jonswap` and its kin, `read_spectrum` or `Spectrum.from_table`. `depth` is the water
    depth that the source states, or None; `realize` uses it unless told otherwise.
    """

    _systems: tuple[WaveSystem, ...]
    depth: float | None = None

    @classmethod
    def from_table(
        cls,
        frequency: ArrayLike,
        density: ArrayLike,
        *,
        heading: ArrayLike | None = None,
        coming_from: ArrayLike | None = None,
        spread: ArrayLike | None = None,
        depth: float | None = None,
    ) -> "Spectrum":
        """A spectrum from a table by `frequency` (Hz), constant over the band around each frequency.

        A 1-D `density` is in m²/Hz, and the direction and `spread` are one number or one a frequency.
        A 2-D `density` is in m²/Hz/degree, by frequency and direction, and the directions name its columns.
        """
        system = tabulated_system(frequency, density, checks.travel_heading(heading, coming_from), spread)
        return cls((system,), None if depth is None else checks.water_depth(depth))

    def density(self, frequency: ArrayLike, heading: ArrayLike | None = None) -> Floats:
        """S(f) in m²/Hz at frequencies in Hz; with `heading`, S(f, β) in m²/Hz/degree. Arguments broadcast."""
        f = checks.numbers("frequency", frequency, least=0)
        if heading is None:
            return np.sum([system.variance * system.unit_density(f) for system in self._systems], axis=0)
        f, towards = broadcast(frequency=f, heading=checks.numbers("heading", heading))
        parts = [s.variance * s.unit_density(f) * s.spreading.density(f, towards) for s in self._systems]
        return np.sum(parts, axis=0)

    @property
    def hs(self) -> float:
        """Significant height 4√m0, in m."""
        return 4 * math.sqrt(sum(system.variance for system in self._systems))

    @property
    def tp(self) -> float:
        """The period of the highest density, in s."""
        trial = np.concatenate([system.peaks for system in self._systems])
        density = np.sum([share * system.unit_density(trial) for share, system in self._systems_with_shares], axis=0)
        return 1 / float(trial[np.argmax(density)])

    @property
    def te(self) -> float:
        """Energy period m₋₁/m0, in s."""
        return self._mean_power(-1)

    @property
    def tm01(self) -> float:
        """Mean period m0/m1, in s."""
        return 1 / self._mean_power(1)

    @property
    def tm02(self) -> float:
        """Mean zero-crossing period √(m0/m2), in s."""
        return 1 / math.sqrt(self._mean_power(2))

    @property
    def heading(self) -> float:
        """Mean direction of travel, in degrees counter-clockwise from +x."""
        return self._direction[0]

    @property
    def coming_from(self) -> float:
        """Mean compass direction that the waves come from, in degrees."""
        return checks.opposite_convention(self.heading)

    @property
    def spread(self) -> float:
        """Circular standard deviation of direction, in degrees."""
        return self._direction[1]

    def realize(
        self,
        components: int = DEFAULT_COMPONENTS,
        *,
        depth: float | None = None,
        seed: int = 0,
        repeat_period: float | None = None,
        amplitudes: Literal["fixed", "rayleigh"] = "fixed",
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> Sea:
        """A random sea with this spectrum. A seed gives the same sea everywhere, in every release.

        Every component has its own frequency. With `repeat_period` (s) these are multiples of its inverse,
        so a short period may give fewer components than asked for. "fixed" `amplitudes` keep Hs exactly;
        "rayleigh" ones keep it on average.

        Add spectra before realizing them, because two seas drawn with one seed have the same phases. With
        `repeat_period`, the variance over one period is m0 at every point. With only a few dozen components, the
        spectrum's mean heading and spread may be out of reach.

        A table is drawn over its whole range, and a standard spectrum up to 6 fp. The rest of an f⁻⁵ tail holds under
        0.1 % of the energy, and leaving it out lengthens Tm02 by under 2 %. An Ochi–Hubble peak with λ well below 1
        loses more.
        """
        if repeat_period is not None:
            repeat_period = checks.number("repeat_period", repeat_period, above=0, most=1e9)
        rayleigh = checks.choice("amplitudes", amplitudes, ("fixed", "rayleigh")) == "rayleigh"
        drawn = self._draw(components, seed, repeat_period)
        variance = drawn.variance * drawn.exponential if rayleigh else drawn.variance
        return Sea.from_components(
            amplitude=np.sqrt(2 * variance),
            omega=2 * math.pi * drawn.frequency,
            heading=drawn.heading,
            phase=drawn.phase,
            depth=self._choose_depth(depth),
            gravity=gravity,
            density=density,
        )

    def focus(
        self,
        crest: float,
        *,
        x: float = 0.0,
        y: float = 0.0,
        time: float = 0.0,
        components: int = DEFAULT_COMPONENTS,
        depth: float | None = None,
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> Sea:
        """A focused group (NewWave): aₙ ∝ Sₙ Δf, all in phase at (x, y) and `time`, where η is `crest` m.

        The limits are judged for a height of twice the crest.
        """
        if not self.hs:
            raise InputError("a spectrum with no energy cannot be focused; give it an Hs above 0")
        drawn = self._draw(components, 0, None)
        omega, towards = 2 * math.pi * drawn.frequency, np.radians(drawn.heading)
        depth = checks.water_depth(self._choose_depth(depth))
        k = solve_wavenumber(omega, depth, checks.number("gravity", gravity, above=0))
        along = checks.number("x", x) * np.cos(towards) + checks.number("y", y) * np.sin(towards)
        group = Sea(
            amplitude=checks.number("crest", crest, least=0) * drawn.variance / drawn.variance.sum(),
            omega=omega,
            heading=drawn.heading,
            phase=np.degrees(k * along - omega * checks.number("time", time)) % 360,
            depth=depth,
            gravity=gravity,
            density=density,
        )
        return warn_about_limits(group, height=2 * crest)

    def plot(self) -> "Figure":
        """A matplotlib figure of the density by frequency and by direction."""
        from wavefield.plots.pyplot import pyplot_figure  # matplotlib is slow to import

        content = add_spectrum_to_plot(_plot_content_of_drawn_sea(self, DEFAULT_COMPONENTS), self)
        return pyplot_figure(replace(content, name=type(self).__name__, shows_sea=False))

    def __add__(self, other: "Spectrum") -> "Spectrum":
        if not isinstance(other, Spectrum):
            return NotImplemented
        if None not in (self.depth, other.depth) and self.depth != other.depth:
            raise InputError(f"only spectra of one depth add, but these have {self.depth:g} and {other.depth:g} m")
        return Spectrum(self._systems + other._systems, self.depth or other.depth)

    def __repr__(self) -> str:
        return (
            f"<Spectrum: Hs {self.hs:.3g} m, Tp {self.tp:.3g} s, "
            f"heading {round(self.heading) % 360}°, spread {self.spread:.0f}°>"
        )

    def _draw(self, components: int, seed: int, repeat_period: float | None) -> DrawnComponents:
        count = checks.whole_number("components", components, least=1, most=MAX_COMPONENTS)
        return draw_components(self._systems_with_shares, count, checks.whole_number("seed", seed), repeat_period)

    def _choose_depth(self, given: float | None) -> float:
        return (self.depth or math.inf) if given is None else given

    @property
    def _systems_with_shares(self) -> list[tuple[float, WaveSystem]]:
        """Each system with its share of the variance; with no energy at all they share alike."""
        total = sum(system.variance for system in self._systems)
        return [(s.variance / total if total else 1 / len(self._systems), s) for s in self._systems]

    def _mean_power(self, power: int) -> float:
        return sum(share * float(system.shares @ system.middles**power) for share, system in self._systems_with_shares)

    @property
    def _direction(self) -> tuple[float, float]:
        return mean_direction(sum(share * system.resultant for share, system in self._systems_with_shares))


def add_spectrum_to_plot(content: PlotContent, spectrum: Spectrum) -> PlotContent:
    """The content of a sea's plot, with the density and bulk values of the spectrum that the sea was drawn from."""
    # Very many components stand for any spectrum alike, even a long-crested one, whose density is infinite.
    dense = _plot_content_of_drawn_sea(spectrum, 40_000).waves
    bulk = {name: getattr(spectrum, name) for name in ("hs", "tp", "heading", "spread")}
    return replace(content, **bulk, regular_height=None, density=spectrum.density, dense_waves=dense)


def _plot_content_of_drawn_sea(spectrum: Spectrum, components: int) -> PlotContent:
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):
        return plot_content_of(spectrum.realize(components))
