"""A pile at the origin: the waves that it scatters, and the column with the wet band that their run-up leaves.

The scattered waves fade out between 10 and 16 radii. Waves shorter than both half a radius and a third of the peak
wavelength are not scattered. The cutaway's walls, particles and probe show the undisturbed sea. The rings are lit more
strongly than nature would, and the foam, deck and tower are illustrations.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.diffraction.polar import PolarWaves
from wavefield.errors import InputError
from wavefield.evaluation.evaluator import evaluator
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.picture import Layer, grid_triangles, texel_centres
from wavefield.graphics.views.memory import PastSteps, keep_last
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.textures import interpolate_cells
from wavefield.kernels.numerics import Array, cast_arrays
from wavefield.seas.sea import Sea
from wavefield.theory.features import check_features

# In radii: how far scattered waves are drawn, where they start to fade, and how far the wash spreads from the wall.
_REACH, _FADING_FROM, _WASH = 16.0, 10.0, 0.45
_RINGS, _ANGLES = 128, 96
_SHORTEST_IN_RADII, _SHORTEST_IN_WAVELENGTHS = 1 / 2, 1 / 3  # waves under both are not scattered
_SPREAD_SLOPE, _FAINTEST_RING = 0.3, 0.01  # the share of its slope that a wave keeps a few radii out; and a slope
_STEEPEST_RING = 10.0  # times that typical slope, at the ends of a byte
_MEMORY, _STEPS = 1.5, 20  # the periods for which the wall stays wet, and the steps in which they are sampled
_YELLOW, _GREY, _WHITE = (0.95, 0.52, 0.012, 0), (0.16, 0.17, 0.18, 0), (0.72, 0.74, 0.75, 0)
_RAILING = (*_YELLOW[:3], 1)
# The outline over the shaft: each stretch runs to a height over the deck and a radius, in radii, in one paint.
_TOPSIDE = (
    (-0.4, 1.0, _YELLOW),
    (-0.12, 1.38, _YELLOW),
    (0.0, 1.38, _GREY),
    (0.29, 1.38, _RAILING),
)
_TOWER_RADIUS, _DECK_IN_CRESTS = 0.72, 1.7  # the deck is clear of the run-up


class Lighting(NamedTuple):
    key: Floats  # a direction
    keylight: Floats  # linear light
    skylight: Floats


class PileFields(NamedTuple):
    shading: Array  # these two are textures, by ring and angle
    risen: Array  # as drawn
    wetted: Array  # (angles, 2): the run-up and the top of the wet band, as drawn
    on_mesh: Array | None  # the scattered waves at the cells that were asked for, as drawn


class _Tables(NamedTuple):
    gain: Array  # by ring
    wash: Array
    outward: Array  # by angle
    exaggeration: float
    crest: float
    ring_slope: float


class Pile:
    """A pile as it is drawn. Waves are `exaggeration` times too high, and `tower` radii of it stand over the deck."""

    def __init__(
        self, sea: Sea, scales: Scales, radius: float, exaggeration: float, tower: float, loop: float | None
    ) -> None:
        check_features(sea, "pile")
        if radius > scales.wavelength:
            raise InputError(
                f"a pile of radius {radius:g} m is too wide to draw among waves {scales.wavelength:.3g} m long; "
                "give a radius of at most one wavelength"
            )
        self.radius, self.reach = radius, _REACH * radius
        self._crest = scales.crest * exaggeration
        radii = np.linspace(1, _REACH, _RINGS)
        shortest = min(_SHORTEST_IN_RADII * radius, _SHORTEST_IN_WAVELENGTHS * scales.wavelength)
        self._scattered = PolarWaves(sea, radius, radius * radii, _ANGLES, shortest=shortest)
        fading = np.clip((_REACH - radii) / (_REACH - _FADING_FROM), 0, 1)
        gain = (exaggeration * fading**2 * (3 - 2 * fading))[:, None, None]
        wash = np.exp((1 - radii) / _WASH)[:, None]

        # A wave comes back from a wide pile whole, and from a thin one as (kR)²; it then spreads.
        reflected = np.minimum(sea.wavenumber * radius, 1) ** 2 * (sea.wavenumber * shortest <= math.tau)
        slope = _SPREAD_SLOPE * float(np.linalg.norm(reflected * sea.amplitude * sea.wavenumber))
        self._ring_slope = exaggeration * max(slope, _FAINTEST_RING)

        angles = np.linspace(0, math.tau, _ANGLES + 1)
        self._outward = np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
        self._incident = evaluator(sea, points=radius * self._outward)
        tables = _Tables(gain, wash, self._outward, float(exaggeration), self._crest, self._ring_slope)
        self._tables = jax.device_put(cast_arrays(tables, "float32"))
        memory = _MEMORY * scales.period
        self._step = loop / max(1, round(_STEPS * loop / memory)) if loop else memory / _STEPS
        self._past = PastSteps[jax.Array]()

        self.deck = max(_DECK_IN_CRESTS * max(self._crest, scales.freak * exaggeration) + 0.6 * radius, 2 * radius)
        self._top = self.deck + tower * radius
        self._mesh, self._triangles = self._column(tower)
        self._fixed = {"a_normal": self._mesh[..., 3:6].reshape(-1, 3), "a_paint": self._mesh[..., 6:].reshape(-1, 4)}

    def _launch_waves(self, time: float) -> tuple[jax.Array, jax.Array]:
        """The scattered η and its slopes by ring and angle, and the run-up by angle. The last angle is the first."""
        return _scale_waves(self._scattered(time), self._incident(time)["eta"], self._tables)

    def encloses(self, place: Floats, height: float) -> bool:
        """Whether a point at this x and y and this height, in m, is inside the shaft or the tower."""
        return height < self._top and math.hypot(*place) < self.radius * (1 if height < self.deck else _TOWER_RADIUS)

    def cells_of(self, x: Floats, y: Floats) -> jax.Array:
        """Where the points of a grid, in m, lie among the rings and angles."""
        place = (x + 1j * y[:, None]) / self.radius
        cells = [(np.abs(place) - 1) / (_REACH - 1) * (_RINGS - 1), np.angle(place) / math.tau % 1 * _ANGLES]
        return jax.device_put(np.array(cells, np.float32).reshape(2, -1))

    def launch(self, time: float, metre: float, cells: jax.Array | None = None) -> PileFields:
        """The pile's waves in a drawing that has a `metre` of this length. `cells` are from `cells_of`."""
        newest = math.floor(time / self._step)
        steps = range(newest - _STEPS + 1, newest + 1)
        fresh = self._past.launch(steps, None, lambda step: self._launch_waves(step * self._step)[1])
        past, ages = (
            self._past.recall(steps, fresh),
            ((time / self._step - np.array(steps)) / _STEPS).astype(np.float32),
        )
        return _shade_waves(self._launch_waves(time), past, ages, self._tables, np.float32(metre), cells)

    def frame(self, fields: PileFields, foot: Floats, metre: float, turn: float = 0.0) -> "PileFrame":
        """The pile in that drawing, which has its axis at `foot` and is turned by `turn` degrees."""
        (left, right), (low, high) = (texel_centres(count, [0, 1]) for count in (_ANGLES + 1, _RINGS))
        uniforms = {
            "u_pile": (*foot[:2], self.radius * metre, foot[2] + self._top * metre),
            "u_rings": (left, low, right - left, (high - low) / ((_REACH - 1) * self.radius * metre)),
            "u_ring_slope": _STEEPEST_RING * self._ring_slope,
            "u_bearing": (math.cos(math.radians(turn)), math.sin(math.radians(turn))),
        }
        # The column is round, so it need not turn with the drawing; its wet band does.
        around = np.linspace(0, 360, _ANGLES + 1)
        wetted = np.stack([np.interp((around + turn) % 360, around, each) for each in fields.wetted.T], axis=1)
        column = self._fixed | {
            "a_position": self._scale_column(metre),
            "a_wetted": np.tile(wetted, (len(self._mesh), 1)),
        }
        sizes = {"u_foot": foot, "u_sizes": (self.radius * metre, self.deck * metre)}
        shaft = Layer(("column.vert", "column.frag"), column, sizes, indices=self._triangles)
        return PileFrame(uniforms, np.asarray(fields.shading), np.asarray(fields.risen), shaft)

    @keep_last
    def _scale_column(self, metre: float) -> Floats:
        return self._mesh[..., :3].reshape(-1, 3) * metre

    def _column(self, tower: float) -> tuple[Floats, np.ndarray]:
        """The column's mesh and its triangles.

        The mesh is (circles, angles, 10): a place in m, a normal and a paint.
        """
        sunk = -(self.deck + 2 * self._crest) / self.radius
        shaft = ((sunk, 1.0, _YELLOW), *_TOPSIDE)
        roof = (0, 1.38, _GREY), (0, _TOWER_RADIUS, _GREY), (tower, _TOWER_RADIUS, _WHITE), (tower, 0, _WHITE)
        up, circles = np.array([0, 0, 1.0]), []
        for low, high in (*pairwise(shaft), *pairwise(roof)):
            rise, widening = np.subtract(high[:2], low[:2])
            normal = (rise * self._outward - widening * up) / math.hypot(rise, widening)
            for height, radius, _ in (low, high):
                places = (self.deck + height * self.radius) * up + radius * self.radius * self._outward
                circles.append(np.hstack([places, normal, np.tile(high[2], (len(normal), 1))]))
        starts = 2 * (_ANGLES + 1) * np.arange(len(circles) // 2, dtype=np.uint32)
        return np.array(circles), (starts[:, None] + grid_triangles(2, _ANGLES + 1)).ravel()


@jax.jit
def _scale_waves(scattered: jax.Array, incident: jax.Array, tables: _Tables) -> tuple[jax.Array, jax.Array]:
    waves = jnp.concatenate([scattered, scattered[:, :1]], axis=1) * tables.gain
    return waves, waves[0, :, 0] + tables.exaggeration * incident


@jax.jit
def _shade_waves(
    now: tuple[jax.Array, jax.Array],
    past: list[jax.Array],
    ages: Array,
    tables: _Tables,
    metre: Array,
    cells: Array | None,
) -> PileFields:
    waves, runup = now
    # The film drains ever faster, and is gone under any trough by the end of its memory.
    wet = jnp.maximum((jnp.stack(past) - 4 * tables.crest * ages[:, None] ** 3).max(axis=0), runup)
    wash = tables.wash * jnp.clip(0.55 + 0.5 * (wet - runup) / tables.crest, 0, 1)[None]
    slopes = waves[..., 1:] / tables.ring_slope
    inward = -(slopes * tables.outward[None, :, :2]).sum(axis=-1)
    shading = jnp.dstack([slopes / _STEEPEST_RING, wash, inward / jnp.sqrt(1 + inward**2)])
    risen, wetted = waves[..., :1] * metre, jnp.stack([runup, wet], axis=1) * metre
    on_mesh = None if cells is None else interpolate_cells(risen, cells)[:, 0]
    return PileFields(jnp.clip(128.5 + 127 * shading, 0, 255).astype(jnp.uint8), risen, wetted, on_mesh)


class PileFrame(NamedTuple):
    uniforms: dict[str, object]  # for the water
    shading: np.ndarray  # these two are textures, by ring and angle
    risen: np.ndarray
    unlit: Layer

    def around(self, water: Layer) -> Layer:
        """Put the pile into a layer of water."""
        return replace(
            water,
            defines=(*water.defines, "PILE"),
            uniforms={**water.uniforms, **self.uniforms},
            textures={**water.textures, "u_scattered": self.shading, "u_risen": self.risen},
        )

    def column(self, camera: Camera, lighting: Lighting) -> Layer:
        lit = {f"u_{name}": value for name, value in lighting._asdict().items()}
        seen = {"u_camera": camera.matrix, "u_eye": camera.eye - np.asarray(self.unlit.uniforms["u_foot"])}
        return replace(self.unlit, uniforms={**self.unlit.uniforms, **lit, **seen})
