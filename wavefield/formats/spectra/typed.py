"""A user's own spectrum as a table: density by frequency, with a direction and a spread if it has them."""

import math
from dataclasses import replace

import numpy as np

from wavefield.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.components import NO_HEADING, headings, one_of, unread
from wavefield.formats.spectra.archive import Reading, check_size, first_moment
from wavefield.formats.spectra.convert import ASSUMED_SPREAD, NO_SPREAD, spectrum_recipe
from wavefield.formats.tables.columns import DIRECTIONAL_DENSITY
from wavefield.formats.tables.preamble import stated_water
from wavefield.formats.tables.table import Table
from wavefield.seas.recipe import Recipe
from wavefield.seas.spreading import WIDEST_SPREAD


def read_spectrum_table(table: Table, name: str) -> Recipe:
    rate = one_of(table, ("frequency", "omega", "period"))
    rates = table.numbers(rate)
    table.refuse(rate, rates < (1e-9 if rate == "period" else 0), "above 0")
    frequency = 1 / rates if rate == "period" else rates / (2 * math.pi) if rate == "omega" else rates
    heading = headings(table)
    notes = unread(table, (rate, "density", "heading", "coming_from", "spread", "depth"))
    _, first_rows = np.unique(frequency, return_index=True)
    repeated = ~np.isin(np.arange(len(frequency)), first_rows)
    directional = heading is not None and "spread" not in table and 2 * len(first_rows) <= len(frequency)
    density = table.numbers("density", DIRECTIONAL_DENSITY if directional else None)
    table.refuse("density", density < 0, "at least 0")
    angular = rate == "omega" or "rad" in table.columns[table.index(rate)].unit
    if (angular or rate == "period") and (directional or not table.columns[table.index("density")].unit):
        raise InputError(
            f"beside {rate}, its density could be per Hz or per rad/s; give frequency in Hz, or for a table with no "
            "directions name the unit, as density (m2/Hz) or density (m2 s/rad)"
        )
    if not density.any():
        raise InputError("it holds no wave energy: every density is 0")

    if directional and heading is not None:
        reading = _gridded(frequency, heading, density)
    else:
        table.refuse(rate, repeated, "listed once")
        spread = table.numbers("spread") if "spread" in table else np.full(len(density), ASSUMED_SPREAD)
        table.refuse("spread", (spread < 0) | (spread > math.ceil(WIDEST_SPREAD)), f"from 0 to {WIDEST_SPREAD:.0f}°")
        reading = Reading(frequency, density, first=first_moment(0 * spread if heading is None else heading, spread))
    recipe = spectrum_recipe(replace(reading, notes=notes), name)
    assumed = {"heading": NO_HEADING} if heading is None else {}
    if not directional and "spread" not in table:
        assumed["spread"] = NO_SPREAD
    return replace(recipe, water=stated_water(table), assumed=assumed)


def _gridded(frequency: Floats, heading: Floats, density: Floats) -> Reading:
    """A row for each frequency and direction, as a table by both."""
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
    return Reading(bands, grid, sectors)
