"""Surface fields on a stack of equal grids, to about 1 %, laid out as a texture wants them."""

import math
from functools import partial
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
from wavefield.kernels.numerics import Array, available_devices, precision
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


@jax.jit
def pack_vectors(vectors: Array, longest: float) -> jax.Array:
    """Vectors (..., 2) as `GridStack` stores them in bytes, with `longest` for 1."""
    return _red_and_green(vectors[..., 0] / longest, vectors[..., 1] / longest)


@partial(jax.jit, static_argnames=("as_bytes", "vector"))
def _planes(
    plan: Gridding,
    rates: Array,
    gains: Array,
    right: Array,
    grids: tuple[Array, Array, Frames],
    as_bytes: bool,
    vector: bool,
) -> jax.Array:
    """(grids, rows, columns, fields), with an empty grid last."""

    def turn(east: Array, north: Array) -> list[Array]:
        return [right[0] * east + right[1] * north, right[0] * north - right[1] * east]

    per_x, per_y = turn(*rates)
    coefficients = jnp.stack([*turn(*gains[:2]), *gains[2:]]) if vector else jnp.asarray(gains)

    def fields(grid: tuple[jax.Array, jax.Array, Frames]) -> jax.Array:
        steps, resolved, frame = grid
        kept = kept_share(per_x, per_y, resolved)
        # Waves that the grid drops still take a place, so that every grid has one compiled shape.
        own = plan.tune(per_y * steps[1], per_x * steps[0])
        waves = coefficients * (kept[None] * frame.amplitudes(own.centring))
        return store(map_planes(own, lambda each: own.finish(own.add(own.empty(), each)), waves))

    def store(planes: jax.Array) -> jax.Array:
        return _red_and_green(*planes) if as_bytes else jnp.stack(list(planes), axis=-1)

    stack = jax.lax.map(fields, grids)
    return jnp.concatenate([stack, store(jnp.zeros((len(gains), *stack.shape[1:3]), jnp.float32))[None]])


class GridStack:
    """Grids of one `shape`, each summing only the waves that it resolves. They may move and turn at no cost.

    `gains` are (fields, modes). With `vector` the first two fields are one, which comes out in the grids' own frame.
    Bytes hold two fields, with −1 to 1 as 1 to 255; a software renderer filters them several times faster than floats.
    """

    def __init__(
        self, modes: Modes, gains: np.ndarray, shape: tuple[int, int], *, as_bytes: bool = False, vector: bool = True
    ) -> None:
        device = available_devices()[0]
        down, across = (Axis(np.arange(float(count)), np.zeros(len(modes)), fastest=1 / _GONE) for count in shape)
        plan = Gridding.plan(down, across, "float32", DEFAULT_MEMORY, device, window=_WINDOW)
        rates = np.array([modes.per_x, modes.per_y], np.float32)
        self._tables = jax.device_put((plan, rates, gains.astype(np.complex64)), device)
        self._modes, self._as_bytes, self._vector = modes, as_bytes, vector

    def __call__(self, layout: Layout, origin: Floats, turn: float, time: float) -> jax.Array:
        """The fields, for a frame whose origin is at x and y in the sea, turned counter-clockwise by `turn` degrees."""
        right = np.array([math.cos(math.radians(turn)), math.sin(math.radians(turn))])
        x, y = (origin + layout.starts[:, :1] * right + layout.starts[:, 1:] * right[::-1] * [-1, 1]).T
        frames = jax.tree.map(lambda rows: rows[:, None], Frames.at(self._modes, time, "float32", (x, y)))
        grids = layout.steps.astype(np.float32), layout.resolved.astype(np.float32), frames
        with precision("float32"):
            return _planes(*self._tables, right.astype(np.float32), grids, self._as_bytes, self._vector)
