"""What an export reports back."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from wavefield.seas.sea import Sea
from wavefield.theory.dispersion import DENSITY

Settings = dict[str, float | str]

UNCHANGED = "The sea is unchanged."
# The share of the variance that may feel the bed in a program that needs one.
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True, kw_only=True)
class Exported:
    """A written file. `sea` is what the reading program makes of it, given `settings`, which use its names.

    No `Sea` can hold SeaState's choice of bound waves; where that differs from ours, `change` says by how much.
    """

    path: Path
    format: str
    sea: Sea
    change: str = UNCHANGED
    settings: Settings = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        lines = [f"Wrote {self.path} ({self.format}).", self.change]
        if self.settings:
            width = max(map(len, self.settings))
            lines += ["Read it with these settings:"]
            lines += [f"  {name:{width}}  {setting_text(value)}" for name, value in self.settings.items()]
        return "\n".join([*lines, *self.notes])


def setting_text(value: float | str) -> str:
    """A setting as text. Numbers are in full, since rounding can change how a program cuts up the record."""
    return f'"{value}"' if isinstance(value, str) else repr(value).removesuffix(".0")


def finite_depth(sea: Sea) -> tuple[float, tuple[str, ...]]:
    """A depth for a program that has no deep water, and a note where it is not the sea's own."""
    if math.isfinite(sea.depth):
        return sea.depth, ()
    ranking = np.argsort(sea.wavenumber)
    variance = np.cumsum(sea.amplitude[ranking] ** 2)
    longest = 2 * math.pi / sea.wavenumber[ranking][np.searchsorted(variance, _NEGLIGIBLE * variance[-1])]
    depth = float(math.ceil(longest))
    return depth, (
        f"This sea is in deep water, which {depth:g} m or more matches. For a shallower site, give the sea its depth.",
    )


def density_note(sea: Sea) -> tuple[str, ...]:
    """A note for a format that has no place for the water's density, where that matters."""
    return () if sea.density == DENSITY else (f"The file does not hold the density, {sea.density:g} kg/m³.",)
