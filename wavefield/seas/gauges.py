"""The incident and the reflected waves behind the records of several gauges along a flume.

At each frequency, I exp(−ikx) + R exp(+ikx) is fitted to the gauges' Fourier amplitudes by least squares.

The sea repeats outside the record, and the step between its ends passes for a reflection. For the figures of `info`,
the records therefore fade over three periods at each end, and each Fourier component is fitted at the frequency that
its energy came from.
"""

import math
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.base.cutoff import Band, Cutoff, parse_cutoff
from wavefield.errors import InputError, log_note, warn
from wavefield.plots.content import Separation
from wavefield.seas.record import analyse_record, name_row
from wavefield.theory.doppler import wavenumber_on_current

MAX_GAUGES = 64
# Goda and Suzuki's rule: two gauges stand at least 0.05 of a wavelength from any multiple of half a wavelength.
_LEAST_DETERMINANT = math.sin(0.05 * math.tau) ** 2
_FADED_PERIODS = 3  # at each end of a record, in the figures of reflection
_MOST_UNSEPARATED = _MOST_MISFIT = 0.05  # of the energy, before that is a warning
_MOST_REFLECTION = 1.1  # a wall's, with room for error
_BANDS, _RANGES_NAMED = 48, 3

Phasors = Annotated[np.ndarray, "frequency gauge"]


class GaugeWaves(NamedTuple):
    """What each gauge measured, as complex amplitudes in m. This does not yet depend on the water."""

    x: Floats  # m
    omega: Floats  # rad/s
    phasors: Phasors
    start: float  # s
    duration: float
    doubts: tuple[str, ...]


class SeparatedWaves(NamedTuple):
    components: dict[str, Any]  # a Sea's columns
    separation: Separation
    notes: tuple[str, ...]
    doubts: tuple[str, ...]


def gauge_components(
    time: ArrayLike, eta: ArrayLike, x: ArrayLike, cutoff: Cutoff | None, depth: float, gravity: float
) -> dict[str, Any]:
    """Return a Sea's columns. Log what could not be separated, and warn of what would spoil the result."""
    depth, gravity = checks.water_depth(depth), checks.gravity(gravity)
    gauges = analyse_gauges(time, eta, check_positions("x", x), parse_cutoff(cutoff))
    waves = separate_waves(gauges, depth, gravity)
    for note in waves.notes:
        log_note(note)
    for doubt in gauges.doubts + waves.doubts:
        warn(doubt)
    return waves.components


def check_positions(name: str, x: object) -> Floats:
    positions = checks.series(name, x, least=-1e6, most=1e6)
    if not 2 <= positions.size <= MAX_GAUGES:
        raise InputError(f"{name} must place 2 to {MAX_GAUGES} gauges, to separate reflections; got {positions.size}")
    places, counts = np.unique(positions, return_counts=True)
    if counts.max() > 1:
        raise InputError(f"{name} puts two gauges at {places[np.argmax(counts)]:g} m; each needs its own place")
    return positions


def analyse_gauges(
    time: ArrayLike, eta: ArrayLike, x: Floats, band: Band, place: Callable[[int], str] = name_row
) -> GaugeWaves:
    """Each gauge's waves within the band. `place` names a sample in a message."""
    levels = checks.numbers("eta", eta)
    if levels.shape != (shape := (np.size(time), len(x))):
        hint = "; transpose it" * (levels.shape == shape[::-1])
        raise InputError(
            f"eta must have a row for each time and a column for each gauge, {shape}; got {levels.shape}{hint}"
        )
    records = [analyse_record(time, column, band, place) for column in levels.T]
    if (still := np.ptp(levels, axis=0) == 0).any():
        raise InputError(f"the gauge at x = {x[np.argmax(still)]:g} m never changes; leave it out")
    phasors = np.column_stack([record.amplitude * np.exp(1j * np.radians(record.phase)) for record in records])
    doubts = next((record.doubts for record in records if record.doubts), ())  # one cutoff serves them all
    return GaugeWaves(x, records[0].omega, phasors, records[0].start, records[0].duration, doubts)


