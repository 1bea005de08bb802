"""Surface fields on a stack of equal grids, to about 1 %, laid out as a texture wants them."""

import math
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from wavefield.base.arrays import namespace_of
from wavefield.base.checks import Floats
from wavefield.evaluation.phases import Frames
from wavefield.evaluation.request import DEFAULT_MEMORY
from wavefield.kernels.axis import Axis
from wavefield.kernels.gridding import Gridding
from wavefield.kernels.methods import map_planes
from wavefield.kernels.numerics import Array, available_devices, precision, to_device, tuned_platform
from wavefield.kernels.phase import wrap_turns
from wavefield.kernels.windows import Window
from wavefield.theory.modes import Modes

# Good to about 1 %, which no eye can tell, at a quarter of the spreading that sampled data gets.
_WINDOW = Window(width=4, oversampling=1.3, degree=5)
# Waves fade from whole to nothing between these numbers of samples a wavelength.
_WHOLE, _GONE = 5.0, 3.05


class Layout(NamedTuple):
    """Where grids lie, in m, in a frame that turns with them. Each is (grids, 2), along its x and its y."""

    starts: Floats
    steps: Floats
    resolved: Floats  # the finest steps that are worth resolving, and no finer than `steps`


def kept_share(per_x: Array, per_y: Array, resolved: Array) -> Array:
    """How much of each wave a grid keeps, given its `resolved` steps (..., 2)."""
    xp = namespace_of(per_x, resolved)
    per_sample = xp.hypot(per_x * resolved[..., :1], per_y * resolved[..., 1:])
    kept = xp.clip((1 / _GONE - per_sample) / (1 / _GONE - 1 / _WHOLE), 0, 1)
    return kept * kept * (3 - 2 * kept)


def _red_and_green(*pair: Array) -> jax.Array:
    red, green = (jnp.clip(128.5 + 127 * values, 0, 255).astype(jnp.int32) for values in pair)
    return (red + 256 * green)[..., None]


def pack_vectors(vectors: Array, longest: float) -> jax.Array:
    """Vectors (..., 2) as `GridStack` stores them in bytes, with `longest` for 1."""
    return _red_and_green(vectors[..., 0] / longest, vectors[..., 1] / longest)


def interpolate_cells(values: Array, cells: Array) -> jax.Array:
    """Within a kernel, interpolate (..., channels) linearly to (points, channels), at `cells` (axes, points)."""
    shape = values.shape[:-1]
    last = np.array(shape, np.float32)[:, None] - 1
    cells = jnp.clip(cells, 0, last)
    low = jnp.minimum(jnp.floor(cells), last - 1)
    corners = np.array(list(product((0, 1), repeat=len(shape))), np.int32)[..., None]
    strides = np.array([math.prod(shape[axis + 1 :]) for axis in range(len(shape))], np.int32)[None, :, None]
    index = ((low.astype(jnp.int32)[None] + corners) * strides).sum(axis=1)
    weights = jnp.where(corners, (cells - low)[None], (1 - cells + low)[None]).prod(axis=1)
    return (jnp.reshape(values, (-1, values.shape[-1]))[index] * weights[..., None]).sum(axis=0)


@partial(jax.jit, static_argnames=("as_bytes", "vector", "together"))
def _planes(
    plan: Gridding,
    rates: Array,
    gains: Array,
    right: Array,
    grids: tuple[Array, Array, Array],
    frame: Frames,
    as_bytes: bool,
    vector: bool,
    together: bool,
) -> jax.Array:
    """(grids, rows, columns, fields), with an empty grid last."""

    def turn(east: Array, north: Array) -> list[Array]:
        return [right[0] * east + right[1] * north, right[0] * north - right[1] * east]

    per_x, per_y = turn(*rates)
    coefficients = jnp.stack([*turn(*gains[:2]), *gains[2:]]) if vector else jnp.asarray(gains)

    def fields(grid: tuple[Array, Array, Array]) -> jax.Array:
        steps, resolved, at_start = grid
        kept = kept_share(per_x, per_y, resolved)
        # Waves that the grid drops still take a place, so that every grid has one compiled shape.
        own = plan.tune(per_y * steps[1], per_x * steps[0])
        assert own.centring is not None
        waves = coefficients * (kept[None] * frame.amplitudes(at_start + own.centring))
        return store(map_planes(own, lambda each: own.finish(own.add(own.empty(), each)), waves))

    def store(planes: jax.Array) -> jax.Array:
        return _red_and_green(*planes) if as_bytes else jnp.stack(list(planes), axis=-1)

    # A GPU needs far fewer launches with the grids together; a CPU keeps one at a time in its cache.
    stack = jax.vmap(fields)(grids) if together else jax.lax.map(fields, grids)
    return jnp.concatenate([stack, store(jnp.zeros((len(gains), *stack.shape[1:3]), jnp.float32))[None]])


class GridStack:
    """Grids of one `shape`, each summing only the waves that it resolves. They may move and turn at no cost.

    `gains` are (fields, modes). With `vector` the first two fields are one, which comes out in the grids' own frame.
    Bytes hold two fields, with −1 to 1 as 1 to 255; a software renderer filters them several times faster than floats.
    """

    def __init__(
        self, modes: Modes, gains: np.ndarray, shape: tuple[int, int], *, as_bytes: bool = False, vector: bool = True
    ) -> None:
        self._device = device = available_devices()[0]
        down, across = (Axis(np.arange(float(count)), np.zeros(len(modes)), fastest=1 / _GONE) for count in shape)
        plan = Gridding.plan(down, across, "float32", DEFAULT_MEMORY, device, window=_WINDOW)
        rates = np.array([modes.per_x, modes.per_y], np.float32)
        self._tables = jax.device_put((plan, rates, gains.astype(np.complex64)), device)
        self._modes, self._options = modes, (as_bytes, vector, tuned_platform(device) == "gpu")

    def place(
        self, layout: Layout, origin: Floats, turn: float = 0.0, clock: Modes | None = None
    ) -> Callable[[float], jax.Array]:
        """Return what launches the fields for a time.

        The grids' frame has its origin at x and y in the sea, and is turned counter-clockwise by `turn` degrees.
        The waves take their frequencies from `clock`, if it is given.
        """
        modes, right = self._modes, np.array([math.cos(math.radians(turn)), math.sin(math.radians(turn))])
        x, y = (origin + layout.starts[:, :1] * right + layout.starts[:, 1:] * right[::-1] * [-1, 1]).T[..., None]
        at_starts = wrap_turns(modes.per_x * x + modes.per_y * y, "float32")
        grids = layout.steps.astype(np.float32), layout.resolved.astype(np.float32), at_starts
        placed = to_device((right.astype(np.float32), grids), self._device)

        def launch(time: float) -> jax.Array:
            with precision("float32"):
                return _planes(*self._tables, *placed, Frames.at(clock or modes, time, "float32"), *self._options)

        return launch
