"""Runs the package's host code with a GPU's plans, and notes what it would ask of the device.

Every program that JAX would run is caught, whatever its name, and so is each `jax.numpy` call outside a kernel.
None is run: its results are zeros.
"""

from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from unittest.mock import patch

import jax
import numpy as np
from jax._src import pjit
from jax._src.array import ArrayImpl
from jax.extend.core import jaxprs_in_params

from wavefield.evaluation import blocks
from wavefield.kernels import numerics


class Call(NamedTuple):
    name: str
    jaxpr: Any
    donated: tuple[int, ...]
    options: tuple[tuple[str, Any], ...]
    has_float64: bool  # whether JAX's flag was on

    def list_sources(self):
        """The file and line of this function, and of every one that it traced."""
        found, waiting = set(), [self.jaxpr.jaxpr]
        while waiting:
            jaxpr = waiting.pop()
            found.add((jaxpr.debug_info.func_filename, jaxpr.debug_info.func_lineno))
            waiting += [inner for equation in jaxpr.eqns for inner in jaxprs_in_params(equation.params)]
        return found


@dataclass
class Recording:
    calls: list[Call] = field(default_factory=list)
    waits: int = 0  # times that the host stopped for the device; reads with no call between them are one
    arrays_read: int = 0
    _is_busy: bool = False

    def note_call(self, call):
        self.calls.append(call)
        self._is_busy = True

    def note_wait(self):
        self.waits += self._is_busy
        self._is_busy = False


@contextmanager
def record(card):
    recording, read, value_of = Recording(), {}, ArrayImpl._value.fget
    # NumPy reads a CPU's array unseen, unless it is on several devices.
    on_both = jax.NamedSharding(jax.sharding.Mesh(jax.devices("cpu")[:2], "copies"), jax.P())

    def call(*_, jaxpr, name, donated_invars, compiler_options_kvs, **__):
        donated = tuple(np.flatnonzero(donated_invars).tolist())
        recording.note_call(Call(name, jaxpr, donated, compiler_options_kvs, jax.config.jax_enable_x64))
        return [jax.device_put(np.zeros(out.shape, out.dtype), on_both) for out in jaxpr.out_avals], None, None, []

    def read_back(array):
        if id(array) not in read:  # JAX keeps the host's copy
            read[id(array)] = array
            recording.arrays_read += 1
            recording.note_wait()
        return value_of(array)

    def wait(arrays):
        recording.note_wait()
        return arrays

    with (
        patch.object(pjit, "_pjit_call_impl_python", call),
        patch.object(ArrayImpl, "_value", property(read_back)),
        patch.object(ArrayImpl, "block_until_ready", wait),
        patch.object(jax, "block_until_ready", wait),
        patch.object(numerics, "_PLANNED_AS_CPU", set()),
        patch.object(blocks, "memory_of", lambda _: card.usable_bytes),
        jax.default_device(jax.devices("cpu")[0]),
    ):
        yield recording
