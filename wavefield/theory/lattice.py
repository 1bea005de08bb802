"""The wave vectors that repeat over a square tile: whole multiples of 2π/side along x and along y."""

import math

import numpy as np

from wavefield.base.checks import Floats

SIDE_RANGE = (1e-3, 1e7)  # m


def nearest_on_lattice(wavenumber: Floats, heading: Floats, side: float) -> tuple[Floats, Floats]:
    """The wave number (rad/m) and heading (degrees) of the nearest such vector, other than zero."""
    step, angle = math.tau / side, np.radians(heading)
    node = np.round(wavenumber / step * np.exp(1j * angle))
    along_an_axis = np.round(np.exp(0.5j * math.pi * np.round(heading / 90)))
    node = np.where(node == 0, along_an_axis, node)
    return step * np.abs(node), np.angle(node, deg=True) % 360
