"""The methods for a plane of points, and the interface that they share."""

from collections.abc import Callable
from typing import Annotated, Protocol, TypeVar

import jax

from wavefield.kernels.gridding import Gridding
from wavefield.kernels.numerics import Array, in_batches
from wavefield.kernels.pairs import Pairs
from wavefield.kernels.separable import Separable
from wavefield.kernels.tabled import TabledGridding

Inputs = TypeVar("Inputs")

PLANE_SUMS: dict[str, type[Separable | Gridding]] = {"separable": Separable, "gridding": Gridding}
# Those that take a table along x, `with_columns`.
TABLED_SUMS: dict[str, type[Separable | TabledGridding]] = {"separable": Separable, "gridding": TabledGridding}


class PlaneSum(Protocol):
    """Re Σ c · exp(iθ) over a plane, as a pytree that is planned for two axes and a list of waves."""

    @property
    def centring(self) -> Annotated[Array, "waves"] | None:
        """The turns to add to each wave's phase, which move its origin to where the method wants it."""

    @property
    def planes_at_once(self) -> int: ...

    @property
    def waves_at_once(self) -> int: ...

    def empty(self) -> jax.Array:
        """The total of no waves. Totals may be added together."""

    def add(self, total: jax.Array, coefficients: jax.Array, pairs: Pairs | None = None) -> jax.Array:
        """Add the plan's own waves, or else some of their pairs, with one complex coefficient for each."""

    def finish(self, total: jax.Array) -> Annotated[jax.Array, "rows columns"]: ...


def map_planes(plan: PlaneSum, make_plane: Callable[[Inputs], jax.Array], inputs: Inputs) -> jax.Array:
    """Apply `make_plane` to each row of the inputs, as many at once as suits the plan."""
    if len(jax.tree.leaves(inputs)[0]) == 1:
        return make_plane(jax.tree.map(lambda rows: rows[0], inputs))[None]
    if plan.planes_at_once == 1:
        return jax.lax.map(make_plane, inputs)
    return in_batches(jax.vmap(make_plane), inputs, plan.planes_at_once)
