"""Chebyshev series over −1 to 1. Places may be NumPy's arrays or JAX's."""

from collections.abc import Sequence
from functools import cache
from typing import Annotated, Any

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats


def chebyshev_series(at_nodes: Annotated[Floats, "nodes ..."]) -> Annotated[Floats, "terms ..."]:
    """Fit the values at the nodes, which run from near 1 to near −1."""
    return _transform(len(at_nodes)) @ at_nodes


def chebyshev_sum(coefficients: Sequence[Any], place: Any) -> Any:
    nearer = farther = namespace_of(place).zeros_like(place)
    for coefficient in coefficients[:0:-1]:  # Clenshaw's recurrence
        nearer, farther = 2 * place * nearer + coefficient - farther, nearer
    return place * nearer + coefficients[0] - farther


def chebyshev_terms(place: Any, count: int) -> list[Any]:
    """The first `count` polynomials, at least two."""
    terms = [namespace_of(place).ones_like(place), place]
    while len(terms) < count:
        terms.append(2 * place * terms[-1] - terms[-2])
    return terms


@cache
def _transform(count: int) -> Annotated[Floats, "terms nodes"]:
    return chebvander(-chebpts1(count), count - 1).T * np.append(1, np.full(count - 1, 2))[:, None] / count
