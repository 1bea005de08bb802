"""Formulas that are written once, for NumPy's arrays on the host and JAX's on a device."""

from types import ModuleType

import numpy as np


def namespace_of(*arrays: object) -> ModuleType:
    """Return jax.numpy if any of the arrays is JAX's, and otherwise numpy. This never imports JAX."""
    for array in arrays:
        if not isinstance(array, np.ndarray | np.generic) and hasattr(array, "__array_namespace__"):
            return array.__array_namespace__()
    return np
