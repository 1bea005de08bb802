"""Opening a sea from whatever the user has: a preset's name, a file, or options alone."""

import datetime
import difflib
import logging
import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from wavefield.base import checks
from wavefield.errors import InputError, ValidityWarning, log_note
from wavefield.options.declaration import list_in_signature
from wavefield.options.sea import SEA_OPTIONS, SeaOptions, given_options
from wavefield.seas.sea import Sea
from wavefield.seas.spectrum import Spectrum
from wavefield.sources.build import build_source
from wavefield.sources.conditions import Conditions
from wavefield.sources.presets import presets, recipe_from_options
from wavefield.sources.recipe import Recipe
from wavefield.sources.source import Source

if TYPE_CHECKING:
    import xarray as xr


@list_in_signature(SEA_OPTIONS)
def load(source: str | os.PathLike[str] | None = None, **options: Unpack[SeaOptions]) -> Sea:
    """The sea of a preset, or of any file that the command line takes. The keywords are its flags.

    They override what the preset or file says, and one that cannot apply is refused. What was chosen, assumed or
    left unread is logged as a warning to the "wavefield" logger. `current` is a speed in m/s or a `Current`, `bed`
    is a file's name or a `Bed`, and `doppler=False` is --no-doppler.

    With no preset or file, `hs` with `tp` is a JONSWAP sea, and `height` with `period` is a regular wave. Both are
    long-crested and in deep water unless told otherwise. If you give only one of a pair, the other comes from the `sea`
    or `regular` preset.

    - `hs` and `tp` scale any sea, and keep its shape. A focused group is sized by `height`, which is twice its crest.
    - `heading` turns the whole sea, but not its current. `depth` keeps the frequencies, and the wavelengths follow.
    - `spread` gives each of a spectrum's wave systems cos-2s spreading about its mean, and widens or narrows a set of
      components.
    - `record="all"`, or a span such as "2024-01-05T00:00/2024-01-06T12:00", gives one sea that follows up to 2,500 of a
      file's records, as `Sea.from_spectra` does, with t = 0 at the first. A date alone is the whole day, and either
      end may be left out. `hs`, `tp` and `heading` then change all the records alike, until the highest has them.
    - The current comes next, then the tile, the order or `steep`, the wall or the bed, and last the crest, which is
      therefore exact with its bound waves. A `bed` sets the depth, and a `slope` starts from it.
    - An option changes only its own part of what a scene or a sampled file states. `current=0`, `order=1` and `slope=0`
      remove those, and `crest=0` and `tile=0` remove a scene's. For a sum of currents, `current` scales them all,
      `current_heading` turns them together, and `current_profile` replaces them with one that has the same surface
      velocity.

    A sampled file stores the finished components, at their full height if it was ramped. So its crest cannot be
    removed, waves that a current or a bed dropped do not come back, and an option that changes its waves changes the
    crest too. A sampled sea that changes stays so: `record` is for files of spectra.
    """
    if unknown := [name for name in options if name not in SEA_OPTIONS]:
        raise TypeError(f"load() got an unexpected keyword argument {unknown[0]!r}")
    opened = open_source(source, **options)
    _log_notes(opened, opened.notes)
    return opened.sea


def open_source(source: str | os.PathLike[str] | None, **options: Unpack[SeaOptions]) -> Source:
    """Open a sea as `load` does, and return it with its spectrum, view settings, title and notes."""
    for name in options:
        checks.choice("option", name, SEA_OPTIONS)
    given = given_options(options)
    if "bed" in given:
        from wavefield.formats.bed import with_bed_read  # slow to import

        given = with_bed_read(given)
    return build_source(recipe_from_options(given) if source is None else _find_recipe(source, given), given)


def read_spectrum(
    source: "str | os.PathLike[str] | xr.Dataset | xr.DataArray",
    *,
    record: str | int | datetime.date | None = None,
    site: str | int | tuple[float, float] | None = None,
) -> Spectrum:
    """The spectrum in a buoy's or a model's file, a table, a scene, or a wavespectra Dataset or DataArray.

    `record` is a time (UTC), "first", "last" or an index from 0; `site` is an index from 0, a name, or
    (latitude, longitude). The default is the latest valid record at the first valid site. What had to be chosen
    or assumed is logged to the "wavefield" logger.
    """
    options = given_options({"record": record, "site": site})
    recipe = _find_recipe(source, {**options, "seed": 0})  # with a seed, a table that has phases is a spectrum
    if recipe.waves or recipe.groups or recipe.measured:
        raise InputError(f"{recipe.name} holds wave components or a record, not a spectrum; open it with load")
    if recipe.times:
        raise InputError(f"{recipe.name} is a sea that changes, not one spectrum; open it with load")
    if recipe.conditions != Conditions():
        unread = "a spectrum holds no current, order, bed, crest or tile, so those were left unread; load keeps them"
        drawing = {} if recipe.conditions.tile else recipe.drawing
        recipe = replace(recipe, conditions=Conditions(), drawing=drawing, notes=(*recipe.notes, unread))
    with warnings.catch_warnings(action="ignore", category=ValidityWarning):  # the water is not settled yet
        opened = build_source(recipe, options)
    assert opened.spectrum is not None
    _log_notes(opened, [note for note in opened.notes if note != recipe.assumed.get("depth")])
    return replace(opened.spectrum, depth=recipe.water.get("depth"))


def _find_recipe(source: object, options: dict[str, Any]) -> Recipe:
    known = presets()
    if isinstance(source, str) and not os.path.isfile(source):  # noqa: PTH113 (Path.is_file raises on long names)
        if source.lower() in known:
            return known[source.lower()]
        if (source.isalnum() or not source) and not os.path.exists(source):  # noqa: PTH110
            near = difflib.get_close_matches(source.lower(), known, n=1)
            hint = f" Did you mean {near[0]!r}?" if near else ""
            raise InputError(f"{source!r:.60} is neither a file nor a preset.{hint} Presets: {', '.join(known)}")
    from wavefield.formats.recognise import read_source  # imports xarray, which a preset can do without

    return read_source(source, options)


def _log_notes(opened: Source, notes: Iterable[str]) -> None:
    for note in notes:
        log_note(f"{opened.name}: {note}", logging.INFO if note in opened.confirmed else logging.WARNING)
