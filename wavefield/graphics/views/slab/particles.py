"""Water particles on the walls, with their fading orbits and velocity arrows; and the probe's profile."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.blocks import Blocks
from wavefield.evaluation.direct import Direct
from wavefield.evaluation.evaluator import evaluator
from wavefield.evaluation.phases import Frames
from wavefield.evaluation.terms import Sums
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import INK, SHADOW
from wavefield.graphics.drawing.sketch import Paint, Sketch, fade
from wavefield.graphics.views.currents import drawn_drift
from wavefield.graphics.views.framing import Framing
from wavefield.graphics.views.memory import PastSteps, keep_last
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.shore import request_for_picture
from wavefield.graphics.views.slab.barrier import Barrier
from wavefield.graphics.views.slab.ground import Ground
from wavefield.graphics.views.slab.steep import SteepParticles
from wavefield.graphics.views.slab.walls import Wall
from wavefield.kernels.numerics import available_devices, computing, to_device
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.fields import FieldName

_TRAIL_STEPS = 32  # a period
_LONGEST_ARROW = 0.048  # as drawn; a longer one would cross its neighbours
_ARROW_FADING = 0.006  # the drawn depth over which an arrow fades as its tip nears the surface
_ABOVE_THE_BED = 0.005  # as drawn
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
    trails: Floats  # (2, particles, steps): along the wall and up, as drawn, oldest first
    ages: Floats  # (steps,) from 1 down to 0
    arrows: Floats  # (2, particles): velocity, as drawn
    pressure: Floats  # at the probe's levels, in Pa


_Fields = Mapping[str, np.ndarray]


class _Seen(NamedTuple):
    """How the particles' walls are seen. The arrays are (particles, 1)."""

    walls: list[int]  # the nearer of each pair
    offsets: np.ndarray
    shifts: np.ndarray  # which lay those walls end to end
    opacity: np.ndarray


def _stack_column(scales: Scales, framing: Framing, ground: Ground, x: float, spacing: float) -> Floats:
    """The drawn heights at which the particles of one column rest."""
    shown = min(-float(ground.height(np.array(x))), framing.floor * framing.per_depth)
    if not ground.slopes:
        rows = int(np.clip(round(shown / (0.58 * spacing)) + 1, 2, 7))
        return -np.linspace(0, 0.95 * shown if shown < framing.drawn_depth else 0.78 * shown, rows)
    # These orbits may be drawn smaller than the waves, so they keep under the troughs.
    highest = min(scales.height / 2 * (framing.per_motion + framing.per_orbit[1]), 0.6 * shown)
    lowest = shown - _ABOVE_THE_BED
    rows = int(np.clip((lowest - highest) / (0.48 * spacing) + 1.5, 1, 7)) * (shown > 3 * _ABOVE_THE_BED)
    return -np.linspace(lowest, highest, rows)


