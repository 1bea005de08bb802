"""The lit surface on top of a slab."""

import math
from dataclasses import replace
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
from wavefield.graphics.views.framing import Framing
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.outdoors.foam import LACE
from wavefield.graphics.views.ripples import with_ripples
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.shore import Shore, request_for_picture
from wavefield.graphics.views.slab.ground import Ground
from wavefield.graphics.views.slab.surf import Surf
from wavefield.kernels.numerics import Array
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea

_SLOPE_COLUMNS, _RIPPLES = 456, 600
_STEEPEST_ASHORE = 1.2  # the slope at the ends of a byte
_FAINTEST_SURF, _OPEN_DEPTH = 0.01, 0.5  # open water has less surf than this, and is deeper, in wave heights
_LAMP = (171.0, 9.0)  # the lamp follows the camera: how far round from it, and how much higher, in degrees
_LAMP_ASHORE = (198.0, 13.0)  # to one side, so that it lights one face of each wave, and not both its crest and trough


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
        shortest = 4 * framing.span / columns
        gain = _resolve_waves(sea, scales, framing, shortest)
        shading = with_ripples(
            sea, scales, shortest=shortest, count=_RIPPLES, loop=loop, strength=0.62 * ripples, gain=gain
        )
        fine_x, fine_y = (framing.span * np.linspace(at[0], at[-1], count) for at, count in ((x, columns), (y, rows)))
        self._shallows = scales.shore and _Shallows(sea, scales.shore, gain, framing.exaggeration, fine_x, fine_y)
        if self._shallows:  # the ripples alone, which stay on a flat bed
            shading = shading.select(np.arange(len(shading))[-_RIPPLES:])
        self._slopes = Evaluator(shading, Request.from_arguments(["slope_x", "slope_y"]), fine_x, fine_y, 0.0)
        bound_gain = float(_shading_gain(scales.wavelength / 2, scales, framing)) / framing.exaggeration
        self._bound_slopes = cache(partial(FineSlopes, x, y, (rows, columns), bound_gain))
        east, north = np.meshgrid(x, y)
        texels = texel_centres(columns, east / length + 0.5), texel_centres(rows, north / width + 0.5)
        self._mesh = {"a_place": np.stack([east, north, *texels], axis=-1).reshape(-1, 4)}
        self._triangles = grid_triangles(len(y), len(x))
        self._water: dict[str, object] = {"u_crest": scales.crest * framing.per_motion, "u_storm": scales.storminess}
        if scales.shore and self._shallows:
            ground, highest = Ground(scales, framing), self._shallows.surf.highest.item() or scales.height
            self._mesh["a_ground"] = np.stack([ground.height(east), ground.slope(east)], axis=-1).reshape(-1, 2)
            is_open = np.interp(x * framing.span, fine_x, self._shallows.surf.strength[0]) < _FAINTEST_SURF
            is_open &= ground.height(x) < -highest * (_OPEN_DEPTH * framing.per_depth + framing.per_motion)
            is_open = is_open[self._triangles % len(x)].reshape(-1, 3).all(axis=1).repeat(3)
            self._regions = {("OPEN_WATER",): self._triangles[is_open], (): self._triangles[~is_open]}
            per_height = 1 / (highest * framing.per_depth)
            self._water["u_shallows"] = per_height, scales.shore.run_up, _STEEPEST_ASHORE, float(sea.breaking)

    def launch(self, time: float, bound: jax.Array | None = None) -> jax.Array:
        """The texture of slopes, with those of any `bound` waves, which are drawn heights on the mesh."""
        if self._shallows:
            return self._shallows.launch(time, self._slopes(time))
        return _join_slopes(self._slopes(time), None if bound is None else self._bound_slopes()(bound))

    def layer(self, slopes: np.ndarray, shift: np.ndarray, camera: Camera, *, glassy: bool) -> Layer:
        """The lit surface, with each point of the mesh moved by `shift`, (points, 3)."""
        return Layer(
            ("surface.vert", "beach.frag" if self._shallows else "glass.frag" if glassy else "surface.frag"),
            {**self._mesh, "a_shift": shift},
            self._light_for(camera),
            {"u_slopes": slopes.view(np.uint8), "u_lace": LACE} if self._shallows else {"u_slopes": slopes},
            self._triangles,
            depth_test=not glassy,
            blend="glass" if glassy else None,
            defines=("BEACH",) * bool(self._shallows) + ("GLASS",) * glassy,
        )

    def split(self, layer: Layer) -> list[Layer]:
        """Over a sloping bed, draw the open water apart, since it needs much less shading."""
        if not self._shallows:
            return [layer]
        regions = ((defines, indices) for defines, indices in self._regions.items() if len(indices))
        return [replace(layer, indices=indices, defines=layer.defines + defines) for defines, indices in regions]

    @keep_last
    def _light_for(self, camera: Camera) -> dict[str, object]:
        east, north, up = camera.eye
        offset = _LAMP_ASHORE if self._shallows else _LAMP
        lamp = direction(*np.degrees([math.atan2(north, east), math.atan2(up, math.hypot(east, north))]) + offset)
        return {"u_camera": camera.matrix, "u_eye": camera.eye, "u_sun": lamp, **self._water}


