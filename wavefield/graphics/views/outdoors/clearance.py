"""Keeps an eye that was put at a fixed place on its own side of the surface."""

import math

from wavefield.errors import warn
from wavefield.graphics.views import legends


class Clearance:
    def __init__(self, least: float, remedy: str) -> None:
        """The eye is left alone while it is twice `least`, in m, from the surface."""
        self._least, self._remedy, self._has_warned = least, remedy, False

    def widen(self, gap: float, time: float) -> float:
        """The gap to draw, for this gap between the eye and the surface. It bends smoothly, so the eye never jerks."""
        if gap >= 2 * self._least:
            return gap
        if not self._has_warned:
            self._has_warned = True
            warn(
                f"at {time:g} s the surface comes within {legends.length(2 * self._least)} of the eye and pushes it "
                f"along, so such frames are not seen from the place given; {self._remedy} the eye to keep it clear"
            )
        return self._least * (1 + math.exp(gap / self._least - 2))
