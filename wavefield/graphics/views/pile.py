"""A pile at the origin: the waves that it scatters, and the column with the wet band that their run-up leaves."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from wavefield.base.checks import Floats
from wavefield.diffraction.polar import PolarWaves
from wavefield.errors import InputError
from wavefield.evaluation.evaluator import evaluator
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.picture import Layer, grid_triangles, texel_centres
from wavefield.graphics.views.framing import Scales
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
        self._exaggeration, self._crest = exaggeration, scales.crest * exaggeration
        radii = np.linspace(1, _REACH, _RINGS)
        shortest = min(_SHORTEST_IN_RADII * radius, _SHORTEST_IN_WAVELENGTHS * scales.wavelength)
        self._scattered = PolarWaves(sea, radius, radius * radii, _ANGLES, shortest=shortest)
        fading = np.clip((_REACH - radii) / (_REACH - _FADING_FROM), 0, 1)
        self._gain = (exaggeration * fading**2 * (3 - 2 * fading)).astype(np.float32)[:, None, None]
        self._wash = np.exp((1 - radii) / _WASH)[:, None]

        # A wave comes back from a wide pile whole, and from a thin one as (kR)²; it then spreads.
        reflected = np.minimum(sea.wavenumber * radius, 1) ** 2 * (sea.wavenumber * shortest <= math.tau)
        slope = _SPREAD_SLOPE * float(np.linalg.norm(reflected * sea.amplitude * sea.wavenumber))
        self._ring_slope = exaggeration * max(slope, _FAINTEST_RING)

        angles = np.linspace(0, math.tau, _ANGLES + 1)
        self._outward = np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
        self._incident = evaluator(sea, points=radius * self._outward)
        memory = _MEMORY * scales.period
        self._step = loop / max(1, round(_STEPS * loop / memory)) if loop else memory / _STEPS
        self._past = lru_cache(2 * _STEPS)(lambda step: self._at(step * self._step)[1])

        self.deck = max(_DECK_IN_CRESTS * max(self._crest, scales.freak * exaggeration) + 0.6 * radius, 2 * radius)
        self._top = self.deck + tower * radius
        self._mesh, self._triangles = self._column(tower)
        self._in_units = lru_cache(2)(lambda metre: self._mesh[..., :3].reshape(-1, 3) * metre)
        self._fixed = {"a_normal": self._mesh[..., 3:6].reshape(-1, 3), "a_paint": self._mesh[..., 6:].reshape(-1, 4)}

    def _at(self, time: float) -> tuple[np.ndarray, Floats]:
        """The scattered η and its slopes by ring and angle, and the run-up by angle. The last angle is the first."""
        waves = np.asarray(self._scattered(time)) * self._gain
        waves = np.concatenate([waves, waves[:, :1]], axis=1)
        return waves, waves[0, :, 0] + self._exaggeration * np.asarray(self._incident(time)["eta"])

    def cells_of(self, x: Floats, y: Floats) -> Floats:
        """Where the points of a grid, in m, lie among the rings and angles."""
        place = (x + 1j * y[:, None]) / self.radius
        return np.array([(np.abs(place) - 1) / (_REACH - 1) * (_RINGS - 1), np.angle(place) / math.tau % 1 * _ANGLES])

    def frame(self, time: float, foot: Floats, metre: float, turn: float = 0.0) -> "PileFrame":
        """The pile at one time, in a drawing that has its axis at `foot`, a `metre` of this length, and is turned by
        `turn` degrees.
        """
        waves, runup = self._at(time)
        newest = math.floor(time / self._step)
        steps = range(newest - _STEPS + 1, newest + 1)
        ages = (time / self._step - np.array(steps)[:, None]) / _STEPS
        # The film drains ever faster, and is gone under any trough by the end of its memory.
        drained = np.array([self._past(step) for step in steps]) - 4 * self._crest * ages**3
        wet = np.maximum(drained.max(axis=0), runup)
        wash = self._wash * np.clip(0.55 + 0.5 * (wet - runup) / self._crest, 0, 1)
        slopes = waves[..., 1:] / self._ring_slope
        inward = -(slopes[..., 0] * self._outward[:, 0] + slopes[..., 1] * self._outward[:, 1])
        shading = np.dstack([slopes / _STEEPEST_RING, wash, inward / np.sqrt(1 + inward**2)])

        (left, right), (low, high) = (texel_centres(count, [0, 1]) for count in (_ANGLES + 1, _RINGS))
        uniforms = {
            "u_pile": (*foot[:2], self.radius * metre, foot[2] + self._top * metre),
            "u_rings": (left, low, right - left, (high - low) / ((_REACH - 1) * self.radius * metre)),
            "u_ring_slope": _STEEPEST_RING * self._ring_slope,
            "u_bearing": (math.cos(math.radians(turn)), math.sin(math.radians(turn))),
        }
        # The column is round, so it need not turn with the drawing; its wet band does.
        around = np.linspace(0, 360, _ANGLES + 1)
        wetted = np.stack([np.interp((around + turn) % 360, around, each) for each in (runup, wet)], axis=1) * metre
        column = self._fixed | {"a_position": self._in_units(metre), "a_wetted": np.tile(wetted, (len(self._mesh), 1))}
        sizes = {"u_foot": foot, "u_sizes": (self.radius * metre, self.deck * metre)}
        shaft = Layer(("column.vert", "column.frag"), column, sizes, indices=self._triangles)
        return PileFrame(
            uniforms, np.clip(128.5 + 127 * shading, 0, 255).astype(np.uint8), waves[..., :1] * np.float32(metre), shaft
        )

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


class PileFrame(NamedTuple):
    uniforms: dict[str, object]  # for the water
    shading: np.ndarray  # these two are textures, by ring and angle
    risen: np.ndarray
    unlit: Layer

    def heights(self, cells: Floats) -> np.ndarray:
        """The scattered waves as drawn, at places from `Pile.cells_of`."""
        return ndimage.map_coordinates(self.risen[..., 0], cells, order=1, mode="nearest")

    def around(self, water: Layer, *, lifted: bool) -> Layer:
        """Put the pile into a layer of water.

        The shader adds the scattered waves, unless the mesh is `lifted` already.
        """
        vertex, fragment = water.shaders
        return replace(
            water,
            shaders=(vertex if lifted else f"pile_{vertex}", f"pile_{fragment}"),
            uniforms={**water.uniforms, **self.uniforms},
            textures={**water.textures, "u_scattered": self.shading, **({} if lifted else {"u_risen": self.risen})},
        )

    def column(self, camera: Camera, lighting: Lighting) -> Layer:
        lit = {f"u_{name}": value for name, value in lighting._asdict().items()}
        seen = {"u_camera": camera.matrix, "u_eye": camera.eye - np.asarray(self.unlit.uniforms["u_foot"])}
        return replace(self.unlit, uniforms={**self.unlit.uniforms, **lit, **seen})
