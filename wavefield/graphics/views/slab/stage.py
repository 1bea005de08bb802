"""The camera and the writing around a slab of sea whose length is 1."""

from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera, direction
from wavefield.graphics.drawing.colours import BACKDROP, INK, MUTED
from wavefield.graphics.drawing.picture import Size
from wavefield.graphics.drawing.sketch import Sketch, fade
from wavefield.graphics.views import legends
from wavefield.graphics.views.currents import CurrentArrows
from wavefield.graphics.views.framing import Framing, tick_step
from wavefield.graphics.views.legends import MARGIN, Page
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.slab.walls import Wall
from wavefield.options.view import ViewSettings

_TOP = 0.035  # the drawn height that is kept in the picture


class Stage(NamedTuple):
    framing: Framing
    width: float
    bottom: float
    azimuth: float  # the camera's usual place
    elevation: float
    distance: float
    sway: float = 0.0  # how far the ends of the slab move

    def camera(self, settings: ViewSettings, size: Size, beside: float = 0.0) -> Camera:
        """A camera that fits the slab as seen from the usual azimuth, so that it keeps its size as the camera goes
        round.

        `beside` is the room to leave on the right, in units.
        """
        assert settings.azimuth is not None and settings.elevation is not None
        page = Page.lay_out(size, settings)
        margins = np.array([[24, 96], [beside + 20, 56]]) * page.unit
        low, high = (margins[0], size - margins[1]) if page.labelled else np.outer([0.03, 0.97], size)
        middle = np.array([0, 0, (self.bottom + _TOP) / 2])

        def looking_from(azimuth: float, elevation: float, focal: float, centre: Floats) -> Camera:
            eye, look = middle + self.distance * direction(azimuth, elevation), (azimuth + 180, -elevation, 0)
            return Camera.aim(eye, look, focal, centre, size, self.distance - 1, self.distance + 1)

        reach = 0.5 + min(self.sway, 0.05)
        corners = [(x, y * self.width, z) for x in (-reach, reach) for y in (-0.5, 0.5) for z in (self.bottom, _TOP)]
        outline = looking_from(self.azimuth, max(self.elevation, settings.elevation), 1, np.zeros(2)).pixels(corners)
        # From higher up the slab grows taller as it turns, by as much as its diagonal.
        turning = [1, 1 + 0.24 * np.clip((settings.elevation - self.elevation) / 40, 0, 1)]
        focal = float(np.min((high - low) / (np.ptp(outline, axis=0) * turning))) * settings.zoom
        centre = (low + high - focal * (outline.min(axis=0) + outline.max(axis=0))) / 2
        panned = centre + np.multiply(settings.pan, [size[1], -size[1]])
        return looking_from(settings.azimuth, settings.elevation, focal, panned)

    def sketch_ruler_and_margins(
        self, page: Page, settings: ViewSettings, camera: Camera, beside: float = 0.0
    ) -> tuple[Sketch, Sketch]:
        """The ruler, and what fades the slab out where it may lie under the writing."""
        margins, (width, height, unit) = Sketch(page.unit, erases=True), page[:3]
        # It comes in by degrees, so that a camera on a path does not switch it on.
        if (astray := max((settings.zoom - 1.02) / 0.12, np.hypot(*settings.pan) / 0.04)) > 0:
            # Dark inks need the water gone from under them; pale ones only need it dimmed.
            opacity, reach = (0.9, 1.4) if settings.background in (None, "dark") else (1.0, 1.8)
            faded = fade(BACKDROP, opacity * min(astray, 1))
            margins.shade([(0, 0), (width, 0)], (0, 150 * unit), faded)
            margins.shade([(0, height), (width, height)], (0, -110 * unit), faded)
            margins.shade([(width, 0), (width, height)], (-reach * beside * unit, 0), faded)
        return self._sketch_ruler(page, camera), margins

    def _sketch_ruler(self, page: Page, camera: Camera) -> Sketch:
        """A ruler under the wall that faces the camera most squarely."""
        sketch = Sketch(page.unit)
        wall = max(Wall.around(self.width), key=lambda wall: wall.squareness(camera.eye))
        metres = tick_step(self.framing.span, 6)
        start, end = camera.pixels(wall.points(np.array([-0.5, 0.5]) * metres / self.framing.span, self.bottom))
        across = (end - start)[::-1] * [-1, 1] / np.hypot(*(end - start))
        down = sketch.unit * across * np.sign(across[1])
        ends = [[point + 9 * down, point + 19 * down] for point in (start, end)]
        sketch.lines([[start + 14 * down, end + 14 * down], *ends], MUTED, 1.2)
        x, y = (start + end) / 2 + (30 + 16 * abs(across[0])) * down
        sketch.text(legends.length(metres), x, y, INK, 13, align=0.5)
        return sketch

    def draw_current(self, sketch: Sketch, camera: Camera, profile: CurrentArrows, surfaces: list[Floats]) -> None:
        """Draw the current on the wall that faces the camera most squarely.

        `surfaces` are the heights along each wall.
        """
        if not profile.fastest:
            return
        wall, surface = max(
            zip(Wall.around(self.width), surfaces, strict=True), key=lambda at: at[0].squareness(camera.eye)
        )
        along = profile.upstream(wall.axis) * wall.length
        height = float(np.interp(along, wall.stations(len(surface)), surface))
        profile.draw(sketch, camera, wall.points(np.array(along), 0.0)[:2], height)

    def legends(self, page: Page, settings: ViewSettings, scales: Scales, heading: float) -> Sketch:
        """The caption and the compass."""
        assert settings.azimuth is not None
        sketch, unit = Sketch(page.unit), page.unit
        legends.write_caption(sketch, page, self.framing.caption, legends.omission_note(scales, settings))
        sine, cosine = np.sin(np.radians(settings.azimuth)), np.cos(np.radians(settings.azimuth))
        east, north = 30 * unit * np.array([[-sine, 0.55 * cosine], [cosine, 0.55 * sine]])
        centre = np.array([(MARGIN + 34) * unit, page.height - 46 * unit])
        label = "heading when highest" if scales.trend else "heading"
        legends.draw_compass(sketch, centre, east, north, None if scales.radiating else heading, scales.current, label)
        return sketch
