"""How motion decays with depth. Arrays may be NumPy's or JAX's, and `depth` is None in deep water."""

from typing import Any, Literal

from wavefield.base.arrays import namespace_of

Profile = Literal["cosh", "sinh"]


def profile(kind: Profile, k: Any, z: Any, depth: Any) -> Any:
    """cosh k(z+h) / cosh kh, or sinh k(z+h) / sinh kh. Both are 1 at z = 0.

    Decaying exponentials cannot overflow, and expm1 keeps shallow water accurate.
    """
    xp = namespace_of(k, z, depth)
    decay = xp.exp(k * z)
    if depth is None:
        return decay
    here, surface = xp.expm1(-2 * k * (z + depth)), xp.expm1(-2 * k * depth)
    return decay * (2 + here) * (1 / (2 + surface)) if kind == "cosh" else decay * here * (1 / surface)


def continued_profile(kind: Profile | None, k: Any, z: Any, depth: Any, extrapolate: Any = False) -> Any:
    """The profile at any z, or 1 for a field of the surface.

    Above still water it keeps its value, or follows its tangent for the modes that are to `extrapolate`.
    """
    if kind is None:
        return 1.0
    xp = namespace_of(k, z, depth)
    below = profile(kind, k, xp.where(z > 0, 0, z), depth)
    if extrapolate is False:
        return below
    tanh = 1.0 if depth is None else xp.tanh(k * depth)
    return below + xp.where(z > 0, z, 0) * (extrapolate * (k * tanh if kind == "cosh" else k / tanh))


def wheeler_level(z: Any, eta: Any, depth: Any) -> Any:
    """h (z − η) / (h + η): the water column mapped onto the still one. Dry points map to 0."""
    xp = namespace_of(z, eta, depth)
    below = xp.where(z > eta, 0, z - eta)
    if depth is None:
        return below
    column = depth + eta
    return below * (depth / xp.where(column > 0, column, 1))


def drift_profile(k: Any, z: Any, depth: Any) -> Any:
    """cosh 2k(z+h) / (2 sinh² kh): a component's Stokes drift over a²ωk."""
    xp = namespace_of(k, z, depth)
    decay = xp.exp(2 * k * z)
    if depth is None:
        return decay
    return decay * (1 + xp.exp(-4 * k * (z + depth))) / xp.expm1(-2 * k * depth) ** 2
