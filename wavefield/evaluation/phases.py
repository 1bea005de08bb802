"""What the phases of a set of modes allow: how far they stay exact, and whether they line up."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from wavefield.errors import InputError
from wavefield.theory.modes import Modes

# Beyond this many turns, float64's rounding of the phase passes 1e-5.
_MOST_TURNS = 1e10


def check_reach(modes: Modes, **coordinates: ArrayLike) -> None:
    """Refuse any of x, y and time that lies too far from the origin."""
    for name, values in coordinates.items():
        farthest, rate = np.abs(values).max(initial=0), np.abs(getattr(modes, f"per_{name}")).max()
        if farthest * rate > _MOST_TURNS:
            raise InputError(
                f"{name} reaches {farthest:.4g}, beyond {_MOST_TURNS / rate:.4g}, where even float64 loses "
                f"the phase of this sea's shortest wave; measure {name} from a nearer origin"
            )


def comes_into_phase(modes: Modes, x: float, y: float) -> bool:
    """Whether the modes are a focused group near the origin or (x, y): there, waves alike in k are alike in phase."""
    if len(modes) < 32:  # too few to peak at eight standard deviations
        return False
    vectors = np.stack([modes.per_x, modes.per_y], axis=1)
    tested = np.arange(0, len(modes), max(1, len(modes) // 2048))
    nearest = KDTree(vectors).query(vectors[tested], k=2)[1]
    phases = modes.turns([0, x], [0, y], 0)
    agreement = np.cos(math.tau * (phases[:, nearest[:, 0]] - phases[:, nearest[:, 1]])).mean(axis=1)
    return bool(np.abs(agreement).max() > 4 / math.sqrt(len(tested)))
