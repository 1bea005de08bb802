"""One axis of a grid of plane waves."""

from typing import Annotated, NamedTuple

import numpy as np

from wavefield.base.checks import Floats

# An axis counts as even when treating it so shifts no phase by more than this many turns.
_EVEN_WITHIN = {"float32": 2e-7, "float64": 1e-11}


class Axis(NamedTuple):
    """Wave n has the phase `rates[n] · offsets[j]`, in turns, at point j. The first offset is 0."""

    offsets: Annotated[Floats, "points"]
    rates: Annotated[Floats, "waves"]
    # Whether the waves may come into phase along it, and peak at many times their standard deviation.
    focused: bool = False
    # A greater rate to plan for. It must cover any pairs, and it lets a sea at any heading keep one compiled kernel.
    fastest: float = 0.0

    @property
    def size(self) -> int:
        return len(self.offsets)

    @property
    def step(self) -> float:
        return float(self.offsets[-1]) / max(self.size - 1, 1)

    def is_even(self, dtype: str) -> bool:
        deviation = np.abs(self.offsets - self.step * np.arange(self.size)).max()
        return bool(deviation * np.abs(self.rates).max() <= _EVEN_WITHIN[dtype])
