"""A wave model's spectrum on a current, as a fixed point sees it.

WAVEWATCH III, WWM, and SWAN with `RFREQ` or `relative_to_current` give frequencies σ relative to the water. With
`--current`, each wave keeps its wavelength and moves to ω = σ + kV. Without it, or with `--no-doppler`, the frequencies
are used as they are. The file's own current is not applied. Every other spectrum is taken as seen from a fixed point.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.options.sea import SEA_OPTIONS
from wavefield.seas.spectrum import Spectrum
from wavefield.sources.recipe import Recipe
from wavefield.theory.dispersion import group_ratio

_WAVES = 40_000  # enough to stand for the spectrum in each of its new bins
_SECTOR = 2.0  # degrees


def shift_relative_spectra(recipe: Recipe, heading: float | None) -> Recipe:
    """Give a spectrum that is relative to the current its frequencies at a fixed point, which a Sea holds.

    `heading` is where the options will later turn it.
    """
    bands, current = recipe.relative_bands, recipe.conditions.current
    recipe = replace(recipe, relative_bands=None)
    if bands is None or current is None:
        return recipe
    recipe = replace(recipe, assumed={name: note for name, note in recipe.assumed.items() if name != "current"})
    if not recipe.conditions.doppler:
        return recipe
    read = [part for part in recipe.spectra if isinstance(part, Spectrum)]
    relative, others = max(read, key=lambda part: part.hs), recipe.spectra[len(read) :]
    turn = 0.0 if heading is None else SEA_OPTIONS["heading"].check(heading) - relative.heading
    flow = current.speed, current.heading - turn
    shifted, shares = zip(
        *(_shift_to_fixed_point(part, bands, *flow, recipe.whole_water) for part in read), strict=True
    )
    fixed, blocked = shifted[read.index(relative)], max(shares)
    note = f"its frequencies are relative to the current, and were shifted to a fixed point's: Tp is {fixed.tp:.3g} s"
    doubt = f"the current carries {100 * blocked:.3g} % of the energy backwards, and those waves were dropped"
    return replace(
        recipe,
        spectra=(*shifted, *others),
        notes=(*recipe.notes, note),
        doubts=recipe.doubts + (doubt,) * bool(blocked),
    )


def _shift_to_fixed_point(
    spectrum: Spectrum, bands: Floats, speed: float, towards: float, water: Mapping[str, float]
) -> tuple[Spectrum, float]:
    """Move each wave's energy to its frequency over the ground, on a current of this speed and heading.

    Return the spectrum, in the model's own `bands` (Hz) and as many more as it needs, and the share of the energy
    that was dropped because the current carries it backwards.
    """
    depth = water["depth"]
    waves = spectrum.realize(_WAVES, depth=depth, gravity=water["gravity"])
    k, along = waves.wavenumber, speed * np.cos(np.radians(waves.heading - towards))
    travels = waves.omega / k * group_ratio(k * depth) + along > 0
    if not travels.any():
        raise InputError(f"a current of {speed:g} m/s carries all of its waves backwards; check --current")
    frequency, variance = (waves.omega + k * along)[travels] / math.tau, waves.amplitude[travels] ** 2 / 2
    centres = _extend_bands(bands, frequency.min(), frequency.max())
    headings = np.arange(0, 360, _SECTOR)
    band = np.searchsorted((centres[1:] + centres[:-1]) / 2, frequency)
    sector = np.round(waves.heading[travels] / _SECTOR).astype(int) % len(headings)
    table = np.zeros((len(centres), len(headings)))
    np.add.at(table, (band, sector), variance / np.gradient(centres)[band] / _SECTOR)
    blocked = np.sum(waves.amplitude[~travels] ** 2) / np.sum(waves.amplitude**2)
    return Spectrum.from_table(centres, table, heading=headings), float(blocked)


def _extend_bands(bands: Floats, lowest: float, highest: float) -> Floats:
    """The bands in order, and more at each end, 10 % apart, until they reach these frequencies."""
    centres = sorted(bands[bands > 0].tolist())
    while centres[0] > lowest:
        centres.insert(0, centres[0] / 1.1)
    while centres[-1] < highest:
        centres.append(centres[-1] * 1.1)
    return np.array(centres)