class _Shallows:
    """The slopes of waves over a sloping bed, with their surf and swash, as a texture of four bytes."""

    def __init__(self, sea: Sea, shore: Shore, gain: Floats, exaggeration: float, x: Floats, y: Floats) -> None:
        # How waves break depends on their heights, so these are summed unbroken and take the true sea's factor.
        modes, share = modes_of(sea), gain / exaggeration
        modes = replace(modes, elevation=modes.elevation * share, potential=modes.potential * share, breaking=False)
        y = y[0] + (y[1] - y[0]) * np.arange(0, len(y) + 1, 2)  # crests lie along y, so every other row will do
        self._eta = Evaluator(modes, request_for_picture(sea, "eta", "gridding"), x, y, 0.0)
        self.surf = surf = Surf.find(shore, x)
        per_step = exaggeration / np.array([x[1] - x[0], y[1] - y[0]], np.float32)
        self._tables = jax.device_put((surf, shore.follow(x).breaking.astype(np.float32), per_step))

    def launch(self, time: float, ripples: Sums) -> jax.Array:
        return _paint_shallows(self._eta(time)["eta"], ripples, *self._tables)


@jax.jit
def _paint_shallows(unbroken: Array, ripples: Sums, surf: Surf, breaking: Array, per_step: Array) -> jax.Array:
    eta = unbroken * breaking[None]
    along_y, along_x = jnp.gradient(eta)
    # Without the barrier, XLA would work the foam out again for each row that takes a share of it.
    coarse = jax.lax.optimization_barrier((along_x * per_step[0], along_y * per_step[1], *surf.whiten(eta)))
    along_x, along_y, foam, swash = map(_double_rows, coarse)
    slopes = along_x + ripples["slope_x"], along_y + ripples["slope_y"]
    levels = *(128.5 + 127 / _STEEPEST_ASHORE * slope for slope in slopes), 255 * foam, 255 * swash
    red, green, blue, alpha = (jnp.clip(level, 0, 255).astype(jnp.uint32) for level in levels)
    return (red | green << 8 | blue << 16 | alpha << 24)[..., None]


def _double_rows(values: jax.Array) -> jax.Array:
    return jnp.stack([values[:-1], (values[:-1] + values[1:]) / 2], axis=1).reshape(-1, values.shape[1])


@jax.jit
def _join_slopes(fields: Sums, more: jax.Array | None) -> jax.Array:
    slopes = jnp.stack([fields["slope_x"], fields["slope_y"]], axis=-1)
    return slopes if more is None else slopes + more


def _shading_gain(wavelength: Floats | float, scales: Scales, framing: Framing) -> Floats:
    """The factor on a wave's height in the shading.

    Long waves are exaggerated as the mesh is, and short ones are not.
    """
    return 1 + (framing.exaggeration - 1) * np.clip(wavelength / scales.wavelength, 0, 1)


def _resolve_waves(sea: Sea, scales: Scales, framing: Framing, shortest: float) -> Floats:
    """The factor on each of the sea's waves in the slope texture, which has none that it cannot resolve."""
    wavelength = math.tau / modes_of(sea).k
    gain = framing.exaggeration if sea.is_steep else _shading_gain(wavelength, scales, framing)
    return gain * np.clip(3 * wavelength / shortest - 2, 0, 1)
