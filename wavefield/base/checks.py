"""Checks on the numbers and words that users pass in."""

import difflib
import math
import operator
from collections.abc import Collection
from typing import Any, TypedDict, TypeVar, Unpack

import numpy as np
from numpy.typing import NDArray

from wavefield.errors import InputError

Floats = NDArray[np.float64]
Word = TypeVar("Word", bound=str)


class Bounds(TypedDict, total=False):
    above: float
    least: float
    most: float
    infinite: bool


def numbers(
    name: str,
    values: object,
    *,
    above: float | None = None,
    least: float | None = None,
    most: float | None = None,
    infinite: bool = False,
) -> Floats:
    """A float64 copy of `values`, of any shape, all finite and within the bounds."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iufO" or values is None:
            raise TypeError
        array = given.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        hint = "; inside jit, vmap or grad, use wavefield.as_jax" * ("Tracer" in type(values).__name__)
        raise InputError(f"{name} must be given as real numbers; got {values!r:.60}{hint}") from None
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked values; fill or drop them")

    def refuse(bad: np.ndarray, rule: str) -> None:
        if np.any(bad):
            index = int(np.argmax(bad))
            where = f" at index {index}" if array.ndim == 1 else ""
            raise InputError(f"{name} must be {rule}; got {array.flat[index]:.10g}{where}")

    refuse(np.isnan(array) if infinite else ~np.isfinite(array), "a number" if infinite else "finite")
    if above is not None:
        refuse(array <= above, f"above {above:g}")
    if least is not None:
        refuse(array < least, f"at least {least:g}")
    if most is not None:
        refuse(array > most, f"at most {most:g}")
    return array


def number(name: str, value: object, **bounds: Unpack[Bounds]) -> float:
    """One number, within the bounds that `numbers` takes."""
    # A live view checks dozens of good floats a frame, and they need no array.
    low, high = max(bounds.get("above", -math.inf), bounds.get("least", -math.inf)), bounds.get("most", math.inf)
    if type(value) is float and low < value < high:
        return value
    array = numbers(name, value, **bounds)
    if array.ndim:
        raise InputError(f"{name} must be one number; got an array of shape {array.shape}")
    return float(array)


def in_xyz_order(points: Any) -> Any:
    """Points as they were given, except that a DataFrame's column names outrank its order."""
    if {"x", "y", "z"} <= set(getattr(points, "columns", ())):
        return np.stack([points[name] for name in "xyz"], axis=1)
    return points


def series(name: str, values: object, **bounds: Unpack[Bounds]) -> Floats:
    """A number or a non-empty 1-D array. A number stays 0-D, so that callers can tell."""
    array = numbers(name, values, **bounds)
    if array.ndim > 1:
        raise InputError(f"{name} must be a number or a 1-D array; got shape {array.shape}")
    if array.size == 0:
        raise InputError(f"{name} is empty; give at least one value")
    return array


def whole_number(name: str, value: Any, *, least: int = 0, most: float = math.inf) -> int:
    try:
        if isinstance(value, bool):
            raise TypeError
        whole = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number; got {value!r:.60}") from None
    if not least <= whole <= most:
        limit = f"at least {least}" if whole < least else f"at most {most:,}"
        raise InputError(f"{name} must be {limit}; got {whole:,}")
    return whole


def choice(name: str, value: object, options: Collection[Word]) -> Word:
    """One of `options`; a near miss gets a suggestion."""
    for option in options:
        if isinstance(value, str) and value == option:
            return option
    near = difflib.get_close_matches(str(value).lower(), list(options), n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    raise InputError(f"unknown {name} {value!r:.60}.{hint} Choose from: {', '.join(options)}")


def water_depth(depth: object) -> float:
    metres = number("depth", depth, above=0, least=1e-6, infinite=True)
    if 1e12 < metres < math.inf:  # it would overflow float32 arithmetic
        raise InputError(f"depth must be at most 1e+12; got {metres:g}. For deep water give inf")
    return metres


def gravity(value: object) -> float:
    return number("gravity", value, above=0, least=1e-3, most=1e4)


def travel_heading(heading: object, coming_from: object) -> Floats:
    """The heading in degrees from whichever convention was given: heading = 270° − coming_from."""
    if heading is not None and coming_from is not None:
        raise InputError("give heading or coming_from, not both (heading = 270° − coming_from)")
    if coming_from is not None:
        return opposite_convention(numbers("coming_from", coming_from))
    return numbers("heading", 0.0 if heading is None else heading)


def opposite_convention(degrees: float | Floats) -> Any:
    """A heading as the compass direction it comes from, or the reverse: the map is its own inverse."""
    return (270.0 - degrees) % 360.0
