"""A reading as a Spectrum, with what is missing or impossible in it mended and reported."""

from dataclasses import replace

import numpy as np

from wavefield import checks
from wavefield.errors import InputError
from wavefield.formats.components import NO_HEADING
from wavefield.formats.spectra.archive import Complexes, Reading, check_size
from wavefield.formats.spectra.entropy import HEADINGS, SECTOR, maximum_entropy
from wavefield.seas.recipe import Recipe
from wavefield.seas.spectrum import Spectrum

ASSUMED_SPREAD = 25.0
NO_SPREAD = f"it gives no spread; assumed {ASSUMED_SPREAD:g}°; set it with --spread"

_HIGHEST_HS = 100.0


def spectrum_recipe(reading: Reading, name: str) -> Recipe:
    check_size(*reading.density.shape)
    checks.series("frequency", reading.frequency, least=0, most=1e3)
    reading = _without_negatives(_without_gaps(reading))
    frequency, density, notes = reading.frequency, reading.density, reading.notes
    assumed = {}
    if density.ndim == 2:
        spectrum = Spectrum.from_table(frequency, density, heading=reading.heading)
    elif reading.first is None or not (np.isfinite(reading.first) & (density > 0)).any():
        spectrum = Spectrum.from_table(frequency, density, spread=ASSUMED_SPREAD)
        assumed = {"heading": NO_HEADING, "spread": NO_SPREAD}
    else:
        first, more = _filled(reading, reading.first)
        notes += more
        if reading.second is None:
            spread = np.degrees(np.sqrt(2 * np.maximum(np.round(1 - np.abs(first), 14), 0)))
            spectrum = Spectrum.from_table(frequency, density, heading=np.angle(first, deg=True), spread=spread)
        else:
            shares = maximum_entropy(first, np.where(np.isfinite(reading.first), reading.second, np.nan))
            spectrum = Spectrum.from_table(frequency, density[:, None] * shares / SECTOR, heading=HEADINGS)
    if spectrum.hs > _HIGHEST_HS:
        raise InputError(f"its spectrum has an Hs of {spectrum.hs:.3g} m, which no sea has; check its units")
    water = {"depth": float(reading.depth)} if reading.depth is not None and reading.depth > 0 else {}
    return Recipe(name=name, spectra=(spectrum,), water=water, notes=notes, assumed=assumed)


def _without_gaps(reading: Reading) -> Reading:
    missing = np.isnan(reading.density)
    density = checks.numbers("density", np.where(missing, 0, reading.density), least=-1e12, most=1e12)
    note = f"{missing.sum():,} of its {missing.size:,} densities are missing, and were taken as 0"
    return replace(reading, density=density, notes=reading.notes + (note,) * bool(missing.any()))


def _without_negatives(reading: Reading) -> Reading:
    """A table that was built as a Fourier series has negative bins; its moments give a positive one."""
    density = reading.density
    if density.min() >= -1e-6 * density.max():
        return replace(reading, density=np.maximum(density, 0))
    refusal = InputError(
        f"it has negative densities, down to {density.min():.3g}; if they are logarithms, say log10 in their units "
        "or give the original file"
    )
    if density.ndim == 1 or reading.heading is None:
        raise refusal
    heading, kept = np.unique(checks.series("direction", reading.heading) % 360, return_index=True)
    gaps = np.diff(heading, append=heading[0] + 360)
    energy = density[:, kept] * (gaps + np.roll(gaps, 1)) / 2
    total = energy.sum(axis=1)
    if total.min() < -1e-6 * total.max() or total.max() <= 0:
        raise refusal
    shares = energy / np.where(total > 1e-9 * total.max(), total, np.nan)[:, None]
    first, second = (np.dot(shares, np.exp(1j * n * np.radians(heading))) for n in (1, 2))
    if np.nanmedian(np.abs(first)) > 2:  # NDBC's historical files hold hundredths, which wavespectra leaves so
        first, second = first / 100, second / 100
    note = "it has negative bins, so its directions were estimated again from their moments"
    return Reading(reading.frequency, np.maximum(total, 0), None, first, second, reading.depth, (*reading.notes, note))


def _filled(reading: Reading, first: Complexes) -> tuple[Complexes, tuple[str, ...]]:
    """Bands with no direction take the mean of the others."""
    known = np.isfinite(first) & (np.abs(first) <= 1.05)
    energy = reading.density * np.abs(np.gradient(reading.frequency))
    if not energy[known].sum() > 0:
        raise InputError("its directional moments are above 1, which none can be; the file is damaged")
    mean = np.average(first[known], weights=energy[known])
    share = energy[~known].sum() / energy.sum()
    note = f"{100 * share:.0f} % of the energy has no direction, and was given the mean of the rest"
    return np.where(known, first, mean), (note,) * bool(share >= 0.01)
