"""The bed under a slab, flat or sloping."""

from dataclasses import replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.views.framing import SLABS, Framing
from wavefield.graphics.views.scales import Scales
from wavefield.options.view import ViewSettings
from wavefield.seas.sea import Sea
from wavefield.theory.bed import is_sloping

_HIGHEST_LAND = 0.1  # as drawn; higher land is cut off level


def bring_shore_into_view(sea: Sea, settings: ViewSettings) -> ViewSettings:
    """Centre a slab so that it ends a little beyond the shoreline, unless it was put somewhere else."""
    if not is_sloping(sea.bed) or settings.view not in SLABS or settings.centre:
        return settings
    shore = Scales.measure(sea).shore
    assert shore is not None
    span = Framing.span_ashore(shore, settings)
    return replace(settings, span=span, centre=(shore.usual_middle(span), 0.0))


class Ground:
    """`depth` is the greatest in the picture, in m. Other lengths are as drawn."""

    def __init__(self, scales: Scales, framing: Framing) -> None:
        self.shore, self._framing = scales.shore, framing
        self.slopes, self.depth = scales.shore is not None, scales.greatest_depth(framing.span)
        self.bottom = framing.bottom(self.depth)

    def height(self, x: Floats) -> Floats:
        """The height of the bed, which is −∞ under deep water."""
        depth = self.shore.depth_at(x * self._framing.span) if self.shore else np.full(np.shape(x), self.depth)
        return np.minimum(-depth * self._framing.per_depth, _HIGHEST_LAND)

    def slope(self, x: Floats, reach: float = 0.005) -> Floats:
        return (self.height(x + reach) - self.height(x - reach)) / (2 * reach) if self.slopes else np.zeros(np.shape(x))

    def tilt(self, x: Floats, z: Floats) -> Floats:
        """How steeply an orbit is drawn to lean. The theory leaves out this lean, which keeps it off a sloping bed."""
        return np.clip(z / np.minimum(self.height(x), -1e-9), 0, 1) * self.slope(x)
