"""A user's own spectrum as a table: density by frequency, with directions or phases if it has them.

- With a `phase` column, each row is one wave of amplitude √(2 S Δf). `--seed`, `--components`, `--repeat-period`,
  `--spread` and `read_spectrum` leave the phases unread and take the spectrum.
- A buoy's column of mean directions, such as `Dmean` or `MWD`, is taken as `coming_from`.
- `a1`, `b1`, `a2` and `b2` are read in the convention that agrees with that column. Without one they are moments of the
  heading, as a Spotter's are.
- Spotter's `Szz.csv` takes its directions from `a1.csv`, `b1.csv`, `a2.csv` and `b2.csv` beside it.
"""

import math
import re
from dataclasses import replace

import numpy as np

from wavefield.base.checks import Floats, opposite_convention
from wavefield.errors import InputError
from wavefield.formats.components import NO_HEADING, first_quantity_of, read_headings, read_phases
from wavefield.formats.spectra.archive import Complexes, SpectrumReading, check_size, first_moment
from wavefield.formats.spectra.convert import ASSUMED_SPREAD, NO_SPREAD, spectrum_recipe
from wavefield.formats.tables.columns import ANGULAR_DENSITY, DENSITY, DIRECTIONAL_DENSITY, MOMENTS, QUANTITIES
from wavefield.formats.tables.notes import notes_on_unread_columns, notes_on_unstated_units
from wavefield.formats.tables.preamble import read_water
from wavefield.formats.tables.table import Table
from wavefield.seas.sea import Sea
from wavefield.seas.spreading import WIDEST_SPREAD
from wavefield.sources.recipe import Recipe

# Buoys' names for each band's mean direction, without spaces or marks.
_MEAN_DIRECTION = r"dmean|mwd|th1m|alpha1|(mean|wave)+dir(ection)?|dir(ection)?mean"
_MOMENTS_NOTE = (
    "assumed that a1 and b1 are moments of the heading (travelling to, counter-clockwise from +x), as a Spotter's are; "
    "for another convention, give a coming_from column in their place"
)


def read_spectrum_table(table: Table, name: str, *, drawn: bool) -> Recipe:
    """A table with phases is one sea, a wave for each row, unless other phases are to be `drawn`."""
    rate = first_quantity_of(table, ("frequency", "omega", "period"))
    rates = table.numbers(rate)
    table.refuse(rate, rates < (1e-9 if rate == "period" else 0), "above 0")
    frequency = 1 / rates if rate == "period" else rates / (2 * math.pi) if rate == "omega" else rates
    table, on_direction = _with_mean_direction(table)
    heading = opposite_convention(table.numbers_or_nan("coming_from")) if on_direction else read_headings(table)
    _, first_rows = np.unique(frequency, return_index=True)
    repeated = ~np.isin(np.arange(len(frequency)), first_rows)
    directional = heading is not None and "spread" not in table and 2 * len(first_rows) <= len(frequency)
    rate_unit = table.unit(table.index(rate), QUANTITIES[rate][1])
    angular = "rad" in rate_unit or (rate == "omega" and rate_unit != "hz")
    units = DIRECTIONAL_DENSITY if directional else ANGULAR_DENSITY if angular else DENSITY
    density, unit = table.numbers("density", units), table.unit(table.index("density"), units)
    table.refuse("density", density < 0, "at least 0")
    if (angular or rate == "period") and (directional or not unit):
        raise InputError(
            f"beside {rate}, its density could be per Hz or per rad/s; give frequency in Hz, or for a table with no "
            "directions name the unit, as density (m2/Hz) or density (m2 s/rad)"
        )
    if not density.any():
        raise InputError("it holds no wave energy: every density is 0")

    phased = "phase" in table and not drawn and not directional
    moments = MOMENTS if (heading is None or on_direction) and not phased and _has_moments(table) else ()
    read = (rate, "density", "heading", "coming_from", "depth", *(("phase",) if phased else moments or ("spread",)))
    notes = notes_on_unstated_units(table, read, {"density": units}) + notes_on_unread_columns(table, read)
    if angular and units[unit] != DENSITY[unit]:
        notes += (f"beside {rate}, a density in {unit} was taken as per rad/s; if it is per Hz, write m2/Hz",)
    assumed = {"heading": NO_HEADING} if heading is None and not moments else on_direction
    if not directional:
        table.refuse(rate, repeated, "listed once")
    if phased:
        phase, more = read_phases(table)
        notes += (*more, "made a wave of each row, with its phase; --seed draws a random sea instead")
        sea = _sea_from_rows(frequency, density, 0 * phase if heading is None else heading, phase)
        return Recipe(name=name, waves=(sea,), water=read_water(table), notes=notes, assumed=assumed)

    if directional and heading is not None:
        reading = _arrange_by_frequency_and_heading(frequency, heading, density)
    elif moments:
        first, second = (_read_moment(table, *pair) for pair in (MOMENTS[:2], MOMENTS[2:]))
        reading = SpectrumReading(frequency, density, first=first, second=second)
        if heading is None:
            notes += (_MOMENTS_NOTE,)
        else:
            reading = _turn_moments(reading, heading)
    else:
        spread = table.numbers("spread") if "spread" in table else np.full(len(density), ASSUMED_SPREAD)
        table.refuse("spread", (spread < 0) | (spread > math.ceil(WIDEST_SPREAD)), f"from 0 to {WIDEST_SPREAD:.0f}°")
        reading = SpectrumReading(
            frequency, density, first=first_moment(0 * spread if heading is None else heading, spread)
        )
        assumed |= {} if "spread" in table else {"spread": NO_SPREAD}
    recipe = spectrum_recipe(replace(reading, notes=notes), name)
    return replace(recipe, water=read_water(table), assumed={**assumed, **recipe.assumed})


