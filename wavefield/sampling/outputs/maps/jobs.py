"""Computing maps, a whole frame at a time."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.host import GridSampler
from wavefield.sampling.chunks import Chunk, Chunks
from wavefield.sampling.flags import Flags
from wavefield.sampling.job import Arrays, GridJob
from wavefield.sampling.outputs.maps.foam import Foam
from wavefield.sampling.outputs.maps.layout import MapLayout, peak_wavelength
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.crowding import crowding_gain
from wavefield.theory.fields import GROUPS
from wavefield.theory.modes import Modes

_DISPLACEMENT = GROUPS["displacement"]
_SAMPLERS = 4  # which share the memory budget


class FramesJob(GridJob):
    """Computes the fields that were asked for on a map's layout."""

    def __init__(self, flags: Flags, sea: Sea) -> None:
        self.layout = layout = MapLayout.choose(sea, modes_of(sea), flags.axes, flags.options.pixels)
        x, y, time = layout.x.values, layout.y.values, layout.time.values
        super().__init__(sea, flags.request(), x=x, y=y, z=0, time=time, ramp=flags.ramp)

    def chunks(self) -> Chunks:
        _, *frame = sizes = tuple(self.sizes.values())
        return Chunks(sizes, (1, *frame))


class SurfaceJob(FramesJob):
    """The surface's particles: `displacement` and `normal` as (y, x, 3), and `foam` as (y, x).

    It takes the free waves only. Moving the particles sideways already sharpens crests as bound waves do.
    """

    def __init__(self, flags: Flags, sea: Sea) -> None:
        super().__init__(replace(flags, fields="eta,slope_x,slope_y") if sea.is_steep else flags, sea)

    def compute(self, chunk: Chunk, field: str | None = None) -> Arrays:
        time = float(self.layout.time.values[chunk[0].start])
        if self.sea.is_steep:  # whose surface is exact as a height
            eta, slope_x, slope_y = (values[0, 0] for values in super().compute(chunk).values())
            foam = still = np.zeros_like(eta)
            displacement, by_x, by_y = [still, still, eta], [still, still, slope_x], [still, slope_y]
        else:
            displacement, by_x, by_y = (self._planes(sampler, time) for sampler in self._displacements)
            foam = self._foam.cover(time)
        # The tangents of the displaced surface. Particles move without turning, so ∂Dx/∂y is ∂Dy/∂x.
        along_x = np.stack([1 + by_x[0], by_x[1], by_x[2]], axis=-1)
        along_y = np.stack([by_x[1], 1 + by_y[0], by_y[1]], axis=-1)
        normal = np.cross(along_x, along_y)
        length = np.linalg.norm(normal, axis=-1, keepdims=True)
        normal = np.where(length > 0, normal, np.array([0, 0, 1], normal.dtype)) / np.where(length > 0, length, 1)
        return {"displacement": np.stack(displacement, axis=-1), "normal": normal, "foam": foam}

    @cached_property
    def _free(self) -> Modes:
        return replace(self._modes, paired=None, current=None)

    @cached_property
    def _displacements(self) -> tuple[GridSampler, ...]:
        """The samplers of the displacement, and of its derivatives along x and along y."""
        free = self._free
        return (
            self._sampler(free, _DISPLACEMENT),
            self._sampler(_derivative(free, free.kx), _DISPLACEMENT),
            self._sampler(_derivative(free, free.ky), _DISPLACEMENT[1:]),
        )

    @cached_property
    def _foam(self) -> Foam:
        crowding = crowding_gain(self._free, peak_wavelength(self.sea))
        sampler = self._sampler(replace(self._free, elevation=crowding), ("eta",))
        return Foam(self.sea, self.layout, lambda time: self._planes(sampler, time)[0])

    def _sampler(self, modes: Modes, fields: tuple[str, ...]) -> GridSampler:
        request = replace(self.request, fields=fields, memory=self.request.memory / _SAMPLERS)
        return GridSampler(modes, request, self.layout.x.values, self.layout.y.values, np.zeros(1))

    def _planes(self, sampler: GridSampler, time: float) -> list[np.ndarray]:
        return [values[0, 0] for values in sampler.sample(np.array([time])).values()]


def _derivative(modes: Modes, k: Floats) -> Modes:
    """Modes whose fields are the derivatives of these along the axis of `k`: each is multiplied by −ik."""
    return replace(modes, elevation=k * modes.elevation, potential=k * modes.potential, phase=modes.phase - 0.25)
