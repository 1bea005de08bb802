"""The ocean view: open water to the horizon, from an eye that rides the waves or is put at a place.

Unless it is placed, the eye is 2 m above the water, or a twenty-fifth of any `span`. The buoy is 4 m tall and floats at
the `centre`. Both are scaled, as the picture says, for seas under 0.4 m or over 20 m.

The mesh moves with the surface's particles, and has ripples of a few centimetres, so it is not exactly `eta`. Nested
grids each sum the waves that they resolve, and the slopes of the rest widen the sun's glitter. Foam is an illustration,
not a model of breaking. Over 7 m of Hs the default sky is overcast, and a changing sea's clouds over as Hs goes from 2
to 7 m.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import warn
from wavefield.evaluation.phases import check_reach
from wavefield.graphics.drawing.camera import Camera, Look, direction, focal_length, zoom_lens
from wavefield.graphics.drawing.picture import Layer, Picture, Size, Texture, View
from wavefield.graphics.views import legends
from wavefield.graphics.views.bound import BoundStack
from wavefield.graphics.views.currents import carrying_flow
from wavefield.graphics.views.framing import round_down
from wavefield.graphics.views.legends import Page, Writing
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.outdoors import buoy
from wavefield.graphics.views.outdoors.catspaws import Catspaws, paint_catspaws
from wavefield.graphics.views.outdoors.clearance import Clearance
from wavefield.graphics.views.outdoors.fan import FOCAL, Fan, Mesh, grid_shapes
from wavefield.graphics.views.outdoors.foam import LACE, foam_gain, foam_threshold
from wavefield.graphics.views.outdoors.sky import WEATHER, draw_sky, mix_weather, painted_sky
from wavefield.graphics.views.pile import Lighting, Pile
from wavefield.graphics.views.ripples import amplify_sea, longest_of, slope_variance, with_ripples
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.textures import GridStack, kept_share
from wavefield.kernels.phase import wrap_turns
from wavefield.options.view import STEEPEST_OVER_OCEAN, SkyName, ViewSettings, within_bounds
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea, summary_of
from wavefield.theory.bound_squares import BoundSquares
from wavefield.theory.fields import FIELDS, FieldName

_AZIMUTH, _PITCH = -35.0, 3.0
# The eye's height in m. It and the buoy shrink for seas under the first height, and grow for those over the second.
_EYE, _SMALLEST_SEA, _LARGEST_SEA = 2.0, 0.4, 20.0
# In eye heights: the span, a pan of one picture, and the shortest wave that lifts the eye or the buoy.
_SPAN, _PAN_REACH, _SHORTEST_RIDDEN = 25.0, 10.0, 1.5
# The camera stands further from the centre in a higher sea, so that a whole wave's face fits between. In eye heights.
_WAVE_HEIGHTS, _BEHIND = (0.5, 2.0, 7.0), (14.0, 21.0, 35.0)
_MOST_ZOOM = 3.0
_CLEARANCE = 0.15  # the least height of a fixed eye over the water, in m at full size
_FOLLOWED_CRESTS = (4.0, 8.0)  # the heights of a fixed eye between which the drawing stops following the water
_OVERCAST_FROM = 0.5  # of storminess
_FEWEST_ROWS = 720  # a smaller picture has the ripples of one this tall, and so needs no second tile
_BANDS = 96  # of wave number, in which the slopes that a grid leaves out are added up
_RIPPLES, _RIPPLES_A_HEIGHT, _RIPPLE_STRENGTH, _STORM_RIPPLES = 1000, 14, 1.15, 0.55
_SHADING_RIPPLES = 450  # the shortest, which the mesh could not show
# The mesh would fold if it followed particles that sway further than this, in crests and in wavelengths.
_SWAY_IN_CRESTS, _SWAY_IN_WAVELENGTHS = 1.3, 0.05
_CATSPAW_TILE = 1.7  # its side in eye heights
_WIDEST_VEINS = 30.0  # in m; foam has less pattern at the scale of larger tiles
_STEEPEST_SLOPE = 0.8
_CAPILLARY_VARIANCE = 0.0012  # of slope, in ripples finer than any that are summed
_FAIR_HAZE, _STORM_HAZE = 1500.0, 650.0  # m, at which it is half as thick as it gets
_MOVES: tuple[FieldName, ...] = ("displacement_x", "displacement_y", "displacement_z")
_SLOPES: tuple[FieldName, ...] = ("slope_x", "slope_y")
_RIDE = _MOVES + _SLOPES
_PATTERN_LAP = 6100.0  # m that foam is carried before it is laid back, lest float32 lose it; whole tiles of its lace
# The rings of a pile or a splash cannot be made out from the water, so the eye is raised. Its height and distance, and
# the buoy's place beside the centre, are in a size: the radius, or these shares of the deck's height or a wavelength.
_SIZE_OF_DECK, _SIZE_OF_SPLASH = 0.42, 0.8
_EYE_OVER_RINGS, _BEHIND_RINGS, _BESIDE_RINGS, _PITCH_OVER_RINGS = 2.8, 10.5, 2.5, 9.5
_TOWER, _RIPPLES_BY_A_PILE = 24.0, 0.55  # in its radii; and so that its rings show
_SKYLIGHT_ON_A_PILE = 0.7  # of the daylight on level water
_BUOY_LEAN = 0.8  # of the surface's slope; a spar is stiffer than a raft


@dataclass(frozen=True, eq=False)
class _Scene:
    """What stays the same as time goes on."""

    settings: ViewSettings
    camera: Camera
    look: Look
    focal: float  # in picture heights
    place: Floats  # the x and y of the eye, in m from the centre
    height: float  # of the eye, in m: over still water if it is fixed, and otherwise over the water that it rides
    writing: Writing

    @property
    def turn(self) -> float:
        """Of the drawing from the sea's axes, in degrees."""
        return self.look[0] - 90


