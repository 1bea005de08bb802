"""The methods for a plane of points, and what each costs."""

from wavefield.kernels.gridding import Gridding
from wavefield.kernels.separable import Separable

Plan = Separable | Gridding
PLANS: dict[str, type[Plan]] = {"separable": Separable, "gridding": Gridding}


def product_cost(platform: str) -> float:
    """Nanoseconds for one point and component in a matrix product, on the scale of `plane_costs`.

    The CPU figure is measured. The other assumes that a GPU gains four times more on products than on FFTs.
    """
    return 0.022 if platform == "cpu" else 0.005


def plane_costs(rows: int, columns: int, components: int, platform: str) -> dict[str, float]:
    """Rough nanoseconds for one plane by each method."""
    return {
        "separable": components * (product_cost(platform) * rows * columns + 0.4 * (rows + columns)),
        "gridding": 3.0 * rows * columns + (80 if min(rows, columns) > 1 else 20) * components + 30_000,
    }
