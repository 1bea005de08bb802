"""The options that describe or change a sea: the keywords of `load`, the flags of a SEA, and the keys of a scene.

An option's stage says which step of `sources/build.py` takes it, where --help lists it and where a scene keeps it.
That step checks the value against its type and bounds. An option that goes to a public function, as `gamma` goes to
`jonswap`, is checked there and states no bounds here.
"""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, Literal, TypedDict

from wavefield.base import checks
from wavefield.base.cutoff import Cutoff
from wavefield.errors import InputError
from wavefield.options.declaration import Option, read_options
from wavefield.seas.definition import MAX_AMPLITUDE
from wavefield.theory.bed import Bed
from wavefield.theory.current import Current, CurrentProfile
from wavefield.theory.dispersion import PERIOD_RANGE
from wavefield.theory.lattice import SIDE_RANGE

Stage = Literal["reading", "water", "waves", "drawing", "conditions"]

_PERIODS = {"above": 0, "least": PERIOD_RANGE[0], "most": PERIOD_RANGE[1]}
_SHARES = {"least": 0, "most": 1}
_SIDES = {"above": 0, "least": SIDE_RANGE[0], "most": SIDE_RANGE[1]}


@dataclass(frozen=True)
class SeaOption(Option):
    stage: Stage
    _: KW_ONLY
    moves_waves: bool = False  # whether it changes the wave vectors, which takes a sea off its lattice
    purpose: str = ""  # of an option for reading, to explain why a source that has no use for it refuses it


class SeaOptions(TypedDict, total=False):
    """The keywords of `load`. None is the same as leaving one out."""

    hs: Annotated[float | None, SeaOption("Significant height, in m. With --tp and no SEA: a JONSWAP sea.", "waves")]
    tp: Annotated[float | None, SeaOption("Peak period, in s.", "waves", moves_waves=True)]
    gamma: Annotated[float | None, SeaOption("JONSWAP peak enhancement; 3.3 is usual, 1 is Bretschneider.", "waves")]
    spread: Annotated[
        float | None, SeaOption("Directional spread, in degrees; 0 is long-crested.", "waves", moves_waves=True)
    ]
    height: Annotated[
        float | None,
        SeaOption(
            "Crest-to-trough height of a regular wave, in m.", "waves", bounds={"least": 0, "most": 2 * MAX_AMPLITUDE}
        ),
    ]
    period: Annotated[
        float | None, SeaOption("Period of a regular wave, in s.", "waves", bounds=_PERIODS, moves_waves=True)
    ]
    heading: Annotated[
        float | None, SeaOption("Direction of travel: degrees counter-clockwise from +x.", "waves", moves_waves=True)
    ]
    coming_from: Annotated[float | None, SeaOption("Or the compass direction the waves come from.", "waves")]
    depth: Annotated[float | None, SeaOption("Water depth, in m; inf is deep water.", "water", moves_waves=True)]
    density: Annotated[
        float | None, SeaOption("Water density, in kg/m³; 1025 unless the SEA says, and fresh water is 1000.", "water")
    ]

    components: Annotated[int | None, SeaOption("How many to draw; 1024 unless a scene says.", "drawing")]
    seed: Annotated[int | None, SeaOption("Chooses the random sea; 0 unless a scene says.", "drawing")]
    repeat_period: Annotated[
        float | None, SeaOption("Make the sea repeat after this many seconds.", "drawing", bounds=_PERIODS)
    ]

    record: Annotated[
        str | int | datetime.date | None,
        SeaOption(
            "A time (2020-06-01T00:50, in UTC), first, last, or an index from 0; or all, or FROM/TO, for a sea that "
            "follows the records. In a record with gaps: which stretch.",
            "reading",
            purpose="it chooses a time in a file of spectra, or a stretch of a record with gaps",
        ),
    ]
    site: Annotated[
        str | int | tuple[float, float] | None,
        SeaOption(
            "An index from 0, a name, or latitude,longitude.",
            "reading",
            signed=True,
            purpose="it chooses a place in a file of spectra",
        ),
    ]
    cutoff: Annotated[
        Cutoff | None,
        SeaOption(
            "Keep a record's frequencies up to this, in Hz; 0.02:0.5 or 0.02: drops a tide too.",
            "reading",
            purpose="it drops the noise or the tide of a record",
        ),
    ]
    column: Annotated[
        str | int | Sequence[str | int] | None,
        SeaOption(
            "The gauge to read: its name, or its column's number from 1. With --gauge-x, several: WG1,WG2,WG3.",
            "reading",
            purpose="it chooses a gauge in a record",
        ),
    ]
    gauge_x: Annotated[
        str | Sequence[float] | None,
        SeaOption(
            "Where several gauges stand along a flume, in m, as 3,3.2,3.6: separates incident and reflected waves.",
            "reading",
            signed=True,
            purpose="it places the gauges of a record",
        ),
    ]
    rate: Annotated[
        float | None,
        SeaOption(
            "Samples a second, for a record with no time column.",
            "reading",
            purpose="it times a record that has no time column",
        ),
    ]
    sensor_z: Annotated[
        float | None,
        SeaOption(
            "Height of a pressure sensor above still water, in m: -9.5 is 9.5 m down.",
            "reading",
            purpose="it places the sensor of a pressure record",
        ),
    ]

    current: Annotated[
        float | Current | None,
        SeaOption("Speed of a current at the surface, in m/s; 0 is none.", "conditions", bounds={"least": 0}),
    ]
    current_heading: Annotated[
        float | None, SeaOption("Where it flows to: degrees counter-clockwise from +x.", "conditions")
    ]
    current_profile: Annotated[
        CurrentProfile | None,
        SeaOption("How it falls with depth: uniform (if not given), power (1/7) or linear.", "conditions"),
    ]
    current_reach: Annotated[
        float | None, SeaOption("The depth at which a linear current has fallen to nothing, in m.", "conditions")
    ]
    doppler: Annotated[
        bool | None,
        SeaOption("Whether the current changes the wavelengths; it does unless a scene or file says.", "conditions"),
    ]
    order: Annotated[
        int | None,
        SeaOption("1 is linear; 2 adds the sum and difference waves.", "conditions", bounds={"least": 1, "most": 2}),
    ]
    pair_cutoff: Annotated[
        float | None,
        SeaOption(
            "At second order, pair the components up to this, in Hz; inf is all.",
            "conditions",
            bounds={"above": 0, "infinite": True},
        ),
    ]
    steep: Annotated[
        bool | None, SeaOption("Make a regular wave the stream function's, true up to its surface.", "conditions")
    ]
    wall: Annotated[float | None, SeaOption("Put a wall along y at this x, in m.", "conditions")]
    reflection: Annotated[
        float | None,
        SeaOption("The share of the amplitude that the wall sends back; 1 if not given.", "conditions", bounds=_SHARES),
    ]
    bed: Annotated[
        str | os.PathLike[str] | Bed | None,
        SeaOption("A table of x and depth: the waves come ashore along +x from its first point.", "conditions"),
    ]
    slope: Annotated[
        float | str | None,
        SeaOption("Or a plane beach, as 1/50, that rises from the sea's depth at x = 0; 0 is no bed.", "conditions"),
    ]
    breaking: Annotated[
        bool | None, SeaOption("Whether waves break on that bed; they do unless a scene or file says.", "conditions")
    ]
    crest: Annotated[
        float | None,
        SeaOption(
            "Put a crest of exactly this many m at the origin.",
            "conditions",
            bounds={"least": 0, "most": MAX_AMPLITUDE},
        ),
    ]
    crest_time: Annotated[float | None, SeaOption("When that crest comes, in s; 0 if not given.", "conditions")]
    tile: Annotated[
        float | None,
        SeaOption(
            "Make the sea repeat after this many m along x and y; with --repeat-period it loops too.",
            "conditions",
            bounds=_SIDES,
        ),
    ]


