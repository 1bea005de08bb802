"""The lit surface on top of a slab."""

import math
from functools import cache, partial

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.evaluator import Evaluator
from wavefield.evaluation.request import Request
from wavefield.evaluation.terms import Sums
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.picture import Layer, grid_triangles, texel_centres
from wavefield.graphics.views.bound import FineSlopes
from wavefield.graphics.views.framing import Framing, Scales
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.ripples import with_ripples
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.modes import Modes

_SLOPE_COLUMNS, _RIPPLES = 456, 600
_LAMP = (171.0, 9.0)  # the lamp follows the camera: how far round from it, and how much higher, in degrees


class Top:
    def __init__(
        self,
        sea: Sea,
        scales: Scales,
        framing: Framing,
        x: Floats,
        y: Floats,
        detail: float,
        loop: float | None,
        ripples: float = 1.0,
    ) -> None:
        """`x` and `y` are the drawn places of the mesh's columns and rows. `ripples` scales their height."""
        length, width = np.ptp(x), np.ptp(y)
        columns, rows = (8 * round(_SLOPE_COLUMNS * detail * side / 8) for side in (length, width))
        shading = _shading_waves(sea, scales, framing, 4 * framing.span / columns, loop, ripples)
        fine_x, fine_y = (framing.span * np.linspace(at[0], at[-1], count) for at, count in ((x, columns), (y, rows)))
        self._slopes = Evaluator(shading, Request.from_arguments(["slope_x", "slope_y"]), fine_x, fine_y, 0.0)
        bound_gain = float(_shading_gain(scales.wavelength / 2, scales, framing)) / framing.exaggeration
        self._bound_slopes = cache(partial(FineSlopes, x, y, (rows, columns), bound_gain))
        east, north = np.meshgrid(x, y)
        texels = texel_centres(columns, east / length + 0.5), texel_centres(rows, north / width + 0.5)
        self._mesh = np.stack([east, north, *texels], axis=-1).reshape(-1, 4)
        self._triangles = grid_triangles(len(y), len(x))
        self._water = {"u_crest": scales.crest * framing.per_motion, "u_storm": scales.storminess}

    def launch(self, time: float, bound: jax.Array | None = None) -> jax.Array:
        """The texture of slopes, with those of any `bound` waves, which are drawn heights on the mesh."""
        return _join_slopes(self._slopes(time), None if bound is None else self._bound_slopes()(bound))

    def layer(self, slopes: np.ndarray, shift: np.ndarray, camera: Camera, *, glassy: bool) -> Layer:
        """The lit surface, with each point of the mesh moved by `shift`, (points, 3)."""
        return Layer(
            ("surface.vert", "glass.frag" if glassy else "surface.frag"),
            {"a_place": self._mesh, "a_shift": shift},
            self._light_for(camera),
            {"u_slopes": slopes},
            self._triangles,
            depth_test=not glassy,
            blend="glass" if glassy else None,
        )

    @keep_last
    def _light_for(self, camera: Camera) -> dict[str, object]:
        east, north, up = camera.eye
        lamp = direction(*np.degrees([math.atan2(north, east), math.atan2(up, math.hypot(east, north))]) + _LAMP)
        return {"u_camera": camera.matrix, "u_eye": camera.eye, "u_sun": lamp, **self._water}


@jax.jit
def _join_slopes(fields: Sums, more: jax.Array | None) -> jax.Array:
    slopes = jnp.stack([fields["slope_x"], fields["slope_y"]], axis=-1)
    return slopes if more is None else slopes + more


def _shading_gain(wavelength: Floats | float, scales: Scales, framing: Framing) -> Floats:
    """The factor on a wave's height in the shading.

    Long waves are exaggerated as the mesh is, and short ones are not.
    """
    return 1 + (framing.exaggeration - 1) * np.clip(wavelength / scales.wavelength, 0, 1)


def _shading_waves(
    sea: Sea, scales: Scales, framing: Framing, shortest: float, loop: float | None, ripples: float
) -> Modes:
    """The waves that the slope texture resolves."""
    wavelength = math.tau / modes_of(sea).k
    gain = framing.exaggeration if sea.is_steep else _shading_gain(wavelength, scales, framing)
    resolved = gain * np.clip(3 * wavelength / shortest - 2, 0, 1)
    return with_ripples(
        sea, scales, shortest=shortest, count=_RIPPLES, loop=loop, strength=0.62 * ripples, gain=resolved
    )
