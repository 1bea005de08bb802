"""Water particles on the walls, with their fading orbits and velocity arrows; and the probe's profile."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.tracing.function import as_jax
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import INK, SHADOW
from wavefield.graphics.drawing.sketch import Sketch, fade
from wavefield.graphics.views.currents import drawn_drift
from wavefield.graphics.views.framing import Framing, Scales
from wavefield.graphics.views.slab.walls import Wall
from wavefield.seas.sea import Sea
from wavefield.theory.fields import FieldName

_TRAIL_STEPS = 32  # a period
_LONGEST_ARROW = 0.048  # as drawn; a longer one would cross its neighbours
_ARROW_FADING = 0.006  # the drawn depth over which an arrow fades as its tip nears the surface
PROFILE_LEVELS = 28
_FIELDS: tuple[FieldName, ...] = (
    "displacement_x",
    "displacement_y",
    "displacement_z",
    "u",
    "v",
    "w",
    "dynamic_pressure",
)


class Motion(NamedTuple):
    trails: Floats  # (particles, steps, 2): along the wall and up, as drawn, oldest first
    ages: Floats  # (steps,) from 1 down to 0
    arrows: Floats  # (particles, 2): velocity, as drawn
    pressure: Floats  # at the probe's levels, in Pa


class Particles:
    """A lattice of particles on the nearer of each pair of walls, moving as seen in the wall's plane."""

    def __init__(self, sea: Sea, scales: Scales, framing: Framing, walls: list[Wall], spacing: float) -> None:
        self._framing, self._period, self._walls = framing, scales.period, walls
        speed = scales.orbital_speed + (sea.current.speed if sea.current else 0)
        self.per_speed = (0.62 if scales.regular else 0.6) * spacing / speed  # an arrow's drawn length for 1 m/s
        self._field = as_jax(sea, fields=_FIELDS)
        shown = min(sea.depth, framing.floor) * framing.per_depth
        bed_shows = shown < framing.drawn_depth
        rows = int(np.clip(round(shown / (0.58 * spacing)) + 1, 2, 7))
        heights = -np.linspace(0, 0.95 * shown if bed_shows else 0.78 * shown, rows)
        lattice = [
            (*wall, (column + 0.5) / columns * wall.length - wall.length / 2, height)
            for wall in walls
            if wall.offset >= 0 and (columns := round(wall.length / spacing))
            for column in range(columns)
            for height in heights
        ]
        axis, self._offset, self._length, self._along, self._height = np.array(lattice).T
        self._on_x = axis == 0
        self.levels = -min(sea.depth, framing.floor) * np.linspace(0, 1, PROFILE_LEVELS) ** 1.5
        self._z = np.concatenate([self._height / framing.per_depth, self.levels])
        drift = drawn_drift(sea, self._z[: len(lattice)], framing.per_motion, 1 / framing.span)
        self._drift = np.where(self._on_x, drift[0], drift[1])
        # Trails are sampled at fixed times, so a frame depends on its time alone and most are already known.
        self._cached_sample = lru_cache(2 * _TRAIL_STEPS)(self._sample)

    def motion(self, time: float, drift: bool, probe: tuple[float, float], eye: Floats) -> Motion:
        sides = math.copysign(1, eye[0]), math.copysign(1, eye[1])
        step = self._period / _TRAIL_STEPS
        newest = math.ceil(time / step - 1e-6) - 1
        steps = np.arange(newest - _TRAIL_STEPS, newest + 1)
        place, velocity, pressure = self._sample(time, drift, sides, probe)
        trails = np.stack([*(self._cached_sample(past * step, drift, sides)[0] for past in steps), place], axis=1)
        ages = np.minimum(np.append(time - steps * step, 0) / self._period, 1)
        arrows = velocity * self.per_speed
        arrows /= np.maximum(np.hypot(*arrows.T) / _LONGEST_ARROW, 1)[:, None]
        return Motion(trails, ages, arrows, pressure)

    def _sample(
        self, time: float, drift: bool, sides: tuple[float, float], probe: tuple[float, float] = (0, 0)
    ) -> tuple[Floats, Floats, Floats]:
        # Drifting particles leave by one end of the wall and come back at the other.
        along = (self._along + drift * self._drift * time + self._length / 2) % self._length - self._length / 2
        x, y = (
            np.where(self._on_x, [along, sides[1] * self._offset], [sides[0] * self._offset, along])
            * self._framing.span
        )
        x, y = (np.append(values, np.full(PROFILE_LEVELS, at)) for values, at in zip((x, y), probe, strict=True))
        fields = self._field(x, y, self._z, time)
        values = np.array([fields[name] for name in _FIELDS])
        shift, velocity = (
            np.stack([np.where(self._on_x, east, north), up], axis=1)
            for east, north, up in values[:6, : len(along)].reshape(2, 3, -1)
        )
        return (
            np.stack([along, self._height], axis=1) + shift * self._framing.per_motion,
            velocity,
            values[6, len(along) :],
        )

    def draw(
        self,
        sketch: Sketch,
        motion: Motion,
        surfaces: list[Floats],
        camera: Camera,
        *,
        orbits: bool,
        arrows: bool,
        in_air: float,
        hull: Floats | None,
    ) -> None:
        """Draw the particles. `in_air` is the opacity of an orbit above the surface, and `hull` is from `Body.hull`."""
        for wall, surface in zip(self._walls, surfaces, strict=True):
            if not wall.faces(camera.eye):
                continue
            mine = self._on_x == (wall.axis == 0)
            along, height = np.moveaxis(motion.trails[mine], -1, 0)
            water = np.interp(along, wall.stations(len(surface)), surface)
            # To first order no particle leaves the water; the drawing drops the second-order excess.
            height[:, -1] = np.minimum(height[:, -1], water[:, -1])
            shown = np.clip((wall.length / 2 - np.abs(along)) / 0.006, 0, 1)
            shown *= min(1, wall.squareness(camera.eye) / 0.25) ** 2  # seen edge on, they would pile up
            if hull is not None and wall.axis == 0:
                shown *= np.clip(np.maximum(np.abs(along) - hull[0], hull[1] - height) / 0.004, 0, 1)
            pixels = camera.pixels(wall.points(along, height))
            if orbits:
                opacity = shown * np.clip(1 + (water - height) / 0.003, in_air, 1) * np.sqrt(1 - motion.ages)
                wrapped = np.abs(np.diff(along)) > wall.length / 2
                opacity[:, :-1][wrapped] = opacity[:, 1:][wrapped] = 0
                sketch.lines(pixels, fade(INK, 0.95), 1.3, opacity)
            if arrows:
                ahead = motion.arrows[mine]
                tip_along, tip_height = along[:, -1] + ahead[:, 0], height[:, -1] + ahead[:, 1]
                under = np.interp(tip_along, wall.stations(len(surface)), surface) - tip_height
                # The surface's own particles have none: theirs would lie across the waterline.
                opacity = shown[:, -1] * np.clip(under / _ARROW_FADING, 0, 1) * (self._height[mine] < 0)
                sketch.arrows(pixels[:, -1], camera.pixels(wall.points(tip_along, tip_height)), INK, 1.4, opacity)
            if orbits:
                sketch.dots(pixels[:, -1], fade(SHADOW, 0.55), 2.9, shown[:, -1])
                sketch.dots(pixels[:, -1], (1, 1, 1, 1), 2.0, shown[:, -1])
