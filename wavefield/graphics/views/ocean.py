"""The ocean view: open water to the horizon, from an eye that rides the waves at a person's height."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.picture import Layer, Picture, Size, Texture
from wavefield.graphics.views import legends
from wavefield.graphics.views.bound import BoundStack
from wavefield.graphics.views.currents import carrying_flow
from wavefield.graphics.views.framing import Scales, round_down
from wavefield.graphics.views.legends import Page, Writing
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.outdoors import buoy
from wavefield.graphics.views.outdoors.catspaws import Catspaws, paint_catspaws
from wavefield.graphics.views.outdoors.fan import FOCAL, Fan, Mesh, grid_shapes
from wavefield.graphics.views.outdoors.foam import LACE, foam_gain, foam_threshold
from wavefield.graphics.views.outdoors.sky import WEATHER, painted_sky, sky_mesh
from wavefield.graphics.views.pile import Lighting, Pile
from wavefield.graphics.views.ripples import amplify_sea, longest_of, slope_variance, with_ripples
from wavefield.graphics.views.textures import GridStack, kept_share
from wavefield.kernels.phase import wrap_turns
from wavefield.options.view import STEEPEST_OVER_OCEAN, ViewSettings, within_bounds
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
_RIPPLES, _RIPPLES_A_HEIGHT, _RIPPLE_STRENGTH, _STORM_RIPPLES = 1000, 14, 1.15, 0.55
_SHADING_RIPPLES = 450  # the shortest, which the mesh could not show
# The mesh would fold if it followed particles that sway further than this, in crests and in wavelengths.
_SWAY_IN_CRESTS, _SWAY_IN_WAVELENGTHS = 1.3, 0.05
_CATSPAW_TILE, _CATSPAW_SLOPE = 1.7, 0.36  # its side in eye heights, and the slope at the ends of its bytes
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


class _Rig(NamedTuple):
    """What stays the same as the camera goes round."""

    camera: Camera
    fan: Fan
    near: Mesh
    far: Mesh
    sky: np.ndarray


class _Scene(NamedTuple):
    """What stays the same as time goes on."""

    rig: _Rig
    height: float  # of the eye, in m
    turn: float
    eye: Floats  # its x and y, in m
    grids: list[Callable[[float], jax.Array]]  # of motion, of slopes, and of any bound waves
    riding: np.ndarray  # from the cosines and sines of the phases, to how the eye and the buoy move
    light: dict[str, object]  # uniforms for the buoy
    water: dict[str, object]
    on_a_pile: Lighting
    sky: Layer
    buoy_metre: float  # 0 without a buoy
    writing: Writing


class Ocean:
    """The ocean view. Drawn lengths are in eye heights, measured from the water under the eye, with y ahead."""

    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._title, self._detail, self._heading = title, detail, summary_of(sea).heading
        self._scales = scales = Scales.measure(sea, settings)
        self._exaggeration = settings.exaggeration or 1.0
        self._crest = scales.crest * self._exaggeration
        height = scales.height * self._exaggeration
        self._model_scale = round_down(max(min(1.0, height / _SMALLEST_SEA), height / _LARGEST_SEA))
        self._pile = Pile(sea, scales, settings.pile, self._exaggeration, _TOWER, loop) if settings.pile else None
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
        self._modes, self._variance = rippled, slope_variance(rippled)
        shaping = longest_of(rippled, len(rippled) - _SHADING_RIPPLES)
        moves = [*(FIELDS[name].gain(shaping) for name in _MOVES), foam_gain(shaping, scales)]
        slopes = [FIELDS[name].gain(self._modes) / _STEEPEST_SLOPE for name in _SLOPES]
        coarse, fine = grid_shapes(self._detail)
        self._motion = GridStack(shaping, np.array(moves), coarse)
        self._slopes = GridStack(self._modes, np.array(slopes), fine, as_bytes=True)
        self._catspaws = Catspaws(sea, scales, _CATSPAW_TILE * eye, loop)
        ridden = rippled.k < math.tau / (_SHORTEST_RIDDEN * min(eye, _EYE * self._model_scale))
        self._lifting = rippled.select(ridden)
        self._ride_gains = np.array([FIELDS[name].gain(self._lifting) for name in _RIDE])
        self._bound = BoundSquares.from_modes(modes_of(sea), sway)
        self._lifts = self._bound and BoundStack(self._bound, coarse, self._exaggeration)

    def complete_settings(self, settings: ViewSettings) -> ViewSettings:
        sky = settings.sky or ("overcast" if self._scales.storminess > 0.5 else "sunset")
        return replace(
            settings,
            span=self._span,
            azimuth=_AZIMUTH if settings.azimuth is None else settings.azimuth,
            elevation=min(settings.elevation or self._pitch, STEEPEST_OVER_OCEAN),
            zoom=min(settings.zoom, _MOST_ZOOM),
            sky=sky,
            buoy=settings.buoy is not False,
        )

    def point_at(self, settings: ViewSettings, size: Size, pixel: tuple[float, float]) -> tuple[float, float] | None:
        return None

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        time, scene = settings.time, self._set_scene(settings.at(0), size)
        rig, height, turn, eye = scene[:4]
        grids, slopes, *lifts = (launch(time) for launch in scene.grids)
        grids = _lift_motion(grids, *lifts) if lifts else grids
        launched = grids, slopes, self._catspaws.launch(time), self._pile and self._pile.launch(time, 1 / height)
        ride, buoy_place, buoy_slope = self._ride_waves(scene, time)
        motion, slopes, catspaws, scattered = jax.device_get(launched)

        carried = _rotate(self._flow * time, -self._heading) if self._flow.any() else (0, 0)
        x, y = _rotate(eye, -self._heading) - np.fmod(carried, _PATTERN_LAP)
        right = cmath.rect(height, math.radians(turn - self._heading))
        afloat = {"u_buoy": (*(buoy_place / height).tolist(), scene.buoy_metre)}
        uniforms = (
            scene.water
            | self._roughen(time, height)
            | afloat
            | {"u_ride": ride / height, "u_frame": (x, y, right.real, right.imag)}
        )
        textures: dict[str, Texture] = {
            "u_motion": motion.reshape(-1, *motion.shape[2:]),
            "u_slopes": slopes.reshape(-1, *slopes.shape[2:]).view(np.uint8),
            "u_lace": LACE,
        }
        near_textures = textures | {"u_catspaws": paint_catspaws(catspaws)}
        near = Layer(
            ("ocean.vert", "near_water.frag"), rig.near.attributes, uniforms, near_textures, rig.near.triangles
        )
        far = Layer(("ocean.vert", "far_water.frag"), rig.far.attributes, uniforms, textures, rig.far.triangles)
        layers = [near, far]
        if self._pile:
            pile = self._pile.frame(scattered, (np.append(_rotate(-eye, -turn), 0) - ride) / height, 1 / height, turn)
            column = pile.column(rig.camera, scene.on_a_pile)
            reached = np.hypot(*eye) + self._pile.reach > rig.fan.near_reach * height
            layers = [column, pile.around(near, lifted=False), pile.around(far, lifted=False) if reached else far]
        layers += [scene.sky] * (settings.background != "transparent")
        if scene.buoy_metre:
            pose = afloat | {"u_lean": buoy.upright_on(_BUOY_LEAN * buoy_slope).T}
            layers.append(Layer(("buoy.vert", "buoy.frag"), buoy.buoy_mesh(), scene.light | pose))
        return Picture(size, layers, scene.writing.at(time), settings.background)

    @keep_last
    def _set_scene(self, settings: ViewSettings, size: Size) -> _Scene:
        settings = self.complete_settings(settings)
        assert settings.azimuth is not None and settings.elevation is not None and settings.sky is not None
        height, turn = self._usual_height / settings.zoom, settings.azimuth + 90
        rig = self._make_rig(settings.elevation, height, size)
        # Panning carries the point that the camera circles over the water, as seen from the usual side.
        circled = -_PAN_REACH * self._usual_height * _rotate(np.array(settings.pan), _AZIMUTH + 90)
        eye = circled + _rotate(np.array([0, -self._behind * height]), turn)
        stacks = (self._motion, rig.fan.motion), (self._slopes, rig.fan.slopes), (self._lifts, rig.fan.motion)
        grids = [stack.place(nested.layout(height), eye, turn) for stack, nested in stacks if stack]

        weather = WEATHER[settings.sky]
        sun = settings.sun or weather.sun
        sunward = direction(sun[0] - turn, sun[1])
        light = weather.uniforms(sunward) | {"u_camera": rig.camera.matrix}
        water = light | {
            "u_gain": self._gain / height,
            "u_steepest": _STEEPEST_SLOPE,
            "u_catspaw": (self._catspaws.side, _CATSPAW_SLOPE),
            "u_near": rig.fan.near_reach,
        }
        on_a_pile = Lighting(sunward, np.array(weather.sunlight), _SKYLIGHT_ON_A_PILE * np.array(weather.daylight))
        painted = {"u_sky": painted_sky(4096 if self._detail < 1.3 else 8192, settings.sky, sun)}
        sky = Layer(("sky.vert", "sky.frag"), {"a_corner": rig.sky}, {"u_turn": turn / 360 % 1}, painted)
        riding, buoy_metre = self._plan_ride(eye, turn), self._model_scale / height * bool(settings.buoy)
        writing = self._write_legends(Page.lay_out(size, settings), height, bool(settings.buoy))
        return _Scene(rig, height, turn, eye, grids, riding, light, water, on_a_pile, sky, buoy_metre, writing)

    def _roughen(self, time: float, height: float) -> dict[str, object]:
        """The uniforms that follow the height of the sea at this moment."""
        now = self._scales.at(time)
        haze = np.interp(now.storminess, [0, 1], [_FAIR_HAZE, _STORM_HAZE]) * self._model_scale
        return {
            "u_haze": max(haze / height, 10 * _SPAN),
            "u_foam": (foam_threshold(now), now.storminess),
            "u_crest": now.crest * self._exaggeration / height,
        }

    @keep_last
    def _write_legends(self, page: Page, height: float, has_buoy: bool) -> Writing:
        notes = [f"Eye {legends.length(height)} above the water"]
        notes += [f"buoy {legends.length(buoy.HEIGHT * self._model_scale)} tall"] * has_buoy
        notes += [f"pile {legends.length(2 * self._pile.radius)} wide"] if self._pile else []
        notes += [f"waves ×{self._exaggeration:g}"] * (self._exaggeration != 1)
        return legends.outdoor_header(page, self._scales, self._title, notes)

    def _plan_ride(self, eye: Floats, turn: float) -> np.ndarray:
        """A matrix that gives each of `_RIDE`, as the camera is turned, at the eye and then at the buoy."""
        (x, y), modes = np.array([eye, self._mooring]).T[..., None], self._lifting
        (cosine, sine), turning = _rotate(np.array([1.0, 0]), turn), np.diag([*self._gain, 1, 1])
        for pair in (np.s_[:2, :2], np.s_[3:, 3:]):
            turning[pair] = turning[pair] @ [[cosine, sine], [-sine, cosine]]
        phases = math.tau * wrap_turns(modes.per_x * x + modes.per_y * y, "float32")[:, None]
        gains = (turning @ self._ride_gains * (np.cos(phases) + 1j * np.sin(phases))).reshape(2 * len(_RIDE), -1)
        return np.hstack([gains.real, -gains.imag], dtype=np.float32)

    def _ride_waves(self, scene: _Scene, time: float) -> tuple[Floats, Floats, Floats]:
        """How far the eye has moved, the buoy's place from it, and the slope at the buoy. Lengths are in m."""
        phases = math.tau * wrap_turns(self._lifting.turns_at_origin(time)[0], "float32")
        waves = np.array([np.cos(phases), np.sin(phases)]) * self._lifting.strength(time).astype(np.float32)
        moved = (scene.riding @ waves.ravel()).astype(float).reshape(2, -1)
        if self._bound:
            x, y = np.array([scene.eye, self._mooring]).T
            moved[:, 2] += self._exaggeration * self._bound.at(x, y, time)
        ride, place = moved[0, :3], moved[1, :3] - moved[0, :3]
        place[:2] += _rotate(self._mooring - scene.eye, -scene.turn)
        return ride, place, moved[1, 3:]

    @keep_last
    def _make_rig(self, pitch: float, height: float, size: Size) -> _Rig:
        above, centre = np.array([0, 0, 1.0]), np.divide(size, 2)
        camera = Camera.perspective(above, direction(90, -pitch), FOCAL * size[1], centre, size, 0.1, 1e9)
        fan = Fan.under(camera, pitch, self._crest / height, self._detail)
        # Taken for waves that run half across the view, so that it serves every azimuth.
        oblique = self._modes.k / math.tau / math.sqrt(2)
        kept = [kept_share(oblique, oblique, steps) for steps in fan.slopes.layout(height).resolved]
        unresolved = np.array([(1 - share**2) @ self._variance for share in (*kept, 0 * oblique)])
        return _Rig(camera, fan, *fan.meshes(unresolved + _CAPILLARY_VARIANCE), sky_mesh(camera))


@jax.jit
def _lift_motion(motion: jax.Array, lift: jax.Array) -> jax.Array:
    return motion + lift[..., None] * np.array([0, 0, 1, 0], np.float32).reshape(1, 1, 1, 4)


def _rotate(vector: Floats, degrees: float) -> Floats:
    turned = complex(*vector.tolist()) * cmath.rect(1, math.radians(degrees))
    return np.array([turned.real, turned.imag])
