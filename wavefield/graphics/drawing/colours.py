"""The palette.

Colours are given as they look on the dark background, and the painter suits them to any other. An ink keeps its colour
over the water and turns dark on the page, pixel by pixel, so a sketch need not know where it lies. A `Paint` never
changes. A layer that fades out must do so by its alpha, and never by mixing in `BACKDROP`.
"""

from typing import NamedTuple

import numpy as np

from wavefield.graphics.drawing.sketch import Colour, Paint
from wavefield.options.view import Background

BACKDROP: Colour = (0.043, 0.067, 0.106, 1.0)
INK: Colour = (0.92, 0.95, 0.98, 1.0)
MUTED: Colour = (0.62, 0.69, 0.77, 1.0)
ICE: Colour = (0.80, 0.94, 1.0, 1.0)
WATERLINE: Colour = Paint(ICE)  # it lies along the edge of the water, where an ink would have two tones
PROBE: Colour = (0.72, 0.96, 0.62, 1.0)
SAND: Colour = Paint((0.70, 0.61, 0.46, 1.0))
FOAM: Colour = Paint((0.96, 0.98, 1.0, 1.0))
SHADOW: Colour = (0.01, 0.03, 0.06, 1.0)
MOTE: Colour = (0.45, 0.88, 1.0, 1.0)
ENVELOPE: Colour = (1.0, 0.82, 0.40, 1.0)
PARTS: tuple[Colour, ...] = (
    (0.72, 0.62, 1.0, 1.0),
    (0.36, 0.78, 1.0, 1.0),
    (0.42, 0.92, 0.76, 1.0),
    (1.0, 0.6, 0.68, 1.0),
)
CURRENT: Colour = (0.55, 1.0, 0.80, 1.0)
BOUND: Colour = (1.0, 0.72, 0.42, 1.0)
CONCRETE: Colour = Paint((0.56, 0.58, 0.6, 1.0))
HULL: Colour = (0.88, 0.89, 0.88, 1.0)


class Backing(NamedTuple):
    """What lies behind a picture."""

    colour: Colour  # times its alpha
    darkest_ink: float | None  # the least brightness of an ink on it; None leaves inks as they are


# Nobody knows what a transparent picture will be laid on, so its inks are mid-tones that show on white and on black.
BACKINGS: dict[Background, Backing] = {
    "dark": Backing(BACKDROP, None),
    "light": Backing((1.0, 1.0, 1.0, 1.0), 0.05),
    "transparent": Backing((0.0, 0.0, 0.0, 0.0), 0.42),
}


def _diverging_colours(darkest: float, vivid_from: float, count: int = 255) -> np.ndarray:
    """Cyan, through dark water, to amber: (count, 4), from 0 to 1.

    In Oklab the lightness rises evenly and alike on both sides, and the sides differ along the blue–yellow
    axis, which colour-blind viewers keep.
    """
    value = np.linspace(-1, 1, count)
    knots = [-1, -0.6, -vivid_from, 0, vivid_from, 0.6, 1]
    green_red = np.interp(value, knots, [-0.085, -0.070, -0.032, -0.016, 0.085, 0.135, 0.028])
    blue_yellow = np.interp(value, knots, [-0.048, -0.105, -0.105, -0.048, 0.000, 0.105, 0.125])
    return _from_oklab(darkest + (0.86 - darkest) * np.abs(value), green_red, blue_yellow)


def _rising_colours(count: int = 255) -> np.ndarray:
    """Indigo, through azure and aqua, to pale gold, with evenly rising lightness: (count, 4), from 0 to 1."""
    value, knots = np.linspace(0, 1, count), [0, 0.3, 0.55, 0.8, 1]
    green_red = np.interp(value, knots, [0.025, -0.050, -0.115, -0.075, 0.000])
    blue_yellow = np.interp(value, knots, [-0.190, -0.175, -0.075, 0.050, 0.130])
    return _from_oklab(0.47 + 0.46 * value, green_red, blue_yellow)


def _from_oklab(lightness: np.ndarray, green_red: np.ndarray, blue_yellow: np.ndarray) -> np.ndarray:
    lab = np.stack([lightness, green_red, blue_yellow], axis=1)
    cones = lab @ np.array([[1, 1, 1], [0.39633778, -0.10556135, -0.08948418], [0.21580376, -0.06385417, -1.29148555]])
    to_linear = [[4.07674166, -1.268438, -0.00419609], [-3.30771159, 2.6097574, -0.70341861]]
    linear = np.clip(cones**3 @ np.array([*to_linear, [0.23096993, -0.3413194, 1.7076147]]), 0, 1)
    display = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return np.concatenate([display, np.ones((len(lab), 1))], axis=1)


def as_texture(colours: np.ndarray) -> np.ndarray:
    return np.round(colours[None] * 255).astype(np.uint8)


PRESSURE_COLOURS = _diverging_colours(0.27, 0.25)
# Particles are lights on a dark ground, so none may be dark.
PARTICLE_COLOURS = {"speed": _rising_colours(), "pressure": _diverging_colours(0.52, 0.1)}
# Rhodamine and fluorescein: each is a hue that the particles around it lack.
DYES = {"speed": (1.0, 0.42, 0.55, 1.0), "pressure": (0.55, 1.0, 0.35, 1.0)}
