"""A vertical wall along y. Each wave that travels towards it gains a mirror image."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from wavefield.base.checks import Floats

_GRAZING = 1e-9  # the cosine under which a wave runs along the wall


class Wall(NamedTuple):
    x: float  # m
    reflection: float  # of the amplitude, from 0 to 1
    facing: int  # 1 if the waves meet it travelling along +x, so that the water is at lower x; or else −1
    incident: int  # how many of the sea's components come before their images


def find_facing(amplitude: Floats, heading: Floats) -> int:
    """Return 1 if most of the energy travels along +x, and −1 if along −x. Any further headings are passed over."""
    weight = amplitude**2 if amplitude.any() else np.ones(len(amplitude))
    return -1 if np.average(np.cos(np.radians(heading[: len(weight)])), weights=weight) < -_GRAZING else 1


def reflect_waves(
    columns: Mapping[str, Floats], wavenumber: Floats, x: float, reflection: float
) -> tuple[dict[str, Floats], np.ndarray, Wall]:
    """Return the components followed by their images, and the index of the component that each stems from.

    The water is on the side that most of the energy comes from.
    """
    along = np.cos(np.radians(columns["heading"]))
    facing = find_facing(columns["amplitude"], columns["heading"])
    images = {
        "amplitude": reflection * columns["amplitude"],
        "omega": columns["omega"],
        "heading": 180 - columns["heading"],
        "phase": (columns["phase"] - np.degrees(2 * wavenumber * x * along)) % 360,
    }
    joined = {name: np.append(columns[name], values[facing * along > _GRAZING]) for name, values in images.items()}
    stems = np.append(np.arange(len(along)), np.flatnonzero(facing * along > _GRAZING))
    return joined, stems, Wall(x, reflection, facing, len(along))
