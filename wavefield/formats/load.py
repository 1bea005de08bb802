"""Opening a sea from whatever the user has: a preset's name, a file, or options alone."""

import datetime
import difflib
import logging
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from wavefield import checks
from wavefield.errors import InputError
from wavefield.formats.recognise import read_file
from wavefield.seas.overrides import Source, made, settled
from wavefield.seas.presets import described, presets
from wavefield.seas.recipe import Recipe
from wavefield.seas.sea import Sea

OPTIONS = (
    *("hs", "tp", "gamma", "spread", "height", "period", "heading", "coming_from"),
    *("depth", "components", "seed", "record", "site", "cutoff"),
)


def load(
    source: str | os.PathLike[str] | None = None,
    *,
    hs: float | None = None,
    tp: float | None = None,
    gamma: float | None = None,
    spread: float | None = None,
    height: float | None = None,
    period: float | None = None,
    heading: float | None = None,
    coming_from: float | None = None,
    depth: float | None = None,
    components: int | None = None,
    seed: int | None = None,
    record: str | int | datetime.date | None = None,
    site: str | int | tuple[float, float] | None = None,
    cutoff: float | None = None,
) -> Sea:
    """The sea of a preset, or of any file that the command line takes. The keywords are its flags.

    They override what the preset or file says, and one that cannot apply is refused. What had to be chosen or
    assumed is logged to the "wavefield" logger.
    """
    arguments = locals()
    opened = open_source(source, **{name: arguments[name] for name in OPTIONS})
    _log(opened.name, opened.notes, opened.assumed)
    return opened.sea


def open_source(source: str | os.PathLike[str] | None, **options: Any) -> Source:
    """As `load`, with the spectrum, the view, a title and the notes beside the sea."""
    for name in options:
        checks.choice("option", name, OPTIONS)
    given = settled(options)
    return made(described(given) if source is None else _recipe(source, given), given)


def _recipe(source: str | os.PathLike[str], options: dict[str, Any]) -> Recipe:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a sea is loaded from a preset's name or a file's name; got {type(source).__name__}")
    known = presets()
    if isinstance(source, str) and not os.path.isfile(source):  # noqa: PTH113 (Path.is_file raises on long names)
        if source.lower() in known:
            return known[source.lower()]
        if (source.isalnum() or not source) and not os.path.exists(source):  # noqa: PTH110
            near = difflib.get_close_matches(source.lower(), known, n=1)
            hint = f" Did you mean {near[0]!r}?" if near else ""
            raise InputError(f"{source!r:.60} is neither a file nor a preset.{hint} Presets: {', '.join(known)}")
    return read_file(Path(source), options)


def _log(name: str, notes: Iterable[str], assumed: Iterable[str]) -> None:
    for note in notes:
        logging.getLogger("wavefield").log(logging.WARNING if note in assumed else logging.INFO, "%s: %s", name, note)
