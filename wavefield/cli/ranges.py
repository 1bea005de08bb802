"""Axes and sizes as they are typed: `5`, `0,-5,-10`, `0:60:0.5`, `500MB`.

One number drops the output's dimension, and `-5,` keeps it with length 1. A range is `start:stop:step`, and leaves out
`stop`. Any number may be a fraction, as in `0:10:1/30`, and ranges and numbers may be joined, as in
`0:-5:-0.5,-10,-20`. Ranges are counted in exact arithmetic, so `0:2.1:0.3` has seven values.
"""

import math
import re
from fractions import Fraction

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError

# An axis is held in memory, a few times over, at 8 bytes a value.
MOST_VALUES = 20_000_000
_EXACT_INTEGERS = 2**53
_UNITS = {"": 1, "b": 1} | {
    prefix + ending: base**power
    for power, prefix in enumerate("kmgt", 1)
    for ending, base in (("", 1000), ("b", 1000), ("ib", 1024))
}


def parse_axis(flag: str, text: str) -> Floats:
    """Parse numbers and ranges `start:stop:step`, joined by commas. A lone number gives a 0-D array."""
    items = [_parse_range(flag, item) for item in text.strip().removesuffix(",").split(",")]
    if (total := sum(count for _, _, count in items)) > MOST_VALUES:
        shown = f"{total:,}" if total < 10**15 else f"about 1e{len(str(total)) - 1}"
        raise InputError(
            f"{flag} {text:.60} has {shown} values, and an axis takes at most {MOST_VALUES:,}; "
            "use a larger step, or split the run"
        )
    values = np.concatenate([_expand_range(*item) for item in items])
    return values if "," in text or ":" in text else values.reshape(())


def parse_bytes(flag: str, text: str) -> float:
    match = re.fullmatch(r"\s*(\d+\.?\d*(?:e\+?\d+)?|\.\d+)\s*([a-z]*)\s*", text.lower())
    if not match or match[2] not in _UNITS:
        raise InputError(f"{flag} must be a size, such as 500MB or 2GB; got {text!r:.60}")
    return float(match[1]) * _UNITS[match[2]]


def _parse_range(flag: str, text: str) -> tuple[Fraction, Fraction, int]:
    """Return the start, step and count. They are exact, so that 0:2.1:0.3 has seven values and not eight."""
    numbers = [_parse_number(flag, part) for part in text.split(":")]
    if len(numbers) == 1:
        return numbers[0], Fraction(0), 1
    if len(numbers) != 3:
        raise InputError(f"{flag} {text:.60} is not a range; write start:stop:step, such as 0:100:0.5")
    start, stop, step = numbers
    if step == 0:
        raise InputError(f"{flag} {text:.60} has a step of 0; a range is start:stop:step")
    if (count := math.ceil((stop - start) / step)) < 1:
        remedy = "stop is left out, so give one number" if start == stop else "change the sign of the step"
        raise InputError(f"{flag} {text:.60} is empty; {remedy}")
    return start, step, count


def _parse_number(flag: str, text: str) -> Fraction:
    try:
        # Through float first, so that an exponent such as 1e-999999999 is never expanded.
        terms = [Fraction(repr(float(term))) for term in text.replace("−", "-").split("/", 1)]
        number = terms[0] / terms[1] if len(terms) == 2 else terms[0]
        float(number)
    except (ValueError, ArithmeticError):
        raise InputError(
            f"{flag} has {text!r:.40} where a finite number belongs; "
            "give a number, a list such as 0,-5,-10, or a range such as 0:100:0.5"
        ) from None
    return number


def _expand_range(start: Fraction, step: Fraction, count: int) -> Floats:
    """Where whole numbers can carry it, each value is the float nearest its decimal: 0.3, not 0.30000000000000004."""
    scale = math.lcm(start.denominator, step.denominator)
    first, stride = int(start * scale), int(step * scale)
    steps = np.arange(count, dtype=np.float64)
    if max(scale, abs(first) + abs(stride) * count) <= _EXACT_INTEGERS:
        return (first + stride * steps) / scale
    return float(start) + float(step) * steps
