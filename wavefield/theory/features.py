"""What works with what: the features that a sea may have, and which of them each consumer of a sea serves.

A consumer is refused every feature that it does not list, so a new feature starts as one row of `FEATURES`.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple, Protocol

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.theory.bed import Bed
from wavefield.theory.change import History
from wavefield.theory.current import Current
from wavefield.theory.wall import Wall

_ONE_HEADING = 1e-6  # degrees


class SeaPhysics(Protocol):
    """The attributes of a `Sea` that decide its features."""

    @property
    def heading(self) -> Floats: ...
    @property
    def current(self) -> Current | None: ...
    @property
    def doppler(self) -> bool: ...
    @property
    def order(self) -> int: ...
    @property
    def lattice(self) -> float | None: ...
    @property
    def is_steep(self) -> bool: ...
    @property
    def bed(self) -> Bed | None: ...
    @property
    def breaking(self) -> bool: ...
    @property
    def _wall(self) -> Wall | None: ...
    @property
    def _history(self) -> History | None: ...


class Feature(NamedTuple):
    """Something that sets a sea apart from free, linear waves in still water."""

    is_in: Callable[[SeaPhysics], bool]
    clause: str  # completes "a sea that ..."
    flag: str  # removes it on the command line
    keyword: str  # removes it in Python
    part_of: str | None = None  # the feature whose removal removes this one too


FEATURES = {
    "current": Feature(
        lambda sea: sea.current is not None and any(part.speed for part in sea.current.parts),
        "has a current",
        "--current 0",
        "with_current(None)",
    ),
    "Doppler shift": Feature(
        lambda sea: sea.current is not None and sea.doppler and sea.current.speed > 0,
        "has a Doppler shift from its current",
        "--no-doppler",
        "doppler=False",
        part_of="current",
    ),
    "second order": Feature(lambda sea: sea.order == 2, "is of second order", "--order 1", "order=1"),
    "lattice": Feature(lambda sea: sea.lattice is not None, "tiles and loops", "--tile alone", "no repeat_period"),
    "steep": Feature(lambda sea: sea.is_steep, "is a stream-function wave", "--no-steep", "no steep()"),
    "wall": Feature(
        lambda sea: bool(sea._wall and sea._wall.reflection), "is reflected by a wall", "--reflection 0", "reflection=0"
    ),
    "bed": Feature(lambda sea: sea.bed is not None, "has a sloping bed", "--slope 0", "with_bed(None)"),
    "changing": Feature(
        lambda sea: sea._history is not None, "changes with time", "one --record of a file of spectra", "sea.at(t)"
    ),
}


class Support(NamedTuple):
    """How a consumer serves a feature. With a `note` it serves it in part, and with `only_if` for some seas only."""

    note: str = ""
    only_if: Callable[[SeaPhysics], bool] = lambda sea: True


class Consumer(NamedTuple):
    title: str
    serves: dict[str, Support]
    reason: str = ""  # why it refuses the features that it does not list
    instead: str = ""  # what to do, other than to remove the feature
    through: "ConsumerName" = "sample"  # what `instead` leads to, which must serve the sea


def is_long_crested(sea: SeaPhysics) -> bool:
    return bool(np.ptp((sea.heading - sea.heading[0] + 180) % 360) <= _ONE_HEADING)


def linear_reaches(current: Current | None) -> set[float]:
    """The depths, in m, at which the linear parts of a current end."""
    return {part.reach for part in current.parts if part.reach} if current else set()


def _runs_along_y(sea: SeaPhysics) -> bool:
    parts = sea.current.parts if sea.current else ()
    return all(abs(part.speed * math.cos(math.radians(part.heading))) <= 1e-9 for part in parts)


def _serve(*features: str, but: str = "") -> dict[str, Support]:
    return {name: _WHOLE for name in features if name != but}


_WHOLE = Support()
_WAVES = _serve(*FEATURES)
_ONE_DEPTH = _serve(*FEATURES, but="bed")
_FIELDS = _WAVES | {"second order": Support("Particles' displacements and positions are first order.")}
_PARTICLES = {name: support for name, support in _FIELDS.items() if name != "steep"}
_DRIFT = {name: support for name, support in _PARTICLES.items() if name != "bed"}
_PADDLES = {
    "bed": Support("The paddle stands in the depth at its x."),
    "changing": _WHOLE,
    "second order": Support("The paddle's motion is first order."),
    "wall": Support("The paddle follows the reflected waves too; sea.towards() leaves them out."),
}
_DRAWN_FLOW = _DRIFT | {
    "second order": Support("The surface has the bound waves, and the flow under it does not."),
    "changing": Support("The scales are those of the highest record, and any drift is the mean of all the records."),
}
_SLAB = _DRAWN_FLOW | {"bed": Support("The surf, the swash and any beach beyond the bed's end are illustrations.")}
_NO_WALL = {"wall": Support("The reflected waves are drawn, and the wall is not.")}
_LINEAR_ORBITS = "It moves the water on linear orbits.", "take the section or the cutaway"
_OPEN_WATER = "It moves the water on linear orbits, and has one depth out to the horizon.", _LINEAR_ORBITS[1]
_ANY_COMPONENTS = {"wall": _WHOLE}
_EXR_MAPS = {
    "changing": _WHOLE,
    "second order": Support(
        "These maps leave out the bound waves. Displacement is first order and already sharpens crests, so "
        "they would count twice; --format png has the second-order heights."
    ),
    "current": Support("The maps hold the waves on the current, but the current does not carry the points or foam."),
    "Doppler shift": _WHOLE,
    "lattice": _WHOLE,
    "steep": Support("The points move only up and down, and there is no foam."),
    "wall": _WHOLE,
}
_SEASTATE = {
    "current": Support(
        "SeaState has one linear current, so linear profiles must share one reach.",
        only_if=lambda sea: len(linear_reaches(sea.current)) <= 1,
    ),
    "Doppler shift": Support(
        "SeaState gives a Doppler shift only to a linear, long-crested sea.",
        only_if=lambda sea: sea.order == 1 and is_long_crested(sea),
    ),
    "second order": Support("SeaState adds the bound waves itself, and the report says where it differs."),
}
_CHANGING_ASHORE = Support(
    "Breaking is found for one sea state, so a sea that changes needs --no-breaking (breaking=False).",
    only_if=lambda sea: not sea.breaking,
)
_ALONG_THE_WALL = Support(
    "The current must not flow through the wall, so its heading must be 90° or 270°.", only_if=_runs_along_y
)
_FLOATING = {
    "wall": Support("The wall does not send back the section's own waves."),
    "current": Support("The current puts no force on the section."),
    "lattice": Support("The section answers each wave as it would a free wave of that frequency."),
}
_PILE = {"lattice": _WHOLE, "wall": Support("The wall does not send back the waves that the pile scatters.")}

_DEPTH_REASON = "It holds one depth."
_PILE_REASON = "The waves round a pile are solved at first order, and for still water of one depth."
_FLOATING_REASON = "Its forces are those of linear waves in still water of one depth."
_LIST_REASON = "It lists only steady, free, linear waves in still water of one depth."
_LIST_INSTEAD = "export it whole as .toml, write its fields with `wavefield sample`"
_SEASTATE_REASON = "SeaState makes only steady, free waves in one depth, with one heading at each frequency."
_SEASTATE_CREST = "SeaState's grid ends at still water, so under a crest its stretching stands in for the true flow."
_MOVED_APART = "SeaState has one heading for each frequency, so images are moved apart and the pattern drifts."
_SEASTATE_INSTEAD = "write its kinematics with `wavefield sample --format seastate`"

ConsumerName = Literal[
    "steep", "wall", "bed", "crest", "tile", "loop",
    "sample", "particles", "drift", "paddles", "as_jax", "varied as_jax", "Cylinder", "FloatingSection",
    "cutaway", "section", "cloud", "ocean", "underwater", "pile", "body",
    ".toml", ".Comp", ".Elev", ".swd", ".txt", ".csv",
    "netcdf", "zarr", "csv", "vtk", "npz", "openfoam", "openfoam-initial", "seastate", "exr", "png",
]  # fmt: skip

CONSUMERS: dict[ConsumerName, Consumer] = {
    "steep": Consumer(
        "a steep wave",
        _serve("current", "Doppler shift", "steep"),
        "It is one steady wave, with its own harmonics and wavelength.",
    ),
    "wall": Consumer(
        "a wall",
        _serve("Doppler shift", "second order", "lattice", "wall", "changing") | {"current": _ALONG_THE_WALL},
        "It adds mirror images over a flat bed, and steep waves do not add.",
    ),
    "bed": Consumer(
        "a sloping bed",
        {"bed": _WHOLE, "changing": _CHANGING_ASHORE},
        "Its theory is that of free, linear waves in still water.",
    ),
    "crest": Consumer(
        "a design crest",
        _serve("current", "Doppler shift", "second order", "lattice"),
        "It is placed among steady, free waves in one depth, and would break a wall's symmetry.",
    ),
    "tile": Consumer(
        "a tile",
        _serve("current", "Doppler shift", "second order", "lattice", "wall"),
        "It moves steady, free waves in one depth until they repeat.",
    ),
    "loop": Consumer("a loop", _serve(*FEATURES, but="changing"), "It must end as it began."),
    "sample": Consumer("`sample`, `probe` or `evaluator`", _FIELDS),
    "particles": Consumer(
        "a particle's displacement or position",
        _PARTICLES,
        "Its particles do not follow the closed orbits of linear theory.",
        "integrate its velocity",
    ),
    "drift": Consumer("drift", _DRIFT, "The shore sends a flow back that linear theory lacks.", "leave out the drift"),
    "paddles": Consumer("a paddle's motion", _PADDLES, "A paddle's theory is that of free waves in still water."),
    "as_jax": Consumer("`as_jax`", {name: support for name, support in _FIELDS.items() if name != "changing"}),
    "varied as_jax": Consumer(
        "`as_jax` with a changed tp, heading or depth",
        {name: _FIELDS[name] for name in ("current", "Doppler shift", "second order")},
        "The change would undo what makes it so.",
        "load it with that value",
    ),
    "Cylinder": Consumer("`Cylinder`", _PILE, _PILE_REASON),
    "FloatingSection": Consumer("`FloatingSection`", _FLOATING, _FLOATING_REASON),
    "cutaway": Consumer("the cutaway view", _SLAB | {"steep": _WHOLE}),
    "section": Consumer("the section view", _SLAB | {"steep": _WHOLE}),
    "cloud": Consumer("the cloud view", _SLAB, *_LINEAR_ORBITS),
    "underwater": Consumer("the underwater view", _DRAWN_FLOW | _NO_WALL, *_OPEN_WATER),
    "ocean": Consumer("the ocean view", _DRIFT | {"second order": _WHOLE} | _NO_WALL, *_OPEN_WATER),
    "pile": Consumer("a view with a pile", _PILE, _PILE_REASON, "leave out the pile"),
    "body": Consumer("a view with a body", _FLOATING, _FLOATING_REASON, "leave out the body"),
    ".toml": Consumer("a .toml export", _WAVES),
    ".Comp": Consumer(
        "a .Comp export", _SEASTATE | {"wall": Support(_MOVED_APART)}, _SEASTATE_REASON, _SEASTATE_INSTEAD, "seastate"
    ),
    ".Elev": Consumer("an .Elev export", _SEASTATE, _SEASTATE_REASON, _SEASTATE_INSTEAD, "seastate"),
    ".swd": Consumer("a .swd export", _ANY_COMPONENTS, _LIST_REASON, _LIST_INSTEAD),
    ".txt": Consumer("a .txt export", _ANY_COMPONENTS, _LIST_REASON, _LIST_INSTEAD),
    ".csv": Consumer("a .csv export", _ANY_COMPONENTS, _LIST_REASON, _LIST_INSTEAD),
    "netcdf": Consumer("`--format netcdf`", _FIELDS),
    "zarr": Consumer("`--format zarr`", _FIELDS),
    "csv": Consumer("`--format csv`", _FIELDS),
    "vtk": Consumer("`--format vtk`", _FIELDS),
    "npz": Consumer("`--format npz`", _FIELDS),
    "openfoam": Consumer("`--format openfoam`", _ONE_DEPTH, _DEPTH_REASON),
    "openfoam-initial": Consumer("`--format openfoam-initial`", _ONE_DEPTH, _DEPTH_REASON),
    "seastate": Consumer("`--format seastate`", _ONE_DEPTH | {"steep": Support(_SEASTATE_CREST)}, _DEPTH_REASON),
    "png": Consumer("`--format png`", _ONE_DEPTH, _DEPTH_REASON),
    "exr": Consumer("`--format exr`", _EXR_MAPS, _DEPTH_REASON),
}


def features_of(sea: SeaPhysics) -> list[str]:
    return [name for name, feature in FEATURES.items() if feature.is_in(sea)]


def _find_unserved(sea: SeaPhysics, consumer: ConsumerName) -> list[str]:
    serves = CONSUMERS[consumer].serves
    return [name for name in features_of(sea) if name not in serves or not serves[name].only_if(sea)]


def check_features(sea: SeaPhysics, consumer: ConsumerName) -> None:
    """Refuse a sea that has a feature which the consumer does not serve, and give the reason and the remedy."""
    title, serves, reason, instead, through = CONSUMERS[consumer]
    unserved = _find_unserved(sea, consumer)
    refused = {name: FEATURES[name] for name in unserved if FEATURES[name].part_of not in unserved}
    if not refused:
        return
    reasons = dict.fromkeys(serves[name].note if name in serves else reason for name in refused)
    clauses, flags, keywords = zip(*((it.clause, it.flag, it.keyword) for it in refused.values()), strict=True)
    lead = "Otherwise" if refused.keys() <= serves.keys() else "To go on"  # a condition is itself a remedy
    other_way = f"{instead}, or " if instead and not _find_unserved(sea, through) else ""
    removal = f"give {' and '.join(flags)} (in Python, {' and '.join(keywords)})"
    sentences = (
        f"{title} cannot take a sea that {' and '.join(clauses)}.",
        *filter(None, reasons),
        f"{lead}, {other_way}{removal}",
    )
    raise InputError(" ".join(sentences))


def partial_notes(sea: SeaPhysics, consumer: ConsumerName) -> list[str]:
    """The notes on those of the sea's features that the consumer serves only in part."""
    present = features_of(sea)
    return [support.note for name, support in CONSUMERS[consumer].serves.items() if name in present and support.note]
