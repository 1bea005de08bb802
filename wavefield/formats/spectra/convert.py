"""A reading as a Spectrum, with what is missing or impossible in it mended, and checked against its file."""

import math
from dataclasses import replace

import numpy as np

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.formats.components import NO_HEADING
from wavefield.formats.spectra.archive import Complexes, SpectrumReading, check_size
from wavefield.formats.spectra.entropy import HEADINGS, SECTOR, maximum_entropy
from wavefield.seas.spectrum import Spectrum
from wavefield.sources.recipe import Recipe

ASSUMED_SPREAD = 25.0
NO_SPREAD = f"it gives no spread; assumed {ASSUMED_SPREAD:g}°; set it with --spread"

_HIGHEST_HS = 100.0
# A file's own figures may be rounded, count a tail, or cover other bands.
_HS_SHARE, _HS_METRES, _DEGREES = 0.1, 0.02, 20.0
# Where the spread is wider, waves come from all round and their mean direction says little.
_WIDEST_COMPARED = 75.0
# Negative bins that hold less of the energy than this are rounding errors.
_SLIGHT = 1e-3
# As in a Spectrum's table, directions with a gap of this many usual steps cover only part of the circle.
_OPEN_GAP = 2.5


def spectrum_recipe(reading: SpectrumReading, name: str) -> Recipe:
    check_size(*reading.density.shape)
    checks.series("frequency", reading.frequency, least=0, most=1e3)
    reading = _without_negatives(_without_gaps(reading))
    frequency, density = reading.frequency, reading.density
    undirected = {}
    if density.ndim == 2:
        spectrum = Spectrum.from_table(frequency, density, heading=reading.heading)
    elif reading.first is None or not (np.isfinite(reading.first) & (density > 0)).any():
        spectrum = Spectrum.from_table(frequency, density, spread=ASSUMED_SPREAD)
        undirected = {"heading": NO_HEADING, "spread": NO_SPREAD}
        if reading.stated_heading is not None and math.isfinite(reading.stated_heading):
            spectrum = Spectrum.from_table(frequency, density, heading=reading.stated_heading, spread=ASSUMED_SPREAD)
            undirected["heading"] = "it gives one mean direction, which was assumed for every frequency"
    else:
        first, reading = _fill_missing_moments(reading, reading.first)
        if reading.second is None:
            spread = np.degrees(np.sqrt(2 * np.maximum(np.round(1 - np.abs(first), 14), 0)))
            spectrum = Spectrum.from_table(frequency, density, heading=np.angle(first, deg=True), spread=spread)
        else:
            shares = maximum_entropy(first, reading.second)
            spectrum = Spectrum.from_table(frequency, density[:, None] * shares / SECTOR, heading=HEADINGS)
    if spectrum.hs > _HIGHEST_HS:
        raise InputError(f"its spectrum has an Hs of {spectrum.hs:.3g} m, which no sea has; check its units")
    water = {"depth": float(reading.depth)} if reading.depth is not None and reading.depth > 0 else {}
    assumed = _collect_assumptions(reading, spectrum) | undirected
    bands = frequency if reading.relative else None
    return Recipe(
        name=name, spectra=(spectrum,), relative_bands=bands, water=water, notes=reading.notes, assumed=assumed
    )


def _collect_assumptions(reading: SpectrumReading, spectrum: Spectrum) -> dict[str, str]:
    """What the reader assumed, and where the file's own figures disagree with the result."""
    doubts = dict(reading.assumed)

    def add(option: str, text: str) -> None:
        doubts[option] = f"{doubts[option]}; {text}" if option in doubts else text

    if "heading" in doubts:
        add("heading", f"for the opposite way, give --coming-from {(spectrum.coming_from + 180) % 360:.1f}")
    hs, heading = reading.stated_hs, reading.stated_heading
    if hs is not None and hs > 0 and abs(spectrum.hs - hs) > max(_HS_SHARE * hs, _HS_METRES):
        add("hs", f"it states an Hs of {hs:.3g} m, but its spectrum, which is used, has {spectrum.hs:.3g} m; see --hs")
    has_direction = spectrum.spread < _WIDEST_COMPARED
    if has_direction and heading is not None and abs((spectrum.heading - heading + 180) % 360 - 180) > _DEGREES:
        add(
            "heading",
            f"it states a mean direction from {checks.opposite_convention(heading):.0f}°, but its spectrum, "
            f"which is used, comes from {spectrum.coming_from:.0f}°; see --coming-from",
        )
    return doubts


def _add_assumption(reading: SpectrumReading, subject: str, text: str) -> SpectrumReading:
    return replace(reading, assumed={**reading.assumed, subject: text})


def _without_gaps(reading: SpectrumReading) -> SpectrumReading:
    missing = np.isnan(reading.density)
    density = checks.numbers("density", np.where(missing, 0, reading.density), least=-1e12, most=1e12)
    if missing.any():
        text = f"{missing.sum():,} of its {missing.size:,} densities are missing, and were taken as 0"
        reading = _add_assumption(reading, "missing densities", text)
    return replace(reading, density=density)


def _without_negatives(reading: SpectrumReading) -> SpectrumReading:
    """Remove negative densities. Each band keeps its energy, and a table built as a Fourier series its moments."""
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
    usual = np.median(np.sort(gaps)[:-1]) if len(gaps) > 1 else 360
    if partial := gaps.max() > _OPEN_GAP * usual:
        gaps[np.argmax(gaps)] = usual
    energy = density[:, kept] * (gaps + np.roll(gaps, 1)) / 2
    total, positive = energy.sum(axis=1), np.maximum(energy, 0).sum(axis=1)
    if total.max() <= 0 or total.min() < -_SLIGHT * total.max():
        raise refusal
    total = np.maximum(total, 0)
    if partial or positive.sum() < (1 + _SLIGHT) * total.sum():
        clipped = np.maximum(density, 0) * (total / np.where(positive > 0, positive, 1))[:, None]
        text = "it has negative bins, which were taken as 0; each frequency keeps its energy"
        return _add_assumption(replace(reading, density=clipped), "negative bins", text)
    shares = energy / np.where(total > 1e-9 * total.max(), total, np.nan)[:, None]
    first, second = (np.dot(shares, np.exp(1j * n * np.radians(heading))) for n in (1, 2))
    if np.nanmedian(np.abs(first)) > 2:  # NDBC's historical files hold hundredths, which wavespectra leaves so
        first, second = first / 100, second / 100
    text = "it has negative bins, so its directions were estimated again from their moments"
    return _add_assumption(
        replace(reading, density=total, heading=None, first=first, second=second), "negative bins", text
    )


def _fill_missing_moments(reading: SpectrumReading, first: Complexes) -> tuple[Complexes, SpectrumReading]:
    """Bands with no direction take the mean first moment of the others, and have no second."""
    known = np.isfinite(first) & (np.abs(first) <= 1.05)
    energy = reading.density * np.abs(np.gradient(reading.frequency))
    if not energy[known].sum() > 0:
        raise InputError("its directional moments are above 1, which none can be; the file is damaged")
    if reading.second is not None:
        reading = replace(reading, second=np.where(np.isfinite(first), reading.second, np.nan))
    if (share := energy[~known].sum() / energy.sum()) >= 0.01:
        text = f"{100 * share:.0f} % of the energy has no direction, and was given the mean of the rest"
        reading = _add_assumption(reading, "missing directions", text)
    return np.where(known, first, np.average(first[known], weights=energy[known])), reading
