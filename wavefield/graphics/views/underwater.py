"""The underwater view: the surface from below, shafts of sunlight, caustics on a shallow bed, and drifting motes.

Unless it is placed, the eye is at the `centre`, about 3 m under the troughs and no deeper than 64 % of the water, or a
tenth of any `span` down. Caustics and shafts come from bending each ray of sunlight by the slope where it enters. The
bed shows when it is within 3.5 times the eye's depth. Light fades over a few eye depths, whatever their size in metres.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.evaluation.phases import check_reach
from wavefield.graphics.drawing.camera import Camera, direction, focal_length, zoom_lens
from wavefield.graphics.drawing.colours import MOTE, as_texture
from wavefield.graphics.drawing.picture import (
    SCREEN,
    Layer,
    PaintedTexture,
    Picture,
    Size,
    Texture,
    View,
    grid_triangles,
)
from wavefield.graphics.views import legends
from wavefield.graphics.views.bound import BoundStack, FineSlopes, first_order
from wavefield.graphics.views.legends import Page, Writing
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.outdoors.catspaws import Catspaws, paint_catspaws
from wavefield.graphics.views.outdoors.caustics import REFRACTIVE_INDEX, brightness
from wavefield.graphics.views.outdoors.clearance import Clearance
from wavefield.graphics.views.outdoors.foam import LACE
from wavefield.graphics.views.outdoors.sky import WEATHER
from wavefield.graphics.views.ripples import amplify_sea, with_ripples
from wavefield.graphics.views.scales import Scales, centre_sea
from wavefield.graphics.views.swarm import seeding
from wavefield.graphics.views.swarm.lattice import Lattice, Slab
from wavefield.graphics.views.swarm.layers import Dots, Instant, Style, Trails
from wavefield.graphics.views.textures import GridStack, Layout, pack_vectors
from wavefield.kernels.numerics import Array
from wavefield.options.view import Pair, ViewSettings, within_bounds
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.bound_squares import BoundSquares
from wavefield.theory.fields import FIELDS

_AZIMUTH, _LOOKING_UP, _LOOKING_OVER_BED, _FOCAL = -70.0, 30.0, 11.0, 0.6  # the last is in picture heights
# The eye lies this many m under the troughs, or this many wave heights if that is less, and well off the bed.
_CLEARANCE, _CLEARANCE_IN_HEIGHTS, _TROUGH_IN_CRESTS, _DEEPEST_SHARE = 3.0, 6.0, 1.3, 0.64
# In eye depths: the span, the deepest bed that shows, and the deepest focus that is followed.
_SPAN, _BED_SEEN, _DEEPEST_FOCUS = 10.0, 3.5, 1.6
_SIDE, _AHEAD = 7.0, 2.1  # of the patch of surface that is summed, in eye depths; beyond it all is haze
_POINTS, _MESH_POINTS, _SHAFT_CELLS, _SHAFT_PIXELS = 384, 36, 4, 5
_RIPPLES, _RIPPLE_STRENGTH, _STEEPEST_SLOPE, _BRIGHTEST = 900, 0.95, 0.8, 6.0
_SHORTEST_RIPPLE = 0.12  # in eye depths; shorter ones would focus far above the bed, and blur its caustics
_CATSPAW_TILE, _CATSPAW_SLOPE = 0.9, 0.33  # its side in eye depths, and the slope at the ends of its bytes
_MOTES, _TRAILS, _MOTE_REACH, _MOTE_LATTICE, _TRAIL_PERIODS = 5000, 260, 2.2, (8, 32, 32), 0.8
_MOTE_STYLE = Style(as_texture(np.array([MOTE])), 0, 1, size=2.1 / 720, brightness=0.9, clarity=1.3)
_TRAIL_STYLE = _MOTE_STYLE._replace(size=1.0 / 720, brightness=1.0, clarity=1.3)
_MOST_MOTES = 60_000  # along a path
# In eye depths: the lowest that a trough is drawn over the usual eye, and the least gap over a fixed one.
_LOWEST_SURFACE, _LEAST_GAP = -0.9, 0.025
_PATTERN_LAP = 990.0  # after which patterns are laid back, lest float32 lose them; whole tiles of ripples and of sand
_DIMMING = 45.0  # the depth in m at which the water has turned its darkest blue


@dataclass(frozen=True, eq=False)
class _Scene:
    """What stays the same as time goes on."""

    settings: ViewSettings
    place: Floats  # the x and y of the eye, in m from the centre
    depth: float  # of the eye, in m
    unit: float  # of drawn lengths, in m
    corner: Floats  # of the patch of surface, as drawn
    grids: list[Callable[[float], jax.Array]]  # of slopes, of heights, and of any bound waves
    lengths: jax.Array  # for `_light_surface`
    uniforms: dict[str, object]
    writing: Writing


class _Sight(NamedTuple):
    """What follows from the height of the eye, which a trough may push down."""

    rays: dict[str, np.ndarray]
    uniforms: dict[str, object]
    among_motes: Camera


class _Surface(NamedTuple):
    heights: jax.Array  # as drawn
    slopes: jax.Array  # the rest are textures
    beams: jax.Array  # broad patches of the caustics
    caustics: jax.Array | None


class Underwater(View):
    """The underwater view. Drawn lengths run along the sea's axes, and the eye is under the origin.

    Their unit is the eye's depth, or more for an eye that is put near the surface.
    """

    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._title, self._exaggeration = title, settings.exaggeration or 1.0
        self._scales = scales = Scales.measure(sea, settings)
        trough = _TROUGH_IN_CRESTS * scales.crest * self._exaggeration
        usual = trough + min(_CLEARANCE, _CLEARANCE_IN_HEIGHTS * scales.height)
        wanted = max(settings.span / _SPAN if settings.span else float(f"{usual:.2g}"), 1.1 * trough)
        self._usual_depth = min(wanted, _DEEPEST_SHARE * sea.depth)
        self._centre, self._modes = np.array(settings.centre or (0.0, 0.0)), modes_of(sea)
        self._clearance = Clearance(_LEAST_GAP * self._usual_depth, "lower")
        visited = [dict(camera).get("eye") for _, camera in settings.keyframes]
        eyes = np.array([self._locate_eye(eye) for eye in list(filter(None, visited)) or [settings.eye]])
        units = np.array([self._choose_unit(-z) for z in eyes[:, 2]])
        self._depth = depth = float(units.min())  # ripples and patterns are laid out in this
        self._has_bed = bool(np.any(sea.depth + eyes[:, 2] < (_BED_SEEN - 1) * units))

        self._points = points = _SHAFT_CELLS * round(_POINTS * min(detail, 1.6) / _SHAFT_CELLS)
        drawn = amplify_sea(sea, self._exaggeration)
        shortest = _SHORTEST_RIPPLE * depth
        modes = with_ripples(drawn, scales, shortest=shortest, count=_RIPPLES, loop=loop, strength=_RIPPLE_STRENGTH)
        gains = np.array([FIELDS[name].gain(modes) for name in ("slope_x", "slope_y", "eta")])
        self._slopes = GridStack(modes, gains[:2], (points, points))
        self._heights = GridStack(modes, gains, (_MESH_POINTS, _MESH_POINTS))
        shares = np.linspace(0, 1, _MESH_POINTS)
        self._mesh = np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2)
        self._triangles = grid_triangles(_MESH_POINTS, _MESH_POINTS)
        bound = BoundSquares.from_modes(self._modes)
        self._bound = bound and BoundStack(bound, (_MESH_POINTS, _MESH_POINTS), self._exaggeration)
        self._bound_slopes = bound and FineSlopes(shares * _SIDE, shares * _SIDE, (points, points))
        self._adrift = sea.current is not None and not loop  # motes that a current carries never come back
        self._catspaws = Catspaws(sea, scales, _CATSPAW_TILE * depth, loop)
        self._plan_motes(sea, eyes, loop)

    def _locate_eye(self, eye: Pair | None) -> Floats:
        """The eye's place, in m from the centre."""
        if eye is None:
            return np.array([0, 0, -self._usual_depth])
        if eye[2] <= -self._scales.depth:
            raise InputError(f"an eye at z = {eye[2]:g} m is under the bed, {self._scales.depth:g} m down; raise it")
        place = np.subtract(eye, [*self._centre, 0])
        check_reach(self._modes, x=place[:1], y=place[1:2])
        return place

    def _choose_unit(self, depth: float) -> float:
        """The patch of surface shrinks more slowly than the eye rises, since it must still hold whole waves."""
        return max(depth, math.sqrt(depth * self._usual_depth), 0.5 * self._usual_depth)

    def _plan_motes(self, sea: Sea, eyes: Floats, loop: float | None) -> None:
        """Fill a box around all the places of the eye. It has a drawing of its own, in the usual depth."""
        per_metre, low, high = 1 / self._usual_depth, eyes.min(axis=0), eyes.max(axis=0)
        self._box_middle = np.append((low + high)[:2] / 2, 0)
        length, width, height = ((high - low) * per_metre).tolist()
        top, bottom = min(high[2] * per_metre + 1, -0.1), max(low[2] * per_metre - 1, -sea.depth * per_metre)
        sides = length + 2 * _MOTE_REACH, width + 2 * _MOTE_REACH
        slab = Slab(*sides, top, bottom, per_metre, per_metre, per_metre * self._exaggeration)
        more = min(math.prod(sides) * (1 + height / 2) / (2 * _MOTE_REACH) ** 2, _MOST_MOTES / _MOTES)
        moved = centre_sea(sea, self._box_middle[:2]) if self._box_middle.any() else sea
        self._lattice = lattice = Lattice(first_order(moved), slab, _MOTE_LATTICE)
        rest = seeding.scatter_evenly(slab, round(more * _MOTES))
        self._motes = Dots(lattice, rest, seeding.weights(len(rest)))
        clear_of_eye = np.hypot(*rest[:, :2].T) > 0.5 * _MOTE_REACH
        period = _TRAIL_PERIODS * self._scales.period
        self._trails = Trails(lattice, rest[clear_of_eye][: round(more * _TRAILS)], period, loop)

    def complete_settings(self, settings: ViewSettings) -> ViewSettings:
        azimuth = _AZIMUTH if settings.azimuth is None else settings.azimuth
        elevation = settings.elevation or (_LOOKING_OVER_BED if self._has_bed else _LOOKING_UP)
        return replace(
            settings,
            span=within_bounds("span", _SPAN * self._usual_depth),
            azimuth=azimuth,
            elevation=elevation,
            look=settings.look or (settings.eye and (azimuth + 180, elevation, 0)),
            zoom=settings.zoom if settings.fov else max(settings.zoom, 0.8),
            sky=settings.sky or "noon",
        )

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        time, scene = settings.time, self._set_scene(settings.at(0), size)
        slopes, heights, *lift = (launch(time) for launch in scene.grids)
        bound = (lift[0], self._bound_slopes(lift[0])) if self._bound_slopes else None
        lattice = self._lattice.launch(time)
        surface, catspaws, lattice, rows = jax.device_get(
            (
                _light_surface(slopes, heights, bound, scene.lengths, self._has_bed),
                self._catspaws.launch(time),
                lattice,
                self._trails.launch(time, None, self._adrift, lattice) if settings.orbits else None,
            )
        )
        depth = self._keep_under(surface.heights, scene, time)
        rays, uniforms, among_motes = self._aim_camera(scene, depth, size)
        # The beams are carried up and down the sunlight.
        marching = Layer(("ray.vert", "shafts.frag"), rays, uniforms, {"u_beams": surface.beams}, depth_test=False)
        shafts = PaintedTexture(marching, (size[0] // _SHAFT_PIXELS, size[1] // _SHAFT_PIXELS))
        veiled: dict[str, Texture] = {"u_shafts": shafts}
        close_up = ("CLOSE_UP",) * bool(settings.eye)
        ceiling = Layer(
            ("ceiling.vert", "ceiling.frag"),
            {
                "a_share": self._mesh,
                "a_height": surface.heights if settings.eye else surface.heights.clip(_LOWEST_SURFACE),
            },
            uniforms,
            veiled | {"u_slopes": surface.slopes.view(np.uint8), "u_catspaws": paint_catspaws(catspaws)},
            self._triangles,
            defines=close_up + ("SKYLESS",) * (settings.background == "transparent"),
        )
        if surface.caustics is None:
            beyond = Layer(("ray.vert", "abyss.frag"), rays, uniforms, veiled)
        else:
            sand: dict[str, Texture] = {**veiled, "u_caustics": surface.caustics, "u_lace": LACE}
            beyond = Layer(("ray.vert", "sand.frag"), rays, uniforms, sand, defines=close_up)
        instant = Instant(time, time if self._adrift else None, lattice, among_motes)
        # A dot has its size at the distance of its drawing's origin, which is not the same from every eye.
        motes = _MOTE_STYLE._replace(size=_MOTE_STYLE.size / math.hypot(*among_motes.eye))
        layers = [ceiling, beyond, self._motes.layer(instant, motes)]
        if rows:
            layers.append(self._trails.layer(instant, _TRAIL_STYLE, rows))
        return Picture(size, layers, scene.writing.at(time), settings.background)

    @keep_last
    def _set_scene(self, settings: ViewSettings, size: Size) -> _Scene:
        settings = self.complete_settings(settings)
        eye, weather = self._locate_eye(settings.eye), WEATHER[settings.sky]
        place, depth, unit = eye[:2], -float(eye[2]), self._choose_unit(-float(eye[2]))
        # The patch lies ahead, except when the camera looks steeply up or down.
        forward = direction(*_find_look(settings)[:2])[:2]
        corner = _AHEAD * forward / max(math.hypot(*forward), math.cos(math.radians(_LOOKING_UP))) - _SIDE / 2

        def lay_out(points: int) -> Layout:
            steps = np.full((1, 2), _SIDE * unit / (points - 1))
            return Layout(corner[None] * unit, steps, steps)

        coarse = lay_out(_MESH_POINTS)
        grids = [self._slopes.place(lay_out(self._points), place), self._heights.place(coarse, place)]
        grids += [self._bound.place(coarse, place, only_first=True)] if self._bound else []
        bed, sun = min(self._scales.depth / unit, 10 * _BED_SEEN), direction(*(settings.sun or weather.sun))
        focus = min(bed, _DEEPEST_FOCUS) * (self._points - 1) / _SIDE  # in cells
        uniforms = weather.uniforms(sun) | {
            "u_sunbeam": _refracted_direction(sun),
            "u_patch": np.append(corner, _SIDE),
            "u_ground": np.append(np.fmod(place / self._depth, _PATTERN_LAP), unit / self._depth),
            "u_bed": bed,
            "u_grit": float(math.ceil(self._depth / self._usual_depth)),
            "u_murk": min(1.0, depth / _DIMMING),
            "u_steepest": _STEEPEST_SLOPE,
            "u_catspaw": (_CATSPAW_TILE, _CATSPAW_SLOPE),
            "u_brightest": _BRIGHTEST,
        }
        lengths = jax.device_put(np.array([unit, focus], np.float32))
        writing = self._write_legends(Page.lay_out(size, settings), legends.length(depth))
        return _Scene(settings, place, depth, unit, corner, grids, lengths, uniforms, writing)

    def _keep_under(self, heights: Array, scene: _Scene, time: float) -> float:
        """The depth of the eye, in m, under the mesh that has these drawn heights."""
        if not scene.settings.eye:
            return scene.depth
        cells = np.arange(_MESH_POINTS) + scene.corner[:, None] / _SIDE * (_MESH_POINTS - 1)
        across, along = np.maximum(1 - np.abs(cells), 0)
        surface = scene.unit * float(along @ np.reshape(heights, (_MESH_POINTS, -1)) @ across)
        gap = scene.depth + surface
        return scene.depth + (self._clearance.widen(gap, time) - gap)

    @keep_last
    def _aim_camera(self, scene: _Scene, depth: float, size: Size) -> _Sight:
        settings = scene.settings
        centre = np.divide(size, 2) + np.clip(settings.pan, -0.5, 0.5) * [size[1], -size[1]]
        lens = focal_length(settings.fov) if settings.fov else _FOCAL * max(1, size[0] / size[1] / 2)
        aim = partial(Camera.aim, look=_find_look(settings), centre=centre, size=size, near=0.01, far=100)
        focal = zoom_lens(lens, settings.zoom) * size[1]
        camera = aim(np.array([0, 0, -depth / scene.unit]), focal=focal)
        among_motes = aim((np.append(scene.place, -depth) - self._box_middle) / self._usual_depth, focal=focal)
        rays: dict[str, np.ndarray] = {"a_corner": SCREEN, "a_ray": camera.ray((SCREEN * [1, -1] + 1) / 2 * size)}
        return _Sight(rays, scene.uniforms | {"u_camera": camera.matrix, "u_eye": camera.eye}, among_motes)

    @keep_last
    def _write_legends(self, page: Page, depth: str) -> Writing:
        notes = [f"Eye {depth} down"] + [f"waves ×{self._exaggeration:g}"] * (self._exaggeration != 1)
        return legends.outdoor_header(page, self._scales, self._title, notes)


def _find_look(settings: ViewSettings) -> tuple[float, float, float]:
    return settings.look or (settings.azimuth + 180, settings.elevation, 0.0)


def _refracted_direction(sun: Floats) -> Floats:
    level = sun[:2] / REFRACTIVE_INDEX
    return np.append(level, math.sqrt(1 - level @ level))


@partial(jax.jit, static_argnums=4)
def _light_surface(
    slopes: jax.Array, heights: jax.Array, bound: tuple[jax.Array, jax.Array] | None, lengths: jax.Array, has_bed: bool
) -> _Surface:
    """Finish the stacks of slopes and heights. `bound` has the bound waves' heights, and their rise in a unit."""
    (depth, focus), slopes, heights = lengths, slopes[0], heights[0, ..., 2]
    if bound is not None:
        heights, slopes = heights + bound[0], slopes + bound[1] / depth
    light, cells = brightness(slopes, focus), len(slopes) // _SHAFT_CELLS
    beams = light.reshape(cells, _SHAFT_CELLS, cells, _SHAFT_CELLS).mean(axis=(1, 3))
    caustics = _bytes(light / _BRIGHTEST) if has_bed else None
    return _Surface(heights.ravel() / depth, pack_vectors(slopes, _STEEPEST_SLOPE), _bytes(beams / 2), caustics)


def _bytes(shares: jax.Array) -> jax.Array:
    """A texture of values from 0 to 1."""
    return jnp.clip(255 * shares + 0.5, 0, 255).astype(jnp.uint8)[..., None]
