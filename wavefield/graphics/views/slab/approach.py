"""What a section draws over a sloping bed: the waves' height along the way, and their surf."""

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import ENVELOPE, FOAM, INK, MUTED
from wavefield.graphics.drawing.sketch import Sketch, fade
from wavefield.graphics.views import legends
from wavefield.graphics.views.framing import Framing
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.shore import Shore
from wavefield.graphics.views.slab.surf import Surf
from wavefield.graphics.views.slab.walls import Wall

CURVE_HEIGHT, _CURVE_GAP, _LABEL_ROOM = 0.105, 0.008, 0.022  # as drawn: the room for the curve, and under and over it
_TALLEST = 2.5  # times the first height; waves that may not break leave the plot there
_BUBBLES, _FROTH = 700, 0.3  # how many, and the depth that they reach over the local height
_LINE = Wall(0, 0.0, 1.0)


class Approach:
    def __init__(self, shore: Shore, scales: Scales, framing: Framing, along: Floats) -> None:
        self._along, self._course = along, shore.follow(along * framing.span)
        self._surf, self._per_motion = Surf.find(shore, along * framing.span), framing.per_motion
        self._name = "H" if scales.regular else "highest Hs" if scales.trend else "Hs"
        begins = shore.surf_begins
        self._begins = begins / framing.span if begins is not None and abs(begins) < framing.span / 2 else None
        # A regular wave peaks sharply where it breaks, which may lie between two stations.
        at_break = 0.0 if begins is None or self._begins is None else shore.follow(np.array([begins])).height[0]
        self._greatest = float(max(self._course.height.max(), at_break))
        # Bubbles are scattered once over the surf zone, and each shows while there is enough foam above it.
        random, weights = np.random.default_rng(0), np.cumsum(self._surf.strength * self._course.height)
        self._places = np.interp(random.random(_BUBBLES * (weights[-1] > 0)) * weights[-1], weights, along)
        self._sunk = random.random(len(self._places)) ** 1.6 * 1.25 - 0.25
        self._thickness = _FROTH * self._course.height * framing.per_motion

    def draw_heights(self, sketch: Sketch, camera: Camera, foot: float, labelled: bool) -> None:
        """Plot the height in the strip that starts at this drawn height."""
        height, unit, wet = self._course.height, sketch.unit, np.flatnonzero(self._course.height)
        if not len(wet):
            return
        shown = slice(wet[0], wet[-1] + 2)
        most = min(self._greatest, _TALLEST * float(height[wet[0]]))
        rise = np.minimum(height[shown] / most, 1) * (CURVE_HEIGHT - _CURVE_GAP - _LABEL_ROOM)
        base, curve = (camera.pixels(_LINE.points(self._along[shown], foot + _CURVE_GAP + up)) for up in (0, rise))
        sketch.band(base, curve, fade(ENVELOPE, 0.1))
        sketch.lines(base[[0, -1]], fade(MUTED, 0.45))
        sketch.lines(curve, ENVELOPE, 2.2)
        if self._begins is not None:
            top, bottom = camera.pixels(_LINE.points(np.full(2, self._begins), np.array([foot + _CURVE_GAP, 0])))
            crossing = top[0], float(np.interp(top[0], *curve.T))
            sketch.dashes(crossing, bottom, fade(INK, 0.45))
            if labelled:
                right = top[0] > base[0, 0] + 300 * unit
                sketch.text("surf begins", top[0] + (6 - 12 * right) * unit, top[1] - 11 * unit, MUTED, 12, align=right)
        if labelled:
            x, y = curve[0] + [2 * unit, -13 * unit]
            sketch.text(f"{self._name} {legends.length(height[wet[0]])}", x, y, ENVELOPE, 14, bold=True)
            x, y = curve[peak := int(np.argmax(rise))]
            if x > curve[0, 0] + 170 * unit and self._greatest == most:
                sketch.dots(curve[peak], ENVELOPE, 3.5)
                sketch.text(legends.length(most), x, y - 14 * unit, ENVELOPE, 14, align=0.5, bold=True)

    def draw_surf(self, sketch: Sketch, camera: Camera, eta: Floats, bed: Floats) -> None:
        """`eta` and `bed` are as drawn."""
        if not len(self._places):
            return
        foam = self._surf.whiten(eta[None] / self._per_motion)[0][0]
        white = np.minimum(foam * self._thickness, np.maximum(eta - bed, 0))
        top, under = camera.pixels(_LINE.points(self._along, np.array([eta, eta - 0.55 * white])))
        sketch.band(top, under, fade(FOAM, 0.8))
        amount, surface, reach = (np.interp(self._places, self._along, each) for each in (foam, eta, white))
        bubbles = camera.pixels(_LINE.points(self._places, surface - 1.5 * self._sunk * reach))
        sketch.dots(bubbles, FOAM, 1.1, np.clip(2.2 * amount - 0.4 - np.abs(self._sunk), 0, 0.9))
