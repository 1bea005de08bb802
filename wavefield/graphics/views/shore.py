"""What the views need to know of a sea that comes ashore. Lengths are in m."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.checks import Floats
from wavefield.evaluation.evaluator import Evaluator
from wavefield.evaluation.request import Fields, Method, Request
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.ashore import Course, describe_approach, follow_ashore
from wavefield.theory.bed import wet_part_of
from wavefield.theory.dispersion import shoal_wavenumber

_PLACES = 200
_PROFILE_ERROR = 0.02  # a bound; the error itself is about a sixth of it
# The picture holds this many waves at least and at most, and between those enough to show the whole surf zone.
_FEWEST_WAVES, _USUAL_WAVES, _MOST_WAVES = 2.0, 9.0, 20.0
_BEYOND_SURF, _SURF_LOSS = 1.6, 0.05
LAND = 0.14  # the share of the picture that lies beyond the shoreline
_BERM = 1.1  # the height at which a drawn beach levels off, over that of the waves


def request_for_picture(sea: Sea, fields: Fields, method: Method = "auto") -> Request:
    """Fields that have no NaN: the ground has the flow on the bed, and land has none."""
    request = Request.from_arguments(fields, method=method).for_sea(sea)
    return replace(request, marks_ground=False, profile_error=_PROFILE_ERROR)


def plan_grid(sea: Sea, fields: Fields = "eta", *, x: ArrayLike, y: ArrayLike = 0.0, z: ArrayLike = 0.0) -> Evaluator:
    """An evaluator for that request."""
    return Evaluator(modes_of(sea), request_for_picture(sea, fields), x, y, z)


class Shore:
    def __init__(self, sea: Sea, period: float, height: float) -> None:
        """`period` and `height` are those of the typical wave."""
        assert sea.bed is not None
        self.bed, self.wet, self._modes = sea.bed, wet_part_of(sea.bed), modes_of(sea)
        self._deep, self._berm = (math.tau / period) ** 2 / sea.gravity, _BERM * height
        self._deep_steepness = height * self._deep / math.tau
        self._ky = float(self.wavenumber(sea.bed.x[:1])[0]) * math.sin(math.radians(summary_of(sea).heading))

    @property
    def summary(self) -> str:
        """Words that follow the figures of the sea."""
        if len(self.wet.x) > 2:
            return "at the foot of the bed"
        return f"at the foot of a slope of 1 in {float(f'{1 / self.wet.steepest:.3g}'):g}"

    @property
    def run_up(self) -> float:
        """How high the swash is drawn to reach, over the waves' height. It grows with the Iribarren number."""
        slope = abs(np.diff(self.wet.depth[-2:]) / np.diff(self.wet.x[-2:])).item()
        return float(np.clip(1.3 * slope / math.sqrt(self._deep_steepness), 0.02, 0.6))

    def follow(self, x: Floats) -> Course:
        return follow_ashore(self._modes, x)

    def depth_at(self, x: Floats) -> Floats:
        """The depth, which is negative on land. A bed that ends at the shoreline carries on up to a berm."""
        bed, depth = self.bed, self.bed.depth_at(x)
        if not (abs(bed.depth[-1]) <= self.wet.film < bed.depth[-2]):
            return depth
        rise = np.maximum(x - bed.x[-1], 0) * bed.depth[-2] / (bed.x[-1] - bed.x[-2])
        return depth - self._berm * np.tanh(rise / self._berm)

    def wavenumber(self, x: Floats) -> Floats:
        return shoal_wavenumber(np.asarray(self._deep), np.maximum(self.bed.depth_at(x), self.wet.film))

    def wavenumber_along_x(self, x: Floats) -> Floats:
        k = self.wavenumber(x)
        return np.sqrt(np.maximum(k**2 - self._ky**2, (0.2 * k) ** 2))

    @cached_property
    def surf_begins(self) -> float | None:
        return describe_approach(self._modes).surf

    @cached_property
    def usual_span(self) -> float:
        """The whole slope if it holds few enough waves to see, and otherwise the last of it."""
        x = np.linspace(self.wet.x[-1], self.wet.x[0], _PLACES)
        back, middles = x[0] - x, (x[1:] + x[:-1]) / 2
        waves = np.append(0, np.cumsum(self.wavenumber(middles) * back[1])) / math.tau
        surf = back[self.follow(x).breaking < 1 - _SURF_LOSS].max(initial=0)
        water = np.clip(_BEYOND_SURF * surf, *np.interp([_USUAL_WAVES, _MOST_WAVES], waves, back))
        return max(float(water), _FEWEST_WAVES * math.tau / float(self.wavenumber(x[-1:])[0])) / (1 - LAND)

    def usual_middle(self, span: float) -> float:
        return float(self.wet.x[-1]) + (LAND - 0.5) * span
