from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wavefield import InputError
from wavefield.cli.ranges import parse_axis, parse_bytes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-5", -5),
        ("5,", [5]),
        ("0, -5,-10", [0, -5, -10]),
        ("-3:0:1", [-3, -2, -1]),
        ("0:-1:-0.4", [0, -0.4, -0.8]),
        ("1:1.3:0.1", [1, 1.1, 1.2]),
        ("0:2.1:0.3", [0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8]),
        ("0:1:1/3", [0, 1 / 3, 2 / 3]),
        ("0:2:1,5,1e1:30:10", [0, 1, 5, 10, 20]),
        ("1e-999999999", 0),
        ("0:1:1e300", [0]),
    ],
)
def test_axes_are_as_typed(text, expected):
    np.testing.assert_array_equal(parse_axis("--x", text), np.array(expected, float), strict=True)


@given(st.decimals(-6_000_000, 6_000_000, places=3), st.decimals("0.001", 50, places=3), st.integers(1, 300))
def test_a_range_leaves_out_stop_and_hits_every_decimal(start, step, count):
    values = parse_axis("--x", f"{start}:{start + count * step}:{step}")
    assert values.tolist() == [float(start + Decimal(n) * step) for n in range(count)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0:10", "start:stop:step"),
        ("0:10:0", "step of 0"),
        ("0:-10:1", "sign of the step"),
        ("3:3:1", "stop is left out"),
        ("0:1e12:1", "1,000,000,000,000 values.*at most 20,000,000"),
        ("0:1e300:1e-300", "about 1e600 values"),
        *((text, "finite number") for text in ("", "nan", "0:inf:1", "1,,2", "ten", "1/0", "1e300/1e-300")),
    ],
)
def test_bad_axes_are_refused(text, message):
    with pytest.raises(InputError, match=f"--x .*{message}"):
        parse_axis("--x", text)


def test_sizes_take_units():
    assert [parse_bytes("--memory", text) for text in ("2e8", "300MB", "1.5 g", "1GiB")] == [2e8, 3e8, 1.5e9, 2**30]
    with pytest.raises(InputError, match="such as 500MB"):
        parse_bytes("--memory", "lots")