def separate_waves(gauges: GaugeWaves, depth: float, gravity: float, along: float = 0.0) -> SeparatedWaves:
    """The waves towards +x and −x, on a current of `along` m/s towards +x."""

    def fit_at(omega: Floats) -> _Fit:
        return _Fit(gauges.x, omega, depth, gravity, along)

    fit = fit_at(gauges.omega)
    if not fit.separable.any():
        raise InputError(
            f"gauges within {np.ptp(gauges.x):g} m of each other can separate none of the record's frequencies; "
            "check that their positions are in m, and the cutoff"
        )
    incident, reflected = fit.solve(gauges.phasors)
    phasor = np.concatenate([incident, reflected[fit.separable]])
    components = {
        "amplitude": np.abs(phasor),
        "omega": np.concatenate([gauges.omega, gauges.omega[fit.separable]]),
        "heading": np.where(np.arange(len(phasor)) < len(incident), 0.0, 180.0),
        "phase": np.angle(phasor, deg=True) % 360,
    }
    separation = _measure_separation(gauges, fit_at)
    return SeparatedWaves(components, separation, *_describe_faults(separation))


def spell_ranges(separation: Separation) -> str:
    """The frequencies that cannot be separated, in words. More such ranges follow among the shortest waves."""
    ranges = separation.unseparated
    named = [f"{low:.3g} to {high:.3g} Hz" if low else f"below {high:.3g} Hz" for low, high in ranges[:_RANGES_NAMED]]
    return ", ".join(named) + " and some higher" * (len(ranges) > _RANGES_NAMED or separation.unseparated_beyond)


class _Fit:
    """The normal equations at each frequency: I + sR = a and s̄I + R = b, where s is the overlap of the two shapes."""

    def __init__(self, x: Floats, omega: Floats, depth: float, gravity: float, along: float) -> None:
        onward, _ = wavenumber_on_current(omega, depth, gravity, along)
        back, returns = wavenumber_on_current(omega, depth, gravity, -along)
        self._incident, self._reflected = np.exp(-1j * np.outer(onward, x)), np.exp(1j * np.outer(back, x))
        self._overlap = np.mean(self._incident.conj() * self._reflected, axis=1)
        self._determinant = 1 - np.abs(self._overlap) ** 2
        self.separable = returns & (self._determinant >= _LEAST_DETERMINANT)

    def solve(self, measured: Phasors) -> tuple[np.ndarray, np.ndarray]:
        """I and R at x = 0. What cannot be separated is fitted as incident alone."""
        a, b = (np.mean(shape.conj() * measured, axis=1) for shape in (self._incident, self._reflected))
        reflected = self.separable * (b - self._overlap.conj() * a) / np.maximum(self._determinant, _LEAST_DETERMINANT)
        return a - self._overlap * reflected, reflected

    def predict(self, incident: np.ndarray, reflected: np.ndarray) -> Phasors:
        return incident[:, None] * self._incident + reflected[:, None] * self._reflected


def _measure_separation(gauges: GaugeWaves, fit_at: Callable[[Floats], _Fit]) -> Separation:
    omega, faded = _fade_ends(gauges)
    fit, frequency, measured = fit_at(omega), gauges.omega / math.tau, _variance(faded)
    phasors, separable, total = fit.solve(faded), fit.separable, measured.sum() or 1.0
    incident, reflected = (np.abs(phasor) ** 2 / 2 for phasor in phasors)
    separated, unseparated = incident * separable, float(measured[~separable].sum() / total)
    misfit = float(_variance(faded - fit.predict(*phasors))[separable].sum() / total)

    # The figures by frequency stop where the waves do.
    median, most = (_frequency_below(frequency, _variance(gauges.phasors), share) for share in (0.5, 0.95))
    reach = max(2.6 * median, 1.15 * most)
    count = int(np.searchsorted(frequency, reach, side="right"))
    step = max(round(count / _BANDS), 1)
    bands = frequency[0] + (np.append(np.arange(0, count, step), count) - 0.5) / gauges.duration

    def density_of(variance: Floats) -> Floats:
        return np.histogram(omega / math.tau, bands, weights=variance)[0] / np.diff(bands)

    held = density_of(measured)
    middles = np.divide(density_of(measured * omega / math.tau), held, (bands[1:] + bands[:-1]) / 2, where=held > 0)
    onward, back, resolved = density_of(separated), density_of(reflected), fit_at(math.tau * middles).separable
    known = resolved & (onward > 0.01 * density_of(incident).max())  # a weaker band shows the ratio of two noises
    fine = np.linspace(0, frequency[count - 1], 4001)
    edges = np.flatnonzero(np.diff(np.r_[False, True, ~fit_at(math.tau * fine[1:]).separable, False])).reshape(-1, 2)
    told = unseparated < 0.5 and separated.any()
    return Separation(
        x=gauges.x,
        coefficient=math.sqrt(reflected.sum() / separated.sum()) if told else None,
        incident_hs=4 * math.sqrt(incident.sum()),
        reflected_hs=4 * math.sqrt(reflected.sum()),
        unseparated=tuple((float(fine[start]), float(fine[stop - 1])) for start, stop in edges),
        unseparated_beyond=not fit_at(gauges.omega).separable[count:].all(),
        unseparated_share=unseparated,
        misfit_share=misfit if len(gauges.x) > 2 else None,
        frequency=middles,
        incident=density_of(incident),
        reflected=np.where(resolved, back, np.nan),
        coefficients=np.where(known, np.sqrt(back / np.where(known, onward, 1)), np.nan),
    )


