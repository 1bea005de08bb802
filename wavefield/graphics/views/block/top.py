"""The lit surface on top of a block."""

import math

import numpy as np

from wavefield.checks import Floats
from wavefield.evaluation.evaluator import evaluator
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.picture import Layer, grid_triangles, texel_centres
from wavefield.graphics.views.framing import Framing, Scales
from wavefield.graphics.views.ripples import amplified, with_ripples
from wavefield.seas.sea import Sea

_SLOPE_COLUMNS, _RIPPLES = 456, 600
_LAMP = (171.0, 9.0)  # the lamp follows the camera: how far round from it, and how much higher, in degrees


class Top:
    def __init__(
        self, sea: Sea, scales: Scales, framing: Framing, x: Floats, y: Floats, detail: float, loop: float | None
    ) -> None:
        """`x` and `y` are the drawn places of the mesh's columns and rows."""
        length, width = np.ptp(x), np.ptp(y)
        columns, rows = (8 * round(_SLOPE_COLUMNS * detail * side / 8) for side in (length, width))
        shading = _shading_sea(sea, scales, framing, 4 * framing.span / columns, loop)
        fine_x, fine_y = (framing.span * np.linspace(at[0], at[-1], count) for at, count in ((x, columns), (y, rows)))
        self.slopes = evaluator(shading, x=fine_x, y=fine_y, fields=["slope_x", "slope_y"])
        east, north = np.meshgrid(x, y)
        texels = texel_centres(columns, east / length + 0.5), texel_centres(rows, north / width + 0.5)
        self._mesh = np.stack([east, north, *texels], axis=-1).reshape(-1, 4)
        self._triangles = grid_triangles(len(y), len(x))
        self._uniforms = {"u_crest": scales.crest * framing.per_motion, "u_storm": scales.storminess}

    def layer(self, time: float, shift: Floats, camera: Camera, *, glassy: bool) -> Layer:
        """`shift` is how far each point of the mesh has moved, as drawn: (rows, columns, 3)."""
        slopes = self.slopes(time)
        east, north, up = camera.eye
        lamp = direction(*np.degrees([math.atan2(north, east), math.atan2(up, math.hypot(east, north))]) + _LAMP)
        return Layer(
            ("surface.vert", "glass.frag" if glassy else "surface.frag"),
            {"a_place": self._mesh, "a_shift": shift.reshape(-1, 3)},
            {"u_camera": camera.matrix, "u_eye": camera.eye, "u_sun": lamp, **self._uniforms},
            {"u_slopes": np.stack([slopes["slope_x"], slopes["slope_y"]], axis=-1)},
            self._triangles,
            depth_test=not glassy,
            blend="glass" if glassy else None,
        )


def _shading_sea(sea: Sea, scales: Scales, framing: Framing, shortest: float, loop: float | None) -> Sea:
    """The waves that the slope texture resolves. Long ones are exaggerated as the mesh is; short ones are not."""
    wavelength = math.tau / sea.wavenumber
    gain = 1 + (framing.exaggeration - 1) * np.clip(wavelength / scales.wavelength, 0, 1)
    resolved = amplified(sea, gain * np.clip(3 * wavelength / shortest - 2, 0, 1))
    return with_ripples(resolved, scales, shortest=shortest, count=_RIPPLES, loop=loop, strength=0.62)
