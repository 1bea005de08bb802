"""Where the pixels lie and when the frames are, and whether the maps tile and loop."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wavefield.base import checks
from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.exports.harmonics import repeat_period
from wavefield.sampling.outputs.spacing import SEAMLESS, even_step, mismatch, relative_size, round_below
from wavefield.seas.sea import Sea
from wavefield.theory.dispersion import solve_wavenumber
from wavefield.theory.modes import Modes

_USUAL_WAVELENGTHS = 4  # across a map of a sea that does not tile
_USUAL_PIXELS, _MOST_PIXELS = 512, 2**15
_FRAME_RATE = 24  # a second; Blender's own
_LONGEST_LOOP = 120.0  # s; a longer one is written only when its times are asked for
_SAME_RATE = 1e-7  # of the greatest wave number
_NOTICED_ALIASING = 0.2  # of the slope's standard deviation


@dataclass(frozen=True)
class MapAxis:
    """The centres of pixels, or the times of frames. They rise evenly."""

    values: Floats
    step: float

    @classmethod
    def from_values(cls, name: str, values: Floats) -> "MapAxis":
        values = np.atleast_1d(values)
        return cls(np.sort(values), even_step(name, values) if len(values) > 1 else 0.0)

    @property
    def span(self) -> float:
        return float(f"{len(self.values) * self.step:.10g}")

    @property
    def edges(self) -> tuple[float, float]:
        first, last = self.values[0] - self.step / 2, self.values[-1] + self.step / 2
        return round(float(first), 9), round(float(last), 9)


@dataclass(frozen=True)
class MapLayout:
    modes: Modes
    x: MapAxis
    y: MapAxis
    time: MapAxis

    @classmethod
    def choose(cls, sea: Sea, modes: Modes, asked: Mapping[str, Floats], pixels: int | None) -> "MapLayout":
        """Take the axes that were asked for. Without them, the maps cover one tile about the origin, and one loop."""
        across = {name: MapAxis.from_values(name, asked[name]) for name in "xy" if name in asked}
        if across and pixels is not None:
            raise InputError(f"--{next(iter(across))} already gives the pixels, so leave out --pixels")
        if narrow := [name for name, axis in across.items() if not axis.step]:
            raise InputError(f"a map needs a range for --{narrow[0]}, such as 0:256:0.5; or leave it out")
        square = next(iter(across.values())) if across else _square(sea, modes, pixels)
        time = MapAxis.from_values("time", asked["time"] if "time" in asked else _loop_times(sea))
        return cls(modes, across.get("x", square), across.get("y", square), time)

    @property
    def tiles(self) -> bool:
        return self._repeats_over(self.modes.kx, self.x) and self._repeats_over(self.modes.ky, self.y)

    @property
    def loops(self) -> bool:
        return len(self.time.values) > 1 and self._repeats_over(self.modes.omega, self.time)

    @property
    def is_coarse(self) -> bool:
        """Whether much of the slope is in waves shorter than two pixels, which show as false longer ones."""
        modes = self.modes
        unresolved = np.maximum(np.abs(modes.kx) * self.x.step, np.abs(modes.ky) * self.y.step) > math.pi
        return relative_size(modes.elevation * modes.k, unresolved.astype(float)) > _NOTICED_ALIASING

    def _repeats_over(self, rate: Floats, axis: MapAxis) -> bool:
        return mismatch(self.modes.elevation, rate, axis.span) < SEAMLESS


def peak_wavelength(sea: Sea) -> float:
    return math.tau / float(solve_wavenumber(math.tau / sea.tp, sea.depth, sea.gravity))


def _square(sea: Sea, modes: Modes, pixels: int | None) -> MapAxis:
    side = sea.lattice or _tile_side(modes) or round_below(_USUAL_WAVELENGTHS * peak_wavelength(sea))
    pixels = checks.whole_number("--pixels", _USUAL_PIXELS if pixels is None else pixels, least=2, most=_MOST_PIXELS)
    return MapAxis(side * ((np.arange(pixels) + 0.5) / pixels - 0.5), side / pixels)


def _tile_side(modes: Modes) -> float | None:
    """The side of the least square that the sea repeats over, if it does."""
    rates = np.sort(np.abs(np.concatenate([modes.kx, modes.ky])))
    return repeat_period(rates[np.diff(rates, prepend=0) > _SAME_RATE * rates[-1]])


def _loop_times(sea: Sea) -> Floats:
    period = repeat_period(sea.omega)
    if period is None or period > _LONGEST_LOOP:
        return np.zeros(1)
    return np.linspace(0, period, max(2, round(period * _FRAME_RATE)), endpoint=False)
