"""The wall that reflects a sea. It stands at one end of the slab, whose own sides this package calls walls."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wavefield.errors import warn
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import CONCRETE, INK, SHADOW
from wavefield.graphics.drawing.picture import Layer
from wavefield.graphics.drawing.sketch import Sketch, fade
from wavefield.graphics.views.framing import Framing
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.slab.walls import Wall
from wavefield.options.view import ViewSettings
from wavefield.seas.sea import Sea

# Where its face is drawn. In a section that is within the axes, and on the last column of particles.
_FACES = {"section": 7 / 15, "cutaway": 0.5, "cloud": 0.5}
THICKNESS, _OVERHANG = 1 / 30, 0.006
_LIGHT = (0.6, 0.75, 1.0)  # on faces across x, across y and on top
_FADING = 0.035  # the drawn height over which its foot fades, as the water's does


def stand_wall_at_an_end(sea: Sea, settings: ViewSettings) -> ViewSettings:
    """Centre a slab so that it ends at the sea's wall, unless it was put further out in the water."""
    if sea._wall is None or settings.view not in _FACES:
        return settings
    span, facing = Framing.choose(Scales.measure(sea), settings).span, sea._wall.facing
    nearest = sea._wall.x - facing * _FACES[settings.view] * span
    x, y = settings.centre or (nearest, 0.0)
    if facing * (x - nearest) > 1e-6 * span:
        warn(f"the water ends at the wall, so the centre was moved from x = {x:g} m to {nearest:.6g} m")
    return replace(settings, span=span, centre=(x if facing * x < facing * nearest else nearest, y))


class Barrier(NamedTuple):
    """Lengths are as drawn."""

    face: float  # its x
    facing: int  # 1 at the end towards +x, and −1 at the other
    bottom: float
    top: float

    @classmethod
    def find(cls, sea: Sea, scales: Scales, framing: Framing, bottom: float) -> "Barrier | None":
        """Return None unless the sea, which has been centred, has a wall in the picture."""
        if sea._wall is None or abs(face := sea._wall.x / framing.span) > 0.5 + 1e-6:
            return None
        return cls(face, sea._wall.facing, bottom, max(0.03, 1.3 * scales.crest * framing.per_motion))

    def look_towards(self, azimuth: float) -> float:
        """Mirror an azimuth on the side of +x if need be, so that the camera is over the water."""
        return -180 - azimuth if self.facing > 0 else azimuth

    def covers(self, side: Wall) -> bool:
        return side.axis == 1 and side.offset * self.facing > 0

    def sketch(self, unit: float, camera: Camera) -> Sketch:
        """Draw it in a section, over the water behind its face."""
        sketch = Sketch(unit)
        ends = np.array([[self.face, 0, self.top], [0.503 * self.facing, 0, self.bottom + _FADING]])
        (face, top), (back, foot) = camera.pixels(ends)
        bottom = camera.pixels([0, 0, self.bottom])[1]
        sketch.band([(face, top), (back, top)], [(face, foot), (back, foot)], CONCRETE)
        sketch.shade([(face, foot), (back, foot)], (0, bottom - foot), CONCRETE)
        rise = abs(back - face)
        starts = np.arange(top, foot - rise, 12 * sketch.unit)
        sketch.lines([[(face, y), (back, y + rise)] for y in starts] or [[(face, top)] * 2], fade(SHADOW, 0.3))
        sketch.lines([(face, foot), (face, top), (back, top)], fade(INK, 0.8), 1.4)
        return sketch

    def stand_among(self, layers: list[Layer], camera: Camera, width: float) -> list[Layer]:
        """Add it to a slab's layers: before them if the camera is over the water, and otherwise after."""
        xs, half = sorted([self.face, self.face + self.facing * THICKNESS]), width / 2 + _OVERHANG
        bounds, corners, colours = np.array([xs, [-half, half], [self.bottom, self.top]]), [], []
        for axis, (low, high) in enumerate(bounds):
            if low <= camera.eye[axis] <= high:
                continue
            for heights in ([self.bottom, self.bottom + _FADING], [self.bottom + _FADING, self.top]):
                box = np.array([*bounds[:2], heights])
                box[axis] = high if camera.eye[axis] > high else low
                quad = np.unique(np.array(np.meshgrid(*box)).reshape(3, -1).T, axis=0)[[0, 1, 2, 1, 3, 2]]
                lit = _LIGHT[axis] * (0.25 + 0.75 * (quad[:, 2:] - self.bottom) / (self.top - self.bottom))
                corners.append(quad)
                colours.append(np.column_stack([lit * CONCRETE[:3], quad[:, 2] > self.bottom]))
        attributes = {"a_position": np.concatenate(corners), "a_colour": np.concatenate(colours)}
        own = Layer(
            ("solid.vert", "solid.frag"), attributes, {"u_camera": camera.matrix}, depth_test=False, blend="over"
        )
        return [own, *layers] if self.facing * camera.eye[0] < abs(self.face) else [*layers, own]
