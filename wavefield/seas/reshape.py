"""Scaling and turning any spectrum, measured or summed, while keeping its shape."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.seas.spectrum import Spectrum
from wavefield.seas.spreading import Cos2s, Spreading, checked_spread, constant
from wavefield.seas.system import WaveSystem


def reshaped(
    spectrum: Spectrum,
    *,
    hs: float | None = None,
    tp: float | None = None,
    heading: float | None = None,
    spread: float | None = None,
) -> Spectrum:
    """The spectrum with these bulk values. `spread` gives each wave system cos-2s spreading about its own mean."""
    if spread is not None:
        width = partial(constant, checks.number("spread", checked_spread(spread)))
        spectrum = _each(spectrum, lambda s: replace(s, spreading=Cos2s(partial(constant, _mean_heading(s)), width)))
    if hs is not None:
        if not spectrum.hs:
            raise InputError(f"a spectrum with no energy cannot be scaled to Hs {hs!r:.20} m")
        factor = (checks.number("hs", hs, least=0, most=1e4) / spectrum.hs) ** 2
        spectrum = _each(spectrum, lambda system: replace(system, variance=system.variance * factor))
    if tp is not None or heading is not None:
        rate = 1.0 if tp is None else spectrum.tp / checks.number("tp", tp, above=0, least=0.01, most=1e6)
        turn = 0.0 if heading is None else checks.number("heading", heading) - spectrum.heading
        spectrum = _each(spectrum, partial(_moved, rate, turn))
    return spectrum


def _each(spectrum: Spectrum, change: Callable[[WaveSystem], WaveSystem]) -> Spectrum:
    return Spectrum(tuple(change(system) for system in spectrum._systems), spectrum.depth)


def _mean_heading(system: WaveSystem) -> float:
    return round(float(np.angle(system.resultant, deg=True)), 10)


def _moved(rate: float, turn: float, system: WaveSystem) -> WaveSystem:
    return replace(
        system,
        shape=partial(_slowed, system.shape, rate),
        edges=system.edges * rate,
        highest=system.highest * rate,
        peaks=system.peaks * rate,
        spreading=_Moved(system.spreading, rate, turn),
    )


def _slowed(shape: Callable[[Floats], Floats], rate: float, frequency: Floats) -> Floats:
    return shape(frequency / rate)


@dataclass(frozen=True)
class _Moved:
    """A spreading with its frequencies multiplied by `rate` and its headings turned by `turn` degrees."""

    original: Spreading
    rate: float
    turn: float

    def quantile(self, frequency: Floats, share: Floats) -> Floats:
        return self.original.quantile(frequency / self.rate, share) + self.turn

    def resultant(self, frequency: Floats) -> NDArray[np.complex128]:
        return self.original.resultant(frequency / self.rate) * np.exp(1j * np.radians(self.turn))

    def density(self, frequency: Floats, heading: Floats) -> Floats:
        return self.original.density(frequency / self.rate, heading - self.turn)
