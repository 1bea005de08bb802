"""How motion decays with depth. `xp` is numpy or jax.numpy, so that the kernels use these same formulas."""

from types import ModuleType
from typing import Any, Literal

import numpy as np

Profile = Literal["cosh", "sinh"]


def profile(kind: Profile, k: Any, z: Any, depth: Any, xp: ModuleType = np) -> Any:
    """cosh k(z+h) / cosh kh, or sinh k(z+h) / sinh kh: both 1 at z = 0. `depth` is None in deep water.

    Decaying exponentials cannot overflow, and expm1 keeps shallow water accurate.
    """
    decay = xp.exp(k * z)
    if depth is None:
        return decay
    here, surface = xp.expm1(-2 * k * (z + depth)), xp.expm1(-2 * k * depth)
    return decay * (2 + here) * (1 / (2 + surface)) if kind == "cosh" else decay * here * (1 / surface)


def continued_profile(kind: Profile, k: Any, z: Any, depth: Any, stretching: str, xp: ModuleType = np) -> Any:
    """The profile at any z: above still water it follows its tangent for "extrapolation", else it holds."""
    below = profile(kind, k, xp.where(z > 0, 0, z), depth, xp)
    if stretching != "extrapolation":
        return below
    tanh = 1.0 if depth is None else xp.tanh(k * depth)
    return below + xp.where(z > 0, z, 0) * (k * tanh if kind == "cosh" else k / tanh)


def wheeler_level(z: Any, eta: Any, depth: Any, xp: ModuleType = np) -> Any:
    """h (z − η) / (h + η): the water column mapped onto the still one. Dry points map to 0."""
    below = xp.where(z > eta, 0, z - eta)
    if depth is None:
        return below
    column = depth + eta
    return below * (depth / xp.where(column > 0, column, 1))


def drift_profile(k: Any, z: Any, depth: Any, xp: ModuleType = np) -> Any:
    """cosh 2k(z+h) / (2 sinh² kh): a component's Stokes drift over a²ωk."""
    decay = xp.exp(2 * k * z)
    if depth is None:
        return decay
    return decay * (1 + xp.exp(-4 * k * (z + depth))) / xp.expm1(-2 * k * depth) ** 2
