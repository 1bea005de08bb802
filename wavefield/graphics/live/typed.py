"""Reading a value as a person types it: `8`, `8,5 s`, `h = 30 cm` or `deep`.

Lengths may be in mm, cm, m, km or ft; times in ms, s, min or h, and a period in Hz; angles in degrees or rad; and
speeds in cm/s, m/s, km/h or kn. A slope is as `--slope` takes it.
`1,500` is refused, since it could mean two things.
"""

import math
import re
from collections.abc import Mapping

from wavefield.errors import InputError
from wavefield.formats.tables import cells
from wavefield.sources.conditions import parse_slope

Units = Mapping[str, float]  # each spelling, and its size in the first


def _units(sizes: Mapping[str, float]) -> Units:
    return {spelling: size for spellings, size in sizes.items() for spelling in spellings.split()}


LENGTHS = _units({"m metre meter": 1, "cm": 0.01, "mm": 0.001, "km": 1000, "ft foot feet '": 0.3048})
TIMES = _units({"s sec second": 1, "ms": 0.001, "min minute": 60, "h hour": 3600})
SHARES: Units = {"": 1.0, "%": 0.01}
SPEEDS = _units({"m/s": 1, "cm/s": 0.01, "km/h": 1 / 3.6, "kn kt knot": 1852 / 3600})
ANGLES = _units({"° º deg degree": 1, "rad radian": math.degrees(1)})

_ENDLESS = ("deep", "deep water", "inf", "infinite", "infinity", "∞")
_QUANTITY = re.compile(r"(.*[\d.,]) ?(\D*)")


def typed_value(name: str, text: str, units: Units) -> float:
    """The value in the first of `units`. A depth may be infinite, and a period may be given as a frequency."""
    words = " ".join(text.lower().replace("−", "-").split("=")[-1].split())
    if name == "depth" and words in _ENDLESS:
        return math.inf
    if name == "slope":
        return parse_slope(words.replace(",", "."))
    quantity = _QUANTITY.fullmatch(words)
    value = cells.parse_number(quantity[1], "." if "." in words else None) if quantity else math.nan
    if quantity is None or not math.isfinite(value):
        example = f"{1 if units in (SPEEDS, SHARES) else 10} {next(iter(units))}".strip().replace(
            " °", "°"
        ) + ", or deep" * (name == "depth")
        raise InputError(f"{text.strip()!r} is not a {name}; type a number such as {example}")
    unit = quantity[2]
    if name == "period" and unit == "hz":
        return 1 / value if value else 0.0
    singular = unit.removesuffix("s") if len(unit) > 3 and unit not in units else unit  # "ms" is no plural of "m"
    if not unit or singular in units:
        return value * units.get(singular, 1)
    shortest = {size: spelling for spelling, size in reversed(list(units.items()))}
    raise InputError(f"{unit!r} is not a unit of {name}; use {', '.join(reversed(shortest.values()))}")