def _describe_faults(found: Separation) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return notes and warnings."""
    notes, doubts = [], []
    unseparated = (
        f"the gauges' spacing cannot separate the waves {spell_ranges(found)}, which hold "
        f"{100 * found.unseparated_share:.1f} % of the energy; they were taken as incident"
    )
    if found.unseparated_share > _MOST_UNSEPARATED:
        doubts.append(f"{unseparated}. Add a gauge 0.1 to 0.4 of their wavelength from another")
    else:
        notes.append(unseparated)
    if (found.misfit_share or 0) > _MOST_MISFIT:
        doubts.append(
            f"{100 * (found.misfit_share or 0):.0f} % of the gauges' energy fits no linear wave in either direction; "
            "check their positions, order and calibration, and the depth. Steep waves and noise do this too"
        )
    if (found.coefficient or 0) > _MOST_REFLECTION:
        doubts.append(
            f"the reflected waves are {found.coefficient:.3g} times as high as the incident; the gauges' x must rise "
            "away from the wave maker, and be in the order of their columns"
        )
    return tuple(notes), tuple(doubts)


def _fade_ends(gauges: GaugeWaves) -> tuple[Floats, Phasors]:
    """The records once faded out at their ends, and the true ω of what each Fourier component then holds.

    A step between a record's ends spreads each wave over other frequencies, where its wavelength is wrong and it
    passes for a reflection. A fade w(t) narrows that, and the transform with w′ tells where the rest came from.
    """
    from scipy import fft  # slow to import

    omega, size = gauges.omega, len(gauges.omega)
    count = fft.next_fast_len(2 * size + 64)  # with room for the fade to spread into
    time = np.arange(count) * (gauges.duration / count)
    median = _frequency_below(omega, _variance(gauges.phasors), 0.5)
    fade = min(_FADED_PERIODS * math.tau / median, gauges.duration / 2)
    angle = np.pi * np.minimum(np.minimum(time, gauges.duration - time) / fade, 1)
    window, rate = (1 - np.cos(angle)) / 2, np.sign(gauges.duration / 2 - time) * np.pi / (2 * fade) * np.sin(angle)
    envelope = fft.ifft(gauges.phasors * np.exp(1j * omega * gauges.start)[:, None], count, axis=0)
    faded, changing = (fft.fft(envelope * weight[:, None], axis=0) for weight in (window, rate))
    offset = np.mean(changing * faded.conj(), axis=1).imag / np.maximum(2 * _variance(faded), 1e-300)
    margin = (count - size) // 2
    spread = omega[0] + ((np.arange(count) + margin) % count - margin) * (math.tau / gauges.duration)
    kept = (spread > math.pi / gauges.duration) & (spread < max(omega[-1], 2 * median))  # also past a close cutoff
    return np.clip(spread - offset, omega[0], omega[-1])[kept], faded[kept] / np.sqrt(np.mean(window**2))


def _variance(phasors: Phasors) -> Floats:
    """The variance at each frequency, as a mean over the gauges."""
    return np.mean(np.abs(phasors) ** 2, axis=1) / 2


def _frequency_below(frequency: Floats, variance: Floats, share: float) -> float:
    """The frequency below which this share of the variance lies."""
    rising = np.cumsum(variance)
    return float(frequency[np.searchsorted(rising, share * rising[-1])])
