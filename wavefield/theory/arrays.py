"""Array arguments that go together."""

import numpy as np
from numpy.typing import ArrayLike

from wavefield.base.checks import Floats
from wavefield.errors import InputError


def broadcast(**arrays: ArrayLike) -> list[Floats]:
    """Read-only views of the arrays in their common shape."""
    try:
        shape = np.broadcast_shapes(*map(np.shape, arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(values)}" for name, values in arrays.items())
        raise InputError(f"the arrays must broadcast together, but their shapes are {shapes}") from None
    return [np.broadcast_to(values, shape) for values in arrays.values()]
