"""`Sea`, as users build and change it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.cutoff import Cutoff
from wavefield.errors import InputError, log_note, warn
from wavefield.seas import changing
from wavefield.seas.crest import place_crest
from wavefield.seas.definition import COLUMNS, MAX_AMPLITUDE, PHYSICS, WATER, DesignCrest, SeaDefinition
from wavefield.seas.derive import (
    add_wall,
    change_sea,
    mark_as_record,
    put_on_bed,
    restore_wall,
    select_components,
    steady_sea_at,
    without_wall,
)
from wavefield.seas.free_waves import Gauge, find_free_waves
from wavefield.seas.gauges import gauge_components
from wavefield.seas.modes import fixed_cutoff_of, intrinsic_of, modes_of, pair_cutoff_of
from wavefield.seas.plot import plot_content_of
from wavefield.seas.record import record_components
from wavefield.seas.summary import Summary
from wavefield.seas.surface import analyse_surface, report_release
from wavefield.seas.validity import height_with_crest, limits_of, notes_on_bed, warn_about_limits
from wavefield.theory.bed import Bed
from wavefield.theory.change import join_histories
from wavefield.theory.current import Current
from wavefield.theory.dispersion import DENSITY, GRAVITY, PERIOD_RANGE
from wavefield.theory.features import check_features
from wavefield.theory.limits import Limit
from wavefield.theory.pairs import paired_among

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sea(SeaDefinition):
    """η = Σ a cos(ωt − k(x cos β + y sin β) + ψ), over a flat bed at z = −depth.

    `amplitude` (m), `omega` (rad/s), `wavenumber` (rad/m), `heading` and `phase` (degrees) are read-only
    float64 arrays, one value a component. Build a sea with `regular`, `from_components`, `from_record`,
    `from_surface`, `from_spectra`, `Spectrum.realize` or `wavefield.load`. `current` and `doppler` are set by
    `with_current`, `order` and `pair_cutoff` by `second_order`, `is_steep` by `steep`, and `bed` and `breaking` by
    `with_bed`. `lattice` is set by `load` for a sea that both tiles and loops: it is the side of the tile, in m, and
    each wave number is rounded to the nearest that fits.

    A sea is immutable, and has up to 1,000,000 components. `+` joins seas in the same water. Components whose
    frequencies and headings differ only by rounding (1e-12 of ω, and 1e-9°) are one wave: their complex amplitudes add
    before anything is squared, as in Hs or the Stokes drift.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.order == 2:
            paired_among(intrinsic_of(self), pair_cutoff_of(self))  # refuses too many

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
        return warn_about_limits(cls(**columns, depth=depth, gravity=gravity, density=density))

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

        A low limit also removes the trend, and `(0.02, None)` sets it alone. A tide or noise that is left in gives a
        warning. The sea repeats outside the record, so the flow within a few periods of either end is false.
        """
        amplitude, omega, phase = record_components(time, eta, cutoff)
        sea = cls.from_components(
            amplitude=amplitude,
            omega=omega,
            phase=phase,
            heading=checks.number("heading", checks.travel_heading(heading, coming_from)),
            depth=depth,
            gravity=gravity,
            density=density,
        )
        return mark_as_record(sea, Gauge())

    @classmethod
    def from_gauges(
        cls,
        time: ArrayLike,
        eta: ArrayLike,
        *,
        x: ArrayLike,
        depth: float,
        cutoff: Cutoff | None = None,
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> "Sea":
        """The incident (heading 0) and reflected (heading 180) waves that best fit two or more gauges along a flume.

        `eta` (m) is (time, gauge), and `x` (m) places the gauges. `time` and `cutoff` are as for `from_record`.
        Frequencies that the spacing cannot separate are taken as incident, and logged with their share of the energy.

        A frequency is separable if 1 − |mean exp(2ikx)|² ≥ sin² 18°, which keeps two gauges 0.05 of a wavelength from
        any multiple of half a wavelength. The flow is false near the record's ends: for a few periods, plus the time
        that the waves take to or from the gauges. `with_current` afterwards keeps the phases at x = 0 and not at the
        gauges, so give a current to `load`, which fits each direction with its own Doppler shift.
        """
        components = gauge_components(time, eta, x, cutoff, depth, gravity)
        sea = cls.from_components(**components, depth=depth, gravity=gravity, density=density)
        return mark_as_record(sea, Gauge(several=True, last_x=float(np.max(x))))

    @classmethod
    def from_surface(
        cls,
        x: ArrayLike,
        y: ArrayLike,
        eta: ArrayLike,
        *,
        depth: float = math.inf,
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> "Sea":
        """The waves of a surface `eta` (m; y by x) that is released from rest at t = 0. `x` and `y` are even, in m.

        A DataArray is read by the names of its dimensions, and a single row gives long-crested waves. Each Fourier mode
        becomes two opposed free waves of half its amplitude, and those under 1e-6 of the peak are left out.

        The grid is padded with still water to between two and eight times its length, as far as 40,000 components
        allow, or to 1.25 times if twice would pass a million. The result holds until the fastest waves have crossed the
        padding. That time is logged, and a wider grid lengthens it. Hs and Tp say little about such a sea, and a later
        change of depth loses its first shape.
        """
        depth, gravity = checks.water_depth(depth), checks.number("gravity", gravity, above=0)
        surface = analyse_surface(x, y, eta)
        sea = cls(**surface.waves.components(depth, gravity), depth=depth, gravity=gravity, density=density)
        report_release(surface, sea)
        return warn_about_limits(sea, surface.peak)

    @classmethod
    def from_spectra(
        cls,
        time: Iterable[Any],
        spectra: Iterable[changing.RecordSpectrum],
        *,
        depth: float | None = None,
        components: int = 1024,
        seed: int = 0,
        gravity: float = GRAVITY,
        density: float = DENSITY,
    ) -> "Sea":
        """One continuous sea that has each `Spectrum` at its time. There may be from 2 to 2,500 of them.

        `time` rises, and is in s or else in dates (UTC), of which the first is t = 0. Each component's energy is linear
        in time between records, and is held outside them. Hs is exact at each record, and a mean period that is off by
        2 % or a heading by 2° is logged. `depth` is the spectra's own if not given.

        `hs` and `tp` are then those of the highest record, and `amplitude` is the greatest that each component reaches.
        `limits` are the worse of the highest record's and the steepest's. Records times components is at most 1e7.
        """
        listed = changing.check_spectra(spectra)
        drawn = changing.draw_changing_components(*changing.seconds_and_start(time), listed, components, seed)
        depth, notes = changing.average_depth(each.depth for each in listed) if depth is None else (depth, ())
        sea = cls(**drawn.columns, depth=math.inf if depth is None else depth, gravity=gravity, density=density)
        for note in notes + drawn.notes:
            log_note(note)
        return warn_about_limits(sea)

    def at(self, time: float) -> "Sea":
        """The steady sea that has this one's waves at `time` (s). A sea that does not change returns itself."""
        return steady_sea_at(self, checks.number("time", time))

    def with_current(self, current: Current | None, *, doppler: bool = True) -> "Sea":
        """The sea on this current, in place of any other.

        With `doppler`, each component keeps its amplitude and its frequency at a fixed point, and takes the wave number
        for ω = σ + kV. Those that cannot travel against the current are dropped, with a warning. Only the record at the
        origin stays as it was, so a focus elsewhere, or a released surface, loses its shape. Without `doppler`, the
        current only adds to u and v.
        """
        sea = restore_wall(change_sea(without_wall(self), current=current, doppler=doppler), self)
        if current is not None and self.depth == math.inf and any(part.profile == "power" for part in current.parts):
            warn('in deep water a "power" current has no bed to slow it, so it is uniform; give the sea a depth')
        return warn_about_limits(sea)

    def second_order(self, cutoff: float | None = None) -> "Sea":
        """The sea with the sum and difference waves of each pair of components. Particles still move at first order.

        Components pair up to `cutoff`, in Hz, and shorter ones stay linear. None is the usual rule, ω ≤ √(2g/Hs), and
        math.inf takes every pair.

        A measured record already holds its bound waves. For a sea from `from_record` they are first taken out, so that
        it still passes through the samples.

        For a pressure record, it is the second-order pressure at the sensor that is matched. Bound waves above a
        record's band are added, since the gauge could not show them. A measured spectrum, a released surface, an
        `.Elev` file, and a record that was added to other waves or saved as components are all taken as first order.

        At most 4,096 components may pair. Those that do not pair stay linear in the pressure too, and `hs` is that of
        the first order. With a Doppler shift, the pairs are formed in the frame of the surface current.
        """
        sea = replace(without_wall(self), order=2, pair_cutoff=cutoff)
        if self._gauge is not None and sea.hs:
            amplitude, phase = find_free_waves(modes_of(sea), self._gauge)
            sea = replace(sea, amplitude=amplitude, phase=phase, pair_cutoff=fixed_cutoff_of(sea))
        return warn_about_limits(restore_wall(sea, self))

    def steep(self) -> "Sea":
        """The stream-function wave that has this one wave's height, period, heading and phase.

        Its fields hold up to its true surface and are zero in the air, so `stretching` has no effect. Accelerations
        are the local ones. Particles' displacements and positions are refused. `wavenumber` is the steep wave's own.

        `amplitude` stays H/2 and `hs` √2 H. With a Doppler shift it is the same wave in the frame of the surface
        current, which is exact for a uniform current, and the period is that at a fixed point. The linear wave may warn
        of its own limits first; `load(height=..., period=..., steep=True)` does not.
        """
        check_features(self, "steep")
        return warn_about_limits(replace(self, is_steep=True))

    def with_wall(self, x: float = 0.0, reflection: float = 1.0) -> "Sea":
        """The sea with the waves that a vertical wall along y sends back, in place of any other wall's.

        `reflection` is the share of the amplitude, from 0 to 1. The water is on the side that the waves come from, and
        fields beyond the wall mean nothing.

        Where waves travel both ways, the water is on the side that most of the energy comes from. A current must run
        along the wall. The sea remembers its wall until it is added to another.
        """
        x, reflection = checks.number("wall", x), checks.number("reflection", reflection, least=0, most=1)
        return warn_about_limits(add_wall(without_wall(self), x, reflection))

    def with_bed(self, bed: Bed | None, *, breaking: bool = True) -> "Sea":
        """The sea as it comes ashore over this bed, in place of any other. It shoals and refracts; nothing reflects.

        The sea as given is that at the bed's first point and seaward of it, so it takes that point's depth.
        Components that do not travel towards +x are dropped, with a warning. With `breaking`, heights are clipped at
        0.78 of the depth; that gives no bores, set-up or currents. Without it they grow without bound at the shoreline.

        Fields on a grid are NaN in the ground, and a point there is refused. A level bed changes nothing.
        """
        sea = put_on_bed(self, bed, breaking)
        for note in notes_on_bed(self, bed) if bed else ():
            log_note(note)
        return warn_about_limits(sea)

    def towards(self, heading: float) -> "Sea":
        """The components that travel within 90° of this heading."""
        kept = np.cos(np.radians(self.heading - checks.number("heading", heading))) > 1e-9
        if not kept.any():
            raise InputError(f"no component of this sea travels within 90° of the heading {heading:g}°")
        return select_components(self, kept)

    def with_crest(self, crest: float, *, x: float = 0.0, y: float = 0.0, time: float = 0.0) -> "Sea":
        """The sea after the least change that puts a crest of exactly `crest` m at (x, y) and `time`.

        Call it last: the crest then includes the bound waves, and allows for the current.

        At second order the linear crest is lowered until η₁ + η₂ is the one asked for, and the cutoff of pairs is fixed
        where it stood. Far from the crest, a sea of 1,024 components changes by about 3 % of it (rms). Hs moves by a
        few percent at most, or by more if a few components hold the energy. The limits are judged for a height of 1.7
        times the crest.
        """
        check_features(self, "crest")
        crest = checks.number("crest", crest, above=0, most=MAX_AMPLITUDE)
        design = DesignCrest(crest, checks.number("x", x), checks.number("y", y), checks.number("crest time", time))
        amplitude, phase = place_crest(modes_of(self), *design)
        sea = replace(self, amplitude=amplitude, phase=phase, pair_cutoff=fixed_cutoff_of(self))
        sea.__dict__["_crest"] = design
        return warn_about_limits(sea, height_with_crest(sea, crest))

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
        Steepness is that of the steepest component where this is nearer to breaking. A second-order sea has a fourth
        limit, on the size of its bound waves. A sea on a bed is judged at the first point, and by the steepest slope.
        A steep wave has only one limit, its share of the highest wave's height.
        """
        return limits_of(self, self._summary.height)

    def plot(self) -> "Figure":
        """A matplotlib figure of the sea's spectrum by frequency and by direction, with its components.

        Over a sloping bed it shows the height and the heading along that bed instead, and for a sea that changes, its
        figures against time.
        """
        from wavefield.plots.pyplot import pyplot_figure  # matplotlib is slow to import

        return pyplot_figure(plot_content_of(self))

    def __add__(self, other: "Sea") -> "Sea":
        if not isinstance(other, Sea):
            return NotImplemented
        for name in WATER:
            ours, theirs = getattr(self, name), getattr(other, name)
            if ours != theirs:
                raise InputError(
                    f"only seas in the same water add, but one has {name} {ours:g} and the other {theirs:g}"
                )
        if any(getattr(self, name) != getattr(other, name) for name in PHYSICS):
            raise InputError(
                "only seas with the same current, order, cutoff, lattice and bed add; add them first, and then call "
                "with_current, second_order or with_bed"
            )
        joined: dict[str, Any] = {name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in COLUMNS}
        history = join_histories([self._history, other._history], [len(self), len(other)])
        return warn_about_limits(replace(self, **joined, _history=history))

    def __repr__(self) -> str:
        summary = self._summary
        current = "" if self.current is None else f", current {self.current.speed:.3g} m/s"
        records = "" if self._history is None else f", at the highest of {len(self._history.time):,} records"
        return (
            f"<Sea: {len(self)} component{'s' * (len(self) > 1)}, Hs {summary.hs:.3g} m, Tp {summary.tp:.3g} s, "
            f"heading {round(summary.heading) % 360}°, depth {self.depth:g} m{current}"
            f"{', second order' * (self.order == 2)}{', steep' * self.is_steep}{', on a bed' * bool(self.bed)}"
            f"{records}>"
        )


def summary_of(sea: Sea) -> Summary:
    """The sea's height, periods, mean heading and spread."""
    return sea._summary


def design_crest_of(sea: Sea) -> DesignCrest | None:
    """The crest that was placed in this very sea. One that was changed or stored since does not know."""
    return sea._crest


def require_sea(sea: object) -> Sea:
    if not isinstance(sea, Sea):
        remedy = "call .realize() on it" if hasattr(sea, "realize") else "wavefield.load reads presets and files"
        raise InputError(f"expected a Sea but got {type(sea).__name__}; {remedy}")
    return sea
