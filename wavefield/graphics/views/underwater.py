"""The underwater view: the surface from below, shafts of sunlight, caustics on a shallow bed, and drifting motes."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.colours import MOTE, as_texture
from wavefield.graphics.drawing.picture import SCREEN, Layer, PaintedTexture, Picture, Size, Texture, grid_triangles
from wavefield.graphics.views import legends
from wavefield.graphics.views.bound import BoundGrid, FineSlopes, first_order
from wavefield.graphics.views.framing import Scales
from wavefield.graphics.views.legends import Page, Writing
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.outdoors.catspaws import Catspaws, paint_catspaws
from wavefield.graphics.views.outdoors.caustics import REFRACTIVE_INDEX, brightness
from wavefield.graphics.views.outdoors.foam import LACE
from wavefield.graphics.views.outdoors.sky import WEATHER
from wavefield.graphics.views.ripples import amplify_sea, with_ripples
from wavefield.graphics.views.swarm import seeding
from wavefield.graphics.views.swarm.lattice import Lattice, Slab
from wavefield.graphics.views.swarm.layers import Dots, Instant, Look, Trails
from wavefield.graphics.views.textures import GridStack, Layout, pack_vectors
from wavefield.options.view import ViewSettings, within_bounds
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
_MOTE_LOOK = Look(as_texture(np.array([MOTE])), 0, 1, size=2.1 / 720, brightness=0.9, clarity=1.3)
_TRAIL_LOOK = _MOTE_LOOK._replace(size=1.0 / 720, brightness=1.0, clarity=1.3)
_DIMMING = 45.0  # the depth in m at which the water has turned its darkest blue


class _Scene(NamedTuple):
    """What stays the same as time goes on."""

    settings: ViewSettings
    camera: Camera
    grids: list[Callable[[float], jax.Array]]  # of slopes, of heights, and of any bound waves
    rays: dict[str, np.ndarray]
    uniforms: dict[str, object]
    writing: Writing


class _Surface(NamedTuple):
    heights: jax.Array  # as drawn
    slopes: jax.Array  # the rest are textures
    beams: jax.Array  # broad patches of the caustics
    caustics: jax.Array | None


class Underwater:
    """The underwater view. Drawn lengths are in eye depths along the sea's axes, and the eye is under the origin."""

    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._title, self._exaggeration = title, settings.exaggeration or 1.0
        self._scales = scales = Scales.measure(sea, settings)
        trough = _TROUGH_IN_CRESTS * scales.crest * self._exaggeration
        usual = trough + min(_CLEARANCE, _CLEARANCE_IN_HEIGHTS * scales.height)
        wanted = max(settings.span / _SPAN if settings.span else float(f"{usual:.2g}"), 1.1 * trough)
        self._depth = depth = min(wanted, _DEEPEST_SHARE * sea.depth)
        self._bed = min(sea.depth / depth, 10 * _BED_SEEN)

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
        bound, axis = BoundSquares.from_modes(modes_of(sea)), shares * _SIDE * depth
        self._bound = bound and BoundGrid(bound, axis, axis, self._exaggeration)
        self._bound_slopes = bound and FineSlopes(axis, axis, (points, points))
        focus = min(self._bed, _DEEPEST_FOCUS) * (points - 1) / _SIDE  # in cells
        self._lengths = jax.device_put(np.array([depth, focus], np.float32))
        self._adrift = sea.current is not None and not loop  # motes that a current carries never come back

        self._catspaws = Catspaws(sea, scales, _CATSPAW_TILE * depth, loop)

        side, per_metre = 2 * _MOTE_REACH, 1 / depth
        slab = Slab(side, side, -0.1, -min(self._bed, 2.0), per_metre, per_metre, per_metre * self._exaggeration)
        self._lattice = lattice = Lattice(first_order(sea), slab, _MOTE_LATTICE)
        rest = seeding.scatter_evenly(slab, _MOTES)
        self._motes = Dots(lattice, rest, seeding.weights(_MOTES))
        clear_of_eye = np.hypot(*rest[:, :2].T) > 0.5 * _MOTE_REACH
        self._trails = Trails(lattice, rest[clear_of_eye][:_TRAILS], _TRAIL_PERIODS * scales.period, loop)

    def complete_settings(self, settings: ViewSettings) -> ViewSettings:
        return replace(
            settings,
            span=within_bounds("span", _SPAN * self._depth),
            azimuth=_AZIMUTH if settings.azimuth is None else settings.azimuth,
            elevation=settings.elevation or (_LOOKING_OVER_BED if self._bed < _BED_SEEN else _LOOKING_UP),
            zoom=max(settings.zoom, 0.8),
            sky=settings.sky or "noon",
        )

    def camera(self, settings: ViewSettings, size: Size) -> Camera:
        settings = self.complete_settings(settings)
        assert settings.azimuth is not None and settings.elevation is not None
        forward = direction(settings.azimuth + 180, settings.elevation)
        centre = np.divide(size, 2) + np.clip(settings.pan, -0.5, 0.5) * [size[1], -size[1]]
        focal = _FOCAL * settings.zoom * max(size[1], size[0] / 2)
        return Camera.perspective(np.array([0, 0, -1.0]), forward, focal, centre, size, 0.02, 100)

    def point_at(self, settings: ViewSettings, size: Size, pixel: tuple[float, float]) -> tuple[float, float] | None:
        return None

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        time, (settings, camera, grids, rays, uniforms, writing) = settings.time, self._set_scene(settings.at(0), size)
        slopes, heights, *lift = (launch(time) for launch in grids)
        bound = (lift[0], self._bound_slopes(lift[0])) if self._bound_slopes else None
        lattice = self._lattice.launch(time)
        surface, catspaws, lattice, rows = jax.device_get(
            (
                _light_surface(slopes, heights, bound, self._lengths, self._bed < _BED_SEEN),
                self._catspaws.launch(time),
                lattice,
                self._trails.launch(time, None, self._adrift, lattice) if settings.orbits else None,
            )
        )
        # The beams are carried up and down the sunlight.
        marching = Layer(("ray.vert", "shafts.frag"), rays, uniforms, {"u_beams": surface.beams}, depth_test=False)
        shafts = PaintedTexture(marching, (size[0] // _SHAFT_PIXELS, size[1] // _SHAFT_PIXELS))
        veiled: dict[str, Texture] = {"u_shafts": shafts}
        ceiling = Layer(
            ("ceiling.vert", "ceiling.frag"),
            {"a_share": self._mesh, "a_height": surface.heights},
            uniforms,
            veiled | {"u_slopes": surface.slopes.view(np.uint8), "u_catspaws": paint_catspaws(catspaws)},
            self._triangles,
        )
        if surface.caustics is None:
            beyond = Layer(("ray.vert", "abyss.frag"), rays, uniforms, veiled)
        else:
            sand: dict[str, Texture] = {**veiled, "u_caustics": surface.caustics, "u_lace": LACE}
            beyond = Layer(("ray.vert", "sand.frag"), rays, uniforms, sand)
        instant = Instant(time, time if self._adrift else None, lattice, camera)
        layers = [ceiling, beyond, self._motes.layer(instant, _MOTE_LOOK)]
        if rows:
            layers.append(self._trails.layer(instant, _TRAIL_LOOK, rows))
        return Picture(size, layers, writing.at(time), settings.background)

    @keep_last
    def _set_scene(self, settings: ViewSettings, size: Size) -> _Scene:
        settings = self.complete_settings(settings)
        assert settings.azimuth is not None and settings.sky is not None
        camera, weather = self.camera(settings, size), WEATHER[settings.sky]
        sun = direction(*(settings.sun or weather.sun))
        corner = _AHEAD * direction(settings.azimuth + 180, 0)[:2] - _SIDE / 2
        grids = [self._place(self._slopes, corner, self._points), self._place(self._heights, corner, _MESH_POINTS)]
        grids += [self._bound.place(corner * self._depth)] if self._bound else []
        rays: dict[str, np.ndarray] = {"a_corner": SCREEN, "a_ray": camera.ray((SCREEN * [1, -1] + 1) / 2 * size)}
        uniforms = weather.uniforms(sun) | {
            "u_camera": camera.matrix,
            "u_sunbeam": _refracted_direction(sun),
            "u_patch": np.append(corner, _SIDE),
            "u_bed": self._bed,
            "u_murk": min(1.0, self._depth / _DIMMING),
            "u_steepest": _STEEPEST_SLOPE,
            "u_catspaw": (_CATSPAW_TILE, _CATSPAW_SLOPE),
            "u_skyless": float(settings.background == "transparent"),
            "u_brightest": _BRIGHTEST,
        }
        return _Scene(settings, camera, grids, rays, uniforms, self._write_legends(Page.lay_out(size, settings)))

    @keep_last
    def _write_legends(self, page: Page) -> Writing:
        notes = [f"Eye {legends.length(self._depth)} down"]
        notes += [f"waves ×{self._exaggeration:g}"] * (self._exaggeration != 1)
        return legends.outdoor_header(page, self._scales, self._title, notes)

    def _place(self, stack: GridStack, corner: Floats, points: int) -> Callable[[float], jax.Array]:
        steps = np.full((1, 2), _SIDE * self._depth / (points - 1))
        return stack.place(Layout(corner[None] * self._depth, steps, steps), np.zeros(2))


def _refracted_direction(sun: Floats) -> Floats:
    level = sun[:2] / REFRACTIVE_INDEX
    return np.append(level, math.sqrt(1 - level @ level))


@partial(jax.jit, static_argnums=4)
def _light_surface(
    slopes: jax.Array, heights: jax.Array, bound: tuple[jax.Array, jax.Array] | None, lengths: jax.Array, has_bed: bool
) -> _Surface:
    """Finish the stacks of slopes and heights. `bound` has the bound waves' heights and slopes."""
    (depth, focus), slopes, heights = lengths, slopes[0], heights[0, ..., 2]
    if bound is not None:
        heights, slopes = heights + bound[0], slopes + bound[1]
    light, cells = brightness(slopes, focus), len(slopes) // _SHAFT_CELLS
    beams = light.reshape(cells, _SHAFT_CELLS, cells, _SHAFT_CELLS).mean(axis=(1, 3))
    caustics = _bytes(light / _BRIGHTEST) if has_bed else None
    return _Surface(heights.ravel() / depth, pack_vectors(slopes, _STEEPEST_SLOPE), _bytes(beams / 2), caustics)


def _bytes(shares: jax.Array) -> jax.Array:
    """A texture of values from 0 to 1."""
    return jnp.clip(255 * shares + 0.5, 0, 255).astype(jnp.uint8)[..., None]