class _Stance(NamedTuple):
    """How the drawing lies in the sea at one time. Lengths are in m."""

    origin: tuple[float, float]  # the rest position of the water at the drawing's origin
    height: float  # of the eye over that origin, which is the drawing's unit
    ride: Floats  # how far that origin is from its rest position, along the drawing's axes


@dataclass(frozen=True, eq=False)
class _Rig:
    """The fan and the tiles, which stay the same as the camera goes round."""

    fan: Fan
    left_out: Floats  # (rings, bands): the share of the slopes' variance that the grids do not hold
    tile_sizes: tuple[int, int]
    has_two_tiles: bool
    uniforms: dict[str, object]


class Ocean(View):
    """The ocean view. Drawn lengths are in eye heights, measured from the water under the eye, with y ahead."""

    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._title, self._detail, self._heading = title, detail, summary_of(sea).heading
        self._scales = scales = Scales.measure(sea, settings)
        self._exaggeration = settings.exaggeration or 1.0
        self._crest = scales.crest * self._exaggeration
        self._highest = max(scales.crest, scales.freak) * self._exaggeration
        self._centre, self._mesh = np.array(settings.centre or (0.0, 0.0)), Mesh(detail)
        height = scales.height * self._exaggeration
        self._model_scale = round_down(max(min(1.0, height / _SMALLEST_SEA), height / _LARGEST_SEA))
        self._pile = Pile(sea, scales, settings.pile, self._exaggeration, _TOWER, loop) if settings.pile else None
        self._clearance = Clearance(_CLEARANCE * self._model_scale, "raise")
        # A camera that may go anywhere starts with every shader that it could need.
        self._has_path = bool(settings.eye or settings.keyframes)
        self._place_eye(settings.span)
        self._plan_waves(sea, loop)
        # Foam and the finest ripples go with the water; but then they would never come back to close a loop.
        self._flow = carrying_flow(sea) * (not loop)

    def _place_eye(self, span: float | None) -> None:
        scales, height = self._scales, self._scales.height * self._exaggeration
        size = max(self._pile.radius, _SIZE_OF_DECK * self._pile.deck) if self._pile else 0.0
        size = size or _SIZE_OF_SPLASH * scales.wavelength * scales.radiating
        self._pitch = _PITCH_OVER_RINGS if size else _PITCH
        usual_eye = max(_EYE * self._model_scale, _EYE_OVER_RINGS * size)
        self._span = span or within_bounds("span", _SPAN * usual_eye)
        self._usual_height = eye = self._span / _SPAN
        self._behind = _BEHIND_RINGS * size / eye if size else float(np.interp(height / eye, _WAVE_HEIGHTS, _BEHIND))
        self._mooring = _rotate(np.array([_BESIDE_RINGS * size, 0]), _AZIMUTH + 90)

    def _plan_waves(self, sea: Sea, loop: float | None) -> None:
        scales, eye = self._scales, self._usual_height
        widest_sway = min(_SWAY_IN_CRESTS * self._crest, _SWAY_IN_WAVELENGTHS * scales.wavelength)
        sway = min(1.0, widest_sway / (scales.sway * self._exaggeration))
        self._gain = np.array([sway, sway, 1])

        drawn = amplify_sea(sea, self._exaggeration)
        fair, more = np.multiply([_RIPPLE_STRENGTH, _STORM_RIPPLES], _RIPPLES_BY_A_PILE if self._pile else 1)
        rippled = with_ripples(
            drawn, scales, shortest=eye / _RIPPLES_A_HEIGHT, count=_RIPPLES, loop=loop, strength=fair, in_a_storm=more
        )
        self._own_modes, self._rippled = modes_of(sea), rippled
        edges = np.histogram_bin_edges(np.log(rippled.k), _BANDS)
        self._bands = np.digitize(np.log(rippled.k), edges[1:-1])
        # Taken for waves that run half across the view, so that it serves every azimuth.
        self._oblique = np.exp((edges[1:] + edges[:-1]) / 2) / math.tau / math.sqrt(2)
        shaping = longest_of(rippled, len(rippled) - _SHADING_RIPPLES)
        moves = [*(FIELDS[name].gain(shaping) for name in _MOVES), foam_gain(shaping, scales)]
        slopes = [FIELDS[name].gain(rippled) / _STEEPEST_SLOPE for name in _SLOPES]
        coarse, fine = grid_shapes(self._detail)
        self._motion = GridStack(shaping, np.array(moves), coarse)
        self._slopes = GridStack(rippled, np.array(slopes), fine, as_bytes=True)
        self._catspaws = Catspaws(sea, scales, _CATSPAW_TILE * eye, loop)
        ridden = rippled.k < math.tau / (_SHORTEST_RIDDEN * min(eye, _EYE * self._model_scale))
        self._lifting = rippled.select(ridden)
        gains = np.array([FIELDS[name].gain(self._lifting) for name in _RIDE]) * np.append(self._gain, [1, 1])[:, None]
        self._ride_gains = np.hstack([gains.real, -gains.imag], dtype=np.float32)
        self._bound = BoundSquares.from_modes(modes_of(sea), sway)
        self._lifts = self._bound and BoundStack(self._bound, coarse, self._exaggeration)

    def complete_settings(self, settings: ViewSettings) -> ViewSettings:
        look = settings.look
        if settings.eye and not look:
            (x, y), z = self._centre - settings.eye[:2], settings.eye[2]
            look = math.degrees(math.atan2(y, x)) if x or y else 90, -math.degrees(math.atan2(z, math.hypot(x, y))), 0
        usual_sky = "overcast" if self._scales.storminess > _OVERCAST_FROM else "sunset"
        return replace(
            settings,
            span=self._span,
            azimuth=_AZIMUTH if settings.azimuth is None else settings.azimuth,
            elevation=min(settings.elevation or self._pitch, STEEPEST_OVER_OCEAN),
            zoom=settings.zoom if settings.eye else min(settings.zoom, _MOST_ZOOM),
            look=look,
            sky=settings.sky or (None if self._scales.trend else usual_sky),
            buoy=settings.buoy is not False,
        )

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        time, scene = settings.time, self._set_scene(settings.at(0), size)
        (origin, height, ride), camera, turn = self._find_stance(scene, time), scene.camera, scene.turn
        rig = self._make_rig((0.0, *scene.look[1:]), scene.focal, height, size)
        grids, slopes, *lifts = (launch(time) for launch in self._place_grids(rig.fan, origin, height, turn))
        grids = _lift_motion(grids, *lifts) if lifts else grids
        tiles = {each: self._catspaws.launch(time, each) for each in set(rig.tile_sizes)}
        launched = grids, slopes, tiles, self._pile and self._pile.launch(time, 1 / height)
        afloat = self._follow_water(self._mooring, time)
        motion, slopes, tiles, scattered = jax.device_get(launched)

        def find_drawn(place: Floats, up: float) -> Floats:
            return (np.append(_rotate(place - origin, -turn), up) - ride) / height

        x, y = np.fmod(_rotate(origin - self._flow * time, -self._heading), _PATTERN_LAP)
        buoy_metre = self._model_scale / height * scene.settings.buoy
        light, on_a_pile, sky = self._light_scene(scene, self._find_cloudiness(scene.settings, time))
        light = light | {"u_buoy": (*find_drawn(self._mooring + afloat[:2], afloat[2]).tolist(), buoy_metre)}
        moved = {"u_ride": ride / height, "u_frame": (x, y, height), "u_per_metre": height / self._model_scale}
        rings = {"u_fan": self._tabulate_rings(rig, time if self._scales.trend else 0.0)}
        uniforms = rig.uniforms | rings | light | self._roughen(time, height) | moved
        textures: dict[str, Texture] = {
            "u_motion": motion.reshape(-1, *motion.shape[2:]),
            "u_slopes": slopes.reshape(-1, *slopes.shape[2:]).view(np.uint8),
            "u_lace": LACE,
        }
        painted = {each: paint_catspaws(tile) for each, tile in tiles.items()}
        fine = {"u_catspaws": painted[rig.tile_sizes[0]], "u_more_catspaws": painted[rig.tile_sizes[1]]}
        inner, outer = self._mesh.split(rig.fan.near_rings)
        mesh, more = self._mesh.attributes, ("TWO_TILES",) * (rig.has_two_tiles or self._has_path)
        near = Layer(("ocean.vert", "near_water.frag"), mesh, uniforms, textures | fine, inner, defines=more)
        far = Layer(("ocean.vert", "far_water.frag"), mesh, uniforms, textures, outer)
        layers = [near, far]
        if self._pile:
            pile = self._pile.frame(scattered, find_drawn(np.zeros(2), 0), 1 / height, turn)
            reached = math.hypot(*origin) + self._pile.reach > rig.fan.rings[rig.fan.near_rings, 0] * height
            far = pile.around(far) if reached or self._has_path else far
            layers = [pile.column(camera, on_a_pile), pile.around(near), far]
        layers += [sky] * (settings.background != "transparent")
        if buoy_metre:
            lean = {"u_lean": buoy.upright_on(_BUOY_LEAN * _rotate(afloat[3:], -turn)).T}
            layers.append(Layer(("buoy.vert", "buoy.frag"), buoy.buoy_mesh(), light | lean))
        return Picture(size, layers, scene.writing.at(time), settings.background)

    @keep_last
    def _set_scene(self, settings: ViewSettings, size: Size) -> _Scene:
        settings = self.complete_settings(settings)
        look = settings.look or (settings.azimuth + 180, -settings.elevation, 0.0)
        focal = focal_length(settings.fov) if settings.fov else FOCAL
        if settings.eye:
            place, height, focal = settings.eye[:2] - self._centre, settings.eye[2], zoom_lens(focal, settings.zoom)
            check_reach(self._own_modes, x=place[:1], y=place[1:])
        else:
            # Panning carries the point that the camera circles over the water, as seen from the usual side.
            circled = -_PAN_REACH * self._usual_height * _rotate(np.array(settings.pan), _AZIMUTH + 90)
            height = self._usual_height / settings.zoom
            place = circled + self._behind * height * direction(settings.azimuth, 0)[:2]
        if self._pile and self._pile.encloses(place, height):
            warn(f"the eye is inside the pile, which hides the sea; its deck is {legends.length(self._pile.deck)} up")
        above, middle = np.array([0, 0, 1.0]), np.divide(size, 2)
        camera = Camera.aim(above, (90, look[1], look[2]), focal * size[1], middle, size, 0.1, 1e9)
        eye = f"Eye {legends.length(height)} above {'still' if settings.eye else 'the'} water"
        writing = self._write_legends(Page.lay_out(size, settings), eye, settings.buoy)
        return _Scene(settings, camera, look, focal, place, height, writing)

    def _find_stance(self, scene: _Scene, time: float) -> _Stance:
        """A fixed eye near the waves has the drawing follow the water under it, since that sets what it can see."""
        origin, height, moved = scene.place, scene.height, np.zeros(3)
        if not scene.settings.eye:
            moved = self._follow_water(origin, time)[:3]
        elif following := float(np.interp(height / self._highest, _FOLLOWED_CRESTS, [1, 0])):
            for _ in range(4):  # to find the particle that has swayed to under the eye
                moved = self._follow_water(scene.place - moved[:2], time)[:3]
            eye = moved[2] + self._clearance.widen(height - moved[2], time)
            moved = following * moved
            origin, height = scene.place - moved[:2], eye - moved[2]
        return _Stance(tuple(origin.tolist()), height, np.append(_rotate(moved[:2], -scene.turn), moved[2]))

    def _follow_water(self, place: Floats, time: float) -> Floats:
        """Each of `_RIDE` as it is drawn, in m along the sea's axes, for the water whose rest position is `place`."""
        phases = math.tau * wrap_turns(self._lifting.turns(place[0], place[1], time)[0], "float32")
        waves = np.array([np.cos(phases), np.sin(phases)]) * self._lifting.strength(time).astype(np.float32)
        moved = (self._ride_gains @ waves.ravel()).astype(float)
        if self._bound:
            moved[2] += self._exaggeration * self._bound.at(place[:1], place[1:], time)[0]
        return moved

    @keep_last
    def _make_rig(self, look: Look, focal: float, height: float, size: Size) -> _Rig:
        fan = Fan.under(look, focal, size, self._crest / height, self._detail)
        kept = kept_share(self._oblique, self._oblique, fan.slopes.layout(height).resolved)
        sizes, tiles = self._catspaws.choose_tiles(fan.near_water * height / (focal * max(size[1], _FEWEST_ROWS)))
        tile, more = ((1 / side, weight, weight * math.sqrt(min(_WIDEST_VEINS / side, 1))) for side, weight in tiles)
        uniforms = fan.uniforms | {"u_gain": self._gain / height, "u_steepest": _STEEPEST_SLOPE}
        return _Rig(
            fan,
            np.vstack([1 - kept**2, np.ones((2, _BANDS))]),
            sizes,
            more[1] > 0,
            uniforms | {"u_tile": tile, "u_more_tile": more},
        )

    @keep_last
    def _tabulate_rings(self, rig: _Rig, time: float) -> Floats:
        """The fan's rings, each with the variance of the slopes that it leaves out at this time."""
        variance = slope_variance(self._rippled) * np.ravel(self._rippled.strength(time)) ** 2
        unresolved = rig.left_out @ np.bincount(self._bands, variance, _BANDS)
        return np.column_stack([rig.fan.rings, unresolved + _CAPILLARY_VARIANCE])

    @keep_last
    def _place_grids(
        self, fan: Fan, origin: tuple[float, float], height: float, turn: float
    ) -> list[Callable[[float], jax.Array]]:
        """What launches the motion, the slopes, and any bound waves."""
        stacks = (self._motion, fan.motion), (self._slopes, fan.slopes), (self._lifts, fan.motion)
        return [stack.place(nested.layout(height), np.array(origin), turn) for stack, nested in stacks if stack]

    def _find_cloudiness(self, settings: ViewSettings, time: float) -> float:
        """How far a sky that follows a changing sea has gone from sunset to overcast."""
        share = 0.0 if settings.sky else min(self._scales.at(time).storminess / _OVERCAST_FROM, 1)
        return share * (2 - share)

    @keep_last
    def _light_scene(self, scene: _Scene, cloudiness: float) -> tuple[dict[str, object], Lighting, Layer]:
        """The uniforms of the light, the light on a pile, and the sky."""
        names: list[SkyName] = [scene.settings.sky] if scene.settings.sky else ["sunset", "overcast"]
        weather = mix_weather(WEATHER[names[0]], WEATHER[names[1]], cloudiness) if cloudiness else WEATHER[names[0]]
        sun = scene.settings.sun or WEATHER[names[0]].sun
        sunward = direction(sun[0] - scene.turn, sun[1])
        on_a_pile = Lighting(sunward, np.array(weather.sunlight), _SKYLIGHT_ON_A_PILE * np.array(weather.daylight))
        skies = [painted_sky(4096 if self._detail < 1.3 else 8192, name, sun) for name in names]
        sky = draw_sky(scene.camera, scene.turn, skies, cloudiness)
        level = {
            "u_sunward": direction(sun[0] - scene.turn, 0)[:2],
            "u_right": direction(scene.turn - self._heading, 0)[:2],
        }
        return weather.uniforms(sunward) | level | {"u_camera": scene.camera.matrix}, on_a_pile, sky

    def _roughen(self, time: float, height: float) -> dict[str, object]:
        """The uniforms that follow the height of the sea at this moment."""
        now = self._scales.at(time)
        haze = np.interp(now.storminess, [0, 1], [_FAIR_HAZE, _STORM_HAZE]) * self._model_scale
        return {
            "u_haze": max(haze / height, 10 * _SPAN),
            "u_foam": (foam_threshold(now), now.storminess),
            "u_per_crest": height / (now.crest * self._exaggeration),
        }

    @keep_last
    def _write_legends(self, page: Page, eye: str, has_buoy: bool) -> Writing:
        notes = [eye] + [f"buoy {legends.length(buoy.HEIGHT * self._model_scale)} tall"] * has_buoy
        notes += [f"pile {legends.length(2 * self._pile.radius)} wide"] if self._pile else []
        notes += [f"waves ×{self._exaggeration:g}"] * (self._exaggeration != 1)
        return legends.outdoor_header(page, self._scales, self._title, notes)


@jax.jit
def _lift_motion(motion: jax.Array, lift: jax.Array) -> jax.Array:
    return motion + lift[..., None] * np.array([0, 0, 1, 0], np.float32).reshape(1, 1, 1, 4)


def _rotate(vector: Floats, degrees: float) -> Floats:
    turned = complex(*vector.tolist()) * cmath.rect(1, math.radians(degrees))
    return np.array([turned.real, turned.imag])
