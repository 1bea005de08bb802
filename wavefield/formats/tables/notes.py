"""What a reader of a table must say aloud: units that it assumed, columns that it left, and figures that disagree."""

import difflib
import math
import re
from collections.abc import Mapping

from wavefield.base import checks
from wavefield.errors import InputError
from wavefield.formats.tables.columns import QUANTITIES, quote_names, spell_unit
from wavefield.formats.tables.preamble import read_setting
from wavefield.formats.tables.table import Table
from wavefield.seas.sea import summary_of
from wavefield.sources.recipe import Formula, Recipe

_HS_TOLERANCE = 0.05
_DIRECTION_TOLERANCE = 10.0  # degrees
# A column that is renamed to one of these must also have its convention.
_MEANINGS = {
    "phase": "ψ in a cos(ωt + ψ); for the other sign, name it phase lag",
    "heading": "where the waves go, counter-clockwise from +x; for a compass direction, name it coming_from",
}


def notes_on_unstated_units(
    table: Table, read: tuple[str, ...], units: Mapping[str, dict[str, float]] = {}
) -> tuple[str, ...]:
    """A note of the units that are not in the header: the title's, or else the first of each quantity's."""
    assumed: list[str] = []
    titled: list[str] = []
    for quantity in read:
        known = units.get(quantity, QUANTITIES[quantity][1])
        if known and quantity in table and not (found := table.columns[table.index(quantity)]).unit:
            unit = table.unit(table.index(quantity), known)
            (titled if unit else assumed).append(
                f"{spell_unit(unit or next(iter(known)))} for {found.label or quantity!r:.30}"
            )
    notes = {
        f"took units from its title: {', '.join(titled)}": titled,
        f"assumed units: {', '.join(assumed)}; give others in the header, in brackets": assumed,
    }
    return tuple(note for note, columns in notes.items() if columns)


def notes_on_unread_labels(labels: list[str]) -> tuple[str, ...]:
    return (f"left unread: {quote_names(labels)}",) if labels else ()


def notes_on_unread_columns(table: Table, read: tuple[str, ...]) -> tuple[str, ...]:
    """A note of the columns left unread. One that looks like a slip for a missing column is refused."""
    both = "heading" in table and "coming_from" in table
    left = [c for c in table.columns if c.label and (c.quantity not in read or (both and c.quantity == "coming_from"))]
    missing = [quantity for quantity in read if quantity not in table]
    for label in (found.label for found in left if found.quantity is None):
        word = re.split(r"[ (\[_]", label.lower())[0]
        if near := difflib.get_close_matches(word, missing, n=1, cutoff=0.75):
            meaning = f" That is {_MEANINGS[near[0]]}." if near[0] in _MEANINGS else ""
            raise InputError(f"unknown column {label!r:.40}. Did you mean {near[0]!r}?{meaning}")
    return notes_on_unread_labels([found.label for found in left])


def notes_on_disagreements(table: Table, recipe: Recipe) -> tuple[str, ...]:
    """A note for each of the title's Hs and mean direction that is not that of what was read."""
    hs, heading, coming_from, either = (
        _read_figure(table, name) for name in ("hs", "mean heading", "mean coming_from", "mean direction")
    )
    if recipe.measured or (hs, heading, coming_from, either) == (None,) * 4:
        return ()
    read = summary_of(recipe.waves[0]) if recipe.waves else recipe.spectra[0]
    assert not isinstance(read, Formula)
    notes = []
    if hs is not None and abs(read.hs - hs) > _HS_TOLERANCE * hs:
        notes.append(f"its title says Hs {hs:.3g} m, but its rows give {read.hs:.3g} m; check their units")
    origin = checks.opposite_convention(read.heading)
    for stated, meanings in ((heading, [read.heading]), (coming_from, [origin]), (either, [read.heading, origin])):
        if stated is not None and all(abs(math.remainder(m - stated, 360)) > _DIRECTION_TOLERANCE for m in meanings):
            notes.append(
                f"its title gives a direction of {stated:.0f}°, but it was read as heading {read.heading:.0f}°, "
                f"from {origin:.0f}°; turn it with --heading or --coming-from"
            )
    return tuple(notes)


def _read_figure(table: Table, name: str) -> float | None:
    """The figure that the table states, or None if it is unreadable: it is only compared, so it refuses no file."""
    try:
        value = read_setting(table, name)
    except InputError:
        return None
    return value if value is not None and math.isfinite(value) else None
