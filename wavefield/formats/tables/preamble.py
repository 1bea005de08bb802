"""Settings in the lines above a table's header: `# depth = 30 m`, or SeaState's `WtrDpth=30`."""

import math
import re

from wavefield.errors import InputError
from wavefield.formats.tables import cells
from wavefield.formats.tables.columns import ANGLE, LENGTH, TableColumn, unit_factor, unit_of
from wavefield.formats.tables.table import Table

# Ours must open a line, so that a title's "sensor depth: 2 m" is not taken for the water's.
_PATTERNS = {
    "depth": r"^\W*(?:water[ _])?depth|\bWtrDpth",
    "gravity": r"^\W*gravity|\bSeaState:.*\bGravity",
    "density": r"^\W*(?:water[ _])?density|\bWtrDens",
    "heading": r"\bWaveDir",
    "rate": r"^\W*(?:sampl(?:e|ing)[ _]?(?:rate|frequency)|fs)",
    "hs": r"\b(?:Hs|Hm0|significant (?:wave )?height)",
    "mean heading": r"^\W*(?:mean[ _])?heading",
    "mean coming_from": r"\bcoming[ _]from",
    "mean direction": r"\bmean[ _](?:wave[ _])?dir(?:ection)?",
    "count": r"^\W*count",
}
_UNITS = {"hs": LENGTH, "rate": {"khz": 1e3}} | {name: ANGLE for name in _PATTERNS if name.startswith("mean")}
_VALUE = r'(?:\s*[(\[](?P<before>[^)\]]*)[)\]])?\s*[=:][\s,;"]*(?P<value>inf|[-+]?[\d.]+(?:,\d+)?(?:e[-+]?\d+)?)'


def read_setting(table: Table, name: str) -> float | None:
    for line in table.preamble:
        if found := re.search(rf"(?:{_PATTERNS[name]}){_VALUE} ?(?P<after>[a-z]*(?![a-z]*=))", line, re.IGNORECASE):
            if found["value"].lower() == "inf":
                return math.inf
            value = cells.parse_number(
                found["value"], "." if "." in found["value"] else "," if table.separator == ";" else None
            )
            if math.isnan(value):
                raise InputError(f"its {name} is {found['value']!r:.30}, which is not a number")
            unit = unit_of(found["before"] or found["after"] or "")
            if name == "depth":
                return value * unit_factor(TableColumn(name, name, unit), LENGTH)
            return value * _UNITS.get(name, {}).get(unit, 1)
    return None


def read_water(table: Table) -> dict[str, float]:
    """Those of depth, gravity and density that the table states. Depth may also be a column."""
    water = {
        name: value for name in ("depth", "gravity", "density") if (value := read_setting(table, name)) is not None
    }
    if "depth" in table and "time" not in table:
        depth = table.numbers("depth")
        table.refuse("depth", depth != water.setdefault("depth", float(depth[0])), "the same throughout the file")
    return water


def check_version(version: object, newest: int) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1 or version % 1:
        raise InputError(f"its format version must be a whole number from 1; got {version!r:.30}")
    if version > newest:
        raise InputError(
            f"it has format version {int(version)!s:.20}, and this release reads up to version {newest}; "
            "upgrade wavefield"
        )
