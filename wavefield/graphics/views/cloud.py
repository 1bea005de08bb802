"""The cloud view: the water itself, as a volume of particles under a glassy surface.

Each particle's displacement is interpolated from a lattice 96 cells long, and waves shorter than three cells are left
out. In a JONSWAP sea, 99 % of the particles are then within 3 % of η's standard deviation of their true places. Up to
2,000 particles near the sides draw the last period of their orbits.

Dye starts as upright sheets at t = 0. With drift they lean over, and are laid afresh each time the surface has drifted
three tenths of the block.

Over a sloping bed, particles crowd under the crests in the surf, so waves are exaggerated less than in the other views.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import BACKDROP, DYES, PARTICLE_COLOURS, WATERLINE, as_texture
from wavefield.graphics.drawing.picture import Layer, Picture, Size, View
from wavefield.graphics.drawing.sketch import Sketch
from wavefield.graphics.views import legends
from wavefield.graphics.views.currents import CurrentArrows
from wavefield.graphics.views.framing import Framing, round_down
from wavefield.graphics.views.legends import Bar, Page, Writing
from wavefield.graphics.views.memory import keep_last
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.slab.barrier import THICKNESS, Barrier
from wavefield.graphics.views.slab.ground import Ground
from wavefield.graphics.views.slab.skin import Skin
from wavefield.graphics.views.slab.stage import Stage
from wavefield.graphics.views.slab.top import Top
from wavefield.graphics.views.slab.walls import Wall, pressure_limit, trace_sides
from wavefield.graphics.views.swarm import seeding
from wavefield.graphics.views.swarm.lattice import Lattice, Slab
from wavefield.graphics.views.swarm.layers import Dots, Instant, Style, Trails
from wavefield.options.view import Colouring, ViewSettings
from wavefield.seas.derive import without_wall
from wavefield.seas.sea import Sea, summary_of

_WIDTH = 0.42  # of the slab, for a length of 1
_AZIMUTH, _ELEVATION, _DISTANCE = -72.0, 15.0, 2.3
_AZIMUTH_ASHORE, _ELEVATION_ASHORE = -110.0, 19.0
_LATTICE, _LATTICE_ASHORE = (12, 40, 96), (8, 20, 128)  # levels, rows and columns
_PARTICLES, _PARTICLES_A_TRAIL, _MOST_TRAILS, _DYED_SHARE = 50_000, 25, 2000, 0.2
_TRAIL_PERIODS, _ROOMY_ORBIT = 1.05, 0.008
# Sizes are in picture heights, and clarities in slab lengths.
_DOT_SIZE, _DOT_BRIGHTNESS, _DOT_CLARITY = 1.45 / 720, 0.66, 0.26
_TRAIL_WIDTH, _TRAIL_BRIGHTNESS, _TRAIL_CLARITY = 1.2 / 720, 1.7, 0.045
_GLOW = {"speed": 0.2, "pressure": 0.42}
_DIMMING_ASHORE = 0.6  # since as many dots share less water
_HEAD_SIZE = 3.0 / 720
_DYE_BRIGHTNESS, _DYE_CLARITY = 1.1, 0.24
# Dye is laid afresh each time the surface has drifted this far, and fades over this share of its life at each end.
_DYE_DRIFT, _DYE_FADING = 0.3, 0.04
_QUARTERED = np.array([1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8])  # ends of the speed bar whose quarters are round
_DYE_TEXTURES = {name: as_texture(np.array([dye])) for name, dye in DYES.items()}
_TEXTURES = {name: as_texture(colours) for name, colours in PARTICLE_COLOURS.items()}


class _Scene(NamedTuple):
    """What stays the same as time goes on."""

    settings: ViewSettings
    page: Page
    camera: Camera
    writing: Writing


class Cloud(View):
    def __init__(self, sea: Sea, settings: ViewSettings, title: str, detail: float, loop: float | None) -> None:
        self._title, self._heading = title, summary_of(without_wall(sea)).heading
        self._scales = scales = Scales.measure(sea, settings)
        self._framing = framing = Framing.choose(scales, settings)
        self._ground = ground = Ground(scales, framing)
        bottom = -min(ground.depth, framing.floor) * framing.per_depth
        slab = Slab(1.0, _WIDTH, 0.0, bottom, *framing.per_metre)
        levels, rows, columns = _LATTICE_ASHORE if ground.slopes else _LATTICE
        self._lattice = lattice = Lattice(sea, slab, (levels, round(rows * detail), round(columns * detail)), ground)
        self._top = Top(sea, scales, framing, lattice.x, lattice.y, detail, loop)
        self._skin = Skin(lattice, ground, on_bed=ground.depth <= framing.floor)
        self._current = CurrentArrows(sea, framing.floor, framing.per_depth)
        self._barrier = barrier = Barrier.find(sea, scales, framing, self._skin.bottom)
        sway = max(scales.sway * framing.per_motion, THICKNESS * bool(barrier))
        azimuth = barrier.look_towards(_AZIMUTH) if barrier else _AZIMUTH_ASHORE if ground.slopes else _AZIMUTH
        elevation = _ELEVATION_ASHORE if ground.slopes else _ELEVATION
        self._stage = Stage(framing, _WIDTH, self._skin.bottom, azimuth, elevation, _DISTANCE, sway)
        self._seed_particles(settings.particles or _PARTICLES, loop)

        fastest = round_down(
            (2.4 if ground.slopes else 1.3) * (scales.orbital_speed + self._current.fastest), _QUARTERED
        )
        pressure = pressure_limit(sea, scales)
        self._ranges = {"speed": (0.0, fastest), "pressure": (-pressure, pressure)}
        self.bars = {
            "speed": Bar("speed (m/s)", PARTICLE_COLOURS["speed"], 0, fastest),
            "pressure": Bar.for_pressure(pressure, PARTICLE_COLOURS["pressure"]),
        }

    def _seed_particles(self, count: int, loop: float | None) -> None:
        self._count, lattice, slab = count, self._lattice, self._lattice.slab
        in_water = partial(seeding.keep_in_water, self._ground)
        self.rest = in_water(partial(seeding.fill_slab, slab), count)
        self._dots = Dots(lattice, self.rest, seeding.weights(len(self.rest)))
        # Where orbits stay wide down to the bed, as in shallow water, there is room for fewer.
        room = _MOST_TRAILS * _ROOMY_ORBIT / max(float(lattice.orbits.min()), _ROOMY_ORBIT)
        room *= 0.4 if self._ground.slopes else 1
        trails = math.ceil(min(count / _PARTICLES_A_TRAIL, room))
        near_sides = partial(seeding.near_sides, slab, levels=lattice.z, orbits=lattice.orbits)
        self.trailing = trailing = in_water(near_sides, trails)
        self._trails = Trails(lattice, trailing, _TRAIL_PERIODS * self._scales.period, loop)
        self._heads = Dots(lattice, trailing, np.ones(len(trailing)))
        dyed = in_water(partial(seeding.sheets, slab, heading=self._heading), math.ceil(_DYED_SHARE * count))
        self._dye = Dots(lattice, dyed, np.ones(len(dyed)))
        self._dye_life = _DYE_DRIFT / max(float(np.hypot(*lattice.drift(lattice.z).T).max()), 1e-12)

    def complete_settings(self, settings: ViewSettings) -> ViewSettings:
        return replace(
            self._framing.apply_to(settings),
            azimuth=self._stage.azimuth if settings.azimuth is None else settings.azimuth,
            elevation=settings.elevation or self._stage.elevation,
            colour=settings.colour or "speed",
            dye=settings.drift if settings.dye is None else settings.dye,
        )

    def camera(self, settings: ViewSettings, size: Size) -> Camera:
        return self._set_scene(settings.at(0), size).camera

    def picture(self, settings: ViewSettings, size: Size) -> Picture:
        time, (settings, page, camera, writing) = settings.time, self._set_scene(settings.at(0), size)
        assert settings.colour is not None
        launched = self._lattice.launch(time, settings.colour)
        rows = self._trails.launch(time, settings.colour, settings.drift, launched) if settings.orbits else None
        values, rows, slopes = jax.device_get((launched, rows, self._top.launch(time)))
        instant = Instant(time, time if settings.drift else None, values, camera)
        shift = values[: len(self._lattice.y), :, :3]
        glass = self._top.layer(slopes, shift.reshape(-1, 3), camera, glassy=True)
        # Particles are lights, so they need dark water behind them where the background is not dark.
        depths = replace(
            glass, shaders=(glass.shaders[0], "depths.frag"), uniforms={**glass.uniforms, "u_dark": BACKDROP}
        )
        layers = [
            *[depths] * (settings.background not in (None, "dark")),
            self._skin.layer(values, camera, partial(self._glow, settings.colour)),
            *self._particles(settings, instant, settings.colour, rows),
            glass,
            *self._skin.cut_beach(camera),
        ]
        layers = self._barrier.stand_among(layers, camera, _WIDTH) if self._barrier else layers
        sketch, top = Sketch(page.drawing_unit), shift[..., 2]
        rims = zip(Wall.around(_WIDTH), self._skin.trace_rims(values, camera), self._skin.wet_rims, strict=True)
        for side, (rim, facing), wet in rims:
            if not (facing and self._barrier and self._barrier.covers(side)):
                sketch.lines(
                    rim,
                    WATERLINE,
                    1.4 if facing else 1.0,
                    (0.85 if facing else 0.3) * (wet if self._ground.slopes else 1),
                )
        if page.labelled:
            self._stage.draw_current(sketch, camera, self._current, trace_sides(top))
        return Picture(size, layers, [sketch, *writing.at(time)], settings.background)

    @keep_last
    def _set_scene(self, settings: ViewSettings, size: Size) -> _Scene:
        settings, page = self.complete_settings(settings), Page.lay_out(size, settings)
        assert settings.colour is not None
        camera = self._stage.camera(settings, size)
        if not page.labelled:
            return _Scene(settings, page, camera, legends.write_briefly(page, settings, self._framing.brief))
        sketch = self._stage.legends(page, settings, self._scales, self._heading)
        readout = legends.write_header(sketch, page, self._scales, self._title)
        legends.draw_corner_bar(sketch, page, self.bars[settings.colour])
        under = self._stage.sketch_ruler_and_margins(page, settings, camera)
        return _Scene(settings, page, camera, Writing((*under, sketch), readout))

    def _glow(self, colour: Colouring, felt: np.ndarray) -> Floats:
        """The particles' own colour, as bright as their motion is strong."""
        (low, high), colours = self._ranges[colour], PARTICLE_COLOURS[colour]
        felt = felt.clip(low, high)
        index = np.rint((felt - low) * ((len(colours) - 1) / (high - low))).astype(int)
        return colours.take(index, 0) * (_GLOW[colour] * np.abs(felt / high) ** 0.8)[:, None]

    def _particles(self, settings: ViewSettings, instant: Instant, colour: Colouring, rows: Any) -> list[Layer]:
        # The cloud keeps about the same light in all, however many share it and however wide the picture is.
        fewer, (width, height) = _PARTICLES / self._count, instant.camera.size
        scale = min(1.0, width / height * 9 / 16) * math.sqrt(settings.zoom)
        size = _DOT_SIZE * scale * min(fewer**0.2, 2.5)
        glow = _DOT_BRIGHTNESS * fewer**0.36 * (_DIMMING_ASHORE if self._ground.slopes else 1)
        dots = Style(_TEXTURES[colour], *self._ranges[colour], size, glow, _DOT_CLARITY)
        layers = [self._dots.layer(instant, dots)]
        if settings.orbits:
            brightness = _TRAIL_BRIGHTNESS * (0.55 if settings.dye else 1)
            trails = dots._replace(size=_TRAIL_WIDTH * scale, brightness=brightness, clarity=_TRAIL_CLARITY)
            layers.append(self._trails.layer(instant, trails, rows))
            layers.append(self._heads.layer(instant, trails._replace(size=_HEAD_SIZE * scale)))
        if settings.dye:
            # Its life starts a little before t = 0, so that it is whole by then.
            lived = ((instant.drifted or 0) / self._dye_life + _DYE_FADING) % 1
            whole = min(1.0, min(lived, 1 - lived) / _DYE_FADING)
            dye = Style(_DYE_TEXTURES[colour], 0, 1, size, whole * _DYE_BRIGHTNESS * fewer**0.36, _DYE_CLARITY)
            age = None if instant.drifted is None else (lived - _DYE_FADING) * self._dye_life
            layers.append(self._dye.layer(instant._replace(drifted=age), dye))
        return layers
