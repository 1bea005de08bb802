"""How a sea's current carries what is drawn, and the arrows that show it."""

import math
from dataclasses import replace

import numpy as np

from wavefield.base.checks import Floats
from wavefield.evaluation.drift import stokes_drift
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import CURRENT, SHADOW
from wavefield.graphics.drawing.sketch import Sketch, fade
from wavefield.seas.modes import modes_of
from wavefield.seas.sea import Sea
from wavefield.theory.current import flow_at
from wavefield.theory.doppler import doppler_frequency
from wavefield.theory.modes import Modes

_LEVELS, _EVERY = 49, 6  # of the profile, and those that have an arrow
_LONGEST, _FROM_MIDDLE = 0.085, 0.4  # an arrow's drawn length; and the staff's place, in lengths of its wall


def drawn_drift(sea: Sea, z: Floats, per_motion: float, per_span: float) -> Floats:
    """How far particles are drawn to go in a second: (2, heights). The current is never exaggerated."""
    modes = modes_of(sea)
    waves = stokes_drift(modes, z, modes.energy_at_records.mean(axis=0) if modes.history else None)
    return waves * per_motion + flow_at(sea.current, z, sea.depth) * per_span


def carrying_flow(sea: Sea) -> Floats:
    """The velocity at which the waves are carried along."""
    return flow_at(sea.current, np.zeros(1), sea.depth)[:, 0] * sea.doppler


def carry_modes(modes: Modes, flow: Floats, loop: float | None) -> Modes:
    """Carry still-water waves on a `flow`, which may sweep them backwards, and keep them repeating after any `loop`."""
    if not flow.any():
        return modes
    return retime_modes(modes, doppler_frequency(modes.intrinsic, modes.kx, modes.ky, flow), loop)


def retime_modes(modes: Modes, omega: Floats, loop: float | None) -> Modes:
    """Give modes other frequencies, or the nearest that repeat after any `loop`."""
    return replace(modes, omega=np.round(omega * loop / math.tau) * math.tau / loop if loop else omega)


class CurrentArrows:
    """Arrows that show the current against depth. They start from an upright staff that goes down to `deepest` m."""

    def __init__(self, sea: Sea, deepest: float, per_depth: float) -> None:
        z = -min(deepest, sea.depth) * np.linspace(0, 1, _LEVELS)
        flow = flow_at(sea.current, z, sea.depth)
        self.fastest = float(np.hypot(*flow).max())
        self._heights = np.outer(z * per_depth, [0, 0, 1])
        self._arrows = np.column_stack([*flow, 0 * z]) * _LONGEST / (self.fastest or 1)

    def upstream(self, axis: int) -> float:
        """The staff's place along a wall whose length is 1."""
        return _FROM_MIDDLE if self._arrows[:, axis].sum() < -1e-9 else -_FROM_MIDDLE

    def draw(self, sketch: Sketch, camera: Camera, place: Floats, surface: float) -> None:
        """Draw the staff at the drawn x and y of `place`. Its top follows the height of the `surface`, as walls do."""
        staff = np.append(place, 0) + self._heights + np.outer(np.linspace(surface, 0, _LEVELS), [0, 0, 1])
        tails, tips = camera.pixels(staff), camera.pixels(staff + self._arrows)
        sketch.band(tails, tips, fade(SHADOW, 0.45))
        sketch.band(tails, tips, fade(CURRENT, 0.14))
        sketch.lines([tails, tips], fade(CURRENT, 0.7), 1.2)
        sketch.arrows(tails[_EVERY // 2 :: _EVERY], tips[_EVERY // 2 :: _EVERY], CURRENT, 1.8)