def _with_mean_direction(table: Table) -> tuple[Table, dict[str, str]]:
    """Take a buoy's column of mean directions, such as Dmean, as coming_from, and say so."""
    for index, found in enumerate(table.columns):
        name = re.sub(r"[(\[].*|deg(rees)?$|[\W_]", "", found.label.lower())
        unclaimed = found.quantity is None and "heading" not in table and "coming_from" not in table
        enough = np.all if "phase" in table else np.any  # a band may lack a direction, but a wave may not
        if unclaimed and re.fullmatch(_MEAN_DIRECTION, name) and enough(np.isfinite(table.values(index))):
            note = f"assumed that {found.label!r:.30} is where the waves come from, by the compass; or name it heading"
            quantities = ("coming_from" if c is found else c.quantity for c in table.columns)
            return table.assign_quantities(*quantities), {"heading": note}
    return table, {}


def _turn_moments(reading: SpectrumReading, heading: Floats) -> SpectrumReading:
    """Read the moments in the convention in which they agree with each band's mean heading."""
    first, second = reading.first, reading.second
    assert first is not None
    mirrored = None if second is None else -second.conj()
    # Of headings, of their opposites, and of compass directions from and to.
    frames = [(first, second), (-first, second), (-1j * first.conj(), mirrored), (1j * first.conj(), mirrored)]
    stated = reading.density * np.exp(1j * np.radians(heading))
    first, second = max(frames, key=lambda frame: np.nansum(frame[0] * stated.conj()).real)
    mean = np.nansum(stated * np.abs(first) * np.abs(np.gradient(reading.frequency)))
    return replace(reading, first=first, second=second, stated_heading=float(np.angle(mean, deg=True)))


def _has_moments(table: Table) -> bool:
    return all(name in table and np.isfinite(table.numbers_or_nan(name)).any() for name in MOMENTS[:2])


def _read_moment(table: Table, cosine: str, sine: str) -> Complexes | None:
    if cosine not in table and sine not in table:
        return None
    return table.numbers_or_nan(cosine) + 1j * table.numbers_or_nan(sine)


def _sea_from_rows(frequency: Floats, density: Floats, heading: Floats, phase: Floats) -> Sea:
    """a = √(2 S Δf), with each band reaching half way to its neighbours, as in WEC-Sim."""
    if len(frequency) < 2:
        raise InputError("a spectrum table needs at least two frequencies")
    ranking = np.argsort(frequency)
    amplitude = np.sqrt(2 * density[ranking] * np.gradient(frequency[ranking]))
    moving = frequency[ranking] > 0
    rows = ranking[moving]
    return Sea(
        amplitude=amplitude[moving], omega=2 * math.pi * frequency[rows], heading=heading[rows], phase=phase[rows]
    )


def _arrange_by_frequency_and_heading(frequency: Floats, heading: Floats, density: Floats) -> SpectrumReading:
    """Turn a list with one row for each frequency and direction into a table by both."""
    (bands, band), (sectors, sector) = (np.unique(values, return_inverse=True) for values in (frequency, heading))
    check_size(len(bands), len(sectors))
    grid = np.full((len(bands), len(sectors)), np.nan)
    grid[band, sector] = density
    if np.isnan(grid).any():
        raise InputError(
            f"it has {len(bands)} frequencies and {len(sectors)} directions in {len(density):,} rows; "
            "give one row for each pair"
        )
    if len(density) > grid.size and np.any(grid[band, sector] != density):
        raise InputError("it lists a frequency and direction twice with different densities; give one spectrum")
    return SpectrumReading(bands, grid, sectors)
