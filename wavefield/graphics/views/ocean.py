"""The ocean view: open water to the horizon, from an eye that rides the waves at a person's height."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.picture import Layer, Picture, Size, Texture
from wavefield.graphics.drawing.sketch import Sketch
from wavefield.graphics.views import legends
from wavefield.graphics.views.bound import plane_stack
from wavefield.graphics.views.currents import carrying_flow
from wavefield.graphics.views.framing import Scales, round_down
from wavefield.graphics.views.legends import Page
from wavefield.graphics.views.outdoors import buoy
from wavefield.graphics.views.outdoors.catspaws import Catspaws
from wavefield.graphics.views.outdoors.fan import FOCAL, Fan, Mesh, grid_shapes
from wavefield.graphics.views.outdoors.foam import LACE, foam_gain, foam_threshold
from wavefield.graphics.views.outdoors.sky import WEATHER, painted_sky, sky_mesh
from wavefield.graphics.views.pile import Lighting, Pile
from wavefield.graphics.views.ripples import amplify_sea, longest_of, slope_variance, with_ripples
from wavefield.graphics.views.textures import GridStack, kept_share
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
        self._rig = lru_cache(2)(self._make_rig)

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
        strength = (_RIPPLE_STRENGTH + _STORM_RIPPLES * scales.storminess) * (_RIPPLES_BY_A_PILE if self._pile else 1)
        rippled = with_ripples(
            drawn, scales, shortest=eye / _RIPPLES_A_HEIGHT, count=_RIPPLES, loop=loop, strength=strength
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
        self._lifts = self._bound and plane_stack(self._bound, coarse)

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
        settings = self.complete_settings(settings)
        assert settings.azimuth is not None and settings.elevation is not None and settings.sky is not None
        height, turn, time = self._usual_height / settings.zoom, settings.azimuth + 90, settings.time
        rig = self._rig(settings.elevation, height, size)
        # Panning carries the point that the camera circles over the water, as seen from the usual side.
        circled = -_PAN_REACH * self._usual_height * _rotate(np.array(settings.pan), _AZIMUTH + 90)
        eye = circled + _rotate(np.array([0, -self._behind * height]), turn)
        stacks = (self._motion, rig.fan.motion), (self._slopes, rig.fan.slopes)
        started = [stack(grids.layout(height), eye, turn, time) for stack, grids in stacks]
        lifts = self._lifts and self._lifts(rig.fan.motion.layout(height), eye, turn, time)
        ride, buoy_place, buoy_slope = self._ride_waves(eye, turn, time)
        motion, slopes = (np.asarray(grids).reshape(-1, *grids.shape[2:]) for grids in started)
        if self._bound:
            lift = self._exaggeration * self._bound.height(np.asarray(lifts))
            motion = motion + lift.reshape(*motion.shape[:2], 1) * np.array([0, 0, 1, 0], np.float32)

        weather = WEATHER[settings.sky]
        sun = settings.sun or weather.sun
        haze = np.interp(self._scales.storminess, [0, 1], [_FAIR_HAZE, _STORM_HAZE]) * self._model_scale
        shared = weather.uniforms(direction(sun[0] - turn, sun[1])) | {"u_camera": rig.camera.matrix}
        buoy_metre = self._model_scale / height * bool(settings.buoy)
        on_water = _rotate(eye, -self._heading) - np.fmod(_rotate(self._flow * time, -self._heading), _PATTERN_LAP)
        uniforms = shared | {
            "u_gain": self._gain / height,
            "u_ride": ride / height,
            "u_frame": np.append(on_water, _rotate(np.array([height, 0]), turn - self._heading)),
            "u_haze": max(haze / height, 10 * _SPAN),
            "u_steepest": _STEEPEST_SLOPE,
            "u_foam": (foam_threshold(self._scales), self._scales.storminess),
            "u_crest": self._crest / height,
            "u_buoy": np.append(buoy_place / height, buoy_metre),
        }
        textures: dict[str, Texture] = {"u_motion": motion, "u_slopes": slopes.view(np.uint8), "u_lace": LACE}
        near_uniforms = uniforms | {"u_catspaw": (self._catspaws.side, _CATSPAW_SLOPE), "u_near": rig.fan.near_reach}
        near_textures = textures | {"u_catspaws": self._catspaws.texture(time)}
        near = Layer(
            ("ocean.vert", "near_water.frag"), rig.near.attributes, near_uniforms, near_textures, rig.near.triangles
        )
        far = Layer(("ocean.vert", "far_water.frag"), rig.far.attributes, uniforms, textures, rig.far.triangles)
        layers = [near, far]
        if self._pile:
            pile = self._pile.frame(time, (np.append(_rotate(-eye, -turn), 0) - ride) / height, 1 / height, turn)
            sunlight, skylight = np.array(weather.sunlight), _SKYLIGHT_ON_A_PILE * np.array(weather.daylight)
            column = pile.column(rig.camera, Lighting(direction(sun[0] - turn, sun[1]), sunlight, skylight))
            reached = np.hypot(*eye) + self._pile.reach > rig.fan.near_reach * height
            layers = [column, pile.around(near, lifted=False), pile.around(far, lifted=False) if reached else far]
        painted = {"u_sky": painted_sky(4096 if self._detail < 1.3 else 8192, settings.sky, sun)}
        layers.append(Layer(("sky.vert", "sky.frag"), {"a_corner": rig.sky}, {"u_turn": turn / 360 % 1}, painted))
        if settings.buoy:
            pose = {"u_buoy": uniforms["u_buoy"], "u_lean": buoy.upright_on(_BUOY_LEAN * buoy_slope).T}
            layers.append(Layer(("buoy.vert", "buoy.frag"), buoy.buoy_mesh(), shared | pose))
        page = Page.lay_out(size, settings)
        return Picture(size, layers, [self._legends(page, settings, height)] if page.labelled else [])

    def _legends(self, page: Page, settings: ViewSettings, height: float) -> Sketch:
        notes = [f"Eye {legends.length(height)} above the water"]
        notes += [f"buoy {legends.length(buoy.HEIGHT * self._model_scale)} tall"] * bool(settings.buoy)
        notes += [f"pile {legends.length(2 * self._pile.radius)} wide"] if self._pile else []
        notes += [f"waves ×{self._exaggeration:g}"] * (self._exaggeration != 1)
        return legends.outdoor_header(page, self._scales, self._title, settings.time, notes)

    def _ride_waves(self, eye: Floats, turn: float, time: float) -> tuple[Floats, Floats, Floats]:
        """How far the eye has moved, the buoy's place from it, and the slope at the buoy. Lengths are in m."""
        x, y = np.array([eye, self._mooring]).T
        moved = (np.exp(2j * np.pi * (self._lifting.turns(x, y, time) % 1)) @ self._ride_gains.T).real
        if self._bound:
            moved[:, 2] += self._exaggeration * self._bound.at(x, y, time)
        eye_moved, buoy_moved = moved
        ride, carried = (np.append(_rotate(at[:2], -turn), at[2]) * self._gain for at in (eye_moved, buoy_moved))
        moored = np.append(_rotate(self._mooring - eye, -turn), 0)
        return ride, moored + carried - ride, _rotate(buoy_moved[3:], -turn)

    def _make_rig(self, pitch: float, height: float, size: Size) -> _Rig:
        above, centre = np.array([0, 0, 1.0]), np.divide(size, 2)
        camera = Camera.perspective(above, direction(90, -pitch), FOCAL * size[1], centre, size, 0.1, 1e9)
        fan = Fan.under(camera, pitch, self._crest / height, self._detail)
        # Taken for waves that run half across the view, so that it serves every azimuth.
        oblique = self._modes.k / math.tau / math.sqrt(2)
        kept = [kept_share(oblique, oblique, steps) for steps in fan.slopes.layout(height).resolved]
        unresolved = np.array([(1 - share**2) @ self._variance for share in (*kept, 0 * oblique)])
        return _Rig(camera, fan, *fan.meshes(unresolved + _CAPILLARY_VARIANCE), sky_mesh(camera))


def _rotate(vector: Floats, degrees: float) -> Floats:
    turned = complex(*vector) * np.exp(1j * math.radians(degrees))
    return np.array([turned.real, turned.imag])
