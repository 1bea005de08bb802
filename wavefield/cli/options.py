"""The flags that describe or change a sea, shared by every command that takes one."""

import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from cyclopts import Group

from wavefield.cli.flags import make_flag, make_flag_set
from wavefield.options.sea import SEA_OPTIONS, Stage

if TYPE_CHECKING:
    from wavefield.sources.source import Source

SEA_HELP = (
    "A file (spectrum, record, components, scene or sampled output) or a preset: "
    "sea, regular, swell, storm, crossing, shallow, standing, focused, group, flume, beach or splash."
)

_WAVES = Group("Waves (these override a preset or file)", sort_key=10)
_GROUPS: dict[Stage, Group] = {
    "waves": _WAVES,
    "water": _WAVES,
    "drawing": Group("Drawing components from a spectrum", sort_key=11),
    "conditions": Group("Current, nonlinear waves, wall, bed, design crest and tile", sort_key=12),
    "reading": Group("Choosing within a file", sort_key=13),
}

SeaOptions: Any = make_flag_set(
    "SeaOptions", [make_flag(option, _GROUPS[option.stage]) for option in SEA_OPTIONS.values()]
)


def open_sea(sea: str | None, options: SeaOptions | None) -> "Source":
    """Open a command's SEA, and say on standard error what was chosen or assumed."""
    from wavefield.formats.load import open_source

    source = open_source(sea, **asdict(options or SeaOptions()))
    for note in source.notes:
        print(f"note: {note}", file=sys.stderr)
    return source