class Particles:
    """A lattice of particles on the nearer of each pair of walls, moving as seen in the wall's plane."""

    def __init__(
        self, sea: Sea, scales: Scales, framing: Framing, walls: list[Wall], spacing: float, barrier: Barrier | None
    ) -> None:
        self._open = np.array([not (barrier and barrier.covers(wall)) for wall in walls])
        self._framing, self._period, self._walls = framing, scales.period, walls
        speed = scales.orbital_speed + (sea.current.speed if sea.current else 0)
        speed = 1.5 * speed if scales.shore else speed  # the flow quickens in the shallows
        self.per_speed = (0.62 if scales.regular else 0.6) * spacing / speed  # an arrow's drawn length for 1 m/s
        ground = Ground(scales, framing)
        # Over a sloping bed the two ends differ in depth, so each has particles of its own.
        lattice = [
            (*wall, along, height)
            for wall in walls
            if (wall.offset >= 0 or (ground.slopes and wall.axis)) and (columns := round(wall.length / spacing))
            for along in (np.arange(columns) + 0.5) / columns * wall.length - wall.length / 2
            for height in _stack_column(scales, framing, ground, wall.offset if wall.axis else along, spacing)
        ] or [(*walls[0], 0, 1)]  # where all is land, one in the air stands in
        axis, self._offset, self._length, self._along, self._height = np.array(lattice).T
        self._on_x, self._ground = axis == 0, ground
        self._stays = ground.slopes & ~self._on_x
        self._tilt = self._on_x * ground.tilt(self._along, self._height)
        self._z = np.minimum(self._height, 0) / framing.per_depth
        self._fields: Callable[[float, Floats], Any]
        if sea.is_steep:
            self._fields = steep = SteepParticles(sea, self._z, self.list_levels(0))
            drift = steep.drift / framing.span
        elif ground.slopes:
            with computing("float32"):
                self._blocks = Blocks(modes_of(sea), request_for_picture(sea, _FIELDS), available_devices()[0])
            drift = np.zeros((2, len(self._z)))
        else:
            self._fields = evaluator(sea, points=[[0, 0, 0]], fields=_FIELDS, method="direct")
            drift = drawn_drift(sea, self._z, framing.per_motion, 1 / framing.span)
        self._drift = np.where(self._on_x, drift[0], drift[1])
        self._step, self._past = self._period / _TRAIL_STEPS, PastSteps[Floats]()

    @keep_last
    def list_levels(self, x: float) -> Floats:
        """The z of the profile at a probe this far from the centre, in m."""
        shore = self._ground.shore
        depth = max(float(shore.depth_at(np.array(x))), shore.wet.film) if shore else self._ground.depth
        return -min(depth, self._framing.floor) * np.linspace(0, 1, PROFILE_LEVELS) ** 1.5

    def launch(
        self, time: float, drift: bool, probe: tuple[float, float] | None, eye: Floats
    ) -> tuple[Sums, dict[int, Sums]]:
        """The fields now, and at any new steps of the trails."""
        sides = math.copysign(1, eye[0]), math.copysign(1, eye[1])

        def launch_at(time: float) -> Sums:
            if self._ground.slopes:  # nothing drifts there, and points that move would be planned in every frame
                with computing("float32"):
                    frame = to_device(Frames.at(self._blocks.modes, time, "float32"), self._blocks.device)
                    return self._plan_points(sides, probe).sums(frame)
            return self._fields(time, self._find_points(time * drift, sides, probe or (0, 0)))

        fresh = self._past.launch(self._list_steps(time), (drift, sides), lambda step: launch_at(step * self._step))
        return launch_at(time), fresh

    def motion(self, time: float, drift: bool, launched: tuple[_Fields, dict[int, _Fields]]) -> Motion:
        steps, (now, fresh) = self._list_steps(time), launched
        places = {step: self._place(fields, step * self._step * drift) for step, fields in fresh.items()}
        trails = np.array([*self._past.recall(steps, places), self._place(now, time * drift)])
        ages = np.minimum((time / self._step - np.arange(steps.start, steps.stop + 1)) / _TRAIL_STEPS, 1)
        ages[-1] = 0
        arrows = self._in_plane(now["u"], now["v"], now["w"]) * self.per_speed
        arrows[1] += self._tilt * arrows[0]
        arrows /= np.maximum(np.hypot(*arrows) / _LONGEST_ARROW, 1)
        return Motion(trails.transpose(1, 2, 0).copy(), ages, arrows, now["dynamic_pressure"].ravel()[-PROFILE_LEVELS:])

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
        seen, (along, height), half = self._see_walls(camera), motion.trails, self._length[:, None] / 2
        stations = np.concatenate([self._walls[at].stations(len(surfaces[at])) + 2 * at for at in seen.walls])
        rim, on_x = np.concatenate([surfaces[at] for at in seen.walls]), self._on_x[:, None]

        def find_water(along: Floats) -> Floats:
            return np.interp(np.minimum(np.maximum(along, -half), half) + seen.shifts, stations, rim)

        def find_pixels(along: Floats, height: Floats) -> Floats:
            points = np.array([np.where(on_x, along, seen.offsets), np.where(on_x, seen.offsets, along), height])
            return camera.pixels(points.transpose(1, 2, 0))

        water = find_water(along)
        # To first order no particle leaves the water; the drawing drops the second-order excess.
        height[:, -1] = np.minimum(height[:, -1], water[:, -1])
        shown = ((half - np.abs(along)) / 0.006).clip(0, 1) * seen.opacity
        if hull is not None:
            shown *= np.where(on_x, (np.maximum(np.abs(along) - hull[0], hull[1] - height) / 0.004).clip(0, 1), 1)
        pixels = find_pixels(along, height)
        if orbits:
            opacity = shown * (1 + (water - height) / 0.003).clip(in_air, 1) * np.sqrt(1 - motion.ages)
            if (wrapped := np.abs(along[:, 1:] - along[:, :-1]) > half).any():
                opacity[:, :-1][wrapped] = opacity[:, 1:][wrapped] = 0
            sketch.lines(pixels, fade(INK, 0.95), 1.3, opacity)
        if arrows:
            tip_along, tip_height = motion.trails[..., -1:] + motion.arrows[..., None]
            under = (find_water(tip_along) - tip_height)[:, 0]
            # The surface's own particles have none: theirs would lie across the waterline.
            opacity = shown[:, -1] * (under / _ARROW_FADING).clip(0, 1) * (self._height < 0)
            sketch.arrows(pixels[:, -1], find_pixels(tip_along, tip_height), INK, 1.4, opacity)
        if orbits:
            sketch.dots(pixels[:, -1], fade(Paint(SHADOW), 0.55), 2.9, shown[:, -1])
            sketch.dots(pixels[:, -1], Paint((1, 1, 1, 1)), 2.0, shown[:, -1])

    def _list_steps(self, time: float) -> range:
        end = math.ceil(time / self._step - 1e-6)
        return range(end - 1 - _TRAIL_STEPS, end)

    def _drift_along(self, drifted: float) -> Floats:
        """Drifting particles leave by one end of the wall and come back at the other."""
        if not drifted:
            return self._along
        return (self._along + self._drift * drifted + self._length / 2) % self._length - self._length / 2

    @keep_last
    def _plan_points(self, sides: tuple[float, float], probe: tuple[float, float] | None) -> Direct:
        points = self._find_points(0.0, sides, probe or (0, 0))
        return Direct(self._blocks, *points[: None if probe else len(self._z)].T)

    @keep_last
    def _find_points(self, drifted: float, sides: tuple[float, float], probe: tuple[float, float]) -> Floats:
        """The particles' rest positions, and then the probe's levels, in m."""
        along, points = self._drift_along(drifted), np.empty((len(self._z) + PROFILE_LEVELS, 3))
        end = np.where(self._stays, 1, sides[0]) * self._offset
        places = np.where(self._on_x, [along, sides[1] * self._offset], [end, along])
        points[: len(along), :2], points[len(along) :, :2] = places.T * self._framing.span, probe
        points[: len(along), 2], points[len(along) :, 2] = self._z, self.list_levels(probe[0])
        return points

    def _in_plane(self, east: np.ndarray, north: np.ndarray, up: np.ndarray) -> Floats:
        count = len(self._on_x)
        return np.array([np.where(self._on_x, east.ravel()[:count], north.ravel()[:count]), up.ravel()[:count]], float)

    def _place(self, fields: _Fields, drifted: float) -> Floats:
        shift = self._in_plane(*(fields[f"displacement_{axis}"] for axis in "xyz"))
        shift *= np.array(self._framing.per_orbit)[:, None]
        return shift + np.array([self._drift_along(drifted), self._height + self._tilt * shift[0]])

    @keep_last
    def _see_walls(self, camera: Camera) -> _Seen:
        squareness = np.array([wall.squareness(camera.eye) for wall in self._walls])
        axes, offsets, _ = np.array(self._walls).T
        nearer = np.where(axes == ~self._on_x[:, None], squareness, -np.inf).argmax(axis=1)[:, None]
        opacity = self._open * np.clip(squareness / 0.25, 0, 1) ** 2  # seen edge on, they would pile up
        shown = ~self._stays[:, None] | (offsets[nearer] == self._offset[:, None])
        shown &= self._height[:, None] <= 0
        return _Seen(sorted(set(nearer.ravel().tolist())), offsets[nearer], 2.0 * nearer, opacity[nearer] * shown)
