"""A floating section that lies along y at x = 0 and heaves by its transfer function."""

from dataclasses import replace

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError, warn
from wavefield.evaluation.evaluator import evaluator
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.colours import HULL
from wavefield.graphics.drawing.picture import Layer
from wavefield.graphics.views.framing import Framing
from wavefield.graphics.views.ripples import amplify_sea
from wavefield.graphics.views.scales import Scales
from wavefield.seas.sea import Sea
from wavefield.theory.features import check_features
from wavefield.theory.heave import FloatingSection

_ANTIFOULING = (0.42, 0.47, 0.52)
# Corners of each face as (x, y, z) in {0, 1}, with the light that falls on it.
_FACES = [
    ([(0, 0, 1), (1, 0, 1), (0, 1, 1), (1, 1, 1)], 1.0),
    ([(0, 0, 0), (1, 0, 0), (0, 0, 1), (1, 0, 1)], 0.86),
    ([(0, 1, 0), (1, 1, 0), (0, 1, 1), (1, 1, 1)], 0.86),
    ([(0, 0, 0), (0, 1, 0), (0, 0, 1), (0, 1, 1)], 0.62),
    ([(1, 0, 0), (1, 1, 0), (1, 0, 1), (1, 1, 1)], 0.62),
]
_CORNERS = np.array([np.array(corners)[[0, 1, 2, 1, 3, 2]] for corners, _ in _FACES]).reshape(-1, 3)
_LIGHT = np.repeat([light for _, light in _FACES], 6)[:, None]


class Body:
    def __init__(self, sea: Sea, scales: Scales, framing: Framing, half_beam: float, draft: float) -> None:
        check_features(sea, "body")
        if half_beam > 0.45 * framing.span:
            raise InputError(f"a half-beam of {half_beam:g} m does not fit in a span of {framing.span:g} m; widen it")
        section = FloatingSection(half_beam=half_beam, draft=draft, gravity=sea.gravity, density=sea.density)
        response = section.transfer(sea.omega, heading=sea.heading, depth=sea.depth)
        # Heave is the elevation of a sea whose components carry the response.
        heaving = replace(amplify_sea(sea, abs(response)), phase=sea.phase + np.angle(response, deg=True))
        if draft + (swing := min(heaving.amplitude.sum(), heaving.hs / 2)) > sea.depth:
            warn(f"a draft of {draft:g} m and a heave of {swing:.2g} m would strike the bed, {sea.depth:g} m down")
        self._heave, self._per_motion = evaluator(heaving, x=0.0), framing.per_motion
        self._half_beam, self._draft = half_beam / framing.span, draft * framing.per_depth
        self._freeboard = max(0.6 * self._draft, 1.6 * scales.crest * framing.per_motion)

    def launch(self, time: float) -> jax.Array:
        return self._heave(time)["eta"]

    def hull(self, heave: np.ndarray) -> Floats:
        """The half-beam, and the heights of the keel, the still waterline and the deck, as drawn."""
        waterline = float(heave) * self._per_motion
        return np.array([self._half_beam, waterline - self._draft, waterline, waterline + self._freeboard])


def body_layer(hull: Floats, half_length: float, camera: Camera, depth_test: bool) -> Layer:
    half_beam, keel, waterline, deck = hull
    corners, colours = [], []
    for low, high, paint in ((keel, waterline, _ANTIFOULING), (waterline, deck, HULL[:3])):
        corners.append([-half_beam, -half_length, low] + _CORNERS * [2 * half_beam, 2 * half_length, high - low])
        colours.append(np.column_stack([_LIGHT * paint, np.ones(len(_LIGHT))]))
    attributes = {"a_position": np.concatenate(corners), "a_colour": np.concatenate(colours)}
    return Layer(("solid.vert", "solid.frag"), attributes, {"u_camera": camera.matrix}, depth_test=depth_test)
