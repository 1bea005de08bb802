"""Surface fields on a stack of equal grids, to about 1 %, laid out as a texture wants them."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.checks import Floats
from wavefield.evaluation.request import DEFAULT_MEMORY
from wavefield.kernels.axis import Axis
from wavefield.kernels.gridding import Gridding
from wavefield.kernels.numerics import available_devices, precision
from wavefield.kernels.phase import phasor, reduced
from wavefield.theory.modes import Modes

# Good to about 1 %, which no eye can tell, at a quarter of the spreading that sampled data gets.
_WINDOW = (4, 1.3)


@partial(jax.jit, static_argnames="as_bytes")
def _planes(plans: Gridding, rows: jax.Array, turns: jax.Array, as_bytes: bool) -> jax.Array:
    """(grids, rows, columns, fields), with an empty grid last."""

    def fields(grid: tuple[Gridding, jax.Array, jax.Array]) -> jax.Array:
        plan, gains, phases = grid
        return stored(plan.planes(gains * phasor(phases)[None]))

    def stored(planes: jax.Array) -> jax.Array:
        if not as_bytes:
            return jnp.stack(list(planes), axis=-1)
        first, second = jnp.clip(128.5 + 127 * planes, 0, 255).astype(jnp.int32)
        return (first + 256 * second)[..., None]  # the red and green of four bytes

    grids = jax.lax.map(fields, (plans, rows, turns))
    return jnp.concatenate([grids, stored(jnp.zeros((rows.shape[1], *grids.shape[1:3]), jnp.float32))[None]])


class GridStack:
    """Grids of one `shape`, each with its own `steps` (m, along y and x) and `gains` (grids, fields, modes).

    A grid must give no gain to a mode with fewer than `samples` points a wavelength. Bytes hold two fields, with
    −1 to 1 as 1 to 255; a software renderer filters them several times faster than floats.
    """

    def __init__(
        self, modes: Modes, gains: np.ndarray, shape: tuple[int, int], steps: Floats, samples: float, as_bytes: bool
    ) -> None:
        device, plans = available_devices()[0], []
        for grid_steps, kept in zip(steps, np.count_nonzero(gains, axis=1) > 0, strict=True):
            # Modes that a grid drops still take a place, so that every grid has one compiled shape.
            down, across = (
                Axis(step * np.arange(count), kept * rates, fastest=1 / (samples * step))
                for count, step, rates in zip(shape, grid_steps, (modes.per_y, modes.per_x), strict=True)
            )
            plans.append(Gridding.on_host(down, across, _WINDOW, "float32", DEFAULT_MEMORY, device.platform))
        stacked = jax.tree.map(lambda *leaves: np.stack(leaves), *plans)
        self._tables = jax.device_put((stacked, gains.astype(np.complex64)), device)
        self._modes, self._as_bytes = modes, as_bytes

    def __call__(self, x: Floats, y: Floats, time: float) -> jax.Array:
        """The fields, for grids whose first points lie at x and y."""
        with precision("float32"):
            return _planes(*self._tables, reduced(self._modes.turns(x, y, time), "float32"), self._as_bytes)
