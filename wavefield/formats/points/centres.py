"""Points from OpenFOAM: a list of them, or the field C of cell and face centres that writeCellCentres writes."""

from collections.abc import Iterator
from typing import BinaryIO

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.openfoam import Scanner
from wavefield.formats.tables.columns import quote_names

_LENGTHS = ("0 1 0 0 0 0 0", "0 1 0 0 0", "m", "length")
_REMEDY = "give the field C, which `postProcess -func writeCellCentres` writes"


def read_centres(stream: BinaryIO, patch: str | None) -> Iterator[Floats]:
    scanner = Scanner(stream)
    kind = scanner.header.get("class", "vectorField")
    if "vector" not in kind.lower() and kind != "pointField":
        raise InputError(f"it is of OpenFOAM's class {kind!r:.40}, which holds no points; {_REMEDY}")
    if not scanner.at_list():
        yield from _read_field_vectors(scanner, patch)
    elif patch is not None:
        raise InputError("it is a plain list, so it has no patches; leave out --patch")
    else:
        yield from scanner.vectors()
        if (extra := scanner.token()) not in ("", ";"):
            raise InputError(f"it goes on with {extra!r:.30} after its list; keep one list in a file")


def _read_field_vectors(scanner: Scanner, patch: str | None) -> Iterator[Floats]:
    wanted = ((), "internalField") if patch is None else (("boundaryField", patch), "value")
    others = []
    for inside, token in scanner.walk():
        if (inside, token) == ((), "dimensions"):
            if (units := " ".join(scanner.until(";")).strip("[ ]")) not in _LENGTHS:
                raise InputError(f"its dimensions are [{units:.40}], which is not a length; {_REMEDY}")
        elif (inside, token) == wanted:
            yield from scanner.field_vectors()
            return
        elif len(inside) == 2 and token == "value":
            others.append(inside[1])
    if patch is None:
        raise InputError(f"it has no internalField; {_REMEDY}")
    raise InputError(f"it has no face centres for a patch {patch!r:.40}; it has them for {quote_names(others)}")
