"""The flags that describe or change a sea, shared by every command that takes one."""

import sys
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated

from cyclopts import Group, Parameter

if TYPE_CHECKING:
    from wavefield.seas.overrides import Source

SEA_HELP = (
    "A file (spectrum, record, components, scene or sampled output) or a preset: "
    "sea, regular, swell, storm, crossing, shallow, standing, focused, group, flume or splash."
)

_WAVES = Group("Waves (these override a preset or file)", sort_key=10)
_DRAWING = Group("Drawing components from a spectrum", sort_key=11)
_CONDITIONS = Group("Current, second order, design crest and tile", sort_key=12)
_FILES = Group("Choosing within a file", sort_key=13)
_NEGATIVE = Parameter(allow_leading_hyphen=True)  # a southern position, -33.9,18.4, is not a flag


def _flag(group: Group, text: str) -> Parameter:
    return Parameter(group=group, help=text)


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class SeaOptions:
    hs: Annotated[float | None, _flag(_WAVES, "Significant height, in m. With --tp and no SEA: a JONSWAP sea.")] = None
    tp: Annotated[float | None, _flag(_WAVES, "Peak period, in s.")] = None
    gamma: Annotated[float | None, _flag(_WAVES, "JONSWAP peak enhancement; 3.3 is usual, 1 is Bretschneider.")] = None
    spread: Annotated[float | None, _flag(_WAVES, "Directional spread, in degrees; 0 is long-crested.")] = None
    height: Annotated[float | None, _flag(_WAVES, "Crest-to-trough height of a regular wave, in m.")] = None
    period: Annotated[float | None, _flag(_WAVES, "Period of a regular wave, in s.")] = None
    heading: Annotated[float | None, _flag(_WAVES, "Direction of travel: degrees counter-clockwise from +x.")] = None
    coming_from: Annotated[float | None, _flag(_WAVES, "Or the compass direction the waves come from.")] = None
    depth: Annotated[float | None, _flag(_WAVES, "Water depth, in m; inf is deep water.")] = None
    components: Annotated[int | None, _flag(_DRAWING, "How many to draw; 1024 unless a scene says.")] = None
    seed: Annotated[int | None, _flag(_DRAWING, "Chooses the random sea; 0 unless a scene says.")] = None
    repeat_period: Annotated[float | None, _flag(_DRAWING, "Make the sea repeat after this many seconds.")] = None
    record: Annotated[
        str | None,
        _flag(
            _FILES,
            "A time (2020-06-01T00:50, in UTC), first, last, or an index from 0. In a record with gaps: which stretch.",
        ),
    ] = None
    site: Annotated[str | None, _flag(_FILES, "An index from 0, a name, or latitude,longitude."), _NEGATIVE] = None
    cutoff: Annotated[
        str | None, _flag(_FILES, "Keep a record's frequencies up to this, in Hz; 0.02:0.5 or 0.02: drops a tide too.")
    ] = None
    column: Annotated[str | None, _flag(_FILES, "The gauge to read: its name, or its column's number from 1.")] = None
    rate: Annotated[float | None, _flag(_FILES, "Samples a second, for a record with no time column.")] = None
    sensor_z: Annotated[
        float | None, _flag(_FILES, "Height of a pressure sensor above still water, in m: -9.5 is 9.5 m down.")
    ] = None
    current: Annotated[float | None, _flag(_CONDITIONS, "Speed of a current at the surface, in m/s; 0 is none.")] = None
    current_heading: Annotated[
        float | None, _flag(_CONDITIONS, "Where it flows to: degrees counter-clockwise from +x.")
    ] = None
    current_profile: Annotated[
        str | None, _flag(_CONDITIONS, "How it falls with depth: uniform (if not given), power (1/7) or linear.")
    ] = None
    current_reach: Annotated[
        float | None, _flag(_CONDITIONS, "The depth at which a linear current has fallen to nothing, in m.")
    ] = None
    doppler: Annotated[
        bool | None,
        _flag(_CONDITIONS, "Whether the current changes the wavelengths; it does unless a scene or file says."),
        Parameter(negative="--no-doppler"),
    ] = None
    order: Annotated[int | None, _flag(_CONDITIONS, "1 is linear; 2 adds the sum and difference waves.")] = None
    pair_cutoff: Annotated[
        float | None, _flag(_CONDITIONS, "At second order, pair the components up to this, in Hz; inf is all.")
    ] = None
    crest: Annotated[float | None, _flag(_CONDITIONS, "Put a crest of exactly this many m at the origin.")] = None
    crest_time: Annotated[float | None, _flag(_CONDITIONS, "When that crest comes, in s; 0 if not given.")] = None
    tile: Annotated[
        float | None,
        _flag(_CONDITIONS, "Make the sea repeat after this many m along x and y; with --repeat-period it loops too."),
    ] = None


def open_sea(sea: str | None, options: SeaOptions | None) -> "Source":
    """Open a command's SEA, and say on standard error what was chosen or assumed."""
    from wavefield.formats.load import open_source

    source = open_source(sea, **asdict(options or SeaOptions()))
    for note in source.notes:
        print(f"note: {note}", file=sys.stderr)
    return source