class _SceneOnlyOptions(TypedDict, total=False):
    """The keys of a scene that are neither keywords nor flags."""

    amplitudes: Annotated[str | None, SeaOption("Whether the amplitudes are fixed or rayleigh.", "drawing")]
    lattice: Annotated[float | None, SeaOption("The side of a stored looping tile, in m.", "conditions", bounds=_SIDES)]
    crest_x: Annotated[float | None, SeaOption("Where along x the design crest comes, in m.", "conditions")]
    crest_y: Annotated[float | None, SeaOption("Where along y the design crest comes, in m.", "conditions")]


SEA_OPTIONS: dict[str, SeaOption] = read_options(SeaOptions)
SCENE_OPTIONS: dict[str, SeaOption] = SEA_OPTIONS | read_options(_SceneOnlyOptions)


def options_of_stage(*stages: Stage) -> tuple[str, ...]:
    """The names of the options that these stages take, including those that only a scene can give."""
    return tuple(name for name, option in SCENE_OPTIONS.items() if option.stage in stages)


def given_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given, with a compass direction turned into a heading."""
    given = {name: value for name, value in options.items() if value is not None}
    if "coming_from" in given:
        given["heading"] = checks.travel_heading(given.get("heading"), given.pop("coming_from"))
    for irregular, regular in (("hs", "height"), ("tp", "period")):
        if irregular in given and regular in given:
            raise InputError(f"give --{irregular}, for an irregular sea, or --{regular}, for a regular wave; not both")
    return given
