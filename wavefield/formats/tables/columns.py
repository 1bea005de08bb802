"""The names and units that a table's columns may have."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from wavefield.errors import InputError

_DEGREES = math.degrees(1)
_MOST_QUOTED = 12


def _units(*groups: tuple[str, float]) -> dict[str, float]:
    return {unit: factor for spellings, factor in groups for unit in spellings.split()}


# Each maps a unit to the factor that gives the project's own, which comes first.
LENGTH = _units(
    ("m metre metres meter meters", 1), ("cm", 0.01), ("mm", 0.001), ("km", 1000), ("ft feet foot", 0.3048)
) | _units(("in inch inches", 0.0254))
TIME = _units(("s sec secs second seconds", 1), ("ms msec", 0.001), ("min minutes", 60), ("h hr hours", 3600)) | _units(
    ("days day d", 86400)
)
ANGLE = _units(("deg degree degrees ° o degt degtrue", 1), ("rad radian radians", _DEGREES))
OMEGA = _units(("rad/s rad/sec rads-1 rads radps 1/s s-1", 1), ("hz", 2 * math.pi))
FREQUENCY = _units(("hz 1/s s-1", 1), ("rad/s rad/sec rads-1 rads radps", 1 / (2 * math.pi)))
PRESSURE = _units(
    ("pa n/m2", 1), ("hpa mbar", 100), ("kpa", 1e3), ("psi", 6894.757), ("dbar decibar", 1e4), ("bar", 1e5)
)
DENSITY = _units(("m2/hz m2s m2hz m2hz-1", 1), ("cm2/hz cm2s", 1e-4), ("m2s/rad m2/rad/s m2srad-1", 2 * math.pi))
# Against ω, a second is one over a radian a second.
ANGULAR_DENSITY = DENSITY | _units(("m2s", 2 * math.pi), ("cm2s", 2e-4 * math.pi))
DIRECTIONAL_DENSITY = _units(
    ("m2/hz/deg m2/hz/degree m2s/deg m2s/degree m2sdeg-1 m2sdegree-1", 1), ("m2/hz/rad m2s/rad m2srad-1", 1 / _DEGREES)
)

MOMENTS = ("a1", "b1", "a2", "b2")
QUALITY = r"(?<![a-z])(?:flags?|qc|quality)(?![a-z])"  # in the label of a column of quality flags

# quantity: (the other names that it goes by, its units)
QUANTITIES: dict[str, tuple[str, dict[str, float]]] = {
    "x": ("easting xcoord xcoordinate xpos xposition", LENGTH),
    "y": ("northing ycoord ycoordinate ypos yposition", LENGTH),
    "z": ("zcoord zcoordinate zpos zposition", LENGTH),
    "name": ("label id point pointname pointid node probe gauge sensor station tag", {}),
    "date": ("", {}),
    "time": ("t timestamp datetime elapsed elapsedtime seconds epoch epochtime utc timeutc", TIME),
    "gps_time": ("gpsepochtime", TIME),
    "year": ("", {}),
    "month": ("", {}),
    "day": ("", {}),
    "hour": ("", {}),
    "minute": ("min", {}),
    "second": ("sec", {}),
    "millisecond": ("msec milisec millisec", {}),
    "eta": (
        "η ζ zeta elevation elev surface surfaceelevation freesurface freesurfaceelevation waveelevation waveelev "
        "wave1elev seasurfaceelevation waterlevel level heave outz",
        LENGTH,
    ),
    "pressure": ("p pres press seapressure waterpressure head pressurehead", PRESSURE | LENGTH),
    "amplitude": ("a amp waveamplitude", LENGTH),
    "height": ("h waveheight", LENGTH),
    "omega": ("ω w angularfrequency", OMEGA),
    "frequency": ("f freq wavefrequency", FREQUENCY),
    "period": ("waveperiod", TIME),
    "heading": ("β beta waveheading", ANGLE),
    "coming_from": ("from fromdirection directionfrom", ANGLE),
    "direction": ("dir θ theta angle wavedirection meandirection", ANGLE),
    "phase": ("ψ φ psi phi phaseangle wavephase phaselag phasedelay phaselead", ANGLE),
    "density": ("s sf sω e ef efth psd spectrum spectraldensity variancedensity energydensity", DENSITY),
    "spread": ("spreading directionalspread dspr", ANGLE),
    "depth": ("waterdepth", LENGTH),
    **{moment: ("", {}) for moment in MOMENTS},
}
_NAMES = {name: key for key, (others, _) in QUANTITIES.items() for name in (key.replace("_", ""), *others.split())}
_UNITS = {unit for _, units in QUANTITIES.values() for unit in units} | set(DIRECTIONAL_DENSITY)


class TableColumn(NamedTuple):
    label: str  # as typed
    quantity: str | None = None
    unit: str = ""


def parse_column_label(label: str) -> TableColumn:
    """Parse a header cell, such as `Time (s)`, `eta_m`, `x [ft]`, `z/m` or `Heading in deg`."""
    text = unicodedata.normalize("NFKC", label[:200]).lower().strip()
    if function := re.match(r"(s|e|eta|η)\((f|ω|w|omega|t)\)", text):
        text = function[1] + text[function.end() :]
    if bracketed := re.fullmatch(r"([^(\[]+)[(\[](.*)[)\]]", text):
        return TableColumn(label, _find_quantity(bracketed[1]), unit_of(bracketed[2]))
    if quantity := _find_quantity(text):
        return TableColumn(label, quantity)
    for mark in re.finditer(r" in |[ _/,]", text):
        if (quantity := _find_quantity(text[: mark.start()])) and (unit := unit_of(text[mark.end() :])) in _UNITS:
            return TableColumn(label, quantity, unit)
    # Any name may have a unit among its later words, as gauge1_ft has. "in" may be the incident wave.
    words = re.split(r"[ _,.-]+|/(?!s)", text)[1:]
    units = (word for word in words if word != "in" and (word in LENGTH | PRESSURE or "/" in word))
    return TableColumn(label, unit=next(units, ""))


def unit_of(text: str) -> str:
    """A unit in the spelling that the tables above use. Words after a known one, as in `m above MSL`, are dropped."""
    text = unicodedata.normalize("NFKC", text).lower().replace("−", "-")
    whole = re.sub(r"[\s^*·_.()\[\]]", "", text)
    first = re.split(r"[\s,]+", text.strip(" (["))[0]
    return "" if whole == "-" else first if whole not in _UNITS and first in _UNITS else whole


def spell_unit(unit: str) -> str:
    """A unit with its capitals, for a message."""
    return unit.replace("hz", "Hz").replace("pa", "Pa")


def quote_names(names: Iterable[object]) -> str:
    """Names from a file, cut short for a message."""
    shown = [f"{name!r:.30}" for name in names]
    return ", ".join(shown if len(shown) <= _MOST_QUOTED else [*shown[:_MOST_QUOTED], "…"]) or "nothing"


def is_unit(text: str) -> bool:
    return unit_of(text) in _UNITS | {"", "utc"} or bool(re.fullmatch(r"[(\[].*[)\]]", text))


def unit_factor(found: TableColumn, units: dict[str, float]) -> float:
    """The factor that puts the column in the project's units."""
    if found.unit and found.unit not in units:
        known = {size: unit for unit, size in reversed(units.items())}
        raise InputError(
            f"column {found.label!r:.40} is in {found.unit!r:.20}; give it in {' or '.join(reversed(known.values()))}"
        )
    return units.get(found.unit, 1.0)


def _find_quantity(name: str) -> str | None:
    return _NAMES.get(re.sub(r"[\W_]", "", name))
