"""Particles as glowing dots, and their orbits as fading trails."""

import math
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import jax
import numpy as np

from wavefield.base.checks import Floats
from wavefield.graphics.drawing.camera import Camera
from wavefield.graphics.drawing.picture import Layer, texel_centres
from wavefield.graphics.views.memory import PastSteps, keep_last
from wavefield.graphics.views.swarm.lattice import Lattice
from wavefield.graphics.views.textures import interpolate_cells
from wavefield.kernels.numerics import Array, available_devices, to_device
from wavefield.options.view import Colouring

_STEPS = 24  # in a trail
_SMALL_ORBIT = 0.009  # its drawn radius


class Style(NamedTuple):
    colours: np.ndarray  # a texture
    low: float  # the values at its ends
    high: float
    size: float  # of a dot or a line, in picture heights, at the distance of the drawing's origin
    brightness: float
    clarity: float  # the drawn length of water that dims the light by a factor e


class Instant(NamedTuple):
    """What the layers of one picture share."""

    time: float
    drifted: float | None  # for how long, in s; None without drift
    values: np.ndarray  # from `Lattice.launch`
    camera: Camera


def _uniforms(lattice: Lattice, instant: Instant, style: Style) -> Mapping[str, object]:
    slab = lattice.slab
    return {
        "u_camera": instant.camera.matrix,
        "u_eye": instant.camera.eye,
        "u_slab": (slab.length, slab.width, slab.top, slab.bottom),
        "u_range": (style.low, style.high),
        "u_style": (style.size, style.brightness, style.clarity),
        "u_drift": (instant.drifted or 0, instant.drifted is not None),
    }


class Dots:
    """Particles as dots. Their rest positions stay on the graphics card, so a frame sends only the lattice."""

    def __init__(self, lattice: Lattice, rest: Floats, weights: Floats) -> None:
        """`weights` make some dots larger and brighter than others; 1 is usual."""
        self._lattice = lattice
        ranking = np.lexsort(np.round(rest * 24).T)  # neighbours drawn together share the renderer's caches
        self._attributes = {
            "a_rest": np.column_stack([rest, weights])[ranking].astype(np.float32),
            "a_drift": lattice.drift(rest[ranking, 2]).astype(np.float32),
        }

    def layer(self, instant: Instant, style: Style) -> Layer:
        lattice = self._lattice
        uniforms = {**_uniforms(lattice, instant, style), "u_cells": lattice.shape[::-1]}
        textures = {"u_lattice": instant.values, "u_colours": style.colours}
        shaders = "dot.vert", "dot.frag"
        return Layer(shaders, self._attributes, uniforms, textures, mode="points", depth_test=False, blend="glow")


class Trails:
    """Each particle's path over the last `duration`.

    Paths are sampled at fixed times, so a frame depends on its time alone, and most of its steps are already on the
    graphics card: each has a row of a texture, which the newest takes over from the oldest.
    """

    def __init__(self, lattice: Lattice, rest: Floats, duration: float, loop: float | None) -> None:
        self._lattice, self._rest, self._drift = lattice, rest, lattice.drift(rest[:, 2])
        self._step = loop / max(1, round(_STEPS * loop / duration)) if loop else duration / _STEPS
        self._past = PastSteps[np.ndarray]()
        # A small orbit looks round with half as many steps.
        small = np.interp(-rest[:, 2], -lattice.z, lattice.orbits) < _SMALL_ORBIT
        particle, back = np.nonzero(np.arange(_STEPS + 1) % (1 + small[:, None]) == 0)
        columns = texel_centres(len(rest), np.linspace(0, 1, len(rest)))
        self._attributes = {
            "a_rest": np.column_stack([rest, columns])[particle],
            "a_drift": self._drift[particle],
            "a_back": np.stack([back, small[particle]], axis=1),
        }
        starts = np.flatnonzero(np.diff(particle) == 0)
        self._segments = np.stack([starts, starts + 1], axis=1).astype(np.uint32).ravel()

    def launch(
        self, time: float, colour: Colouring | None, drifting: bool, values: jax.Array
    ) -> tuple[jax.Array, dict[int, jax.Array]]:
        """The present row, from the lattice's `values`, and those of any new steps."""

        def launch_row(values: jax.Array, time: float) -> jax.Array:
            return _interpolate_lattice(values, self._locate(time * drifting), self._lattice.shape)

        def launch_step(step: int) -> jax.Array:
            return launch_row(self._lattice.launch(step * self._step, colour), step * self._step)

        return launch_row(values, time), self._past.launch(self._list_steps(time), (colour, drifting), launch_step)

    def layer(self, instant: Instant, style: Style, launched: tuple[np.ndarray, dict[int, np.ndarray]]) -> Layer:
        steps, drifting, (now, fresh) = self._list_steps(instant.time), instant.drifted is not None, launched
        past, newest, first = self._past.recall(steps, fresh), steps[-1], -steps[0] % _STEPS
        rows = (*past[first:], *past[:first], now)
        uniforms = {
            **_uniforms(self._lattice, instant, style),
            "u_steps": (_STEPS, newest % _STEPS, instant.time / self._step - newest, self._step * drifting),
        }
        return Layer(
            ("trail.vert", "trail.frag"),
            self._attributes,
            uniforms,
            {"u_past": rows, "u_colours": style.colours},
            self._segments,
            mode="lines",
            depth_test=False,
            blend="glow",
            line_width=style.size,
        )

    def _list_steps(self, time: float) -> range:
        end = math.ceil(time / self._step - 1e-6)
        return range(end - _STEPS, end)

    @keep_last
    def _locate(self, drifted: float) -> Array:
        places = self._lattice.wrap(self._rest[:, :2] + drifted * self._drift)
        return to_device(self._lattice.locate(np.column_stack([places, self._rest[:, 2]])), available_devices()[0])


@partial(jax.jit, static_argnums=2)
def _interpolate_lattice(values: jax.Array, cells: Array, shape: tuple[int, ...]) -> jax.Array:
    return interpolate_cells(values.reshape(*shape, 4), cells)
